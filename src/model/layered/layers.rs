//! The layers, as costs. Twin of `layered/layers.wgsl`.
//!
//! A cost is −log of a layer's value, so the best product (Eq. 1) is the least sum. A value of 0
//! has no logarithm: those cells are left out before any cost is summed.

use fearless_simd::prelude::*;
use fearless_simd::{i32x8, u32x8};

use super::company::{Pull, company_layer};
use super::{CAUTION_COST, Map, PROXY_COST, Person, STEP_WORTH, WANDER_COST, WARINESS, gain_of};
use crate::model::features::{COMPANY, DETOURS, FURTHER_LAYERS, TEMPERAMENT, TROUGHS};
use crate::model::grid::{AROUND, Cell, Direction, STRAIGHT};
use crate::model::temperament::mood::{proxy_shift, proxy_word};
use crate::model::temperament::{CAUTION, FULL_TRAIT, LEAN, LEAN_DIRECTION, Mood, WANDERING};
use crate::model::troughs::{CONGESTIONS, HAZARDS, depth_of, trough_at};

/// What a person takes in before comparing cells.
pub struct Outlook<'a> {
    pub person: &'a Person,
    /// To their goal, and what [`Map::ease_at`] says of their cell.
    pub distance: u32,
    pub ease: u32,
    /// Who else is in the 5 × 5 cells around them, a bit each, row by row.
    pub others: u32,
    /// How many times their patience has run out since they last made progress.
    pub frustration: u32,
    pub mood: Mood,
    pub occupancy: &'a [u32],
    /// Whether no route is open to them now.
    pub stranded: bool,
    /// Of the hazards' troughs, in their own cell.
    pub depth: u32,
    /// Whether they are part of a congestion.
    pub congested: bool,
    pub pull: Pull,
}

/// Eq. 1: the cost of being in the cell at `direction`. `luck` is a random number for that cell.
#[inline(always)]
pub fn cost(map: &Map, outlook: &Outlook, way: Direction, luck: u32) -> i32 {
    terms(map, outlook, way).iter().sum::<i32>() + wander_layer(outlook, luck)
}

/// The same for all the cells [`AROUND`]. Only the costs of those in `wanted` are complete.
#[inline(always)]
pub fn costs_around<S: Simd>(
    map: &Map,
    outlook: &Outlook,
    wanted: u32,
    lucks: u32x8<S>,
) -> i32x8<S> {
    let Person { layer, cell, .. } = *outlook.person;
    let distances = map.grid.around(&map.paths[layer as usize * map.grid.len()..], cell, |it| *it);
    let mut costs = i32x8::from_fn(
        lucks.simd,
        #[inline(always)]
        |nth| {
            path_cost(map, outlook, AROUND[nth], distances[nth])
                + occupancy_layer(map, outlook, AROUND[nth])
                + wander_layer(outlook, lucks[nth])
        },
    );
    if map.rules.uses(FURTHER_LAYERS) {
        for nth in (0..8).filter(|&nth| wanted & AROUND[nth].bit() != 0) {
            costs[nth] += terms(map, outlook, AROUND[nth])[USUAL..].iter().sum::<i32>();
        }
    }
    costs
}

/// The first so many are those that every run has. The others come with [`FURTHER_LAYERS`].
const USUAL: usize = 2;
pub const NAMES: [&str; 6] =
    ["Path", "Neighbors", "Hazards", "Congestions", "Company", "Temperament"];

/// The cost of each of the layers in [`NAMES`].
#[inline(always)]
pub fn terms(map: &Map, outlook: &Outlook, way: Direction) -> [i32; 6] {
    let path = path_layer(map, outlook, way);
    // Only the path layers reach to another floor.
    let direction = if way == Direction::CROSS { Direction::STAY } else { way };
    let mut terms = [path, occupancy_layer(map, outlook, direction), 0, 0, 0, 0];
    if map.rules.uses(TROUGHS) {
        let cell = map.grid.neighbor(outlook.person.cell, direction);
        (terms[2], terms[3]) =
            (hazard_layer(map, outlook, cell), congestion_layer(map, outlook, cell));
    }
    if map.rules.uses(COMPANY) {
        terms[4] = company_layer(outlook.pull, direction, path) >> fade(outlook);
    }
    if map.rules.uses(TEMPERAMENT) {
        terms[5] = (proxy_layer(map, outlook, direction) + lean_layer(outlook, direction))
            >> fade(outlook);
    }
    terms
}

/// How many times soft layers are halved for someone who gets nowhere.
fn fade(outlook: &Outlook) -> u32 {
    outlook.frustration.min(31)
}

/// Eq. 4. Someone with no open route has nothing to gain near a hazard, and keeps well away.
pub fn hazard_layer(map: &Map, outlook: &Outlook, cell: Cell) -> i32 {
    // Where routes already lead around hazards, there is nothing to feel outside a trough.
    if outlook.depth == 0 && map.rules.uses(DETOURS) {
        return 0;
    }
    let cost_of = |depth| (depth * map.rules.hazard_cost) as i32;
    let rise = cost_of(depth_of(trough_at(map.troughs, cell, HAZARDS))) - cost_of(outlook.depth);
    let (most, sway) = (i32::MAX / 4 / WARINESS as i32, map.rules.hazard_sway);
    if outlook.stranded {
        rise.clamp(-most, most) * WARINESS as i32
    } else {
        rise.clamp(-sway, sway) >> fade(outlook)
    }
}

/// Section 6.3: Eq. 4 around a congestion, for those who are not part of one.
pub fn congestion_layer(map: &Map, outlook: &Outlook, cell: Cell) -> i32 {
    if outlook.congested || map.rules.congestion_cost == 0 {
        return 0;
    }
    ((depth_of(trough_at(map.troughs, cell, CONGESTIONS)) * map.rules.congestion_cost)
        >> fade(outlook)) as i32
}

/// Section 3, relative to the person's own cell.
#[inline(always)]
pub fn path_layer(map: &Map, outlook: &Outlook, direction: Direction) -> i32 {
    if direction == Direction::STAY {
        return 0;
    }
    let Person { layer, cell, .. } = *outlook.person;
    let there = map.distance(layer, map.grid.destination(cell, direction));
    path_cost(map, outlook, direction, there)
}

#[inline(always)]
fn path_cost(map: &Map, outlook: &Outlook, direction: Direction, there: u32) -> i32 {
    let gain = gain_of(outlook.distance, there, outlook.ease);
    let worth =
        if direction.is_diagonal() { map.rules.diagonal_worth } else { map.rules.straight_worth };
    -gain * worth as i32
}

/// Eq. 2: 0.5^k for a cell with k neighbors.
#[inline(always)]
fn occupancy_layer(map: &Map, outlook: &Outlook, direction: Direction) -> i32 {
    const THREE_BY_THREE: u32 = 0b00111_00111_00111;
    let neighbors = outlook.others & (THREE_BY_THREE << (5 * (direction.0 / 3) + direction.0 % 3));
    let separation = CAUTION_COST / FULL_TRAIT * outlook.mood.get(CAUTION);
    (neighbors.count_ones() * ((map.rules.neighbor_cost + separation) >> fade(outlook))) as i32
}

/// Turkay et al. 2011, section 3.3: everyone but its owner keeps out of a proxy.
fn proxy_layer(map: &Map, outlook: &Outlook, direction: Direction) -> i32 {
    let cell = map.grid.neighbor(outlook.person.cell, direction);
    let proxies = (outlook.occupancy[proxy_word(map.rules, cell)] >> proxy_shift(cell)) & 0xff;
    if proxies > outlook.mood.covers(direction.offset()).into() { PROXY_COST as i32 } else { 0 }
}

/// v_b of their Eq. 8: a step is worth more, the more it leads toward lower values of the maps.
pub fn lean_layer(outlook: &Outlook, direction: Direction) -> i32 {
    let way = Direction(outlook.mood.get(LEAN_DIRECTION));
    let worth = STEP_WORTH / FULL_TRAIT * outlook.mood.get(LEAN) * STRAIGHT / way.length()
        * STRAIGHT
        / direction.length();
    -direction.offset().dot(way.offset()) * worth as i32
}

/// Noise that shakes a person out of a pocket among people who are standing still.
fn wander_layer(outlook: &Outlook, luck: u32) -> i32 {
    ((luck & 0xff) * (outlook.mood.get(WANDERING) * (WANDER_COST >> 8))) as i32
}

/// The occupied cells of the 5 × 5 around `cell`, without `cell` itself.
#[inline(always)]
pub fn others_around(map: &Map, occupancy: &[u32], cell: Cell) -> u32 {
    let width = map.rules.width;
    let row = |row: u32| {
        let first = cell.0 + row * width - 2 * width - 2;
        let word = first as usize / 32;
        let words = u64::from(occupancy[word + 1]) << 32 | u64::from(occupancy[word]);
        ((words >> (first % 32)) as u32 & 0b11111) << (5 * row)
    };
    (row(0) | row(1) | row(2) | row(3) | row(4)) & !(1 << 12)
}

/// The middle 3 × 3 of such a window, a bit per direction.
pub fn adjacent(others: u32) -> u32 {
    (others >> 6 & 0o7) | (others >> 8 & 0o70) | (others >> 10 & 0o700)
}
