// What is being planned, and the backup of value iteration. Twin of routing/backup.rs.

@group(0) @binding(0) var<uniform> extent: Extent;

// What a move out of one cell costs in one layer.
struct Footing {
    moves: u32,
    uphill: u32,
    // Straight and diagonal, then the same uphill.
    costs: vec4<u32>,
    toll: u32,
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
    return occupants_of(goal_of(layer)).takes_stairs != 0u;
}

fn is_barred(ground: Terrain, layer: u32, slowness: u32) -> bool {
    return (slowness & select(CORE, LASTING, is_waiting(layer))) != 0u || !may_use(ground, layer);
}

fn is_at_goal(cell: Cell, ground: Terrain, layer: u32) -> bool {
    let bits = word_at(sections.goal_cells + (layer_start(goal_of(layer)) + cell) / 32u);
    return has(bits, cell % 32u) && !is_barred(ground, layer, slowness_at(cell));
}

fn footing_of(ground: Terrain, layer: u32, slowness: u32) -> Footing {
    var moves = select(moves_of(ground), 0u, is_barred(ground, layer, slowness));
    if uses(RESTRICTIONS) && properties_of(ground).restriction != 0u {
        moves &= ~restrictions_at(ground, goal_of(layer));
    }
    var footing = Footing(moves, 0u, vec4(0u), select(0u, extent.toll << fine_bits(), is_exit(ground)));
    let lengths = vec2(STRAIGHT, extent.diagonal_cost).xyxy << vec4(fine_bits());
    footing.costs = lengths * (COST_ONE + (slowness & SLOWEST)) / COST_ONE;
    if uses(COSTS) {
        footing.uphill = properties_of(ground).uphill;
        footing.costs = footing.costs * properties_of(ground).costs.xxyy / FACTOR_ONE;
    }
    if uses(ANY_ANGLE) {
        let straight = min(footing.costs.xxzz, vec4(DEAREST));
        footing.costs = select(straight, roots_of_products(straight, 2u * straight), vec4(false, true, false, true));
    }
    return footing;
}

fn have(bits: u32, directions: vec4<Direction>) -> vec4<bool> {
    return ((vec4(bits) >> directions) & vec4(1u)) != vec4(0u);
}

fn costs_of(footing: Footing, directions: vec4<Direction>) -> vec4<u32> {
    let diagonal = (directions & vec4(1u)) == vec4(0u);
    let level = select(footing.costs.xxxx, footing.costs.yyyy, diagonal);
    return select(level, select(footing.costs.zzzz, footing.costs.wwww, diagonal), have(footing.uphill, directions));
}

// The distances by way of four moves, to cells at `distances`.
fn backups(footing: Footing, directions: vec4<Direction>, costs: vec4<u32>, distances: vec4<u32>) -> vec4<u32> {
    let whole = costs + footing.toll;
    return select(vec4(UNREACHABLE), min(distances, UNREACHABLE - whole) + whole, have(footing.moves, directions));
}

fn backup(footing: Footing, direction: Direction, distance: u32) -> u32 {
    return backups(footing, vec4(direction), costs_of(footing, vec4(direction)), vec4(distance)).x;
}

const STRAIGHTS = vec4<Direction>(1u, 3u, 5u, 7u);
const DIAGONALS = vec4<Direction>(0u, 2u, 6u, 8u);

// The distances of a diagonal neighbor beside each straight one, where a route may head between the
// two. Between a step uphill and one on the level there is no one cost.
fn flanks_of(footing: Footing, directions: vec4<Direction>, distances: vec4<u32>) -> vec4<u32> {
    let is_alike = have(footing.uphill, directions) == have(footing.uphill, STRAIGHTS);
    let is_open = have(footing.moves, directions) & (is_alike | vec4(footing.costs.x == footing.costs.z));
    return select(vec4(UNREACHABLE), distances, is_open);
}

// Line 7 of Algorithm 1, in logarithms. The neighbors' distances are in the order of directions.
fn best_backup(footing: Footing, lower: vec4<u32>, upper: vec4<u32>) -> u32 {
    let ahead = vec4(lower.yw, upper.xz);
    let corners = vec4(lower.xz, upper.yw);
    var costs = costs_of(footing, STRAIGHTS);
    if uses(ANY_ANGLE) {
        // Twin of `eikonal` in routing/backup.rs. Past 45 degrees the diagonal step itself is the best.
        let beside = min(flanks_of(footing, DIAGONALS.xxyz, corners.xxyz), flanks_of(footing, DIAGONALS.yzww, corners.yzww));
        let drop = min(ahead - min(ahead, beside), costs);
        let root = roots_of_products(costs - drop, costs + drop);
        costs = select(costs, root, drop <= root);
    }
    let best = min(backups(footing, STRAIGHTS, costs, ahead), backups(footing, DIAGONALS, costs_of(footing, DIAGONALS), corners));
    return min(min(best.x, best.y), min(best.z, best.w));
}
