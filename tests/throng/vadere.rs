//! Vadere's timetables and speeds, and that nothing in its files is passed over in silence.

use serde_json::{Value, json};

use crate::desk::Reply;
use crate::helpers::{Desk, assert_near};

fn rect(x: f64, width: f64) -> Value {
    json!({ "type": "RECTANGLE", "x": x, "y": 1.0, "width": width, "height": 4.0 })
}

/// A corridor with a source that has these keys, 20 m from its target.
fn corridor(keys: Value) -> Value {
    let mut source = json!({ "id": 7, "shape": rect(1.0, 1.0), "targetIds": [1] });
    source.as_object_mut().unwrap().extend(keys.as_object().unwrap().clone());
    json!({ "scenario": { "topography": {
        "attributes": { "bounds": { "x": 0.0, "y": 0.0, "width": 24.0, "height": 6.0 } },
        "targets": [{ "id": 1, "shape": rect(21.5, 1.0) }],
        "sources": [source],
    } } })
}

fn run(file: &Value) -> Reply {
    Desk::new().with("plan.scenario", file.to_string()).throng("run plan.scenario --json").exits(0)
}

#[test]
fn each_distribution_brings_its_number_of_people() {
    let old = |class: &str, parameters: Value| json!({ "interSpawnTimeDistribution": class, "distributionParameters": parameters, "endTime": 20 });
    for (keys, people) in [
        (old("org.vadere.state.scenario.PoissonDistribution", json!([2.5])), 51),
        (old("org.apache.commons.math3.distribution.ExponentialDistribution", json!([2.5])), 9),
        (old("org.apache.commons.math3.distribution.UniformRealDistribution", json!([1, 3])), 11),
        (old("poisson", json!({ "numberPedsPerSecond": 0.5 })), 11),
        (old("timeSeries", json!({ "intervalLength": 5, "spawnsPerInterval": [3, 0, 10] })), 13),
        (old("singleSpawn", json!({ "spawnTime": 4 })), 1),
    ] {
        assert_eq!(run(&corridor(keys.clone())).json()["evacuated"], people, "{keys}");
    }
}

#[test]
fn a_source_keeps_its_own_speed() {
    let slow = json!({ "speedDistributionMean": 0.8, "speedDistributionStandardDeviation": 0.0 });
    for keys in [
        json!({ "attributesPedestrian": slow }),
        json!({ "spawner": { "eventElementCount": 1, "eventElement": slow } }),
    ] {
        assert_near(run(&corridor(keys)).json()["evacuation_time_s"].as_f64(), 20.0 / 0.8, 1.0);
    }
}

#[test]
fn people_come_until_the_finish_time_and_all_get_out() {
    for (finish, people) in [(5000, 11), (1000, 3)] {
        let mut file = corridor(json!({ "distributionParameters": [500], "endTime": 1e9 }));
        file["scenario"]["attributesSimulation"] = json!({ "finishTime": finish });
        assert_eq!(run(&file).says("after the finish time").json()["evacuated"], people);
    }
}

#[test]
fn a_key_that_is_not_read_is_listed_wherever_it_stands() {
    for place in [
        "",
        "/scenario",
        "/scenario/topography",
        "/scenario/topography/targets/0",
        "/scenario/topography/sources/0",
    ] {
        let mut file = corridor(json!({}));
        assert!(!run(&file).err.contains("is not read"));
        file.pointer_mut(place).unwrap()["someNewKey"] = json!([{ "wait": 3 }]);
        run(&file).says("someNewKey` (1)");
    }
}

#[test]
fn what_is_read_but_acts_otherwise_here_is_noted() {
    let mut file = corridor(json!({ "targetIds": [2, 1] }));
    let topography = &mut file["scenario"]["topography"];
    let desk = json!({ "id": 2, "shape": rect(9.0, 2.0), "absorbing": false, "waitingTime": 8, "parallelWaiters": 2 });
    topography["targets"].as_array_mut().unwrap().push(desk);
    topography["dynamicElements"] =
        json!([4, 5, 6].map(|x| json!({ "position": { "x": x, "y": 3 } })));
    topography["measurementAreas"] = json!([{ "shape": rect(15.03, 0.02) }]);
    run(&file).says("serves 2 at a time").says("0.25 persons/s").says("3 agents with no target");
}

#[test]
fn people_and_places_that_a_scenario_would_refuse_are_mended() {
    let mut file =
        corridor(json!({ "shape": rect(1.0, 3.0), "spawnNumber": 40, "targetIds": [2, 1] }));
    let topography = &mut file["scenario"]["topography"];
    topography["sources"] = json!([0; 3].map(|_| topography["sources"][0].clone()));
    topography["obstacles"] = json!([{ "shape": rect(8.0, 4.0) }]);
    topography["dynamicElements"] = json!([{ "position": { "x": 9.5, "y": 3 }, "targetIds": [1] }]);
    topography["targets"] = json!([
        { "id": 1, "shape": rect(24.0, 1.0) },
        { "id": 2, "shape": rect(24.0, 0.5), "absorbing": false },
    ]);
    assert_eq!(run(&file).json()["evacuated"], 121);
}
