//! Perception: who is in the half disc ahead, and hidden by no wall and nobody nearer. Twin of
//! `steering/perceive.wgsl`.

use std::f32::consts::PI;

use glam::Vec2;
use rayon::prelude::*;

use super::nearest::{Nearest, key_of};
use super::{
    Body, MOST_NOTICED, MOST_SEEN, PEOPLE_PER_TASK, REACTING, SIGHT, Sight, Surroundings,
    relative_to,
};
use crate::model::time::Time;

pub fn perceive(around: &Surroundings, bodies: &mut [Body], sights: &mut [Sight]) {
    let due = Vec::from_iter(around.on_beat().filter(|&id| around.now() >= bodies[id].look_at));
    let looks: Vec<_> = (due.par_iter().with_min_len(PEOPLE_PER_TASK / 8))
        .map(|&id| look_around(around, &bodies[id], sights[id]))
        .collect();
    for (id, (seen, sight)) in due.into_iter().zip(looks) {
        let look_at = around.now() + interval(around, &bodies[id]);
        (bodies[id].seen, bodies[id].look_at, sights[id]) = (seen, look_at, sight);
    }
}

/// Section 5.3: slow people look around less often. The first look is exempt, since everyone is
/// slow on setting off.
fn interval(around: &Surroundings, body: &Body) -> Time {
    match around.steering.is_adaptive {
        0 => around.steering.look_interval,
        _ if body.look_at == Time::ZERO => around.steering.look_interval,
        _ if body.velocity.length() < 1.1 => Time(if body.is(REACTING) { 40_000 } else { 32_500 }),
        _ => around.steering.look_interval,
    }
}

/// How many they see, and whom.
fn look_around(around: &Surroundings, body: &Body, mut sight: Sight) -> (u32, Sight) {
    let Surroundings { steering, index, walls, .. } = around;
    let heading = if body.heading == Vec2::ZERO {
        (body.aim - body.position).normalize_or(Vec2::X)
    } else {
        body.heading
    };
    // The half disc reaches back along an axis only as far as its straight edge does.
    let edge = heading.perp().abs();
    let reach = |facing: Vec2| SIGHT * Vec2::select(facing.cmpgt(Vec2::ZERO), Vec2::ONE, edge);
    let corners = [body.position - reach(-heading), body.position + reach(heading)];
    let mut nearest = Nearest::<{ MOST_NOTICED as usize }>::new();
    let open = walls.open_range(steering, body.position);
    index.visit(steering, corners, |slot, other| {
        let offset = other.position - body.position;
        let square = offset.length_squared();
        if square < SIGHT * SIGHT && square > 0.0 && offset.dot(heading) >= 0.0 {
            let key = key_of(square.sqrt() / SIGHT, slot);
            if nearest.would_keep(key)
                && (square < open * open || walls.is_clear(steering, body.position, other.position))
            {
                nearest.insert(key);
            }
        }
    });

    // The view is cut into 32 sectors. Someone is hidden if nearer people fill all they are in.
    let sectors = |first: f32, end: f32| below(end) & !below(first);
    let (mut filled, mut seen) = (0, 0);
    for other in nearest.slots().map(|slot| &index.neighbors[slot]) {
        if seen == MOST_SEEN {
            break;
        }
        let offset = relative_to(heading, other.position - body.position);
        let middle = libm::atan2f(offset.y, offset.x.max(1e-3)) * (32.0 / PI) + 16.0;
        let half = other.radius / offset.length().max(other.radius) * (32.0 / PI);
        if sectors((middle - half).floor(), (middle + half).ceil()) & !filled != 0 {
            sight[seen as usize] = other.id;
            seen += 1;
        }
        filled |= sectors((middle - half).ceil(), (middle + half).floor());
    }
    (seen, sight)
}

/// The bits of the sectors before this one.
fn below(sector: f32) -> u32 {
    if sector >= 32.0 { u32::MAX } else { (1 << sector.max(0.0) as u32) - 1 }
}
