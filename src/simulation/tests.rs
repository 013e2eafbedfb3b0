//! Whole runs: breaks and idle actions leave their results as they are, and nobody lingers.

use super::{Device, Results, RunState, Simulation, Timing};
use crate::random::Rng;
use crate::scenario::Scenario;
use crate::testing::{gpu_device, start};
use crate::verify::random;

/// All results but the wall times and the device.
fn outcome(simulation: &mut Simulation) -> Results {
    simulation.run_until(120.0).unwrap();
    let timing = Timing { setup_s: 0.0, plan_s: 0.0, simulate_s: 0.0 };
    Results {
        timing,
        backend: String::new(),
        device: String::new(),
        ..simulation.results().unwrap()
    }
}

/// Random scenarios of both models, and built-in ones with own goals and with actions.
fn scenarios(count: u64) -> impl Iterator<Item = Scenario> {
    let layered = (1..=count).map(|seed| Scenario::from_toml(&random::scenario(seed)));
    let steered = (1..=count / 3).map(random::steered);
    layered
        .chain(steered)
        .chain(["doorway", "disturbed"].map(Scenario::builtin))
        .map(Result::unwrap)
}

/// Breaks each run three times, and goes on on the next of `devices`. Steering keeps to the first.
fn assert_breaks_change_nothing(count: u64, devices: &[Device]) {
    let mut rng = Rng::new(1, "breaks");
    for scenario in scenarios(count) {
        let mut unbroken = Simulation::new(&scenario, &devices[0]).unwrap();
        let expected = outcome(&mut unbroken);
        let devices = if unbroken.world.arena.is_some() { &devices[..1] } else { devices };
        let mut broken = Simulation::new(&scenario, &devices[0]).unwrap();
        for nth in 0..3 {
            // On whole seconds, much else happens too.
            let time = rng.between(broken.time(), 0.8 * expected.simulated_s);
            broken.run_until(if nth == 1 { time.round() } else { time }).unwrap();
            let state = RunState::from_bytes(&broken.save().unwrap().to_bytes()).unwrap();
            broken = Simulation::restore(&scenario, &state, &devices[nth % devices.len()]).unwrap();
        }
        assert_eq!(outcome(&mut broken), expected);
        assert!(broken.engine.maps().unwrap().records == unbroken.engine.maps().unwrap().records);
    }
}

#[test]
fn a_run_that_is_saved_and_restored_at_random_ticks_ends_as_the_unbroken_one() {
    assert_breaks_change_nothing(24, &[Device::cpu()]);
}

#[test]
#[ignore = "needs a GPU adapter"]
fn a_run_that_is_restored_on_the_gpu_or_across_engines_ends_as_the_unbroken_one() {
    assert_breaks_change_nothing(6, &[gpu_device(), Device::cpu()]);
}

#[test]
fn an_action_that_changes_nothing_changes_no_result() {
    let idle = [
        ("entropy_weight", toml::Value::from(0.5)),
        ("open_exit", "goal".into()),
        ("careful_share", 0.0.into()),
        ("close_door", "shut".into()),
        ("remove_hazard", "gone".into()),
    ];
    for model in ["", "model.replan_interval = 2.55", "model.movement = 'steering'"] {
        let text = format!(
            "extends = 'two-doors'\nmaps.enabled = true\n{model}
            doors = [{{ name = 'shut', from = [20, 16], to = [20, 17.2] }}]
            hazards = [{{ name = 'gone', center = [30, 20], inner_radius = 1 }}, {{ center = [25, 9], inner_radius = 1, growth = 0.05, max_radius = 3 }}]
            actions = [{{ at = 0, close_door = 'shut' }}, {{ at = 0, remove_hazard = 'gone' }}]"
        );
        let expected = outcome(&mut start(&text, &Device::cpu()));
        let mut disturbed = start(&text, &Device::cpu());
        for (nth, (key, value)) in (1..40).zip(idle.iter().cycle()) {
            disturbed.run_until(1.3 * f64::from(nth)).unwrap();
            disturbed.act(key, value.clone()).unwrap();
        }
        assert_eq!(outcome(&mut disturbed), expected, "{model}");
    }
}

#[test]
fn an_idle_action_in_the_file_changes_no_result() {
    let [plain, idle] = ["", "actions = [{ at = 10.3, entropy_weight = 0.5 }]"]
        .map(|it| outcome(&mut start(&format!("extends = 'two-doors'\n{it}"), &Device::cpu())));
    assert_eq!(
        (idle.evacuation_time_s, idle.state_hash),
        (plain.evacuation_time_s, plain.state_hash)
    );
}

/// `PROPTEST_CASES` sets the number of scenarios.
#[test]
fn in_random_scenarios_whoever_can_leave_does_and_no_seed_takes_three_times_the_median() {
    use rayon::prelude::*;
    let count = std::env::var("PROPTEST_CASES").map_or(60, |it| it.parse().unwrap());
    let scenarios = (1..).map(|seed| Scenario::from_toml(&random::scenario(seed)).unwrap());
    // Under the paper's rules crowds can lock up.
    let scenarios =
        Vec::from_iter(scenarios.filter(|it| it.spec().model.patience.is_some()).take(count));
    let fault = |mut scenario: Scenario| {
        scenario.set("time_limit", "3600").unwrap();
        let runs = super::Batch::new(&scenario, &Device::cpu(), 5).unwrap().run().unwrap();
        let times = super::Statistics::of(runs.iter().map(|it| Some(it.simulated_s)));
        let spec = scenario.spec();
        let accesses =
            spec.exits.iter().map(|it| &it.access).chain(spec.doors.iter().map(|it| &it.access));
        let has_timetable = !spec.hazards.is_empty()
            || !spec.actions.is_empty()
            || accesses.into_iter().any(|it| !it.closed.is_empty());
        // The trapped can stand where others were to come in.
        let lingers =
            runs.iter().any(|it| it.remaining > it.trapped + it.not_entered * it.trapped.min(1));
        (lingers || (!has_timetable && times.max? > 3.0 * times.p50?)).then(|| {
            format!(
                "{}: {:?}",
                scenario.name(),
                Vec::from_iter(runs.iter().map(|it| it.simulated_s))
            )
        })
    };
    let faults: Vec<String> = scenarios.into_par_iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn whatever_is_done_to_a_run_repeats_from_its_saved_scenario() {
    for seed in 1..=24 {
        let mut scenario = Scenario::from_toml(&crate::verify::random::scenario(seed)).unwrap();
        scenario.wants_maps = true;
        let mut live = crate::Simulation::new(&scenario, &Device::cpu()).unwrap();
        let mut rng = crate::random::Rng::new(seed, "actions");
        for _ in 0..12 {
            live.run_until(live.time() + [0.0, 0.1, 3.3][rng.below(3)]).unwrap();
            let (x, y) = (rng.between(0.0, 10.0), rng.between(0.0, 8.0));
            let hazard = format!(
                "{{ name = 'hazard-{}', center = [{x}, {y}], inner_radius = 0.7 }}",
                1 + rng.below(3)
            );
            let (key, value) = match rng.below(8) {
                0 | 1 => ("hazard", hazard.parse().unwrap()),
                2 => ("remove_hazard", "hazard-1".into()),
                3 => ("close_exit", "exit-1".into()),
                4 => ("open_exit", "exit-1".into()),
                5 => (["close_door", "open_door"][rng.below(2)], "door-1".into()),
                6 => (["aggressive_share", "careful_share"][rng.below(2)], 0.5.into()),
                _ => ("entropy_weight", 1.0.into()),
            };
            // Some name what this scenario lacks, and those must leave no trace.
            let _ = live.act(key, value);
        }
        let saved = live.scenario.to_toml();
        assert!(saved.contains("[[actions]]"));
        assert_eq!(
            start(&saved, &Device::cpu()).run().unwrap().state_hash,
            live.run().unwrap().state_hash,
            "{saved}"
        );
    }
}
