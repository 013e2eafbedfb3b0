//! People stepping from cell to cell (Banerjee et al. 2009, section 2).
//!
//! A tick is *decide*, in which everyone who is due picks a cell and claims it, then *commit*, in
//! which the winners move. Nothing in either depends on the order in which people are visited.
//!
//! A file here that shares its name with one in `shaders/layered/` is that one's CPU twin.

mod choice;
pub mod commit;
pub(super) mod company;
pub mod course;
mod decide;
pub mod explain;
pub(super) mod flow_limits;
pub mod gpu;
pub mod journeys;
pub mod layers;
#[cfg(test)]
mod paper_test;
mod place;
pub(super) mod prefetch;
pub mod prepare;
pub mod recount;
pub mod threads;
mod turns;
mod usual;

pub use turns::decide;

use super::agents::Person;
use super::agents::journeys::Journeys;
use super::fields::troughs::{CORE, HAZARDS, trough_at};
use super::fields::{COST_ONE, Fields, SLOWEST};
use super::grid::{Cell, DIAGONAL, Direction, FACTOR_ONE, Grid, STRAIGHT};
use super::math::RATE_SCALE;
use super::routing::{Goals, UNREACHABLE};
use super::rules::{
    COSTS, DRIVES, PACES, RESTRICTIONS, Rules, SLOWNESS, SMOKE, STAIR_PACES, TROUGHS,
};
use super::smoke::AirField;
use super::time::Time;

crate::gpu::shared_constants! {
    /// The cost that one cell of progress takes off a move. Both step lengths divide it.
    pub const STEP_WORTH: u32 = STRAIGHT * DIAGONAL;
    /// A step's gain or loss in distance counts up to this, which keeps costs in range.
    pub const MOST_GAIN: u32 = 1000 * STRAIGHT;
    /// Gains are scaled in these parts, so that a kernel divides once per person, not per cell.
    const FULL_EASE: u32 = 1 << 13;
    /// The most that chance adds to the cost of a cell for someone who wanders.
    const WANDER_COST: u32 = 8 * STEP_WORTH;
    /// What a cell costs that is under someone else's proxy.
    const PROXY_COST: u32 = STEP_WORTH / 2;
    /// The most that caution adds to the cost of each neighbor.
    const CAUTION_COST: u32 = STEP_WORTH / 2;
    /// How many steps someone wanders, on average, before trying the direct way again.
    const WANDER_STEPS: u32 = 16;
    /// After this many times their patience, a person trades places even for no joint gain.
    pub const DESPERATE: u32 = 15;
    /// How much more a hazard's trough weighs with someone who has no open route.
    const WARINESS: u32 = 16;
    /// How far followers keep behind their leader, along the route.
    const TRAIL: u32 = 2 * STRAIGHT;
    /// How often someone who has a place looks whether they can get nearer to it; and someone in an
    /// audience, once they have stood for that long.
    const GLANCE: u32 = 5000;
    const LONG_GLANCE: u32 = 80_000;
    /// In cells: how much farther from a stage than their spot people keep, while that is off to the side.
    const OUTSKIRTS: u32 = 12;
    /// How many of a source's cells an arriving person tries in a tick.
    const PROBES: u32 = 8;
    /// The most ticks for which someone in a backlog at a source goes without a turn.
    const LONGEST_REST: u32 = 1 << 16;
}

/// What people find around them, and no tick changes.
pub struct Environment<'a> {
    pub rules: &'a Rules,
    pub grid: &'a Grid,
    pub paths: &'a [u32],
    pub slowness: &'a [u32],
    pub troughs: &'a [u32],
    pub air: &'a AirField,
    pub journeys: &'a Journeys,
    pub goals: &'a Goals,
}

impl<'a> Environment<'a> {
    pub fn new(
        rules: &'a Rules,
        grid: &'a Grid,
        fields: &'a Fields,
        journeys: &'a Journeys,
        goals: &'a Goals,
    ) -> Self {
        let Fields { paths, slowness, troughs, air } = fields;
        Self { rules, grid, paths, slowness, troughs, air, journeys, goals }
    }

    /// The directions in which those who follow a layer may not leave a cell, though others may.
    #[inline(always)]
    pub fn restrictions(&self, layer: u32, cell: Cell) -> u32 {
        if !self.rules.uses(RESTRICTIONS) {
            return 0;
        }
        let occupants = self.goals.occupant_type((layer % self.rules.goals) as usize);
        self.grid.restrictions(cell, occupants.column)
    }

    /// A bit for each move that they may make.
    #[inline(always)]
    pub fn moves_for(&self, layer: u32, cell: Cell) -> u32 {
        self.grid.moves_of(cell) & !self.restrictions(layer, cell)
    }

    /// Someone's pace for a step out of their cell, and the ground's factor on it.
    #[inline(always)]
    pub fn pace_on(&self, id: u32, person: &Person, direction: Direction) -> (Time, u32) {
        if !self.rules.uses(PACES | STAIR_PACES | SMOKE | DRIVES) {
            return (person.pace(self.rules), FACTOR_ONE);
        }
        let ground = self.grid.properties(person.cell);
        let slope = ground.slope(direction);
        let (mut pace, mut factor) = (person.pace(self.rules), ground.paces[slope]);
        if self.rules.uses(STAIR_PACES)
            && ground.is_stair != 0
            && let own @ 1.. = self.stair_pace(id, person, slope)
        {
            (pace, factor) = (person.in_their_mood(Time(own), self.rules), ground.zone_pace);
        }
        if self.rules.uses(SMOKE) {
            pace = self.air.at(person.cell).slow(pace, self.rules);
        }
        if ground.drive != 0 {
            let own = ground.is_walked * RATE_SCALE / (pace.0 * factor / FACTOR_ONE);
            return (Time(RATE_SCALE / (ground.drive + own)), FACTOR_ONE);
        }
        (pace, factor)
    }

    /// It is 0 where it follows from their pace on the level. Whoever follows or helps someone is
    /// held to that one's, if it is slower than they walk.
    fn stair_pace(&self, id: u32, person: &Person, slope: usize) -> u32 {
        let (paces, company) = (&self.journeys.stair_paces, person.company());
        let theirs = if company.len() == 1 { paces[company.start][slope] } else { 0 };
        paces[id as usize][slope].max(if theirs > person.base_pace.0 { theirs } else { 0 })
    }

    #[inline(always)]
    pub fn distance(&self, layer: u32, cell: Cell) -> u32 {
        self.paths[layer as usize * self.grid.len() + cell.index()]
    }

    pub fn leads_from(&self, layer: u32, cell: Cell) -> bool {
        self.distance(layer, cell) != UNREACHABLE
    }

    /// How much closer to the goal of `layer` a step leads.
    pub fn gain(&self, layer: u32, from: Cell, to: Cell) -> i32 {
        gain_of(
            self.rules,
            self.distance(layer, from),
            self.distance(layer, to),
            self.ease_at(from),
        )
    }

    /// 1 over how many times its length a step out of a cell costs, in parts of [`FULL_EASE`].
    #[inline(always)]
    pub fn ease_at(&self, cell: Cell) -> u32 {
        let mut ease = FULL_EASE;
        if self.rules.uses(SLOWNESS) {
            let slowness = self.slowness[cell.index()] & SLOWEST;
            ease = FULL_EASE * COST_ONE / (COST_ONE + slowness);
        }
        if self.rules.uses(COSTS) {
            ease = (ease * FACTOR_ONE / self.grid.properties(cell).costs[0]).max(1);
        }
        ease
    }

    #[inline]
    pub fn trough(&self, cell: Cell, channel: u32) -> u32 {
        if self.rules.uses(TROUGHS) { trough_at(self.troughs, cell, channel) } else { 0 }
    }

    #[inline]
    pub fn is_deadly(&self, cell: Cell) -> bool {
        self.trough(cell, HAZARDS) & CORE != 0
    }
}

/// How much closer to the goal a step between two distances leads. The best step gains its own
/// length, however slow the cell is.
#[inline(always)]
fn gain_of(rules: &Rules, before: u32, after: u32, ease: u32) -> i32 {
    let change =
        ((before.abs_diff(after) >> rules.fine_bits()).min(MOST_GAIN) * ease / FULL_EASE) as i32;
    std::hint::select_unpredictable(after < before, change, -change)
}
