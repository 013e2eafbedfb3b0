//! The host side of the tick's kernels.

use bytemuck::{Pod, Zeroable};
use wgpu::ComputePass;

use super::journeys::Journeys;
use super::{Rules, Slot, State, Turn};
use crate::error::Result;
use crate::gpu::{Buffers, Kernel, Shader, items};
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
pub const PREPARE: Shader = shader!(
    "layered/prepare",
    "common/state",
    "common/fixtures",
    "common/tick",
    "layered/chance",
    "troughs/layer",
    "layered/journeys"
);
pub const DECIDE: Shader = shader!(
    "layered/decide",
    "common/state",
    "common/fixtures",
    "common/tick",
    "layered/chance",
    "layered/gates",
    "troughs/layer",
    "layered/company",
    "temperament/mood",
    "layered/layers",
    "layered/choice"
);
pub const COMMIT: Shader = shader!(
    "layered/commit",
    "common/state",
    "common/fixtures",
    "common/tick",
    "layered/chance",
    "layered/gates",
    "temperament/mood"
);
pub const CHECK_SOURCES: Shader = shader!(
    "layered/check_sources",
    "common/state",
    "common/fixtures",
    "common/tick",
    "troughs/layer",
    "layered/journeys"
);
pub const RECOUNT: Shader = shader!(
    "layered/recount",
    "common/state",
    "common/fixtures",
    "common/tick",
    "troughs/layer",
    "layered/journeys"
);

/// The size of a dispatch with this many threads.
pub fn threads(count: u32) -> [u32; 3] {
    [count.div_ceil(GROUP_SIZE), 1, 1]
}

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
    /// Puts the state on the device. `buffers` must hold `terrain`, `paths` and `troughs`.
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
        buffers.filled("slots", &slot_words(state));
        buffers.filled("occupancy", &state.occupancy);
        buffers.zeroed::<Turn>("turns", state.people.len());
        Ok(Self {
            advance_clock: Kernel::new(&ADVANCE_CLOCK, buffers)?,
            wake: Kernel::new(&WAKE.with(rules.features), buffers)?,
            decide: Kernel::new(&DECIDE.with(rules.features), buffers)?,
            commit: Kernel::new(&COMMIT.with(rules.features), buffers)?,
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

/// The kernels that only a run with [`crate::model::features::EVENTS`] needs.
pub struct EventKernels {
    prepare: Kernel,
    check_sources: Kernel,
    recount: Kernel,
    sources: u32,
    people: u32,
}

impl EventKernels {
    /// `buffers` must hold the state.
    pub fn new(buffers: &mut Buffers, rules: Rules, journeys: &Journeys) -> Result<Self> {
        buffers.filled("legs", &journeys.legs);
        buffers.filled("sources", &journeys.sources);
        buffers.filled("source_cells", &journeys.source_cells);
        buffers.zeroed::<u32>("usable_sources", journeys.sources.len());
        let kernel = |shader: Shader| Kernel::new(&shader.with(rules.features), buffers);
        Ok(Self {
            prepare: kernel(PREPARE)?,
            check_sources: kernel(CHECK_SOURCES)?,
            recount: kernel(RECOUNT)?,
            sources: journeys.sources.len() as u32,
            people: rules.people,
        })
    }

    pub fn prepare(&self, pass: &mut ComputePass, buffers: &Buffers) {
        self.prepare.dispatch_from(pass, buffers.get("roll_call"));
    }

    pub fn recount(&self, buffers: &Buffers) {
        buffers.write("walking", &[0u32]);
        buffers.gpu().compute(|pass| {
            self.check_sources.dispatch(pass, [self.sources, 1, 1]);
            self.recount.dispatch(pass, threads(self.people));
        });
    }
}

fn slot_words(state: &State) -> Vec<[u32; 2]> {
    state.slots.iter().map(|slot| [slot.state.get(), slot.claim.get()]).collect()
}

pub fn read_state(buffers: &Buffers) -> Result<State> {
    let [clock, walking, people, alarms, slots, occupancy] =
        buffers.read_all(["clock", "walking", "people", "alarms", "slots", "occupancy"])?;
    let (people, mut alarms) = (items(people), items(alarms));
    alarms.truncate(people.len());
    let slot = |&[state, claim]: &[u32; 2]| Slot { state: state.into(), claim: claim.into() };
    Ok(State {
        clock: items(clock)[0],
        walking: walking[0],
        people,
        alarms,
        slots: slots.as_chunks().0.iter().map(slot).collect(),
        occupancy,
    })
}

/// Overwrites the state on the device, in the middle of a tick with these turns.
pub fn write_state(buffers: &Buffers, state: &State, turns: &[Turn]) {
    let (turn_count, [groups_x, groups_y, groups_z]) =
        (turns.len() as u32, threads(turns.len() as u32));
    buffers.write("roll_call", &[RollCall { groups_x, groups_y, groups_z, turns: turn_count }]);
    buffers.write("turns", turns);
    buffers.write("clock", &[state.clock]);
    buffers.write("walking", &[state.walking]);
    buffers.write("people", &state.people);
    buffers.write("alarms", &state.alarms);
    buffers.write("slots", &slot_words(state));
    buffers.write("occupancy", &state.occupancy);
}

pub fn read_turns(buffers: &Buffers) -> Result<Vec<Turn>> {
    let [roll_call, turns] = buffers.read_all(["roll_call", "turns"])?;
    Ok(items(turns).into_iter().take(items::<RollCall>(roll_call)[0].turns as usize).collect())
}
