//! Which leg of their journey people are on. Twin of `layered/journeys.wgsl`.

use super::Environment;
use crate::model::agents::Person;
use crate::model::agents::journeys::Source;
use crate::model::fields::troughs::{HAZARDS, trough_at};
use crate::model::grid::Cell;
use crate::model::time::Time;

/// Whether an exit can be reached from a cell, now or once something opens.
pub fn has_way_out(env: &Environment, occupant_type: u32, cell: Cell) -> bool {
    env.leads_from(env.journeys.legs[occupant_type as usize].layer + env.rules.to_waiting, cell)
}

/// Whether someone can come in at a cell, unless a hazard with the flag `barrier` is on it.
pub fn can_enter_at(env: &Environment, source: &Source, cell: Cell, barrier: u32) -> bool {
    trough_at(env.troughs, cell, HAZARDS) & barrier == 0
        && has_way_out(env, source.occupant_type, cell)
}

/// The leg to be on and the layer to follow, for someone who was on `leg`.
pub fn route(env: &Environment, mut leg: u32, person: &Person, now: Time) -> (u32, u32) {
    let Person { occupant_type, cell, .. } = *person;
    let (legs, to_waiting) = (&env.journeys.legs, env.rules.to_waiting);
    let leads = |layer: u32| env.leads_from(layer, cell);
    // A waypoint that is due to open is waited for, and one that is cut off for good is left out. Near
    // a hazard, or after responding to the alarm, all are left out but those that insist.
    let is_alarmed =
        trough_at(env.troughs, cell, HAZARDS) != 0 || now >= legs[person.leg as usize].responds_at;
    while legs[leg as usize].dwell != Time::NEVER
        && ((is_alarmed && legs[leg as usize].insists == 0)
            || now >= legs[leg as usize].until
            || !leads(legs[leg as usize].layer + to_waiting))
    {
        leg += 1;
    }
    let own = legs[leg as usize];
    let nearest = legs[occupant_type as usize].layer;
    let waits = own.dwell != Time::NEVER || (own.waits != 0 && leads(own.layer + to_waiting));
    if leads(own.layer) {
        (leg, own.layer)
    } else if !waits && leads(nearest) {
        (occupant_type, nearest)
    } else if leads(own.layer + to_waiting) {
        (leg, own.layer + to_waiting)
    } else {
        (leg, nearest + to_waiting)
    }
}
