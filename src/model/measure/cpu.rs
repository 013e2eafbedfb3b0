//! Twins of the kernels in `shaders/measure/`.

use super::{Gauges, Tallies};
use crate::model::agents::{NOBODY, Person, Roster, State, Turn, TurnKind};
use crate::model::grid::{Cell, Direction, STRAIGHT};
use crate::model::layered::Environment;
use crate::model::maps::{Patch, is_seen};
use crate::model::rules::{Rules, STEERING};

/// Tells lines and areas about the moves that were just made.
pub fn observe(
    env: &Environment,
    gauges: &Gauges,
    state: &State,
    turns: &[Turn],
    tallies: &mut Tallies,
) {
    for turn in turns {
        let change = match turn.kind {
            TurnKind::ENTER => 1,
            TurnKind::FALL | TurnKind::FINISH => -1,
            _ => continue,
        };
        for mark in gauges.marks_at(turn.origin).filter(|mark| mark.is_area()) {
            tallies.areas[mark.gauge as usize].present += change;
        }
    }
    let mut observe_step = |turn: &Turn, id: u32, origin: Cell, direction: Direction| {
        let person = &state.people[id as usize];
        for mark in gauges.marks_at(origin) {
            if mark.is_area() {
                tallies.areas[mark.gauge as usize].present -= 1;
            } else if mark.across & direction.bit() != 0 {
                tallies.count_once(id, mark.gauge, state.clock.now);
                let line = &mut tallies.lines[mark.gauge as usize];
                line.backward += 1 - mark.is_forward;
                line.forward += mark.is_forward;
            }
        }
        for mark in gauges.marks_at(env.grid.destination(origin, direction)) {
            if mark.is_area() && person.is_inside() {
                let area = &mut tallies.areas[mark.gauge as usize];
                area.present += 1;
                area.headway += match env.rules.uses(STEERING) {
                    true => turn.headway,
                    false => headway(env, person, origin, direction),
                };
            }
        }
    };
    for turn in turns.iter().filter(|turn| turn.moves()) {
        observe_step(turn, turn.id, turn.origin, turn.direction);
        if turn.partner != NOBODY {
            observe_step(
                turn,
                turn.partner,
                env.grid.destination(turn.origin, turn.direction),
                turn.direction.opposite(),
            );
        }
    }
}

/// How far a step took a person along their route. Shuffling sideways in a queue is not speed.
fn headway(env: &Environment, person: &Person, origin: Cell, direction: Direction) -> i32 {
    let cost = if direction.is_diagonal() { env.rules.diagonal_cost } else { STRAIGHT };
    let gain = env.gain(person.layer, origin, env.grid.destination(origin, direction));
    gain.signum() * (gain.unsigned_abs().min(cost) * direction.length() / cost) as i32
}

/// Everyone in an area tells it what the maps say where they stand.
pub fn poll<'a>(
    gauges: &Gauges,
    state: &State,
    roster: &Roster,
    patch_at: impl Fn(Cell) -> &'a Patch,
    tallies: &mut Tallies,
) {
    for person in
        roster.ids().map(|id| &state.people[id]).filter(|person| is_seen(person, state.clock.now))
    {
        for mark in gauges.marks_at(person.cell).filter(|mark| mark.is_area()) {
            let (area, here) = (&mut tallies.areas[mark.gauge as usize], patch_at(person.cell));
            area.entropy += if person.is_inside() { here.entropy as i32 } else { 0 };
            area.surprise = area.surprise.max(here.surprise);
        }
    }
}

/// Folds this tick's counts into each area's totals.
pub fn accumulate(rules: &Rules, state: &State, tallies: &mut Tallies) {
    let now = state.clock.now;
    for area in &mut tallies.areas {
        let (present, headway) = (area.present, std::mem::take(&mut area.headway));
        let (entropy, surprise) =
            (std::mem::take(&mut area.entropy), std::mem::take(&mut area.surprise));
        if present > 0 {
            area.cleared_at = now + rules.tick;
        }
        if area.start < now && now <= area.end {
            area.ticks += 1;
            area.most_present = area.most_present.max(present);
            area.total_present.add(present);
            area.total_headway.add(headway);
            area.polled.add(if now.is_whole_second() { present } else { 0 });
            area.total_entropy.add(entropy);
            area.most_surprise = area.most_surprise.max(surprise);
        }
    }
}
