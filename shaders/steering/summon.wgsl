// Lists those who are to plan, look around or predict in this tick, so that those three kernels
// cost nothing for everyone else.

@group(0) @binding(8) var<storage, read_write> summons: array<u32>;
@group(0) @binding(9) var<storage, read_write> summons_dispatch: AtomicDispatchArgs;

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    if thread.x >= turn_dispatch.turns {
        return;
    }
    let id = turns[thread.x].id;
    if uses(SOURCES | LIFTS) && !is_inside(id) {
        return;
    }
    body = bodies[id];
    if is_beat(id) || is(URGENT) || (has_own_goals(id) && is_goal_due()) {
        let nth = atomicAdd(&summons_dispatch.turns, 1u);
        summons[nth] = id;
        if nth % GROUP_SIZE == 0u {
            atomicAdd(&summons_dispatch.groups_x, 1u);
        }
    }
}
