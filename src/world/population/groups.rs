//! Splits a crowd into groups, and seats each group together.

use std::collections::{HashSet, VecDeque};
use std::ops::Range;

use crate::model::grid::{Cell, Grid};
use crate::random::Rng;
use crate::scenario::spec::Crowd;

/// How many cells are looked through for a group's seats.
const SEARCH: usize = 256;

/// Consecutive ranges that cover `0..count`. Someone who walks alone is a group of one.
pub fn split(crowd: &Crowd, count: usize, seed: u64) -> Vec<Range<usize>> {
    let mut rng = Rng::new(seed, &format!("groups of {}", crowd.label.name));
    let mut start = 0;
    let next = || {
        let size = crowd.group_size.map_or(1, |size| size.draw_whole(&mut rng));
        let group = start..count.min(start + size);
        start = group.end;
        (!group.is_empty()).then_some(group)
    };
    std::iter::from_fn(next).collect()
}

/// A cell for each member of each group, from `free`, which is in random order.
pub fn seat(grid: &Grid, groups: &[Range<usize>], free: &[Cell]) -> Vec<Cell> {
    let mut unused: HashSet<Cell> = free.iter().copied().collect();
    let (mut seats, mut starts) = (Vec::new(), free.iter());
    for group in groups {
        // In a crowd that is nearly full, the last members may have to sit elsewhere.
        while seats.len() < group.end
            && let Some(&start) = starts.find(|cell| unused.contains(cell))
        {
            let (mut seen, mut pending) = (HashSet::from([start]), VecDeque::from([start]));
            while let Some(cell) =
                pending.pop_front().filter(|_| seats.len() < group.end && seen.len() < SEARCH)
            {
                seats.extend(unused.take(&cell));
                pending.extend(
                    grid.steps(cell).map(|(_, next)| next).filter(|&next| seen.insert(next)),
                );
            }
        }
    }
    seats
}
