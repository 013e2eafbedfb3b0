//! Short-term planning for people with goals of their own, whose routes come from the host. Twin
//! of `steering/own_goals.wgsl`.

use super::{
    AIM_RANGE, ASTRAY, AT_WALL, Body, FEELER, FINISHED, IDLE, LAST_AIM, LOOKAHEAD, PAUSING,
    Surroundings, URGENT,
};
use crate::model::agents::NOBODY;

/// How near a goal has to be. A body cannot cover one that is on a wall, or in a corner.
fn reach_of(body: &Body) -> f32 {
    body.radius * if body.is(AT_WALL) && body.is(LAST_AIM) { 1.5 } else { 1.0 }
}

/// Whether the goal needs checking now: the body is at it, or its time is up.
pub fn is_due(around: &Surroundings, body: &Body) -> bool {
    around.now() >= body.deadline
        || (body.is(LAST_AIM) && body.position.distance(body.aim) < reach_of(body))
}

/// Goes on to the next goal when this one is done with, or has been tried for long enough.
pub fn check_goal(around: &Surroundings, body: &mut Body) {
    if body.node == NOBODY {
        return;
    }
    let (ways, now) = (around.ways, around.now());
    let index = ways[body.node as usize].goal;
    let goal = &ways[index as usize];
    if !body.is(PAUSING) && goal.nearest_to(body.position).distance(body.position) < reach_of(body)
    {
        body.set(PAUSING | URGENT, true);
        body.deadline = now + goal.wait;
    }
    if now < body.deadline {
        return;
    }
    let next = ways[index as usize + 1].goal;
    if next == NOBODY {
        body.set(FINISHED, true);
        return;
    }
    (body.node, body.deadline) = (index + 1, now + ways[next as usize].time);
    body.set(PAUSING, false);
    body.set(URGENT, true);
}

pub fn aim_along_route(around: &Surroundings, body: &mut Body, is_balked: bool) {
    if body.node == NOBODY || body.is(PAUSING) {
        body.aim = body.position;
        body.set(IDLE, true);
        return;
    }
    let (ways, position) = (around.ways, body.position);
    let goal = ways[body.node as usize].goal;
    let place = |node: u32| ways[node as usize].nearest_to(position);
    let (mut aim, mut least) = (NOBODY, f32::MAX);
    for node in body.node..=goal.min(body.node + LOOKAHEAD) {
        let distance = place(node).distance(position);
        if aim != NOBODY && distance > if is_balked { FEELER } else { AIM_RANGE } {
            break;
        }
        if around.walls.is_clear(around.steering, position, place(node)) {
            aim = node;
            if distance < least {
                (body.node, least) = (node, distance);
            }
        } else if aim != NOBODY {
            break;
        }
    }
    body.set(ASTRAY, (aim == NOBODY || is_balked) && around.now() >= body.request_at);
    body.set(IDLE, aim == NOBODY);
    body.set(LAST_AIM, aim == goal);
    body.aim = if aim == NOBODY { position } else { place(aim) };
    (body.beyond, body.tempo) = (place(goal).distance(position), ways[goal as usize].tempo);
}
