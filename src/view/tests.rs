//! Draws without a display, and looks at the pixels.

use glam::DVec2;
use tiny_skia::Pixmap;

use super::Show;
use super::film::Film;
use super::look::{Coloring, KINDS, Look, Overlay};
use super::player::{Order, hazard_action};
use super::scenery::Scenery;
use super::shader_types::{OUTSIDE, WALL};
use crate::model::time::Time;
use crate::output::palette::Color;
use crate::scenario::Scenario;
use crate::simulation::Device;
use crate::testing::{gpu_device, start};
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
}

fn shoot(text: &str, device: &Device, look: Look, seconds: f64, scale: f32) -> Picture {
    let scenario = Scenario::from_toml(text).unwrap();
    let until = Time::from_seconds(seconds);
    let look = Look { hides_panels: true, ..look };
    let show =
        Show { scenario, device: device.clone(), look, size: [1200, 900], speed: None, until };
    let mut film = Film::new(&show, scale).unwrap();
    let east = if text == PLAN { 32e6 } else { 0.0 };
    Picture { pixels: film.still(until, |_| {}).unwrap(), film, east, scale }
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
    fn point(&self, x: f64, y: f64) -> egui::Pos2 {
        self.film.screen.console.camera.unwrap().to_screen(DVec2::new(self.east + x, y))
    }

    fn at(&self, x: f64, y: f64) -> Color {
        let point = self.point(x, y) * self.scale;
        let pixel = self.pixels.pixel(point.x as u32, point.y as u32).unwrap();
        [pixel.red(), pixel.green(), pixel.blue()]
    }

    #[track_caller]
    fn shows(&self, x: f64, y: f64, expected: Color) {
        let found = self.at(x, y);
        assert!(apart(found, expected) <= 12, "({x}, {y}) is {found:?}, not {expected:?}");
    }

    /// The value on the overlay's scale whose color is the closest to the pixel's.
    fn value_at(&self, x: f64, y: f64, opacity: f64) -> f64 {
        let report = &self.film.session.report;
        let (_, scale) = report.focus.overlay.scale(report.longest_route).unwrap();
        let over_floor = |color: Color| {
            std::array::from_fn(|it| {
                (f64::from(FLOOR[it]) * (1.0 - opacity) + f64::from(color[it]) * opacity) as u8
            })
        };
        let values = (0..=200).map(|nth| f64::from(nth) / 200.0 * scale.top());
        values.min_by_key(|&value| apart(over_floor(scale.color(value)), self.at(x, y))).unwrap()
    }

    fn click(&mut self, x: f64, y: f64) -> Vec<Order> {
        let pos = self.point(x, y);
        let button = |pressed| egui::Event::PointerButton {
            pos,
            button: egui::PointerButton::Primary,
            pressed,
            modifiers: Default::default(),
        };
        for event in [egui::Event::PointerMoved(pos), button(true), button(false)] {
            self.film.draw(vec![event]).unwrap();
        }
        std::mem::take(&mut self.film.screen.console.orders)
    }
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
    // A sprite reaches a cell as its walker leaves it, so it is half a cell behind 5 + 1 m/s × t.
    for seconds in [2.0, 2.1, 2.2] {
        let picture = plan(by_crowd.clone(), seconds);
        let row = (600..800).map(|centimeters| f64::from(centimeters) / 100.0);
        let body = Vec::from_iter(row.filter(|&x| apart(picture.at(x, 6.2), FLOOR) > 40));
        let x = body[0].midpoint(body[body.len() - 1]);
        assert!((x - (4.8 + seconds)).abs() < 0.07 && (34..=40).contains(&body.len()), "{body:?}");
        picture.shows(x - 0.1, 6.2, KINDS[1]);
        assert!(apart(picture.at(x + 0.088, 6.2), KINDS[1]) > 100, "no chevron points east");
        picture.shows(7.0, 9.0, KINDS[0]);
        picture.shows(17.0, 3.0, FLOOR);
        assert!(picture.at(12.66, 1.46)[2] > 150 && picture.at(12.7, 1.4)[2] < 60);
    }
    let upper = plan(Look { floor: 1, ..by_crowd }, 2.0);
    upper.shows(17.0, 3.0, KINDS[3]);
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
    speed.shows(7.0, 9.0, Coloring::Speed.scale().unwrap().1.color(0.0));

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
    waiting.shows(4.2, 0.2, scale.color(0.0));
    waiting.shows(3.8, 0.2, scale.color(1.75));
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
    for (x, y, neighbors) in [(8.2, 9.0, 3.0), (8.2, 10.2, 1.0), (6.81, 8.81, 9.0)] {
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
    assert!(density.value_at(7.2, 9.2, 1.0) >= 4.8);
    assert!((density.value_at(8.5, 9.0, 1.0) - 6.25 / 4.0).abs() < 0.15);
    density.shows(12.0, 9.0, FLOOR);
    let service = plan(with(Overlay::Service), 0.0);
    assert!(
        service.value_at(7.2, 9.2, 0.8) > 1.0 / 0.46
            && service.value_at(5.6, 7.0, 0.8) < 1.0 / 3.25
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
        let [from, to] = picture.film.session.report.bottlenecks[0].ends;
        let [red, _, blue] = picture.at(from.x, from.y.midpoint(to.y) + 0.2);
        assert_eq!(red > blue, is_congested);
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn a_click_means_what_it_hits() {
    let mut picture = plan(Look::default(), 0.0);
    assert!(
        matches!(&picture.click(12.2, 1.2)[..], [Order::Act("remove_hazard", name)] if name.as_str() == Some("hazard-1"))
    );
    assert!(
        matches!(&picture.click(19.8, 6.0)[..], [Order::Act("close_exit", name)] if name.as_str() == Some("east"))
    );
    assert!(
        matches!(&picture.click(3.0, 3.0)[..], [Order::Place { center, .. }] if center.distance(DVec2::new(32e6 + 3.0, 3.0)) < 0.01)
    );
    assert!(picture.click(5.0, 6.2).is_empty());

    picture.film.draw(Vec::new()).unwrap();
    let inspection = picture.film.session.report.inspection.clone().unwrap();
    let (name, costs) = inspection.choice.as_ref().unwrap().2.layers[0];
    // A step east gains one cell, and one west loses it.
    let cell = crate::model::layered::STEP_WORTH as i32;
    assert_eq!((inspection.id, name, &costs[3..6]), (25, "Path", &[cell, 0, -cell][..]));
}

#[test]
fn a_scenario_without_exits_has_a_scenery() {
    let scenario = Scenario::builtin("standoff").unwrap();
    let scenery = Scenery::new(&scenario, &World::new(&scenario).unwrap()).unwrap();
    assert_eq!((scenery.floors.len(), scenery.exits.len()), (1, 0));
}

#[test]
fn whatever_is_done_to_a_run_repeats_from_its_saved_scenario() {
    for seed in 1..=24 {
        let mut scenario = Scenario::from_toml(&crate::verify::random::scenario(seed)).unwrap();
        scenario.wants_maps = true;
        let mut live = crate::Simulation::new(&scenario, &Device::cpu()).unwrap();
        let mut rng = crate::random::Rng::new(seed, "actions");
        for _ in 0..12 {
            live.run_until(live.time() + [0.0, 0.1, 3.3][rng.below(3)]).unwrap();
            let center = DVec2::new(rng.between(0.0, 10.0), rng.between(0.0, 8.0));
            let (key, value) = match rng.below(8) {
                0 | 1 => {
                    ("hazard", hazard_action(live.scenario.spec(), "ground".into(), center, 0.7))
                }
                2 => ("remove_hazard", "hazard-1".into()),
                3 => ("close_exit", "exit-1".into()),
                4 => ("open_exit", "exit-1".into()),
                5 => (["close_door", "open_door"][rng.below(2)], "door-1".into()),
                6 => (["aggressive_share", "careful_share"][rng.below(2)], 0.5.into()),
                _ => ("entropy_weight", 1.0.into()),
            };
            // Some name what this scenario lacks, and those must leave no trace.
            let _ = live.act(key, value);
        }
        let saved = live.scenario.to_toml();
        assert!(saved.contains("[[actions]]"));
        assert_eq!(
            start(&saved, &Device::cpu()).run().unwrap().state_hash,
            live.run().unwrap().state_hash,
            "{saved}"
        );
    }
}
