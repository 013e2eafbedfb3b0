// Cells follow their bodies, through flow limits and to other floors, and people come and go. Twin of
// steering/arrive.rs.

fn leave(id: u32, status: Status) {
    people[id].status = status;
    people[id].stepped_at = clock.now;
    agenda.wake_times[id] = NEVER;
    atomicSub(&agenda.counters.walking, u32(status != RIDING));
}

fn put_at(id: u32, cell: Cell) {
    bodies[id].position = center_of(cell);
    bodies[id].before = center_of(cell) + SIGHT;
    bodies[id].link = 0u;
    bodies[id].react_at = 0u;
    flag(URGENT, true);
}

// Returns false if there is no room, or the cell went to someone else.
fn enter(id: u32, cell: Cell) -> bool {
    if !take_claim(cell, priority_of(id, Mood())) || is(CRAMPED) {
        return false;
    }
    people[id].status = WALKING;
    people[id].cell = cell;
    people[id].stepped_at = clock.now;
    people[id].progressed_at = clock.now;
    put_at(id, cell);
    return true;
}

fn take_claims(turn: Turn) -> bool {
    let priority = priority_of(turn.id, Mood());
    let destination = destination_of(turn.origin, turn.direction, rules.width);
    let has_lanes = take_lanes(turn, priority);
    let has_cell = !is_crossing(turn.direction) || take_claim(destination, priority);
    let goes = has_lanes && has_cell && !is(CRAMPED);
    if goes {
        pass_lanes(turn, priority);
    }
    return goes;
}

// Returns how far they came since their last step.
fn take_step(turn: Turn) -> i32 {
    let id = turn.id;
    let destination = destination_of(turn.origin, turn.direction, rules.width);
    let duration = duration_of(id, turn.origin, turn.direction, length_of(turn.direction));
    people[id].cell = destination;
    people[id].stepped_at = clock.now;
    people[id].due = clock.now + 2u * duration;
    let headway = bodies[id].headway;
    bodies[id].headway = 0.0;
    // Shuffling over a border in a queue is no progress.
    if headway > steering.cell_size / 2.0 && !is_dwelling(id) {
        people[id].progressed_at = clock.now + duration;
    }

    if is_crossing(turn.direction) {
        // They are put down a little ahead, and go at half speed until that is made up for.
        let cells = 1.0 + distance(bodies[id].position, center_of(turn.origin)) / steering.cell_size;
        bodies[id].deadline = clock.now + u32(2.0 * cells * f32(duration));
        put_at(id, destination);
    }
    flag(LIMITED | BALKED, false);
    body.flags |= select(0u, URGENT, uses(LINKS) && bodies[id].link != 0u);
    if is_exit(terrain_at(destination)) {
        leave(id, EVACUATED);
    }
    return i32(round(headway / steering.cell_size * f32(STRAIGHT)));
}

// A body goes only where its cell can follow, and waits at the edge of a flow limit.
fn hold_back(id: u32, cell: Cell) {
    let now = abs(bodies[id].position - center_of(cell)) / steering.cell_size;
    if max(now.x, now.y) > select(1.25, 0.6, is(LIMITED)) {
        let before = abs(bodies[id].before - center_of(cell)) / steering.cell_size;
        if max(now.x, now.y) > max(before.x, before.y) {
            bodies[id].position = bodies[id].before;
            bodies[id].velocity = ZERO;
            body.flags |= select(BALKED | URGENT, 0u, is(LIMITED));
        }
    }
}

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    if thread.x >= turn_dispatch.turns {
        return;
    }
    let turn = turns[thread.x];
    let flags = bodies[turn.id].flags;
    body.flags = flags;
    if turn.kind == FALL || (uses(REFUGES | LIFTS) && turn.kind == FINISH) {
        take_claim(turn.origin, TOP_PRIORITY);
        leave(turn.id, status_after(turn.id, turn.kind));
    } else if uses(SOURCES | LIFTS) && turn.kind == ENTER {
        turns[thread.x].kind = select(WAIT_OUTSIDE, ENTER, enter(turn.id, turn.origin));
    } else if !is_event(turn.kind) {
        let steps = turn.direction != STAY && take_claims(turn);
        if is(FINISHED) {
            turns[thread.x].kind = FINISH;
            turns[thread.x].direction = STAY;
            leave(turn.id, EVACUATED);
        } else if steps {
            turns[thread.x].headway = take_step(turn);
        } else {
            turns[thread.x].direction = STAY;
            hold_back(turn.id, turn.origin);
        }
    }
    if body.flags != flags {
        bodies[turn.id].flags = body.flags;
    }
}
