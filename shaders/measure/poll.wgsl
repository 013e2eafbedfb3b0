// Everyone in an area tells it what the maps say where they stand.

@group(0) @binding(7) var<storage, read> people: array<Person>;
@group(0) @binding(8) var<storage, read> first_mark: array<u32>;
@group(0) @binding(9) var<storage, read> marks: array<Mark>;
@group(0) @binding(10) var<storage, read> patches: array<Patch>;

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    let id = thread.x;
    if clock.running == 0u || id >= rules.people || !is_seen(people[id].fate, people[id].stepped_at, clock.now) {
        return;
    }
    let cell = people[id].cell;
    for (var index = first_mark[cell]; index != 0u; index = marks[index].next) {
        if marks[index].across == 0u {
            let here = &patches[patch_of(cell, rules.width)];
            atomicAdd(&areas[marks[index].gauge].entropy, select(0, i32((*here).entropy), people[id].fate == INSIDE));
            atomicMax(&areas[marks[index].gauge].surprise, (*here).surprise);
        }
    }
}
