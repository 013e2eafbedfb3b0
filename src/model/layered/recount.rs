//! After the building has changed: wakes everyone, and counts who can still get out. Twin of
//! `layered/check_sources.wgsl` and `layered/recount.wgsl`.

use super::journeys::{can_enter_at, has_way_out};
use super::{ARRIVING, Map, State};
use crate::model::features::STEERING;
use crate::model::planning::UNREACHABLE;
use crate::model::time::Time;
use crate::model::troughs::LASTING;

pub fn recount(map: &Map, state: &mut State) {
    let is_usable = |source| {
        map.journeys.cells_of(source).iter().any(|&cell| can_enter_at(map, source, cell, LASTING))
    };
    let usable: Vec<bool> = map.journeys.sources.iter().map(is_usable).collect();

    state.walking = 0;
    for (person, alarm) in
        state.people.iter_mut().zip(&mut state.alarms).filter(|(person, _)| person.remains())
    {
        let counts;
        if person.fate == ARRIVING {
            counts = usable[person.cell.index()];
            *alarm = if counts { person.due } else { Time::NEVER };
        } else {
            // Someone in a hazard's core falls in the next tick, which has to run for that.
            let doomed = map.is_deadly(person.cell);
            counts = doomed
                || match person.has_own_goals() {
                    true => person.closest != UNREACHABLE,
                    false => has_way_out(
                        map,
                        map.journeys.legs[person.leg as usize].fallback,
                        person.cell,
                    ),
                };
            *alarm = match map.rules.uses(STEERING) {
                _ if doomed => Time::ZERO,
                // Whoever steers has a turn in every tick, once they have started.
                true => person.due.min(*alarm),
                false => person.due,
            };
            if !person.is_dwelling() && !person.has_own_goals() {
                person.closest = map.distance(person.layer, person.cell).max(1);
            }
        }
        state.walking += u32::from(counts);
    }
}
