// Starts value iteration: goals are at distance 0, and all else is unreachable so far.

@group(0) @binding(4) var<storage, read> goals: array<u32>;
@group(0) @binding(5) var<storage, read_write> paths: array<u32>;

fn is_goal(ground: Terrain, goal: u32) -> bool {
    return exit_of(ground) != 0u && (goal == ANY_EXIT || goal == exit_of(ground));
}

@compute @workgroup_size(TILE, TILE)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    let cell = cell_at(id.xy);
    let ground = terrain[cell];
    let at_goal = is_goal(ground, goals[id.z]);
    paths[layer_start(id.z) + cell] = select(UNREACHABLE, 0u, at_goal);
    if at_goal {
        for (var steps = steps_of(ground); steps != 0u; steps &= steps - 1u) {
            wake(vec2<u32>(vec2<i32>(id.xy) + offset_of(firstTrailingBit(steps))), id.z, 1u);
        }
    }
}
