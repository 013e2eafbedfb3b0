// Those who won their claims move. Twin of layered/commit.rs.
//
// Until a thread has won its claims, it reads only those and what no thread writes. It writes only its own
// turn, its person's `mood`, and the state of a contested cell, which an exchange gives to one thread.
// After that, both cells and the people in them are its alone, except for a partner's `mood`.

@group(0) @binding(9) var<storage, read_write> occupancy: array<atomic<u32>>;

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

// Where a step leads.
struct Step {
    origin: Cell,
    direction: Direction,
    cell: Cell,
    ground: Terrain,
    // On the layer of whoever takes it.
    distance: u32,
}

fn step_of(id: u32, origin: Cell, direction: Direction) -> Step {
    let layer = people[id].layer;
    let cell = destination_of(origin, direction, rules.width);
    let ground = terrain_at(cell);
    return Step(origin, direction, cell, ground, distance_at(layer, cell));
}

// Puts a person into the next cell, on a step that began at `set_out`.
fn arrive(id: u32, step: Step, length: u32, set_out: Time) -> Arrival {
    let cell = step.cell;
    // Every step within the goal counts.
    let is_progress = !is_dwelling(id) && step.distance < max(distance_at(people[id].layer, people[id].closest), 1u);
    let due = set_out + duration_of(id, step.origin, step.direction, length);
    people[id].cell = cell;
    people[id].stepped_at = clock.now;
    people[id].due = due;
    if is_progress {
        people[id].closest = cell;
        people[id].progressed_at = due;
    }
    agenda.wake_times[id] = due;
    slots[cell].state = OCCUPIED + id;
    return Arrival(due, is_progress);
}

// At any angle, a step and the gap behind it go by its headway, so every direction carries as many.
fn gap_behind(turn: Turn, ground: Terrain) -> Time {
    return select(time_gap_of(ground), time_gap_of(ground) * u32(turn.headway) / STRAIGHT, uses(ANY_ANGLE));
}

fn take_step(turn: Turn, step: Step) {
    slots[turn.origin].state = clock.now + gap_behind(turn, terrain_at(turn.origin));
    let length = select(length_of(turn.direction), u32(turn.headway), uses(ANY_ANGLE));
    let arrival = arrive(turn.id, step, length, start_of(people[turn.id].due, 0u));
    if uses(ANY_ANGLE) {
        people[turn.id].offset = turn.offset;
    }
    if uses(SWAPS) && arrival.is_progress && (turn.mood & WANDERING) != 0u {
        people[turn.id].mood = turn.mood & ~WANDERING;
    }

    flip(turn.origin);
    if !is_exit(step.ground) {
        flip(step.cell);
    } else {
        // The cell stays closed as if they walked on through it, or an exit would outflow a door.
        slots[step.cell].state = arrival.due + gap_behind(turn, step.ground);
        people[turn.id].status = EVACUATED;
        agenda.wake_times[turn.id] = NEVER;
        atomicSub(&agenda.counters.walking, 1u);
    }
}

// Returns false if the cell went to someone else.
fn enter(id: u32, cell: Cell) -> bool {
    if !take_claim(cell, priority_of(id, Mood())) {
        return false;
    }
    let due = clock.now + (pace_of(id) + 1u) / 2u;
    people[id].status = WALKING;
    people[id].cell = cell;
    people[id].stepped_at = clock.now;
    people[id].due = due;
    people[id].progressed_at = due;
    agenda.wake_times[id] = due;
    slots[cell].state = OCCUPIED + id;
    flip(cell);
    return true;
}

// Others can step over a casualty, and a refuge has room for all its people, so the cell is free again.
fn retire(id: u32, cell: Cell, status: Status) {
    take_claim(cell, TOP_PRIORITY);
    people[id].status = status;
    people[id].stepped_at = clock.now;
    agenda.wake_times[id] = NEVER;
    slots[cell].state = clock.now;
    flip(cell);
    atomicSub(&agenda.counters.walking, u32(status != RIDING));
}

// Returns false if one of its claims went to someone else.
fn make_move(turn: Turn) -> bool {
    let priority = priority_of(turn.id, turn.mood);
    // The reads that start the step come before any branch, so that they wait for memory together.
    let step = step_of(turn.id, turn.origin, turn.direction);
    let has_destination = take_claim(step.cell, priority);
    let has_origin = !may_swap() || take_claim(turn.origin, priority);
    if !(take_lanes(turn, priority) && has_origin && has_destination) {
        settle_contest(step.cell);
        return false;
    }
    pass_lanes(turn, priority);
    if !uses(SWAPS) || turn.partner == NOBODY {
        take_step(turn, step);
    } else {
        let set_out = clock.now + rules.swap_time;
        arrive(turn.id, step, length_of(turn.direction), set_out);
        arrive(turn.partner, step_of(turn.partner, step.cell, opposite(turn.direction)), length_of(turn.direction), set_out);
    }
    return true;
}

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    if thread.x >= turn_dispatch.turns {
        return;
    }
    let turn = turns[thread.x];
    if !is_event(turn.kind) {
        if has_moods() {
            people[turn.id].mood = turn.mood;
        }
        if turn.direction != STAY && !make_move(turn) {
            turns[thread.x].direction = STAY;
        }
    } else if turn.kind == FALL || (uses(REFUGES | LIFTS) && turn.kind == FINISH) {
        retire(turn.id, turn.origin, status_after(turn.id, turn.kind));
    } else if uses(SOURCES | LIFTS) && turn.kind == ENTER && !enter(turn.id, turn.origin) {
        turns[thread.x].kind = WAIT_OUTSIDE;
    }
}
