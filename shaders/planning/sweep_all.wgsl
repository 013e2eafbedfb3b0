// One Jacobi sweep over every cell, as in Algorithm 1. It is the baseline that sweeping only the
// front is measured against.

@group(0) @binding(2) var<storage, read> earlier: array<u32>;
@group(0) @binding(3) var<storage, read_write> paths: array<u32>;
@group(0) @binding(4) var<storage, read_write> changed: atomic<u32>;

@compute @workgroup_size(TILE, TILE)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    let ground = terrain[cell_at(id.xy)];
    let here = layer_start(id.z) + cell_at(id.xy);
    let before = earlier[here];
    var distance = before;
    for (var steps = steps_of(ground); steps != 0u; steps &= steps - 1u) {
        let direction = firstTrailingBit(steps);
        distance = min(distance, backup(ground, direction, earlier[neighbor(here, direction, extent.width)]));
    }
    paths[here] = distance;
    if distance < before {
        atomicStore(&changed, 1u);
    }
}
