//! One person's state. Twin of `agents/person.wgsl`.

use std::ops::Range;

use bytemuck::Zeroable;
use glam::IVec2;

use super::{ID_BITS, Mood, OWN_GOALS, TurnKind};
use crate::model::grid::Cell;
use crate::model::math::{UNIT, unpack_halves};
use crate::model::rules::{Rules, TEMPERAMENT};
use crate::model::time::Time;

crate::gpu::shared_word! {
    /// What a person is doing, or what became of them.
    pub struct Status(u32);
}

impl Status {
    /// On their way to a goal, also while held up in a crowd or waiting to start.
    pub const WALKING: Self = Self(WALKING);
    /// Staying at a waypoint, or being served.
    pub const DWELLING: Self = Self(DWELLING);
    /// In the line of a service, and in the audience of a stage.
    pub const QUEUING: Self = Self(QUEUING);
    pub const WATCHING: Self = Self(WATCHING);
    /// About to step into a lift, and in it.
    pub const BOARDING: Self = Self(BOARDING);
    pub const RIDING: Self = Self(RIDING);
    /// Yet to come in at their source.
    pub const ARRIVING: Self = Self(ARRIVING);
    /// Out through the exit that their cell belongs to, or done with the goals of their own.
    pub const EVACUATED: Self = Self(EVACUATED);
    pub const CASUALTY: Self = Self(CASUALTY);
    /// Safe in a refuge.
    pub const SHELTERED: Self = Self(SHELTERED);
    /// Still outside when the alarm stopped their source.
    pub const TURNED_AWAY: Self = Self(TURNED_AWAY);
}

crate::gpu::shared_constants! {
    /// The statuses of those who are inside come before `RIDING`, and the final ones after `ARRIVING`.
    const WALKING: u32 = 0;
    const DWELLING: u32 = 1;
    const QUEUING: u32 = 2;
    const WATCHING: u32 = 3;
    const BOARDING: u32 = 4;
    const RIDING: u32 = 5;
    const ARRIVING: u32 = 6;
    const EVACUATED: u32 = 7;
    const CASUALTY: u32 = 8;
    const SHELTERED: u32 = 9;
    const TURNED_AWAY: u32 = 10;
}

crate::gpu::shared_struct! {
    pub struct Person {
        /// Where they are, or last were. Before they come in, a cell of their source.
        pub cell: Cell,
        /// The path layer that they follow.
        pub layer: u32,
        pub status: Status,
        /// How long a straight step takes them at their own speed. See [`Self::pace`].
        pub base_pace: Time,
        /// When they may next step, or come in.
        pub due: Time,
        /// When they last stepped, came in, left or fell; or 0.
        pub stepped_at: Time,
        /// Of the cells that they have been in, the one nearest to their goal. It is kept as a cell,
        /// since a new plan changes every distance. Cell 0, from which no route leads, stands for none.
        /// While they dwell, it is the spot that they make for.
        pub closest: Cell,
        /// When they finished the step that reached it.
        pub progressed_at: Time,
        pub mood: Mood,
        /// What temperament makes of their pace, in parts of [`UNIT`].
        pub mood_factor: u32,
        /// The index of the leg of their journey that they are on, or [`OWN_GOALS`].
        pub leg: u32,
        /// While they dwell, when they will go on.
        pub dwell_until: Time,
        /// Whom they keep close to: the first id in the low bits, and above those how many.
        pub company: u32,
        /// Their row in the table of occupant types.
        pub occupant_type: u32,
        /// How far they are to the left of the line that they keep to, in 256ths of a cell.
        pub offset: i32,
        /// The way down the density around them, over the last few seconds. x and y have half of the
        /// word each.
        pub thinning: i32,
    }
}

impl Person {
    /// Someone who sets off after `delay`, and has come no closer to any goal yet.
    pub fn new(cell: Cell, base_pace: Time, delay: Time) -> Self {
        let due = delay + first_step(base_pace);
        Self { cell, base_pace, mood_factor: UNIT, due, progressed_at: due, ..Self::zeroed() }
    }

    /// How long a straight step on level ground takes them now: their base pace times every factor
    /// that goes with the person. Those of the ground come on top. Nobody steps twice in a tick.
    #[inline(always)]
    pub fn pace(&self, rules: &Rules) -> Time {
        self.in_their_mood(self.base_pace, rules)
    }

    #[inline(always)]
    pub fn in_their_mood(&self, pace: Time, rules: &Rules) -> Time {
        if !rules.uses(TEMPERAMENT) {
            return pace;
        }
        Time(pace.0 * self.mood_factor / UNIT).max(rules.tick)
    }

    /// For someone as they are at time 0: when they set off, or are due at their source.
    pub fn delay(&self) -> Time {
        if self.is_arriving() { self.due } else { self.due - first_step(self.base_pace) }
    }

    /// On a floor, and not in a lift.
    pub fn is_inside(&self) -> bool {
        self.status < Status::RIDING
    }

    pub fn is_arriving(&self) -> bool {
        self.status == Status::ARRIVING
    }

    /// Whether they have got to where they want to be for now.
    pub fn is_dwelling(&self) -> bool {
        Status::WALKING < self.status && self.status < Status::RIDING
    }

    /// Whether they keep to a spot that was given to them, in a line or an audience.
    pub fn has_place(&self) -> bool {
        self.status == Status::QUEUING || self.status == Status::WATCHING
    }

    /// Has them set out from where they are, along a layer.
    pub fn set_out(&mut self, layer: u32, now: Time) {
        (self.status, self.layer, self.closest, self.progressed_at) =
            (Status::WALKING, layer, self.cell, now);
    }

    /// Has them stay at a spot for a time.
    pub fn settle(&mut self, status: Status, spot: Cell, until: Time) {
        (self.status, self.closest, self.dwell_until) = (status, spot, until);
    }

    /// What becomes of them by a turn in which they leave the floor.
    pub fn status_after(&self, kind: TurnKind) -> Status {
        match kind {
            TurnKind::FALL => Status::CASUALTY,
            _ if self.status == Status::BOARDING => Status::RIDING,
            _ => Status::SHELTERED,
        }
    }

    /// Inside, in a lift, or still to arrive.
    pub fn remains(&self) -> bool {
        self.status <= Status::ARRIVING
    }

    /// They follow a route from the host, and no path layer.
    pub fn has_own_goals(&self) -> bool {
        self.leg == OWN_GOALS
    }

    /// How long they have gone without progress. Dwelling is no waiting.
    #[inline(always)]
    pub fn waited(&self, now: Time) -> Time {
        Time(if self.is_dwelling() { 0 } else { now.0.saturating_sub(self.progressed_at.0) })
    }

    /// The field of that name, as a vector in 256ths.
    #[inline(always)]
    pub fn thinning(&self) -> IVec2 {
        unpack_halves(self.thinning)
    }

    /// When they got out.
    pub fn exit_time(&self) -> Option<Time> {
        (self.status == Status::EVACUATED).then_some(self.stepped_at)
    }

    /// When they became a casualty.
    pub fn casualty_time(&self) -> Option<Time> {
        (self.status == Status::CASUALTY).then_some(self.stepped_at)
    }

    /// When they reached a refuge.
    pub fn shelter_time(&self) -> Option<Time> {
        (self.status == Status::SHELTERED).then_some(self.stepped_at)
    }

    /// When they got out, reached a refuge, became a casualty or were turned away.
    pub fn end(&self) -> Option<Time> {
        (!self.remains()).then_some(self.stepped_at)
    }

    pub fn set_company(&mut self, ids: Range<usize>) {
        self.company = ids.start as u32 + ids.len() as u32 * (ID_BITS + 1);
    }

    pub fn company(&self) -> Range<usize> {
        let first = (self.company & ID_BITS) as usize;
        first..first + (self.company / (ID_BITS + 1)) as usize
    }
}

/// A walker leaves a cell halfway between its center and the next.
pub fn first_step(pace: Time) -> Time {
    Time(pace.0.div_ceil(2))
}
