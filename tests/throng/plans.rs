//! Plans in WKT, PNG, Vadere's format and that of Moving AI, and the preview of a bare plan.

use serde_json::{Value, json};

use crate::helpers::{Desk, assert_near};

pub const WKT: &str = "GEOMETRYCOLLECTION (GEOMETRYCOLLECTION (POLYGON ((0 0, 12 0, 12 8, 0 8, 0 0), (4 2, 6 2, 6 4, 4 4, 4 2))),
    GEOMETRYCOLLECTION (POLYGON ((11 0, 12 0, 12 2, 11 2, 11 0))), GEOMETRYCOLLECTION (POLYGON ((1 1, 7 1, 7 5, 1 5, 1 1))),
    GEOMETRYCOLLECTION (POINT (9 7)), GEOMETRYCOLLECTION (LINESTRING (2 2, 9 7, 11.5 1)))";

pub const MAP: &str = "type octile\nheight 4\nwidth 6\nmap\n......\n.@@T@.\n.G..@.\nSW..@.\n";

/// 100 × 60 pixels: a room with a red door in its lower wall and an oblique wall of one pixel.
pub fn picture() -> Vec<u8> {
    let mut pixmap = tiny_skia::Pixmap::new(100, 60).unwrap();
    for (index, pixel) in pixmap.data_mut().chunks_mut(4).enumerate() {
        let (x, y) = (index % 100, index / 100);
        pixel.copy_from_slice(&match (x, y) {
            (70..82, 58..) => [255, 0, 0, 255],
            (..2 | 98.., _) | (_, ..2 | 58..) => [0, 0, 0, 255],
            _ if x + y == 40 => [0, 0, 0, 255],
            _ => [0, 0, 0, 0],
        });
    }
    pixmap.encode_png().unwrap()
}

pub fn vadere() -> Value {
    let rect = |x: f64, y: f64, width: f64, height: f64| json!({ "type": "RECTANGLE", "x": x, "y": y, "width": width, "height": height });
    json!({ "name": "Two ways", "scenario": { "topography": {
        "attributes": { "bounds": { "x": 0.0, "y": 0.0, "width": 21.0, "height": 11.0 }, "boundingBoxWidth": 0.5, "bounded": true },
        "obstacles": [{ "id": 1, "shape": { "type": "CIRCLE", "center": { "x": 10.0, "y": 5.0 }, "radius": 2.0 } }],
        "targets": [
            { "id": 1, "shape": rect(19.0, 1.0, 1.0, 2.0), "absorber": { "enabled": true } },
            { "id": 1, "shape": rect(19.0, 8.0, 1.0, 2.0), "absorber": { "enabled": true } },
            { "id": 2, "shape": rect(14.0, 8.0, 2.0, 2.0), "absorbing": false, "waitingTime": 30.0 },
        ],
        "sources": [
            { "id": -1, "shape": rect(1.0, 1.0, 4.0, 4.0), "targetIds": [2, 1], "spawnNumber": 7, "startTime": 0.0, "endTime": 0.0, "distributionParameters": [1.0] },
            { "id": -1, "shape": rect(1.0, 6.0, 4.0, 4.0), "targetIds": [1], "spawner": {
                "eventElementCount": 2, "constraintsElementsMax": -1, "constraintsTimeStart": 5.0, "constraintsTimeEnd": 13.0,
                "distribution": { "updateFrequency": 2.0 } } },
        ],
        "dynamicElements": [{ "position": { "x": 17.0, "y": 2.0 }, "targetIds": [1], "freeFlowSpeed": 1.0 }],
        "targetChangers": [{ "id": 9 }],
    } } })
}

fn look_at(desk: &Desk, scenario: &str) -> Value {
    desk.throng(&format!("check {scenario} --preview p.png --force --json")).exits(0).json()
}

#[test]
fn jupedsims_five_collections_keep_their_roles() {
    let desk = Desk::new().with("plan.wkt", WKT);
    desk.throng("import plan.wkt --people 30 -o deep/plan.toml").exits(0).says("1 waypoint");
    assert!(desk.read("deep/plan.toml").contains("\"../plan.wkt\""));
    // The start area covers the hole, and must not fill it.
    assert_near(look_at(&desk, "deep/plan.toml")["walkable_area_m2"].as_f64(), 92.0, 0.01);
    let hash = desk.throng("run deep/plan.toml --json").exits(0).json()["state_hash"].clone();

    desk.throng("import plan.wkt --people 30 -o alone.toml --standalone").exits(0);
    std::fs::remove_file(desk.path("plan.wkt")).unwrap();
    assert_eq!(desk.throng("run alone.toml --json").exits(0).json()["state_hash"], hash);
}

#[test]
fn wkt_is_read_as_tools_write_it_and_repaired_with_a_warning() {
    for (text, area, warning) in [
        ("\u{feff}# A room (level 2) :)\r\nSRID=25832;polygon((0 0,8 0,8 4,0 4))\r\n", 32.0, ""),
        (
            "POLYGON Z ((0 0 3, 4 0 3, 4 4 3, 0 4 3, 0 0 3))\n\n\"POLYGON ((4 0, 8 0, 8 4, 4 4, 4 0))\"",
            32.0,
            "",
        ),
        ("POINT EMPTY, polygon z empty\nPOLYGON ((0 0 2, 8 0 2, 8 4 2, 0 4 2, 0 0 2))", 32.0, ""),
        ("POLYGONM ((0 0 1, 8 0 50, 8 4 2, 0 4 2, 0 0 1))", 32.0, ""),
        ("POLYGON ZM ((0 0 0 9, 8 0 3 9, 8 4 3 9, 0 4 0 9))", 32.0, "the heights, from 0 to 3"),
        ("POLYGON ((0 0, 8 8, 8 0, 0 8, 0 0))", 32.0, "touched or crossed itself\nrepaired 1 gap"),
        (
            "POLYGON ((0 0, 4 0, 2 2, 4 4, 6 2, 4 0, 8 0, 8 8, 0 8, 0 0))",
            56.0,
            "touched or crossed itself",
        ),
        (
            "MULTIPOLYGON (((0 0, 4 0, 4 4, 0 4, 0 0)), ((4.004 0, 8 0, 8 4, 4.004 4, 4.004 0)))",
            32.0,
            "1 gap of under 1 cm",
        ),
        (
            "GEOMETRYCOLLECTION (POLYGON ((0 0, 8 0, 8 4, 0 4, 0 0)), POINT (1 1))",
            32.0,
            "skipped 1 point or line",
        ),
    ] {
        let found = look_at(&Desk::new().with("plan.WKT", text), "plan.WKT");
        assert_near(found["walkable_area_m2"].as_f64(), area, 0.03 * area);
        let warnings = Vec::from_iter(
            found["warnings"]
                .as_array()
                .unwrap()
                .iter()
                .filter_map(Value::as_str)
                .filter(|it| !it.contains("needs at least")),
        );
        assert!(
            warnings.len() == warning.lines().count()
                && warnings.iter().zip(warning.lines()).all(|(found, words)| found.contains(words)),
            "{text}: {warnings:?}"
        );
    }
}

#[test]
fn an_implausible_size_names_the_unit() {
    for (side, words) in [(30_000.0, "millimeters"), (90_000.0, "millimeters"), (0.0004, "degrees")]
    {
        let desk = Desk::new()
            .with("plan.wkt", format!("POLYGON ((0 0, {side} 0, {side} {side}, 0 {side}, 0 0))"));
        desk.throng("import plan.wkt -o plan.toml").exits(2).says("unit").says(words);
        assert!(!desk.path("plan.toml").exists());
    }
    let desk = Desk::new().with("plan.wkt", "POLYGON ((0 0, 1200 0, 1200 80, 0 80, 0 0))");
    desk.throng("import plan.wkt -o plan.toml").exits(0).says("check the unit");
    desk.throng("import plan.wkt -o plan.toml --unit cm --force").exits(0).says("12.0 × 0.8 m");
}

#[test]
fn a_picture_has_y_pointing_up_and_a_wall_of_one_pixel_holds() {
    let desk = Desk::new().with("plan.png", picture());
    desk.throng("import plan.png -o plan.toml").exits(2).says("--scale");
    desk.throng("import plan.png --scale 0.1 --exits lime -o plan.toml")
        .exits(2)
        .says("unknown color");
    desk.throng("import plan.png --scale 0.1 -o bare.toml").exits(0).says("24 pixels of pure red");
    desk.throng("import plan.png --scale 0.1 --exits #FF0000 --people 50 -o plan.toml").exits(0);
    assert!(desk.read("plan.toml").contains("rect = [7, 0, 8.2, 0.2]"));
    let sealed = &look_at(&desk, "plan.toml")["sealed_rooms"];
    // The triangle in the upper left corner.
    assert_near(sealed[0]["area_m2"].as_f64(), 3.65 * 3.65 / 2.0, 1.0);
    assert!(
        sealed[0]["position"][0].as_f64() < Some(4.0)
            && sealed[0]["position"][1].as_f64() > Some(2.0)
            && sealed[1].is_null()
    );
    assert_eq!(
        desk.throng("run plan.toml --json").exits(0).says("nobody is placed in").json()["evacuated"],
        50
    );
}

#[test]
fn a_vadere_scenario_runs_with_its_counts_its_waits_and_its_shared_ids() {
    let desk = Desk::new()
        .with("plan.scenario", vadere().to_string().replace("\"scenario\"", "\"vadere\""));
    assert_near(
        look_at(&desk, "plan.scenario")["walkable_area_m2"].as_f64(),
        200.0 - 4.0 * std::f64::consts::PI,
        0.5,
    );
    let results = desk.throng("run plan.scenario --json").exits(0).says("targetChangers").json();
    // 7 at once, 2 at each of 5, 7, 9, 11 and 13 s, and one who stands 2 m from the exit.
    assert!(results["scenario"] == "Two ways" && results["exits"]["target-1"]["count"] == 18);
    assert_near(results["exits"]["target-1"]["first_s"].as_f64(), 2.0, 0.4);
    assert!(results["evacuation_time_s"].as_f64() > Some(30.0 + 14.0 / 2.2));
}

#[test]
fn a_map_is_laid_cell_for_cell_with_its_first_row_on_top() {
    let scenario = "model.cell_size = 1\nfloors = [{ walkable = { file = 'a.map' } }]
        exits = [{ area = { rect = [5, 0, 6, 1] } }]\ncrowds = [{ name = 'c', positions = [[3.5, 0.5]] }]";
    for map in [MAP.to_owned(), MAP.to_uppercase().replace('\n', "\r\n\r\n")] {
        let found = Desk::with_plan(scenario)
            .with("a.map", map)
            .throng("check plan.toml --json")
            .exits(0)
            .json();
        // One diagonal, then left, up, along the top and down. No corner is cut.
        assert_near(found["crowds"]["c"]["longest_route_m"].as_f64(), 2f64.sqrt() + 12.0, 1e-3);
    }
    for (map, words) in [
        (&MAP[..MAP.len() - 7], "cut short"),
        (&MAP.replace('W', "?"), "line 8"),
        (&MAP.replace("4\nwidth 6", "9000\nwidth 9000"), "limit"),
    ] {
        Desk::with_plan(scenario).with("a.map", map).throng("check plan.toml").exits(2).says(words);
    }
}

#[test]
fn a_plan_without_exits_can_be_looked_at_but_not_run() {
    // The gap at y = 6.05 lies between two rows of cells. The door at the bottom is wide.
    let desk = Desk::with_plan(
        "[[floors]]\nwalkable = [{ rect = [0, 0, 12, 8] }, { rect = [13, 0, 15, 2] }]
         obstacles = { rect = [6, 1.2, 6.2, 8], except = { rect = [5, 5.82, 7, 6.18] } }",
    );
    desk.throng("run plan.toml").exits(2).says("needs at least one exit");
    desk.throng("check plan.toml").exits(2).says("--preview");
    let found = look_at(&desk, "plan.toml");
    assert_eq!(found["lost_doors"].as_array().unwrap().len(), 1);
    assert_eq!(found["lost_doors"][0]["width_m"], 0.36);
    assert_near(found["sealed_rooms"][0]["area_m2"].as_f64(), 4.0, 0.01);
    let picture = tiny_skia::Pixmap::load_png(desk.path("p.png")).unwrap();
    for color in [[250, 205, 190], [200, 0, 160]] {
        let in_plan = picture
            .pixels()
            .chunks(picture.width() as usize)
            .flat_map(|row| &row[..row.len() - 260]);
        assert!(in_plan.filter(|it| [it.red(), it.green(), it.blue()] == color).count() > 100);
    }
}
