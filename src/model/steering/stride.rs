//! Locomotion: moves and turns each body, and claims the step that its cell is to follow by. Twin
//! of `steering/stride.wgsl` and `steering/admit.wgsl`.

use glam::Vec2;

use super::{
    ACCELERATION, AT_WALL, BALKED, BERTH, BRAKING, Body, CLOSE, CRAMPED, FEELER, FRAME_RATE,
    LAST_AIM, LIMITED, MANEUVERING, OPPOSED, PEOPLE_PER_TASK, RELAXATION, Steering, Surroundings,
    TURN_RATE, URGENT, prefetch, relative_to,
};
use crate::model::agents::{NOBODY, Person, Turn, TurnKind};
use crate::model::grid::{Cell, Direction, STEPS};
use crate::model::layered::{Environment, MOST_GAIN};
use crate::model::rules::ONE_WAYS;

/// The velocity after one tick of trying for `wish`.
pub fn accelerated(steering: &Steering, body: &Body, wish: Vec2) -> Vec2 {
    let change = wish - body.velocity;
    let is_sharp = change.dot(body.velocity) < 0.0 || body.mode == MANEUVERING;
    body.velocity
        + (change / RELAXATION).clamp_length_max(if is_sharp { BRAKING } else { ACCELERATION })
            * steering.tick
}

pub fn stride(around: &Surroundings, bodies: &mut [Body], turns: &mut [Turn]) {
    let first_id = turns.first().map_or(0, |turn| turn.id);
    stride_from(around, &mut bodies[first_id as usize..], turns);
}

/// The first of the bodies is that of the first turn.
fn stride_from(around: &Surroundings, bodies: &mut [Body], turns: &mut [Turn]) {
    // Turns are in order of id, so halving them halves the bodies too.
    if turns.len() > 2 * PEOPLE_PER_TASK {
        let (first, second) = turns.split_at_mut(turns.len() / 2);
        let (lower, upper) = bodies.split_at_mut((second[0].id - first[0].id) as usize);
        rayon::join(|| stride_from(around, lower, first), || stride_from(around, upper, second));
        return;
    }
    let first_id = turns.first().map_or(0, |turn| turn.id);
    for nth in 0..turns.len() {
        if let Some(Turn { id, .. }) = turns.get(nth + 3) {
            prefetch::for_stride(
                around,
                &around.state.people[*id as usize],
                &bodies[(id - first_id) as usize],
            );
        }
        let turn = &mut turns[nth];
        let (person, body) =
            (&around.state.people[turn.id as usize], &mut bodies[(turn.id - first_id) as usize]);
        if !turn.is_event() {
            walk(around.steering, body);
            let direction = next_step(around, person, body);
            *turn = Turn {
                origin: person.cell,
                direction,
                partner: NOBODY,
                mood: person.mood,
                ..*turn
            };
        }
        body.set(LIMITED | CRAMPED | OPPOSED, false);
        if turn.kind == TurnKind::ENTER {
            admit(around, person, body, turn.origin);
        } else if turn.direction == Direction::CROSS {
            admit(around, person, body, around.env.grid.destination(turn.origin, turn.direction));
        }
    }
}

fn walk(steering: &Steering, body: &mut Body) {
    let velocity =
        if body.is(CLOSE) { body.command } else { accelerated(steering, body, body.command) };
    body.acceleration += velocity.distance(body.velocity) * FRAME_RATE;
    body.energy += 0.5 * velocity.length_squared() * steering.tick * FRAME_RATE;
    body.headway += velocity.dot(body.way) * steering.tick;
    (body.before, body.velocity) = (body.position, velocity);
    body.position += velocity * steering.tick;

    // People face their way while they shuffle or back off.
    let is_walking = velocity.dot(body.way) > 0.0 || body.mode == MANEUVERING;
    let facing = (0.3 * body.way + if is_walking { velocity } else { Vec2::ZERO })
        .normalize_or(body.heading);
    let (turn, most) = (relative_to(body.heading, facing), TURN_RATE * steering.tick);
    let sine = if turn.y > 0.0 { most } else { -most };
    body.heading = match body.heading == Vec2::ZERO || (turn.x > 0.0 && turn.y.abs() <= most) {
        true => facing,
        false => body.heading.rotate(Vec2::new(1.0, sine)).normalize(),
    };
}

/// The step to the neighboring cell that is nearest to the body, and in its sight.
fn next_step(around: &Surroundings, person: &Person, body: &mut Body) -> Direction {
    let (env, steering) = (around.env, around.steering);
    if body.link == person.cell {
        let is_open = env.grid.moves_of(person.cell) & Direction::CROSS.bit() != 0;
        return if is_open { Direction::CROSS } else { Direction::STAY };
    }
    // A goal or a stair may lie so near to a wall that a body can only touch it.
    let reaches = body.is(LAST_AIM)
        && body.is(AT_WALL)
        && body.position.distance(body.aim) < body.radius + 2.0 * BERTH;
    let offset = (if reaches { body.aim } else { body.position } - around.center_of(person.cell))
        / steering.cell_size;
    let is_open = around.walls.open_range(steering, body.position) > 0.0;
    let sees = |position, cell| {
        is_open || around.walls.is_clear(steering, position, around.center_of(cell))
    };
    let is_hidden = !sees(body.position, person.cell);
    // The margin keeps someone who stands on the border from stepping to and fro.
    if offset.abs().max_element() < 0.52 && !is_hidden {
        return Direction::STAY;
    }
    let (mut best, mut least) =
        (Direction::STAY, if is_hidden { f32::MAX } else { offset.length_squared() });
    // A route from the host takes no account of restrictions.
    let barred =
        if person.has_own_goals() { 0 } else { env.restrictions(person.layer, person.cell) };
    for direction in Direction::among(env.grid.moves_of(person.cell) & STEPS & !barred) {
        let (distance, next) = (
            offset.distance_squared(direction.offset().as_vec2()),
            env.grid.neighbor(person.cell, direction),
        );
        if distance < least && may_enter(env, person, next) && sees(body.position, next) {
            (best, least) = (direction, distance);
        }
    }
    // A body and its cell must not end up on different sides of a thin wall.
    if is_hidden && best == Direction::STAY && sees(body.before, person.cell) {
        (body.position, body.velocity) = (body.before, Vec2::ZERO);
        body.set(BALKED | URGENT, true);
    }
    best
}

/// Nobody is jostled into a fire, a dead end, someone else's exit or a one-way zone that sets them
/// back.
fn may_enter(env: &Environment, person: &Person, cell: Cell) -> bool {
    let distance = |cell| env.distance(person.layer, cell);
    let is_one_way = env.rules.uses(ONE_WAYS)
        && env.grid.properties(cell).barred != env.grid.properties(person.cell).barred;
    let leeway = if is_one_way { 0 } else { MOST_GAIN << env.rules.fine_bits() };
    !env.is_deadly(cell)
        && (person.has_own_goals()
            || distance(cell) <= distance(person.cell).saturating_add(leeway))
}

/// Sets `CRAMPED` if anyone is at a cell's center, or is about to be.
fn admit(around: &Surroundings, person: &Person, body: &mut Body, cell: Cell) {
    let (steering, center) = (around.steering, around.center_of(cell));
    let range = body.radius + steering.widest + FEELER;
    around.index.visit(steering, [center - range, center + range], |_, other| {
        let contact = (body.radius + other.radius) * (1.0 - body.give.max(other.give));
        let soon = other.position + other.velocity * 0.2;
        if other.position.distance(center).min(soon.distance(center)) < contact
            && around.walls.is_clear(steering, center, other.position)
        {
            body.set(CRAMPED, true);
            body.flags |=
                if other.layer != person.layer || other.way == Vec2::ZERO { OPPOSED } else { 0 };
        }
    });
}
