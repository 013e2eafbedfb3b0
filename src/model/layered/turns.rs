//! The stage *decide* on the CPU: threads share the turns, and take the usual ones several at a time.

use fearless_simd::{Level, dispatch};
use rayon::prelude::*;

use super::decide::{claim_move, take_turn};
use super::threads::{Share, TURNS_PER_TASK};
use super::usual::{Decision, Look};
use super::{Environment, prefetch};
use crate::model::agents::{State, Turn};
use crate::model::columns::{Columns, ROWS, words_in};
use crate::model::grid::Direction;
use crate::model::rules::FLOW_LIMITS;
use crate::model::time::Time;

pub fn decide(env: &Environment, state: &mut State, turns: &mut [Turn]) {
    let (mut all_wake_times, level) = (std::mem::take(&mut state.wake_times), Level::new());
    let wake_times = Share::for_tasks(turns, &mut all_wake_times);
    turns.par_chunks_mut(TURNS_PER_TASK).zip(wake_times).for_each(|(turns, wake_times)| {
        dispatch!(level, _ => take_turns(env, state, turns, wake_times));
    });
    state.wake_times = all_wake_times;
}

#[inline(always)]
fn take_turns(env: &Environment, state: &State, turns: &mut [Turn], mut wake_times: Share<Time>) {
    // The compiler knows that nothing changes these copies.
    let (rules, now) = (*env.rules, state.clock.now);
    let env = &Environment { rules: &rules, ..*env };
    let mut note = |turn: &Turn, next_opening| {
        let wake_time = &mut wake_times[turn.id];
        *wake_time = std::hint::select_unpredictable(turn.moves(), *wake_time, next_opening);
    };
    let mut looks = Columns::<{ words_in::<Look>() }>::new();
    let mut decisions = Columns::<{ words_in::<Decision>() }>::new();
    let (mut usual, mut rows) = ([0; ROWS], 0);
    for nth in 0..turns.len() {
        prefetch::for_decide(env, state, &turns[nth..]);
        let turn = &mut turns[nth];
        if turn.is_event() {
            // There is nothing to decide.
        } else if let Some(look) = Look::of(env, state, turn.id) {
            // The remainder only spares a bounds check.
            looks.put(rows % ROWS, look);
            (usual[rows % ROWS], rows) = (nth, rows + 1);
        } else {
            let next_opening = take_turn(env, state, turn);
            note(turn, next_opening);
        }
        if rows == ROWS || (rows > 0 && nth + 1 == turns.len()) {
            looks.map_into(
                &mut decisions,
                #[inline(always)]
                |look: Look| look.decide(&rules, now),
            );
            for (row, &nth) in usual[..std::mem::take(&mut rows)].iter().enumerate() {
                let next_opening = decisions.get::<Decision>(row).fill_in(&mut turns[nth]);
                note(&turns[nth], next_opening);
            }
        }
    }
    for nth in 0..turns.len() {
        if env.rules.uses(FLOW_LIMITS) {
            prefetch::for_limits(env.grid, &turns[nth..]);
        }
        if turns[nth].moves() && !claim_move(env, state, &turns[nth]) {
            turns[nth].direction = Direction::STAY;
        }
    }
}
