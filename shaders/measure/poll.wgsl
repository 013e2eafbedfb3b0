// Everyone in an area tells it what the maps say where they stand.

@group(0) @binding(7) var<storage, read> people: array<Person>;
@group(0) @binding(8) var<storage, read> first_mark: array<u32>;
@group(0) @binding(9) var<storage, read> marks: array<Mark>;
@group(0) @binding(10) var<storage, read> patches: array<Patch>;

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    if clock.running == 0u || thread.x >= rules.people || people[thread.x].fate != INSIDE {
        return;
    }
    let cell = people[thread.x].cell;
    for (var index = first_mark[cell]; index != 0u; index = marks[index].next) {
        if marks[index].across == 0u {
            let here = &patches[patch_of(cell, rules.width)];
            atomicAdd(&areas[marks[index].gauge].entropy, i32((*here).entropy));
            atomicMax(&areas[marks[index].gauge].surprise, (*here).surprise);
        }
    }
}
