//! The parameters of a run, and its *features*: the parts of the model that it may do without.
//! Kernels are compiled with only the features that a run uses, so the others cost nothing.

use super::time::Time;

crate::gpu::shared_constants! {
    /// Hazards, or congestions to avoid.
    pub const TROUGHS: u32 = 1 << 0;
    /// Hazards or queues that enter the path layers.
    pub const SLOWNESS: u32 = 1 << 1;
    /// Hazards that enter the path layers.
    pub const DETOURS: u32 = 1 << 2;
    /// Queues that enter the path layers.
    pub const QUEUES: u32 = 1 << 3;
    /// Flow limits, or cells with a time gap of their own.
    pub const FLOW_LIMITS: u32 = 1 << 4;
    /// Groups, leaders or waypoints, which all draw a person to a place nearby.
    pub const COMPANY: u32 = 1 << 5;
    /// People who come in during the run.
    pub const SOURCES: u32 = 1 << 6;
    /// Anything that can change a person's goal, bring them in or strike them down.
    pub const EVENTS: u32 = 1 << 7;
    /// People who react to the behavior maps.
    pub const TEMPERAMENT: u32 = 1 << 8;
    /// Cells that are near each other, but on different sides of a wall.
    pub const THIN_WALLS: u32 = 1 << 9;
    /// Cells that take more or less time than others, and cells that cost routes more or less.
    pub const PACES: u32 = 1 << 10;
    pub const COSTS: u32 = 1 << 11;
    pub const ONE_WAYS: u32 = 1 << 12;
    /// Stairs and ramps.
    pub const LINKS: u32 = 1 << 13;
    /// People move by steering, not from cell to cell.
    pub const STEERING: u32 = 1 << 14;
    /// People who steer to goals of their own, along routes from the host.
    pub const OWN_ROUTES: u32 = 1 << 15;
    /// People who may lose patience with someone who is not in their queue, and trade places or wander.
    pub const SWAPS: u32 = 1 << 16;
    /// Routes lead at any angle, people keep to them, and crowds spread across them.
    pub const ANY_ANGLE: u32 = 1 << 17;
    /// Steps that only some types of occupants may take.
    pub const RESTRICTIONS: u32 = 1 << 18;
    /// People with speeds of their own on stairs.
    pub const STAIR_PACES: u32 = 1 << 19;
    /// Services and stages.
    pub const VENUES: u32 = 1 << 20;
    pub const REFUGES: u32 = 1 << 21;
    /// Smoke, and smoke that adds to doses.
    pub const SMOKE: u32 = 1 << 22;
    pub const DOSES: u32 = 1 << 23;
    pub const LIFTS: u32 = 1 << 24;
    /// Escalators and moving walkways.
    pub const DRIVES: u32 = 1 << 25;
    /// The features that add a layer to the sum.
    pub const FURTHER_LAYERS: u32 = TROUGHS | COMPANY | TEMPERAMENT;
    /// Routes at any angle need finer distances, or their directions would come in jumps of 6°.
    pub const FINE_BITS: u32 = 4;
}

crate::gpu::shared_struct! {
    /// The parameters of a run.
    pub struct Rules {
        /// A bit for each feature that it uses.
        pub features: u32,
        pub seed: u32,
        /// The grid's width, and its number of cells.
        pub width: u32,
        pub cells: u32,
        pub people: u32,
        pub sources: u32,
        pub venues: u32,
        pub goals: u32,
        /// How many openings are counted, and how many places have a density limit.
        pub openings: u32,
        pub density_limits: u32,
        /// The openings from this one on are gaps, of which only the count is wanted.
        pub first_gap: u32,
        /// Added to a path layer's index, it gives that of its waiting layer. It is `goals`, or 0
        /// while nothing is due to open.
        pub to_waiting: u32,
        pub tick: Time,
        /// What a diagonal step costs in the path layers.
        pub diagonal_cost: u32,
        /// What a unit of distance gained is worth, on a straight step and on a diagonal one.
        pub straight_worth: u32,
        pub diagonal_worth: u32,
        /// What each neighbor adds to the cost of a cell.
        pub neighbor_cost: u32,
        /// What a unit of depth costs: in a hazard's trough, and in a congestion's.
        pub hazard_cost: u32,
        pub congestion_cost: u32,
        /// The most that a hazard adds to a step or takes off it, for someone with an open route.
        pub hazard_sway: i32,
        /// What a cell of distance from one's company adds to the cost of a step away from it.
        pub cohesion: u32,
        /// How far away company still counts, in cells.
        pub company_range: u32,
        /// 1 if a person may stay where a step is possible. In the paper they may not, since Eq. 2
        /// gives their own cell the value 0.
        pub may_stay: u32,
        /// How many blocks make a row.
        pub block_columns: u32,
        /// What takes people per cell to 256ths of a person per m².
        pub density_scale: u32,
        /// How strongly people step down the density, in sixteenths.
        pub spreading: u32,
        /// How long a vacated cell stays closed.
        pub time_gap: Time,
        /// How long a person goes without progress before trying harder.
        pub patience: Time,
        /// What trading places costs on top of the step.
        pub swap_time: Time,
        /// From this time on, everyone has started and shares one goal. Then there is only queuing,
        /// and no need to look at who is in the way.
        pub only_queues_from: Time,
        /// The most that the maps add to a person's speed, in parts of [`crate::model::maps::UNIT`].
        pub hurry: u32,
        /// The most that they add to the time gap that a person keeps.
        pub careful_gap: Time,
        /// How long a cell stays closed after people have pushed for it.
        pub tussle_time: Time,
        /// The rate at which people still grope their way through smoke, by Fridolf et al.
        pub groping_speed: u32,
    }
}

impl Rules {
    pub fn uses(&self, feature: u32) -> bool {
        self.features & feature != 0
    }

    /// How many bits finer than the lengths of steps the distances in the path layers are.
    pub fn fine_bits(&self) -> u32 {
        if self.uses(ANY_ANGLE) { FINE_BITS } else { 0 }
    }

    /// With the waiting layers in use, or not.
    pub fn awaiting(self, awaiting: bool) -> Self {
        Self { to_waiting: if awaiting { self.goals } else { 0 }, ..self }
    }
}
