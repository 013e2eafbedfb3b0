// Before anyone decides: who comes in, who is struck down, and whose goal changes. Twin of
// layered/prepare.rs.

@group(0) @binding(5) var<storage, read_write> people: array<Person>;
@group(0) @binding(6) var<storage, read_write> slots: array<Slot>;

// A free cell of a person's source, if it is their turn and they find one. Otherwise 0.
fn way_in(id: u32) -> Cell {
    let source = sources[people[id].cell];
    if id >= source.first_id + source.queues && people[id - source.queues].fate == ARRIVING {
        return 0u;
    }
    let dice = roll(id, FOR_CHOICE);
    for (var probe = 0u; probe < PROBES; probe++) {
        let cell = source_cells[source.first_cell + hash(dice ^ probe) % source.cells];
        if slots[cell].state <= clock.now && can_enter_at(source, cell, CORE) {
            return cell;
        }
    }
    return 0u;
}

// Returns the spot of the leg that the person is then on.
fn update_goal(id: u32, cell: Cell) -> Cell {
    let leg = people[id].leg;
    let is_dwelling = people[id].closest == 0u;
    let has_dwelt = is_dwelling && clock.now >= people[id].progressed_at;
    let route = route_of(leg + u32(has_dwelt), cell);
    let distance = distance_at(route.layer, cell);
    if route.leg != leg || route.layer != people[id].layer || (distance == 0u && !is_dwelling) {
        people[id].leg = route.leg;
        people[id].layer = route.layer;
        people[id].closest = distance;
        people[id].progressed_at = clock.now + select(0u, legs[route.leg].dwell, distance == 0u);
    }
    return legs[route.leg].spot;
}

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    if thread.x >= roll_call.turns {
        return;
    }
    let id = turns[thread.x].id;
    var cell = people[id].cell;
    var event = STAY;
    if uses(SOURCES) && people[id].fate == ARRIVING {
        cell = way_in(id);
        event = select(ENTER, PASS, cell == 0u);
    } else if is_deadly(cell) {
        event = FALL;
    } else if !uses(ERRANDS) || people[id].leg != OWN_GOALS {
        cell = update_goal(id, cell);
    }
    turns[thread.x].direction = event;
    turns[thread.x].origin = cell;
    if event == ENTER || event == FALL {
        atomicMax(&slots[cell].claim, select(priority_of(id, Mood()), TOP_PRIORITY, event == FALL));
    }
}
