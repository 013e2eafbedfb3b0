// Marks each person's cell in the occupancy layer.

@group(0) @binding(0) var<uniform> rules: Rules;
@group(0) @binding(1) var<storage, read> people: array<Person>;
@group(0) @binding(2) var<storage, read_write> occupancy: array<atomic<u32>>;

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    if thread.x < rules.people && people[thread.x].status < RIDING {
        let cell = people[thread.x].cell;
        atomicOr(&occupancy[cell / 32u], 1u << (cell % 32u));
    }
}
