//! Twins of the kernels in `shaders/passages/`.

use rayon::prelude::*;

use super::{DensityLimit, MOST_OWED, PEAK_SECONDS, PassageTally, TICKS_PER_OFFER, TICKS_PER_WAIT};
use crate::model::agents::{NOBODY, State, Turn, TurnKind};
use crate::model::grid::{Cell, Direction, Grid};
use crate::model::layered::prefetch::for_limits as prefetch_limits;
use crate::model::layered::threads::TURNS_PER_TASK;
use crate::model::rules::Rules;
use crate::model::time::Time;

/// Someone's move through a flow limit.
struct Pass {
    id: u32,
    leg: u32,
    tally: u32,
    change: i32,
    side: i32,
}

/// Tells the tallies about the moves that were just made.
pub fn count(
    rules: &Rules,
    grid: &Grid,
    state: &State,
    turns: &[Turn],
    tallies: &mut [PassageTally],
    last_passages: &mut [u32],
) {
    // Few moves pass anything, and finding those is most of the work.
    let find = |turns: &[Turn]| {
        let mut passes = Vec::new();
        let mut note = |id: u32, origin: Cell, direction: Direction, sign: i32| {
            passes.extend(grid.limits_of(origin, direction).map(|limit| Pass {
                id,
                leg: state.people[id as usize].leg,
                tally: limit.tally,
                change: sign * limit.change,
                side: limit.side,
            }))
        };
        for (nth, turn) in turns.iter().enumerate() {
            prefetch_limits(grid, &turns[nth..]);
            match turn.kind {
                TurnKind::ENTER => note(turn.id, turn.origin, Direction::STAY, 1),
                TurnKind::FALL | TurnKind::FINISH => {
                    note(turn.id, turn.origin, Direction::STAY, -1)
                }
                TurnKind::MOVE if turn.moves() => {
                    note(turn.id, turn.origin, turn.direction, 1);
                    if turn.partner != NOBODY {
                        let there = grid.destination(turn.origin, turn.direction);
                        note(turn.partner, there, turn.direction.opposite(), 1);
                    }
                }
                _ => {}
            }
        }
        passes
    };
    let passes: Vec<_> = turns.par_chunks(TURNS_PER_TASK).map(find).collect();
    for Pass { id, leg, tally: index, mut change, side } in passes.into_iter().flatten() {
        // Whoever steps back through the opening that they last passed, on the same leg, has not passed it.
        if index < rules.openings {
            let passage = (index + 1) << 8 | (leg & 0x7f) << 1 | u32::from(side > 0);
            let last = &mut last_passages[id as usize];
            (change, *last) = if *last == passage ^ 1 { (-1, 0) } else { (1, passage) };
        }
        let tally = &mut tallies[index as usize];
        tally.count += change;
        if index < rules.first_gap || index >= rules.openings {
            (tally.balance, tally.last) = (tally.balance + side, state.clock.now);
        }
    }
}

/// Opens a lane for each free place, on the two sides in turn.
pub fn admit(rules: &Rules, limits: &[DensityLimit], state: &State, tallies: &mut [PassageTally]) {
    let tick = state.clock.now.0 / rules.tick.0;
    for (limit, index) in limits.iter().zip(rules.openings as usize..) {
        let balance = tallies[index].balance.clamp(-(MOST_OWED as i32), MOST_OWED as i32);
        tallies[index].balance = balance;
        let first_side =
            limit.takes_turns & u32::from((balance > 0) != tick.is_multiple_of(TICKS_PER_OFFER));
        let is_queuing = tallies[limit.feeder as usize].count >= limit.queue_from;
        let second_waits = is_queuing && balance < 0;
        for nth in 0..2 * limit.lanes_per_side {
            let side = (nth + first_side) % 2;
            let slot = limit.first_slot + side * limit.lanes_per_side + nth / 2;
            let is_spared = nth < 2 && tick.is_multiple_of(TICKS_PER_WAIT);
            let has_room = tallies[index].count + (nth as i32) < limit.capacity
                && !(side == 1 && second_waits && !is_spared);
            state.close_until(slot as usize, if has_room { Time::ZERO } else { Time::NEVER });
        }
    }
}

/// On a whole second, notes the count of each opening.
pub fn note_peaks(rules: &Rules, now: Time, tallies: &mut [PassageTally]) {
    let oldest = (now.0 / Time::SECOND.0 % PEAK_SECONDS) as usize;
    for tally in &mut tallies[..rules.openings as usize] {
        tally.most = tally.most.max(tally.count - tally.history[oldest]);
        tally.history[oldest] = tally.count;
    }
}
