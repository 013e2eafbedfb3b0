//! The layered model's soft layers, as a pull on someone who steers. Twin of `steering/sway.wgsl`.

use glam::Vec2;

use super::{Body, CROWDED, MOST_SPREAD, SPREAD, SPREAD_ROOM, Surroundings};
use crate::model::agents::{ID_BITS, Person};
use crate::model::fields::troughs::{CONGESTIONS, CORE, HAZARDS, depth_of, trough_at};
use crate::model::grid::Direction;
use crate::model::layered::STEP_WORTH;
use crate::model::layered::company::{Pull, company_layer, pull_on};
use crate::model::layered::course::Course;
use crate::model::layered::layers::{Outlook, lean_layer, place_layers, sum};
use crate::model::rules::COMPANY;

/// The downhill direction of those layers, on a scale where the route pulls with length 1.
pub fn sway_of(around: &Surroundings, id: u32, person: &Person, body: &Body) -> Vec2 {
    let (env, now) = (around.env, around.now());
    let has_company = env.rules.uses(COMPANY) && !person.is_dwelling();
    let strangers = if body.is(CROWDED) { ID_BITS } else { 0 };
    let outlook = Outlook {
        person,
        course: Course::default(),
        distance: 0,
        ease: 0,
        others: 0,
        frustration: person.waited(now).0 / env.rules.patience.0,
        mood: person.mood,
        occupancy: &[],
        stranded: !person.has_own_goals()
            && (!env.leads_from(person.layer, person.cell) || person.layer >= env.rules.goals),
        depth: depth_of(trough_at(env.troughs, person.cell, HAZARDS)),
        congested: trough_at(env.troughs, person.cell, CONGESTIONS) & CORE != 0,
        pull: if has_company { pull_on(env, around.state, id, strangers) } else { Pull::default() },
    };
    let (fade, route) =
        (outlook.frustration.min(31), (body.aim - body.position).normalize_or_zero());
    let cost_at = |cell| sum(&place_layers(env, &outlook, cell));
    let (mut places, mut others) = (Vec2::ZERO, Vec2::ZERO);
    for direction in [1, 3, 5, 7].map(Direction) {
        let step = direction.offset().as_vec2() / (2 * STEP_WORTH) as f32;
        if env.grid.at(person.cell).allows(direction) {
            let cell = env.grid.neighbor(person.cell, direction);
            places -= step * (cost_at(cell) - cost_at(person.cell)) as f32;
        }
        let path = (-route.dot(direction.offset().as_vec2()) * STEP_WORTH as f32) as i32;
        let cost = company_layer(outlook.pull, direction, path) + lean_layer(&outlook, direction);
        others -= step * (cost >> fade) as f32;
    }
    // Only the layers of places may outweigh the route; company and leaning may not.
    places + others.clamp_length_max(1.0) + spread_of(around, person, body, route)
}

/// A push across the route toward lower density. There is none near walls, since in a doorway it
/// would only steer people into its jambs.
fn spread_of(around: &Surroundings, person: &Person, body: &Body, route: Vec2) -> Vec2 {
    let push = route.perp_dot(person.thinning().as_vec2()) * SPREAD / 256.0;
    let side = route.perp() * push.clamp(-MOST_SPREAD, MOST_SPREAD);
    let has_room = |way: Vec2| {
        around.walls.is_clear(
            around.steering,
            body.position,
            body.position + way.normalize() * SPREAD_ROOM,
        )
    };
    let spreads = !person.has_own_goals() && !person.is_dwelling() && push != 0.0;
    if spreads && has_room(side) && has_room(route + side) { side } else { Vec2::ZERO }
}
