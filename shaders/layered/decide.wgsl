// Everyone with a turn picks a cell and claims it. Twin of layered/decide.rs.

// Someone who has not started, or is stuck behind one who has not, is no use to queue behind.
fn is_going_nowhere(id: u32) -> bool {
    return (people[id].stepped_at == 0u && people[id].due > clock.now) || (people[id].mood & WANDERING) != 0u;
}

// Two people trade places if together they get closer to their goals, which two in one queue
// never do. The desperate do it regardless, since a full ring of people has no such pair.
fn would_swap(id: u32, outlook: Outlook, other: u32, ahead: Direction) -> bool {
    let layer = people[other].layer;
    // Whoever has to get ahead in a line is let past.
    let lets_past = uses(VENUES) && people[other].status == QUEUING && !is_dwelling(id);
    if people[other].due > clock.now || (layer == outlook.layer && !lets_past) {
        return false;
    }
    let cell = people[other].cell;
    if uses(ONE_WAYS | RESTRICTIONS) && !has(moves_for(layer, cell), opposite(ahead)) {
        return false;
    }
    // Nobody is put where they have no route, such as on a stair that they cannot take.
    if leads_from(layer, cell) && !leads_from(layer, outlook.cell) {
        return false;
    }
    let joint_gain = gain_between(outlook.layer, outlook.cell, cell) + gain_between(layer, cell, outlook.cell);
    return lets_past || joint_gain > 0 || outlook.frustration >= DESPERATE;
}

// A move takes both of its cells, so that nobody is part of two, and the flow limits between them.
// Returns false if a limit is not ready.
fn claim_move(turn: Turn) -> bool {
    let priority = priority_of(turn.id, turn.mood);
    let destination = destination_of(turn.origin, turn.direction, rules.width);
    if claim_lanes(turn, priority).open_at > clock.now {
        return false;
    }
    if may_swap() {
        atomicMax(&slots[turn.origin].claim, priority);
    }
    let rival = atomicMax(&slots[destination].claim, priority);
    if uses(TEMPERAMENT) && turn.partner == NOBODY && (rival & priority & PUSHED) != 0u {
        atomicMax(&slots[destination].claim, CONTESTED);
    }
    return true;
}

// Chance ends a person's wandering, and decides whether they push.
fn mood_of(id: u32) -> Mood {
    var mood = select(Mood(), people[id].mood, has_moods());
    if (mood & WANDERING) != 0u && roll(id, FOR_WANDERING) % WANDER_STEPS == 0u {
        mood &= ~WANDERING;
    }
    if uses(TEMPERAMENT) && (roll(id, FOR_CLAIM) & FULL_TRAIT) < trait_of(mood, PUSH) {
        mood |= PUSHING;
    }
    return mood;
}

fn outlook_of(id: u32) -> Outlook {
    let cell = people[id].cell;
    let layer = people[id].layer;
    // These reads stand together, so that they wait for memory at the same time.
    let moves = moves_for(layer, cell);
    let distances = distances_around(layer, cell);
    let others = others_around(cell);
    let frustration = waited(id) / rules.patience;
    var pull = Pull();
    if is_dwelling(id) {
        pull = pull_toward(cell, people[id].closest);
    } else if uses(COMPANY) {
        pull = pull_on(id, cell, layer, countOneBits(others));
    }
    return Outlook(
        cell,
        layer,
        distances,
        others,
        frustration,
        mood_of(id),
        distances.here == UNREACHABLE || layer >= rules.goals,
        ease_at(cell),
        depth_of(trough_at(cell, HAZARDS)),
        rules.congestion_cost != 0u && (trough_at(cell, CONGESTIONS) & CORE) != 0u,
        pull,
        course_of(id, distances, moves, frustration),
    );
}

// The moves by which someone would stroll into a one-way zone that has no way out. Near a hazard, as at a
// waypoint, the path layer has too little say to keep people out of them.
fn dead_ends(id: u32, cell: Cell, depth: u32) -> u32 {
    var moves = 0u;
    if uses(ONE_WAYS) && u32(is_dwelling(id) || depth > 0u) * rules.may_stay != 0u && has_way_out(people[id].occupant_type, cell) {
        for (var rest = moves_of(terrain_at(cell)); rest != 0u; rest &= rest - 1u) {
            let direction = firstTrailingBit(rest);
            moves |= u32(!has_way_out(people[id].occupant_type, destination_of(cell, direction, rules.width))) << direction;
        }
    }
    return moves;
}

fn keep_place(index: u32, id: u32) {
    var turn = Turn(id, MOVE, people[id].cell, step_toward_place(id), NOBODY, people[id].mood & ~WANDERING, 0, 0);
    if turn.direction == STAY {
        agenda.wake_times[id] = next_glance(id);
    } else if !claim_move(turn) {
        turn.direction = STAY;
    }
    store_move(index, turn);
    turns[index].headway = i32(length_of(turn.direction));
    turns[index].offset = 0;
}

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    if thread.x >= turn_dispatch.turns || is_event(turns[thread.x].kind) {
        return;
    }
    let id = turns[thread.x].id;
    if has_place(id) {
        keep_place(thread.x, id);
        return;
    }
    var outlook = outlook_of(id);
    let cell = outlook.cell;
    // Someone with no route stands still, unless a hazard is near.
    let is_idle = outlook.distances.here == UNREACHABLE && trough_at(cell, HAZARDS) == 0u;
    let steps = select(moves_for(outlook.layer, cell) & ~dead_ends(id, cell, outlook.depth), 0u, is_idle);

    // Someone who has lost patience looks at who is in their way.
    var ahead = STAY;
    var blocker = NOBODY;
    if outlook.frustration > 0u && !is_idle && may_swap() {
        ahead = way_ahead(outlook, moves_for(outlook.layer, cell), roll(id, FOR_BLOCKER));
        let state = slots[destination_of(cell, ahead, rules.width)].state;
        if state >= OCCUPIED {
            blocker = state - OCCUPIED;
            outlook.mood |= select(0u, WANDERING, is_going_nowhere(blocker));
        }
    }

    let pick = best_cell(outlook, steps, roll(id, FOR_CHOICE));
    var turn = Turn(id, MOVE, cell, pick.best.direction, NOBODY, outlook.mood, 0, 0);
    if turn.direction == STAY && blocker != NOBODY && would_swap(id, outlook, blocker, ahead) {
        turn.direction = ahead;
        turn.partner = blocker;
    }
    if turn.direction == STAY {
        let next_look = min(pick.next_opening, select(NEVER, people[id].dwell_until, is_dwelling(id)));
        agenda.wake_times[id] = select(next_look, NEVER, is_idle);
    } else if !claim_move(turn) {
        turn.direction = STAY;
    }
    store_move(thread.x, turn);
    if uses(ANY_ANGLE) && turn.direction != STAY {
        let step = after(outlook.course, turn.direction);
        turns[thread.x].headway = step.x;
        turns[thread.x].offset = step.y;
    }
}
