//! Reaction: the priorities of section 3.1 choose how to steer. Twin of `steering/react.wgsl`.

use glam::Vec2;

use super::contact::{Bent, Contacts, keep_clear};
use super::stride::accelerated;
use super::walls::Nearby;
use super::{
    AT_WALL, AVOIDING, BALKED, Body, CLOSE, CRAMPED, CRAWL, CROWDED, DEADLOCKED, FEELER, FEW, HELD,
    IDLE, LETTING_PASS, LIMITED, MANEUVER_STEP, MANEUVERING, ON_COURSE, OPPOSED, REACTING, REAR,
    SKIN, STUCK, Steering, Surroundings, TURNING, crowd, feelers, prefetch,
};
use crate::model::agents::Person;
use crate::model::grid::{Direction, FACTOR_ONE};
use crate::model::layered::{DESPERATE, Environment};
use crate::model::time::Time;

pub fn react(around: &Surroundings, bodies: &mut [Body]) {
    around.each_group(bodies, |first, group| {
        let is_due =
            |(id, body): &(usize, &mut Body)| around.is_awake(*id) && around.now() >= body.react_at;
        let mut due = (first..).zip(group).filter(is_due).peekable();
        let mut nearby = Nearby::default();
        while let Some((id, body)) = due.next() {
            if let Some((_, next)) = due.peek() {
                prefetch::for_reaction(around, next);
            }
            nearby.find(around.steering, around.walls, body.position);
            steer(around, &nearby, id as u32, &around.state.people[id], body);
        }
    });
}

/// Someone's unhindered speed in m/s, on the ground that they are on.
pub fn free_speed(
    env: &Environment,
    steering: &Steering,
    now: Time,
    id: u32,
    person: &Person,
    body: &Body,
) -> f32 {
    let (pace, ground) = env.pace_on(id, person, Direction::toward((64.0 * body.way).as_ivec2()));
    let is_behind = !person.has_own_goals() && now < body.deadline;
    steering.cell_size * (Time::SECOND.0 * FACTOR_ONE) as f32 / (pace.0 * ground) as f32
        * if is_behind { 0.5 } else { body.tempo }
}

fn steer(around: &Surroundings, nearby: &Nearby, id: u32, person: &Person, body: &mut Body) {
    let mut course = body.sway;
    if !body.is(HELD | IDLE) {
        course += feelers::around_corners(around, nearby, body);
    }
    let eagerness = course.length().min(1.0);
    if eagerness > 0.1 {
        body.way = course.normalize();
    } else if !body.is(HELD) {
        body.way = Vec2::ZERO;
    }
    let speed = free_speed(around.env, around.steering, around.now(), id, person, body);
    let mut wish = wish_of(around, body, if eagerness > 0.1 { speed * eagerness } else { 0.0 });

    let contacts = Contacts::of(around, nearby, id, person, body, speed);
    let touch = feelers::touch(&contacts, body, wish);
    let is_surprise = touch.first.is_some_and(|it| !it.is_foreseen);
    body.set(CROWDED, contacts.list().len() > FEW as usize);
    body.set(REACTING, touch.first.is_some());
    if body.is(CROWDED) || (body.seen > FEW && body.strain > STUCK) {
        wish = crowd::steer(around, nearby, person, body, &contacts, wish);
    } else if !contacts.list().is_empty() && (body.mode != MANEUVERING || is_surprise) {
        if is_surprise && body.mode != TURNING {
            wish = feelers::follow_rules(around, body, &touch, wish);
        }
        wish = crowd::keep_distance(around, nearby, person, body, &contacts, wish);
    }
    if body.is(BALKED) {
        // It slides along the edge of where its cell can follow.
        let off = (body.position - around.center_of(person.cell)) / around.steering.cell_size;
        wish = Vec2::select(
            off.abs().cmpgt(Vec2::ONE) & (off * wish).cmpgt(Vec2::ZERO),
            Vec2::ZERO,
            wish,
        );
    }

    let room = around.walls.room_at(around.steering, body.position) - body.radius;
    body.set(AT_WALL, room < 3.0 * SKIN);
    // The seconds for which nothing can be touched, whatever anyone does.
    let gap = contacts.list().iter().map(|it| it.distance - it.touching).fold(REAR, f32::min);
    let leeway = (room.min(gap / 2.0) - SKIN) / around.steering.top_speed;
    body.set(CLOSE, leeway < around.steering.tick);
    body.command = wish.clamp_length_max(around.steering.top_speed);
    if body.is(CLOSE) {
        body.command = keep_clear(
            around,
            nearby,
            body,
            &contacts,
            accelerated(around.steering, body, body.command),
        );
    }
    bear_up(around, person, body, &contacts, gap);
    body.react_at = around.now() + rest_of(around, body, leeway);
}

/// The velocity that the state machine of Fig. 5 asks for.
fn wish_of(around: &Surroundings, body: &mut Body, speed: f32) -> Vec2 {
    if body.mode == MANEUVERING {
        let first = &around.ways[body.maneuver as usize];
        let steps = (around.now() - first.time).0 as f32 / MANEUVER_STEP as f32;
        let node = body.maneuver as usize + steps as usize;
        if node + 2 <= first.goal as usize {
            let [a, b, c] = [0, 1, 2].map(|ahead| around.ways[node + ahead].position);
            if a.lerp(b, steps.fract()).distance(body.position) < FEELER {
                let seconds = MANEUVER_STEP as f32 / Time::SECOND.0 as f32;
                let top = 1.2 * speed.max(b.distance(c) / seconds);
                return ((b.lerp(c, steps.fract()) - body.position) / seconds)
                    .clamp_length_max(top);
            }
        }
        body.mode = ON_COURSE;
    }
    let facing =
        if speed > 0.0 && body.heading != Vec2::ZERO { body.heading.dot(body.way) } else { 1.0 };
    if facing < 0.0 || (body.mode == TURNING && facing < 0.7) {
        body.mode = TURNING;
        return 0.3 * speed * body.way;
    }
    if body.mode == AVOIDING || body.mode == LETTING_PASS {
        return (speed * body.way + body.way.rotate(body.dodge)).clamp_length_max(1.1 * speed);
    }
    body.mode = ON_COURSE;
    speed * body.way
}

/// Updates `strain` and `give`, and flags deadlocks. Whoever is blocked for long squeezes past: in
/// a crowd once their patience is up, and otherwise only in desperation. Queuing does not count.
fn bear_up(around: &Surroundings, person: &Person, body: &mut Body, contacts: &Contacts, gap: f32) {
    let (steering, progress) = (around.steering, body.velocity.dot(body.way));
    let is_waiting = body.is(HELD | LIMITED) || person.layer >= around.env.rules.goals;
    let in_front = contacts
        .list()
        .iter()
        .filter(|it| it.is_in_front(body.way))
        .fold(0, |all, it| all | 1 << it.bent as u32);
    let has = |bent: Bent| in_front >> bent as u32 & 1 != 0;
    // With nobody to queue behind, being hemmed in by those who should give way is being blocked
    // too.
    let is_wedged =
        !has(Bent::Leads) && (has(Bent::Follows) || gap < 3.0 * SKIN) && body.way != Vec2::ZERO;
    let is_blocked = is_wedged || has(Bent::Oncoming) || has(Bent::Standing);
    let is_obstructed = body.is(CRAMPED) || (is_blocked && !is_waiting && body.mode != MANEUVERING);
    let rate = if is_obstructed { 1.0 - progress / CRAWL } else { -(4.0 * progress).max(0.5) };
    let is_pressed =
        if body.is(CRAMPED) { body.is(OPPOSED) } else { body.is(CROWDED) || body.seen > FEW };
    // Wider bodies take longer to get around each other.
    let patience = if is_pressed { (body.radius / 0.2).max(1.0) } else { DESPERATE as f32 }
        * steering.patience;
    body.strain = (body.strain + rate.min(2.0) * steering.tick)
        .clamp(0.0, patience + 4.0 * steering.patience);
    body.give = ((body.strain - patience) / (4.0 * steering.patience)).max(0.0);
    let is_stuck = if has(Bent::Oncoming) {
        body.strain > STUCK
    } else {
        !has(Bent::Standing) && body.strain > steering.patience
    };
    if is_obstructed && is_stuck && !body.is(CRAMPED) && around.may_request(body) {
        body.set(DEADLOCKED, true);
    }
}

/// The time until the next reaction (section 5.3): 10 Hz with nothing on a feeler, and 5 Hz with no
/// threat either. A dodge changes only when it is predicted again, so unlike in the paper a threat
/// alone does not call for 20 Hz.
fn rest_of(around: &Surroundings, body: &Body, leeway: f32) -> Time {
    if around.steering.is_adaptive == 0
        || body.is(REACTING)
        || body.mode >= MANEUVERING
        || body.strain > 0.0
        || leeway < 0.1
    {
        return Time::ZERO;
    }
    Time(if body.mode != AVOIDING && leeway >= 0.2 { 2000 } else { 1000 })
}
