//! Marks the stairs between floors, and the landings that join one flight to the next.
//!
//! People do not leave a stairwell because it is slow. So its queues stay out of the path layers, and
//! those on the floors choose among stairs by the queues at their doors.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::grid::{Cell, Grid};

/// In meters: the longest walk from one flight to the next that is still a landing, and how much
/// longer than that walk one over any part of the landing may be.
const LONGEST_LANDING: f64 = 10.0;
const LEEWAY: f64 = 3.2;

pub struct Flight {
    pub cells: Vec<Cell>,
    /// The cells of the lower floor that its foot leads to.
    pub below: Vec<Cell>,
}

pub fn mark(grid: &mut Grid, flights: &[Flight], cell_size: f64) {
    let on_flights = FxHashSet::from_iter(flights.iter().flat_map(|it| it.cells.iter().copied()));
    let [longest, leeway] =
        [LONGEST_LANDING, LEEWAY].map(|meters| (meters / cell_size).round() as u32);
    let mut marked = Vec::from_iter(flights.iter().flat_map(|it| it.cells.iter().copied()));
    for flight in flights {
        let from_foot = steps_from(grid, flight.below.clone(), longest + leeway);
        let heads = from_foot.iter().filter(|(cell, _)| on_flights.contains(cell));
        let Some(shortest) =
            heads.clone().map(|(_, steps)| *steps).min().filter(|&it| it <= longest)
        else {
            continue;
        };
        let to_head = steps_from(grid, heads.map(|(cell, _)| *cell).collect(), shortest + leeway);
        let is_on_the_way = |cell: &Cell| {
            to_head.get(cell).is_some_and(|it| it + from_foot[cell] <= shortest + leeway)
        };
        marked.extend(from_foot.keys().copied().filter(is_on_the_way));
    }
    marked.sort_unstable();
    marked.into_iter().for_each(|cell| grid.edit(cell, |it| it.in_stairwell = 1));
}

/// The cells of a floor within so many steps of any of `front`, each with its number of steps.
fn steps_from(grid: &Grid, mut front: Vec<Cell>, most: u32) -> FxHashMap<Cell, u32> {
    let mut reached = FxHashMap::from_iter(front.iter().map(|&cell| (cell, 0)));
    for steps in 1..=most {
        let around = front.iter().flat_map(|&cell| grid.steps(cell)).map(|(_, next)| next);
        front = around
            .filter(|&next| !reached.contains_key(&next) && reached.insert(next, steps).is_none())
            .collect();
    }
    reached
}
