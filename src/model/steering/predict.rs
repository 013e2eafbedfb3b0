//! Prediction: collisions with the people in sight, by Eq. 1, and a dodge that avoids them. Twin
//! of `steering/predict.wgsl`.

use glam::Vec2;
use rayon::prelude::*;

use super::react::free_speed;
use super::{
    AVOIDING, Body, CROWDED, DEADLOCKED, FEW, FORESIGHT, IMMINENT, KEEPING_UP, LETTING_PASS,
    MANEUVERING, ON_COURSE, PEOPLE_PER_TASK, Sight, Surroundings, WIDE_BERTH, prefetch,
    relative_to,
};
use crate::model::agents::NOBODY;
use crate::model::agents::mood::{CAUTION, FULL_TRAIT};

struct Forecast {
    mode: u32,
    dodge: Vec2,
    threat: u32,
    is_deadlock: bool,
}

pub fn predict(around: &Surroundings, bodies: &mut [Body], sights: &[Sight]) {
    let due = Vec::from_iter(around.on_beat().filter(|&id| bodies[id].mode < MANEUVERING));
    let forecasts: Vec<Forecast> = (due.par_iter().with_min_len(PEOPLE_PER_TASK / 2))
        .inspect(|&&id| prefetch::for_forecast(bodies, sights.get(id + 1)))
        .map(|&id| forecast(around, id, bodies, &sights[id]))
        .collect();
    for (id, Forecast { mode, dodge, threat, is_deadlock }) in due.into_iter().zip(forecasts) {
        let body = &mut bodies[id];
        (body.mode, body.dodge, body.threat) = (mode, dodge, threat);
        body.set(DEADLOCKED, body.is(DEADLOCKED) || (is_deadlock && around.may_request(body)));
    }
}

impl Surroundings<'_> {
    /// Section 4: only among few people does anyone plan in space and time.
    pub(super) fn may_request(&self, body: &Body) -> bool {
        self.steering.space_time_planning != 0
            && body.seen <= FEW
            && !body.is(CROWDED)
            && self.now() >= body.request_at
    }
}

/// Eq. 1: when two discs that close in at `closing` will first touch, or 0 if they do. It is
/// [`FORESIGHT`] if that is later, or never.
pub fn time_to_collision(offset: Vec2, closing: Vec2, contact: f32) -> f32 {
    let (toward, apart) = (offset.dot(closing), offset.length_squared() - contact * contact);
    let discriminant = toward * toward - closing.length_squared() * apart;
    let time = (apart / (toward + discriminant.max(0.0).sqrt())).clamp(0.0, FORESIGHT);
    std::hint::select_unpredictable((toward > 1e-3) & (discriminant > 0.0), time, FORESIGHT)
}

fn forecast(around: &Surroundings, id: usize, bodies: &[Body], sight: &Sight) -> Forecast {
    let (person, body) = (&around.state.people[id], &bodies[id]);
    let mut forecast =
        Forecast { mode: ON_COURSE, dodge: Vec2::ZERO, threat: NOBODY, is_deadlock: false };
    if body.is(CROWDED) || body.way == Vec2::ZERO {
        return forecast;
    }
    let speed = free_speed(around.env, around.steering, around.now(), id as u32, person, body);
    let (on_course, dodging) = (speed * body.way, speed * body.way + body.way.rotate(body.dodge));
    let berth = WIDE_BERTH * (1.0 + 2.0 * person.mood.get(CAUTION) as f32 / FULL_TRAIT as f32);
    let (mut change, mut soonest, mut is_looming) = (Vec2::ZERO, FORESIGHT, false);
    let (mut first_threat, mut meeting) = (None, None);
    for &other_id in &sight[..body.seen as usize] {
        let other = &bodies[other_id as usize];
        let (offset, contact) =
            (other.position - body.position, body.radius + other.radius + berth);
        let closing = dodging - other.velocity;
        let time = time_to_collision(offset, closing, contact);
        let looms = time < FORESIGHT
            || (body.mode != ON_COURSE
                && time_to_collision(offset, on_course - other.velocity, contact) < FORESIGHT);
        let keeps_up =
            other.velocity.dot(body.way) > KEEPING_UP * speed && other.way.dot(body.way) > 0.9;
        if !looms || keeps_up || !around.state.people[other_id as usize].is_inside() {
            continue;
        }
        is_looming = true;
        if time == FORESIGHT {
            continue;
        }
        // Widening the miss has the one who is first speed up and turn outward, and the other
        // slow down and turn inward (Fig. 4). Head on, both keep right.
        let miss = closing.normalize().perp_dot(offset);
        let side = if miss > -0.1 * contact { -1.0 } else { 1.0 };
        let distance = offset.dot(closing.normalize()).max(contact);
        let angle = (1.05 * contact + side * miss) / distance;
        let share =
            if other.way.dot(body.way) > 0.5 || other.way == Vec2::ZERO { 1.0 } else { 0.65 };
        change += closing.perp() * side * angle * share;
        if time < soonest {
            (soonest, forecast.threat) = (time, other_id);
        }
        let is_bound_elsewhere = other.purpose != body.purpose || person.has_own_goals();
        if time < IMMINENT && other.way.dot(body.way) < -0.5 && is_bound_elsewhere {
            meeting = meeting.or(Some((time, contact)));
            let first = *first_threat.get_or_insert(other.position);
            forecast.is_deadlock |=
                first != other.position && first.distance(other.position) < 2.0 * contact;
        }
    }
    if let Some((time, contact)) = meeting.filter(|_| around.may_request(body)) {
        // There may be no room for two abreast where they will meet.
        let place = body.position + on_course * time + body.way * contact / 2.0;
        let room = |side: f32| {
            around.walls.room_at(around.steering, place + body.way.perp() * side * body.radius)
        };
        forecast.is_deadlock |= room(-1.0).max(room(0.0)).max(room(1.0)) < contact - berth;
    }
    if soonest < FORESIGHT {
        let dodge = body.dodge + relative_to(body.way, change);
        forecast.dodge = dodge.clamp(speed * Vec2::new(-0.6, -0.5), speed * Vec2::new(0.1, 0.5));
        forecast.mode = AVOIDING;
    } else if is_looming {
        (forecast.mode, forecast.dodge, forecast.threat) = (LETTING_PASS, body.dodge, body.threat);
    }
    forecast
}
