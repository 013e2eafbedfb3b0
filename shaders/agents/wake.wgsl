// Gives a turn to everyone whose wake time has come, so that the rest of the tick costs nothing for
// those who are in mid-step, waiting or gone. The order of turns varies, and nothing depends on it.

@group(0) @binding(0) var<uniform> clock: Clock;
// The buffer of agents/agenda.wgsl, here read four words at a time.
@group(0) @binding(1) var<storage, read> agenda: array<vec4<Time>>;
@group(0) @binding(2) var<storage, read_write> turn_dispatch: AtomicDispatchArgs;
@group(0) @binding(3) var<storage, read_write> turns: array<Turn>;

fn groups_for(threads: u32) -> u32 {
    return (threads + GROUP_SIZE - 1u) / GROUP_SIZE;
}

// A thread takes a run of people, so that few threads contend for the counter.
@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    let first = thread.x * WAKE_RUN;
    if clock.running == 0u {
        return;
    }
    var due = 0u;
    for (var nth = 0u; nth < WAKE_RUN; nth += 4u) {
        let bits = select(vec4(0u), vec4(1u, 2u, 4u, 8u), agenda[(AGENDA_HEADER + first + nth) / 4u] <= vec4(clock.now));
        due |= (bits.x | bits.y | bits.z | bits.w) << nth;
    }
    if due == 0u {
        return;
    }
    var turn = atomicAdd(&turn_dispatch.turns, countOneBits(due));
    let groups = groups_for(turn + countOneBits(due));
    if groups > groups_for(turn) {
        atomicMax(&turn_dispatch.groups_x, groups);
    }
    for (; due != 0u; due &= due - 1u) {
        turns[turn].id = first + firstTrailingBit(due);
        if uses(EVENTS | STEERING) {
            turns[turn].kind = MOVE;
            turns[turn].direction = STAY;
        }
        turn++;
    }
}
