// What is being planned, and the backup of value iteration.

struct Extent {
    width: u32,
    height: u32,
    goals: u32,
    // One per goal, or two where there are waiting layers.
    layers: u32,
    diagonal_cost: u32,
    toll: u32,
    slowness_start: u32,
}

@group(0) @binding(0) var<uniform> extent: Extent;
// The building as it is, then as it will be.
@group(0) @binding(1) var<storage, read> terrain: array<Terrain>;

// What a step out of one cell costs in one layer.
struct Footing {
    steps: u32,
    straight: u32,
    diagonal: u32,
}

fn cell_at(position: vec2<u32>) -> Cell {
    return position.y * extent.width + position.x;
}

fn layer_start(layer: u32) -> u32 {
    return layer * extent.width * extent.height;
}

fn is_barred(layer: u32, slowness: u32) -> bool {
    return (slowness & select(CORE, LASTING, layer >= extent.goals)) != 0u;
}

fn footing_of(cell: Cell, layer: u32, slowness: u32) -> Footing {
    let ground = terrain[layer_start(u32(layer >= extent.goals)) + cell];
    let toll = select(extent.toll, 0u, exit_of(ground) == 0u);
    let costs = vec2(STRAIGHT, extent.diagonal_cost) * (BRISK + (slowness & SLOWEST)) / BRISK + toll;
    return Footing(select(steps_of(ground), 0u, is_barred(layer, slowness)), costs.x, costs.y);
}

// The distances by way of four steps, to neighbors at `distances`.
fn backups(footing: Footing, directions: vec4<Direction>, distances: vec4<u32>) -> vec4<u32> {
    let costs = select(vec4(footing.straight), vec4(footing.diagonal), (directions & vec4(1u)) == vec4(0u));
    let allowed = ((vec4(footing.steps) >> directions) & vec4(1u)) != vec4(0u);
    return select(vec4(UNREACHABLE), min(distances, UNREACHABLE - costs) + costs, allowed);
}

// Line 7 of Algorithm 1, in logarithms. The neighbors' distances are in the order of directions.
fn best_backup(footing: Footing, lower: vec4<u32>, upper: vec4<u32>) -> u32 {
    let best = min(backups(footing, vec4(0u, 1u, 2u, 3u), lower), backups(footing, vec4(5u, 6u, 7u, 8u), upper));
    return min(min(best.x, best.y), min(best.z, best.w));
}
