//! The path layers by Dijkstra's algorithm: the fixed point of the sweeps, found another way.

use std::collections::BTreeMap;

use prefetch_index::prefetch_index as prefetch;
use rayon::prelude::*;

use super::backup::Terms;
use super::{MEND_SHARE, Problem, UNREACHABLE};
use crate::model::grid::{AROUND, Cell, Direction};

/// How many cells of the front ahead their memory is asked for.
const LEAD: usize = 8;

/// New paths, with no cell slower than another.
pub fn plan(problem: Problem) -> Vec<u32> {
    let mut paths = vec![0; problem.words()];
    replan(problem, &[], &mut paths);
    paths
}

/// Plans the layers again. `slowness` is empty, or has a word per cell.
pub fn replan(problem: Problem, slowness: &[u32], paths: &mut [u32]) {
    for_each_layer(problem, slowness, paths, plan_layer);
}

/// Gives what [`replan`] does, where the paths were right until the slowness of these cells changed.
pub fn mend(problem: Problem, slowness: &[u32], changed: &[Cell], paths: &mut [u32]) {
    for_each_layer(problem, slowness, paths, |terms, layer| {
        let Some(doubted) = doubt(terms, changed, layer) else { return plan_layer(terms, layer) };
        let mut front = Front::new(terms);
        for &cell in changed.iter().chain(&doubted) {
            front.offer(layer, cell, terms.best_backup(layer, cell));
        }
        // Two cells make a backup at any angle, and here the farther may never be in the front.
        front.spread(layer, |layer, cell, _, _| terms.best_backup(layer, cell));
    });
}

fn for_each_layer(
    problem: Problem,
    slowness: &[u32],
    paths: &mut [u32],
    work: impl Fn(&Terms, &mut [u32]) + Sync,
) {
    (paths.par_chunks_mut(problem.grid.len()).take(problem.layers()).enumerate())
        .for_each(|(index, layer)| work(&Terms::new(problem, index, slowness), layer));
}

fn plan_layer(terms: &Terms, layer: &mut [u32]) {
    let mut front = Front::new(terms);
    layer.fill(UNREACHABLE);
    terms.goal_cells().for_each(|cell| front.offer(layer, cell, 0));
    front.spread(layer, |layer, cell, direction, there| {
        terms.footing(cell).map_or(UNREACHABLE, |it| terms.backup(layer, &it, direction, there))
    });
}

/// Takes back every distance that those around it no longer bear out, and returns the cells. It
/// gives up once a new plan would be quicker.
fn doubt(terms: &Terms, changed: &[Cell], layer: &mut [u32]) -> Option<Vec<Cell>> {
    let (mut pending, mut doubted) = (changed.to_vec(), Vec::new());
    while let Some(cell) = pending.pop() {
        let distance = layer[cell.index()];
        if distance != UNREACHABLE && distance < terms.best_backup(layer, cell) {
            layer[cell.index()] = UNREACHABLE;
            doubted.push(cell);
            let around = terms.grid.joints(cell).map(|(_, next)| next);
            pending.extend(
                around.filter(|it| (distance + 1..UNREACHABLE).contains(&layer[it.index()])),
            );
        }
        if doubted.len() > layer.len() / MEND_SHARE as usize {
            return None;
        }
    }
    Some(doubted)
}

/// The cells whose distance has fallen, in bands. No backup adds less than a band's width, so the
/// distances of the nearest band are final.
struct Front<'a> {
    terms: &'a Terms<'a>,
    band_bits: u32,
    bands: BTreeMap<u32, Vec<(u32, Cell)>>,
}

impl<'a> Front<'a> {
    fn new(terms: &'a Terms) -> Self {
        Self { terms, band_bits: terms.least_step().ilog2(), bands: BTreeMap::new() }
    }

    #[inline(always)]
    fn offer(&mut self, layer: &mut [u32], cell: Cell, distance: u32) {
        if distance < layer[cell.index()] {
            layer[cell.index()] = distance;
            self.bands.entry(distance >> self.band_bits).or_default().push((distance, cell));
        }
    }

    /// Lowers distances until none falls. `backup` gives that of a cell, now that the one in a
    /// direction from it has its final distance.
    fn spread(mut self, layer: &mut [u32], backup: impl Fn(&[u32], Cell, Direction, u32) -> u32) {
        let Terms { grid, slowness, .. } = *self.terms;
        while let Some((_, band)) = self.bands.pop_first() {
            for (nth, &(distance, cell)) in band.iter().enumerate() {
                if let Some((_, coming)) = band.get(nth + LEAD) {
                    let width = grid.width as usize;
                    for row in [coming.index() - width, coming.index(), coming.index() + width] {
                        prefetch(&*layer, row);
                        prefetch(&grid.terrain, row);
                        prefetch(slowness, row);
                    }
                }
                if distance > layer[cell.index()] {
                    continue;
                }
                let around = grid.around(layer, cell, |it| *it).into_iter().zip(AROUND);
                let nearer: u32 = around.map(|(it, way)| u32::from(it <= distance) << way.0).sum();
                for direction in Direction::among(grid.at(cell).joints() & !nearer) {
                    let next = grid.destination(cell, direction);
                    let offer = backup(layer, next, direction.opposite(), distance);
                    self.offer(layer, next, offer);
                }
            }
        }
    }
}
