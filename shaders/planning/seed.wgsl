// Starts value iteration: goals are at distance 0, and all else is unreachable so far.

// The cells of each goal, a bit each.
@group(0) @binding(4) var<storage, read> goals: array<u32>;
@group(0) @binding(5) var<storage, read_write> paths: array<u32>;

@compute @workgroup_size(TILE, TILE)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    let cell = cell_at(id.xy);
    var slowness = 0u;
    if uses(SLOWNESS) {
        slowness = paths[extent.slowness_start + cell];
    }
    let bits = goals[(layer_start(id.z % extent.goals) + cell) / 32u];
    let at_goal = has(bits, cell % 32u) && !is_barred(id.z, slowness);
    paths[layer_start(id.z) + cell] = select(UNREACHABLE, 0u, at_goal);
    if at_goal {
        for (var steps = footing_of(cell, id.z, slowness).steps; steps != 0u; steps &= steps - 1u) {
            wake(vec2<u32>(vec2<i32>(id.xy) + offset_of(firstTrailingBit(steps))), id.z, 1u);
        }
    }
}
