// The layers, as costs. Twin of layered/layers.rs.
//
// A cost is -log of a layer's value, so the best product (Eq. 1) is the least sum. A value of 0
// has no logarithm: those cells are left out before any cost is summed.

@group(0) @binding(5) var<storage, read> occupancy: array<u32>;

// What a person takes in before comparing cells.
struct Outlook {
    cell: Cell,
    layer: u32,
    distances: Distances,
    // Who else is in the 5 x 5 cells around them, a bit each, row by row.
    others: u32,
    // How many times their patience has run out since they last made progress.
    frustration: u32,
    mood: Mood,
    // Whether no route is open to them now.
    stranded: bool,
    ease: u32,
    // How deep the hazards' troughs are in their own cell.
    depth: u32,
    // Whether they are part of a congestion.
    congested: bool,
    pull: Pull,
    course: Course,
}

// One for each of the eight cells around, in the order of LOWER and UPPER.
struct Costs {
    lower: vec4<i32>,
    upper: vec4<i32>,
}

// Eq. 1: the cost of being in the cell at `way`. `tie_break` is a random number for that cell.
fn cost_of(outlook: Outlook, way: Direction, tie_break: u32) -> i32 {
    return path_layer(outlook, way) + usual_layers(outlook, way, tie_break) + further_layers(outlook, way);
}

// The layers that every run has, but for the path layer.
fn usual_layers(outlook: Outlook, way: Direction, tie_break: u32) -> i32 {
    return course_layer(outlook, on_the_floor(way)) + occupancy_layer(outlook, on_the_floor(way)) + wander_layer(outlook, tie_break);
}

// The layers that come with one of FURTHER_LAYERS.
fn further_layers(outlook: Outlook, way: Direction) -> i32 {
    let direction = on_the_floor(way);
    var cost = place_layers(outlook, neighbor(outlook.cell, direction, rules.width));
    if uses(COMPANY) {
        cost += company_layer(outlook.pull, direction, path_layer(outlook, way)) >> fade(outlook);
    }
    if uses(TEMPERAMENT) {
        cost += (proxy_layer(outlook, direction) + lean_layer(outlook, direction)) >> fade(outlook);
    }
    return cost;
}

// The layers whose cost goes with a place. Steering goes down their slope too.
fn place_layers(outlook: Outlook, cell: Cell) -> i32 {
    var cost = 0;
    if uses(TROUGHS) {
        cost += hazard_layer(outlook, cell) + congestion_layer(outlook, cell);
    }
    return cost;
}

// Only the path layers reach to another floor.
fn on_the_floor(way: Direction) -> Direction {
    return select(way, STAY, is_crossing(way));
}

fn usual_layers_of_four(outlook: Outlook, ways: vec4<Direction>, distances: vec4<u32>, tie_breaks: vec4<u32>) -> vec4<i32> {
    return vec4(
        path_cost(outlook, ways.x, distances.x) + usual_layers(outlook, ways.x, tie_breaks.x),
        path_cost(outlook, ways.y, distances.y) + usual_layers(outlook, ways.y, tie_breaks.y),
        path_cost(outlook, ways.z, distances.z) + usual_layers(outlook, ways.z, tie_breaks.z),
        path_cost(outlook, ways.w, distances.w) + usual_layers(outlook, ways.w, tie_breaks.w),
    );
}

// The costs of all the cells around. Only the costs of those in `wanted` are complete.
fn costs_around(outlook: Outlook, wanted: u32, lower_tie_breaks: vec4<u32>, upper_tie_breaks: vec4<u32>) -> Costs {
    var costs = Costs(usual_layers_of_four(outlook, LOWER, outlook.distances.lower, lower_tie_breaks), usual_layers_of_four(outlook, UPPER, outlook.distances.upper, upper_tie_breaks));
    if uses(FURTHER_LAYERS) {
        for (var rest = wanted & STEPS; rest != 0u; rest &= rest - 1u) {
            let direction = firstTrailingBit(rest);
            let cost = further_layers(outlook, direction);
            costs.lower += cost * vec4<i32>(LOWER == vec4(direction));
            costs.upper += cost * vec4<i32>(UPPER == vec4(direction));
        }
    }
    return costs;
}

// How many times soft layers are halved for someone who gets nowhere.
fn fade(outlook: Outlook) -> u32 {
    return min(outlook.frustration, 31u);
}

// Eq. 4. Someone with no open route has nothing to gain near a hazard, and keeps well away.
fn hazard_layer(outlook: Outlook, cell: Cell) -> i32 {
    // Where routes already lead around hazards, there is nothing to feel outside a trough.
    if outlook.depth == 0u && uses(DETOURS) {
        return 0;
    }
    const MOST = 0x7fffffff / 4 / i32(WARINESS);
    let rise = i32(depth_of(trough_at(cell, HAZARDS)) * rules.hazard_cost) - i32(outlook.depth * rules.hazard_cost);
    if outlook.stranded {
        return clamp(rise, -MOST, MOST) * i32(WARINESS);
    }
    return clamp(rise, -rules.hazard_sway, rules.hazard_sway) >> fade(outlook);
}

// Section 6.3: Eq. 4 around a congestion, for those who are not part of one.
fn congestion_layer(outlook: Outlook, cell: Cell) -> i32 {
    if outlook.congested || rules.congestion_cost == 0u {
        return 0;
    }
    return i32((depth_of(trough_at(cell, CONGESTIONS)) * rules.congestion_cost) >> fade(outlook));
}

// Section 3, relative to the person's own cell.
fn path_layer(outlook: Outlook, direction: Direction) -> i32 {
    if direction == STAY {
        return 0;
    }
    return path_cost(outlook, direction, distance_at(outlook.layer, destination_of(outlook.cell, direction, rules.width)));
}

fn path_cost(outlook: Outlook, direction: Direction, there: u32) -> i32 {
    let worth = select(rules.straight_worth, rules.diagonal_worth, is_diagonal(direction));
    return -gain_of(outlook.distances.here, there, outlook.ease) * i32(worth);
}

// Favors the steps that keep a person to their line, and that lead across it to where the crowd is thinner.
fn course_layer(outlook: Outlook, direction: Direction) -> i32 {
    return -bonus_of(outlook.course, direction) * i32(select(DIAGONAL, STRAIGHT, is_diagonal(direction)));
}

// Eq. 2: 0.5^k for a cell with k neighbors.
fn occupancy_layer(outlook: Outlook, direction: Direction) -> i32 {
    const THREE_BY_THREE = 0x1ce7u;
    let neighbors = outlook.others & (THREE_BY_THREE << (5u * (direction / 3u) + direction % 3u));
    let separation = select(0u, CAUTION_COST / FULL_TRAIT * trait_of(outlook.mood, CAUTION), uses(TEMPERAMENT));
    return i32(countOneBits(neighbors) * ((rules.neighbor_cost + separation) >> fade(outlook)));
}

// Turkay et al. 2011, section 3.3: everyone but its owner keeps out of a proxy.
fn proxy_layer(outlook: Outlook, direction: Direction) -> i32 {
    let cell = neighbor(outlook.cell, direction, rules.width);
    let proxies = (occupancy[proxy_word(cell)] >> proxy_shift(cell)) & 0xffu;
    return select(0, i32(PROXY_COST), proxies > u32(covers(outlook.mood, offset_of(direction))));
}

// v_b of their Eq. 8: a step is worth more, the more it leads toward lower values of the maps.
fn lean_layer(outlook: Outlook, direction: Direction) -> i32 {
    let way = trait_of(outlook.mood, LEAN_DIRECTION);
    let worth = STEP_WORTH / FULL_TRAIT * trait_of(outlook.mood, LEAN) * STRAIGHT / length_of(way) * STRAIGHT / length_of(direction);
    return -dot(offset_of(direction), offset_of(way)) * i32(worth);
}

// Noise that shakes a person out of a pocket among people who are standing still.
fn wander_layer(outlook: Outlook, tie_break: u32) -> i32 {
    return select(0, i32((tie_break & 0xffu) * (WANDER_COST >> 8u)), (outlook.mood & WANDERING) != 0u);
}

fn row_of_five(first: Cell) -> u32 {
    let shift = first % 32u;
    // A shift by 32 would be one by 0, so it is made in two.
    let bits = (occupancy[first / 32u] >> shift) | ((occupancy[first / 32u + 1u] << 1u) << (31u - shift));
    return bits & 0x1fu;
}

// The occupied cells of the 5 x 5 around `cell`, without `cell` itself and those behind a wall.
fn others_around(cell: Cell) -> u32 {
    let first = cell - 2u;
    let others = row_of_five(first - 2u * rules.width)
        | (row_of_five(first - rules.width) << 5u)
        | (row_of_five(first) << 10u)
        | (row_of_five(first + rules.width) << 15u)
        | (row_of_five(first + 2u * rules.width) << 20u);
    return others & ~((1u << 12u) | select(0u, properties_of(terrain_at(cell)).hidden, uses(THIN_WALLS)));
}

// The middle 3 x 3 of such a window, a bit per direction.
fn adjacent(others: u32) -> u32 {
    return ((others >> 6u) & 0x7u) | ((others >> 8u) & 0x38u) | ((others >> 10u) & 0x1c0u);
}
