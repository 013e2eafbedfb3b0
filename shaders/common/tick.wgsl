// What the kernels that work for one person each start from.

@group(0) @binding(0) var<uniform> rules: Rules;
@group(0) @binding(1) var<uniform> clock: Clock;
@group(0) @binding(2) var<uniform> turn_dispatch: DispatchArgs;
@group(0) @binding(3) var<storage, read_write> turns: array<Turn>;
@group(0) @binding(4) var<storage, read_write> people: array<Person>;

fn leg_at(index: u32) -> Leg {
    return load_leg(sections.legs, index);
}

// When a leg ends at the latest.
fn deadline_of(leg: Leg) -> Time {
    return min(leg.until, leg.responds_at);
}

// Has someone set out from where they are, along a layer.
fn set_out_along(id: u32, layer: u32) {
    people[id].status = WALKING;
    people[id].layer = layer;
    people[id].closest = people[id].cell;
    people[id].progressed_at = clock.now;
}

// Has someone stay at a spot for a time.
fn settle(id: u32, status: Status, spot: Cell, until: Time) {
    people[id].status = status;
    people[id].closest = spot;
    people[id].dwell_until = until;
}

// The directions in which those who follow a layer may not leave a cell, though others may.
fn restrictions_on(layer: u32, ground: Terrain) -> u32 {
    if uses(RESTRICTIONS) && properties_of(ground).restriction != 0u {
        return restrictions_at(ground, layer % rules.goals);
    }
    return 0u;
}

// The moves that they may make.
fn moves_for(layer: u32, cell: Cell) -> u32 {
    let ground = terrain_at(cell);
    return moves_of(ground) & ~restrictions_on(layer, ground);
}

// It is 0 where it follows from their pace on the level. Whoever follows or helps someone is held to that
// one's, if it is slower than they walk.
fn stair_pace(id: u32, slope: u32) -> Time {
    let has_leader = people[id].company / (ID_BITS + 1u) == 1u;
    let theirs = select(0u, word_at(sections.stair_paces + 2u * (people[id].company & ID_BITS) + slope), has_leader);
    return max(word_at(sections.stair_paces + 2u * id + slope), select(0u, theirs, theirs > people[id].base_pace));
}

// Someone's pace for a step out of a cell, and the ground's factor on it.
fn pace_on(id: u32, cell: Cell, direction: Direction) -> vec2<u32> {
    if !uses(PACES | STAIR_PACES | DRIVES) {
        return vec2(slowed_by_smoke(pace_of(id), cell), FACTOR_ONE);
    }
    let properties = properties_of(terrain_at(cell));
    let is_uphill = has(properties.uphill, direction);
    var pace = vec2(pace_of(id), select(properties.paces.x, properties.paces.y, is_uphill));
    if uses(STAIR_PACES) && properties.is_stair != 0u {
        let own = stair_pace(id, u32(is_uphill));
        if own != 0u {
            pace = vec2(in_their_mood(id, own), properties.zone_pace);
        }
    }
    pace.x = slowed_by_smoke(pace.x, cell);
    if uses(DRIVES) && properties.drive != 0u {
        let own = properties.is_walked * RATE_SCALE / (pace.x * pace.y / FACTOR_ONE);
        return vec2(RATE_SCALE / (properties.drive + own), FACTOR_ONE);
    }
    return pace;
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
