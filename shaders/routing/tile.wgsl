// One tile of the front, in workgroup memory.

@group(0) @binding(4) var<uniform> this_round: Round;
@group(0) @binding(5) var<storage, read_write> paths: array<atomic<u32>>;

// The tile with a rim of one cell.
const SIDE = TILE + 2u;
const AREA = SIDE * SIDE;
// Two copies: a sweep reads one and writes the other.
var<workgroup> distances: array<u32, 2u * AREA>;

fn load(corner: vec3<u32>, spot: u32) {
    if spot < AREA {
        // Past the grid's edge this reads the margin, which is unreachable too.
        let beyond = clamp(corner.xy + vec2(spot % SIDE, spot / SIDE), vec2(1u), vec2(extent.width, extent.height));
        let distance = atomicLoad(&paths[layer_start(corner.z) + cell_at(beyond - 1u)]);
        distances[spot] = distance;
        distances[AREA + spot] = distance;
    }
}

fn best_step(footing: Footing, spot: u32) -> u32 {
    let below = spot - SIDE;
    let above = spot + SIDE;
    let lower = vec4(distances[below - 1u], distances[below], distances[below + 1u], distances[spot - 1u]);
    let upper = vec4(distances[spot + 1u], distances[above - 1u], distances[above], distances[above + 1u]);
    return best_backup(footing, lower, upper);
}

// The distance by way of the cell on another floor, if there is one.
fn best_crossing(footing: Footing, ground: Terrain, layer: u32) -> u32 {
    if uses(LINKS) && has(footing.moves, CROSS) {
        return backup(footing, CROSS, atomicLoad(&paths[layer_start(layer) + properties_of(ground).link]));
    }
    return UNREACHABLE;
}
