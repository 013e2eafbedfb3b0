//! Twins of `maps/sample.wgsl` and `maps/digest.wgsl`.

use glam::IVec2;
use rayon::prelude::*;

use super::information::{divergence_of, entropy_of, shares_of, total_of, trust_in};
use super::{
    DISTANCE, FINE_CELL, FULL_RETENTION, Histogram, MapRules, Maps, Memory, NEWCOMERS, PERSON,
    Patch, Patchwork, QUORUM, RECENT, Record, STANDING, STRUCK, Track, is_seen,
};
use crate::model::agents::{Roster, State};
use crate::model::grid::{Cell, Direction, Grid};
use crate::model::math::UNIT;
use crate::model::rules::{Rules, TEMPERAMENT};
use crate::model::time::Time;

/// Fewer than this are not worth handing to another thread.
const PATCHES_PER_TASK: usize = 1024;

/// Everyone adds their velocity to the census of their patch.
pub fn sample(
    rules: &Rules,
    patchwork: &Patchwork,
    grid: &Grid,
    state: &State,
    roster: &Roster,
    tracks: &mut [Track],
) -> Vec<Histogram> {
    let mut censuses = vec![Histogram::default(); patchwork.patches.len()];
    for id in roster.ids().filter(|&id| is_seen(&state.people[id], state.clock.now)) {
        let (person, track) = (&state.people[id], &mut tracks[id]);
        let mut count = |word: u32, amount: u32| {
            for patch in patchwork.patches_at(person.cell, grid.width) {
                censuses[patch][word as usize] += amount;
            }
        };
        if !person.is_inside() {
            count(STRUCK, 1);
            continue;
        }
        if track.cell == Cell(0) {
            track.cell = person.cell;
            count(NEWCOMERS, 1);
            continue;
        }
        let [to, from] = [person.cell, track.cell].map(|cell| grid.spot(cell));
        // Someone who has changed floors is taken to have gone on as before.
        let stride =
            match patchwork.rows[to.y as usize].floor == patchwork.rows[from.y as usize].floor {
                true => (to - from) * FINE_CELL as i32,
                false => IVec2::new(track.x, track.y),
            };
        // 3/8 is 1/e, so this smooths over one second.
        let velocity = (5 * stride + 3 * IVec2::new(track.x, track.y)) / 8;
        *track = Track { cell: person.cell, x: velocity.x, y: velocity.y };
        count(bin_of(velocity, person.pace(rules)), 1);
        count(DISTANCE, (stride.length_squared() as u32).isqrt());
    }
    censuses
}

/// The bins part at a ninth and at a third of a person's own speed. At fixed speeds, a slow but
/// steady walker would flicker between them, since a second's stride is a whole number of cells.
fn bin_of(velocity: IVec2, pace: Time) -> u32 {
    const BY_DIRECTION: [u32; 9] = [6, 3, 7, 2, 0, 0, 5, 1, 4];
    let square = velocity.length_squared() as u32;
    let own = FINE_CELL * Time::SECOND.0 / pace.0;
    if square <= own * own / 81 {
        return STANDING;
    }
    BY_DIRECTION[Direction::toward(velocity).0 as usize]
        + if square > own * own / 9 { 8 } else { 0 }
}

/// Each patch turns its census into the maps.
pub fn digest(
    rules: &Rules,
    map_rules: &MapRules,
    now: Time,
    censuses: Vec<Histogram>,
    maps: &mut Maps,
) {
    let all = (censuses, &mut maps.patches, &mut maps.memories, &mut maps.records).into_par_iter();
    all.with_min_len(PATCHES_PER_TASK).for_each(|(mut counts, patch, memory, record)| {
        let [newcomers, distance, struck] =
            [NEWCOMERS, DISTANCE, STRUCK].map(|word| std::mem::take(&mut counts[word as usize]));
        let strides = total_of(&counts);
        patch.people = strides + newcomers;
        counts[STANDING as usize] += struck;
        if patch.people + struck + record.remembered > 0 {
            record.remembered = update_maps(rules, map_rules, patch, memory, &counts);
            if (map_rules.start..=map_rules.end).contains(&now) {
                note(record, patch, now, strides, distance);
            }
        }
    });
}

fn scaled(counts: &Histogram, factor: u32, divisor: u32) -> Histogram {
    counts.map(|count| count / divisor * factor)
}

fn joined(a: Histogram, b: Histogram) -> Histogram {
    std::array::from_fn(|bin| a[bin] + b[bin])
}

/// Eq. 3 to 5. Returns how much the patch remembers.
fn update_maps(
    rules: &Rules,
    map_rules: &MapRules,
    patch: &mut Patch,
    memory: &mut Memory,
    counts: &Histogram,
) -> u32 {
    let recent = joined(scaled(&memory.recent, RECENT - 1, RECENT), scaled(counts, PERSON, 1));
    let past = joined(
        scaled(&memory.past, map_rules.retention, FULL_RETENTION),
        scaled(&memory.recent, 1, RECENT),
    );
    *memory = Memory { recent, past };

    let all = joined(recent, past);
    let trust = trust_in(total_of(&recent).min(total_of(&past)) / RECENT);
    patch.surprise = divergence_of(&shares_of(&past), &shares_of(&recent), trust);
    patch.entropy = entropy_of(&shares_of(&all)) * total_of(&all).min(QUORUM) / QUORUM;
    let disorder = map_rules.entropy_weight * patch.entropy;
    let shock = (UNIT - map_rules.entropy_weight) * patch.surprise;
    patch.blend = (disorder + shock) / UNIT;
    if rules.uses(TEMPERAMENT) {
        patch.drive = (disorder + shock).isqrt();
        patch.wariness = disorder.saturating_sub(shock).isqrt();
    }
    total_of(&all)
}

fn note(record: &mut Record, patch: &Patch, now: Time, strides: u32, distance: u32) {
    record.most_surprise = record.most_surprise.max(patch.surprise);
    if patch.people == 0 {
        return;
    }
    record.most_people = record.most_people.max(patch.people);
    record.last_occupied = now;
    record.person_seconds += patch.people;
    record.seconds_occupied += 1;
    record.seconds_alone += u32::from(patch.people == 1);
    record.seconds_dense += u32::from(patch.people > patch.dense_above);
    record.strides += strides;
    record.distance.add(distance as i32);
    record.entropy.add((patch.people * patch.entropy) as i32);
}
