//! Breaks in a run, and actions that change nothing, leave its result as it is.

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
