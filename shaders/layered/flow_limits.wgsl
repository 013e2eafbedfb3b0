// What a move takes besides its two cells: a lane of a flow limit, and time. Twin of layered/flow_limits.rs.

@group(0) @binding(11) var<storage, read_write> slots: array<AtomicSlot>;

// The flow limit that a move passes, with the slot of its lane as the first; or none.
fn lane_of(turn: Turn, destination: Cell, priority: u32) -> FlowLimit {
    var limit = FlowLimit();
    if uses(FLOW_LIMITS) && has(properties_of(terrain_at(turn.origin)).across, turn.direction) {
        limit = properties_of(terrain_at(turn.origin)).limit;
    }
    if uses(CAPPED_EXITS) && is_exit(terrain_at(destination)) && properties_of(terrain_at(destination)).limit.first_slot != 0u {
        limit = properties_of(terrain_at(destination)).limit;
    }
    if limit.lanes > 1u {
        limit.first_slot += hash(priority) % limit.lanes;
    }
    return limit;
}

// How long a cell stays closed behind someone.
fn time_gap_of(ground: Terrain) -> Time {
    if uses(FLOW_LIMITS) {
        return properties_of(ground).time_gap;
    }
    return rules.time_gap;
}

// How long a step takes that counts as so long, where STRAIGHT is a cell.
fn duration_of(pace: Time, origin: Cell, direction: Direction, length: u32) -> Time {
    let level = (pace * length + STRAIGHT - 1u) / STRAIGHT;
    if !uses(PACES) {
        return level;
    }
    let properties = properties_of(terrain_at(origin));
    return level * select(properties.paces.x, properties.paces.y, has(properties.uphill, direction)) / FACTOR_ONE;
}

// Whether `priority` won the slot. The winner clears the claim for the next tick.
fn take_claim(slot: u32, priority: u32) -> bool {
    let won = atomicLoad(&slots[slot].claim) == priority;
    if won {
        atomicStore(&slots[slot].claim, 0u);
    }
    return won;
}

// When something that has been possible since `ready` begins. What did not have to wait keeps the
// remainder of the tick, and so its exact rate. What did keeps `slack`.
fn start_of(ready: Time, slack: Time) -> Time {
    return select(clock.now - slack, ready, ready + slack + rules.tick > clock.now);
}

// Closes a lane until the next person may pass. Mood counts in a doorway, but not at a turnstile.
fn pass_limit(lane: FlowLimit, turn: Turn) {
    var interval = lane.interval * select(2u, 1u, turn.partner == NOBODY);
    if uses(TEMPERAMENT) && lane.slack != 0u {
        let caution = trait_of(turn.mood, CAUTION) * rules.careful_gap / SECOND;
        interval = interval / FULL_TRAIT * (FULL_TRAIT + caution - trait_of(turn.mood, HASTE));
    }
    slots[lane.first_slot].state = start_of(slots[lane.first_slot].state, lane.slack) + interval;
}
