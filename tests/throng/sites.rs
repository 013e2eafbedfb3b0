//! Sites from GeoJSON and OpenStreetMap, and the projects of JuPedSim's web app.

use serde_json::{Value, json};

use crate::buildings::zipped;
use crate::helpers::{Desk, assert_near};

/// The meters in a degree of longitude and of latitude at three latitudes, from the tables for WGS 84.
const DEGREES: [(f64, [f64; 2]); 3] =
    [(0.0, [111_320.0, 110_574.0]), (45.0, [78_847.0, 111_132.0]), (-60.0, [55_800.0, 111_412.0])];

fn ring([x0, y0, x1, y1]: [f64; 4]) -> [[f64; 2]; 5] {
    [[x0, y0], [x1, y0], [x1, y1], [x0, y1], [x0, y0]]
}

/// A field of 100 m × 60 m around a point, with a building of 200 m² and an exit.
pub fn field(latitude: f64, [east, north]: [f64; 2]) -> String {
    let feature = |rect, properties: Value| {
        let ring = ring(rect).map(|[x, y]| [11.5 + x / east, latitude + y / north]);
        json!({ "type": "Feature", "properties": properties, "geometry": { "type": "Polygon", "coordinates": [ring] } })
    };
    let features = [
        feature([-50.0, -30.0, 50.0, 30.0], Value::Null),
        feature([0.0, 0.0, 20.0, 10.0], json!({ "building": "yes" })),
        feature([49.0, -2.0, 50.0, 2.0], json!({ "role": "exit" })),
    ];
    json!({ "type": "FeatureCollection", "features": features }).to_string()
}

#[test]
fn a_site_is_in_true_meters_and_keeps_the_way_back() {
    for (latitude, degree) in DEGREES {
        let desk = Desk::new().with("a.geojson", field(latitude, degree));
        desk.throng("import a.geojson --people 50 -o plan.toml").exits(0);
        assert_near(
            desk.throng("check plan.toml --json").json()["walkable_area_m2"].as_f64(),
            5800.0,
            10.0,
        );
        let results = desk.throng("run plan.toml --json").exits(0).json();
        let reference = &results["georeference"];
        assert!(
            results["evacuated"] == 50
                && reference["longitude"] == 11.5
                && reference["latitude"] == latitude
        );
        [0, 1].into_iter().for_each(|it| {
            assert_near(reference["meters_per_degree"][it].as_f64(), degree[it], 1.0)
        });
    }
}

/// 100 m × 60 m on the equator, with an oblique road, and a building of 600 m² in two ways. Of its courts, one has
/// 100 m² and the other is not in the file.
pub fn street_map() -> String {
    let [east, north] = DEGREES[0].1;
    let corners = [
        &ring([10.0, 35.0, 40.0, 55.0])[..4],
        &ring([15.0, 40.0, 25.0, 50.0])[..4],
        &[[-10.0, -5.0], [110.0, 45.0]],
    ]
    .concat();
    let nodes = (1..)
        .zip(corners)
        .map(|(id, [x, y])| format!("<node id='{id}' lon='{}' lat='{}'/>\n", x / east, y / north));
    let way = |id: u8, stops: &[u8], tags: &str| {
        format!(
            "<way id='{id}'>{}{tags}</way>\n",
            String::from_iter(stops.iter().map(|it| format!("<nd ref='{it}'/>")))
        )
    };
    let members = [(1, "outer"), (2, "outer"), (3, "inner"), (9, "inner")]
        .map(|(id, role)| format!("<member type='way' ref='{id}' role='{role}'/>"));
    format!(
        "<osm><bounds minlon='0' minlat='0' maxlon='{}' maxlat='{}'/>\n{}{}{}{}{}
         <relation id='1'>{}<tag k='type' v='multipolygon'/><tag k='building' v='yes'/></relation></osm>",
        100.0 / east,
        60.0 / north,
        String::from_iter(nodes),
        way(1, &[1, 2, 3], ""),
        way(2, &[1, 4, 3], ""),
        way(3, &[5, 6, 7, 8, 5], ""),
        way(4, &[9, 10], "<tag k='highway' v='residential'/><tag k='width' v='4'/>"),
        members.concat()
    )
}

#[test]
fn a_street_map_has_its_buildings_and_an_exit_as_wide_as_each_road() {
    let desk = Desk::new().with("a.osm", street_map());
    desk.throng("import a.osm --exit openings --people 50 -o plan.toml")
        .exits(0)
        .says("OpenStreetMap's contributors");
    let found = desk.throng("check plan.toml --json").exits(0).json();
    assert_near(found["walkable_area_m2"].as_f64(), 6000.0 - 600.0 + 100.0, 10.0);
    let exits = Vec::from_iter(
        found["openings"].as_array().unwrap().iter().filter(|it| it["kind"] == "exit"),
    );
    assert_eq!(exits.len(), 2);
    assert_near(exits[1]["width_m"].as_f64(), 4.0, 0.1);
    assert_eq!(desk.throng("run plan.toml --json").exits(0).json()["evacuated"], 50);
}

#[test]
fn a_map_that_cannot_be_read_says_why() {
    let field = field(0.0, DEGREES[0].1);
    for (name, content, words) in [
        ("a.geojson", field[..200].to_owned(), "cut short"),
        ("a.geojson", r#"{"type": "FeatureCollection", "features": []}"#.into(), "no features"),
        (
            "a.geojson",
            field.replacen('{', r#"{"crs": {"properties": {"name": "EPSG:3857"}},"#, 1),
            "Mercator",
        ),
        ("a.geojson", self::field(0.0, [50.0, 50.0]), "over a degree"),
        ("a.osm", street_map()[..300].into(), "cut short"),
        ("a.osm", street_map().replace("id='2' lon", "id='2' long"), "line 3"),
    ] {
        Desk::new()
            .with(name, content)
            .throng(&format!("import {name} -o plan.toml"))
            .exits(2)
            .says(words);
    }
}

pub const GEOMETRY: &str = "POLYGON ((0 0, 30 0, 30 10, 0 10, 0 0))";

/// Forty people who respond in 20 to 21 s and wait 10 s at a checkpoint. A quarter then go west.
pub fn config() -> String {
    json!({
        "config": { "simulation_settings": { "baseSeed": 7, "simulationParams": { "max_simulation_time": 200 } } },
        "exits": {
            "west": { "coordinates": ring([0.0, 4.0, 1.0, 6.0]), "max_throughput": 0.1 },
            "east": { "coordinates": ring([29.0, 4.0, 30.0, 6.0]), "max_throughput": 0.5, "enable_throughput_throttling": true },
        },
        "distributions": { "start": { "coordinates": ring([4.0, 1.0, 10.0, 9.0]), "parameters": {
            "number": 40, "v0": 1.0, "use_premovement": true, "premovement_distribution": "uniform",
            "premovement_param_a": 20, "premovement_param_b": 21,
        } } },
        "checkpoints": { "desk": { "coordinates": ring([12.0, 1.0, 18.0, 9.0]), "waiting_time": 10 } },
        "journeys": [{ "id": "j", "stages": ["start", "desk", "west", "east"] }],
        "waypoint_routing": { "desk": { "j": { "destinations": [
            { "target": "west", "percentage": 25 }, { "target": "east", "percentage": 75 },
        ] } } },
    })
    .to_string()
}

#[test]
fn a_project_runs_as_it_says_from_a_folder_an_archive_or_its_config() {
    let archive =
        zipped(&[("p/config.json", config().as_bytes()), ("p/geometry.wkt", GEOMETRY.as_bytes())]);
    let desk = Desk::new()
        .with("config.json", config())
        .with("geometry.wkt", GEOMETRY)
        .with("p.zip", archive);
    let results = desk.throng("run p.zip --json").exits(0).json();
    let [west, east] = ["west", "east"].map(|it| &results["exits"][it]);
    assert!(results["seed"] == 7 && west["count"] == 10 && east["count"] == 30);
    // The response, 2 m to the checkpoint, the wait, and 11 m back.
    assert!(
        west["first_s"].as_f64() > Some(42.0) && west["flow_per_s"].as_f64() > Some(0.2),
        "{west}"
    );
    assert_near(east["flow_per_s"].as_f64(), 0.5, 0.025);
    for file in [".", "config.json", "p.zip"] {
        desk.throng(&format!("import {file} -o plan.toml --force")).exits(0);
        assert_eq!(desk.throng("run plan.toml --json").json()["state_hash"], results["state_hash"]);
    }
}

#[test]
fn a_project_that_cannot_be_read_says_why() {
    let desk = Desk::new().with("config.json", config());
    desk.throng("run config.json").exits(2).says("geometry.wkt");
    let mut desk = desk.with("geometry.wkt", GEOMETRY);
    for (from, to, words) in [
        ("\"target\":\"west\"", "\"target\":\"north\"", "`north`, which is no exit"),
        ("\"target\":\"west\"", "\"target\":\"desk\"", "in a circle"),
        ("\"number\":40", "\"number\":\"many\"", "distributions.start.parameters.number"),
        ("uniform", "cauchy", "unknown distribution"),
    ] {
        desk = desk.with("config.json", config().replace(from, to));
        desk.throng("run config.json").exits(2).says(words);
    }
}

#[test]
fn a_start_area_is_filled_as_its_mode_says() {
    // Full, the 48 m² are half covered by discs of 0.2 m.
    for (mode, people) in [("by_percentage", 95), ("fill_area", 190), ("until_full", 190)] {
        let keys = format!("\"distribution_mode\":\"{mode}\",\"flow_schedule\":[{{}}]");
        let desk = Desk::new()
            .with("config.json", config().replace("\"number\":40", &keys))
            .with("geometry.wkt", GEOMETRY);
        desk.throng("import config.json -o plan.toml").exits(0).says("`flow_schedule` of `start`");
        assert_eq!(desk.throng("check plan.toml --json").json()["people"], people, "{mode}");
    }
}
