// Cells follow their bodies, through gates and to other floors, and people come and go. Twin of
// steering/arrive.rs.

@group(0) @binding(9) var<storage, read_write> alarms: array<Time>;
@group(0) @binding(10) var<storage, read_write> walking: atomic<u32>;

fn leave(id: u32, fate: u32) {
    people[id].fate = fate;
    people[id].stepped_at = clock.now;
    alarms[id] = NEVER;
    atomicSub(&walking, 1u);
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
    people[id].fate = INSIDE;
    people[id].cell = cell;
    people[id].stepped_at = clock.now;
    people[id].progressed_at = clock.now;
    put_at(id, cell);
    return true;
}

fn take_claims(turn: Turn) -> bool {
    let priority = priority_of(turn.id, Mood());
    let destination = destination_of(turn.origin, turn.direction, rules.width);
    let lane = lane_of(turn, destination, priority);
    let has_lane = lane.first_slot == 0u || take_claim(lane.first_slot, priority);
    let has_cell = !is_crossing(turn.direction) || take_claim(destination, priority);
    let goes = has_lane && has_cell && !is(CRAMPED);
    if goes && lane.first_slot != 0u {
        pass_gate(lane, turn);
    }
    return goes;
}

// Returns how far they came since their last step.
fn take_step(turn: Turn) -> i32 {
    let id = turn.id;
    let destination = destination_of(turn.origin, turn.direction, rules.width);
    let duration = duration_of(people[id].pace, turn.origin, turn.direction);
    people[id].cell = destination;
    people[id].stepped_at = clock.now;
    people[id].due = clock.now + 2u * duration;
    let headway = bodies[id].headway;
    bodies[id].headway = 0.0;
    // Shuffling over a border in a queue is no progress.
    if headway > steering.cell_size / 2.0 && people[id].closest != 0u {
        people[id].progressed_at = clock.now + duration;
    }

    if is_crossing(turn.direction) {
        // They are put down a little ahead, and go at half speed until that is made up for.
        let cells = 1.0 + distance(bodies[id].position, center_of(turn.origin)) / steering.cell_size;
        bodies[id].deadline = clock.now + u32(2.0 * cells * f32(duration));
        put_at(id, destination);
    }
    flag(GATED | BALKED, false);
    body.flags |= select(0u, URGENT, uses(LINKS) && bodies[id].link != 0u);
    if is_exit(terrain[destination]) {
        leave(id, fixture_of(terrain[destination]).exit);
    }
    return i32(round(headway / steering.cell_size * f32(STRAIGHT)));
}

// A body goes only where its cell can follow, and waits at a gate's edge.
fn hold_back(id: u32, cell: Cell) {
    let now = abs(bodies[id].position - center_of(cell)) / steering.cell_size;
    if max(now.x, now.y) > select(1.25, 0.6, is(GATED)) {
        let before = abs(bodies[id].before - center_of(cell)) / steering.cell_size;
        if max(now.x, now.y) > max(before.x, before.y) {
            bodies[id].position = bodies[id].before;
            bodies[id].velocity = ZERO;
            body.flags |= select(BALKED | URGENT, 0u, is(GATED));
        }
    }
}

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    if thread.x >= roll_call.turns {
        return;
    }
    let turn = turns[thread.x];
    let flags = bodies[turn.id].flags;
    body.flags = flags;
    if turn.direction == FALL {
        take_claim(turn.origin, TOP_PRIORITY);
        leave(turn.id, CASUALTY);
    } else if uses(SOURCES) && turn.direction == ENTER {
        turns[thread.x].direction = select(STAY, ENTER, enter(turn.id, turn.origin));
    } else if !is_event(turn.direction) {
        let steps = turn.direction != STAY && take_claims(turn);
        if is(FINISHED) {
            // Areas lose them as they would a casualty.
            turns[thread.x].direction = FALL;
            leave(turn.id, steering.finish);
        } else if steps {
            turns[thread.x].mood = bitcast<u32>(take_step(turn));
        } else {
            turns[thread.x].direction = STAY;
            hold_back(turn.id, turn.origin);
        }
    }
    if body.flags != flags {
        bodies[turn.id].flags = body.flags;
    }
}
