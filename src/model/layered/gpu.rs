//! The host side of the tick's kernels.

use wgpu::ComputePass;

use super::{Rules, State, Wish};
use crate::error::Result;
use crate::gpu::{Buffers, Kernel, Shader};
use crate::model::shader;

crate::gpu::shared_constants! {
    /// Threads per workgroup, in kernels that run once per person.
    pub const PEOPLE_PER_GROUP: u32 = 64;
    /// Ids per thread when the roster is pruned: one for each bit of a word.
    const PRUNE_RUN: u32 = 32;
}

const _: () = assert!(crate::limits::PEOPLE.div_ceil(PEOPLE_PER_GROUP) <= 65_535);

pub const ADVANCE_CLOCK: Shader = shader!("layered/advance_clock", "common/state");
pub const DECIDE: Shader =
    shader!("layered/decide", "common/state", "common/tick", "layered/chance", "layered/layers");
pub const COMMIT: Shader =
    shader!("layered/commit", "common/state", "common/tick", "layered/chance");
pub const PRUNE_ROSTER: Shader = shader!("layered/prune_roster", "common/state");

pub struct Kernels {
    advance_clock: Kernel,
    decide: Kernel,
    commit: Kernel,
    prune_roster: Kernel,
    roster_length: u32,
    /// How many people were walking when the roster was last pruned.
    walking_then: u32,
}

impl Kernels {
    /// Puts the state on the device. `buffers` must hold `terrain` and `paths`.
    pub fn new(buffers: &mut Buffers, rules: Rules, state: &State) -> Result<Self> {
        let ids = state.roster();
        let roster_length = ids.len() as u32;
        buffers.single("rules", rules);
        buffers.single("clock", state.clock);
        buffers.single("walking", state.walking);
        buffers.filled("people", &state.people);
        buffers.filled("slots", &state.slots);
        buffers.filled("occupancy", &state.occupancy);
        buffers.filled("roster", &[&[roster_length], ids.as_slice()].concat());
        buffers.zeroed::<u32>("pruned", 1 + ids.len());
        buffers.zeroed::<Wish>("wishes", state.people.len());
        Ok(Self {
            advance_clock: Kernel::new(&ADVANCE_CLOCK, buffers)?,
            decide: Kernel::new(&DECIDE, buffers)?,
            commit: Kernel::new(&COMMIT, buffers)?,
            prune_roster: Kernel::new(&PRUNE_ROSTER, buffers)?,
            roster_length,
            walking_then: state.walking,
        })
    }

    /// The size of a dispatch with a thread for everyone on the roster.
    pub fn per_person(&self) -> [u32; 3] {
        [self.roster_length.div_ceil(PEOPLE_PER_GROUP), 1, 1]
    }

    pub fn advance_clock(&self, pass: &mut ComputePass) {
        self.advance_clock.dispatch(pass, [1, 1, 1]);
    }

    pub fn decide(&self, pass: &mut ComputePass) {
        self.decide.dispatch(pass, self.per_person());
    }

    pub fn commit(&self, pass: &mut ComputePass) {
        self.commit.dispatch(pass, self.per_person());
    }

    /// Drops those who have left from the roster, once they are enough to be worth it.
    pub fn prune_roster(&mut self, buffers: &Buffers, walking: u32) {
        let left = self.walking_then - walking;
        if left <= self.roster_length / 16 {
            return;
        }
        let groups = self.roster_length.div_ceil(PEOPLE_PER_GROUP * PRUNE_RUN);
        (self.roster_length, self.walking_then) = (self.roster_length - left, walking);
        let bytes = u64::from(1 + self.roster_length) * size_of::<u32>() as u64;
        buffers.write("pruned", &[0u32]);
        buffers.gpu().submit(|encoder| {
            self.prune_roster
                .dispatch(&mut encoder.begin_compute_pass(&Default::default()), [groups, 1, 1]);
            encoder.copy_buffer_to_buffer(
                buffers.get("pruned"),
                0,
                buffers.get("roster"),
                0,
                bytes,
            );
        });
    }
}

pub fn read_state(buffers: &Buffers) -> Result<State> {
    Ok(State {
        clock: buffers.read_first("clock")?,
        walking: buffers.read_first("walking")?,
        people: buffers.read("people")?,
        slots: buffers.read("slots")?,
        occupancy: buffers.read("occupancy")?,
    })
}
