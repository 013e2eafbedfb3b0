// Starts value iteration from the last plan. The front is wherever that no longer agrees with its own backup.

@group(0) @binding(5) var<storage, read_write> paths: array<u32>;

fn planned(layer: u32, cell: Cell) -> u32 {
    return word_at(sections.paths + layer_start(extent.first_layer + layer) + cell);
}

fn backup_of_planned(footing: Footing, ground: Terrain, layer: u32, cell: Cell) -> u32 {
    let below = cell - extent.width;
    let above = cell + extent.width;
    let lower = vec4(planned(layer, below - 1u), planned(layer, below), planned(layer, below + 1u), planned(layer, cell - 1u));
    let upper = vec4(planned(layer, cell + 1u), planned(layer, above - 1u), planned(layer, above), planned(layer, above + 1u));
    var best = best_backup(footing, lower, upper);
    if uses(LINKS) && has(footing.moves, CROSS) {
        best = min(best, backup(footing, CROSS, planned(layer, properties_of(ground).link)));
    }
    return best;
}

@compute @workgroup_size(TILE, TILE)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    let cell = cell_at(id.xy);
    let ground = ground_at(cell, id.z);
    let before = planned(id.z, cell);
    var distance = before;
    if (ground & WALKABLE) != 0u {
        let at_goal = is_at_goal(cell, ground, id.z);
        if at_goal != (before == 0u) {
            distance = select(UNREACHABLE, 0u, at_goal);
            wake_around(cell, ground, id.z);
        }
        if !at_goal && before != backup_of_planned(footing_of(ground, id.z, slowness_at(cell)), ground, id.z, cell) {
            wake(id.xy, id.z, 1u);
        }
    }
    paths[layer_start(id.z) + cell] = distance;
}
