//! Public buildings, sites and projects, against the figures that other tools find in them.

use std::collections::HashMap;
use std::path::Path;

use libtest_mimic::Trial;
use serde_json::Value;

use crate::desk::Desk;
use crate::{desk_with, trial};

/// Each model, with what it lacks.
const MODELS: [(&str, Option<&str>); 8] = [
    ("amplify.ifc", None),
    ("creative-freedom.ifc", Some("no stair reaches the floor")),
    ("digital-hub.ifczip", None),
    ("duplex.ifc", None),
    ("fzk-haus.ifc", None),
    ("jesse.ifc", None),
    ("kit-institute.ifczip", None),
    ("office-a.ifc", None),
];

/// How many doors, stairs or the like the guesses and warnings list as skipped.
fn skipped(found: &Value, noun: &str) -> usize {
    let notes = ["guesses", "warnings"].into_iter().flat_map(|it| found[it].as_array().unwrap());
    let counts = notes.filter_map(|it| it.as_str()?.split_once("skipped ")?.1.split_once(' '));
    counts.filter(|it| it.1.starts_with(noun)).map(|it| it.0.parse::<usize>().unwrap()).sum()
}

fn a_model_is_read_whole(folder: &Path, name: &str, lacks: Option<&str>) {
    let mut table =
        csv::ReaderBuilder::new().delimiter(b'\t').from_path(folder.join("REFERENCE.tsv")).unwrap();
    let mut rows = table.deserialize::<HashMap<String, String>>().map(Result::unwrap);
    let row = rows.find(|it| it["file"] == name).unwrap();
    let desk = Desk::new().with(name, std::fs::read(folder.join(name)).unwrap());
    let import = desk.throng(&format!("import {name} --people 40 -o plan.toml")).exits(0);
    let results =
        desk.throng("run plan.toml --json").exits(if lacks.is_some() { 3 } else { 0 }).json();
    let notes = Vec::from_iter(import.out.split_whitespace()).join(" ");
    match lacks {
        Some(words) => assert!(notes.contains(words), "{notes}"),
        None => assert_eq!(results["evacuated"], 40),
    }

    let found = desk.throng("check plan.toml --json").exits(0).json();
    let doors = results["doors"].as_object().unwrap().len() + skipped(&found, "door");
    assert_eq!(doors.to_string(), row["doors"]);
    let stairs = found["stairs"].as_u64().unwrap() as usize + skipped(&found, "stair");
    assert!(stairs >= row["stairs"].parse().unwrap(), "{stairs}");
    let of_floors =
        notes.split(" m²").filter_map(|it| it.rsplit_once(" of ")?.1.parse::<f64>().ok());
    let areas = Vec::from_iter(of_floors);
    for (storey, expected) in row["storeys"].split("; ").zip(row["space_area_sum_m2"].split("; ")) {
        let expected: f64 = expected.parse().unwrap();
        let is_right = match expected {
            0.0 => true,
            // A roof that poses as a room.
            _ if storey.starts_with("Roof") => skipped(&found, "space") == 1,
            _ => areas.iter().any(|it| (it / expected - 1.0).abs() <= 0.05),
        };
        assert!(is_right, "{expected} m² in {notes}");
    }
}

fn a_site_has_its_area(file: &Path, expected: f64) {
    let (desk, name) = desk_with(file);
    desk.throng(&format!("import {name} -o plan.toml")).exits(0);
    let found = desk.throng("check plan.toml --preview p.png --json").exits(0).json();
    let area = found["walkable_area_m2"].as_f64().unwrap();
    assert!((area / expected - 1.0).abs() < 0.01 && found["georeference"].is_object(), "{area}");
}

fn the_dwg_has_its_walls(file: &Path) {
    let (desk, name) = desk_with(file);
    desk.throng(&format!("import {name} -o plan.toml")).exits(2).says("a guess is --walls 'A-WALL");
    desk.throng(&format!("import {name} --walls A-WALL -o plan.toml"))
        .exits(0)
        .says("in as the unit")
        .says("270");
}

fn a_project_empties(file: &Path, people: u32) {
    let desk = Desk::new();
    desk.throng(&format!("import {} -o plan.toml", file.display())).exits(0);
    assert_eq!(desk.throng("run plan.toml --json").exits(0).json()["evacuated"], people);
}

pub fn trials() -> Vec<Trial> {
    fn on(what: &str, file: &str, test: impl FnOnce(&Path) + Send + 'static) -> Trial {
        let file = format!("plans/{file}");
        trial(format!("{what} {file}"), "THRONG_DATA", move |data| test(&data.join(file)))
    }
    let models = MODELS.map(|(name, lacks)| {
        on("a_model_is_read_whole", &format!("ifc/{name}"), move |it| {
            a_model_is_read_whole(it.parent().unwrap(), name, lacks)
        })
    });
    let sites = [("geo/hochschule.osm", 50_508.0), ("geo/caserne.geojson", 14_357.0)].map(
        |(file, area)| on("a_site_has_its_area", file, move |it| a_site_has_its_area(it, area)),
    );
    let projects = [
        ("jupedsim/rimea-10.zip", 13),
        ("jupedsim/rimea-14.zip", 100),
        ("jupedsim/stage-routing", 10),
    ]
    .map(|(file, people)| on("a_project_empties", file, move |it| a_project_empties(it, people)));
    let drawing = on("the_dwg_has_its_walls", "dwg/s-park-a101.dwg", the_dwg_has_its_walls);
    models.into_iter().chain(sites).chain(projects).chain([drawing]).collect()
}
