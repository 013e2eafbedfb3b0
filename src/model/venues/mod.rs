//! Services and stages: the places at which people are given a spot, in the order in which they come.
//!
//! A *venue* has one or more *queues* to choose from: a line for each service of a group, or a strip
//! of a stage's audience. A queue is a list of spots. Whoever joins it draws a ticket, and makes for the
//! spot that is as far down the list as there are people ahead. At a stage nobody is ever called.
//!
//! In *approach*, everyone with a turn finds out where to stand, or asks for the next stage of their
//! visit. In *serve*, one thread per venue sees to those requests, and calls people to free servers.

pub mod cpu;
pub mod gpu;

use super::agents::NOBODY;
use super::grid::{Cell, STRAIGHT};
use super::time::Time;

crate::gpu::shared_constants! {
    /// How many requests a venue sees to in a tick. Whoever is left over asks again.
    pub const REQUESTS: u32 = 64;
    /// The words of a venue's desk: its requests, and then the cell at which its longest queue ends.
    pub const DESK: u32 = REQUESTS + 1;
    /// Past the last spot of a line, each further person keeps this much farther away.
    const OVERFLOW: u32 = STRAIGHT / 4;
    /// To be a meter nearer to a stage, people walk so many meters across.
    const EAGERNESS: u32 = 8;
}

crate::gpu::shared_struct! {
    pub struct Venue {
        pub first_queue: u32,
        pub queues: u32,
        /// In the unit of the path layers: how much farther from the venue than their spot someone may be and
        /// yet be in line, and from how far beyond the longest queue people choose theirs.
        pub leeway: u32,
        pub sight: u32,
    }
}

crate::gpu::shared_struct! {
    pub struct Queue {
        pub first_spot: u32,
        pub spots: u32,
        pub first_server: u32,
        /// A stage has none, and nor has the lobby of a lift, whose people the host calls.
        pub servers: u32,
        pub is_stage: u32,
        /// Added to the index of the venue's path layer, it gives that of the layer to these servers.
        pub layer_offset: u32,
        /// The mean time between two calls while all servers are busy, in tenths of a second.
        pub turnover: u32,
    }
}

crate::gpu::shared_struct! {
    pub struct Spot {
        pub cell: Cell,
        /// How far it is from the servers or the stage, where [`STRAIGHT`] is a cell.
        pub depth: u32,
    }
}

crate::gpu::shared_struct! {
    /// One person's stop at a venue.
    pub struct Visit {
        pub person: u32,
        pub leg: u32,
        pub venue: u32,
        /// [`NOBODY`] until they have chosen.
        pub queue: u32,
        /// 1 from their choice until they join, so that those who choose later count them.
        pub is_expected: u32,
        pub ticket: u32,
        /// The visit that joined next, or [`NOBODY`].
        pub next: u32,
        /// Where they are served, once they are called.
        pub server: Cell,
        /// [`Time::NEVER`] until they have.
        pub joined_at: Time,
        pub called_at: Time,
    }
}

impl Visit {
    /// `queue` may be [`NOBODY`].
    pub fn new(person: u32, leg: u32, venue: u32, queue: u32) -> Self {
        let (joined_at, called_at, server) = (Time::NEVER, Time::NEVER, Cell(0));
        Self {
            person,
            leg,
            venue,
            queue,
            is_expected: 0,
            ticket: 0,
            next: NOBODY,
            server,
            joined_at,
            called_at,
        }
    }
}

crate::gpu::shared_struct! {
    #[derive(Default)]
    pub struct QueueState {
        /// How many tickets were drawn, and how many of those were called or given up.
        pub issued: u32,
        pub called: u32,
        /// How many are on their way to join it, and how many are being served.
        pub expected: u32,
        pub busy: u32,
        /// The first and the last visit of those who wait, if any do.
        pub head: u32,
        pub tail: u32,
        /// The most that have waited at once.
        pub longest: u32,
    }
}

impl QueueState {
    pub fn waiting(&self) -> u32 {
        self.issued - self.called
    }
}

crate::gpu::shared_struct! {
    pub struct Server {
        pub cell: Cell,
        /// Whom it serves, or [`NOBODY`].
        pub visit: u32,
    }
}

/// How the venues are laid out. No tick changes it.
#[derive(Clone, Debug, Default)]
pub struct Venues {
    pub venues: Vec<Venue>,
    pub queues: Vec<Queue>,
    pub spots: Vec<Spot>,
}

impl Venues {
    /// The spot with so many ahead of it, or the last.
    pub fn spot(&self, queue: &Queue, place: u32) -> Spot {
        self.spots[(queue.first_spot + place.min(queue.spots - 1)) as usize]
    }
}

/// Who is where at the venues.
#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
pub struct Attendance {
    pub visits: Vec<Visit>,
    pub queues: Vec<QueueState>,
    pub servers: Vec<Server>,
    /// [`DESK`] words for each venue. A request is an id plus 1.
    pub desks: Vec<u32>,
}
