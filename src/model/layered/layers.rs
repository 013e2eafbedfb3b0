//! The layers, as costs. Twin of `layered/layers.wgsl`.
//!
//! A cost is −log of a layer's value, so the best product (Eq. 1) is the least sum. A value of 0
//! has no logarithm: those cells are left out before any cost is summed.

use super::company::{Pull, company_layer};
use super::course::Course;
use super::{CAUTION_COST, Environment, PROXY_COST, STEP_WORTH, WANDER_COST, WARINESS, gain_of};
use crate::model::agents::mood::{
    CAUTION, FULL_TRAIT, LEAN, LEAN_DIRECTION, WANDERING, proxy_shift, proxy_word,
};
use crate::model::agents::{Mood, Person};
use crate::model::fields::troughs::{CONGESTIONS, HAZARDS, depth_of, trough_at};
use crate::model::grid::{Cell, Direction, STRAIGHT};
use crate::model::rules::{COMPANY, DETOURS, Rules, TEMPERAMENT, THIN_WALLS, TROUGHS};

/// What a person takes in before comparing cells.
pub struct Outlook<'a> {
    pub person: &'a Person,
    /// From their cell to their goal.
    pub distance: u32,
    /// What [`Environment::ease_at`] says of their cell.
    pub ease: u32,
    /// Who else is in the 5 × 5 cells around them, a bit each, row by row.
    pub others: u32,
    /// How many times their patience has run out since they last made progress.
    pub frustration: u32,
    pub mood: Mood,
    pub occupancy: &'a [u32],
    /// Whether no route is open to them now.
    pub stranded: bool,
    /// How deep the hazards' troughs are in their own cell.
    pub depth: u32,
    /// Whether they are part of a congestion.
    pub congested: bool,
    pub pull: Pull,
    pub course: Course,
}

/// Eq. 1: the cost of being in the cell at `direction`. `tie_break` is a random number for that cell.
#[inline(always)]
pub fn cost(env: &Environment, outlook: &Outlook, way: Direction, tie_break: u32) -> i32 {
    path_layer(env, outlook, way)
        + course_layer(&outlook.course, on_the_floor(way))
        + occupancy_layer(env, outlook, on_the_floor(way))
        + wander_layer(outlook, tie_break)
        + further_layers(env, outlook, way)
}

/// The layers that come with one of the `FURTHER_LAYERS`.
#[inline(always)]
pub fn further_layers(env: &Environment, outlook: &Outlook, way: Direction) -> i32 {
    let cell = env.grid.neighbor(outlook.person.cell, on_the_floor(way));
    sum(&place_layers(env, outlook, cell)) + sum(&social_layers(env, outlook, way))
}

/// A layer's name, as the window's inspector shows it, and its cost.
pub type Term = (&'static str, i32);

#[inline(always)]
pub fn sum(terms: &[Term]) -> i32 {
    terms.iter().map(|(_, cost)| cost).sum()
}

/// The cost of one layer, or 0 in a run without its feature.
#[inline(always)]
fn term(env: &Environment, name: &'static str, feature: u32, cost: impl FnOnce() -> i32) -> Term {
    (name, if env.rules.uses(feature) { cost() } else { 0 })
}

/// The layers whose cost goes with a place. Steering goes down their slope too.
#[inline(always)]
pub fn place_layers(env: &Environment, outlook: &Outlook, cell: Cell) -> [Term; 2] {
    [
        term(env, "Hazards", TROUGHS, || hazard_layer(env, outlook, cell)),
        term(env, "Congestions", TROUGHS, || congestion_layer(env, outlook, cell)),
    ]
}

/// The layers whose cost follows from other people, and from the direction of the step.
#[inline(always)]
fn social_layers(env: &Environment, outlook: &Outlook, way: Direction) -> [Term; 2] {
    let direction = on_the_floor(way);
    [
        term(env, "Company", COMPANY, || {
            company_layer(outlook.pull, direction, path_layer(env, outlook, way)) >> fade(outlook)
        }),
        term(env, "Temperament", TEMPERAMENT, || {
            (proxy_layer(env, outlook, direction) + lean_layer(outlook, direction)) >> fade(outlook)
        }),
    ]
}

/// Every layer but the noise of wandering.
pub fn terms(env: &Environment, outlook: &Outlook, direction: Direction) -> Vec<Term> {
    let usual = [
        ("Path", path_layer(env, outlook, direction)),
        ("Course", course_layer(&outlook.course, direction)),
        ("Neighbors", occupancy_layer(env, outlook, direction)),
    ];
    let cell = env.grid.neighbor(outlook.person.cell, direction);
    [&usual[..], &place_layers(env, outlook, cell), &social_layers(env, outlook, direction)]
        .concat()
}

/// Only the path layers reach to another floor.
#[inline(always)]
fn on_the_floor(way: Direction) -> Direction {
    if way == Direction::CROSS { Direction::STAY } else { way }
}

/// How many times soft layers are halved for someone who gets nowhere.
fn fade(outlook: &Outlook) -> u32 {
    outlook.frustration.min(31)
}

/// Eq. 4. Someone with no open route has nothing to gain near a hazard, and keeps well away.
fn hazard_layer(env: &Environment, outlook: &Outlook, cell: Cell) -> i32 {
    // Where routes already lead around hazards, there is nothing to feel outside a trough.
    if outlook.depth == 0 && env.rules.uses(DETOURS) {
        return 0;
    }
    let cost_of = |depth| (depth * env.rules.hazard_cost) as i32;
    let rise = cost_of(depth_of(trough_at(env.troughs, cell, HAZARDS))) - cost_of(outlook.depth);
    let (most, sway) = (i32::MAX / 4 / WARINESS as i32, env.rules.hazard_sway);
    if outlook.stranded {
        rise.clamp(-most, most) * WARINESS as i32
    } else {
        rise.clamp(-sway, sway) >> fade(outlook)
    }
}

/// Section 6.3: Eq. 4 around a congestion, for those who are not part of one.
fn congestion_layer(env: &Environment, outlook: &Outlook, cell: Cell) -> i32 {
    if outlook.congested || env.rules.congestion_cost == 0 {
        return 0;
    }
    ((depth_of(trough_at(env.troughs, cell, CONGESTIONS)) * env.rules.congestion_cost)
        >> fade(outlook)) as i32
}

/// Section 3, relative to the person's own cell.
#[inline(always)]
pub fn path_layer(env: &Environment, outlook: &Outlook, direction: Direction) -> i32 {
    if direction == Direction::STAY {
        return 0;
    }
    let Person { layer, cell, .. } = *outlook.person;
    let there = env.distance(layer, env.grid.destination(cell, direction));
    path_cost(env.rules, outlook.distance, outlook.ease, direction, there)
}

#[inline(always)]
pub fn path_cost(rules: &Rules, here: u32, ease: u32, direction: Direction, there: u32) -> i32 {
    let gain = gain_of(rules, here, there, ease);
    let worth = if direction.is_diagonal() { rules.diagonal_worth } else { rules.straight_worth };
    -gain * worth as i32
}

/// Favors the steps that keep a person to their line, and that lead across it to where the crowd is thinner.
#[inline(always)]
pub fn course_layer(course: &Course, direction: Direction) -> i32 {
    -course.bonus(direction) * (STEP_WORTH / direction.length()) as i32
}

/// Eq. 2: 0.5^k for a cell with k neighbors.
#[inline(always)]
fn occupancy_layer(env: &Environment, outlook: &Outlook, direction: Direction) -> i32 {
    let separation = CAUTION_COST / FULL_TRAIT * outlook.mood.get(CAUTION);
    let weight = (env.rules.neighbor_cost + separation) >> fade(outlook);
    (neighbors_of(outlook.others, direction) * weight) as i32
}

/// How many of the others in a window of 5 × 5 are next to the cell at `direction`.
#[inline(always)]
pub fn neighbors_of(others: u32, direction: Direction) -> u32 {
    const THREE_BY_THREE: u32 = 0b00111_00111_00111;
    (others & (THREE_BY_THREE << (5 * (direction.0 / 3) + direction.0 % 3))).count_ones()
}

/// Turkay et al. 2011, section 3.3: everyone but its owner keeps out of a proxy.
fn proxy_layer(env: &Environment, outlook: &Outlook, direction: Direction) -> i32 {
    let cell = env.grid.neighbor(outlook.person.cell, direction);
    let proxies = (outlook.occupancy[proxy_word(env.rules, cell)] >> proxy_shift(cell)) & 0xff;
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
fn wander_layer(outlook: &Outlook, tie_break: u32) -> i32 {
    ((tie_break & 0xff) * (outlook.mood.get(WANDERING) * (WANDER_COST >> 8))) as i32
}

/// The occupied cells of the 5 × 5 around `cell`, without `cell` itself and those behind a wall.
#[inline(always)]
pub fn others_around(env: &Environment, occupancy: &[u32], cell: Cell) -> u32 {
    let width = env.rules.width;
    let row = |row: u32| {
        let first = cell.0 + row * width - 2 * width - 2;
        let word = first as usize / 32;
        let pair = &occupancy[word..word + 2];
        let words = u64::from(pair[1]) << 32 | u64::from(pair[0]);
        ((words >> (first % 32)) as u32 & 0b11111) << (5 * row)
    };
    let hidden = if env.rules.uses(THIN_WALLS) { env.grid.properties(cell).hidden } else { 0 };
    (row(0) | row(1) | row(2) | row(3) | row(4)) & !(1 << 12 | hidden)
}

/// The middle 3 × 3 of such a window, a bit per direction.
#[inline(always)]
pub fn adjacent(others: u32) -> u32 {
    (others >> 6 & 0o7) | (others >> 8 & 0o70) | (others >> 10 & 0o700)
}
