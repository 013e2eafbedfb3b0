// Takes back every distance in one tile of the front that those around it no longer bear out. Twin of
// `doubt` in routing/cpu.rs.
//
// A distance is either kept or made unreachable, and a tile that takes one back wakes whoever may have
// relied on it. So every order takes back the same ones.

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

    let before = distances[spot];
    // Neither the goal nor another floor depends on this tile.
    let is_safe = before == 0u || before >= best_crossing(footing, ground, corner.z);
    var distance = before;
    for (var sweep = 0u; sweep < TILE; sweep++) {
        let read = (sweep & 1u) * AREA;
        distance = select(UNREACHABLE, distance, is_safe || distance >= best_step(footing, read + spot));
        distances[AREA - read + spot] = distance;
        workgroupBarrier();
    }

    if !is_safe && distance < best_step(footing, spot) {
        wake(position, corner.z, this_round.number + 1u);
    }
    if distance != before {
        atomicStore(&paths[layer_start(corner.z) + cell_at(position)], distance);
        for (var moves = ground & MOVES; moves != 0u; moves &= moves - 1u) {
            let direction = firstTrailingBit(moves);
            if direction == CROSS || distances[neighbor(spot, direction, SIDE)] != UNREACHABLE {
                wake(spot_of(destination_of(cell_at(position), direction, extent.width), extent.width), corner.z, this_round.number + 1u);
            }
        }
    }
}
