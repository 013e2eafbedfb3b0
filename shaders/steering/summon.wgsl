// Lists the turns of those who are to plan, look around or predict in this tick. Those three
// kernels take this list for their turns, so that they cost nothing for everyone else.

@group(0) @binding(8) var<storage, read_write> summons: array<Turn>;
@group(0) @binding(9) var<storage, read_write> summons_call: OpenRollCall;

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    let id = walker_of(thread.x);
    if id == NOBODY {
        return;
    }
    body = bodies[id];
    if is_beat(id) || is(URGENT) || (has_own_goals(id) && is_goal_due()) {
        let nth = atomicAdd(&summons_call.turns, 1u);
        summons[nth].id = id;
        if uses(COMPANY) {
            summons[nth].origin = turns[thread.x].origin;
        }
        if nth % GROUP_SIZE == 0u {
            atomicAdd(&summons_call.groups_x, 1u);
        }
    }
}
