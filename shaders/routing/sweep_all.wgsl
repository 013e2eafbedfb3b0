// One Jacobi sweep over every cell, as in Algorithm 1. It is the baseline that sweeping only the
// front is measured against.

@group(0) @binding(2) var<storage, read> earlier: array<u32>;
@group(0) @binding(3) var<storage, read_write> paths: array<u32>;
@group(0) @binding(4) var<storage, read_write> changed: atomic<u32>;

@compute @workgroup_size(TILE, TILE)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    let ground = ground_at(cell_at(id.xy), id.z);
    let footing = footing_of(ground, id.z, 0u);
    let here = layer_start(id.z) + cell_at(id.xy);
    let before = earlier[here];
    var distance = before;
    if footing.moves != 0u {
        let below = here - extent.width;
        let above = here + extent.width;
        let lower = vec4(earlier[below - 1u], earlier[below], earlier[below + 1u], earlier[here - 1u]);
        let upper = vec4(earlier[here + 1u], earlier[above - 1u], earlier[above], earlier[above + 1u]);
        distance = min(distance, best_backup(footing, lower, upper));
    }
    if uses(LINKS) {
        distance = min(distance, backup(footing, CROSS, earlier[layer_start(id.z) + properties_of(ground).link]));
    }
    paths[here] = distance;
    if distance < before {
        atomicStore(&changed, 1u);
    }
}
