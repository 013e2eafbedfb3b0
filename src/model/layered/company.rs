//! The layer that keeps groups together and followers with their leader (Banerjee et al. 2009,
//! section 9). Twin of `layered/company.wgsl`.

use glam::IVec2;

use super::{Environment, STEP_WORTH, TRAIL};
use crate::model::agents::State;
use crate::model::grid::{Cell, Direction, STRAIGHT};

/// How a place nearby draws a person.
#[derive(Clone, Copy, Default)]
pub struct Pull {
    /// Toward a place, and the stronger the farther off that is.
    slope: IVec2,
    /// Whether it also holds them back.
    holds: bool,
    /// Whether they are to make no progress at all, so that their leader stays in front.
    halts: bool,
}

/// Toward the centroid of the others. `nearby` is how many people are in the 5 × 5 around.
pub fn pull_on(env: &Environment, state: &State, id: u32, nearby: u32) -> Pull {
    let (people, mut queuing) = (&state.people, false);
    let person = &people[id as usize];
    let (mut count, mut sum, mut lead, mut strangers) = (0, IVec2::ZERO, 0, nearby);
    for other in person.company().filter(|&other| other != id as usize).map(|other| &people[other])
    {
        let offset = env.grid.spot(other.cell) - env.grid.spot(person.cell);
        let apart = offset.abs().max_element() as u32;
        if other.is_inside()
            && apart <= env.rules.company_range
            && env.leads_from(person.layer, other.cell)
        {
            (count, sum) = (count + 1, sum + offset);
            let behind = -env.gain(person.layer, person.cell, other.cell);
            lead += behind;
            queuing |= behind > 0 && other.due + env.rules.tick < state.clock.now;
            strangers = strangers.saturating_sub((apart <= 2).into());
        }
    }
    let slope = sum * env.rules.cohesion as i32 / count.max(1);
    if !person.company().contains(&(id as usize)) {
        let is_led =
            count > 0 && env.rules.cohesion > 0 && !people[person.company().start].is_dwelling();
        return Pull { slope, holds: false, halts: is_led && lead > -(TRAIL as i32) && !queuing };
    }
    // Only those ahead wait, so that the others can follow them around a wall. They do not wait
    // among strangers for someone who is held up, or they would block the queue that holds them.
    Pull { slope, holds: lead > 0 && (strangers == 0 || !queuing), halts: false }
}

/// Toward the spot that someone strolls to while they dwell.
pub fn pull_toward(env: &Environment, cell: Cell, spot: Cell) -> Pull {
    let offset =
        (env.grid.spot(spot) - env.grid.spot(cell)).clamp(IVec2::splat(-1000), IVec2::splat(1000));
    Pull { slope: offset * (STEP_WORTH / 4) as i32, holds: false, halts: false }
}

/// A bowl around that place. It draws less than the goal does, so that nobody turns back.
/// `path` is what the path layer makes of the same step.
pub fn company_layer(pull: Pull, direction: Direction, path: i32) -> i32 {
    let toward = pull.slope.dot(direction.offset()) / direction.length() as i32 * STRAIGHT as i32;
    let worth = STEP_WORTH as i32;
    (-toward).clamp(-(worth / 2), if pull.holds { 2 * worth } else { 0 })
        + if pull.halts { -2 * path.min(0) } else { 0 }
}
