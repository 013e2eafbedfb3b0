//! A program that was written against Throng 0.1.0, and uses all of its public interface. It is
//! never edited.

use std::sync::Arc;

use throng::{
    AreaStats, Congestion, Device, Error, ErrorKind, Flow, Hazard, Person, Result, Results,
    Scenario, ScenarioBuilder, Score, Shape, Simulation, Timing,
};

fn can_be_shared<T: Send + Sync + Clone + std::fmt::Debug>() {}
fn can_be_sent<T: Send>() {}

pub fn main(scenario_file: &str) -> Result<()> {
    can_be_shared::<(Scenario, ScenarioBuilder, Shape, Device, Hazard, Person, Results, Error)>();
    can_be_sent::<Simulation>();
    let _: [fn() -> Device; 2] = [Device::auto, Device::cpu];
    let _: (fn() -> Result<Device>, fn(&str) -> Result<Device>) = (Device::gpu, Device::gpu_named);
    let device = Device::cpu();
    let (backend, name): (&'static str, String) = (device.backend(), device.name());
    assert!(backend == "cpu" && name.contains("CPU"));

    let mistake: Error = Scenario::from_toml("floors = 1").unwrap_err();
    assert!(mistake.kind() == ErrorKind::Input && mistake.kind() != ErrorKind::Machine);
    let _: &dyn std::error::Error = &mistake;
    assert_eq!(Scenario::builtin("room")?.seed(), 1);

    let builder: ScenarioBuilder = Scenario::builder()
        .walkable(Shape::polygon([[0.0, 0.0], [12.0, 0.0], [12.0, 8.0], [0.0, 8.0]]))
        .obstacle(Shape::circle(6.0, 4.0, 0.5))
        .exit("door", Shape::rect(11.0, 3.0, 12.0, 5.0))
        .crowd("guests", Shape::rect(0.0, 0.0, 4.0, 8.0), 20);
    let mut built = builder.build()?;
    built.set("model.movement", "steering")?;
    built.set_seed(3);
    let steered = Simulation::new(&built, &device)?.run()?;
    let Score { total, collisions, time_s, energy, acceleration, .. } = steered.score.unwrap();
    assert!((total - (150.0 * collisions + time_s + energy + acceleration)).abs() < 1e-6);
    assert_eq!((steered.seed, steered.evacuated, steered.collisions.is_some()), (3, 20, true));

    let scenario = Scenario::load(scenario_file)?;
    let mut simulation = Simulation::new(&scenario, &device)?;
    let warnings: &[String] = simulation.warnings();
    assert!(scenario.name() == "Lecture room" && warnings.is_empty());
    simulation.step()?;
    simulation.run_until(2.0)?;
    let spark = Hazard::new("spark", [0.5, 13.5], 0.2, 1.0).on_floor("gallery");
    simulation.add_hazard(spark.with_intensity(2.0).growing(0.1, 0.4).ending_at(20.0))?;
    simulation.run_until(4.0)?;
    simulation.remove_hazard("spark")?;
    assert!(simulation.time() == 4.0 && !simulation.is_finished());
    assert_eq!(simulation.results()?.evacuation_time_s, None);

    let results: Results = simulation.run()?;
    for person in simulation.people()? {
        let Person { id, crowd, floor, position, free_speed, has_entered, group, .. } = person;
        let _: (u32, Arc<str>, Arc<str>, [f64; 2], f64) = (id, crowd, floor, position, free_speed);
        let _: (Option<Arc<str>>, Option<u32>) = (person.exit, group);
        assert!(has_entered && person.exit_time_s.xor(person.casualty_time_s).is_some());
    }
    let copy: Results = serde_json::from_str(&serde_json::to_string(&results).unwrap()).unwrap();
    assert_eq!(copy, results);

    let Results { people, evacuated, casualties, remaining, trapped, not_entered, .. } = copy;
    assert_eq!([people, evacuated + casualties, remaining + trapped + not_entered], [50u32, 50, 0]);
    let Results { evacuation_time_s, t50_s, t90_s, t99_s, simulated_s, tick_s, .. } = copy;
    assert!([tick_s, t50_s, t90_s, t99_s, evacuation_time_s, Some(simulated_s)].is_sorted());
    let Results { throng_version, scenario, movement, profile, congestion, .. } = copy;
    assert_eq!(
        [scenario, movement, profile, congestion],
        ["Lecture room", "layered", "design", "reroute"]
    );
    let _: [String; 4] = [throng_version, copy.backend, copy.device, copy.state_hash];
    let _: (u32, [Vec<String>; 2]) = (copy.format_version, [copy.overrides, copy.warnings]);
    let Timing { setup_s, plan_s, simulate_s, .. } = copy.timing;
    assert!(setup_s + plan_s + simulate_s > 0.0);
    for Flow { name, count, first_s, last_s, flow_per_s, .. } in
        [copy.exits, copy.lines, copy.doors].concat()
    {
        assert!(count > 1u32 && first_s < last_s && flow_per_s > Some(0.0), "{name}");
    }
    for Congestion { bottleneck, floor, position, width_m, start_s, end_s, peak_people, .. } in
        copy.congestions.unwrap()
    {
        let _: ([String; 2], [f64; 2], f64, u32) =
            ([bottleneck, floor], position, width_m, peak_people);
        assert!(Some(start_s) <= end_s);
    }
    for AreaStats {
        name, mean_density, max_density, mean_speed, mean_entropy, max_surprise, ..
    } in copy.areas
    {
        let figures: [Option<f64>; 5] =
            [mean_density, max_density, mean_speed, mean_entropy, max_surprise];
        assert!(figures.iter().all(Option::is_some), "{name}");
    }
    Ok(())
}
