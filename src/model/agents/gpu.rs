//! The people's state on the device, and the kernels that start a tick.

use bytemuck::Zeroable;
use wgpu::ComputePass;

use super::{AtomicSlot, Clock, Counters, Person, Slot, State, Turn};
use crate::error::Result;
use crate::gpu::{Buffers, Kernel, Shader, items};
use crate::model::shader;
use crate::model::time::Time;

crate::gpu::shared_constants! {
    /// Threads per workgroup.
    pub const GROUP_SIZE: u32 = 64;
    /// How many wake times one thread looks at: one for each bit of a word.
    const WAKE_RUN: u32 = 32;
    /// The words of the buffer `agenda` before its wake times. It starts with the [`Counters`].
    const AGENDA_HEADER: u32 = 4;
}

const _: () = assert!(size_of::<Counters>() <= 4 * AGENDA_HEADER as usize);
const _: () = assert!(crate::limits::PEOPLE.div_ceil(GROUP_SIZE) <= 65_535);

pub const ADVANCE_CLOCK: Shader = shader!("agents/advance_clock", "agents/agenda");
pub const WAKE: Shader = shader!("agents/wake");

/// The size of a dispatch with this many threads.
pub fn threads(count: u32) -> [u32; 3] {
    [count.div_ceil(GROUP_SIZE), 1, 1]
}

crate::gpu::shared_struct! {
    /// How many turns this tick has, after the size of a dispatch with a thread for each.
    pub struct DispatchArgs {
        pub groups_x: u32 as atomic,
        pub groups_y: u32,
        pub groups_z: u32,
        pub turns: u32 as atomic,
    }
}

pub struct Waker {
    advance_clock: Kernel,
    wake: Kernel,
    groups: u32,
}

impl Waker {
    /// Puts the state on the device.
    pub fn new(buffers: &mut Buffers, features: u32, state: &State) -> Result<Self> {
        // Whole workgroups of wake times, so that waking needs no bounds check.
        let groups = (state.people.len() as u32).div_ceil(GROUP_SIZE * WAKE_RUN).max(1);
        buffers.filled(
            "agenda",
            &vec![Time::NEVER; (AGENDA_HEADER + groups * GROUP_SIZE * WAKE_RUN) as usize],
        );
        buffers.single("clock", Clock::zeroed());
        buffers.single("turn_dispatch", DispatchArgs::zeroed());
        buffers.zeroed::<Person>("people", state.people.len());
        buffers.zeroed::<Turn>("turns", state.people.len());
        buffers.zeroed::<Slot>("slots", state.slots.len());
        buffers.zeroed::<u32>("occupancy", state.occupancy.len());
        write_state(buffers, state, &[]);
        Ok(Self {
            advance_clock: Kernel::new(&ADVANCE_CLOCK, buffers)?,
            wake: Kernel::new(&WAKE.with(features), buffers)?,
            groups,
        })
    }

    pub fn wake(&self, pass: &mut ComputePass) {
        self.advance_clock.dispatch(pass, [1, 1, 1]);
        self.wake.dispatch(pass, [self.groups, 1, 1]);
    }
}

pub fn read_state(buffers: &Buffers) -> Result<State> {
    let [clock, agenda, people, slots, occupancy] =
        buffers.read_all(["clock", "agenda", "people", "slots", "occupancy"])?;
    let (people, (header, wake_times)) = (items(people), agenda.split_at(AGENDA_HEADER as usize));
    let slot = |Slot { state, claim }| AtomicSlot { state: state.into(), claim: claim.into() };
    Ok(State {
        clock: items(clock)[0],
        counters: *bytemuck::from_bytes(&bytemuck::cast_slice(header)[..size_of::<Counters>()]),
        wake_times: bytemuck::cast_slice(&wake_times[..people.len()]).to_vec(),
        people,
        slots: items(slots).into_iter().map(slot).collect(),
        occupancy,
    })
}

/// Overwrites the state on the device, in the middle of a tick with these turns.
pub fn write_state(buffers: &Buffers, state: &State, turns: &[Turn]) {
    let (count, [groups_x, groups_y, groups_z]) = (turns.len() as u32, threads(turns.len() as u32));
    let slot = |it: &AtomicSlot| Slot { state: it.state.get(), claim: it.claim.get() };
    buffers.write("turn_dispatch", &[DispatchArgs { groups_x, groups_y, groups_z, turns: count }]);
    buffers.write("turns", turns);
    buffers.write("clock", &[state.clock]);
    buffers.write("agenda", &[state.counters]);
    buffers.write_at("agenda", AGENDA_HEADER as usize, &state.wake_times);
    buffers.write("people", &state.people);
    buffers.write("slots", &Vec::from_iter(state.slots.iter().map(slot)));
    buffers.write("occupancy", &state.occupancy);
}

pub fn write_person(buffers: &Buffers, id: u32, person: Person, wake_time: Time) {
    buffers.write_at("people", id as usize, &[person]);
    buffers.write_at("agenda", (AGENDA_HEADER + id) as usize, &[wake_time]);
}

pub fn read_turns(buffers: &Buffers) -> Result<Vec<Turn>> {
    let [turn_dispatch, turns] = buffers.read_all(["turn_dispatch", "turns"])?;
    Ok(items(turns)
        .into_iter()
        .take(items::<DispatchArgs>(turn_dispatch)[0].turns as usize)
        .collect())
}
