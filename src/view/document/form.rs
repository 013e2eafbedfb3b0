//! The shapes that can be drawn, moved and resized. All is in meters.

use geo::{Area, Line, MultiPolygon};
use glam::DVec2;
use toml_edit::Value;

use crate::geometry::{self, nearest_on, point};
use crate::import::section::{numbers, points};

/// Four corners count as a rectangle if they are out of true by less than this.
const ASKEW: f64 = 0.003;
/// How deep an exit is that is drawn as a line. It has to hold a row of cells at any angle.
const EXIT_DEPTH: f64 = 0.6;

#[derive(Clone, Debug, PartialEq)]
pub enum Form {
    /// At any angle, by its corners in order.
    Rectangle([DVec2; 4]),
    Polygon(Vec<DVec2>),
    Path(Vec<DVec2>),
    Circle(DVec2, f64),
    /// Anything else, which has no handles.
    Region(MultiPolygon),
}

pub fn to_millimeters(at: DVec2) -> DVec2 {
    (at * 1e3).round() / 1e3
}

impl Form {
    /// The rectangle between two opposite corners.
    pub fn between(a: DVec2, b: DVec2) -> Self {
        Self::Rectangle(geometry::corners([a.min(b), a.max(b)]))
    }

    pub fn with_corners(corners: Vec<DVec2>) -> Self {
        match corners[..] {
            [a, b, c, d]
                if (a + c).distance(b + d) < ASKEW
                    && (a.distance(c) - b.distance(d)).abs() < ASKEW =>
            {
                Self::Rectangle([a, b, c, d])
            }
            _ => Self::Polygon(corners),
        }
    }

    /// An exit as wide as a line. Along a wall it lies on the floor's side, so that it does not
    /// reach through to the next room.
    pub fn exit_along([a, b]: [DVec2; 2], walkable: &MultiPolygon) -> Self {
        let left = (b - a).normalize_or_zero().perp();
        let has_floor = |side: f64| {
            [0.25, 0.5, 0.75]
                .map(|it| geometry::holds(walkable, a.lerp(b, it) + side * 0.02 * left))
                == [true; 3]
        };
        let shift = 0.5 * (f64::from(has_floor(1.0)) - f64::from(has_floor(-1.0)));
        let [near, far] = [shift - 0.5, shift + 0.5].map(|it| it * EXIT_DEPTH * left);
        Self::Rectangle([a + near, b + near, b + far, a + far].map(to_millimeters))
    }

    /// What a shape of a scenario says, if that is one plain shape in plain numbers.
    pub fn read(shape: &toml::Value) -> Option<Self> {
        let shape = match shape.as_array().map(Vec::as_slice) {
            Some([only]) => only,
            _ => shape,
        };
        let mut keys = shape.as_table()?.iter().filter(|(key, _)| *key != "width");
        let ((kind, value), None) = (keys.next()?, keys.next()) else { return None };
        let corners =
            || Some(plain::<Vec<[f64; 2]>>(value)?.into_iter().map(DVec2::from).collect());
        match kind.as_str() {
            "rect" => plain(value).map(|[x0, y0, x1, y1]: [f64; 4]| {
                Self::between(DVec2::new(x0, y0), DVec2::new(x1, y1))
            }),
            "circle" => plain(value).map(|[x, y, r]: [f64; 3]| Self::Circle(DVec2::new(x, y), r)),
            "polygon" => corners().map(Self::with_corners),
            "line" => corners().map(Self::Path),
            _ => None,
        }
    }

    /// The key and value that write this form as a shape of a scenario.
    pub fn written(&self) -> (&'static str, Value) {
        match self {
            Self::Rectangle([a, b, c, _]) if (*b - *a).abs().min_element() < 1e-4 => {
                let (low, high) = (a.min(*c), a.max(*c));
                ("rect", numbers([low.x, low.y, high.x, high.y]))
            }
            Self::Circle(center, radius) => ("circle", numbers([center.x, center.y, *radius])),
            Self::Path(path) => ("line", points(path.iter().copied())),
            _ => ("polygon", points(self.handles().into_iter())),
        }
    }

    /// The points that can be dragged.
    pub fn handles(&self) -> Vec<DVec2> {
        match self {
            Self::Rectangle(corners) => corners.to_vec(),
            Self::Polygon(corners) | Self::Path(corners) => corners.clone(),
            Self::Circle(center, radius) => vec![center + DVec2::X * radius],
            Self::Region(_) => Vec::new(),
        }
    }

    pub fn moved(&self, by: DVec2) -> Self {
        let shift = |at: &DVec2| at + by;
        match self {
            Self::Rectangle(corners) => Self::Rectangle(corners.each_ref().map(shift)),
            Self::Polygon(corners) => Self::Polygon(corners.iter().map(shift).collect()),
            Self::Path(corners) => Self::Path(corners.iter().map(shift).collect()),
            Self::Circle(center, radius) => Self::Circle(shift(center), *radius),
            Self::Region(_) => self.clone(),
        }
    }

    /// With one handle in another place. A rectangle stays one.
    pub fn with_handle(&self, handle: usize, at: DVec2) -> Self {
        let mut form = self.clone();
        match &mut form {
            Self::Rectangle(corners) => {
                let fixed = corners[(handle + 2) % 4];
                for next in [(handle + 1) % 4, (handle + 3) % 4] {
                    corners[next] = fixed + (at - fixed).project_onto(corners[next] - fixed);
                }
                corners[handle] = at;
            }
            Self::Polygon(corners) | Self::Path(corners) => corners[handle] = at,
            Self::Circle(center, radius) => *radius = (center.distance(at) * 100.0).round() / 100.0,
            Self::Region(_) => {}
        }
        form
    }

    /// The lengths that can be typed in, with their names.
    pub fn dimensions(&self) -> Vec<(&'static str, f64)> {
        match self {
            Self::Rectangle([a, b, _, d]) => {
                let [first, second] = [b, d].map(|it| it.distance(*a));
                vec![("Width", first.max(second)), ("Depth", first.min(second))]
            }
            Self::Path(path) if path.len() == 2 => vec![("Length", path[0].distance(path[1]))],
            Self::Circle(_, radius) => vec![("Radius", *radius)],
            _ => Vec::new(),
        }
    }

    /// With one of its dimensions changed, about its middle.
    pub fn with_dimension(&self, dimension: usize, length: f64) -> Self {
        let growth = |side: DVec2| side.normalize_or_zero() * (length - side.length()) / 2.0;
        match *self {
            Self::Rectangle([a, b, c, d])
                if (a.distance(b) >= a.distance(d)) == (dimension == 0) =>
            {
                let by = growth(b - a);
                Self::Rectangle([a - by, b + by, c + by, d - by])
            }
            Self::Rectangle([a, b, c, d]) => {
                let by = growth(d - a);
                Self::Rectangle([a - by, b - by, c + by, d + by])
            }
            Self::Path(ref ends) => {
                let by = growth(ends[1] - ends[0]);
                Self::Path(vec![ends[0] - by, ends[1] + by])
            }
            Self::Circle(center, _) => Self::Circle(center, length),
            Self::Polygon(_) | Self::Region(_) => self.clone(),
        }
    }

    /// What it encloses. A path encloses nothing.
    pub fn region(&self) -> MultiPolygon {
        match self {
            Self::Rectangle(_) | Self::Polygon(_) => geometry::polygon(self.handles()).into(),
            Self::Path(_) => MultiPolygon::new(Vec::new()),
            Self::Circle(center, radius) => geometry::disc(*center, radius.max(0.01)).into(),
            Self::Region(region) => region.clone(),
        }
    }

    /// The lines that draw it. One that is closed ends where it starts.
    pub fn outlines(&self) -> Vec<Vec<DVec2>> {
        match self {
            Self::Path(path) => vec![path.clone()],
            _ => geometry::rings(&self.region())
                .map(|ring| ring.coords().copied().map(point).collect())
                .collect(),
        }
    }

    pub fn area(&self) -> f64 {
        self.region().unsigned_area()
    }

    /// Whether a position is in it, or within `reach` of its outline.
    pub fn is_at(&self, at: DVec2, reach: f64) -> bool {
        let is_near = |ends: &[DVec2]| {
            nearest_on(&Line::new(ends[0].to_array(), ends[1].to_array()), at).distance(at) <= reach
        };
        geometry::holds(&self.region(), at)
            || self.outlines().iter().any(|it| it.windows(2).any(is_near))
    }
}

/// `None` where the value has a formula in it.
pub fn plain<T: serde::de::DeserializeOwned>(value: &toml::Value) -> Option<T> {
    value.clone().try_into().ok()
}
