//! People as discs in continuous space (Singh et al. 2011). Numbers of sections, figures and
//! equations in this module refer to that paper.
//!
//! Positions are in meters from the grid's corner. Everyone also keeps a cell, which follows their
//! body by the grid's own steps. So goals, flow limits, lines, hazards and maps work as in the
//! layered model, and by the same code.
//!
//! A file here that shares its name with one in `shaders/steering/` is that one's CPU twin.

pub mod arrive;
mod body;
mod contact;
mod crowd;
mod feelers;
pub mod gpu;
pub mod index;
mod nearest;
mod own_goals;
pub mod perceive;
pub mod plan;
pub mod predict;
mod prefetch;
pub mod react;
pub mod routes;
mod search;
pub mod spacetime;
pub mod stride;
mod sway;
#[cfg(test)]
mod tests;
pub mod walls;

pub use body::{Bodies, Body, Node, Sight, Steering};
use glam::Vec2;
use index::Index;
use rayon::prelude::*;
use walls::Walls;

use super::agents::State;
use super::agents::gpu::GROUP_SIZE;
use super::grid::Cell;
use super::layered::Environment;
use super::time::Time;

crate::gpu::shared_constants! {
    /// The states N, P, W, S and T of Fig. 5.
    pub const ON_COURSE: u32 = 0;
    pub const AVOIDING: u32 = 1;
    pub const LETTING_PASS: u32 = 2;
    pub const MANEUVERING: u32 = 3;
    pub const TURNING: u32 = 4;

    /// The first flag of a [`Body`]: it needs a new aim at once.
    pub const URGENT: u32 = 1;
    /// Its aim is as far as its route goes on this floor.
    const LAST_AIM: u32 = 1 << 1;
    /// It stands at the end of its route, before something closed.
    const HELD: u32 = 1 << 2;
    /// It has nowhere to go for now.
    pub const IDLE: u32 = 1 << 3;
    /// It has more than a few neighbors.
    pub const CROWDED: u32 = 1 << 4;
    /// Its feelers touch someone.
    pub const REACTING: u32 = 1 << 5;
    /// Something is near, so its command is the velocity to have in this very tick.
    const CLOSE: u32 = 1 << 6;
    const AT_WALL: u32 = 1 << 7;
    /// Its next step passes a flow limit.
    const LIMITED: u32 = 1 << 8;
    /// It went where its cell could not follow, and the cell has not moved since.
    const BALKED: u32 = 1 << 9;
    /// There is no room where it is about to come in or change floors.
    const CRAMPED: u32 = 1 << 10;
    /// It is `CRAMPED` by someone who is bound elsewhere, or nowhere.
    const OPPOSED: u32 = 1 << 15;
    /// It waits at a goal of its own, or has reached the last of them.
    pub const PAUSING: u32 = 1 << 11;
    const FINISHED: u32 = 1 << 12;
    /// It asks the host for a route, or for a way out of a deadlock.
    pub const ASTRAY: u32 = 1 << 13;
    pub const DEADLOCKED: u32 = 1 << 14;

    /// How many of the nearest people someone notices, how many of those they can see, and how
    /// many they react to.
    const MOST_NOTICED: u32 = 32;
    pub const MOST_SEEN: u32 = 16;
    const MOST_NEAR: u32 = 8;
    /// More neighbors than this are a crowd (section 4).
    pub const FEW: u32 = 3;
    /// How many cells or nodes of a route are looked at: as a rule, and where cells differ in cost.
    const LOOKAHEAD: u32 = 64;
    const SHORT_LOOKAHEAD: u32 = 4;
    /// How many buckets one thread of the index takes.
    const CHUNK: u32 = 32;
    /// The time between two points of a maneuver, in the units of `Time`: 0.4 s.
    pub const MANEUVER_STEP: u32 = 4000;
}

crate::gpu::shared_floats! {
    /// How far people see, and how far ahead they aim, in meters.
    pub const SIGHT: f32 = 10.0;
    const AIM_RANGE: f32 = 25.0;
    /// How far feelers reach beyond a body: ahead, and to the sides.
    pub const FEELER: f32 = 1.0;
    const SIDE_FEELER: f32 = 0.1;
    /// Someone behind counts as near only within this gap.
    const REAR: f32 = 0.6;
    /// The clearance from a corner or someone being passed, and the wider one used in prediction.
    const BERTH: f32 = 0.05;
    const WIDE_BERTH: f32 = 0.15;
    /// Bodies part when they are nearer than this to anything, at up to so many m/s.
    pub const SKIN: f32 = 0.01;
    const PARTING_SPEED: f32 = 0.3;
    /// A speed toward something, in m/s, that is small enough to be a rounding error.
    const CREEP: f32 = 1e-3;
    /// An overlap of more than this is a collision.
    const OVERLAP: f32 = 0.01;
    /// The gap that people keep to whoever goes first, and the speed at which they restore it.
    const SPACING: f32 = 0.1;
    const YIELD_SPEED: f32 = 0.5;
    /// The time gap in seconds to a wall, and to someone who has to give way.
    const SHORT_GAP: f32 = 0.25;
    /// Threats count up to this many seconds ahead, and toward a deadlock up to this many.
    const FORESIGHT: f32 = 5.0;
    const IMMINENT: f32 = 2.0;
    /// δ of the reciprocal velocity obstacles, in meters, without caution and with all of it.
    const SAFETY: f32 = 0.03;
    const MOST_SAFETY: f32 = 0.6;
    /// In m/s²: speeding up, and braking.
    const ACCELERATION: f32 = 3.0;
    const BRAKING: f32 = 6.0;
    /// The seconds in which a small change of velocity is made.
    const RELAXATION: f32 = 0.15;
    /// How far people veer to the right for each of up to two who come against or across them, as a
    /// slope.
    const VEER: f32 = 0.5;
    /// How much a sidestep counts against a velocity, compared with going slower.
    const SIDESTEP: f32 = 0.45;
    /// Someone who goes at this share of one's own speed or more is followed, not overtaken.
    const KEEPING_UP: f32 = 0.75;
    /// How much the density bends someone's way, compared with the layered model; the most that it
    /// does, as a slope; and the meters of room that this needs.
    const SPREAD: f32 = 0.75;
    const MOST_SPREAD: f32 = 1.5;
    const SPREAD_ROOM: f32 = 1.5;
    /// In radians per second.
    const TURN_RATE: f32 = 4.0;
    /// Progress below `CRAWL` m/s counts as none. `STUCK` seconds of that can be a deadlock.
    const CRAWL: f32 = 0.12;
    const STUCK: f32 = 0.4;
    /// The paper's metrics are sums over frames at this rate.
    const FRAME_RATE: f32 = 20.0;
    /// A cell's center is shifted by this many meters, as by the layout's `SAMPLE_OFFSET`.
    pub const NUDGE_X: f32 = 7e-4;
    pub const NUDGE_Y: f32 = 3e-4;
}

/// Fewer people than this are not worth handing to another thread.
const PEOPLE_PER_TASK: usize = 256;

/// What a phase reads.
pub struct Surroundings<'a> {
    pub env: &'a Environment<'a>,
    pub steering: &'a Steering,
    pub walls: &'a Walls,
    pub index: &'a Index,
    pub ways: &'a [Node],
    pub state: &'a State,
}

impl Surroundings<'_> {
    fn now(&self) -> Time {
        self.state.clock.now
    }

    fn center_of(&self, cell: Cell) -> Vec2 {
        self.steering.center_of(self.env.grid, cell)
    }

    /// The slow phases run only on a person's beat. Those with nearby ids share theirs.
    fn is_beat(&self, id: u32) -> bool {
        (self.now().0 / self.env.rules.tick.0 + id / GROUP_SIZE).is_multiple_of(self.steering.beat)
    }

    /// The ids of those who have started, and whose beat it is.
    fn on_beat(&self) -> impl Iterator<Item = usize> {
        let (people, group) = (self.state.people.len(), GROUP_SIZE as usize);
        let firsts = (0..people).step_by(group).filter(|&first| self.is_beat(first as u32));
        firsts
            .flat_map(move |first| first..people.min(first + group))
            .filter(|&id| self.is_awake(id))
    }

    fn is_awake(&self, id: usize) -> bool {
        self.state.wake_times[id] <= self.now() && self.state.people[id].is_inside()
    }

    /// Runs a phase for each group of people who share a beat, with the first of their ids.
    fn each_group(&self, bodies: &mut [Body], phase: impl Fn(usize, &mut [Body]) + Sync) {
        let size = GROUP_SIZE as usize;
        let groups = bodies.par_chunks_mut(size).with_min_len(PEOPLE_PER_TASK / size);
        groups.enumerate().for_each(|(nth, group)| phase(nth * size, group));
    }
}

/// A vector's parts along a unit vector, and to the left of it.
fn relative_to(way: Vec2, vector: Vec2) -> Vec2 {
    Vec2::new(way.dot(vector), way.perp_dot(vector))
}

/// The direction that just passes a disc at `offset`, on its left for a `side` of 1.
fn tangent(offset: Vec2, radius: f32, side: f32) -> Vec2 {
    let distance = offset.length().max(1e-6);
    let sine = (radius / distance).min(1.0);
    (offset / distance).rotate(Vec2::new((1.0 - sine * sine).sqrt(), side * sine))
}
