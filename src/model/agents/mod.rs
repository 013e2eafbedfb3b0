//! The people: their state, their turns and their journeys. Both models of movement work on these.

pub mod chance;
pub mod gpu;
pub mod journeys;
pub mod mood;
pub mod occupants;
pub(super) mod person;
mod roster;
mod state;
pub(super) mod turn;
mod word;

pub use mood::Mood;
pub use person::{Person, Status, first_step};
pub use roster::Roster;
pub use state::{AtomicSlot, Clock, Counters, Slot, State};
pub use turn::{Turn, TurnKind};

use super::time::NEVER;

crate::gpu::shared_constants! {
    /// In place of a person's id.
    pub const NOBODY: u32 = u32::MAX;
    /// In place of the leg of someone who steers to goals of their own.
    pub const OWN_GOALS: u32 = u32::MAX;
    /// Added to the id in the state of a slot that has someone in it.
    pub const OCCUPIED: u32 = NEVER + 1;
    /// The bits that hold an id.
    pub const ID_BITS: u32 = (1 << 21) - 1;
}

const _: () = assert!(crate::limits::PEOPLE < ID_BITS - 1);
