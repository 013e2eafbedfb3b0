//! Three feelers ahead and one to each side, and the rules for what they touch. Twin of
//! `steering/feelers.wgsl`.

use glam::Vec2;

use super::contact::{Bent, Contact, Contacts};
use super::walls::{Nearby, crosses_any};
use super::{
    BERTH, Body, FEELER, KEEPING_UP, SIDE_FEELER, Surroundings, URGENT, relative_to, tangent,
};

/// The direction toward the aim, turned aside to pass the corners within reach.
pub fn around_corners(around: &Surroundings, nearby: &Nearby, body: &mut Body) -> Vec2 {
    let (way, far) = (body.aim - body.position).normalize_and_length();
    if far < 1e-3 {
        return Vec2::ZERO;
    }
    // For each side: the sine of the sharpest turn needed, and the distance to its corner.
    let (mut left, mut right) = (Vec2::new(-1.0, f32::MAX), Vec2::new(-1.0, f32::MAX));
    if crosses_any(around.walls.near(around.steering, body.position), body.position, body.aim) {
        body.set(URGENT, true);
    }
    for &wall in &nearby.walls {
        for corner in wall {
            let offset = relative_to(way, corner - body.position);
            let distance = offset.length();
            if offset.x > 0.0 && offset.x < far && distance < body.radius + FEELER {
                let side = if offset.y > 0.0 { -1.0 } else { 1.0 };
                let turn = side * tangent(offset, body.radius + BERTH, side).y;
                let needed = if side > 0.0 { &mut left } else { &mut right };
                if turn > needed.x {
                    *needed = Vec2::new(turn, distance);
                }
            }
        }
    }
    let sine = match left.y < right.y {
        true => (-right.x).min(0.0).max(left.x),
        false => left.x.max(0.0).min(-right.x),
    };
    way.rotate(Vec2::new((1.0 - sine * sine).max(0.0).sqrt(), sine))
}

#[derive(Default)]
pub struct Touch {
    /// The nearest person on a forward feeler.
    pub first: Option<Contact>,
    /// Whether someone else is on a feeler of that side.
    left: bool,
    right: bool,
}

/// The forward feelers start at the middle and at both shoulders.
pub fn touch(contacts: &Contacts, body: &Body, wish: Vec2) -> Touch {
    let (way, mut touch) = (wish.normalize_or_zero(), Touch::default());
    for contact in contacts.list() {
        let (offset, radius) = (relative_to(way, contact.offset), contact.touching - body.radius);
        let is_hit = |shoulder: f32| {
            offset.x > 0.0
                && offset.x < contact.touching + FEELER
                && (offset.y - shoulder).abs() < radius + BERTH
        };
        let is_beside =
            offset.x.abs() < radius && contact.distance < contact.touching + SIDE_FEELER;
        let [left, middle, right] = [body.radius, 0.0, -body.radius].map(is_hit);
        if touch.first.is_none() && (left || middle || right) {
            touch.first = Some(*contact);
        } else {
            touch.left |= left || (is_beside && offset.y > 0.0);
            touch.right |= right || (is_beside && offset.y < 0.0);
        }
    }
    touch
}

/// Goes around whoever is in the way, or else straight on, where the time gap slows them down.
pub fn follow_rules(around: &Surroundings, body: &Body, touch: &Touch, wish: Vec2) -> Vec2 {
    let (Some(other), (way, speed)) = (touch.first, wish.normalize_and_length()) else {
        return wish;
    };
    let lets_pass = match other.bent {
        Bent::Leads => other.way.dot(way) < 0.5 || other.velocity.dot(way) > KEEPING_UP * speed,
        Bent::Follows | Bent::Oncoming | Bent::Standing => false,
    };
    if lets_pass {
        return wish;
    }
    let berth = other.berth() + BERTH;
    let is_free = |&side: &f32| {
        let (there, beside) = (body.position + other.offset, way.perp() * side * berth);
        !(if side > 0.0 { touch.left } else { touch.right })
            && around.walls.is_clear(around.steering, there, there + beside)
            && around.walls.room_at(around.steering, there + beside) > body.radius - 4.0 * BERTH
    };
    // Head on, both keep right.
    let nearer = if way.perp_dot(other.offset) > -0.1 * berth { -1.0 } else { 1.0 };
    let sides = [nearer, -nearer];
    sides.into_iter().find(is_free).map_or(wish, |side| {
        let passing = tangent(other.offset, berth, side);
        passing * speed * (0.6 + 0.4 * passing.dot(way))
    })
}
