//! Short-term planning: the aim is the farthest point of the route up to which all of it is in
//! sight (Fig. 3). Twin of `steering/plan.wgsl`.

use super::{
    BALKED, Body, FEELER, HELD, IDLE, LAST_AIM, LOOKAHEAD, SHORT_LOOKAHEAD, Surroundings, URGENT,
    own_goals, prefetch, sway,
};
use crate::model::agents::{Person, Status};
use crate::model::fields::troughs::{HAZARDS, trough_at};
use crate::model::grid::{Cell, Direction, STEPS, STRAIGHT};
use crate::model::layered::course::Course;
use crate::model::layered::{Environment, MOST_GAIN, STEP_WORTH};
use crate::model::rules::{ANY_ANGLE, FURTHER_LAYERS};
use crate::model::time::Time;

pub fn plan(around: &Surroundings, bodies: &mut [Body]) {
    around.each_group(bodies, |first, group| {
        let is_beat = around.is_beat(first as u32);
        if is_beat {
            prefetch::for_plan(around, group);
        }
        for (id, body) in (first..).zip(group).filter(|(id, _)| around.is_awake(*id)) {
            plan_for(around, id as u32, body, is_beat);
        }
    });
}

fn plan_for(around: &Surroundings, id: u32, body: &mut Body, is_beat: bool) {
    let person = &around.state.people[id as usize];
    if person.has_own_goals() && (is_beat || own_goals::is_due(around, body)) {
        own_goals::check_goal(around, body);
    }
    if !body.is(URGENT) && !is_beat {
        return;
    }
    let purpose =
        (around.steering.epoch << 16 | person.layer) << 1 | u32::from(person.is_dwelling());
    let is_near = body.position.distance(body.aim) < body.radius + 1.5 * FEELER;
    if body.is(URGENT) || around.now() >= body.plan_at || purpose != body.purpose || is_near {
        choose_aim(around, person, body);
        body.purpose = purpose;
        body.plan_at = around.now() + interval(around, body);
    }
    if around.env.rules.uses(FURTHER_LAYERS | ANY_ANGLE) {
        body.sway = sway::sway_of(around, id, person, body);
    }
}

/// Section 5.3: 3.75 s within 5 m of the aim, and longer the farther off that is.
fn interval(around: &Surroundings, body: &Body) -> Time {
    if around.steering.is_adaptive == 0 {
        return around.steering.plan_interval;
    }
    let seconds = 3.75 + 0.25 * (body.position.distance(body.aim) - 5.0).max(0.0);
    Time((seconds * Time::SECOND.0 as f32) as u32)
}

/// Whether a wall hides someone's spot before a stage. They then follow the path layer around it.
fn is_screened_off(around: &Surroundings, person: &Person, body: &Body) -> bool {
    let distance = |cell| around.env.distance(person.layer, cell);
    person.status == Status::WATCHING
        && distance(person.cell) > distance(person.closest)
        && !around.walls.is_clear(around.steering, body.position, around.center_of(person.closest))
}

fn choose_aim(around: &Surroundings, person: &Person, body: &mut Body) {
    let is_balked = body.is(BALKED);
    body.set(URGENT | LAST_AIM | HELD | IDLE, false);
    body.link = Cell(0);
    if person.has_own_goals() {
        own_goals::aim_along_route(around, body, is_balked);
    } else if person.is_dwelling() && !is_screened_off(around, person, body) {
        let spot = around.center_of(person.closest);
        let near = if person.has_place() { 1.5 } else { 3.0 } * body.radius;
        let strolls = body.position.distance(spot) > near
            && body.strain < around.steering.patience
            && around.walls.is_clear(around.steering, body.position, spot);
        body.aim = if strolls { spot } else { body.position };
        body.set(IDLE, !strolls);
    } else if around.env.leads_from(person.layer, person.cell) {
        if !is_balked {
            aim_down_layer(around, person, body, LOOKAHEAD);
        }
        if is_balked || !is_sound(around, person, body) {
            aim_down_layer(around, person, body, 1);
        }
    } else {
        body.aim = body.position;
        body.set(IDLE, true);
    }
}

/// The move that gains the most for its length. With routes at any angle, straight and diagonal
/// moves mix so that the `offset` from the true line stays small. Otherwise they alternate where
/// they tie.
pub fn way_down(
    env: &Environment,
    layer: u32,
    cell: Cell,
    nth: u32,
    offset: &mut i32,
) -> Direction {
    let (here, mut best, mut most) = (env.distance(layer, cell), Direction::STAY, i32::MIN);
    let course = Course::alone(env, layer, cell, *offset);
    for direction in Direction::among(env.moves_for(layer, cell)) {
        let next = env.grid.destination(cell, direction);
        let drop = here.saturating_sub(env.distance(layer, next));
        let gain = match env.rules.uses(ANY_ANGLE) {
            true => {
                env.gain(layer, cell, next)
                    + if direction == Direction::CROSS { 0 } else { course.bonus(direction) }
            }
            false => drop.min(MOST_GAIN) as i32,
        };
        let is_turn = u32::from(direction.is_diagonal()) == nth % 2;
        let worth = 2 * gain * (STEP_WORTH / direction.length()) as i32 + i32::from(is_turn);
        if drop > 0 && worth > most {
            (best, most) = (direction, worth);
        }
    }
    *offset = course.after(best).1;
    best
}

fn aim_down_layer(around: &Surroundings, person: &Person, body: &mut Body, mut lookahead: u32) {
    let (env, position) = (around.env, body.position);
    let sees = |cell| around.walls.is_clear(around.steering, position, around.center_of(cell));
    let (mut cell, mut taken, mut nth) = (person.cell, 0u32, 0);
    let mut offset = 0;
    body.set(LAST_AIM | HELD, false);
    body.link = Cell(0);
    while nth < lookahead {
        let direction = way_down(env, person.layer, cell, nth, &mut offset);
        if direction == Direction::STAY || direction == Direction::CROSS {
            body.set(LAST_AIM, true);
            body.set(HELD, nth == 0);
            body.link = if direction == Direction::CROSS { cell } else { Cell(0) };
            break;
        }
        let next = env.grid.neighbor(cell, direction);
        // A shortcut could lead through what the route bends around.
        if trough_at(env.troughs, next, HAZARDS) != 0 {
            lookahead = lookahead.min(nth + SHORT_LOOKAHEAD);
        }
        taken |= direction.bit();
        let bends = nth >= SHORT_LOOKAHEAD && taken.count_ones() > 2;
        if bends || !sees(next) {
            break;
        }
        (cell, nth) = (next, nth + 1);
    }
    if cell == person.cell && !body.is(LAST_AIM) {
        // A corner hides the very next cell.
        for direction in Direction::among(env.moves_for(person.layer, person.cell) & STEPS) {
            let next = env.grid.neighbor(person.cell, direction);
            if env.distance(person.layer, next) < env.distance(person.layer, cell) && sees(next) {
                cell = next;
            }
        }
    }
    body.aim = around.center_of(cell);
    body.beyond = env.distance(person.layer, person.cell) as f32
        / (STRAIGHT << env.rules.fine_bits()) as f32
        * around.steering.cell_size;
}

/// Whether the straight way to the aim obeys one-way zones and restrictions, and avoids what the
/// route avoids, such as a fire or someone else's exit.
fn is_sound(around: &Surroundings, person: &Person, body: &Body) -> bool {
    let (env, steering, offset) = (around.env, around.steering, body.aim - body.position);
    let (direction, cells) = (
        Direction::toward((64.0 * offset).as_ivec2()),
        (offset.length() / steering.cell_size) as u32,
    );
    let farthest = env
        .distance(person.layer, person.cell)
        .saturating_add((SHORT_LOOKAHEAD * STRAIGHT) << env.rules.fine_bits());
    (0..cells).all(|nth| {
        let cell = steering.cell_at(env.grid, body.position + offset * (nth as f32 / cells as f32));
        let is_barred = (env.grid.properties(cell).barred | env.restrictions(person.layer, cell))
            & direction.bit()
            != 0;
        !is_barred
            && (env.distance(person.layer, cell) <= farthest || !env.grid.at(cell).is_walkable())
    })
}
