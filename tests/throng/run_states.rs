//! Saving and restoring a run through the library, and batches there.

use throng::{Batch, Device, ErrorKind, Hazard, RunState, Scenario, Simulation};

use crate::helpers::{run_with_seed, start};

fn saved_room() -> (Scenario, RunState) {
    let scenario = Scenario::builtin("room").unwrap();
    let mut simulation = start(&scenario);
    simulation.run_until(3.0).unwrap();
    (scenario, simulation.save().unwrap())
}

#[test]
fn a_restored_run_has_the_hazards_that_were_added_and_can_be_restored_again() {
    let scenario = Scenario::builtin("two-doors").unwrap();
    let mut unbroken = start(&scenario);
    unbroken.run_until(4.0).unwrap();
    unbroken
        .add_hazard(Hazard::new("fire \"A\"", [15.0, 6.0], 1.0, 3.0).growing(0.1, 2.0))
        .unwrap();
    unbroken.run_until(9.3).unwrap();
    let restore = |it: &Simulation| {
        let state = RunState::from_bytes(&it.save().unwrap().to_bytes()).unwrap();
        assert_eq!(state.time(), it.time());
        Simulation::restore(&scenario, &state, &Device::cpu()).unwrap()
    };
    let mut broken = restore(&unbroken);
    for simulation in [&mut unbroken, &mut broken] {
        simulation.run_until(30.0).unwrap();
        simulation.remove_hazard("fire \"A\"").unwrap();
    }
    let (expected, found) = (unbroken.run().unwrap(), restore(&broken).run().unwrap());
    assert!(expected.casualties > 0);
    assert_eq!(
        (found.state_hash, found.lines, found.congestions),
        (expected.state_hash, expected.lines, expected.congestions)
    );
}

#[test]
fn a_state_is_refused_for_another_scenario() {
    let (mut scenario, state) = saved_room();
    scenario.set("model.time_gap", "1").unwrap();
    let error = Simulation::restore(&scenario, &state, &Device::cpu()).err().unwrap();
    assert!(
        error.kind() == ErrorKind::Input && error.to_string().contains("another scenario"),
        "{error}"
    );
}

#[test]
fn bytes_that_are_damaged_cut_short_or_foreign_are_refused() {
    let bytes = saved_room().1.to_bytes();
    let refusal = |bytes: &[u8]| RunState::from_bytes(bytes).unwrap_err().to_string();
    for at in (0..bytes.len()).step_by(97) {
        let mut damaged = bytes.clone();
        damaged[at] ^= 4;
        assert!(
            refusal(&damaged).contains("run state") && refusal(&bytes[..at]).contains("run state")
        );
    }
    assert!(refusal(b"Run state of Throng 0.0.1, model revision 0\n").contains("another version"));
}

#[test]
fn each_run_of_a_batch_is_the_run_of_its_seed() {
    let mut scenario = Scenario::builtin("two-doors").unwrap();
    scenario.set_seed(5);
    let runs = Batch::new(&scenario, &Device::cpu(), 3).unwrap().run().unwrap();
    let alone = (5..=7).map(|seed| (seed, run_with_seed(&scenario, seed).state_hash));
    assert!(runs.into_iter().map(|it| (it.seed, it.state_hash)).eq(alone));
    assert!(Batch::new(&scenario, &Device::cpu(), 0).is_err());
}
