//! The goals that people can have.

use crate::scenario::spec::{Spec, Stop};

/// Each holds the index of its place in the scenario.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Goal {
    /// For those who have a place in a refuge, that counts as one.
    NearestExit,
    Exit(usize),
    Waypoint(usize),
    /// Any service of the group that starts with this one.
    Group(usize),
    Service(usize),
    /// Where a stage's audience stands, and then the front of that.
    Audience(usize),
    Stage(usize),
    Refuge(usize),
    /// Where someone waits for help: by their crowd, and their place in it.
    Person(usize, usize),
    /// The last steps before an exit, or before any.
    BeforeExit(Option<usize>),
}

impl Goal {
    /// What it is, and the user's name for it.
    pub fn label(self, spec: &Spec) -> (&'static str, &str) {
        let (kind, place) = match self {
            Self::NearestExit => return ("exit", "nearest"),
            Self::Group(index) => return ("service", &spec.services[index].group),
            Self::Person(crowd, _) => return ("person of", &spec.crowds[crowd].label.name),
            Self::BeforeExit(None) => return ("way to the exit", "nearest"),
            Self::BeforeExit(Some(index)) => ("way to the exit", &spec.exits[index].place),
            Self::Exit(index) => ("exit", &spec.exits[index].place),
            Self::Waypoint(index) => ("waypoint", &spec.waypoints[index].place),
            Self::Service(index) => ("service", &spec.services[index].place),
            Self::Audience(index) | Self::Stage(index) => ("stage", &spec.stages[index].place),
            Self::Refuge(index) => ("refuge", &spec.refuges[index].place),
        };
        (kind, &place.label.name)
    }
}

/// What a path layer is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LayerKey {
    pub goal: Goal,
    /// An index into the table of occupant types.
    pub occupant_type: usize,
}

/// The places of which a stop needs one.
pub fn goals_of(stop: &Stop) -> impl Iterator<Item = Goal> + use<> {
    let (indices, goal): (_, fn(usize) -> Goal) = match *stop {
        Stop::Waypoint(index) => (index..index + 1, Goal::Waypoint),
        Stop::Service { ref services } => (services.clone(), Goal::Service),
        Stop::Stage { stage } => (stage..stage + 1, Goal::Audience),
        Stop::Branch { .. } => (0..0, Goal::Waypoint),
    };
    indices.map(goal)
}
