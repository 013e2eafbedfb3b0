//! How people move, against formulas and published figures.

use throng::Scenario;

use crate::helpers::{assert_near, run, run_with_seed, scenario, start};

/// A corridor 2 m wide with an exit after 40 m, turned about its start.
fn corridor(degrees: u32, crowd: &str) -> String {
    let turn = format!("repeat = {{ count = 1, around = [0, 0], start = {degrees} }}");
    format!(
        "floors = [{{ walkable = {{ rect = [-1, -1, 42, 1], {turn} }} }}]
         exits = [{{ area = {{ rect = [40, -1, 42, 1], {turn} }} }}]
         crowds = [{crowd}]\n"
    )
}

#[test]
fn a_lone_walker_takes_length_over_speed() {
    for degrees in [0, 45, 90, 180] {
        for speed in [0.5, 1.0, 1.33, 2.2, 6.0] {
            let results =
                run(&corridor(degrees, &format!("{{ positions = [[0, 0]], speed = {speed} }}")));
            assert_near(results.evacuation_time_s, 40.0 / speed, 0.02 * 40.0 / speed);
        }
    }
}

#[test]
fn small_cells_do_not_cap_the_speed() {
    let results =
        run(&(corridor(0, "{ positions = [[0, 0]], speed = 2 }") + "model.cell_size = 0.1"));
    assert_near(results.evacuation_time_s, 20.0, 0.1);
}

#[test]
fn nobody_moves_before_their_delay_is_over() {
    let mut simulation =
        start(&scenario(&corridor(0, "{ positions = [[0, 0]], speed = 0.5, delay = 12.3 }")));
    let at_first = simulation.people().unwrap();
    simulation.run_until(12.3).unwrap();
    assert_eq!(simulation.people().unwrap(), at_first);
    simulation.run_until(12.8).unwrap();
    assert_ne!(simulation.people().unwrap(), at_first);
}

#[test]
fn walkers_find_their_way_through_people_who_have_not_started() {
    let scenario = scenario(
        "floors = [{ walkable = { rect = [0, 0, 30, 8] } }]
         exits = [{ area = { rect = [29, 0, 30, 8] } }]
         crowds = [{ area = { rect = [0, 0, 5, 8] }, count = 50 }, { area = { rect = [8, 0, 25, 8] }, density = 1.5, delay = 600 }]
         time_limit = 300",
    );
    for seed in 1..=10 {
        assert_eq!(run_with_seed(&scenario, seed).evacuated, 50, "seed {seed}");
    }
}

#[test]
fn people_pass_an_exit_that_is_not_theirs() {
    let results = run(
        "floors = [{ walkable = { rect = [0, 0, 30, 3] } }]
         exits = [{ name = 'near', area = { rect = [14, 0, 16, 2] } }, { name = 'far', area = { rect = [29, 0, 30, 3] } }]
         crowds = [{ area = { rect = [0, 0, 12, 3] }, count = 100, exit = { near = 0.3, far = 0.7 } }]",
    );
    assert_eq!([results.exits[0].count, results.exits[1].count], [30, 70]);
}

#[test]
fn whoever_cannot_reach_their_own_exit_takes_the_nearest() {
    let results = run(
        "floors = [{ walkable = { rect = [0, 0, 30, 3] } }]
         exits = [{ name = 'near', area = { rect = [14, 0, 16, 3] } }, { name = 'far', area = { rect = [29, 0, 30, 3] } }]
         crowds = [{ area = { rect = [0, 0, 12, 3] }, count = 20, exit = 'far' }]",
    );
    assert_eq!([results.exits[0].count, results.exits[1].count], [20, 0]);
    assert!(results.warnings[0].contains("20 people cannot reach their own exit"));
}

#[test]
fn a_door_passes_the_flow_of_its_profile() {
    // Persons per meter and second: about 1.9 in the laboratory, and 1.3 in IMO MSC.1/Circ.1533.
    for (profile, expected) in [("measured", 1.9), ("design", 1.3)] {
        let mut scenario = Scenario::builtin("room").unwrap();
        scenario.set("model.profile", profile).unwrap();
        let flow: f64 =
            (1..=10).map(|seed| run_with_seed(&scenario, seed).exits[0].flow_per_s.unwrap()).sum();
        assert_near(flow / 10.0 / 1.2, expected, 0.1 * expected);
    }
}

#[test]
fn under_the_design_profile_speed_falls_with_density_as_weidmann_found() {
    for density in [0.5, 1.0, 2.0, 3.0, 4.0, 5.0] {
        let results = run(&format!(
            "time_limit = 40\nmodel.profile = 'design'
             floors = [{{ walkable = {{ rect = [0, 0, 200, 10] }} }}]
             exits = [{{ area = {{ rect = [199.6, 0, 200, 10] }} }}]
             crowds = [{{ area = {{ rect = [0, 0, 199.6, 10] }}, density = {density} }}]
             areas = [{{ area = {{ rect = [80, 0, 120, 10] }}, start = 10 }}]"
        ));
        let weidmann = 1.34 * (1.0 - f64::exp(-1.913 * (1.0 / density - 1.0 / 5.4)));
        assert_near(results.areas[0].mean_speed, weidmann, 0.1);
        assert_near(results.areas[0].mean_density, density, 0.1 * density);
    }
}

/// Banerjee et al. 2009, Fig. 2.
#[test]
fn the_halls_middle_doors_are_used_far_more_with_diagonal_costs() {
    let through_the_middle = |diagonal_costs: &str| -> u32 {
        let mut scenario = Scenario::builtin("hall").unwrap();
        scenario.set("model.diagonal_costs", diagonal_costs).unwrap();
        let runs = (1..=10).map(|seed| run_with_seed(&scenario, seed));
        runs.inspect(|results| assert_eq!(results.evacuated, 500))
            .flat_map(|results| results.lines)
            .map(|line| line.count)
            .sum()
    };
    let (with, without) = (through_the_middle("true"), through_the_middle("false"));
    assert!(with > 300 && with > 10 * without, "{with} with, {without} without");
}

#[test]
fn lines_and_areas_measure_a_lone_walker_as_the_formulas_say() {
    let gauges = "
        lines = [{ from = [10.2, -1], to = [10.2, 1] }, { from = [19, -5], to = [21.4, 5] }, { from = [-0.6, -1], to = [-0.6, 1] }]
        areas = [
          { area = { rect = [10.2, -1, 20.2, 1] }, start = 5, end = 25 },
          { area = { rect = [10.2, -1, 20.2, 1] }, end = 5 },
          { area = { rect = [10.2, -1, 20.2, 1] }, start = 100 },
        ]";
    let results = run(&(corridor(0, "{ positions = [[0, 0]], speed = 1 }") + gauges));
    assert_near(results.lines[0].first_s, 10.2, 0.11);
    assert_near(results.lines[1].last_s, 20.2, 0.5);
    assert_eq!(results.lines.iter().map(|line| line.count).collect::<Vec<_>>(), [1, 1, 0]);
    assert_eq!((results.lines[0].flow_per_s, results.lines[2].first_s), (None, None));

    // One person in 20 m², for 10 of 20 s.
    let [crossed, not_yet, too_late] = &results.areas[..] else { panic!() };
    assert_near(crossed.mean_density, 0.025, 0.0005);
    assert_near(crossed.max_density, 0.05, 1e-9);
    assert_near(crossed.mean_speed, 1.0, 0.02);
    assert_eq!(
        (not_yet.mean_density, not_yet.mean_speed, too_late.mean_density),
        (Some(0.0), None, None)
    );
}

#[test]
fn a_person_counts_once_on_a_line_that_they_cross_twice() {
    let results = run(
        "floors = [{ walkable = { rect = [0, 0, 10, 4] }, obstacles = { rect = [0, 1.9, 8, 2.1] } }]
         exits = [{ area = { rect = [0, 2.1, 1, 4] } }]
         crowds = [{ area = { rect = [0, 0, 4, 1.9] }, count = 20 }]
         lines = [{ from = [5, 0], to = [5, 4] }]",
    );
    assert_eq!((results.evacuated, results.lines[0].count), (20, 20));
}

#[test]
fn floors_that_overlap_in_plan_stay_apart() {
    let mut simulation = start(&scenario(
        "floors = [{ walkable = { rect = [0, 0, 8, 8] } }, { name = 'upper', walkable = { rect = [0, 0, 12, 4] } }]
         exits = [{ floor = 'upper', area = { rect = [11, 0, 12, 4] } }]
         crowds = [{ positions = [[1, 1]] }, { floor = 'upper', positions = [[1, 1]] }]",
    ));
    simulation.run().unwrap();
    let people = simulation.people().unwrap();
    let fates: Vec<_> =
        people.iter().map(|person| (&*person.floor, person.exit.is_some())).collect();
    assert_eq!(fates, [("ground", false), ("upper", true)]);
}

#[test]
fn a_run_depends_on_its_seed_and_not_on_how_it_is_stepped() {
    let scenario = Scenario::builtin("concert-hall").unwrap();
    let mut stepped = start(&scenario);
    while !stepped.is_finished() {
        stepped.step().unwrap();
    }
    let (stepped, whole) = (stepped.results().unwrap(), run_with_seed(&scenario, 1));
    assert_eq!((&stepped.state_hash, &stepped.areas), (&whole.state_hash, &whole.areas));
    assert_ne!(whole.state_hash, run_with_seed(&scenario, 2).state_hash);
}
