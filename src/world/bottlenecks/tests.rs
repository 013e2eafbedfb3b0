use super::*;
use crate::scenario::{Scenario, builtin};

/// The middle and the width of each bottleneck.
fn found(text: &str) -> Vec<[f64; 3]> {
    let scenario = Scenario::from_toml(text).unwrap();
    find(scenario.spec(), &World::new(&scenario).unwrap())
        .iter()
        .map(Bottleneck::measures)
        .collect()
}

/// A plan with a crowd in its west and an exit all across its east, turned about the origin.
fn found_in(walkable: &str, obstacles: &str, degrees: u32) -> Vec<[f64; 3]> {
    let turned = |shapes: &str| {
        format!(
            "{{ group = [{shapes}], repeat = {{ count = 1, around = [0, 0], start = {degrees} }} }}"
        )
    };
    found(&format!(
        "floors = [{{ walkable = {}, obstacles = {} }}]\nexits = [{{ area = {} }}]\ncrowds = [{{ area = {}, count = 1 }}]",
        turned(walkable),
        turned(obstacles),
        turned("{ rect = [39, -50, 40, 50] }"),
        turned("{ rect = [0, 0, 2, 2] }")
    ))
}

const ROOM: &str = "{ rect = [0, 0, 40, 20] }";

#[test]
fn each_door_of_the_six_door_hall_is_found_with_its_width_and_no_corner_is() {
    for (name, side, width, doors) in [
        ("hall", 54.8, 2.0, [[15.0, 16.2], [12.2, 27.4]]),
        ("hall-724", 289.6, 10.4, [[79.2, 85.4], [64.2, 144.8]]),
    ] {
        let mut found = found(builtin::text(name).unwrap());
        let is_goal =
            |[x, y, _]: &[f64; 3]| [x, y].iter().all(|&&at| at.min(side - at) < 0.03 * side);
        found.retain(|it| !is_goal(it));
        assert_eq!(found.len(), 6, "{found:?}");
        for [x, y] in doors
            .into_iter()
            .flat_map(|[x, y]| [[x, y], [side - x, y], [x, side - y], [side - x, side - y]])
        {
            let is_there =
                |it: &&[f64; 3]| DVec2::new(it[0], it[1]).distance(DVec2::new(x, y)) < 0.005 * side;
            assert_eq!(
                found.iter().find(is_there).map(|it| it[2]),
                Some(width),
                "{name}: {x}, {y}"
            );
        }
    }
}

#[test]
fn a_door_is_found_once_with_its_true_width_at_any_angle_and_in_any_wall() {
    for degrees in [0, 17, 45, 90, 200] {
        for (width, thickness) in [(0.9, 0.1), (1.3, 0.4), (2.5, 0.05), (1.0, 3.0), (4.0, 1.0)] {
            let wall = format!(
                "{{ rect = [20, -1, {}, 21], except = {{ rect = [19, 8, 30, {}] }} }}",
                20.0 + thickness,
                8.0 + width
            );
            let widths: Vec<f64> = found_in(ROOM, &wall, degrees).iter().map(|it| it[2]).collect();
            assert_eq!(widths, [width], "{degrees}°, wall of {thickness} m");
        }
    }
}

#[test]
fn doors_side_by_side_or_with_a_room_between_them_stay_apart() {
    let pair = "{ rect = [20, -1, 20.4, 21], except = { rect = [19, 8, 21, 9.2], repeat = { count = 2, step = [0, 2.4] } } }";
    let in_a_row = "{ rect = [20, -1, 20.4, 21], except = { rect = [19, 8, 21, 10] }, repeat = { count = 2, step = [6, 0] } }";
    assert_eq!([pair, in_a_row].map(|walls| found_in(ROOM, walls, 0).len()), [2, 2]);
}

#[test]
fn bends_pillars_and_corners_are_no_bottlenecks() {
    let bends = "{ line = [[0, 1], [20, 1], [20, 15], [40, 15]], width = 2 }";
    let pillars = "{ circle = [10, 5, 0.4], repeat = [{ count = 4, step = [6, 0] }, { count = 3, step = [0, 5] }] }";
    assert_eq!(found_in(bends, "", 0), [[0.0; 3]; 0]);
    assert_eq!(found_in(ROOM, pillars, 0), [[0.0; 3]; 0]);
    assert_eq!(found_in(ROOM, "{ rect = [15, 12, 41, 21] }", 0), [[0.0; 3]; 0]);
}

#[test]
fn a_passage_out_of_a_rooms_corner_is_found() {
    for width in [1.0, 1.5, 2.0] {
        let found = found(&format!(
            "floors = [{{ walkable = [{{ rect = [0, 0, 20, 20] }}, {{ line = [[2, 18], [-8, 28]], width = {width} }}] }}]
             exits = [{{ area = {{ circle = [-8, 28, 1.5] }} }}]
             crowds = [{{ positions = [[10, 10]] }}]"
        ));
        assert_eq!(found.iter().map(|it| it[2]).collect::<Vec<_>>(), [width]);
    }
}
