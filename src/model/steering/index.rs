//! Everyone who is inside, sorted by bucket and then by id. Twin of the kernels `count`, `total`,
//! `scan`, `offset`, `scatter` and `order` in `shaders/steering/`.

use bytemuck::Zeroable;
use glam::Vec2;

use super::{ASTRAY, Body, DEADLOCKED, Steering};
use crate::model::agents::{Mood, NOBODY, State};

crate::gpu::shared_struct! {
    /// What others can tell of a body, as of the start of the tick.
    pub struct Neighbor {
        pub position: Vec2,
        pub before: Vec2,
        pub velocity: Vec2,
        pub way: Vec2,
        pub radius: f32,
        pub give: f32,
        pub beyond: f32,
        pub id: u32,
        pub mood: Mood,
        /// Its state of Fig. 5.
        pub mode: u32,
        /// Its path layer, or `NOBODY` if it has goals of its own.
        pub layer: u32,
        /// 1 if its wake time has come.
        pub is_awake: u32,
    }
}

#[derive(Clone, Debug, Default)]
pub struct Index {
    /// Where each bucket starts among the neighbors, and then where the last one ends.
    pub starts: Vec<u32>,
    pub neighbors: Vec<Neighbor>,
}

impl Index {
    pub fn build(&mut self, steering: &Steering, state: &mut State, bodies: &[Body]) {
        let inside =
            || (state.people.iter().zip(bodies).enumerate()).filter(|(_, (it, _))| it.is_inside());
        self.starts.clear();
        self.starts.resize(steering.buckets() + 1, 0);
        for (_, (_, body)) in inside() {
            self.starts[steering.bucket_of(body.position)] += 1;
            if body.is(ASTRAY | DEADLOCKED) {
                state.counters.requested_at = state.clock.now;
            }
        }
        let mut total = 0;
        for end in &mut self.starts {
            total += *end;
            *end = total;
        }
        self.neighbors.resize(total as usize, Neighbor::zeroed());
        for (id, (person, body)) in inside().rev() {
            let start = &mut self.starts[steering.bucket_of(body.position)];
            *start -= 1;
            let Body { position, before, velocity, way, radius, give, beyond, mode, .. } = *body;
            self.neighbors[*start as usize] = Neighbor {
                position,
                before,
                velocity,
                way,
                radius,
                give,
                beyond,
                id: id as u32,
                mood: person.mood,
                mode,
                layer: if person.has_own_goals() { NOBODY } else { person.layer },
                is_awake: (state.wake_times[id] <= state.clock.now).into(),
            };
        }
    }

    /// Visits everyone in the buckets that a rectangle touches, with their place in the index.
    #[inline]
    pub fn visit(
        &self,
        steering: &Steering,
        corners: [Vec2; 2],
        mut visitor: impl FnMut(u32, &Neighbor),
    ) {
        let [low, high] = corners.map(|corner| steering.spot_of(corner));
        for row in low.y..=high.y {
            let start_of = |column| self.starts[(row * steering.columns + column) as usize];
            for slot in start_of(low.x)..start_of(high.x + 1) {
                visitor(slot, &self.neighbors[slot as usize]);
            }
        }
    }
}
