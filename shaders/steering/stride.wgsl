// Locomotion: moves and turns each body, and claims the step that its cell is to follow by. Twin of
// steering/stride.rs, and of `claim` in steering/arrive.rs.

fn walk(id: u32) {
    let velocity = select(accelerated(body.command), body.command, is(CLOSE));
    bodies[id].acceleration += distance(velocity, body.velocity) * FRAME_RATE;
    bodies[id].energy += 0.5 * dot(velocity, velocity) * steering.tick * FRAME_RATE;
    bodies[id].headway += dot(velocity, body.way) * steering.tick;
    body.before = body.position;
    bodies[id].before = body.before;
    bodies[id].velocity = velocity;
    body.position += velocity * steering.tick;
    bodies[id].position = body.position;

    // People face their way while they shuffle or back off.
    let is_walking = dot(velocity, body.way) > 0.0 || body.mode == MANEUVERING;
    let facing = normalize_or(0.3 * body.way + select(ZERO, velocity, is_walking), body.heading);
    let turn = relative_to(body.heading, facing);
    let most = TURN_RATE * steering.tick;
    let turned = normalize_or(rotate(body.heading, vec2(1.0, select(-most, most, turn.y > 0.0))), facing);
    bodies[id].heading = select(turned, facing, turn.x > 0.0 && abs(turn.y) <= most);
}

// Nobody is jostled into a fire, a dead end, someone else's exit or a one-way zone that sets them back.
fn may_enter(id: u32, own: Cell, cell: Cell) -> bool {
    let layer = people[id].layer;
    let is_one_way = uses(ONE_WAYS) && properties_of(terrain_at(cell)).barred != properties_of(terrain_at(own)).barred;
    let leeway = select(MOST_GAIN << fine_bits(), 0u, is_one_way);
    let farthest = min(distance_at(layer, own), UNREACHABLE - leeway) + leeway;
    return !is_deadly(cell) && (has_own_goals(id) || distance_at(layer, cell) <= farthest);
}

// To the cell that is nearest to the body, if a step leads there and it is in sight.
fn next_step(id: u32, cell: Cell) -> Direction {
    if uses(LINKS) && body.link == cell {
        return select(STAY, CROSS, has(moves_of(terrain_at(cell)), CROSS));
    }
    // A goal or a stair may lie so near to a wall that a body can only touch it.
    let reaches = is(LAST_AIM) && is(AT_WALL) && distance(body.position, body.aim) < body.radius + 2.0 * BERTH;
    let offset = (select(body.position, body.aim, reaches) - center_of(cell)) / steering.cell_size;
    let is_open = open_range(body.position) > 0.0;
    let is_hidden = !is_open && !is_clear(body.position, center_of(cell));
    // The margin keeps someone who stands on the border from stepping to and fro.
    if all(abs(offset) < vec2(0.52)) && !is_hidden {
        return STAY;
    }
    // A route from the host takes no account of restrictions.
    let barred = select(restrictions_on(people[id].layer, terrain_at(cell)), 0u, has_own_goals(id));
    // As a rule the nearest will do, so they are checked one at a time.
    var left = steps_of(moves_of(terrain_at(cell))) & ~barred;
    var best = STAY;
    loop {
        var least = select(dot(offset, offset), FAR, is_hidden);
        best = STAY;
        for (var direction = 0u; direction < 9u; direction++) {
            let off = offset - vec2<f32>(offset_of(direction));
            let is_better = has(left, direction) && dot(off, off) < least;
            best = select(best, direction, is_better);
            least = select(least, dot(off, off), is_better);
        }
        let next = neighbor(cell, best, rules.width);
        if best == STAY || (may_enter(id, cell, next) && (is_open || is_clear(body.position, center_of(next)))) {
            break;
        }
        left &= ~(1u << best);
    }
    // A body and its cell must not end up on different sides of a thin wall.
    if is_hidden && best == STAY && is_clear(body.before, center_of(cell)) {
        bodies[id].position = body.before;
        bodies[id].velocity = ZERO;
        flag(BALKED | URGENT, true);
    }
    return best;
}

// A step takes a lane of each flow limit, and a change of floors also the cell there. Returns false if
// a limit is not ready.
fn claim(turn: Turn) -> bool {
    let priority = priority_of(turn.id, Mood());
    let destination = destination_of(turn.origin, turn.direction, rules.width);
    let lanes = claim_lanes(turn, priority);
    flag(LIMITED, lanes.exist);
    if lanes.open_at > clock.now {
        return false;
    }
    if is_crossing(turn.direction) {
        atomicMax(&slots[destination].claim, priority);
    }
    return true;
}

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    if thread.x >= turn_dispatch.turns {
        return;
    }
    let id = turns[thread.x].id;
    body = bodies[id];
    flag(LIMITED | CRAMPED | OPPOSED, false);
    if !is_event(turns[thread.x].kind) {
        walk(id);
        var turn = Turn(id, MOVE, people[id].cell, next_step(id, people[id].cell), NOBODY, people[id].mood, 0, 0);
        if turn.direction != STAY && !claim(turn) {
            turn.direction = STAY;
        }
        store_move(thread.x, turn);
    }
    bodies[id].flags = body.flags;
}
