//! The evacuation curve as CSV: how many people were out by each second, in all and per exit.

use std::io::{self, Write};

use crate::model::agents::Person;
use crate::model::time::Time;
use crate::simulation::Results;
use crate::world::World;

pub fn write(
    out: &mut dyn Write,
    results: &Results,
    world: &World,
    people: &[Person],
) -> io::Result<()> {
    let mut csv = csv::Writer::from_writer(out);
    // The prefix also keeps a spreadsheet from taking a name for a formula.
    let exits = results.exits.iter().map(|exit| format!("exit:{}", exit.name));
    csv.write_record(
        ["time_s", "evacuated", "remaining", "casualties"]
            .map(String::from)
            .into_iter()
            .chain(exits),
    )?;

    let mut departures: Vec<(usize, Time)> =
        people.iter().filter_map(|it| world.exit_of(it).zip(it.exit_time())).collect();
    departures.sort_unstable_by_key(|(_, time)| *time);
    let mut departures = departures.into_iter().peekable();
    let [falls, shelterings] = [Person::casualty_time, Person::shelter_time].map(|time| {
        let mut times = Vec::from_iter(people.iter().filter_map(time));
        times.sort_unstable();
        times
    });
    let mut per_exit = vec![0u32; results.exits.len()];
    let end = results.simulated_s;
    for seconds in (0..end.ceil() as u32).map(f64::from).chain([end]) {
        while let Some((exit, _)) =
            departures.next_if(|(_, time)| *time <= Time::from_seconds(seconds))
        {
            per_exit[exit] += 1;
        }
        let evacuated: u32 = per_exit.iter().sum();
        let [casualties, sheltered] = [&falls, &shelterings]
            .map(|times| times.partition_point(|&time| time <= Time::from_seconds(seconds)) as u32);
        csv.serialize((
            seconds,
            evacuated,
            results.people - evacuated - casualties - sheltered,
            casualties,
            &per_exit,
        ))?;
    }
    csv.flush()
}
