//! What someone who was woken in this tick is to do.

use super::Mood;
use crate::model::grid::{Cell, Direction};

crate::gpu::shared_word! {
    pub struct TurnKind(u32);
}

impl TurnKind {
    /// To step, or to stay.
    pub const MOVE: Self = Self(MOVE);
    /// To come in from a source or a lift.
    pub const ENTER: Self = Self(ENTER);
    /// To go on waiting at a source.
    pub const WAIT_OUTSIDE: Self = Self(WAIT_OUTSIDE);
    /// To become a casualty.
    pub const FALL: Self = Self(FALL);
    /// To leave, having reached a refuge, a lift or the last goal of their own.
    pub const FINISH: Self = Self(FINISH);
}

crate::gpu::shared_constants! {
    const MOVE: u32 = 0;
    const ENTER: u32 = 1;
    const WAIT_OUTSIDE: u32 = 2;
    const FALL: u32 = 3;
    const FINISH: u32 = 4;
}

crate::gpu::shared_struct! {
    pub struct Turn {
        pub id: u32,
        pub kind: TurnKind,
        /// The cell that they are in, or come in at.
        pub origin: Cell,
        /// [`Direction::STAY`], unless they step.
        pub direction: Direction,
        /// Whom to trade places with, or `NOBODY` for a step to a free cell.
        pub partner: u32,
        pub mood: Mood,
        /// How far the step takes them along their way, where [`STRAIGHT`] is a cell.
        pub headway: i32,
        /// Their offset after it.
        pub offset: i32,
    }
}

impl Turn {
    /// Whether it is anything but a move.
    pub fn is_event(&self) -> bool {
        self.kind != TurnKind::MOVE
    }

    pub fn moves(&self) -> bool {
        self.direction != Direction::STAY
    }
}
