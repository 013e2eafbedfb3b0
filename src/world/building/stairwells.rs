//! Marks the stairs between floors, and the landings that join one flight to the next.
//!
//! People do not leave a stairwell because it is slow. So its queues stay out of the path layers, and
//! those on the floors choose among stairs by the queues at their doors.

use rustc_hash::FxHashMap;

use super::stairs::{lane_cost, weigh_lane};
use crate::model::grid::{Cell, Grid};
use crate::scenario::spec::Stair;
use crate::world::site::layout::Layout;
use crate::world::site::moves::Flight;

/// In meters: the longest walk from one flight to the next that is still a landing, and how much
/// longer than that walk one over any part of the landing may be.
const LONGEST_LANDING: f64 = 10.0;
const LEEWAY: f64 = 3.2;

pub fn mark(stairs: &[Stair], flights: &mut [Flight], layout: &Layout, grid: &mut Grid) {
    let between_floors = Vec::from_iter((0..stairs.len()).filter(|&it| stairs[it].joins_floors()));
    let cells_of = |&index: &usize| flights[index].cells.iter().map(move |&cell| (cell, index));
    let flight_at = FxHashMap::from_iter(between_floors.iter().flat_map(cells_of));
    let [longest, leeway] =
        [LONGEST_LANDING, LEEWAY].map(|meters| (meters / layout.cell_size).round() as u32);
    for index in between_floors {
        let (stair, flight) = (&stairs[index], &mut flights[index]);
        let below = flight.ends[0].iter().filter(|it| !it.2).map(|it| it.0);
        let from_foot = steps_from(grid, below.collect(), longest + leeway);
        let heads = from_foot.iter().filter(|(cell, _)| flight_at.contains_key(cell));
        let nearest = heads.clone().map(|(cell, steps)| (*steps, *cell)).min();
        if let Some((shortest, head)) = nearest.filter(|it| it.0 <= longest) {
            let to_head =
                steps_from(grid, heads.map(|(cell, _)| *cell).collect(), shortest + leeway);
            let is_on_the_way = |cell: &Cell| {
                !flight_at.contains_key(cell)
                    && to_head.get(cell).is_some_and(|it| it + from_foot[cell] <= shortest + leeway)
            };
            flight.landing = from_foot.keys().copied().filter(is_on_the_way).collect();
            flight.landing.sort_unstable();
            weigh_turn([stair, &stairs[flight_at[&head]]], &flight.landing, layout, grid);
        }
        for &cell in flight.cells.iter().chain(&flight.landing) {
            grid.edit(cell, |it| it.in_stairwell = 1);
        }
    }
}

/// Where the next flight starts right beside the foot of the last, the landing is a turn like one within a stair.
fn weigh_turn([above, below]: [&Stair; 2], landing: &[Cell], layout: &Layout, grid: &mut Grid) {
    let ([(foot, outward), (head, backward)], width) =
        ([above.ends()[0], below.ends()[1]], above.width.min(below.width));
    if outward.dot(backward) > 0.7 && (0.9 * width..2.0 * width).contains(&foot.distance(head)) {
        let path = [
            foot - outward,
            foot + outward * width / 2.0,
            head + backward * width / 2.0,
            head - backward,
        ];
        for &cell in landing {
            weigh_lane(grid, cell, lane_cost(&path, width, layout.locate(cell).1).max(1.0));
        }
    }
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
