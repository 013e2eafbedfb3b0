// What is being planned, and the backup of value iteration.

@group(0) @binding(0) var<uniform> extent: Extent;

// What a move out of one cell costs in one layer.
struct Footing {
    moves: u32,
    uphill: u32,
    // Straight and diagonal, then the same uphill.
    costs: vec4<u32>,
}

fn cell_at(position: vec2<u32>) -> Cell {
    return position.y * extent.width + position.x;
}

fn layer_start(layer: u32) -> u32 {
    return layer * extent.width * extent.height;
}

fn goal_of(layer: u32) -> u32 {
    return (extent.first_layer + layer) % extent.goals;
}

fn is_waiting(layer: u32) -> bool {
    return extent.first_layer + layer >= extent.goals;
}

fn ground_at(cell: Cell, layer: u32) -> Terrain {
    return word_at(select(0u, sections.awaited_terrain, is_waiting(layer)) + cell);
}

// Whether the routes of a layer may lead over a cell. Twin of `may_use` in agents/occupants.rs.
fn may_use(ground: Terrain, layer: u32) -> bool {
    if !uses(LINKS) || properties_of(ground).is_stair == 0u {
        return true;
    }
    return load_occupant_type(sections.occupant_types, word_at(sections.goal_types + goal_of(layer))).takes_stairs != 0u;
}

fn is_barred(ground: Terrain, layer: u32, slowness: u32) -> bool {
    return (slowness & select(CORE, LASTING, is_waiting(layer))) != 0u || !may_use(ground, layer);
}

fn footing_of(ground: Terrain, layer: u32, slowness: u32) -> Footing {
    var footing = Footing(select(moves_of(ground), 0u, is_barred(ground, layer, slowness)), 0u, vec4(0u));
    footing.costs = vec2(STRAIGHT, extent.diagonal_cost).xyxy * (COST_ONE + (slowness & SLOWEST)) / COST_ONE;
    if uses(COSTS) {
        footing.uphill = properties_of(ground).uphill;
        footing.costs = footing.costs * properties_of(ground).costs.xxyy / FACTOR_ONE;
    }
    footing.costs += select(0u, extent.toll, is_exit(ground));
    return footing;
}

// The distances by way of four moves, to cells at `distances`.
fn backups(footing: Footing, directions: vec4<Direction>, distances: vec4<u32>) -> vec4<u32> {
    let diagonal = (directions & vec4(1u)) == vec4(0u);
    let uphill = ((vec4(footing.uphill) >> directions) & vec4(1u)) != vec4(0u);
    let costs = select(select(footing.costs.xxxx, footing.costs.yyyy, diagonal), select(footing.costs.zzzz, footing.costs.wwww, diagonal), uphill);
    let allowed = ((vec4(footing.moves) >> directions) & vec4(1u)) != vec4(0u);
    return select(vec4(UNREACHABLE), min(distances, UNREACHABLE - costs) + costs, allowed);
}

fn backup(footing: Footing, direction: Direction, distance: u32) -> u32 {
    return backups(footing, vec4(direction), vec4(distance)).x;
}

// Line 7 of Algorithm 1, in logarithms. The neighbors' distances are in the order of directions.
fn best_backup(footing: Footing, lower: vec4<u32>, upper: vec4<u32>) -> u32 {
    let best = min(backups(footing, vec4(0u, 1u, 2u, 3u), lower), backups(footing, vec4(5u, 6u, 7u, 8u), upper));
    return min(min(best.x, best.y), min(best.z, best.w));
}
