//! How an evacuation stands.

use crate::error::Result;
use crate::model::agents::Person;
use crate::model::time::Time;
use crate::simulation::Simulation;

/// Flows are over this many of the last seconds.
const FLOW_WINDOW: f64 = 10.0;
const CURVE_POINTS: usize = 160;

#[derive(Default)]
pub struct Tally {
    pub people: u32,
    pub out: u32,
    pub casualties: u32,
    pub remaining: u32,
    pub trapped: u32,
    /// How many are on each floor.
    pub on_floors: Vec<u32>,
    /// Times, and how many were out by then.
    pub curve: Vec<[f64; 2]>,
    /// For each exit, how many left by it, and how many do per second.
    pub exits: Vec<(u32, f64)>,
    /// How many have crossed each line and then each door, and how many are in each area.
    pub crossings: Vec<u32>,
    pub in_areas: Vec<u32>,
}

impl Tally {
    pub fn new(simulation: &Simulation, people: &[Person]) -> Result<Self> {
        let now = simulation.time();
        let window = FLOW_WINDOW.min(now.max(1.0));
        let mut exits = vec![(0, 0.0); simulation.world.layers.exit_cells.len()];
        let mut curve = Vec::from_iter(
            (0..=CURVE_POINTS).map(|nth| [now * nth as f64 / CURVE_POINTS as f64, 0.0]),
        );
        for (exit, time) in
            people.iter().filter_map(|it| simulation.world.exit_of(it).zip(it.exit_time()))
        {
            // Those who left at a goal of their own belong to no exit.
            if let Some((count, flow)) = exits.get_mut(exit) {
                *count += 1;
                *flow += f64::from(time > Time::from_seconds(now - window)) / window;
            }
            curve[((time.seconds() / now * CURVE_POINTS as f64).ceil() as usize)
                .min(CURVE_POINTS)][1] += 1.0;
        }
        for index in 1..curve.len() {
            curve[index][1] += curve[index - 1][1];
        }
        let layout = &simulation.world.layout;
        let mut on_floors = vec![0; layout.floors.len()];
        people
            .iter()
            .filter(|it| it.is_inside())
            .for_each(|it| on_floors[layout.floor_of(it.cell)] += 1);
        let out = people.iter().filter_map(Person::exit_time).count() as u32;
        let remaining = people.iter().filter(|person| person.remains()).count() as u32;
        let tallies = (!simulation.world.gauges.is_empty())
            .then(|| simulation.engine.tallies())
            .transpose()?;
        Ok(Self {
            crossings: tallies.iter().flat_map(|it| &it.lines).map(|it| it.count).collect(),
            in_areas: tallies.iter().flat_map(|it| &it.areas).map(|it| it.present as u32).collect(),
            people: people.len() as u32,
            out,
            casualties: people.iter().filter_map(Person::casualty_time).count() as u32,
            remaining,
            trapped: remaining - simulation.progress.walking,
            curve,
            on_floors,
            exits,
        })
    }
}
