//! SteerBench's own cases.

use std::path::Path;

use geo::{Distance, Euclidean, Geometry, Line, LinesIter, MultiPolygon, Point};
use libtest_mimic::Trial;
use serde_json::Value;
use wkt::TryFromWkt;

use crate::{desk_with, trial};

/// Those of Fig. 8 in Singh et al. 2011.
const SMALL: [&str; 12] = [
    "3-squeeze",
    "3-way-confusion-1",
    "4-way-confusion",
    "crossing-1",
    "doorway-one-way",
    "double-squeeze",
    "frogger",
    "oncoming-1",
    "oncoming-groups",
    "squeeze",
    "surprise-1",
    "wall-squeeze",
];
const OTHERS: [&str; 11] = [
    "4-way-oncomming-circle-obstacle",
    "bottleneck-evacuation",
    "concentric-circles",
    "crossing-obstacle",
    "doorway-two-way",
    "forest",
    "hallway-two-way",
    "not-simple-obstacle-example",
    "overtake",
    "random",
    "simple-emitter",
];

fn all_arrive(file: &Path, flags: &str) -> (Value, crate::Desk) {
    let (desk, name) = desk_with(file);
    let results = desk.throng(&format!("run {name} --json {flags}")).exits(0).json();
    assert!(results["evacuated"] == results["people"] && results["collisions"].is_u64());
    (results, desk)
}

fn is_clean_with_any_decimation(file: &Path, backend: &str) {
    let [reference, adaptive] = ["none", "adaptive"].map(|decimation| {
        let (results, _) =
            all_arrive(file, &format!("--backend {backend} --set model.decimation={decimation}"));
        assert_eq!(results["collisions"], 0);
        results["score"]["total"].as_f64().unwrap()
    });
    assert!((adaptive / reference - 1.0).abs() <= 0.1, "{adaptive} against {reference}");
}

/// Every body there has a radius of 0.5 m.
fn nobody_enters_an_obstacle(file: &Path) {
    let (_, desk) = all_arrive(file, "--backend cpu --trajectories t.sqlite --fps 1");
    let database = rusqlite::Connection::open(desk.path("t.sqlite")).unwrap();
    let text: String =
        database.query_row("SELECT wkt FROM geometry", [], |row| row.get(0)).unwrap();
    let floor = match Geometry::try_from_wkt_str(&text).unwrap() {
        Geometry::Polygon(polygon) => MultiPolygon::from(polygon),
        other => other.try_into().unwrap(),
    };
    let walls = rstar::RTree::<Line>::bulk_load(floor.lines_iter().collect());
    let mut query = database.prepare("SELECT pos_x, pos_y FROM trajectory_data").unwrap();
    let points = query
        .query_map([], |row| Ok(Point::new(row.get(0)?, row.get(1)?)))
        .unwrap()
        .map(Result::unwrap);
    let room = |point: Point| Euclidean.distance(&point, walls.nearest_neighbor(point).unwrap());
    assert!(points.map(room).reduce(f64::min) > Some(0.499));
}

pub fn trials() -> impl Iterator<Item = Trial> {
    let file = |data: &Path, name: &str| data.join(format!("steerbench/{name}.xml"));
    let small = SMALL.into_iter().flat_map(move |name| {
        ["cpu", "gpu"].map(|backend| {
            let test = move |data: &Path| is_clean_with_any_decimation(&file(data, name), backend);
            trial(format!("steers_without_collision {name} {backend}"), "THRONG_DATA", test)
                .with_ignored_flag(backend == "gpu")
        })
    });
    small.chain(OTHERS.map(|name| {
        trial(format!("steers_clear_of_obstacles {name}"), "THRONG_DATA", move |data| {
            nobody_enters_an_obstacle(&file(data, name))
        })
    }))
}
