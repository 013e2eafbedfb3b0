//! The host side of the tick's kernels.

use bytemuck::{Pod, Zeroable};
use wgpu::ComputePass;

use super::{Rules, State, Turn};
use crate::error::Result;
use crate::gpu::{Buffers, Kernel, Shader};
use crate::model::shader;
use crate::model::time::Time;

crate::gpu::shared_constants! {
    /// Threads per workgroup.
    pub const GROUP_SIZE: u32 = 64;
    /// How many alarms one thread looks at: one for each bit of a word.
    const WAKE_RUN: u32 = 32;
}

const _: () = assert!(crate::limits::PEOPLE.div_ceil(GROUP_SIZE) <= 65_535);

pub const ADVANCE_CLOCK: Shader = shader!("layered/advance_clock", "common/state");
pub const WAKE: Shader = shader!("layered/wake", "common/state");
pub const DECIDE: Shader =
    shader!("layered/decide", "common/state", "common/tick", "layered/chance", "layered/layers");
pub const COMMIT: Shader =
    shader!("layered/commit", "common/state", "common/tick", "layered/chance");

/// How many turns this tick has, after the size of a dispatch with a thread for each.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct RollCall {
    pub groups_x: u32,
    pub groups_y: u32,
    pub groups_z: u32,
    pub turns: u32,
}

pub struct Kernels {
    advance_clock: Kernel,
    wake: Kernel,
    decide: Kernel,
    commit: Kernel,
    roll_call: wgpu::Buffer,
    wake_groups: u32,
}

impl Kernels {
    /// Puts the state on the device. `buffers` must hold `terrain` and `paths`.
    pub fn new(buffers: &mut Buffers, rules: Rules, state: &State) -> Result<Self> {
        // Whole workgroups of alarms, so that waking needs no bounds check.
        let wake_groups = (state.people.len() as u32).div_ceil(GROUP_SIZE * WAKE_RUN).max(1);
        let mut alarms = state.alarms.clone();
        alarms.resize((wake_groups * GROUP_SIZE * WAKE_RUN) as usize, Time::NEVER);

        buffers.single("rules", rules);
        buffers.single("clock", state.clock);
        buffers.single("walking", state.walking);
        buffers.single("roll_call", RollCall::zeroed());
        buffers.filled("people", &state.people);
        buffers.filled("alarms", &alarms);
        buffers.filled("slots", &state.slots);
        buffers.filled("occupancy", &state.occupancy);
        buffers.zeroed::<Turn>("turns", state.people.len());
        Ok(Self {
            advance_clock: Kernel::new(&ADVANCE_CLOCK, buffers)?,
            wake: Kernel::new(&WAKE, buffers)?,
            decide: Kernel::new(&DECIDE, buffers)?,
            commit: Kernel::new(&COMMIT, buffers)?,
            roll_call: buffers.get("roll_call").clone(),
            wake_groups,
        })
    }

    pub fn wake(&self, pass: &mut ComputePass) {
        self.advance_clock.dispatch(pass, [1, 1, 1]);
        self.wake.dispatch(pass, [self.wake_groups, 1, 1]);
    }

    pub fn decide(&self, pass: &mut ComputePass) {
        self.decide.dispatch_from(pass, &self.roll_call);
    }

    pub fn commit(&self, pass: &mut ComputePass) {
        self.commit.dispatch_from(pass, &self.roll_call);
    }
}

pub fn read_state(buffers: &Buffers) -> Result<State> {
    let (clock, walking) = buffers.read_pair("clock", "walking")?;
    let (people, mut alarms) = (buffers.read("people")?, buffers.read("alarms")?);
    alarms.truncate(people.len());
    Ok(State {
        clock,
        walking,
        people,
        alarms,
        slots: buffers.read("slots")?,
        occupancy: buffers.read("occupancy")?,
    })
}
