// Starts value iteration: goals are at distance 0, and all else is unreachable so far.

@group(0) @binding(5) var<storage, read_write> paths: array<u32>;

@compute @workgroup_size(TILE, TILE)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    let cell = cell_at(id.xy);
    let ground = ground_at(cell, id.z);
    let bits = word_at(sections.goal_cells + (layer_start(goal_of(id.z)) + cell) / 32u);
    let at_goal = has(bits, cell % 32u) && !is_barred(ground, id.z, slowness_at(cell));
    paths[layer_start(id.z) + cell] = select(UNREACHABLE, 0u, at_goal);
    if at_goal {
        for (var moves = ground & MOVES; moves != 0u; moves &= moves - 1u) {
            wake(spot_of(destination_of(cell, firstTrailingBit(moves), extent.width), extent.width), id.z, 1u);
        }
    }
}
