//! Groups and leaders.

use std::collections::BTreeMap;

use glam::DVec2;
use throng::{Person, Scenario};

use crate::helpers::{run_with_seed, scenario, start};

/// The mean over time of what `measure` finds in the people of each group that is wholly inside.
fn mean_over_groups(scenario: &Scenario, measure: impl Fn(&[&Person], &Person) -> f64) -> f64 {
    let (mut simulation, mut samples) = (start(scenario), Vec::new());
    while !simulation.is_finished() {
        simulation.run_until(simulation.time() + 1.0).unwrap();
        let people = simulation.people().unwrap();
        let mut groups: BTreeMap<u32, Vec<&Person>> = BTreeMap::new();
        people.iter().for_each(|person| {
            person.group.iter().for_each(|&group| groups.entry(group).or_default().push(person))
        });
        groups.retain(|&first, members| {
            members.iter().chain([&&people[first as usize]]).all(|it| it.exit.is_none())
        });
        samples.extend(
            groups.iter().map(|(&first, members)| measure(members, &people[first as usize])),
        );
    }
    assert_eq!(simulation.results().unwrap().remaining, 0);
    samples.iter().sum::<f64>() / samples.len() as f64
}

fn mean_distance(members: &[&Person], from: DVec2) -> f64 {
    members.iter().map(|member| from.distance(member.position.into())).sum::<f64>()
        / members.len() as f64
}

fn with_and_without_cohesion(
    mut scenario: Scenario,
    measure: impl Fn(&[&Person], &Person) -> f64,
) -> [f64; 2] {
    ["1", "0"].map(|cohesion| {
        scenario.set("model.cohesion", cohesion).unwrap();
        mean_over_groups(&scenario, &measure)
    })
}

#[test]
fn a_groups_spread_stays_under_half_that_of_the_same_people_ungrouped() {
    let spread = |members: &[&Person], _: &Person| {
        mean_distance(
            members,
            members.iter().map(|member| DVec2::from(member.position)).sum::<DVec2>()
                / members.len() as f64,
        )
    };
    for seed in 1..=10 {
        let mut scenario = Scenario::builtin("families").unwrap();
        scenario.set_seed(seed);
        let [together, apart] = with_and_without_cohesion(scenario, spread);
        assert!(together < 0.5 * apart, "seed {seed}: {together} m against {apart} m");
    }
}

#[test]
fn groups_get_through_a_narrow_door_and_around_a_thin_wall() {
    let text = |group_size: u32| {
        format!(
            "floors = [{{ walkable = [{{ rect = [0, 0, 10, 10] }}, {{ rect = [10, 4, 20, 4.8] }}, {{ rect = [12, 4.8, 20, 6] }}],
                          obstacles = {{ line = [[10.1, 4.8], [19, 4.8]], width = 0.05 }} }}]
             exits = [{{ area = {{ rect = [12, 4.9, 12.4, 6] }} }}]
             crowds = [{{ area = {{ rect = [0, 0, 10, 10] }}, count = 120, group_size = {group_size} }}]"
        )
    };
    for seed in 1..=10 {
        let [alone, pairs, large] = [1, 2, 12]
            .map(|size| run_with_seed(&scenario(&text(size)), seed).evacuation_time_s.unwrap());
        assert!(pairs.max(large) < 2.0 * alone, "seed {seed}: {alone}, {pairs}, {large}");
    }
}

#[test]
fn a_group_shares_one_exit() {
    let mut simulation = start(&scenario("extends = 'counterflow'
        crowds = [{ name = 'trios', area = { rect = [11, 4, 19, 6] }, count = 30, group_size = 3, exit = { west = 0.5, east = 0.5 } }]"));
    simulation.run().unwrap();
    let people = simulation.people().unwrap();
    assert!(people[..30].chunks(3).all(|trio| {
        trio.iter().all(|it| (it.group, &it.exit) == (Some(trio[0].id), &trio[0].exit))
    }));
    assert_eq!(
        people[..30].iter().filter(|person| person.exit.as_deref() == Some("west")).count(),
        15
    );
}

const TOUR: &str = "
    floors = [{ walkable = { rect = [0, 0, 70, 12] } }]
    exits = [{ name = 'near', area = { rect = [0, 0, 0.4, 12] } }, { name = 'far', area = { rect = [69.6, 0, 70, 12] } }]
    crowds = [
      { name = 'guide', positions = [[10, 6]], exit = 'far', speed = 0.7, delay = 15 },
      { name = 'party', area = { rect = [4, 2, 9, 10] }, count = 12, follows = 'guide' },
    ]";

#[test]
fn followers_take_their_leaders_exit_and_keep_close() {
    let results = run_with_seed(&scenario(TOUR), 1);
    assert_eq!([results.exits[0].count, results.exits[1].count], [0, 13]);
    let [close, loose] = with_and_without_cohesion(scenario(TOUR), |party, guide| {
        mean_distance(party, guide.position.into())
    });
    assert!(close < 3.0 && close < 0.5 * loose, "{close} m against {loose} m");
}

#[test]
fn a_leader_who_starts_amid_followers_is_hardly_slowed_by_them() {
    let scenario =
        scenario(&TOUR.replace("[4, 2, 9, 10] }, count = 12", "[6, 2, 14, 10] }, count = 20"));
    let alone = 15.0 + 59.5 / 0.7;
    for seed in 1..=10 {
        let time = run_with_seed(&scenario, seed).evacuation_time_s.unwrap();
        assert!(time < 1.2 * alone, "seed {seed}: {time}");
    }
}
