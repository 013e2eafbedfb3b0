// Starts value iteration: goals are at distance 0, and all else is unreachable so far.

@group(0) @binding(5) var<storage, read_write> paths: array<u32>;

@compute @workgroup_size(TILE, TILE)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    let cell = cell_at(id.xy);
    let ground = ground_at(cell, id.z);
    let at_goal = is_at_goal(cell, ground, id.z);
    paths[layer_start(id.z) + cell] = select(UNREACHABLE, 0u, at_goal);
    if at_goal {
        wake_around(cell, ground, id.z);
    }
}
