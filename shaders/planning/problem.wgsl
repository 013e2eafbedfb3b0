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

// The distance by way of one step, from a cell with this ground to a neighbor at `distance`:
// line 7 of Algorithm 1 for one action, in logarithms.
fn backup(ground: Terrain, direction: Direction, distance: u32) -> u32 {
    let cost = step_cost(direction) + select(extent.toll, 0u, exit_of(ground) == 0u);
    return select(UNREACHABLE, min(distance, UNREACHABLE - cost) + cost, has(ground, direction));
}
