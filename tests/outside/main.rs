//! Throng against other people's files and tools. A test shows as ignored without the folder that
//! `THRONG_DATA` names, or the Python that `THRONG_PYTHON` names and `scripts/test` sets up.

mod buildings;
#[path = "../throng/desk.rs"]
#[allow(dead_code)]
mod desk;
mod steerbench;

use std::path::{Path, PathBuf};

use desk::Desk;
use geo::{Area, Geometry};
use libtest_mimic::{Arguments, Completion, Trial};
use serde_json::Value;
use wkt::TryFromWkt;

/// Each plan, with the flags that give it what it lacks.
const PLANS: [(&str, &str); 30] = [
    ("plans/wkt/BUW.wkt", "--people 300 --exit 30,8.2,32,9"),
    ("plans/wkt/Geometrie_verwinkelt_v1.wkt", "--people 300"),
    ("plans/wkt/SiB2023_entrance_jupedsim.wkt", "--people 300 --exit -1670,-160,-1640,-110"),
    ("plans/wkt/aknz_evac.wkt", "--people 300 --exit 890,1935,905,1945"),
    ("plans/wkt/arena.wkt", "--people 300 --exit 51,54.5,53,55.5"),
    ("plans/wkt/double_bottleneck.wkt", "--people 100 --exit 23,0,24,5"),
    ("plans/dxf/DXF-Layer2.dxf", "--walls layer* --people 100 --exit 11.8,-5.4,13.1,-4.6"),
    ("plans/dxf/Gallery.dxf", ""),
    ("plans/dxf/ISO-Bottleneck.dxf", ""),
    ("plans/dxf/SiB2023_entrance_jupedsim.dxf", "--people 300 --exit -1670,-160,-1640,-110"),
    ("plans/dxf/bateau.dxf", "--walls Raum_* --people 200 --exit openings"),
    ("plans/png/event.png", "--scale 0.02 --exits red --people 200"),
    ("plans/png/floor0.png", "--scale 0.025 --people 40 --exit 19,0,21,1"),
    ("plans/png/floor1.png", "--scale 0.025 --people 40 --exit 10,6.2,11.5,7.3"),
    ("plans/png/room.png", "--scale 0.1 --people 100 --exit 17,3,23,3.5"),
    ("plans/vadere/old/rimea_06_corner_osm1.scenario", ""),
    ("plans/vadere/v2.4/03-Kaiserslautern-Klein.scenario", "--people 300 --exit 1,1,20,5"),
    ("plans/vadere/v2.4/mf_underground.scenario", ""),
    ("plans/vadere/v2.4/rimea_09_public_room_4_exits_nelder_mead.scenario", ""),
    ("plans/vadere/v2.4/rimea_10_pathfinding.scenario", ""),
    ("plans/vadere/v2.4/rimea_13_stairs_nelder_mead.scenario", ""),
    ("plans/vadere/v3.0/bus_station.scenario", ""),
    ("plans/vadere/v3.0/rimea_11_exit_selection_nelder_mead.scenario", ""),
    ("movingai/8room_000.map", "--people 100 --exit 100,100,102,102"),
    ("movingai/Berlin_0_1024.map", "--people 100 --exit 150,150,160,160"),
    ("movingai/arena.map", "--people 100 --exit 9,9,11,11"),
    ("movingai/den520d.map", "--people 100 --exit 40,12,43,14.5"),
    ("movingai/maze512-1-0.map", "--people 20 --exit 100,100,102,102"),
    ("movingai/random-32-32-10.map", "--people 100 --exit 0,0,2,2"),
    ("movingai/warehouse-10-20-10-2-1.map", "--people 100 --exit 1,10,2,14"),
];

const QUERIES: [&str; 7] = [
    "8room_000.map.scen",
    "Berlin_0_1024.map.scen",
    "arena.map.scen",
    "den520d.map.scen",
    "maze512-1-0.map.scen",
    "random-32-32-10-random-1.scen",
    "warehouse-10-20-10-2-1-even-1.scen",
];
/// How many of each file's queries are planned, spread evenly from the first to the last.
const SAMPLE: usize = 5;

/// With a copy of the file, and its name there.
fn desk_with(file: &Path) -> (Desk, &str) {
    let name = file.file_name().unwrap().to_str().unwrap();
    (Desk::new().with(name, std::fs::read(file).unwrap()), name)
}

fn a_crowd_gets_out(file: &Path, flags: &str) {
    let (desk, name) = desk_with(file);
    desk.throng(format!("import {name} -o plan.toml {flags}").trim()).exits(0);
    let results =
        desk.throng("run plan.toml --backend cpu --json --set time_limit=20000").exits(0).json();
    assert!(results["evacuated"].as_u64() >= Some(20) && results["evacuated"] == results["people"]);
    if name.ends_with(".wkt") {
        let mut floor = Geometry::<f64>::try_from_wkt_str(&desk.read(name)).unwrap();
        while let Geometry::GeometryCollection(parts) = floor {
            floor = parts[0].clone();
        }
        let area =
            desk.throng("check plan.toml --json").json()["walkable_area_m2"].as_f64().unwrap();
        assert!(
            (area / floor.unsigned_area() - 1.0).abs() < 0.03,
            "{area} m², not {}",
            floor.unsigned_area()
        );
    }
}

fn routes_are_optimal(file: &Path) {
    let text = std::fs::read_to_string(file).unwrap();
    let rows = Vec::from_iter(
        text.lines().map(|it| Vec::from_iter(it.split_whitespace())).filter(|it| it.len() == 9),
    );
    let map = file.with_file_name(Path::new(rows[0][1]).file_name().unwrap());
    let (desk, name) = desk_with(&map);
    let sample = std::env::var("THRONG_QUERIES").map_or(SAMPLE, |it| it.parse().unwrap());
    // One at a time, since the goal of one may stand in the way of another.
    for row in (0..sample).map(|nth| &rows[nth * (rows.len() - 1) / (sample - 1)]) {
        let [height, x0, y0, x1, y1, length] =
            [3, 4, 5, 6, 7, 8].map(|it| row[it].parse::<f64>().unwrap());
        let center = |x: f64, y: f64| format!("{}, {}", 0.4 * (x + 0.5), 0.4 * (height - 0.5 - y));
        let scenario = format!(
            "floors = [{{ walkable = {{ file = '{name}' }} }}]
             exits = [{{ area = {{ circle = [{}, 0.1] }} }}]
             crowds = [{{ name = 'one', positions = [[{}]] }}]",
            center(x1, y1),
            center(x0, y0)
        );
        std::fs::write(desk.path("plan.toml"), scenario).unwrap();
        let found = desk.throng("check plan.toml --json --backend gpu").exits(0).json();
        let found = found["crowds"]["one"]["longest_route_m"].as_f64().unwrap() / 0.4;
        assert!((found - length).abs() <= 1e-3 * length, "{found} for {row:?}");
    }
}

fn python(interpreter: &Path, desk: &Desk, script: &str, arguments: &[String]) -> Value {
    let script = format!("{}/tests/python/{script}", env!("CARGO_MANIFEST_DIR"));
    let output = std::process::Command::new(interpreter)
        .current_dir(desk.path(""))
        .arg(script)
        .args(arguments)
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

/// Two parts that do not touch, in map coordinates, with a pillar, an oblique door and a thin wall.
const FOR_PEDPY: &str = "
    [[floors]]
    walkable = [
      { rect = [395000, 5268000, 395012, 5268008] },
      { line = [[395011, 5268004], [395018, 5268007]], width = 1.5 },
      { rect = [395000, 5268010, 395004, 5268012] },
    ]
    obstacles = [{ circle = [395008, 5268004, 0.7] }, { line = [[395003, 5267999], [395003, 5268005]], width = 0.02 }]
    [[exits]]
    area = [{ circle = [395018, 5268007, 1.5] }, { rect = [395000, 5268010, 395001, 5268012] }]
    [[crowds]]
    area = { rect = [395000, 5268000, 395011, 5268012] }
    count = 120
    [[lines]]
    name = 'middle'
    from = [395006.05, 5268000]
    to = [395006.05, 5268008]";

fn pedpy_agrees(interpreter: &Path) {
    let desk = Desk::with_plan(FOR_PEDPY);
    desk.throng("run plan.toml --trajectories t.sqlite").exits(0);
    let ours = desk.throng("run plan.toml --trajectories t.txt --json").exits(0).json();
    let arguments =
        "t.sqlite t.txt 395006.05 5268000 395006.05 5268008".split(' ').map(String::from);
    let theirs = python(interpreter, &desk, "read_with_pedpy.py", &Vec::from_iter(arguments));

    // The two rooms, less the pillar and the wall, and the passage beyond the first room.
    let area = 96.0 + 8.0 - std::f64::consts::PI * 0.49 - 0.1 + 1.5 * 58f64.sqrt() * 6.0 / 7.0;
    assert!((theirs["area"].as_f64().unwrap() - area).abs() < 0.1, "{theirs}");
    let line = &ours["lines"]["middle"];
    assert!((30..100).contains(&line["count"].as_u64().unwrap()));
    for read in theirs["formats"].as_array().unwrap() {
        assert!(read["is_valid"] == true && read["fps"] == 10.0 && read["people"] == 120, "{read}");
        assert_eq!(read["count"], line["count"]);
        for time in ["first_s", "last_s"] {
            assert!(
                (read[time].as_f64().unwrap() - line[time].as_f64().unwrap()).abs() < 0.11,
                "{read} {line}"
            );
        }
    }
}

fn the_schema_tells_good_from_bad(interpreter: &Path) {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let desk = Desk::new()
        .with("typo.toml", "[[floors]]\nwalkable = { rect = [0, 0, 1, 1] }\nobstacels = []")
        .with("short.toml", "[[floors]]\nwalkable = { rect = [0, 0, 1] }")
        .with("profile.toml", "extends = 'room'\nmodel.profile = 'quick'");
    let folders = ["scenarios", "scenarios/validation", "tests/fixtures"]
        .map(|it| root.join(it).read_dir().unwrap());
    let shipped = folders
        .into_iter()
        .flatten()
        .map(|it| it.unwrap().path().display().to_string())
        .filter(|it| it.ends_with(".toml"));
    let bad = ["typo.toml", "short.toml", "profile.toml"].map(String::from);
    let files = [root.join("docs/scenario.schema.json").display().to_string()]
        .into_iter()
        .chain(shipped)
        .chain(bad.clone());
    assert_eq!(
        python(interpreter, &desk, "check_schema.py", &Vec::from_iter(files)),
        serde_json::json!(bad)
    );
}

fn drawings_are_read_as_ezdxf_means_them(interpreter: &Path) {
    let arguments = [env!("CARGO_BIN_EXE_throng").to_owned(), "60".to_owned()];
    let found = python(interpreter, &Desk::new(), "compare_with_ezdxf.py", &arguments);
    let found: Vec<(String, f64)> = serde_json::from_value(found).unwrap();
    // Half the width of a wall that is drawn as one line.
    let wrong = Vec::from_iter(found.iter().filter(|(_, meters)| *meters > 0.005));
    assert!(found.len() == 60 && wrong.is_empty(), "{wrong:?}");
}

fn doses_from_fds_are_those_of_fdsreader(interpreter: &Path) {
    let found = python(
        interpreter,
        &Desk::new(),
        "fds_cases.py",
        &[env!("CARGO_BIN_EXE_throng").to_owned()],
    );
    let pairs: Vec<[f64; 2]> = serde_json::from_value(found).unwrap();
    let wrong =
        Vec::from_iter(pairs.iter().filter(|[ours, theirs]| (ours / theirs - 1.0).abs() > 0.001));
    assert!(pairs.len() == 160 && wrong.is_empty(), "{wrong:?}");
}

fn trial(name: String, variable: &'static str, test: impl FnOnce(&Path) + Send + 'static) -> Trial {
    Trial::ignorable_test(name, move || {
        let Some(path) = std::env::var_os(variable).map(PathBuf::from) else {
            return Ok(Completion::ignored_with(format!("needs {variable}")));
        };
        test(&path);
        Ok(Completion::Completed)
    })
}

fn main() {
    let plans = PLANS.map(|(file, flags)| {
        trial(format!("a_crowd_gets_out_of {file}"), "THRONG_DATA", move |data| {
            a_crowd_gets_out(&data.join(file), flags)
        })
    });
    // These need a GPU adapter.
    let routes = QUERIES.map(|file| {
        let test = move |data: &Path| routes_are_optimal(&data.join("movingai").join(file));
        trial(format!("gpu_routes_are_the_published_ones {file}"), "THRONG_DATA", test)
            .with_ignored_flag(true)
    });
    let tools = [
        trial(
            "doses_from_fds_are_those_of_fdsreader".into(),
            "THRONG_PYTHON",
            doses_from_fds_are_those_of_fdsreader,
        ),
        trial(
            "generated_drawings_are_read_as_ezdxf_means_them".into(),
            "THRONG_PYTHON",
            drawings_are_read_as_ezdxf_means_them,
        ),
        trial(
            "pedpy_reads_both_formats_and_counts_the_same_people".into(),
            "THRONG_PYTHON",
            pedpy_agrees,
        ),
        trial(
            "the_schema_accepts_shipped_scenarios_and_rejects_mistakes".into(),
            "THRONG_PYTHON",
            the_schema_tells_good_from_bad,
        ),
    ];
    libtest_mimic::run(
        &Arguments::from_args(),
        plans
            .into_iter()
            .chain(routes)
            .chain(tools)
            .chain(steerbench::trials())
            .chain(buildings::trials())
            .collect(),
    )
    .exit();
}
