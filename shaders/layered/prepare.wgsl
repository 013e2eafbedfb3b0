// Before anyone decides: who comes in, who is struck down, and whose goal changes. Twin of
// layered/prepare.rs.

@group(0) @binding(6) var<storage, read_write> slots: array<AtomicSlot>;
@group(0) @binding(7) var<storage, read> exposures: array<Exposure>;

// At least how many people are ahead of someone in their queue at a source: 0 or a power of two.
fn queuing_ahead(source: Source, id: u32) -> u32 {
    let place = min((id - source.first_id) / source.queues, LONGEST_REST);
    var ahead = 1u;
    while ahead <= place && people[id - ahead * source.queues].status == ARRIVING {
        ahead *= 2u;
    }
    return ahead / 2u;
}

// A free cell of a person's source, if they find one. Otherwise 0.
fn way_in(source: Source, id: u32) -> Cell {
    let draw = roll(id, FOR_CHOICE);
    for (var probe = 0u; probe < PROBES; probe++) {
        let cell = word_at(sections.source_cells + source.first_cell + hash(draw ^ probe) % source.cells);
        if slots[cell].state <= clock.now && can_enter_at(source, cell, CORE) {
            return cell;
        }
    }
    return 0u;
}

// Starts and ends dwelling, and goes on to the leg and the layer that are open. Returns the kind of turn.
fn update_goal(id: u32, cell: Cell) -> TurnKind {
    let has_dwelt = is_dwelling(id) && clock.now >= people[id].dwell_until;
    let route = route_of(people[id].leg + u32(has_dwelt), id, cell);
    let leg = leg_at(route.leg);
    let is_there = distance_at(route.layer, cell) == 0u;
    // Within a visit, the venue says where they go.
    let is_own = !uses(VENUES) || leg.visit == NOBODY;
    if route.leg != people[id].leg || (is_own && (route.layer != people[id].layer || (is_there && !is_dwelling(id)))) {
        people[id].leg = route.leg;
        set_out_along(id, route.layer);
        // Nobody stands in an exit, so the end of a last leg is a refuge.
        if is_there && leg.dwell == NEVER {
            return FINISH;
        }
        if is_there && is_own {
            settle(id, DWELLING, leg.spot, min(deadline_of(leg), clock.now + leg.dwell));
        }
    }
    return MOVE;
}

// Someone who is due at their source finds a cell of it, or else waits or is turned away: then it is 0.
fn come_in(id: u32) -> Cell {
    let source = source_at(source_of(id));
    if clock.now >= source.stops_at {
        people[id].status = TURNED_AWAY;
        people[id].stepped_at = clock.now;
        agenda.wake_times[id] = NEVER;
        atomicSub(&agenda.counters.walking, 1u);
        return 0u;
    }
    let ahead = queuing_ahead(source, id);
    if ahead > 0u {
        // One of them comes in per tick at most, so a long backlog costs few turns.
        agenda.wake_times[id] = min(source.stops_at, clock.now + ahead * rules.tick);
        return 0u;
    }
    return way_in(source, id);
}

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    if thread.x >= turn_dispatch.turns {
        return;
    }
    let id = turns[thread.x].id;
    var cell = people[id].cell;
    var kind = MOVE;
    if uses(SOURCES) && people[id].status == ARRIVING {
        cell = come_in(id);
        kind = select(ENTER, WAIT_OUTSIDE, cell == 0u);
    } else if uses(LIFTS) && people[id].status == RIDING {
        kind = select(WAIT_OUTSIDE, ENTER, slots[cell].state <= clock.now);
    } else if is_deadly(cell) || (uses(DOSES) && max(exposures[id].toxic_dose, exposures[id].heat_dose) >= FULL_DOSE) {
        kind = FALL;
    } else if uses(LIFTS) && people[id].status == BOARDING {
        kind = FINISH;
    } else if !has_own_goals(id) {
        kind = update_goal(id, cell);
    }
    turns[thread.x].kind = kind;
    turns[thread.x].origin = cell;
    if kind != MOVE && kind != WAIT_OUTSIDE {
        atomicMax(&slots[cell].claim, select(TOP_PRIORITY, priority_of(id, Mood()), kind == ENTER));
    }
}
