//! After the building has changed: wakes everyone, and counts who can still get out. Twin of
//! `layered/check_sources.wgsl` and `layered/recount.wgsl`.

use super::Environment;
use super::journeys::{can_enter_at, has_way_out};
use crate::model::agents::State;
use crate::model::fields::troughs::LASTING;
use crate::model::grid::Cell;
use crate::model::rules::{ANY_ANGLE, STEERING};
use crate::model::time::Time;

pub fn recount(env: &Environment, state: &mut State) {
    let is_usable = |source| {
        env.journeys.cells_of(source).iter().any(|&cell| can_enter_at(env, source, cell, LASTING))
    };
    let usable: Vec<bool> = env.journeys.sources.iter().map(is_usable).collect();

    state.counters.walking = 0;
    let everyone = (0..).zip(state.people.iter_mut().zip(&mut state.wake_times));
    for (id, (person, wake_time)) in everyone.filter(|(_, (person, _))| person.remains()) {
        let counts;
        if person.is_arriving() {
            counts = usable[env.journeys.source_of(id)];
            *wake_time = if counts { person.due } else { Time::NEVER };
        } else {
            // Someone in a hazard's core falls in the next tick, which has to run for that.
            let doomed = env.is_deadly(person.cell);
            counts = doomed
                || match person.has_own_goals() {
                    true => person.closest != Cell(0),
                    false => has_way_out(env, person.occupant_type, person.cell),
                };
            *wake_time = match env.rules.uses(STEERING) {
                _ if doomed => Time::ZERO,
                // Whoever steers has a turn in every tick, once they have started.
                true => person.due.min(*wake_time),
                false => person.due,
            };
            // A new plan must not make progress of a step back and forth, or patience would never run out.
            let distance = |cell| env.distance(person.layer, cell);
            let starts_anew =
                !env.rules.uses(ANY_ANGLE) || distance(person.cell) < distance(person.closest);
            if starts_anew && !person.is_dwelling() && !person.has_own_goals() {
                person.closest = person.cell;
            }
        }
        state.counters.walking += u32::from(counts);
    }
}
