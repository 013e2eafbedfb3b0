//! The model's parameters, as the integers that the tick works with.

use crate::model::grid::{DIAGONAL, Grid, STRAIGHT};
use crate::model::layered::{Person, Rules, STEP_WORTH};
use crate::model::time::Time;
use crate::random::mix;
use crate::scenario::spec::{Model, Profile};

/// The usual tick of 0.1 s, then shorter ones that divide it.
const TICKS: [Time; 5] = [Time(1000), Time(500), Time(250), Time(100), Time(50)];

pub fn new(model: &Model, seed: u64, grid: &Grid, people: &[Person], layers: usize) -> Rules {
    // Nobody takes two steps in one tick, so a tick must be no longer than the quickest step.
    let quickest = people.iter().map(|person| person.pace).min().unwrap_or(Time::NEVER);
    let tick = TICKS.into_iter().find(|&tick| tick <= quickest).unwrap_or(quickest);
    let last_start = people.iter().map(|person| person.due).max().unwrap_or_default();

    let published = model.profile == Profile::Paper;
    let diagonal_cost = if model.diagonal_costs { DIAGONAL } else { STRAIGHT };
    Rules {
        seed: mix(0, seed) as u32,
        width: grid.width,
        cells: grid.len() as u32,
        tick,
        diagonal_cost,
        straight_worth: STEP_WORTH / STRAIGHT,
        // The paper compares where steps end, which favors the longer, diagonal ones. The other
        // profiles compare progress per unit of length.
        diagonal_worth: STEP_WORTH / if published { STRAIGHT } else { diagonal_cost },
        neighbor_cost: (model.neighbor_cost * f64::from(STEP_WORTH)).round() as u32,
        may_stay: u32::from(!published),
        time_gap: Time::from_seconds(model.time_gap),
        patience: model.patience.map_or(Time::NEVER, Time::from_seconds),
        swap_time: Time::from_seconds(model.swap_time),
        only_queues_from: if layers > 1 { Time::NEVER } else { last_start },
    }
}
