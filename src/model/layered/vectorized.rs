//! The choice of a cell as the CPU engine runs it: the eight cells around are compared side by
//! side, as the lanes of a vector. `choice.rs` says the same plainly.

use fearless_simd::prelude::*;
use fearless_simd::{i32x8, mask32x8, u32x8};

use super::Environment;
use super::choice::{cost_of_staying, free_moves, next_look, opening_of};
use super::layers::{self, Outlook, course_layer, occupancy_layer, path_cost, wander_layer};
use crate::model::agents::chance::hash;
use crate::model::agents::{Person, State};
use crate::model::grid::{AROUND, Direction};
use crate::model::rules::FURTHER_LAYERS;
use crate::model::time::Time;

/// The direction to step in and, for someone who stays, when to look again.
#[inline(always)]
pub fn best_cell<S: Simd>(
    simd: S,
    env: &Environment,
    state: &State,
    outlook: &Outlook,
    draw: u32,
) -> (Direction, Time) {
    let (cell, now, free) = (outlook.person.cell, state.clock.now, free_moves(env, outlook));
    let staying = cost_of_staying(env, outlook, draw);
    let tie_breaks = u32x8::from_fn(
        simd,
        #[inline(always)]
        |nth| hash(draw ^ AROUND[nth].0),
    );
    let costs = costs_around(env, outlook, free, tie_breaks);
    let slots = env.grid.around(&state.slots, cell, |slot| slot.state.get());
    let openings = u32x8::from_fn(
        simd,
        #[inline(always)]
        |nth| opening_of(env, Time(slots[nth]), outlook.mood).0,
    );

    let is_better = among(simd, free) & costs.simd_lt(staying);
    let openings = is_better.select(openings, u32x8::splat(simd, u32::MAX));
    let offers = openings.simd_le(now.0).select(costs, i32x8::splat(simd, i32::MAX));
    let least = offers.reduce_min();
    let is_least = offers.simd_eq(least);
    let tie_break = is_least.select(tie_breaks, u32x8::splat(simd, u32::MAX)).reduce_min();
    let winner = (is_least & tie_breaks.simd_eq(tie_break)).to_bitmask().trailing_zeros() as usize;
    let mut best =
        std::hint::select_unpredictable(least < staying, AROUND[winner], Direction::STAY);

    let mut next_opening = next_look(env, outlook, now).min(Time(openings.reduce_min()));

    if free & Direction::CROSS.bit() != 0 {
        let own_tie_break = hash(draw ^ Direction::CROSS.0);
        let cost = layers::cost(env, outlook, Direction::CROSS, own_tie_break);
        let beyond = env.grid.destination(cell, Direction::CROSS);
        if cost < staying && (cost, own_tie_break) < (least, tie_break) {
            match opening_of(env, state.opens_at(beyond.index()), outlook.mood) {
                opens_at if opens_at > now => next_opening = next_opening.min(opens_at),
                _ => best = Direction::CROSS,
            }
        }
    }
    (best, next_opening)
}

/// The costs of the cells [`AROUND`]. Only the costs of those in `wanted` are complete.
#[inline(always)]
fn costs_around<S: Simd>(
    env: &Environment,
    outlook: &Outlook,
    wanted: u32,
    tie_breaks: u32x8<S>,
) -> i32x8<S> {
    let Person { layer, cell, .. } = *outlook.person;
    let distances = env.grid.around(&env.paths[layer as usize * env.grid.len()..], cell, |it| *it);
    let mut costs = i32x8::from_fn(
        tie_breaks.simd,
        #[inline(always)]
        |nth| {
            path_cost(env, outlook, AROUND[nth], distances[nth])
                + course_layer(outlook, AROUND[nth])
                + occupancy_layer(env, outlook, AROUND[nth])
                + wander_layer(outlook, tie_breaks[nth])
        },
    );
    if env.rules.uses(FURTHER_LAYERS) {
        for nth in (0..8).filter(|&nth| wanted & AROUND[nth].bit() != 0) {
            costs[nth] += layers::further_layers(env, outlook, AROUND[nth]);
        }
    }
    costs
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

#[test]
fn every_choice_is_the_one_that_the_plain_twin_makes() {
    use crate::simulation::Device;
    let (mut steps, mut stays) = (0, 0);
    for seed in 1..=20 {
        let mut simulation =
            crate::testing::start(&crate::verify::random::scenario(seed), &Device::cpu());
        for _ in 0..12 {
            simulation.run_until(simulation.time() + 1.3).unwrap();
            let (world, state) = (&simulation.world, &*simulation.engine.state().unwrap());
            let (grid, fields) =
                (simulation.scheduler.grid(world), simulation.engine.fields().unwrap());
            let env = &world.environment(&grid, &fields);
            for id in (0..world.rules.people).filter(|&id| state.people[id as usize].is_inside()) {
                let (outlook, draw) = (&super::decide::outlook_of(env, state, id), hash(id));
                let plain = super::choice::best_cell(env, state, outlook, draw);
                let tuned = fearless_simd::dispatch!(fearless_simd::Level::new(), simd => best_cell(simd, env, state, outlook, draw));
                assert_eq!(tuned.0, plain.0, "seed {seed}, person {id}");
                if plain.0 == Direction::STAY {
                    assert_eq!(tuned.1, plain.1, "seed {seed}, person {id}");
                    stays += 1;
                } else {
                    steps += 1;
                }
            }
        }
    }
    assert!(steps > 1000 && stays > 1000, "{steps} steps and {stays} stays");
}
