use std::sync::Arc;

use super::*;
use crate::error::ErrorKind;
use crate::model::layered::Rules;
use crate::simulation::Device;
use crate::simulation::cpu::CpuEngine;
use crate::simulation::gpu::GpuEngine;
use crate::testing::{builtin_world, gpu, world};

fn planned<E: Engine>(mut engine: E) -> E {
    engine.plan().unwrap();
    engine
}

fn difference(world: &Arc<World>, engine: &mut dyn Engine) -> Option<String> {
    let mut reference = planned(CpuEngine::new(world.clone()));
    compare(world, [engine, &mut reference], Time::NEVER, |_| {}).unwrap().difference
}

#[test]
fn a_difference_planted_in_any_part_of_the_state_is_named() {
    type Plant = fn(&mut CpuEngine);
    let plants: [(Plant, &str); 9] = [
        (|engine| engine.paths[3000] ^= 1, "path layer 0, "),
        (|engine| engine.state.clock.beats += 1, "tick 1 (0.1 s), the clock"),
        (
            |engine| engine.state.people[17].pace.0 += 1,
            "tick 1 (0.1 s), person 17 in the cell at (",
        ),
        (|engine| engine.state.walking += 1, "the number of people walking"),
        (|engine| engine.state.alarms[5].0 += 1, "the alarm of person 5"),
        (|engine| engine.state.slots[0].claim = 1, "cell 0, which is not walkable"),
        (|engine| engine.state.occupancy[0] ^= 1, "occupancy word 0"),
        (|engine| engine.tallies.lines[0].count += 1, "line 0"),
        (|engine| engine.tallies.areas[0].present += 1, "area 0"),
    ];
    let world = builtin_world("concert-hall");
    assert_eq!(difference(&world, &mut planned(CpuEngine::new(world.clone()))), None);
    for (plant, expected) in plants {
        let mut engine = planned(CpuEngine::new(world.clone()));
        plant(&mut engine);
        let found = difference(&world, &mut engine).expect(expected);
        assert!(found.contains(expected), "{found}");
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn a_time_gap_that_is_off_by_one_on_the_gpu_is_caught_at_the_first_step() {
    let world = builtin_world("room");
    let mut engine = planned(GpuEngine::new(&gpu(), &world).unwrap());
    engine
        .buffers
        .write("rules", &[Rules { time_gap: world.rules.time_gap + Time(1), ..world.rules }]);
    let first_step =
        world.people.iter().map(|person| person.due.0.div_ceil(world.rules.tick.0)).min().unwrap();
    let found = difference(&world, &mut engine).unwrap();
    assert!(found.starts_with(&format!("tick {first_step} ")), "{found}");
}

#[test]
#[ignore = "needs a GPU adapter"]
fn a_distance_that_is_off_by_one_on_the_gpu_is_caught() {
    let world = builtin_world("room");
    let mut engine = planned(GpuEngine::new(&gpu(), &world).unwrap());
    let mut paths = engine.paths().unwrap().into_owned();
    paths[world.people[0].cell.index()] += 1;
    engine.buffers.write("paths", &paths);
    assert!(difference(&world, &mut engine).unwrap().starts_with("path layer 0, the cell at ("));
}

#[test]
#[ignore = "needs a GPU adapter"]
fn a_lost_device_is_an_error_at_every_stage() {
    let world = builtin_world("concert-hall");
    let doomed = Device::gpu().unwrap().gpu.unwrap();
    let mut engine = planned(GpuEngine::new(&doomed, &world).unwrap());
    engine.run(&Stage::TICK, 3).unwrap();
    doomed.lose();
    let errors = [
        engine.run(&Stage::TICK, 3).err(),
        engine.people().err(),
        engine.plan().err(),
        GpuEngine::new(&doomed, &world).err(),
    ];
    for error in errors.map(Option::unwrap) {
        assert_eq!(error.kind(), ErrorKind::Machine);
        assert!(error.to_string().contains("lost"), "{error}");
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn ticks_that_the_device_skipped_are_noticed() {
    let mut engine = planned(GpuEngine::new(&gpu(), &builtin_world("room")).unwrap());
    engine.run(&Stage::TICK, 3).unwrap();
    engine.buffers.write("clock", &[0u32; 3]);
    let error = engine.run(&Stage::TICK, 2).unwrap_err();
    assert!(error.to_string().contains("it ran 2 of 5 ticks"), "{error}");
}

#[test]
fn every_random_scenario_is_valid() {
    for seed in (0..300).chain([u64::MAX]) {
        assert!(!world(&random::scenario(seed)).people.is_empty(), "seed {seed}");
    }
}
