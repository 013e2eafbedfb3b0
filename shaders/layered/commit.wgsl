// Those who won their claims move. Twin of layered/commit.rs.
//
// Until a thread has won both of its cells, it reads only its turn and their claims. After that,
// those cells and the people in them are its alone, except for a partner's `wandering`.

@group(0) @binding(5) var<storage, read> terrain: array<Terrain>;
@group(0) @binding(6) var<storage, read_write> people: array<Person>;
@group(0) @binding(7) var<storage, read_write> alarms: array<Time>;
@group(0) @binding(8) var<storage, read_write> slots: array<Slot>;
@group(0) @binding(9) var<storage, read_write> occupancy: array<atomic<u32>>;
@group(0) @binding(10) var<storage, read_write> walking: atomic<u32>;

fn flip(cell: Cell) {
    atomicXor(&occupancy[cell / 32u], 1u << (cell % 32u));
}

// Whether `priority` won the cell. The winner clears the claim for the next tick.
fn take_claim(cell: Cell, priority: u32) -> bool {
    let won = atomicLoad(&slots[cell].claim) == priority;
    if won {
        atomicStore(&slots[cell].claim, 0u);
    }
    return won;
}

// Puts a person into the next cell, on a step that began at `set_out`. Returns when it ends.
fn arrive(id: u32, cell: Cell, direction: Direction, set_out: Time) -> Time {
    let due = set_out + (people[id].pace * length_of(direction) + STRAIGHT - 1u) / STRAIGHT;
    people[id].cell = cell;
    people[id].stepped_at = clock.now;
    people[id].due = due;
    let distance = distance_at(people[id].layer, cell);
    if distance < people[id].closest {
        people[id].closest = distance;
        people[id].progressed_at = due;
    }
    alarms[id] = due;
    slots[cell].state = OCCUPIED + id;
    return due;
}

fn take_step(turn: Turn, destination: Cell) {
    slots[turn.origin].state = clock.now + rules.time_gap;
    flip(turn.origin);

    // Someone who did not have to wait keeps the remainder, and so their exact speed.
    let was_due = people[turn.id].due;
    let set_out = select(clock.now, was_due, was_due + rules.tick > clock.now);
    let due = arrive(turn.id, destination, turn.direction, set_out);
    if people[turn.id].progressed_at == due {
        people[turn.id].wandering = 0u;
    }

    let exit = exit_of(terrain[destination]);
    if exit == 0u {
        flip(destination);
    } else {
        // The cell stays closed as if they walked on through it, or an exit would outflow a door.
        slots[destination].state = due + rules.time_gap;
        people[turn.id].exit = exit;
        alarms[turn.id] = NEVER;
        atomicSub(&walking, 1u);
    }
}

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    if thread.x >= roll_call.turns {
        return;
    }
    let turn = turns[thread.x];
    people[turn.id].wandering = turn.wandering;
    if turn.direction == STAY {
        return;
    }
    let priority = priority_of(turn.id);
    let destination = neighbor(turn.origin, turn.direction, rules.width);
    let won = take_claim(turn.origin, priority) & take_claim(destination, priority);
    if !won {
        turns[thread.x].direction = STAY;
    } else if turn.partner == NOBODY {
        take_step(turn, destination);
    } else {
        let set_out = clock.now + rules.swap_time;
        arrive(turn.id, destination, turn.direction, set_out);
        arrive(turn.partner, turn.origin, turn.direction, set_out);
    }
}
