//! What is in view, and from where. The projection is parallel, so a meter is as long near as far.

use egui::{Pos2, Rect, Vec2};
use glam::{DVec2, DVec3};

/// In points per meter.
const SCALES: [f64; 2] = [0.002, 400.0];
/// In degrees.
const PITCHES: [f64; 2] = [5.0, 85.0];

/// From where a 3D camera looks, in degrees: counterclockwise from the south, and above the
/// horizon.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Orbit {
    pub turn: f64,
    pub pitch: f64,
}

impl Orbit {
    /// Many floors are seen from lower down, so that they need not be pulled as far apart.
    pub fn usual(floors: usize) -> Self {
        Self { turn: -25.0, pitch: (40.0 - 3.0 * floors as f64).max(21.0) }
    }

    /// After a drag by so many points.
    pub fn dragged(self, by: Vec2) -> Self {
        let pitch = (self.pitch + 0.3 * f64::from(by.y)).clamp(PITCHES[0], PITCHES[1]);
        Self { turn: self.turn - 0.4 * f64::from(by.x), pitch }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    /// In meters.
    pub center: DVec3,
    /// Points per meter.
    pub scale: f64,
    /// `None` looks straight down.
    pub orbit: Option<Orbit>,
    /// Where in the window it shows.
    pub canvas: Rect,
}

impl Camera {
    /// A camera that has all of `points` in view.
    pub fn fitting(points: &[DVec3], orbit: Option<Orbit>, canvas: Rect) -> Self {
        let mut camera = Self { center: points[0], scale: 1.0, orbit, canvas };
        let seen = || {
            points
                .iter()
                .map(|it| camera.axes().map(|axis| axis.dot(it - points[0])))
                .map(DVec3::from)
        };
        let (low, high) =
            (seen().fold(DVec3::ZERO, DVec3::min), seen().fold(DVec3::ZERO, DVec3::max));
        let ([right, up, toward], middle) = (camera.axes(), low.midpoint(high));
        let room = DVec2::new(canvas.width().into(), canvas.height().into());
        camera.center += middle.x * right + middle.y * up + middle.z * toward;
        camera.scale = (room / (high - low).truncate()).min_element().clamp(SCALES[0], SCALES[1]);
        camera
    }

    /// The unit vectors to the right, upward on the screen, and toward the viewer.
    pub fn axes(self) -> [DVec3; 3] {
        let Some(Orbit { turn, pitch }) = self.orbit else { return DVec3::AXES };
        let (right, (sin, cos)) =
            (DVec2::from_angle(turn.to_radians()), pitch.to_radians().sin_cos());
        [right.extend(0.0), (sin * right.perp()).extend(cos), (-cos * right.perp()).extend(sin)]
    }

    pub fn to_screen(self, position: DVec3) -> Pos2 {
        let [x, y, _] = self.axes().map(|it| (it.dot(position - self.center) * self.scale) as f32);
        self.canvas.center() + Vec2::new(x, -y)
    }

    /// The position on the level plane at `height` that lies under a point of the screen.
    pub fn to_meters(self, point: Pos2, height: f64) -> DVec2 {
        let (on_screen, toward) = (self.under(point), self.axes()[2]);
        (on_screen + toward * (height - on_screen.z) / toward.z).truncate()
    }

    /// The position under a point of the screen, on the plane through `center` that faces the
    /// viewer.
    fn under(self, point: Pos2) -> DVec3 {
        let (offset, [right, up, _]) = (point - self.canvas.center(), self.axes());
        self.center + (f64::from(offset.x) * right - f64::from(offset.y) * up) / self.scale
    }

    pub fn points(self, meters: f64) -> f32 {
        (meters * self.scale) as f32
    }

    /// Drags the picture along.
    pub fn pan(&mut self, by: Vec2) {
        self.center = self.under(self.canvas.center() - by);
    }

    /// What is under `pivot` stays there.
    pub fn zoom(&mut self, factor: f64, pivot: Pos2) {
        let anchor = self.under(pivot);
        self.scale = (self.scale * factor).clamp(SCALES[0], SCALES[1]);
        self.center += anchor - self.under(pivot);
    }

    /// Slides the center along the line of sight to a height. The picture stays, but then turns
    /// about that point.
    pub fn pivot_at(&mut self, height: f64) {
        self.center = self.to_meters(self.canvas.center(), height).extend(height);
    }
}
