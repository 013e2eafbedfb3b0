//! Draws without a display, and looks at the pixels.

mod floors;
mod plan;
mod tools;

use glam::DVec2;
use tiny_skia::Pixmap;

use super::Show;
use super::document::edit::Edit;
use super::document::figure::Kind;
use super::document::form::Form;
use super::film::Film;
use super::look::{CameraKind, Coloring, KINDS, Look, Overlay};
use super::player::{Change, Order};
use super::scenery::Scenery;
use super::session::Report;
use super::shader_types::{OUTSIDE, RADIUS, Sprite, WALL};
use super::ui::Selection;
use crate::model::time::Time;
use crate::output::palette::Color;
use crate::scenario::Scenario;
use crate::simulation::Device;
use crate::testing::gpu_device;
use crate::view::shader_types::FLOOR;
use crate::world::World;

/// In map coordinates, with a wall far thinner than a cell, a block of people who stand, a walker,
/// and someone who is struck down.
const PLAN: &str = "
    floors = [{ walkable = { rect = [32e6, 0, 32000020, 12] }, obstacles = [
        { rect = [32000009.93, 0, 32000010.07, 5] }, { circle = [32000015, 9, 0.9] }] },
        { name = 'upper', walkable = { rect = [32e6, 0, 32000020, 12] } }]
    exits = [{ name = 'east', area = { rect = [32000019.6, 5.2, 32000020, 7.2] } },
        { floor = 'upper', area = { rect = [32e6, 0, 32000001, 1] } }]
    crowds = [{ area = { rect = [32000006, 8, 32000008, 10] }, count = 25, delay = 99 },
        { positions = [[32000005, 6.2]], speed = 1 }, { positions = [[32000012.6, 1.4]], delay = 99 },
        { floor = 'upper', positions = [[32000017, 3]], delay = 99 }]
    hazards = [{ center = [32000012.2, 1.4], inner_radius = 0.8, outer_radius = 4 }]
    model.congestion = 'reroute'";

struct Picture {
    film: Film,
    pixels: Pixmap,
    east: f64,
    scale: f32,
    /// The one that positions are on.
    floor: usize,
}

fn show(text: &str, device: &Device, look: Look) -> Show {
    Show {
        scenarios: vec![(Scenario::from_toml(text).unwrap(), "scenario".into())],
        underlay: None,
        device: device.clone(),
        look,
        size: [1200, 945],
        speed: None,
        from: Time::ZERO,
        until: Time::NEVER,
    }
}

fn shoot(text: &str, device: &Device, look: Look, seconds: f64, scale: f32) -> Picture {
    let look = Look { hides_panels: true, hides_other_floors: text == PLAN, ..look };
    Picture::of(&show(text, device, look), seconds, scale)
}

/// The same on both engines.
fn plan(look: Look, seconds: f64) -> Picture {
    let [gpu, cpu] =
        [gpu_device(), Device::cpu()].map(|it| shoot(PLAN, &it, look.clone(), seconds, 1.0));
    assert!(gpu.pixels == cpu.pixels, "the engines look different");
    gpu
}

fn with(overlay: Overlay) -> Look {
    Look { overlay, ..Look::default() }
}

impl Picture {
    fn of(show: &Show, seconds: f64, scale: f32) -> Self {
        let mut film = Film::new(show, scale).unwrap();
        let east = if show.scenarios[0].0.own_text() == PLAN { 32e6 } else { 0.0 };
        let pixels = film.still(Time::from_seconds(seconds), |_| {}).unwrap();
        Self { pixels, film, east, scale, floor: show.look.floor }
    }

    fn report(&self) -> &Report {
        &self.film.tracks[0].session.report
    }

    fn point(&self, x: f64, y: f64) -> egui::Pos2 {
        self.film.screen.console.projections[0].to_screen(self.floor, DVec2::new(self.east + x, y))
    }

    fn pixel(&self, point: egui::Pos2) -> Color {
        let pixel = self
            .pixels
            .pixel((point.x * self.scale) as u32, (point.y * self.scale) as u32)
            .unwrap();
        [pixel.red(), pixel.green(), pixel.blue()]
    }

    fn at(&self, x: f64, y: f64) -> Color {
        self.pixel(self.point(x, y))
    }

    fn sprites(&self) -> Vec<Sprite> {
        self.report().buffers.read("sprites").unwrap()
    }

    /// Where someone is drawn, in meters.
    fn place_of(&self, id: usize) -> DVec2 {
        let in_plan = glam::Vec2::from(self.sprites()[id].in_plan).as_dvec2();
        self.report().scenery.plan.locate(in_plan) - DVec2::X * self.east
    }

    /// The nearest place in the block of people that shows the floor.
    fn gap_near(&self, x: f64, y: f64) -> DVec2 {
        let (people, at) = (Vec::from_iter((0..25).map(|id| self.place_of(id))), DVec2::new(x, y));
        let around = (0..1600)
            .map(|nth| at + DVec2::new(f64::from(nth % 40), f64::from(nth / 40)) / 50.0 - 0.4);
        let gaps = around.filter(|it| people.iter().all(|person| person.distance(*it) > 0.21));
        gaps.min_by(|a, b| a.distance(at).total_cmp(&b.distance(at))).unwrap()
    }

    /// Draws one frame with all of this input, and returns the edits that it orders.
    fn input(&mut self, events: Vec<egui::Event>) -> Vec<Edit> {
        self.film.draw(None, events).unwrap();
        self.pixels = self.film.picture().unwrap();
        let edit = |order| match order {
            Order::Change(_, Change::Edit(edit)) => Some(*edit),
            _ => None,
        };
        self.film.screen.console.orders.drain(..).filter_map(edit).collect()
    }

    #[track_caller]
    fn shows(&self, x: f64, y: f64, expected: Color) {
        let found = self.at(x, y);
        assert!(apart(found, expected) <= 12, "({x}, {y}) is {found:?}, not {expected:?}");
    }

    #[track_caller]
    fn shows_person(&self, id: usize, expected: Color) {
        self.shows(self.place_of(id).x, self.place_of(id).y, expected);
    }

    /// The value on the overlay's scale whose color is the closest to the pixel's.
    fn value_at(&self, x: f64, y: f64, opacity: f64) -> f64 {
        let report = self.report();
        let (_, scale) = report.focus.overlay.scale(report.longest_route).unwrap();
        let over_floor = |color: Color| {
            std::array::from_fn(|it| {
                (f64::from(FLOOR[it]) * (1.0 - opacity) + f64::from(color[it]) * opacity) as u8
            })
        };
        let values = (0..=200).map(|nth| f64::from(nth) / 200.0 * scale.top());
        values.min_by_key(|&value| apart(over_floor(scale.color(value)), self.at(x, y))).unwrap()
    }

    fn click(&mut self, x: f64, y: f64) -> Vec<Edit> {
        self.input(drag(self.point(x, y), self.point(x, y)))
    }

    fn drag(&mut self, [x0, y0, x1, y1]: [f64; 4]) -> Vec<Edit> {
        self.input(drag(self.point(x0, y0), self.point(x1, y1)))
    }

    fn press(&mut self, key: egui::Key) -> Vec<Edit> {
        let modifiers = Default::default();
        let event = |pressed| egui::Event::Key {
            key,
            physical_key: None,
            pressed,
            repeat: false,
            modifiers,
        };
        self.input(vec![event(true), event(false)])
    }
}

fn drag(from: egui::Pos2, to: egui::Pos2) -> Vec<egui::Event> {
    let (button, modifiers) = (egui::PointerButton::Primary, Default::default());
    let change = |pos, pressed| egui::Event::PointerButton { pos, button, pressed, modifiers };
    vec![
        egui::Event::PointerMoved(from),
        change(from, true),
        egui::Event::PointerMoved(to),
        change(to, false),
    ]
}

fn apart(a: Color, b: Color) -> u32 {
    (0..3).map(|channel| u32::from(a[channel].abs_diff(b[channel]))).sum()
}
