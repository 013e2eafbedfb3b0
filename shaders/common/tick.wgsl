// What the kernels that work for one person each start from.

@group(0) @binding(0) var<uniform> rules: Rules;
@group(0) @binding(1) var<uniform> clock: Clock;
@group(0) @binding(2) var<uniform> turn_dispatch: DispatchArgs;
@group(0) @binding(3) var<storage, read_write> turns: array<Turn>;
@group(0) @binding(4) var<storage, read_write> people: array<Person>;

fn leg_at(index: u32) -> Leg {
    return load_leg(sections.legs, index);
}

fn distance_at(layer: u32, cell: Cell) -> u32 {
    return word_at(sections.paths + layer * rules.cells + cell);
}

fn leads_from(layer: u32, cell: Cell) -> bool {
    return distance_at(layer, cell) != UNREACHABLE;
}

// 1 over how many times its length a step out of a cell costs, in parts of FULL_EASE.
fn ease_at(cell: Cell) -> u32 {
    var ease = FULL_EASE;
    if uses(SLOWNESS) {
        ease = FULL_EASE * COST_ONE / (COST_ONE + (slowness_at(cell) & SLOWEST));
    }
    if uses(COSTS) {
        ease = max(ease * FACTOR_ONE / properties_of(terrain_at(cell)).costs.x, 1u);
    }
    return ease;
}

// How much closer to the goal a step between two distances leads. The best step gains its own
// length, however slow the cell is.
fn gain_of(before: u32, after: u32, ease: u32) -> i32 {
    let change = i32(min((max(before, after) - min(before, after)) >> fine_bits(), MOST_GAIN) * ease / FULL_EASE);
    return select(-change, change, after < before);
}

fn gain_between(layer: u32, origin: Cell, destination: Cell) -> i32 {
    return gain_of(distance_at(layer, origin), distance_at(layer, destination), ease_at(origin));
}

// Whether a turn is anything but a move.
fn is_event(kind: TurnKind) -> bool {
    return uses(EVENTS | STEERING) && kind != MOVE;
}

// Stores the fields of a turn that say which move it is.
fn store_move(index: u32, turn: Turn) {
    turns[index].origin = turn.origin;
    turns[index].direction = turn.direction;
    turns[index].partner = turn.partner;
    turns[index].mood = turn.mood;
}

// Whether anyone may look at who is in their way, and so contest an occupied cell.
fn may_swap() -> bool {
    return uses(SWAPS) && clock.now < rules.only_queues_from;
}

// Whether anyone's mood can be other than none.
fn has_moods() -> bool {
    return uses(SWAPS | TEMPERAMENT);
}
