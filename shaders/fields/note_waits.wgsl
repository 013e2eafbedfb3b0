// Everyone who is held up by others notes for how long: in their block or, without any, in their cell.

@group(0) @binding(0) var<uniform> rules: Rules;
@group(0) @binding(1) var<uniform> clock: Clock;
@group(0) @binding(2) var<storage, read> people: array<Person>;
@group(0) @binding(3) var<storage, read_write> waits: array<atomic<u32>>;

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    let id = thread.x;
    if id < rules.people && people[id].status == WALKING && people[id].layer < rules.goals {
        let wait = min(waited(id), LONGEST_WAIT);
        if uses(ANY_ANGLE) {
            atomicAdd(&waits[neighborhood_of(people[id].cell).block], wait >> BLOCK_WAIT_SHIFT);
        } else {
            atomicAdd(&waits[people[id].cell], wait);
        }
    }
}
