//! Whole buildings from IFC.

use crate::buildings::{is_the_office, openings, zipped};
use crate::helpers::{Desk, assert_near};
use crate::office::{LOAD, Office, ROOMS, Stairs};

fn modeled(floors: usize, lacks: &[&str]) -> Desk {
    Desk::new().with("a.ifc", Office::new(floors, 0.0).model("IFC4", false, lacks))
}

#[test]
fn a_model_gives_one_result_zipped_cached_or_run_as_it_is() {
    let desk = modeled(2, &[]);
    let hash = |desk: &Desk, file: &str| {
        desk.throng(&format!("run {file} --json")).exits(0).json()["state_hash"].clone()
    };
    let entries = |desk: &Desk| {
        Vec::from_iter(desk.path("cache").read_dir().unwrap().map(|it| it.unwrap().path()))
    };
    let first = hash(&desk, "a.ifc");
    let [entry] = &entries(&desk)[..] else { panic!() };
    let written = || entry.metadata().unwrap().modified().unwrap();
    let (when, content) = (written(), std::fs::read_to_string(entry).unwrap());
    desk.throng("import a.ifc -o plan.toml").exits(0);
    assert!(hash(&desk, "plan.toml") == first && written() == when);
    std::fs::write(entry, content.replace("3.5", "2.5")).unwrap();
    assert_eq!(hash(&desk, "plan.toml"), first);
    assert_eq!(std::fs::read_to_string(entry).unwrap(), content);

    let text = format!("\u{feff}{}", desk.read("a.ifc").replace('\n', "\r\n"));
    let desk = desk.with("b.ifczip", zipped(&[("Model/B.IFC", text.as_bytes())]));
    assert_eq!(hash(&desk, "b.ifczip"), first);
    let desk = desk.with("a.ifc", Office::new(1, 0.0).model("IFC4", false, &[]));
    assert_eq!(desk.throng("check plan.toml --json").json()["people"], LOAD);
}

#[test]
fn a_standalone_scenario_needs_no_model() {
    let desk = modeled(2, &[]);
    desk.throng("import a.ifc --standalone -o plan.toml").exits(0);
    std::fs::remove_file(desk.path("a.ifc")).unwrap();
    is_the_office(&desk, &Office::new(2, 0.0));
}

#[test]
fn people_follow_the_load_factors_or_a_number() {
    let desk = modeled(1, &[]);
    let crowds = |flags: &str| {
        desk.throng(&format!("import a.ifc --force -o plan.toml {flags}")).exits(0);
        let found = desk.throng("check plan.toml --json").exits(0).json();
        ["office", "meeting", "storage"]
            .map(|it| found["crowds"][format!("{it} on Level 0")]["count"].as_u64().unwrap_or(0))
    };
    // The offices have 148.3 m², the meeting room 27.8 and the store 24.5.
    assert_eq!(crowds("--load-factor office=10 --load-factor storage=inf"), [15, 28, 0]);
    assert_eq!(crowds("--people 107"), [50, 55, 2]);
    desk.throng("import a.ifc --force -o plan.toml --load-factor ofice=3")
        .exits(2)
        .says("no use and no room");
    desk.throng("import a.ifc --force -o plan.toml --people 5000").exits(2).says("too little");
}

#[test]
fn the_scenario_changes_what_was_read_by_its_name() {
    let desk = modeled(2, &[]);
    desk.throng("import a.ifc --profile design -o plan.toml").exits(0);
    let edits = "\n[[crowds]]\nname = '*'\ndelay = 100\n[[doors]]\nname = 'D1'\nwidth = 0.7";
    let (text, lines) = (desk.read("plan.toml") + edits, desk.read("plan.toml").lines().count());
    let desk = desk.with("plan.toml", &text);
    let results =
        desk.throng("run plan.toml --json --set exits.E2.closed=[[0,inf]]").exits(0).json();
    assert!(results["profile"] == "design" && results["exits"]["E1"]["count"] == 2 * LOAD);
    assert!(results["exits"]["E1"]["first_s"].as_f64() > Some(100.0));
    assert_eq!(
        openings(&results, "door").iter().find(|it| it["name"] == "D1").unwrap()["width_m"],
        0.7
    );
    assert_eq!(
        desk.throng("check plan.toml --json --set building.skip=['S1']").json()["stairs"],
        1
    );
    let desk = desk.with("plan.toml", text.replace("'D1'", "'D99'"));
    desk.throng("check plan.toml").exits(2).says(&format!("plan.toml:{}", lines + 5)).says("D99");
}

#[test]
fn spaces_stand_in_for_slabs_and_slabs_for_spaces() {
    for lacks in ["SLAB", "SPACE"] {
        let desk = modeled(2, &[lacks]);
        desk.throng("import a.ifc --people 60 -o plan.toml").exits(0);
        let results = desk.throng("run plan.toml --json").exits(0).json();
        assert!(
            results["evacuated"] == 60
                && results["floors"]["Level 1"]["cleared_s"].as_f64() > Some(1.0),
            "{lacks}"
        );
    }
}

#[test]
fn one_floor_of_a_model_is_a_shape() {
    let plan = "floors = [{ walkable = { file = 'a.ifc', floor = 'Level 1' } }]";
    let desk = modeled(2, &[]).with("plan.toml", plan);
    let found = desk.throng("check plan.toml --preview p.png --json").exits(0).json();
    // The rooms less the two stairwells, and seven doorways.
    let rooms: f64 = ROOMS.iter().map(|(_, [x0, y0, x1, y1])| (x1 - x0) * (y1 - y0)).sum();
    assert_near(found["walkable_area_m2"].as_f64(), rooms - 2.0 * 2.6 * 3.5 + 7.0 * 0.2, 5.0);
    desk.with("plan.toml", plan.replace('1', "7"))
        .throng("check plan.toml")
        .exits(2)
        .says("`Level 0`, `Level 1`");
}

#[test]
fn a_story_that_no_stair_reaches_is_named_and_its_people_stay_inside() {
    let desk = modeled(2, &["STAIR"]);
    desk.throng("import a.ifc -o plan.toml").exits(0).says("no stair reaches the floor `Level 1`");
    assert_eq!(desk.throng("run plan.toml --json").exits(3).json()["trapped"], LOAD);
}

#[test]
fn a_model_that_cannot_be_read_says_why() {
    let whole = Office::new(1, 0.0).model("IFC4", false, &[]);
    let (head, _) = whole.split_once("#1=").unwrap();
    // It declares 4 GB.
    let mut swollen = zipped(&[("a.ifc", b"x")]);
    let directory = swollen.windows(4).position(|it| it == b"PK\x01\x02").unwrap();
    swollen[directory + 27] = 0xf0;
    for (content, words) in [
        (Vec::new(), "is empty"),
        (whole[..whole.len() / 2].into(), "cut short"),
        (format!("{head}ENDSEC;\nEND-ISO-10303-21;").into(), "no entities"),
        (Office::new(1, 0.0).model("IFC4", false, &["SLAB", "SPACE"]).into(), "has no floors"),
        (b"<ifcXML/>".into(), "not an IFC model"),
        (zipped(&[("a.ifc", whole.as_bytes())])[..900].into(), "not a sound ZIP"),
        (zipped(&[("a.txt", b"")]), "holds no file"),
        (swollen, "limit of 256 MiB"),
    ] {
        let desk = Desk::new().with("a.ifc", content);
        desk.throng("import a.ifc -o plan.toml").exits(2).says("a.ifc").says(words);
        assert!(!desk.path("plan.toml").exists());
    }
}

#[test]
fn the_tutorials_model_is_this_office() {
    let (path, model) = (
        concat!(env!("CARGO_MANIFEST_DIR"), "/docs/tutorial/office.ifc"),
        Office::new(3, 0.0).model("IFC4", false, &[]),
    );
    if std::env::var_os("THRONG_PIN").is_some() {
        std::fs::write(path, &model).unwrap();
    }
    assert!(std::fs::read_to_string(path).unwrap().lines().eq(model.lines()));
}

#[test]
fn floor_that_is_in_no_space_gets_people_too() {
    let desk = modeled(2, &["101", "103"]);
    desk.throng("import a.ifc -o plan.toml").exits(0).says("of `Level 1` that are in no room");
    // The two offices have 85.4 m².
    assert_eq!(
        desk.throng("check plan.toml --json").json()["crowds"]["other on Level 1"]["count"],
        15
    );
}

#[test]
fn railings_narrow_a_stair_by_what_is_beyond_the_allowance_for_handrails() {
    let office = Office { stairs: Stairs::WithRailings, ..Office::new(2, 30.0) };
    let desk = Desk::new().with("a.ifc", office.model("IFC4", false, &[]));
    let found = desk.throng("check a.ifc --json").exits(0).json();
    let stairs = openings(&found, "stair foot");
    assert_eq!(stairs.len(), 2);
    stairs.iter().for_each(|it| assert_near(it["width_m"].as_f64(), 1.2 - 0.35 + 0.2, 0.02));
}

#[test]
fn a_door_that_is_skipped_stays_open_and_says_so() {
    let desk = modeled(1, &[]);
    desk.throng("run a.ifc --set building.skip=['D4']")
        .exits(0)
        .says("`D4`, whose opening stays open");
    assert_eq!(
        desk.throng("run a.ifc --json --set out_of_use=['D4']").exits(3).json()["trapped"],
        28
    );
}

#[test]
fn an_area_per_occupant_is_in_the_models_unit() {
    let model = Office::new(1, 0.0).model("IFC4", false, &[]);
    let meeting = model.lines().find(|it| it.contains("'Meeting'")).unwrap();
    let meeting = meeting.split('=').next().unwrap();
    let more = format!(
        "#9001=IFCSIUNIT(*,.AREAUNIT.,$,.SQUARE_METRE.);
#9002=IFCMEASUREWITHUNIT(IFCAREAMEASURE(0.09290304),#9001);
#9003=IFCDIMENSIONALEXPONENTS(2,0,0,0,0,0,0);
#9004=IFCCONVERSIONBASEDUNIT(#9003,.AREAUNIT.,'SQUARE FOOT',#9002);
#9005=IFCPROPERTYSINGLEVALUE('AreaPerOccupant',$,IFCAREAMEASURE(7.),$);
#9006=IFCPROPERTYSET('a',$,'Pset_SpaceOccupancyRequirements',$,(#9005));
#9007=IFCRELDEFINESBYPROPERTIES('b',$,$,$,({meeting}),#9006);
ENDSEC;\nEND"
    );
    // The room has 27.8 m², or 300 ft².
    for (unit, people) in [("#9001", 4), ("#9004", 43)] {
        let units = format!("UNITASSIGNMENT(({unit},");
        let model = model.replace("UNITASSIGNMENT((", &units).replace("ENDSEC;\nEND", &more);
        let found = Desk::new().with("a.ifc", model).throng("check a.ifc --json").exits(0).json();
        assert_eq!(found["crowds"]["meeting on Level 0"]["count"], people, "{unit}");
    }
}

#[test]
fn a_word_for_plant_empties_only_a_room_that_has_no_other_use() {
    let model = Office::new(1, 0.0).model("IFC4", false, &[]);
    for (name, people) in [("Roof restaurant", LOAD), ("Electrical", LOAD - 28)] {
        let desk = Desk::new().with("a.ifc", model.replace("Meeting", name));
        assert_eq!(desk.throng("check a.ifc --json").exits(0).json()["people"], people, "{name}");
    }
}
