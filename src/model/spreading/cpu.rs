//! Twins of the kernels in `shaders/spreading/`.

use std::ops::Range;

use fearless_simd::{Level, dispatch};
use glam::IVec2;
use rayon::prelude::*;

use super::{BlockTally, DENSEST, LEAST_ACCORD, empty_tallies};
use crate::model::agents::Person;
use crate::model::columns::{Columns, ROWS, words_in};
use crate::model::fields::blocks::Blocks;
use crate::model::layered::course::Slope;
use crate::model::layered::{Environment, prefetch};
use crate::model::math::{pack_halves, unpack_halves};
use crate::model::rules::Rules;

/// Fewer people or blocks than this are not worth handing to another thread.
const PER_TASK: usize = 4096;

/// Everyone who is inside has one of these ids.
pub fn spread(env: &Environment, blocks: &Blocks, ids: &[Range<usize>], people: &mut [Person]) {
    let level = Level::new();
    let entries_of = |ids: &Range<usize>| {
        let mut entries = vec![(0, 0); ids.len()];
        let tasks = people[ids.clone()].par_chunks(PER_TASK).zip(entries.par_chunks_mut(PER_TASK));
        tasks.for_each(
            |(people, entries)| dispatch!(level, _ => note_entries(env, blocks, people, entries)),
        );
        entries
    };
    let entries = Vec::from_iter(ids.iter().map(entries_of));
    let mut tallies = empty_tallies(blocks);
    for &(block, flow) in entries.iter().flatten().filter(|(block, _)| *block != 0) {
        let tally = &mut tallies[block as usize];
        (tally.counts, tally.flow) = (tally.counts + 1, tally.flow + flow);
    }

    // Everyone in a block finds the same.
    let of_block = |block: usize| match unpack_halves(tallies[block].counts as i32).x {
        0 => 0,
        _ => pack_halves(thinning_at(env.rules, blocks, &tallies, block)),
    };
    let found: Vec<i32> =
        (0..tallies.len()).into_par_iter().with_min_len(PER_TASK).map(of_block).collect();
    for (ids, entries) in ids.iter().zip(entries) {
        let people = people[ids.clone()].par_iter_mut().zip(entries).with_min_len(PER_TASK);
        people.filter(|(it, _)| it.is_inside()).for_each(|(person, (block, _))| {
            person.thinning =
                pack_halves((person.thinning() + unpack_halves(found[block as usize])) / 2);
        });
    }
}

/// The block of everyone inside, and what they add to its flow. Anyone else has block 0.
#[inline(always)]
fn note_entries(env: &Environment, blocks: &Blocks, people: &[Person], entries: &mut [(u32, i32)]) {
    let mut slopes = Columns::<{ words_in::<Slope>() }>::new();
    let mut flows = Columns::<1>::new();
    for (first, entries) in (0..).step_by(ROWS).zip(entries.chunks_mut(ROWS)) {
        let mut anyone = false;
        for (row, (person, entry)) in people[first..].iter().zip(&mut *entries).enumerate() {
            prefetch::for_spreading(env, blocks, &people[first + row..]);
            if person.is_inside() {
                slopes.put(row, Slope::at(env, person.layer, person.cell));
                (entry.0, anyone) = (blocks.index_of(person.cell) as u32, true);
            }
        }
        if anyone {
            slopes.map_into(
                &mut flows,
                #[inline(always)]
                |it: Slope| pack_halves((it.direction() + 8) >> 4),
            );
            entries.iter_mut().enumerate().for_each(|(row, entry)| entry.1 = flows.get(row));
        }
    }
}

/// In 256ths: what a step of one cell in x and in y is worth, for the way down the density.
fn thinning_at(rules: &Rules, blocks: &Blocks, tallies: &[BlockTally], block: usize) -> IVec2 {
    // Sums of the cells and of the people: plain, times the offset, and times its squares and product.
    let (mut floor, mut people, mut flow) = (0i32, -1i32, 0);
    let (mut floor_moment, mut people_moment) = (IVec2::ZERO, IVec2::ZERO);
    let (mut squares, mut product) = (IVec2::ZERO, 0i32);
    for (offset, block) in blocks.around(block) {
        let counts = unpack_halves(tallies[block].counts as i32);
        (floor, people, flow) = (floor + counts.y, people + counts.x, flow + tallies[block].flow);
        (floor_moment, people_moment) =
            (floor_moment + offset * counts.y, people_moment + offset * counts.x);
        (squares, product) =
            (squares + offset * offset * counts.y, product + offset.x * offset.y * counts.y);
    }
    if people <= 0 {
        return IVec2::ZERO;
    }

    // Least squares, with variances in 256ths. The added tenth damps the slope across a narrow passage.
    let scale = (1 << 24) / (floor * floor);
    let variance: IVec2 = (((floor * squares - floor_moment * floor_moment) * scale) >> 16) + 26;
    let covariance = ((floor * product - floor_moment.x * floor_moment.y) * scale) >> 16;
    let trend: IVec2 = ((floor * people_moment - people * floor_moment) * scale) >> 14;
    let determinant = variance.x * variance.y - covariance * covariance;
    let slope = IVec2::new(
        variance.y * trend.x - covariance * trend.y,
        variance.x * trend.y - covariance * trend.x,
    ) * 256
        / determinant;

    let density = (people as u32 * rules.density_scale / floor as u32).min(DENSEST);
    let accord = unpack_halves(flow).length_squared() as u32 / (people as u32 + 1).pow(2);
    let willingness = (accord.saturating_sub(LEAST_ACCORD) * 5 / 2).min(256);
    let strength = (density * rules.spreading * willingness) >> 12;
    (-slope.clamp(IVec2::splat(-4096), IVec2::splat(4096)) * strength as i32 / 256)
        .clamp(IVec2::splat(-8191), IVec2::splat(8191))
}
