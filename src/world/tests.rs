use glam::DVec2;

use super::*;
use crate::testing::world;

/// A world with one exit in its lower left corner, and a crowd of these keys.
fn room(walkable: &str, obstacles: &str, crowd: &str) -> Arc<World> {
    world(&format!(
        "floors = [{{ walkable = [{walkable}], obstacles = [{obstacles}] }}]
         exits = [{{ area = {{ rect = [0, 0, 0.8, 0.8] }} }}]
         crowds = [{{ {crowd} }}]"
    ))
}

const SQUARE: &str = "{ rect = [0, 0, 20, 20] }";
const FAR_CORNER: &str = "positions = [[19, 19]]";

#[test]
fn a_wall_of_a_millimeter_seals_a_room_at_every_angle_and_offset() {
    for degrees in (0..=90).step_by(5) {
        for offset in [0.0, 0.1, 0.2, 0.2007] {
            let wall = format!(
                "{{ line = [[{x}, -30], [{x}, 50]], width = 0.001, repeat = {{ count = 1, around = [10, 10], start = {degrees} }} }}",
                x = 10.0 + offset
            );
            assert_eq!(room(SQUARE, &wall, FAR_CORNER).trapped, [0], "{degrees}°, {offset} m");
        }
    }
}

#[test]
fn a_diagonal_step_cuts_no_corner() {
    let touching_at_a_corner = "{ rect = [0, 0, 10, 10] }, { rect = [10, 10, 20, 20] }";
    assert_eq!(room(touching_at_a_corner, "", FAR_CORNER).trapped, [0]);
}

#[test]
fn shapes_that_meet_along_an_oblique_edge_leave_no_crack() {
    let lower = "{ polygon = [[0, 0], [20, 0], [20, 7], [0, 13.1]] }";
    let upper = "{ polygon = [[4, 11.88], [14, 8.83], [20, 20], [4, 20]] }";
    let world = room(&format!("{lower}, {upper}"), "", "positions = [[12, 19]]");
    assert!(world.trapped.is_empty());
}

#[test]
fn a_door_of_two_meters_has_five_cells_wherever_it_is() {
    for y in [8.0, 8.1, 8.2, 9.0, 9.39] {
        let door = format!("{SQUARE}, {{ rect = [20, {y}, 20.4, {}] }}", y + 2.0);
        assert_eq!(room(&door, "", FAR_CORNER).cell_area(), 400.8, "at y = {y}");
    }
}

#[test]
fn no_position_is_on_a_wall_that_runs_through_cell_centers() {
    let world = room(SQUARE, "{ rect = [5, 5, 9, 9] }", FAR_CORNER);
    for cell in world.grid.cells().filter(|&cell| world.grid.at(cell).is_walkable()) {
        let (_, at) = world.layout.locate(cell);
        assert!((at - 7.0).abs().max_element() > 2.0001, "{at}");
    }
}

#[test]
fn shapes_cover_the_area_that_their_formulas_give() {
    use std::f64::consts::PI;
    let hole = "POLYGON ((2 2, 18 2, 18 18, 2 18, 2 2), (6 6, 14 6, 14 14, 6 14, 6 6))";
    for (obstacle, area) in [
        ("{ circle = [10, 10, 8] }", PI * 64.0),
        ("{ polygon = [[2, 2], [2, 18], [18, 3]] }", 128.0),
        ("{ arc = [10, 10, 7, 0, 270], width = 4 }", 0.75 * PI * (81.0 - 25.0)),
        (
            "{ arc = [10, 10, 2, 0, 360], width = 1, repeat = { count = 3, outward = 3 } }",
            2.0 * PI * 15.0,
        ),
        ("{ line = [[4, 4], [16, 4], [16, 16], [4, 16], [4, 4]], width = 1.6 }", 48.0 * 1.6),
        (&format!("{{ wkt = '{hole}' }}"), 256.0 - 64.0),
        (
            "{ rect = [2, 2, 4, 4], repeat = [{ count = 4, step = [4, 0] }, { count = 3, step = [0, 4] }] }",
            48.0,
        ),
        ("{ rect = [12, 8, 18, 12], repeat = { count = 4, around = [10, 10] } }", 96.0),
        ("{ rect = [12, 2, 18, 6], repeat = { mirror = [[0, 0], [1, 1]] } }", 48.0),
        ("{ rect = [2, 2, 12, 12], except = { circle = [12, 12, 6] } }", 100.0 - PI * 9.0),
    ] {
        let covered = 400.0 - room(SQUARE, obstacle, FAR_CORNER).cell_area();
        assert!((covered / area - 1.0).abs() < 0.02, "{obstacle}: {covered}, not {area}");
    }
}

#[test]
fn a_plan_in_map_coordinates_gives_the_same_cells() {
    let at = |x: f64, y: f64| {
        world(&format!(
            "floors = [{{ walkable = {{ rect = [{x}, {y}, {}, {}] }}, obstacles = {{ circle = [{}, {}, 3.3] }} }}]
             exits = [{{ area = {{ circle = [{x}, {y}, 1] }} }}]
             crowds = [{{ area = {{ circle = [{x}, {y}, 15] }}, count = 50 }}]",
            x + 20.0, y + 20.0, x + 9.0, y + 9.0
        ))
    };
    let (near, far) = (at(0.0, 0.0), at(32_512_345.67, 5_701_234.89));
    assert!(near.grid.terrain == far.grid.terrain && near.people == far.people);
    let shift = far.layout.locate(far.people[0].cell).1 - near.layout.locate(near.people[0].cell).1;
    assert!(shift.distance(DVec2::new(32_512_345.67, 5_701_234.89)) < 1e-6);
}

#[test]
fn an_exit_thinner_than_a_cell_keeps_its_width() {
    for area in ["[19.95, 8, 20, 10]", "[19.99, 8, 25, 10]", "[8, 12.05, 10, 12.1]"] {
        let world = world(&format!(
            "floors = [{{ walkable = {SQUARE} }}]\nexits = [{{ area = {{ rect = {area} }} }}]\ncrowds = [{{ {FAR_CORNER} }}]"
        ));
        assert_eq!(
            world.grid.terrain.iter().filter(|ground| ground.is_exit()).count(),
            5,
            "{area}"
        );
    }
}

#[test]
fn a_position_stays_on_its_own_side_of_a_thin_wall() {
    // The cell that holds x = 10.05 has its center at 10.2, beyond the wall.
    let world = room(
        SQUARE,
        "{ line = [[10.1, -1], [10.1, 21]], width = 0.02 }",
        "positions = [[10.05, 5], [10.15, 5]]",
    );
    assert_eq!(world.trapped, [1]);
}

#[test]
fn people_at_one_position_get_cells_of_their_own_and_a_warning() {
    let world = room(SQUARE, "", "positions = [[5.3, 5.3], [5.3, 5.3]]");
    let [first, second] = [0, 1].map(|id| world.layout.locate(world.people[id].cell).1);
    assert!(
        first.distance(DVec2::splat(5.4)) < 1e-9 && (first.distance(second) - 0.4).abs() < 1e-9
    );
    assert!(world.warnings[0].contains("1 of these positions share a cell"));
}

#[test]
fn a_density_counts_only_the_walkable_part_of_its_area() {
    let world = room(
        SQUARE,
        "{ rect = [12, 12, 16, 16] }",
        "area = { rect = [10, 10, 30, 30] }, density = 2",
    );
    assert_eq!(world.people.len(), 2 * (100 - 16));
}

#[test]
fn a_crowd_within_the_area_of_a_full_one_still_fits() {
    let crowds = "area = { rect = [4, 4, 8, 8] }, count = 75 }, { area = { rect = [4, 4, 6, 6] }, count = 25";
    assert_eq!(room(SQUARE, "", crowds).people.len(), 100);
}

#[test]
fn shares_are_met_to_the_person() {
    let world = world(&format!(
        "floors = [{{ walkable = {SQUARE} }}]
         exits = [{{ name = 'door', area = {{ rect = [0, 0, 1, 1] }}, repeat = {{ count = 3, step = [5, 0] }} }}]
         crowds = [{{ area = {SQUARE}, count = 1000, exit = {{ door-1 = 0.7, door-2 = 0, door-3 = 0.3 }} }}]"
    ));
    let bound_for = |layer| world.people.iter().filter(|person| person.layer == layer).count();
    let mut counts: Vec<usize> = (0..world.layers.len() as u32).map(bound_for).collect();
    counts.sort_unstable();
    assert_eq!(counts, [300, 700]);
}

#[test]
fn quantities_have_the_mean_and_spread_of_their_distributions() {
    let lognormal_mean = (2.0f64 + 0.5 * 0.25).exp();
    let half_normal = (2.0 / std::f64::consts::PI).sqrt();
    for (delay, mean, sd) in [
        ("{ uniform = [10, 40] }", 25.0, 30.0 / 12f64.sqrt()),
        ("{ normal = [60, 8] }", 60.0, 8.0),
        (
            "{ normal = [60, 8], min = 60 }",
            60.0 + 8.0 * half_normal,
            8.0 * (1.0 - half_normal.powi(2)).sqrt(),
        ),
        ("{ lognormal = [2, 0.5] }", lognormal_mean, lognormal_mean * (0.25f64.exp() - 1.0).sqrt()),
    ] {
        let square = "{ rect = [0, 0, 100, 100] }";
        let world = room(
            square,
            "",
            &format!("area = {square}, count = 40000, speed = 1, delay = {delay}"),
        );
        // The first step is due half a step after the delay.
        let delays = || world.people.iter().map(|person| person.due.seconds() - 0.2);
        let found_mean = delays().sum::<f64>() / 40_000.0;
        let found_sd =
            (delays().map(|delay| (delay - found_mean).powi(2)).sum::<f64>() / 40_000.0).sqrt();
        assert!(
            (found_mean / mean - 1.0).abs() < 0.01 && (found_sd / sd - 1.0).abs() < 0.02,
            "{delay}: {found_mean} ± {found_sd}"
        );
    }
}
