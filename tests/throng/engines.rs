//! The GPU engine against the CPU engine.

use throng::{Device, Scenario, Simulation};

use crate::helpers::{Desk, start};

#[test]
#[ignore = "needs a GPU adapter"]
fn the_stadium_empties_on_both_engines_with_the_same_state_hash() {
    let desk = Desk::new();
    let [gpu, cpu] = ["gpu", "cpu"].map(|backend| {
        let summary =
            desk.throng(&format!("run stadium --json --backend {backend}")).exits(0).json();
        assert_eq!(
            (&summary["backend"], &summary["evacuated"]),
            (&backend.into(), &100_000.into())
        );
        summary
    });
    assert_eq!((&gpu["state_hash"], &gpu["exits"]), (&cpu["state_hash"], &cpu["exits"]));
    let gates = gpu["exits"].as_object().unwrap();
    assert!(gates.len() >= 16 && gates.values().all(|gate| gate["count"].as_u64() > Some(1000)));
}

#[test]
#[ignore = "needs a GPU adapter"]
fn verify_finds_no_difference_in_shipped_or_random_scenarios() {
    let report = Desk::new().throng("verify --json").exits(0).json();
    let scenarios = report["scenarios"].as_array().unwrap();
    let shipped = crate::helpers::shipped_scenarios().len() - ["million"].len();
    assert_eq!((&report["identical"], scenarios.len()), (&true.into(), shipped + 20 + 4));
    assert!(scenarios.iter().all(|scenario| scenario["ticks"].as_u64() > Some(0)));
}

#[test]
#[ignore = "needs a GPU adapter"]
fn batches_of_ticks_stop_on_the_same_tick_with_the_same_measurements() {
    let (scenario, device) = (Scenario::builtin("concert-hall").unwrap(), Device::gpu().unwrap());
    let (mut gpu, mut cpu) = (Simulation::new(&scenario, &device).unwrap(), start(&scenario));
    for until in [0.0, 33.3, f64::INFINITY] {
        gpu.run_until(until).unwrap();
        cpu.run_until(until).unwrap();
        assert_eq!(gpu.people().unwrap(), cpu.people().unwrap());
        let (gpu, cpu) = (gpu.results().unwrap(), cpu.results().unwrap());
        assert_eq!(
            (gpu.simulated_s, gpu.lines, gpu.areas),
            (cpu.simulated_s, cpu.lines, cpu.areas)
        );
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn an_empty_building_runs_on_the_gpu() {
    let summary =
        Desk::new().throng("run room --backend gpu --set crowds.0.count=0 --json").exits(0).json();
    assert_eq!((&summary["people"], &summary["evacuation_time_s"]), (&0.into(), &0.0.into()));
}

#[test]
#[ignore = "needs a GPU adapter"]
fn an_adapter_is_chosen_by_name() {
    let desk = Desk::new();
    let name = desk.throng("devices --json").exits(0).json()["adapters"][0]["name"].clone();
    let word = name.as_str().unwrap().split(' ').next().unwrap().to_uppercase();
    assert_eq!(
        desk.throng(&format!("run room --adapter {word} --json")).exits(0).json()["device"],
        name
    );
    desk.throng("run room --adapter abacus").exits(2).says(name.as_str().unwrap());
}

#[test]
#[ignore = "needs a GPU adapter"]
fn the_benchmark_times_every_planner_and_counts_the_dispatches() {
    let summary =
        Desk::new().throng("run room --backend gpu --bench --planners --json").exits(0).json();
    let planners = summary["bench"]["planners_s"].as_object().unwrap();
    assert!(planners.keys().eq(["active_tiles", "full_sweeps", "dijkstra"]));
    // The clock, wake, decide, commit and passages. Once in ten ticks, three for the density and one for the peaks.
    crate::helpers::assert_near(summary["bench"]["dispatches_per_tick"].as_f64(), 5.4, 0.01);
    let cpu = Desk::new().throng("run room --backend cpu --bench --json").exits(0).json();
    assert_eq!(summary["bench"]["turns_per_tick"], cpu["bench"]["turns_per_tick"]);
    // The host has to learn of the end, but does not wait for each tick.
    let waits = summary["bench"]["waits_per_s"].as_f64().unwrap();
    assert!(waits > 0.0 && waits < 10.0 && cpu["bench"]["waits_per_s"].is_null(), "{waits}");
}

#[test]
fn without_an_adapter_the_gpu_backend_says_what_to_install_and_auto_takes_the_cpu() {
    let mut desk = Desk::new();
    // This build has no OpenGL backend, so choosing it hides every adapter.
    desk.environment.push(("WGPU_BACKEND", "gl"));
    desk.throng("run room --backend gpu")
        .exits(1)
        .says("no usable GPU adapter")
        .says("mesa-vulkan-drivers");
    desk.throng("verify room").exits(1).says("no usable GPU adapter");
    desk.throng("devices").exits(0).says("No adapter was found");
    assert_eq!(
        desk.throng("run room --json").exits(0).says("so the CPU engine runs").json()["backend"],
        "cpu"
    );
}

#[test]
#[ignore = "needs a GPU adapter"]
fn the_engines_agree_where_a_step_ends_just_as_a_dwell_does() {
    Desk::with_plan(include_str!("../fixtures/round-times.toml"))
        .throng("verify plan.toml")
        .exits(0);
}
