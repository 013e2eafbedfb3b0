//! The layered model's soft layers, as a pull on someone who steers. Twin of `steering/sway.wgsl`.

use glam::Vec2;

use super::{Body, CROWDED, Surroundings};
use crate::model::features::{COMPANY, TROUGHS};
use crate::model::grid::Direction;
use crate::model::layered::company::{Pull, company_layer, pull_on};
use crate::model::layered::layers::{Outlook, congestion_layer, hazard_layer, lean_layer};
use crate::model::layered::{ID_BITS, Person, STEP_WORTH};
use crate::model::troughs::{CONGESTIONS, CORE, HAZARDS, depth_of, trough_at};

/// The way down those layers, where the pull of the route has the length 1.
pub fn sway_of(around: &Surroundings, id: u32, person: &Person, body: &Body) -> Vec2 {
    let (map, now) = (around.map, around.now());
    let has_company = map.rules.uses(COMPANY) && !person.is_dwelling();
    let strangers = if body.is(CROWDED) { ID_BITS } else { 0 };
    let outlook = Outlook {
        person,
        distance: 0,
        ease: 0,
        others: 0,
        frustration: now.0.saturating_sub(person.progressed_at.0) / map.rules.patience.0,
        mood: person.mood,
        occupancy: &[],
        stranded: !person.has_own_goals()
            && (!map.leads_from(person.layer, person.cell) || person.layer >= map.rules.goals),
        depth: depth_of(trough_at(map.troughs, person.cell, HAZARDS)),
        congested: trough_at(map.troughs, person.cell, CONGESTIONS) & CORE != 0,
        pull: if has_company { pull_on(map, around.state, id, strangers) } else { Pull::default() },
    };
    let (fade, route) =
        (outlook.frustration.min(31), (body.aim - body.position).normalize_or_zero());
    let (mut troughs, mut others) = (Vec2::ZERO, Vec2::ZERO);
    for direction in [1, 3, 5, 7].map(Direction) {
        let step = direction.offset().as_vec2() / (2 * STEP_WORTH) as f32;
        if map.rules.uses(TROUGHS) && map.grid.at(person.cell).allows(direction) {
            let cell = map.grid.neighbor(person.cell, direction);
            let rise = congestion_layer(map, &outlook, cell)
                - congestion_layer(map, &outlook, person.cell);
            troughs -= step * (hazard_layer(map, &outlook, cell) + rise) as f32;
        }
        let path = (-route.dot(direction.offset().as_vec2()) * STEP_WORTH as f32) as i32;
        let cost = company_layer(outlook.pull, direction, path) + lean_layer(&outlook, direction);
        others -= step * (cost >> fade) as f32;
    }
    // Only a trough turns anyone back.
    troughs + others.clamp_length_max(1.0)
}
