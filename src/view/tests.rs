//! Draws without a display, and looks at the pixels.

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
            Order::Change(_, Change::Edit(edit)) => Some(edit),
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

#[test]
#[ignore = "needs a GPU adapter"]
fn walls_follow_the_true_geometry_at_any_pixel_density() {
    for scale in [1.0, 2.0] {
        let picture = shoot(
            PLAN,
            &gpu_device(),
            Look { coloring: Some(Coloring::Plain), ..Look::default() },
            0.0,
            scale,
        );
        // Across the thin wall, and across the rim of the pillar where no cell's edge is.
        for (x, y, color) in [
            (9.86, 4.9, FLOOR),
            (10.0, 4.9, OUTSIDE),
            (10.14, 4.9, FLOOR),
            (15.59, 9.59, OUTSIDE),
            (15.69, 9.69, FLOOR),
            (3.0, -0.1, OUTSIDE),
        ] {
            picture.shows(x, y, color);
        }
        assert!(apart(picture.at(9.93, 4.5), WALL) < apart(FLOOR, WALL) / 2);
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn people_glide_between_cells_on_their_own_floor_and_casualties_are_crosses() {
    let by_crowd = Look { coloring: Some(Coloring::Crowd), ..Look::default() };
    let start = plan(by_crowd.clone(), 0.0).place_of(25);
    // A sprite reaches a cell as its walker leaves it, so it is half a cell behind its start + 1 m/s × t.
    for seconds in [2.0, 2.1, 2.2] {
        let (picture, y) = (plan(by_crowd.clone(), seconds), start.y);
        let row = (600..800).map(|centimeters| f64::from(centimeters) / 100.0);
        let body = Vec::from_iter(row.filter(|&x| apart(picture.at(x, y), FLOOR) > 40));
        let x = body[0].midpoint(body[body.len() - 1]);
        assert!(
            (x - (start.x - 0.2 + seconds)).abs() < 0.07 && (34..=40).contains(&body.len()),
            "{body:?}"
        );
        picture.shows(x - 0.1, y, KINDS[1]);
        assert!(apart(picture.at(x + 0.085, y), KINDS[1]) > 100, "no chevron points east");
        picture.shows_person(24, KINDS[0]);
        picture.shows(17.0, 3.0, FLOOR);
        let DVec2 { x, y } = picture.place_of(26);
        assert!(picture.at(x + 0.06, y + 0.06)[2] > 150 && picture.at(x + 0.1, y)[2] < 60);
    }
    let upper = plan(Look { floor: 1, ..by_crowd }, 2.0);
    upper.shows_person(27, KINDS[3]);
    upper.shows(7.0, 9.0, FLOOR);
}

#[test]
#[ignore = "needs a GPU adapter"]
fn from_afar_a_crowd_still_shows_in_its_color() {
    let region = Some([DVec2::new(32e6 - 300.0, -100.0), DVec2::new(32e6 + 300.0, 100.0)]);
    let picture = plan(Look { coloring: Some(Coloring::Crowd), region, ..Look::default() }, 0.0);
    assert!(apart(picture.at(7.0, 9.0), KINDS[0]) < apart(FLOOR, KINDS[0]) / 3);
}

#[test]
#[ignore = "needs a GPU adapter"]
fn speed_and_waiting_time_are_read_off_their_scales() {
    let speed = plan(Look { coloring: Some(Coloring::Speed), ..Look::default() }, 2.0);
    speed.shows_person(24, Coloring::Speed.scale().unwrap().1.color(0.0));

    let blocked = "floors = [{ walkable = { rect = [0, 0, 8, 0.4] } }]
        exits = [{ area = { rect = [7.6, 0, 8, 0.4] } }]
        crowds = [{ positions = [[4.2, 0.2]], delay = 99 }, { positions = [[3.8, 0.2]] }]";
    let waiting = shoot(
        blocked,
        &gpu_device(),
        Look { coloring: Some(Coloring::Waiting), ..Look::default() },
        1.9,
        1.0,
    );
    let scale = Coloring::Waiting.scale().unwrap().1;
    waiting.shows_person(0, scale.color(0.0));
    waiting.shows_person(1, scale.color(1.75));
}

#[test]
#[ignore = "needs a GPU adapter"]
fn the_overlays_of_cells_show_the_values_that_the_formulas_give() {
    // The exit's cells are centered on x = 19.8, and the row of y = 6.2 leads straight there.
    let path = plan(with(Overlay::Path), 0.0);
    for x in [1.8, 9.0, 16.2] {
        assert!((path.value_at(x + 0.15, 6.35, 0.8) - (19.8 - x)).abs() < 0.4, "at {x}");
    }
    // Arrows are on every second cell here. One that points east is white along x, and not along y.
    let has_arrow = |x: f64, y: f64| path.at(x - 0.08, y)[0] > 130 && path.at(x, y + 0.1)[0] < 110;
    assert!(
        [(17.0, 6.2), (17.4, 6.2), (17.0, 6.6), (17.4, 6.6)].iter().any(|&(x, y)| has_arrow(x, y))
    );

    let occupancy = plan(with(Overlay::Occupancy), 0.0);
    let DVec2 { x, y } = occupancy.gap_near(6.9, 8.9);
    for (x, y, neighbors) in [(8.3, 9.0, 3.0), (8.3, 10.3, 1.0), (x, y, 9.0)] {
        assert!((occupancy.value_at(x, y, 1.0) - neighbors).abs() < 0.2, "at ({x}, {y})");
    }
    occupancy.shows(8.6, 9.0, FLOOR);

    // Eq. 4 is (d − 0.8) / (4 − 0.8), and the wall shields what is behind it.
    let hazards = plan(with(Overlay::Hazards), 0.0);
    assert!((hazards.value_at(14.6, 1.4, 0.94) - 0.5).abs() < 0.06);
    assert!(apart(hazards.at(9.6, 1.4), FLOOR) < 25);
}

#[test]
#[ignore = "needs a GPU adapter"]
fn the_overlays_of_the_maps_lie_where_the_people_are() {
    // Between the discs at the middle of the full square, and a quarter of the way to the next.
    let density = plan(with(Overlay::Density), 0.0);
    let DVec2 { x, y } = density.gap_near(7.0, 9.0);
    assert!(density.value_at(x, y, 1.0) >= 4.8);
    assert!((density.value_at(8.5, 9.0, 1.0) - 6.25 / 4.0).abs() < 0.15);
    density.shows(12.0, 9.0, FLOOR);
    let service = plan(with(Overlay::Service), 0.0);
    assert!(
        service.value_at(x, y, 0.8) > 1.0 / 0.46 && service.value_at(5.6, 7.0, 0.8) < 1.0 / 3.25
    );

    for overlay in [Overlay::Entropy, Overlay::Surprise, Overlay::Blend] {
        let piazza = shoot("extends = 'piazza'", &gpu_device(), with(overlay), 18.0, 1.0);
        let tint = |x: f64| {
            (0..20)
                .map(|nth| {
                    apart(piazza.at(x + 0.4 * f64::from(nth % 5), 0.4 * f64::from(nth / 5)), FLOOR)
                })
                .sum::<u32>()
        };
        assert!(tint(-2.0) > 3 * tint(20.0).max(100), "{overlay:?}");
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn a_congested_door_is_marked_also_where_the_run_keeps_no_watch() {
    for (seconds, is_congested) in [(0.0, false), (15.0, true)] {
        let text =
            "extends = 'room'\ncrowds = [{ name = 'crowd-1', area = { rect = [0, 0, 6, 8] } }]";
        let picture = shoot(text, &gpu_device(), with(Overlay::Bottlenecks), seconds, 1.0);
        let [from, to] = picture.report().bottlenecks[0].ends;
        let [red, _, blue] = picture.at(from.x, from.y.midpoint(to.y) + 0.2);
        assert_eq!(red > blue, is_congested);
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn a_click_only_selects_and_a_key_then_acts() {
    let mut picture = plan(Look::default(), 0.0);
    assert!(picture.click(3.0, 3.0).is_empty() && picture.film.screen.console.selection.is_none());
    for ([x, y], key, name) in
        [([12.2, 1.0], "remove_hazard", "hazard-1"), ([19.8, 6.0], "close_exit", "east")]
    {
        assert!(picture.click(x, y).is_empty());
        let edits = picture.press(egui::Key::X);
        assert!(
            matches!(&edits[..], [Edit::Act(own, it)] if *own == key && it.as_str() == Some(name)),
            "{edits:?}"
        );
    }
    picture.press(egui::Key::Escape);
    picture.input(Vec::new());
    let DVec2 { x, y } = picture.place_of(25);
    assert!(picture.click(x, y).is_empty());
    assert_eq!(picture.film.screen.console.selection, Some(Selection::Person(25)));

    picture.input(Vec::new());
    let inspection = picture.report().inspection.clone().unwrap();
    let (name, costs) = inspection.choice.as_ref().unwrap().2.layers[0];
    // A step east gains one cell, and one west loses it.
    let cell = crate::model::layered::STEP_WORTH as i32;
    assert_eq!((inspection.id, name, &costs[3..6]), (25, "Path", &[cell, 0, -cell][..]));
}

#[test]
#[ignore = "needs a GPU adapter"]
fn a_whole_drag_within_one_frame_draws_and_snaps_to_the_walls() {
    let look = Look { hides_other_floors: true, ..Look::default() };
    let mut picture = Picture::of(&show(PLAN, &gpu_device(), look), 0.0, 1.0);
    let corners = |edits: Vec<Edit>, wanted: Kind| match &edits[..] {
        [Edit::Draw(kind, 0, form)] if *kind == wanted => Vec::from_iter(
            form.handles().iter().map(|it| [it.x - 32e6, it.y].map(crate::geometry::rounded)),
        ),
        _ => panic!("{edits:?} for {wanted:?}"),
    };
    // From the thin wall's corner to the north wall.
    picture.press(egui::Key::Num5);
    assert_eq!(
        corners(picture.drag([10.1, 5.05, 10.09, 11.93]), Kind::Barrier),
        [[10.07, 5.0], [10.07, 12.0]]
    );
    // Along the south wall, an exit lies on the floor's side whichever way it is drawn.
    for line in [[2.0, 0.05, 4.0, -0.05], [4.0, 0.05, 2.0, -0.05]] {
        picture.press(egui::Key::Num2);
        let exit = corners(picture.drag(line), Kind::Exit);
        assert!(
            exit.iter()
                .all(|it| [0.0, 0.6].contains(&it[1]) && ((it[0] - 3.0).abs() - 1.0).abs() < 0.03),
            "{exit:?}"
        );
    }
    picture.press(egui::Key::Num8);
    [[1.0, 1.0], [5.0, 1.0], [1.0, 4.0]]
        .iter()
        .for_each(|it| assert!(picture.click(it[0], it[1]).is_empty()));
    assert_eq!(corners(picture.press(egui::Key::Enter), Kind::Area).len(), 3);

    // The block of people, by its edge and then by a corner.
    picture.click(5.97, 9.5);
    picture.input(Vec::new());
    for (line, low, high) in [
        ([7.0, 9.0, 4.0, 8.0], [3.0, 7.0], [5.0, 9.0]),
        ([6.0, 8.0, 3.0, 7.0], [3.0, 7.0], [8.0, 10.0]),
    ] {
        let edits = picture.drag(line);
        let [Edit::Reshape(_, Form::Rectangle([a, _, c, _]))] = &edits[..] else {
            panic!("{edits:?}")
        };
        let east = DVec2::X * 32e6;
        assert!(
            (a - east).distance(low.into()) < 0.03 && (c - east).distance(high.into()) < 0.03,
            "{edits:?}"
        );
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn a_click_on_a_slider_within_one_frame_counts() {
    let mut picture =
        Picture::of(&show("extends = 'room'", &gpu_device(), Look::default()), 0.0, 1.0);
    // The sliders are at the foot of the panel, above three lines of text.
    let point = egui::pos2(1200.0 - 120.0, 945.0 - 132.0);
    let edits = picture.input(drag(point, point));
    assert!(
        matches!(&edits[..], [Edit::Act("aggressive_share", it)] if it.as_float() > Some(0.3)),
        "{edits:?}"
    );
}

#[test]
#[ignore = "needs a GPU adapter"]
fn a_standing_crowd_is_off_the_grid_and_clear_of_walls_at_any_angle() {
    for turn in [0, 17, 45] {
        let text = format!(
            "shapes.room = {{ rect = [0, 0, 9, 7], except = {{ circle = [4, 3, 1] }}, repeat = {{ count = 1, around = [0, 0], turn = 1, start = {turn} }} }}
            floors = [{{ walkable.shape = 'room' }}]
            exits = [{{ area = {{ circle = [0, 0, 0.9] }} }}]
            crowds = [{{ area.shape = 'room', density = 4 }}]"
        );
        let picture = shoot(&text, &gpu_device(), Look::default(), 0.0, 1.0);
        let (report, run) = (picture.report(), picture.film.tracks[0].run());
        let mut squares = 0.0;
        for (id, person) in run.people().unwrap().iter().enumerate() {
            let at = picture.place_of(id);
            assert!(crate::geometry::holds(&report.scenery.spec.floors[0].walkable, at));
            assert_eq!(
                report.scenery.wall_near(0, at, 0.4 * f64::from(RADIUS) - 0.02),
                None,
                "{turn}°, {at}"
            );
            assert!(at.distance(person.position.into()) < 0.4);
            squares += at.distance_squared(person.position.into());
        }
        // A fifth of a cell is enough to break up the rows.
        assert!((squares / f64::from(report.tally.people)).sqrt() > 0.08);
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn changing_the_floor_or_the_camera_moves_and_turns_nobody() {
    let mut picture = shoot("extends = 'tower'", &Device::cpu(), Look::default(), 30.0, 1.0);
    let stances = |picture: &Picture| {
        let heading = |word: u32| [word as i16 / 64, (word >> 16) as i16 / 64];
        Vec::from_iter(
            picture.sprites().iter().map(|it| (it.in_plan, it.elevation, heading(it.heading))),
        )
    };
    let before = stances(&picture);
    for key in [
        egui::Key::A,
        egui::Key::Plus,
        egui::Key::PageUp,
        egui::Key::A,
        egui::Key::V,
        egui::Key::PageUp,
    ] {
        picture.press(key);
        for (now, then) in stances(&picture).iter().zip(&before) {
            let is_near = |a: f32, b: f32| (a - b).abs() < 1e-3;
            assert!(
                is_near(now.0[0], then.0[0])
                    && is_near(now.0[1], then.0[1])
                    && is_near(now.1, then.1),
                "{key:?}"
            );
            assert!((0..2).all(|it| now.2[it].abs_diff(then.2[it]) <= 1), "{key:?}");
        }
    }
}

/// Two floors over each other, with a full block of people on each in another corner.
const STACK: &str = "
    floors = [{ walkable = { rect = [0, 0, 20, 12] } }, { name = 'upper', elevation = 4, walkable = { rect = [0, 0, 20, 12] } }]
    exits = [{ area = { rect = [19, 0, 20, 1] } }, { floor = 'upper', area = { rect = [19, 0, 20, 1] } }]
    crowds = [{ area = { rect = [2, 2, 4, 4] }, count = 12 }, { floor = 'upper', area = { rect = [14, 2, 16, 4] }, count = 12 }]";

#[test]
#[ignore = "needs a GPU adapter"]
fn floors_over_each_other_open_in_3d_and_an_overlay_covers_each_in_either_view() {
    for camera in [None, Some(CameraKind::Flat)] {
        let mut picture =
            shoot(STACK, &gpu_device(), Look { camera, ..with(Overlay::Density) }, 0.0, 1.0);
        assert_eq!(
            picture.film.screen.console.projections[0].camera.orbit.is_some(),
            camera.is_none()
        );
        for (floor, full, empty) in [(0, 3.0, 15.0), (1, 15.0, 3.0)] {
            picture.floor = floor;
            // Just before the block, where nobody hides the floor.
            let bare = picture.at(9.0, 3.0);
            assert!(
                apart(picture.at(full, 1.8), bare) > 60 && apart(picture.at(empty, 3.0), bare) < 6,
                "{camera:?}, {floor}"
            );
        }
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn in_3d_people_stand_at_their_floors_elevation_and_a_slab_hides_those_below() {
    let look = |stretch| Look {
        stretch: Some(stretch),
        coloring: Some(Coloring::Crowd),
        ..Look::default()
    };
    let text = STACK.replace("area = { rect = [2, 2, 4, 4] }, count = 12", "positions = [[6, 10]]");
    for (stretch, is_hidden) in [(1.0, true), (5.0, false)] {
        let picture = shoot(&text, &gpu_device(), look(stretch), 0.0, 1.0);
        let camera = picture.film.screen.console.projections[0].camera;
        let head = |id, elevation: f64| {
            picture.pixel(camera.to_screen(picture.place_of(id).extend(elevation * stretch + 1.58)))
        };
        let ([red, _, blue], [upper_red, _, upper_blue]) = (head(0, 0.0), head(12, 4.0));
        assert_eq!(blue > 150 && blue > red, !is_hidden);
        assert!(upper_red > 150 && upper_red > upper_blue);
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn two_sides_share_their_clock_and_their_camera_below_the_legend() {
    let mut both = show(
        "extends = 'room'",
        &Device::cpu(),
        Look { hides_panels: true, ..with(Overlay::Service) },
    );
    both.scenarios.push((
        Scenario::from_toml("extends = 'room'\nmodel.movement = 'steering'").unwrap(),
        "other".into(),
    ));
    both.size = [700, 500];
    let mut picture = Picture::of(&both, 3.0, 1.0);
    picture.press(egui::Key::Plus);
    assert!(picture.film.simulations().all(|it| it.time() == 3.0));
    let [left, right] = [0, 1].map(|side| picture.film.screen.console.projections[side].camera);
    assert_eq!(
        (left.center, left.scale, left.canvas.size()),
        (right.center, right.scale, right.canvas.size())
    );
    // The legend takes several rows here.
    assert!(left.canvas.right() < right.canvas.left() && left.canvas.top() > 80.0);
}

#[test]
#[ignore = "needs a GPU adapter"]
fn an_underlay_lies_where_its_world_file_says() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("site.png");
    // Red in the north-west quarter, at 0.5 m to the pixel, from (-4, -4) to (16, 12).
    let color = |x, y| image::Rgb(if x < 20 && y < 16 { [255u8, 0, 0] } else { [0, 0, 255] });
    image::RgbImage::from_fn(40, 32, color).save(&path).unwrap();
    std::fs::write(path.with_extension("pgw"), "0,5\r\n0\r\n0\r\n-0,5\r\n-3,75\r\n11,75\r\n")
        .unwrap();
    let text = "floors = [{ walkable = { rect = [0, 0, 12, 8] } }]
        exits = [{ area = { rect = [11, 0, 12, 1] } }]
        crowds = [{ positions = [[10, 1]] }]";
    for camera in [CameraKind::Flat, CameraKind::Solid] {
        let region = Some([DVec2::splat(-6.0), DVec2::new(18.0, 14.0)]);
        let look = Look { camera: Some(camera), region, hides_panels: true, ..Look::default() };
        let picture = Picture::of(
            &Show { underlay: Some(path.clone()), ..show(text, &gpu_device(), look) },
            0.0,
            1.0,
        );
        for (x, y, is_red) in [
            (5.0, 5.0, true),
            (7.0, 5.0, false),
            (5.0, 3.0, false),
            (-3.5, 11.5, true),
            (15.0, -3.0, false),
        ] {
            let [red, _, blue] = picture.at(x, y);
            assert!(red.abs_diff(blue) > 40 && (red > blue) == is_red, "({x}, {y}) in {camera:?}");
        }
        picture.shows(-5.0, 5.0, OUTSIDE);
    }
}

#[test]
fn a_floor_without_an_elevation_lies_a_story_from_the_one_that_its_stair_joins() {
    let text = "floors = [{ walkable.shape = 'a' }, { name = 'cellar', walkable.shape = 'a' },
            { name = 'roof', walkable.shape = 'a', elevation = 9 }, { name = 'loft', walkable.shape = 'a' }]
        shapes.a = { rect = [0, 0, 9, 9] }
        stairs = [{ lower = 'cellar', upper = 'ground', path = [[2, 2], [2, 6]], width = 1 }]
        crowds = [{ positions = [[6, 6]], goals = [{ point = [7, 7] }] }]
        model.movement = 'steering'";
    let scenario = Scenario::from_toml(text).unwrap();
    let scenery = Scenery::new(&scenario, &World::new(&scenario).unwrap()).unwrap();
    assert_eq!(
        Vec::from_iter(scenery.floors.iter().map(|it| it.elevation)),
        [0.0, -3.5, 9.0, 12.5]
    );
    assert!(scenery.exits.is_empty() && scenery.lacks().is_empty());
}
