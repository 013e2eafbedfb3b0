//! Sweeps.

use serde_json::{Value, json};

use crate::helpers::{DOOR_FLOW, Desk, assert_near};

const SWEEP: &str = "sweep gate --vary width=1..2:0.5 --vary people=60,120 --runs 2 --json";

fn cases(sweep: &Value) -> &[Value] {
    sweep["cases"].as_array().unwrap()
}

fn hashes(sweep: &Value) -> Vec<Vec<&Value>> {
    cases(sweep)
        .iter()
        .map(|it| it["runs"].as_array().unwrap().iter().map(|it| &it["state_hash"]).collect())
        .collect()
}

#[test]
fn each_combination_is_the_batch_that_run_gives() {
    let desk = Desk::new();
    let sweep = desk.throng(&format!("{SWEEP} --out s")).exits(0).json();
    let sets = [1.0, 1.5, 2.0].into_iter().flat_map(|width| [(width, 60), (width, 120)]);
    assert_eq!(cases(&sweep).len(), 6);
    for (case, (width, people)) in cases(&sweep).iter().zip(sets) {
        assert!(case["set"]["width"].as_f64() == Some(width) && case["set"]["people"] == people);
        let batch = desk
            .throng(&format!("run gate --set width={width} --set people={people} --runs 2 --json"))
            .json();
        assert!(
            case["rset_s"] == batch["rset_s"]
                && case["figure"] == batch["rset_s"]
                && case["holds"] == true
        );
        assert_eq!(case["runs"][1]["state_hash"], batch["runs"][1]["state_hash"]);
    }
    assert_eq!(desk.numbers("s/runs.csv", "seed"), [1.0, 2.0].repeat(6));
    assert_eq!(
        desk.numbers("s/runs.csv", "parameters.people"),
        desk.numbers("s/runs.csv", "evacuated")
    );
    assert_eq!(desk.numbers("s/cases.csv", "width"), [1.0, 1.0, 1.5, 1.5, 2.0, 2.0]);
    assert_eq!(desk.read("s/report.html").matches("<svg").count(), 2);
}

#[test]
fn one_core_gives_what_all_do() {
    let mut alone = Desk::new();
    alone.environment.push(("RAYON_NUM_THREADS", "1"));
    let mut many = Desk::new();
    many.environment.push(("RAYON_NUM_THREADS", "5"));
    assert_eq!(hashes(&alone.throng(SWEEP).json()), hashes(&many.throng(SWEEP).json()));
}

#[test]
fn a_sweep_goes_on_where_it_stopped_and_its_parts_merge() {
    let desk = Desk::new();
    let whole = desk.throng(&format!("{SWEEP} --out s")).exits(0).json();
    let runs = Vec::from_iter(
        desk.path("s/runs").read_dir().unwrap().map(|it| it.unwrap().path().join("summary.json")),
    );
    std::fs::remove_file(&runs[0]).unwrap();
    std::fs::write(&runs[1], "{").unwrap();
    let kept = std::fs::read(&runs[2]).unwrap();
    assert_eq!(hashes(&desk.throng(&format!("{SWEEP} --out s")).exits(0).json()), hashes(&whole));
    // A second run would have another wall time.
    assert!(runs.len() == 12 && std::fs::read(&runs[2]).unwrap() == kept);
    desk.throng(&format!("{SWEEP} --out s --set model.profile=measured"))
        .exits(2)
        .says("not a study of this scenario");

    for (nth, seed) in [(1, 1), (2, 1), (1, 2)] {
        let part = format!("--runs 1 --seed {seed} --part {nth}/2 --out parts/{nth}-{seed}");
        assert_eq!(cases(&desk.throng(&SWEEP.replace("--runs 2", &part)).exits(0).json()).len(), 3);
    }
    desk.throng("report parts")
        .exits(2)
        .says("3 of 6 cases failed")
        .says("lack its run with the seed 2");
    desk.throng(&SWEEP.replace("--runs 2", "--runs 1 --seed 2 --part 2/2 --out parts/last"))
        .exits(0);
    let merged = desk.throng("report parts --json -o r.html --table r.csv").exits(0).json();
    assert!(hashes(&merged) == hashes(&whole) && merged["inputs"] == whole["inputs"]);
    assert_eq!(desk.read("r.csv"), desk.read("s/runs.csv"));
    desk.throng("run room --out room").exits(0);
    desk.throng("report s room").exits(2).says("not all parts of one study");
    desk.throng("report .").exits(2).says("holds both a study and");
    desk.throng("search gate --largest people=10..20 --runs 1 --out s").exits(2);
    assert_eq!(desk.read("r.csv"), desk.read("s/runs.csv"));
}

#[test]
fn a_latin_hypercube_uses_each_slice_once_and_finds_what_matters() {
    let flags = "--vary people=20..199 --vary crowds.guests.delay=0..20 --vary time_limit=1000..2000 --samples 30 --runs 1";
    let sweep =
        Desk::new().throng(&format!("sweep gate {flags} --set width=1 --json")).exits(0).json();
    let mut slices = Vec::from_iter(
        cases(&sweep).iter().map(|it| (it["set"]["people"].as_u64().unwrap() - 20) / 6),
    );
    slices.sort();
    assert_eq!(slices, Vec::from_iter(0..30));
    // The time is the delay plus people ÷ flow, and a uniform input's variance goes with the square of its span.
    let variances = [(180.0 / DOOR_FLOW).powi(2), 20.0 * 20.0, 0.0];
    let inputs = sweep["inputs"].as_array().unwrap();
    for (key, variance) in
        ["people", "crowds.guests.delay", "time_limit"].into_iter().zip(variances)
    {
        let share = inputs.iter().find(|it| it["key"] == key).unwrap()["share"].as_f64();
        assert_near(share, variance / variances.iter().sum::<f64>(), 0.1);
    }
    assert_eq!(inputs[0]["key"], "people");
}

#[test]
fn seeds_are_added_to_all_cases_until_each_mean_is_as_precise_as_asked() {
    let sweep = Desk::new()
        .throng("sweep gate --vary people=10,30 --runs 2 --precision 1.2 --json")
        .exits(0)
        .json();
    let runs = hashes(&sweep);
    assert!(runs[0].len() > 4 && runs[0].len() == runs[1].len());
    for figure in cases(&sweep).iter().map(|it| &it["figure"]) {
        assert!(figure["ci95"][1].as_f64().unwrap() - figure["mean"].as_f64().unwrap() <= 1.2);
    }
}

#[test]
fn each_exit_and_each_stairwell_is_closed_in_turn() {
    let desk =
        Desk::new().with("a.ifc", crate::office::Office::new(3, 0.0).model("IFC4", false, &[]));
    let sweep = desk.throng("sweep a.ifc --close-each --runs 1 --json").exits(0).json();
    let closed = Value::from_iter(cases(&sweep).iter().map(|it| it["set"]["out_of_use"].clone()));
    assert_eq!(closed, json!([[], ["E1"], ["E2"], ["S1", "S3"], ["S2", "S4"]]));
    for case in &cases(&sweep)[1..] {
        let (run, name) = (&case["runs"][0], &case["set"]["out_of_use"][0]);
        let mut ways = run["openings"].as_array().unwrap().iter().filter(|it| it["name"] == *name);
        assert!(ways.next().is_none_or(|it| it["count"] == 0) && run["evacuated"] == 162, "{name}");
    }
    desk.throng("sweep room --close-each --runs 1")
        .exits(3)
        .says("People inside")
        .says("There is no rset_s with out_of_use = ");
}

#[test]
fn a_case_that_fails_is_reported_and_the_others_are_kept() {
    let desk = Desk::new();
    let sweep = desk
        .throng("sweep gate --vary people=20,-1,99999,<b>,30 --runs 1 --json --out s")
        .exits(2)
        .json();
    let errors = Vec::from_iter(cases(&sweep).iter().map(|it| it["error"].is_string()));
    assert_eq!(errors, [false, true, true, true, false]);
    assert_eq!(desk.numbers("s/runs.csv", "people"), [20.0, 30.0]);
    assert!(!desk.read("s/report.html").contains("<b>"));
}

#[test]
fn a_value_may_hold_commas() {
    let sweep = Desk::new()
        .throng("sweep room --vary crowds.0.delay=0,{uniform=[50,60]} --runs 1 --json")
        .exits(0)
        .json();
    assert_eq!(cases(&sweep)[1]["set"], json!({ "crowds.0.delay": { "uniform": [50, 60] } }));
    assert!(cases(&sweep)[1]["t50_s"]["mean"].as_f64() > Some(50.0));
}

#[test]
fn a_study_that_makes_no_sense_is_refused_before_any_run() {
    let desk = Desk::with_plan("extends = 'gate'\nparameters.idle = 1");
    for (flags, words) in [
        ("--vary model.profil=design,paper", "did you mean `profile`?"),
        ("--vary parameters.widht=1,2", "did you mean `width`?"),
        ("--vary idle=1,2", "make no difference"),
        ("--vary width=", "is empty"),
        ("--vary width=3..1:1", "is empty"),
        ("--vary width=1..3", "needs a step"),
        ("--vary width=1..3:0", "above 0"),
        ("--vary width=1,2 --vary width=3", "twice"),
        ("--vary seed=1,2", "--runs"),
        ("--vary width=1..3:0.001 --vary people=1..100:1", "the limit is 10000"),
        ("--vary width=1,2 --runs 60000", "limit of 100000 runs"),
        ("--vary width=1,2 --figure rset", "did you mean `rset_s`?"),
        ("--vary width=1,2 --part 3/2", "no part 3"),
    ] {
        desk.throng(&format!("sweep plan.toml --out s {flags}")).exits(2).says(words);
        assert!(!desk.path("s").exists(), "{flags}");
    }
}
