//! What the GPU engine and the CPU engine have in common: the stages of a tick.

use std::borrow::Cow;

use crate::error::Result;
use crate::model::layered::{Person, State};
use crate::model::measure::Tallies;
use crate::model::time::Time;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// Time moves on by one tick, and everyone whose alarm has rung gets a turn.
    Wake,
    /// Each of them picks the cell with the best product of layers, and claims it.
    Decide,
    /// The winners move, and the occupancy layer follows them.
    Commit,
    /// Lines and areas count who passed.
    Measure,
}

impl Stage {
    pub const TICK: [Self; 4] = [Self::Wake, Self::Decide, Self::Commit, Self::Measure];

    pub fn name(self) -> &'static str {
        match self {
            Self::Wake => "wake",
            Self::Decide => "decide",
            Self::Commit => "commit",
            Self::Measure => "measure",
        }
    }
}

/// How far a run has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    pub now: Time,
    /// How many people are inside and have a way out.
    pub walking: u32,
}

pub trait Engine: Send {
    /// Builds the path layers.
    fn plan(&mut self) -> Result<()>;

    /// Runs `stages`, `times` over, and waits until they are done.
    fn run(&mut self, stages: &[Stage], times: u32) -> Result<Progress>;

    fn paths(&self) -> Result<Cow<'_, [u32]>>;

    fn people(&self) -> Result<Cow<'_, [Person]>>;

    fn state(&self) -> Result<Cow<'_, State>>;

    fn tallies(&self) -> Result<Cow<'_, Tallies>>;

    /// The size of its buffers on the GPU.
    fn device_bytes(&self) -> Option<u64> {
        None
    }
}
