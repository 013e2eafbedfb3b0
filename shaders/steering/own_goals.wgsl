// Short-term planning for people with goals of their own, whose routes come from the host. Twin of
// steering/own_goals.rs.

// The point of a node that is nearest to the body.
fn place_of(node: u32) -> vec2<f32> {
    return clamp(body.position, ways[node].position - ways[node].extent, ways[node].position + ways[node].extent);
}

// How near a goal has to be. A body cannot cover one that is on a wall, or in a corner.
fn reach() -> f32 {
    return body.radius * select(1.0, 1.5, is(AT_WALL) && is(LAST_AIM));
}

// Whether the goal may be reached, or its time is up.
fn is_goal_due() -> bool {
    return clock.now >= body.deadline || (is(LAST_AIM) && distance(body.position, body.aim) < reach());
}

// Goes on to the next goal when this one is done with, or has been tried for long enough.
fn check_goal() {
    if body.node == NOBODY {
        return;
    }
    let goal = ways[body.node].goal;
    if !is(PAUSING) && distance(place_of(goal), body.position) < reach() {
        flag(PAUSING | URGENT, true);
        body.deadline = clock.now + ways[goal].wait;
    }
    if clock.now < body.deadline {
        return;
    }
    let next = ways[goal + 1u].goal;
    if next == NOBODY {
        flag(FINISHED, true);
        return;
    }
    body.node = goal + 1u;
    body.deadline = clock.now + ways[next].time;
    flag(PAUSING, false);
    flag(URGENT, true);
}

fn aim_along_route(is_balked: bool) {
    body.aim = body.position;
    if body.node == NOBODY || is(PAUSING) {
        flag(IDLE, true);
        return;
    }
    let goal = ways[body.node].goal;
    let last = min(goal, body.node + LOOKAHEAD);
    var aim = NOBODY;
    var least = FAR;
    for (var node = body.node; node <= last; node++) {
        let place = place_of(node);
        let apart = distance(place, body.position);
        if aim != NOBODY && apart > select(AIM_RANGE, FEELER, is_balked) {
            break;
        }
        if is_clear(body.position, place) {
            aim = node;
            body.aim = place;
            body.node = select(body.node, node, apart < least);
            least = min(least, apart);
        } else if aim != NOBODY {
            break;
        }
    }
    flag(ASTRAY, (aim == NOBODY || is_balked) && clock.now >= body.request_at);
    flag(IDLE, aim == NOBODY);
    flag(LAST_AIM, aim == goal);
    body.beyond = distance(place_of(goal), body.position);
    body.tempo = ways[goal].tempo;
}
