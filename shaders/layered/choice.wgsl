// Which cell a person would step to. Twin of layered/choice.rs.

const NO_CELL_COSTS_MORE = 0x7fffffff;

// The best of the cells seen so far.
struct Choice {
    direction: Direction,
    cost: i32,
    tie_break: u32,
}

fn beats(offer: Choice, best: Choice) -> bool {
    return offer.cost < best.cost || (offer.cost == best.cost && offer.tie_break < best.tie_break);
}

struct Pick {
    best: Choice,
    // For someone who stays, the earliest time at which a better cell can open.
    next_opening: Time,
}

// When a free cell may be entered. Caution widens the time gap, and haste shortens it.
fn opening_of(cell: Cell, mood: Mood) -> Time {
    let state = slots[cell].state;
    if uses(TEMPERAMENT) && state != 0u {
        let widened = state + rules.careful_gap * trait_of(mood, CAUTION) / FULL_TRAIT;
        return widened - min(rules.time_gap * trait_of(mood, HASTE) / FULL_TRAIT, widened);
    }
    return state;
}

// Rules out the cells that are not among `directions`.
fn only(costs: Costs, directions: u32) -> Costs {
    let none = vec4(NO_CELL_COSTS_MORE);
    return Costs(
        select(costs.lower, none, (vec4(directions) & (vec4(1u) << LOWER)) == vec4(0u)),
        select(costs.upper, none, (vec4(directions) & (vec4(1u) << UPPER)) == vec4(0u)),
    );
}

fn least_of(costs: Costs, draw: u32) -> Choice {
    let four = min(costs.lower, costs.upper);
    let cost = min(min(four.x, four.y), min(four.z, four.w));
    let lower = select(vec4(~0u), tie_breaks_of(draw, LOWER), costs.lower == vec4(cost));
    let upper = select(vec4(~0u), tie_breaks_of(draw, UPPER), costs.upper == vec4(cost));
    let tie_breaks = min(lower, upper);
    let tie_break = min(min(tie_breaks.x, tie_breaks.y), min(tie_breaks.z, tie_breaks.w));
    // No two directions have the same tie break.
    let in_lower = dot(LOWER, vec4<u32>(tie_breaks_of(draw, LOWER) == vec4(tie_break)));
    return Choice(in_lower + dot(UPPER, vec4<u32>(tie_breaks_of(draw, UPPER) == vec4(tie_break))), cost, tie_break);
}

// Takes an offer if its cell is open, and otherwise notes when it will be.
fn consider(pick: Pick, offer: Choice, outlook: Outlook) -> Pick {
    let cell = destination_of(outlook.cell, offer.direction, rules.width);
    let opens_at = select(opening_of(cell, outlook.mood), NEVER, is_deadly(cell));
    if opens_at > clock.now {
        return Pick(pick.best, min(pick.next_opening, opens_at));
    }
    return Pick(offer, pick.next_opening);
}

// Eq. 1: the open cell with the least cost. Staying wins a tie, and a random tie break settles any other.
fn best_cell(outlook: Outlook, steps: u32, draw: u32) -> Pick {
    let staying = Choice(STAY, select(NO_CELL_COSTS_MORE, cost_of(outlook, STAY, draw), rules.may_stay != 0u), 0u);
    // Where time gaps are short, looking that often would be wasted on a queue that stands still.
    var rest = 0u;
    if uses(FLOW_LIMITS) && outlook.frustration > 0u {
        rest = properties_of(terrain_at(outlook.cell)).rest;
    }
    var pick = Pick(staying, clock.now + max(time_gap_of(terrain_at(outlook.cell)), rest));

    // Cells are tried from the best on, so that few of their slots are read.
    var free = steps & ~adjacent(outlook.others);
    let costs = costs_around(outlook, free, tie_breaks_of(draw, LOWER), tie_breaks_of(draw, UPPER));
    while pick.best.direction == STAY {
        let offer = least_of(only(costs, free), draw);
        if offer.cost >= staying.cost {
            break;
        }
        pick = consider(pick, offer, outlook);
        free &= ~(1u << offer.direction);
    }
    if uses(LINKS) && has(free, CROSS) {
        let tie_break = hash(draw ^ CROSS);
        let offer = Choice(CROSS, cost_of(outlook, CROSS, tie_break), tie_break);
        if beats(offer, pick.best) {
            pick = consider(pick, offer, outlook);
        }
    }
    return pick;
}

// The step that a person would take if nobody else were there.
fn way_ahead(outlook: Outlook, steps: u32, draw: u32) -> Direction {
    var best = Choice(STAY, NO_CELL_COSTS_MORE, 0u);
    for (var rest = steps; rest != 0u; rest &= rest - 1u) {
        let direction = firstTrailingBit(rest);
        let offer = Choice(direction, path_layer(outlook, direction), hash(draw ^ direction));
        if beats(offer, best) {
            best = offer;
        }
    }
    return best.direction;
}
