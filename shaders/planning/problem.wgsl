// What is being planned, and the backup of value iteration.

struct Extent {
    width: u32,
    height: u32,
    layers: u32,
    diagonal_cost: u32,
    toll: u32,
}

@group(0) @binding(0) var<uniform> extent: Extent;
@group(0) @binding(1) var<storage, read> terrain: array<Terrain>;

fn cell_at(position: vec2<u32>) -> Cell {
    return position.y * extent.width + position.x;
}

fn layer_start(layer: u32) -> u32 {
    return layer * extent.width * extent.height;
}

fn step_cost(direction: Direction) -> u32 {
    return select(STRAIGHT, extent.diagonal_cost, is_diagonal(direction));
}

// The distances by way of four steps, from a cell with this ground to neighbors at `distances`.
fn backups(ground: Terrain, directions: vec4<Direction>, distances: vec4<u32>) -> vec4<u32> {
    let lengths = select(vec4(STRAIGHT), vec4(extent.diagonal_cost), (directions & vec4(1u)) == vec4(0u));
    let costs = lengths + select(extent.toll, 0u, exit_of(ground) == 0u);
    let allowed = ((vec4(ground) >> directions) & vec4(1u)) != vec4(0u);
    return select(vec4(UNREACHABLE), min(distances, UNREACHABLE - costs) + costs, allowed);
}

// Line 7 of Algorithm 1, in logarithms. The neighbors' distances are in the order of directions.
fn best_backup(ground: Terrain, lower: vec4<u32>, upper: vec4<u32>) -> u32 {
    let best = min(backups(ground, vec4(0u, 1u, 2u, 3u), lower), backups(ground, vec4(5u, 6u, 7u, 8u), upper));
    return min(min(best.x, best.y), min(best.z, best.w));
}
