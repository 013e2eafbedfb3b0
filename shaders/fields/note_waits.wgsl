// Everyone who is held up by others notes in their cell for how long.

@group(0) @binding(0) var<uniform> rules: Rules;
@group(0) @binding(1) var<uniform> clock: Clock;
@group(0) @binding(2) var<storage, read> people: array<Person>;
@group(0) @binding(3) var<storage, read_write> waits: array<atomic<u32>>;

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    let id = thread.x;
    if id < rules.people && people[id].status == WALKING && people[id].layer < rules.goals {
        // Two who steer can share a cell.
        atomicAdd(&waits[people[id].cell], min(waited(id), LONGEST_WAIT));
    }
}
