// Everyone in an area tells it what the maps say where they stand.

@group(0) @binding(10) var<storage, read> patches: array<Patch>;

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    let id = thread.x;
    if clock.running == 0u || id >= rules.people || !is_seen(people[id].status, people[id].stepped_at, clock.now) {
        return;
    }
    let cell = people[id].cell;
    for (var index = first_mark_at(cell); index != 0u; index = mark_at(index).next) {
        if mark_at(index).across == 0u {
            let here = &patches[patch_of(cell, rules.width)];
            atomicAdd(&areas[mark_at(index).gauge].entropy, select(0, i32((*here).entropy), is_inside(id)));
            atomicMax(&areas[mark_at(index).gauge].surprise, (*here).surprise);
        }
    }
}
