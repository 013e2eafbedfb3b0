//! The parts of the model that a run may do without. Kernels are compiled with only those that it
//! uses, so the others cost nothing.

crate::gpu::shared_constants! {
    /// Hazards, or congestions to avoid.
    pub const TROUGHS: u32 = 1 << 0;
    /// Hazards or queues that enter the path layers.
    pub const SLOWNESS: u32 = 1 << 1;
    /// Hazards that do.
    pub const DETOURS: u32 = 1 << 2;
    /// Queues that do.
    pub const QUEUES: u32 = 1 << 3;
    /// Gates, or cells with a time gap of their own.
    pub const GATES: u32 = 1 << 4;
    /// Groups, leaders or waypoints, which all draw a person to a place nearby.
    pub const COMPANY: u32 = 1 << 5;
    /// People who come in during the run.
    pub const SOURCES: u32 = 1 << 6;
    /// Anything that can change a person's goal, bring them in or strike them down.
    pub const EVENTS: u32 = 1 << 7;
    /// People who react to the behavior maps.
    pub const TEMPERAMENT: u32 = 1 << 8;
    /// Exits that cap their flow.
    pub const CAPPED_EXITS: u32 = 1 << 9;
    /// Cells that take more or less time than others, and cells that cost routes more or less.
    pub const PACES: u32 = 1 << 10;
    pub const COSTS: u32 = 1 << 11;
    pub const ONE_WAYS: u32 = 1 << 12;
    /// Stairs and ramps.
    pub const LINKS: u32 = 1 << 13;
    /// People move by steering, not from cell to cell.
    pub const STEERING: u32 = 1 << 14;
    /// Some of those have goals of their own.
    pub const ERRANDS: u32 = 1 << 15;
    /// People who may lose patience with someone who is not in their queue, and trade places or wander.
    pub const SWAPS: u32 = 1 << 16;
    /// Those that add a layer to the sum.
    pub const FURTHER_LAYERS: u32 = TROUGHS | COMPANY | TEMPERAMENT;
}
