//! What the commands do, through the library.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use throng::{Device, ErrorKind, Input, Job, Recorder, Scenario, Simulation, Study, SweepPlan};

use crate::helpers::{Desk, assert_near, start};

#[test]
fn a_recorder_gives_the_files_the_maps_and_the_trajectories_of_the_command() {
    let (desk, scenario) = (Desk::new(), Scenario::builtin("room").unwrap());
    desk.throng("run room --out a --trajectories t.csv --fps 2").exits(0);
    let recorder = Recorder::new().folder(desk.path("b")).trajectories(2.0);
    let recording = recorder.run(&scenario, &Device::cpu()).unwrap();
    for file in ["per_person.csv", "maps.csv"] {
        assert_eq!(desk.read(&format!("a/{file}")), desk.read(&format!("b/{file}")));
    }
    assert_eq!(
        Vec::from_iter(recording.points.iter().map(|it| it.position[0])),
        desk.numbers("t.csv", "x")
    );

    let map = recording.simulation.map("last_occupied", "ground").unwrap();
    let [x0, y0, last] = ["x0", "y0", "last_occupied"].map(|it| desk.numbers("a/maps.csv", it));
    for row in (0..last.len()).filter(|&it| last[it].is_finite()) {
        let [column, line] = [(x0[row], 0), (y0[row], 1)]
            .map(|(at, axis)| ((at - map.origin[axis]) / map.cell_size).round() as usize);
        assert_near(map.values[line * map.columns + column], last[row], 1e-3);
    }
    assert!(
        recorder
            .run(&scenario, &Device::cpu())
            .is_err_and(|it| it.reason().contains("already exists"))
    );
    let batch =
        Recorder::new().folder(desk.path("c")).run_batch(&scenario, &Device::cpu(), 3).unwrap();
    assert_eq!(batch.runs[0].results.state_hash, recording.summary.results.state_hash);
    assert_eq!(desk.numbers("c/runs.csv", "seed"), [1.0, 2.0, 3.0]);
}

#[test]
fn nobody_passes_an_exit_while_a_program_keeps_it_closed() {
    let mut simulation = start(&Scenario::builtin("two-doors").unwrap());
    let name = simulation.results().unwrap().exits[0].name.clone();
    simulation.set_exit_open(&name, false).unwrap();
    assert_eq!(simulation.run().unwrap().exits[0].count, 0);
    assert!(
        simulation.set_door_open("nowhere", true).unwrap_err().to_string().contains("unknown door")
    );
}

#[test]
fn an_error_keeps_its_place_and_its_cause() {
    let error = Scenario::from_toml("extends = 'room'\n\n[model]\nprofile = 'desing'").unwrap_err();
    let location = error.location().unwrap();
    assert_eq!((&location.key[..], location.line_and_column), ("model.profile", Some([4, 11])));
    assert_eq!(
        (error.reason(), error.advice()),
        ("unknown value `desing`", Some("did you mean `design`?"))
    );
}

#[test]
fn a_run_that_was_interrupted_goes_on_to_the_same_end() {
    let (flag, scenario) = (Arc::new(AtomicBool::new(false)), Scenario::builtin("room").unwrap());
    let mut simulation =
        Simulation::new(&scenario, &Device::auto().interrupted_by(flag.clone())).unwrap();
    simulation.run_until(5.0).unwrap();
    flag.store(true, Ordering::Relaxed);
    assert_eq!(simulation.run().unwrap_err().kind(), ErrorKind::Interrupted);
    flag.store(false, Ordering::Relaxed);
    assert_eq!(simulation.run().unwrap().state_hash, start(&scenario).run().unwrap().state_hash);
}

#[test]
fn an_executor_may_run_the_jobs_elsewhere_and_is_held_to_them() {
    let study = || Study::new(&Scenario::builtin("gate").unwrap(), &Device::cpu()).runs(2);
    let plan = SweepPlan::new([Input::list("people", [20, 40]).unwrap()]);
    let with_seeds = |shift: u64| {
        study().executor(move |jobs, hand_in| {
            jobs.iter().enumerate().rev().try_for_each(|(index, job)| {
                let sent =
                    serde_json::from_str(&serde_json::to_string(&*job.scenario).unwrap()).unwrap();
                hand_in(
                    index,
                    Ok(Job::new(Arc::new(sent), job.seed + shift, job.until).run(&Device::cpu())?),
                )
            })
        })
    };
    assert_eq!(
        with_seeds(0).sweep(&plan).unwrap().runs_csv().unwrap(),
        study().sweep(&plan).unwrap().runs_csv().unwrap()
    );
    assert!(with_seeds(1).sweep(&plan).is_err());
    assert!(study().executor(|_, _| Ok(())).sweep(&plan).is_err());
}

#[test]
fn batches_can_be_run_from_all_of_rayons_threads_at_once() {
    let batch = |_: rayon::BroadcastContext| {
        throng::Batch::new(&Scenario::builtin("two-doors")?, &Device::cpu(), 2)?.run()
    };
    assert!(rayon::broadcast(batch).into_iter().all(|it| it.unwrap().len() == 2));
}
