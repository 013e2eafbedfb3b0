// Jacobi sweeps over one tile of the front, in workgroup memory.
//
// A neighboring tile may be swept at the same time. Distances only ever fall, and a tile that
// lowers one wakes whoever could gain from it, so every order ends at the same fixed point.

// The least that the distance of a neighbor in `direction` can be, by way of a cell at `distance`. At
// any angle it also depends on a second cell, which another workgroup may be lowering just now.
fn offer_to(cell: Cell, layer: u32, direction: Direction, distance: u32) -> u32 {
    var ground = STEPS;
    if uses(COSTS | ONE_WAYS | LINKS) {
        ground = ground_at(cell, layer);
    }
    var footing = footing_of(ground, layer, slowness_at(cell));
    if uses(ANY_ANGLE) {
        footing.costs = vec4(footing.costs.x * 11u / 16u, footing.costs.x, footing.costs.z * 11u / 16u, footing.costs.z);
    }
    return backup(footing, opposite(direction), distance);
}

@compute @workgroup_size(TILE, TILE)
fn main(
    @builtin(workgroup_id) group: vec3<u32>,
    @builtin(local_invocation_id) local: vec3<u32>,
    @builtin(local_invocation_index) thread: u32,
) {
    let entry = group.y * ROUND_WIDTH + group.x;
    if entry >= this_round.tiles {
        return;
    }
    let corner = corner_of(front.tiles[list_start(this_round.number) + entry]);
    let position = corner.xy + local.xy;
    let ground = ground_at(cell_at(position), corner.z);
    let footing = footing_of(ground, corner.z, slowness_at(cell_at(position)));
    let spot = (local.y + 1u) * SIDE + local.x + 1u;
    load(corner, thread);
    load(corner, thread + TILE * TILE);
    workgroupBarrier();

    // As many sweeps as the front needs to cross the tile. The last one lands in the first copy.
    let before = distances[spot];
    var distance = min(before, best_crossing(footing, ground, corner.z));
    for (var sweep = 0u; sweep < TILE; sweep++) {
        let read = (sweep & 1u) * AREA;
        distance = min(distance, best_step(footing, read + spot));
        distances[AREA - read + spot] = distance;
        workgroupBarrier();
    }

    if best_step(footing, spot) < distance {
        wake(position, corner.z, this_round.number + 1u);
    }
    if distance < before {
        atomicStore(&paths[layer_start(corner.z) + cell_at(position)], distance);
        for (var steps = steps_of(ground); steps != 0u; steps &= steps - 1u) {
            let direction = firstTrailingBit(steps);
            let theirs = distances[neighbor(spot, direction, SIDE)];
            let beside = vec2<u32>(vec2<i32>(position) + offset_of(direction));
            let is_on_rim = any(beside / TILE != position / TILE);
            if is_on_rim && theirs > distance && theirs > offer_to(cell_at(beside), corner.z, direction, distance) {
                wake(beside, corner.z, this_round.number + 1u);
            }
        }
        if uses(LINKS) && has(ground, CROSS) {
            wake(spot_of(properties_of(ground).link, extent.width), corner.z, this_round.number + 1u);
        }
    }
}
