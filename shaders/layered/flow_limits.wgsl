// What a move takes besides its two cells: a lane of each flow limit, and time. Twin of layered/flow_limits.rs.

@group(0) @binding(11) var<storage, read_write> slots: array<AtomicSlot>;

// The index of the first flow limit of the cell that a move leaves, or 0.
fn first_limit_of(turn: Turn) -> u32 {
    if uses(FLOW_LIMITS) {
        return properties_of(terrain_at(turn.origin)).first_limit;
    }
    return 0u;
}

// The slot of the lane that a move takes, or 0 if the limit does not hold it back. Trading places
// changes no density.
fn lane_of(index: u32, turn: Turn, priority: u32) -> u32 {
    let limit = limit_at(index);
    let holds = has(limit.across, turn.direction) && limit.lanes > 0u && (turn.partner == NOBODY || limit.interval != 0u);
    return select(0u, limit.first_slot + hash(priority) % max(limit.lanes, 1u), holds);
}

// When the last of a move's lanes opens, and whether it has any.
struct Lanes {
    open_at: Time,
    exist: bool,
}

// Claims the lanes of a move, unless one of them is closed.
fn claim_lanes(turn: Turn, priority: u32) -> Lanes {
    var lanes = Lanes();
    for (var index = first_limit_of(turn); index != 0u; index = limit_at(index).next) {
        let lane = lane_of(index, turn, priority);
        if lane != 0u {
            lanes = Lanes(max(lanes.open_at, slots[lane].state), true);
        }
    }
    if lanes.exist && lanes.open_at <= clock.now {
        for (var index = first_limit_of(turn); index != 0u; index = limit_at(index).next) {
            let lane = lane_of(index, turn, priority);
            if lane != 0u {
                atomicMax(&slots[lane].claim, priority);
            }
        }
    }
    return lanes;
}

// Whether a move has won all of its lanes. It clears the claims on those that it has won.
fn take_lanes(turn: Turn, priority: u32) -> bool {
    var has_all = true;
    for (var index = first_limit_of(turn); index != 0u; index = limit_at(index).next) {
        let lane = lane_of(index, turn, priority);
        if lane != 0u && !take_claim(lane, priority) {
            has_all = false;
        }
    }
    return has_all;
}

// How long a cell stays closed behind someone.
fn time_gap_of(ground: Terrain) -> Time {
    if uses(FLOW_LIMITS) {
        return properties_of(ground).time_gap;
    }
    return rules.time_gap;
}

// How long someone's step out of a cell takes, if it counts as so long where STRAIGHT is a cell.
fn duration_of(id: u32, origin: Cell, direction: Direction, length: u32) -> Time {
    let pace = pace_on(id, origin, direction);
    return (pace.x * length + STRAIGHT - 1u) / STRAIGHT * pace.y / FACTOR_ONE;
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

// Closes the lanes of a move until the next person may pass. Mood counts in a doorway, but not at a turnstile.
fn pass_lanes(turn: Turn, priority: u32) {
    for (var index = first_limit_of(turn); index != 0u; index = limit_at(index).next) {
        let lane = lane_of(index, turn, priority);
        if lane != 0u {
            let limit = limit_at(index);
            let has_changed = uses(DRIVES) && limit.changes_at != 0u && clock.now >= limit.changes_at;
            var interval = select(limit.interval, limit.later_interval, has_changed) * select(2u, 1u, turn.partner == NOBODY);
            if uses(TEMPERAMENT) && limit.slack != 0u {
                let caution = trait_of(turn.mood, CAUTION) * rules.careful_gap / SECOND;
                interval = interval / FULL_TRAIT * (FULL_TRAIT + caution - trait_of(turn.mood, HASTE));
            }
            slots[lane].state = start_of(slots[lane].state, limit.slack) + interval;
        }
    }
}
