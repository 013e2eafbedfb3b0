//! After the building has changed: wakes everyone, and counts who can still get out. Twin of
//! `layered/check_sources.wgsl` and `layered/recount.wgsl`.

use super::Environment;
use super::journeys::{can_enter_at, has_way_out};
use crate::model::agents::{NOBODY, Person, State, Status};
use crate::model::fields::troughs::LASTING;
use crate::model::grid::Cell;
use crate::model::rules::{ANY_ANGLE, DOSES, LIFTS, STEERING};
use crate::model::time::Time;

/// On foot or by a lift, now or once something opens.
pub fn can_get_out(env: &Environment, person: &Person) -> bool {
    if person.has_own_goals() {
        return person.closest != Cell(0);
    }
    let stops =
        env.journeys.legs[person.leg as usize..].iter().take_while(|it| it.dwell != Time::NEVER);
    let mut lobbies = stops.filter(|it| it.insists != 0 && it.visit != NOBODY);
    has_way_out(env, person.occupant_type, person.cell)
        || (env.rules.uses(LIFTS)
            && lobbies.any(|it| env.leads_from(it.layer + env.rules.to_waiting, person.cell)))
}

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
        } else if person.status == Status::RIDING {
            counts = true;
        } else {
            // Someone in a hazard's core falls in the next tick, which has to run for that.
            let doomed = env.is_deadly(person.cell);
            // Whoever is trapped goes on breathing, so the run goes on for them.
            counts = doomed || env.rules.uses(DOSES) || can_get_out(env, person);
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
