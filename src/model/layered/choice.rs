//! Which cell a person would step to. Twin of `layered/choice.wgsl`.
//!
//! The eight cells around are compared side by side, as the lanes of a vector.

use fearless_simd::prelude::*;
use fearless_simd::{i32x8, mask32x8, u32x8};

use super::chance::hash;
use super::gates::time_gap_of;
use super::layers::{self, Outlook};
use super::{Map, State};
use crate::model::features::{TEMPERAMENT, TROUGHS};
use crate::model::grid::{AROUND, Direction};
use crate::model::temperament::{CAUTION, FULL_TRAIT, HASTE, Mood};
use crate::model::time::Time;

/// Eq. 1: the open cell with the least cost. Staying wins a tie, and luck settles any other.
/// Also returns, for someone who stays, the earliest time at which a better cell can open.
#[inline(always)]
pub fn best_cell<S: Simd>(
    simd: S,
    map: &Map,
    state: &State,
    outlook: &Outlook,
    dice: u32,
) -> (Direction, Time) {
    let (cell, now, free) = (outlook.person.cell, state.clock.now, free_moves(map, outlook));
    let staying = match map.rules.may_stay {
        0 => i32::MAX,
        _ => layers::cost(map, outlook, Direction::STAY, dice),
    };
    let lucks = u32x8::from_fn(
        simd,
        #[inline(always)]
        |nth| hash(dice ^ AROUND[nth].0),
    );
    let costs = layers::costs_around(map, outlook, free, lucks);
    let slots = map.grid.around(&state.slots, cell, |slot| slot.state.get());
    let openings = u32x8::from_fn(
        simd,
        #[inline(always)]
        |nth| opening_of(map, Time(slots[nth]), outlook.mood).0,
    );

    let is_better = among(simd, free) & costs.simd_lt(staying);
    let openings = is_better.select(openings, u32x8::splat(simd, u32::MAX));
    let offers = openings.simd_le(now.0).select(costs, i32x8::splat(simd, i32::MAX));
    let least = offers.reduce_min();
    let is_least = offers.simd_eq(least);
    let luck = is_least.select(lucks, u32x8::splat(simd, u32::MAX)).reduce_min();
    let winner = (is_least & lucks.simd_eq(luck)).to_bitmask().trailing_zeros() as usize;
    let mut best =
        std::hint::select_unpredictable(least < staying, AROUND[winner], Direction::STAY);

    // Where time gaps are short, looking that often would be wasted on a queue that stands still.
    let rest = Time(map.rules.time_gap.0 * u32::from(outlook.frustration > 0));
    let mut next_opening =
        (now + time_gap_of(map, cell).max(rest)).min(Time(openings.reduce_min()));

    if free & Direction::CROSS.bit() != 0 {
        let own_luck = hash(dice ^ Direction::CROSS.0);
        let cost = layers::cost(map, outlook, Direction::CROSS, own_luck);
        let beyond = map.grid.destination(cell, Direction::CROSS);
        if cost < staying && (cost, own_luck) < (least, luck) {
            match opening_of(map, state.opens_at(beyond.index()), outlook.mood) {
                opens_at if opens_at > now => next_opening = next_opening.min(opens_at),
                _ => best = Direction::CROSS,
            }
        }
    }
    (best, next_opening)
}

/// A bit for each direction that no wall, person or hazard's core rules out.
#[inline(always)]
fn free_moves(map: &Map, outlook: &Outlook) -> u32 {
    let cell = outlook.person.cell;
    let mut free = map.grid.moves_of(cell) & !layers::adjacent(outlook.others);
    if map.rules.uses(TROUGHS) {
        for direction in Direction::among(free) {
            if map.is_deadly(map.grid.destination(cell, direction)) {
                free ^= direction.bit();
            }
        }
    }
    free
}

#[inline(always)]
fn among<S: Simd>(simd: S, directions: u32) -> mask32x8<S> {
    (u32x8::from_fn(
        simd,
        #[inline(always)]
        |nth| AROUND[nth].bit(),
    ) & directions)
        .simd_gt(0)
}

/// When someone may enter a free cell. Caution widens the time gap, and haste shortens it.
#[inline(always)]
pub fn opening_of(map: &Map, opens_at: Time, mood: Mood) -> Time {
    if !map.rules.uses(TEMPERAMENT) || opens_at == Time::ZERO {
        return opens_at;
    }
    let widened = opens_at.0 + map.rules.careful_gap.0 * mood.get(CAUTION) / FULL_TRAIT;
    Time(widened.saturating_sub(map.rules.time_gap.0 * mood.get(HASTE) / FULL_TRAIT))
}

/// The step that a person would take if nobody else were there.
#[inline(always)]
pub fn way_ahead(map: &Map, outlook: &Outlook, dice: u32) -> Direction {
    let mut best = (i32::MAX, 0, Direction::STAY.0);
    for direction in Direction::among(map.grid.moves_of(outlook.person.cell)) {
        let cost = layers::path_layer(map, outlook, direction);
        best = best.min((cost, hash(dice ^ direction.0), direction.0));
    }
    Direction(best.2)
}
