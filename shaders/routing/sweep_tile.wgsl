// Jacobi sweeps over one tile of the front, in workgroup memory.
//
// A neighboring tile may be swept at the same time. Distances only ever fall, and a tile that
// lowers one wakes whoever could gain from it, so every order ends at the same fixed point.

// For each sweep and for the end, whether a distance fell in the sweep before. Most tiles settle early.
var<workgroup> is_unsettled: array<atomic<u32>, TILE + 1u>;

// The column and row in `distances` of a cell of the rim, counted around the tile.
fn rim_spot(nth: u32) -> vec2<u32> {
    let side = nth / (SIDE - 1u);
    let along = nth % (SIDE - 1u);
    let spot = select(vec2(along, 0u), vec2(SIDE - 1u, along), (side & 1u) != 0u);
    return select(spot, SIDE - 1u - spot, side >= 2u);
}

// Whether a cell of the rim may gain from the distances that fell, which the second copy holds. At any
// angle its backup also depends on a cell that another workgroup may be lowering just now, so this
// takes the least that a step can cost.
fn may_gain(spot: vec2<u32>, cell: Cell, layer: u32) -> bool {
    // Its neighbors in the tile, of which it has up to three.
    let x = clamp(vec4<i32>(vec4(spot.x)) + vec4(-1, 0, 1, 1), vec4(1), vec4(i32(TILE)));
    let y = clamp(vec4<i32>(vec4(spot.y)) + vec4(-1, 0, 1, 1), vec4(1), vec4(i32(TILE)));
    let inside = AREA + vec4<u32>(y) * SIDE + vec4<u32>(x);
    let fallen = vec3(distances[inside.x], distances[inside.y], distances[inside.z]).xyzz;
    let own = distances[spot.y * SIDE + spot.x];
    if all(fallen >= vec4(own)) {
        return false;
    }
    var footing = footing_of(ground_at(cell, layer), layer, slowness_at(cell));
    if uses(ANY_ANGLE) {
        footing.costs = vec4(footing.costs.x * 11u / 16u, footing.costs.x, footing.costs.z * 11u / 16u, footing.costs.z);
    }
    let directions = vec4<Direction>(3 * (y + 1 - i32(spot.y)) + x + 1 - i32(spot.x));
    return any(backups(footing, directions, costs_of(footing, directions), fallen) < vec4(own));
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
    if thread <= TILE {
        atomicStore(&is_unsettled[thread], u32(thread == 0u));
    }
    workgroupBarrier();

    // As many sweeps as the front needs to cross the tile. The last one lands in the first copy.
    let before = distances[spot];
    let by_crossing = best_crossing(footing, ground, corner.z);
    var distance = before;
    for (var sweep = 0u; sweep < TILE; sweep++) {
        let read = (sweep & 1u) * AREA;
        if atomicLoad(&is_unsettled[sweep]) != 0u {
            let best = min(by_crossing, best_step(footing, read + spot));
            if best < distance {
                distance = best;
                atomicStore(&is_unsettled[sweep + 1u], 1u);
            }
            distances[AREA - read + spot] = distance;
        }
        workgroupBarrier();
    }

    if atomicLoad(&is_unsettled[TILE]) != 0u && best_step(footing, spot) < distance {
        wake(position, corner.z, this_round.number + 1u);
    }
    if distance < before {
        atomicStore(&paths[layer_start(corner.z) + cell_at(position)], distance);
        if uses(LINKS) && has(ground, CROSS) {
            wake(spot_of(properties_of(ground).link, extent.width), corner.z, this_round.number + 1u);
        }
    }
    // Each cell of the rim then has a thread, which sees whether its tile has to be swept.
    distances[AREA + spot] = select(UNREACHABLE, distance, distance < before);
    workgroupBarrier();

    if thread < AREA - TILE * TILE {
        let beside = clamp(corner.xy + rim_spot(thread), vec2(1u), vec2(extent.width, extent.height)) - 1u;
        if may_gain(rim_spot(thread), cell_at(beside), corner.z) {
            wake(beside, corner.z, this_round.number + 1u);
        }
    }
}
