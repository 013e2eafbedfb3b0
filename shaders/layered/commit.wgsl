// Those who won their claims move. Twin of layered/commit.rs.
//
// Until a thread has won both of its cells, it reads only its turn and their claims. After that,
// those cells and the people in them are its alone, except for a partner's `mood`.

@group(0) @binding(6) var<storage, read_write> people: array<Person>;
@group(0) @binding(7) var<storage, read_write> alarms: array<Time>;
@group(0) @binding(9) var<storage, read_write> occupancy: array<atomic<u32>>;
@group(0) @binding(10) var<storage, read_write> walking: atomic<u32>;

fn flip(cell: Cell) {
    atomicXor(&occupancy[cell / 32u], 1u << (cell % 32u));
}

// A cell that people have pushed for stays closed while they sort themselves out.
fn settle_contest(cell: Cell) {
    if uses(TEMPERAMENT) && atomicLoad(&slots[cell].claim) == CONTESTED && atomicExchange(&slots[cell].claim, 0u) != 0u {
        slots[cell].state = clock.now + rules.tussle_time;
    }
}

struct Arrival {
    due: Time,
    is_progress: bool,
}

// Puts a person into the next cell, on a step that began at `set_out`.
fn arrive(id: u32, origin: Cell, cell: Cell, direction: Direction, set_out: Time) -> Arrival {
    let due = set_out + duration_of(people[id].pace, origin, direction);
    people[id].cell = cell;
    people[id].stepped_at = clock.now;
    people[id].due = due;
    let distance = distance_at(people[id].layer, cell);
    let is_progress = distance < people[id].closest;
    if is_progress {
        // A distance of 0 would mean that they dwell already.
        people[id].closest = max(distance, 1u);
        people[id].progressed_at = due;
    }
    alarms[id] = due;
    slots[cell].state = OCCUPIED + id;
    return Arrival(due, is_progress);
}

fn take_step(turn: Turn, destination: Cell) {
    slots[turn.origin].state = clock.now + time_gap_of(terrain[turn.origin]);
    flip(turn.origin);

    let arrival = arrive(turn.id, turn.origin, destination, turn.direction, start_of(people[turn.id].due, 0u));
    if uses(SWAPS) && arrival.is_progress && (turn.mood & WANDERING) != 0u {
        people[turn.id].mood = turn.mood & ~WANDERING;
    }

    let ground = terrain[destination];
    if !is_exit(ground) {
        flip(destination);
    } else {
        // The cell stays closed as if they walked on through it, or an exit would outflow a door.
        slots[destination].state = arrival.due + time_gap_of(ground);
        people[turn.id].fate = fixture_of(ground).exit;
        alarms[turn.id] = NEVER;
        atomicSub(&walking, 1u);
    }
}

// Returns false if the cell went to someone else.
fn enter(id: u32, cell: Cell) -> bool {
    if !take_claim(cell, priority_of(id, Mood())) {
        return false;
    }
    let due = clock.now + (people[id].pace + 1u) / 2u;
    people[id].fate = INSIDE;
    people[id].cell = cell;
    people[id].stepped_at = clock.now;
    people[id].due = due;
    people[id].progressed_at = due;
    alarms[id] = due;
    slots[cell].state = OCCUPIED + id;
    flip(cell);
    return true;
}

// Others can step over a casualty, so the cell is free again.
fn fall(id: u32, cell: Cell) {
    take_claim(cell, TOP_PRIORITY);
    people[id].fate = CASUALTY;
    people[id].stepped_at = clock.now;
    alarms[id] = NEVER;
    slots[cell].state = clock.now;
    flip(cell);
    atomicSub(&walking, 1u);
}

// Returns false if one of its claims went to someone else.
fn make_move(turn: Turn) -> bool {
    let priority = priority_of(turn.id, turn.mood);
    let destination = destination_of(turn.origin, turn.direction, rules.width);
    let lane = lane_of(turn, destination, priority);
    let has_lane = lane.first_slot == 0u || take_claim(lane.first_slot, priority);
    let has_origin = !may_swap() || take_claim(turn.origin, priority);
    if !(take_claim(destination, priority) && has_origin && has_lane) {
        settle_contest(destination);
        return false;
    }
    if lane.first_slot != 0u {
        pass_gate(lane, turn);
    }
    if !uses(SWAPS) || turn.partner == NOBODY {
        take_step(turn, destination);
    } else {
        let set_out = clock.now + rules.swap_time;
        arrive(turn.id, turn.origin, destination, turn.direction, set_out);
        arrive(turn.partner, destination, turn.origin, opposite(turn.direction), set_out);
    }
    return true;
}

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    if thread.x >= roll_call.turns {
        return;
    }
    let turn = turns[thread.x];
    var happened = true;
    if !is_event(turn.direction) {
        if has_moods() {
            people[turn.id].mood = turn.mood;
        }
        happened = turn.direction == STAY || make_move(turn);
    } else if turn.direction == FALL {
        fall(turn.id, turn.origin);
    } else if uses(SOURCES) && turn.direction == ENTER {
        happened = enter(turn.id, turn.origin);
    }
    if !happened {
        turns[thread.x].direction = STAY;
    }
}
