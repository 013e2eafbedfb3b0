//! Twins of `measure/observe.wgsl` and `measure/accumulate.wgsl`.

use super::{Gauges, Tallies};
use crate::model::grid::STRAIGHT;
use crate::model::layered::{Map, Person, State};

/// Adds everyone to the lines that they just crossed and the areas that they are in.
pub fn observe(map: Map, gauges: &Gauges, state: &State, roster: &[u32], tallies: &mut Tallies) {
    let now = state.clock.now;
    for &id in roster {
        let person = &state.people[id as usize];
        let stepped = person.stepped_at == now;
        for mark in gauges.marks_at(person.cell) {
            if mark.across == 0 {
                if person.is_inside() {
                    let area = &mut tallies.areas[mark.gauge as usize];
                    area.present += 1;
                    area.headway += if stepped { headway(map, person) } else { 0 };
                }
            } else if stepped
                && mark.across & map.grid.direction(person.cell, person.previous).bit() != 0
            {
                let index = id as usize * tallies.lines.len() + mark.gauge as usize;
                let (word, bit) = (&mut tallies.crossed[index / 32], 1 << (index % 32));
                if *word & bit == 0 {
                    *word |= bit;
                    tallies.lines[mark.gauge as usize].add(now);
                }
            }
        }
    }
}

/// How far a person's last step took them along their route. Shuffling sideways in a queue is
/// not speed.
fn headway(map: Map, person: &Person) -> i32 {
    let direction = map.grid.direction(person.previous, person.cell);
    let cost = if direction.is_diagonal() { map.rules.diagonal_cost } else { STRAIGHT };
    let gain = map.gain(person.layer, person.previous, person.cell);
    gain.signum() * (gain.unsigned_abs().min(cost) * direction.length() / cost) as i32
}

/// Folds this tick's counts into each area's totals.
pub fn accumulate(state: &State, tallies: &mut Tallies) {
    let now = state.clock.now;
    for area in &mut tallies.areas {
        let (present, headway) =
            (std::mem::take(&mut area.present), std::mem::take(&mut area.headway));
        if area.start < now && now <= area.end {
            area.ticks += 1;
            area.most_present = area.most_present.max(present);
            area.total_present.add(present);
            area.total_headway.add(headway);
        }
    }
}
