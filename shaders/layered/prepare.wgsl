// Before anyone decides: who comes in, who is struck down, and whose goal changes. Twin of
// layered/prepare.rs.

@group(0) @binding(6) var<storage, read_write> slots: array<AtomicSlot>;

// At least how many people are ahead of someone in their queue at a source: 0 or a power of two.
fn queuing_ahead(id: u32) -> u32 {
    let source = source_at(source_of(id));
    let place = min((id - source.first_id) / source.queues, LONGEST_REST);
    var ahead = 1u;
    while ahead <= place && people[id - ahead * source.queues].status == ARRIVING {
        ahead *= 2u;
    }
    return ahead / 2u;
}

// A free cell of a person's source, if they find one. Otherwise 0.
fn way_in(id: u32) -> Cell {
    let source = source_at(source_of(id));
    let draw = roll(id, FOR_CHOICE);
    for (var probe = 0u; probe < PROBES; probe++) {
        let cell = word_at(sections.source_cells + source.first_cell + hash(draw ^ probe) % source.cells);
        if slots[cell].state <= clock.now && can_enter_at(source, cell, CORE) {
            return cell;
        }
    }
    return 0u;
}

// Starts and ends dwelling, and goes on to the leg and the layer that are open.
fn update_goal(id: u32, cell: Cell) {
    let leg = people[id].leg;
    let has_dwelt = is_dwelling(id) && clock.now >= people[id].dwell_until;
    let route = route_of(leg + u32(has_dwelt), people[id].occupant_type, cell);
    let distance = distance_at(route.layer, cell);
    if route.leg != leg || route.layer != people[id].layer || (distance == 0u && !is_dwelling(id)) {
        people[id].leg = route.leg;
        people[id].layer = route.layer;
        people[id].closest = cell;
        people[id].progressed_at = clock.now;
        people[id].status = select(WALKING, DWELLING, distance == 0u);
        if distance == 0u {
            people[id].dwell_until = clock.now + leg_at(route.leg).dwell;
        }
    }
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
        let ahead = queuing_ahead(id);
        if ahead > 0u {
            // One of them comes in per tick at most, so a long backlog costs few turns.
            agenda.wake_times[id] = clock.now + ahead * rules.tick;
            cell = 0u;
        } else {
            cell = way_in(id);
        }
        kind = select(ENTER, WAIT_OUTSIDE, cell == 0u);
    } else if is_deadly(cell) {
        kind = FALL;
    } else if !has_own_goals(id) {
        update_goal(id, cell);
    }
    turns[thread.x].kind = kind;
    turns[thread.x].origin = cell;
    if kind == ENTER || kind == FALL {
        atomicMax(&slots[cell].claim, select(priority_of(id, Mood()), TOP_PRIORITY, kind == FALL));
    }
}
