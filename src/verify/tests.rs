use super::*;
use crate::error::ErrorKind;
use crate::model::rules::Rules;
use crate::model::time::Time;
use crate::scenario::builtin;
use crate::simulation::cpu::CpuEngine;
use crate::simulation::engine::{Engine, Stage};
use crate::simulation::gpu::GpuEngine;
use crate::simulation::{Device, Hazard, Simulation};
use crate::testing::{gpu_device, start, world};

fn shipped(name: &str, device: &Device) -> Simulation {
    start(builtin::text(name).unwrap(), device)
}

fn engine_of<E: Engine>(simulation: &mut Simulation) -> &mut E {
    (&mut *simulation.engine as &mut dyn std::any::Any).downcast_mut().unwrap()
}

fn difference_until(
    suspect: &mut Simulation,
    reference: &mut Simulation,
    until: Time,
) -> Option<String> {
    compare([suspect, reference], until, |_| {}).unwrap().difference
}

fn difference(suspect: &mut Simulation) -> Option<String> {
    let mut reference = Simulation::new(&suspect.scenario, &Device::cpu()).unwrap();
    difference_until(suspect, &mut reference, Time::NEVER)
}

#[test]
fn a_difference_planted_in_any_part_of_the_state_is_named() {
    type Plant = fn(&mut CpuEngine);
    let plants: [(Plant, &str); 21] = [
        (|engine| engine.ground.fields.paths[3000] ^= 1, "path layer 0, "),
        (|engine| *engine.ground.fields.slowness.last_mut().unwrap() ^= 1, "the slowness of cell"),
        (|engine| engine.ground.fields.troughs[0] ^= 1, "word 0 of the troughs"),
        (|engine| engine.queues.waits[0] ^= 1, "the wait in cell 0"),
        (|engine| engine.queues.queues[0] ^= 1, "the queue in cell 0"),
        (|engine| engine.state.clock.ticks += 1, "tick 0 (0 s), the clock"),
        (|engine| engine.state.people[17].base_pace.0 += 1, "person 17 in the cell at ("),
        (|engine| engine.state.counters.walking += 1, "the counters"),
        (|engine| engine.state.wake_times[5].0 += 1, "the wake time of person 5"),
        (|engine| engine.state.slots[0].claim.set(1), "cell 0, which is not walkable"),
        (|engine| engine.state.slots.last().unwrap().state.set(1), " of the flow limits"),
        (|engine| engine.state.occupancy[0] ^= 1, "occupancy word 0"),
        (|engine| engine.tallies.lines[0].count += 1, "line 0"),
        (|engine| engine.tallies.areas[0].present += 1, "area 0"),
        (|engine| engine.tallies.passages[1].count += 1, "the tally of passage 1"),
        (|engine| engine.tallies.last_passages[4] += 1, "the last passage of person 4"),
        (|engine| engine.tallies.exposures[6].heat_dose += 1, "the doses of person 6"),
        (|engine| engine.maps.tracks[3].x += 1, "the velocity of person 3"),
        (|engine| engine.maps.memories[2].past[0] += 1, "the histograms of map cell 2"),
        (|engine| engine.maps.patches[2].entropy += 1, "the values of map cell 2"),
        (|engine| engine.maps.records[2].strides += 1, "the record of map cell 2"),
    ];
    let text = "extends = 'concert-hall'\nmodel.congestion = 'reroute'
        hazards = [{ center = [3, 3], inner_radius = 0.5 }]
        smoke = [{ area = { rect = [0, 0, 9, 9] }, extinction = 1 }]
        doors = [{ from = [38, 10], to = [38, 18], max_flow = 2 }]";
    assert_eq!(difference(&mut start(text, &Device::cpu())), None);
    for (plant, expected) in plants {
        let mut suspect = start(text, &Device::cpu());
        plant(engine_of(&mut suspect));
        let found = difference(&mut suspect).expect(expected);
        assert!(found.contains(expected), "{found}");
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn a_time_gap_that_is_off_by_one_on_the_gpu_is_caught_at_the_first_step() {
    let mut suspect = shipped("rimea-7", &gpu_device());
    let rules = suspect.world.rules;
    engine_of::<GpuEngine>(&mut suspect)
        .buffers
        .write("rules", &[Rules { time_gap: rules.time_gap + Time(1), ..rules }]);
    let first_step = suspect
        .world
        .people
        .iter()
        .map(|person| person.due.0.div_ceil(rules.tick.0))
        .min()
        .unwrap();
    let found = difference(&mut suspect).unwrap();
    assert!(found.starts_with(&format!("tick {first_step} ")), "{found}");
}

#[test]
#[ignore = "needs a GPU adapter"]
fn a_distance_that_is_off_by_one_on_the_gpu_is_caught() {
    let mut suspect = shipped("room", &gpu_device());
    let mut paths = suspect.engine.paths().unwrap().into_owned();
    paths[suspect.world.people[0].cell.index()] += 1;
    suspect.engine.adopt(&paths);
    assert!(difference(&mut suspect).unwrap().contains("path layer 0, the cell at ("));
}

#[test]
#[ignore = "needs a GPU adapter"]
fn sixty_four_hazards_added_and_removed_mid_run_leave_the_engines_identical() {
    let mut both = [gpu_device(), Device::cpu()].map(|device| shipped("concert-hall", &device));
    for round in 0..4 {
        for simulation in &mut both {
            for nth in 0..64 {
                let (name, center) = (
                    format!("spark-{nth}"),
                    [6.0 + f64::from(nth % 8) * 4.0, 1.0 + f64::from(nth / 8) * 3.0],
                );
                match (round, nth % 2) {
                    (1, 0) => simulation.add_hazard(Hazard::new(&name, center, 0.3, 2.0)).unwrap(),
                    (1, 1) => simulation
                        .add_hazard(
                            Hazard::new(&name, center, 0.1, 3.0).growing(0.1, 1.0).ending_at(35.0),
                        )
                        .unwrap(),
                    (2, 0) => simulation.remove_hazard(&name).unwrap(),
                    _ => {}
                }
            }
        }
        let [gpu, cpu] = &mut both;
        assert_eq!(
            difference_until(gpu, cpu, Time::from_seconds(f64::from(10 * round + 10))),
            None
        );
    }
    assert!(both[0].results().unwrap().casualties > 0);
}

#[test]
#[ignore = "needs a GPU adapter"]
fn a_store_in_a_texture_leads_people_as_one_in_a_buffer_does() {
    let text = "extends = 'museum'\nmodel.congestion = 'reroute'";
    let mut suspect = start(text, &gpu_device().with_largest_binding(0));
    let paths = suspect.engine.buffers().unwrap().get("paths").size() as usize;
    assert_eq!(paths, 4 * suspect.world.grid.len(), "one layer at a time");
    assert!(engine_of::<GpuEngine>(&mut suspect).store.is_in_texture());
    assert!(suspect.world.layers.len() > 2);
    let mut reference = start(text, &Device::cpu());
    assert_eq!(difference_until(&mut suspect, &mut reference, Time::from_seconds(30.0)), None);
}

#[test]
#[ignore = "needs a GPU adapter"]
fn a_lost_device_is_an_error_at_every_stage() {
    let doomed = Device::gpu().unwrap();
    let mut simulation = shipped("two-doors", &doomed);
    simulation.run_until(1.0).unwrap();
    doomed.gpu.as_ref().unwrap().lose();
    let errors = [
        simulation.step().err(),
        simulation.people().err(),
        simulation.engine.plan().err(),
        simulation.engine.survey().err(),
        simulation.add_hazard(Hazard::new("fire", [5.0, 5.0], 1.0, 2.0)).err(),
        Simulation::new(&simulation.scenario, &doomed).err(),
    ];
    for error in errors.map(Option::unwrap) {
        assert_eq!(error.kind(), ErrorKind::Machine);
        assert!(error.to_string().contains("lost"), "{error}");
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn an_error_in_one_simulation_leaves_the_others_on_its_device_alone() {
    let device = Device::gpu().unwrap();
    let [mut faulty, mut earlier] = ["room"; 2].map(|name| shipped(name, &device));
    // Past the end of the buffer.
    engine_of::<GpuEngine>(&mut faulty).buffers.write_at("clock", 1 << 20, &[0u32]);
    for _ in 0..2 {
        assert_eq!(faulty.step().unwrap_err().kind(), ErrorKind::Machine);
    }
    assert_eq!(difference(&mut earlier), None);
    assert_eq!(difference(&mut shipped("room", &device)), None);
}

#[test]
#[ignore = "needs a GPU adapter"]
fn ticks_that_the_device_skipped_are_noticed() {
    let mut simulation = shipped("room", &gpu_device());
    let engine: &mut GpuEngine = engine_of(&mut simulation);
    engine.run(&Stage::TICK, 3).unwrap();
    engine.buffers.write("clock", &[0u32; 3]);
    let error = engine.run(&Stage::TICK, 2).unwrap_err();
    assert!(error.to_string().contains("it ran 2 of 5 ticks"), "{error}");
}

#[test]
fn random_scenarios_are_valid_and_the_first_twenty_use_every_feature() {
    let features: Vec<u32> = (1..=300)
        .chain([u64::MAX])
        .map(|seed| world(&random::scenario(seed)).rules.features)
        .collect();
    let all = crate::model::rules::SHARED.iter().fold(0, |all, (_, feature)| all | feature);
    let steering = crate::model::rules::STEERING | crate::model::rules::OWN_ROUTES;
    assert_eq!(features[..20].iter().fold(0, |used, features| used | features), all & !steering);
}

#[test]
#[ignore = "needs a GPU adapter"]
fn in_steering_a_parameter_that_is_a_little_off_on_the_gpu_is_caught_in_its_phase() {
    use crate::model::steering::Steering;
    type Plant = fn(&mut Steering);
    let plants: [(Plant, Option<&str>); 5] = [
        (|_| {}, None),
        (|it| it.time_gap *= 1.02, Some("reaction")),
        (|it| it.look_interval.0 += 500, Some("perception")),
        (|it| it.bucket_scale *= 0.99, Some("index")),
        (|it| it.is_adaptive = 0, Some("planning")),
    ];
    for (plant, phase) in plants {
        let [mut suspect, mut reference] =
            [gpu_device(), Device::cpu()].map(|it| shipped("doorway", &it));
        let mut steering = suspect.world.arena.as_ref().unwrap().steering;
        plant(&mut steering);
        engine_of::<GpuEngine>(&mut suspect).buffers.write("steering", &[steering]);
        let found = difference_until(&mut suspect, &mut reference, Time::from_seconds(5.0));
        assert_eq!(found.is_some(), phase.is_some(), "{found:?}");
        assert!(found.iter().zip(phase).all(|(text, phase)| text.contains(phase)), "{found:?}");
    }
}
