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
use crate::model::rules::{FLOW_LIMITS, TEMPERAMENT};
use crate::model::time::Time;

/// It drops the turns of which nothing comes, so that the cost of the later stages follows those who move.
pub fn decide(env: &Environment, state: &mut State, turns: &mut Vec<Turn>) {
    let (mut all_wake_times, level) = (std::mem::take(&mut state.wake_times), Level::new());
    let wake_times = Share::for_tasks(turns, &mut all_wake_times);
    let tasks = turns.par_chunks_mut(TURNS_PER_TASK).zip(wake_times).map(
        |(turns, wake_times)| dispatch!(level, _ => take_turns(env, state, turns, wake_times)),
    );
    let mut end = 0;
    for (first, kept) in (0..).step_by(TURNS_PER_TASK).zip(tasks.collect::<Vec<_>>()) {
        if first != end {
            turns.copy_within(first..first + kept, end);
        }
        end += kept;
    }
    turns.truncate(end);
    state.wake_times = all_wake_times;
}

/// Returns how many turns it keeps. Those are then the first, and in their order.
#[inline(always)]
fn take_turns(
    env: &Environment,
    state: &State,
    turns: &mut [Turn],
    mut wake_times: Share<Time>,
) -> usize {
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
    let (mut decided, mut kept, mut claimed) = (0, 0, 0);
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
        if rows < ROWS && nth + 1 < turns.len() {
            continue;
        }

        if rows > 0 {
            looks.map_into(
                &mut decisions,
                #[inline(always)]
                |look: Look| look.decide(&rules, now),
            );
        }
        for (row, &nth) in usual[..std::mem::take(&mut rows)].iter().enumerate() {
            let next_opening = decisions.get::<Decision>(row).fill_in(&mut turns[nth]);
            note(&turns[nth], next_opening);
        }
        // Claims lag one batch behind: their cells are still in the cache, and their flow limits have come.
        claim_moves(env, state, &mut turns[std::mem::replace(&mut claimed, kept)..kept]);
        for nth in std::mem::replace(&mut decided, nth + 1)..nth + 1 {
            turns[kept] = turns[nth];
            kept += usize::from(matters(env, state, &turns[kept]));
        }
        if rules.uses(FLOW_LIMITS) {
            turns[claimed..kept].iter().for_each(|it| prefetch::first_limit(env.grid, it.origin));
        }
    }
    claim_moves(env, state, &mut turns[claimed..kept]);
    kept
}

/// Whether any later stage has a use for a turn. With temperament, people also react to one in which they stay.
#[inline(always)]
fn matters(env: &Environment, state: &State, turn: &Turn) -> bool {
    let changes_mood = turn.mood != state.people[turn.id as usize].mood;
    turn.moves() | turn.is_event() | changes_mood | env.rules.uses(TEMPERAMENT)
}

#[inline(always)]
fn claim_moves(env: &Environment, state: &State, turns: &mut [Turn]) {
    for turn in turns {
        if turn.moves() && !claim_move(env, state, turn) {
            turn.direction = Direction::STAY;
        }
    }
}
