//! Whole buildings from drawings of their floors, which have to agree with their models.

use std::io::Write;

use serde_json::Value;

use crate::drawings::{dxf, polyline, rect};
use crate::helpers::{Desk, assert_near};
use crate::office::{LOAD, Office, ROOMS, STORY, Stairs};

const LAYERS: &str = "--walls *WALL --doors *DOOR --stairs *STAIR --rooms *ROOM";

/// With a drawing of each floor, and the command that imports them.
fn drawn(office: &Office) -> (Desk, String) {
    let names = Vec::from_iter((0..office.floors).map(|floor| format!("{floor}.dxf")));
    let desk = (0..)
        .zip(&names)
        .fold(Desk::new(), |desk, (floor, name)| desk.with(name, office.drawing(floor)));
    (desk, format!("import {} {LAYERS} -o plan.toml", names.join(" ")))
}

pub fn zipped(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, content) in files {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

pub fn openings<'a>(report: &'a Value, kind: &str) -> Vec<&'a Value> {
    report["openings"].as_array().unwrap().iter().filter(|it| it["kind"] == kind).collect()
}

/// Holds `plan.toml` to what the office has, and returns the time in which it empties.
#[track_caller]
pub fn is_the_office(desk: &Desk, office: &Office) -> f64 {
    let (found, floors) = (desk.throng("check plan.toml --json").exits(0).json(), office.floors);
    let about = format!("{office:?}\n{}", desk.read("plan.toml"));
    let count = |field: &str| found[field].as_object().unwrap().len();
    assert_eq!(
        [count("floors"), count("exits"), count("areas")],
        [floors, 2, 8 * floors],
        "{about}"
    );
    assert_eq!(found["stairs"], 2 * (floors - 1), "{about}");
    assert_eq!(found["warnings"], serde_json::json!([]), "{about}");
    for (level, floor) in (0..).zip(found["floors"].as_object().unwrap().values()) {
        assert_near(floor["elevation_m"].as_f64(), STORY * f64::from(level), 0.01);
    }
    for (name, area) in found["areas"].as_object().unwrap() {
        let (kind, [x0, y0, x1, y1]) = ROOMS[name[name.len() - 1..].parse::<usize>().unwrap() - 1];
        assert!(name.starts_with(kind), "{name}");
        let expected = (x1 - x0) * (y1 - y0);
        // A room that is only named reaches into its doorways.
        assert_near(area["area_m2"].as_f64(), expected, 0.03 * expected);
    }
    // Less their frames, the exits' doors are 1.1 m wide, and the others 0.9 m.
    let mut widths =
        Vec::from_iter(openings(&found, "door").iter().map(|it| it["width_m"].as_f64().unwrap()));
    widths.sort_by(|a, b| b.total_cmp(a));
    assert_eq!(widths.len(), 2 + 7 * floors, "{about}");
    (0..).zip(widths).for_each(|(nth, it)| assert_near(it, if nth < 2 { 1.1 } else { 0.9 }, 0.02));
    let feet = openings(&found, "stair foot");
    assert_eq!(feet.len(), 2 * (floors - 1));
    for stair in feet {
        assert_near(
            stair["width_m"].as_f64(),
            1.2,
            if office.stairs == Stairs::Outlines { 0.1 } else { 0.02 },
        );
    }
    let results = desk.throng("run plan.toml --json").exits(0).json();
    assert_eq!(results["evacuated"], LOAD * floors as u64, "{about}");
    results["evacuation_time_s"].as_f64().unwrap()
}

#[test]
fn six_turned_drawings_take_one_command_and_a_short_scenario() {
    let office = Office::new(6, 20.0);
    let (desk, import) = drawn(&office);
    desk.throng(&import).exits(0).says("is of the ground floor").says("`--profile design`");
    assert!(desk.read("plan.toml").lines().count() < 60);
    is_the_office(&desk, &office);
}

#[test]
fn drawings_and_models_give_one_building_however_it_is_turned_shifted_and_written() {
    let mut times = Vec::new();
    for (degrees, shift, stairs, has_outlines, schema) in [
        (0.0, [0.0, 0.0], Stairs::WithArrows, true, "IFC4"),
        (45.0, [-300.5, 17.25], Stairs::Treads, false, "IFC2X3"),
        (107.0, [395_000.0, 5_268_000.0], Stairs::Outlines, true, "IFC4X3_ADD2"),
        (-161.0, [3.33, -8.1], Stairs::WithArrows, false, "IFC4"),
    ] {
        let office = Office { shift, stairs, has_outlines, ..Office::new(3, degrees) };
        let (desk, import) = drawn(&office);
        desk.throng(&import).exits(0);
        times.push(is_the_office(&desk, &office));
        let desk = desk.with("a.ifc", office.model(schema, !has_outlines, &[]));
        desk.throng("import a.ifc -o plan.toml --force").exits(0);
        times.push(is_the_office(&desk, &office));
    }
    let mean = times.iter().sum::<f64>() / times.len() as f64;
    assert!(times.iter().all(|it| (it / mean - 1.0).abs() < 0.15), "{times:?}");
}

#[test]
fn one_drawing_holds_several_floors_on_layers_or_side_by_side() {
    let office = Office::new(2, 0.0);
    let beside = Office { shift: [40.0, 0.0], ..office };
    for (entities, floors) in [
        (office.entities(0, "EG-") + &office.entities(1, "OG-"), "--floor EG-* --floor OG-*"),
        (
            office.entities(0, "") + &beside.entities(1, ""),
            "--floor -5,-5,30,20 --floor 35,-5,70,20",
        ),
    ] {
        let desk = Desk::new().with("a.dxf", dxf("", "", &entities));
        desk.throng(&format!("import a.dxf {LAYERS} {floors} -o plan.toml")).exits(0);
        is_the_office(&desk, &office);
    }
}

#[test]
fn a_straight_stair_climbs_the_way_of_its_arrow() {
    for (foot, head) in [(8.0, 13.0), (13.0, 8.0)] {
        let treads = (0..=20).map(|it| 8.0 + 0.25 * f64::from(it));
        let stair =
            String::from_iter(treads.map(|x| polyline("STAIR", false, &[[x, 4.0], [x, 5.5]])))
                + &polyline("STAIR", false, &[[foot, 4.75], [head, 4.75]]);
        let ground = polyline(
            "WALL",
            false,
            &[[0.0, 4.0], [0.0, 0.0], [20.0, 0.0], [20.0, 10.0], [0.0, 10.0], [0.0, 6.0]],
        );
        let desk = Desk::new()
            .with("0.dxf", dxf("", "", &(ground + &stair)))
            .with("1.dxf", dxf("", "", &rect("WALL", [0.0, 0.0, 20.0, 10.0])));
        desk.throng(
            "import 0.dxf 1.dxf --walls WALL --stairs STAIR --people 30 --standalone -o plan.toml",
        )
        .exits(0);
        let scenario: toml::Table = desk.read("plan.toml").parse().unwrap();
        let (path, width): (Vec<[f64; 2]>, f64) = (
            scenario["stairs"][0]["path"].clone().try_into().unwrap(),
            scenario["stairs"][0]["width"].clone().try_into().unwrap(),
        );
        assert_eq!((path, width), (vec![[foot, 4.75], [head, 4.75]], 1.5));
        assert_eq!(desk.throng("run plan.toml --json").exits(0).json()["evacuated"], 30);
    }
}

#[test]
fn the_layers_of_a_drawing_are_suggested() {
    let (desk, import) = drawn(&Office::new(2, 0.0));
    desk.throng("import 0.dxf -o plan.toml")
        .exits(2)
        .says("--walls 'WALL' --doors 'DOOR' --stairs 'STAIR' --rooms 'ROOM'");
    desk.throng(&import.replace("*STAIR", "STEPS")).exits(2).says("nothing on a layer `STEPS`");
}

#[test]
fn a_room_is_named_by_a_tag_and_a_stray_label_empties_none() {
    let plain = Office::new(1, 0.0).entities(0, "");
    let label = "0 TEXT 8 ROOM 10 9.1 20 0.7 1 Meeting-002";
    assert!(plain.contains(label));
    let block = format!("0 BLOCK 2 Tag {} 0 ENDBLK", rect("0", [0.0, 0.0, 1.8, 0.8]));
    let tag = "0 INSERT 8 ROOM 2 Tag 10 10 20 2 0 ATTRIB 8 0 10 10.2 20 2.2 1 27m2 0 ATTRIB 8 0 10 10.2 20 2.4 1 Meeting 0 SEQEND";
    // In the corridor, the label makes a meeting room of its 48 m².
    for (instead, people, words) in
        [(tag, 28, "8 rooms"), (&label.replace("0.7", "6"), 48, "strayed?")]
    {
        let desk = Desk::new().with("a.dxf", dxf("", &block, &plain.replace(label, instead)));
        desk.throng("import a.dxf --walls WALL --doors DOOR --rooms ROOM -o plan.toml")
            .exits(0)
            .says(words);
        assert_eq!(
            desk.throng("check plan.toml --json").json()["crowds"]["meeting on ground"]["count"],
            people
        );
    }
}

#[test]
fn floors_that_do_not_lie_above_each_other_are_refused() {
    let (desk, import) = drawn(&Office::new(2, 0.0));
    let desk = desk.with("1.dxf", Office { shift: [100.0, 0.0], ..Office::new(2, 0.0) }.drawing(1));
    desk.throng(&import).exits(2).says("1.dxf: its floor lies nowhere above");
}

#[test]
fn floor_that_is_in_no_room_gets_people_without_a_layer_of_doors() {
    let office = Office::new(1, 0.0);
    let outline = rect("ROOM", ROOMS[0].1);
    let entities = office.entities(0, "").replace("8 ROOM", "8 OTHER") + &outline;
    let desk = Desk::new().with("a.dxf", dxf("", "", &entities));
    desk.throng("import a.dxf --walls WALL --rooms ROOM -o plan.toml")
        .exits(0)
        .says("that are in no room");
    // All rooms together have 272 m², at 6 m² each.
    assert_near(desk.throng("check plan.toml --json").json()["people"].as_f64(), 45.0, 3.0);
}

#[test]
fn a_layer_that_no_floor_has_is_refused() {
    let (desk, import) = drawn(&Office::new(2, 0.0));
    desk.throng(&format!("{import} --walls GLAS")).exits(2).says("nothing on a layer `GLAS`");
}

#[test]
fn a_region_keeps_the_walls_on_its_edge_and_names_those_across_it() {
    let office = Office::new(2, 0.0);
    let entities =
        office.entities(0, "") + &Office { shift: [40.0, 0.0], ..office }.entities(1, "");
    let floors = "--floor -3,-0.3,27,12.3 --floor 37,-0.3,67,12.3";
    let import = format!("import a.dxf {LAYERS} {floors} -o plan.toml");
    let desk = Desk::new().with("a.dxf", dxf("", "", &entities));
    desk.throng(&import).exits(0);
    is_the_office(&desk, &office);
    let longer = entities + &rect("WALL", [20.0, 2.0, 30.0, 2.2]);
    let desk = Desk::new().with("a.dxf", dxf("", "", &longer));
    desk.throng(&import).exits(0).says("1 shape across the edge");
}

#[test]
fn a_layer_of_exit_signs_is_questioned_and_gives_way_to_named_exits() {
    let signs = rect("EXIT", [10.0, 5.2, 10.6, 5.8]) + &rect("OUT", [24.4, 5.0, 25.0, 7.0]);
    let entities = Office::new(1, 0.0).entities(0, "") + &signs;
    let desk = Desk::new().with("a.dxf", dxf("", "", &entities));
    let import = "import a.dxf --walls WALL --doors DOOR --rooms ROOM --force -o plan.toml";
    desk.throng(import).exits(0).says("`EXIT` holds exits, and not signs");
    desk.throng(&format!("{import} --exits OUT")).exits(0);
    let results = desk.throng("run plan.toml --json").exits(0).json();
    assert_eq!(results["exits"].as_object().unwrap().len(), 1);
}
