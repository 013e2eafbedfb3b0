//! The goals that people can have.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Goal {
    NearestExit,
    Exit(usize),
    Waypoint(usize),
}

/// What a path layer is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LayerKey {
    pub goal: Goal,
    /// An index into the table of occupant types.
    pub occupant_type: usize,
}
