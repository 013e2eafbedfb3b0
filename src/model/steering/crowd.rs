//! Steering in a crowd: reciprocal velocity obstacles (van den Berg, Lin and Manocha 2008), over a
//! fan of velocities whose speeds keep the time gap. Twin of `steering/crowd.wgsl`.

use glam::{Vec2, Vec4};

use super::contact::{Bent, Contacts};
use super::walls::Nearby;
use super::{
    Body, MOST_SAFETY, SAFETY, SHORT_GAP, SIDESTEP, SKIN, SPACING, Surroundings, VEER, YIELD_SPEED,
    relative_to,
};
use crate::model::agents::Person;
use crate::model::agents::mood::{CAUTION, FULL_TRAIT, HASTE, PROXY_DISTANCE, PROXY_SIZE};
use crate::model::rules::DRIVES;

/// Four vectors, along the wished direction and to its left.
#[derive(Clone, Copy)]
struct Fan {
    x: Vec4,
    y: Vec4,
}

/// 0°, −14°, 14° and −30°; then 30°, −52°, 52° and −75°. People keep right.
const DIRECTIONS: [Fan; 2] = [
    Fan { x: Vec4::new(1.0, 0.970_3, 0.970_3, 0.866), y: Vec4::new(0.0, -0.241_9, 0.241_9, -0.5) },
    Fan {
        x: Vec4::new(0.866, 0.615_7, 0.615_7, 0.258_8),
        y: Vec4::new(0.5, -0.788, 0.788, -0.965_9),
    },
];

impl Fan {
    fn dot(self, vector: Vec2) -> Vec4 {
        self.x * vector.x + self.y * vector.y
    }

    fn distance(self, vector: Vec2) -> Vec4 {
        let (x, y) = (self.x - vector.x, self.y - vector.y);
        (x * x + y * y).sqrt()
    }

    /// How far one can go in each direction before touching a disc. One that is abreast is no
    /// obstacle.
    fn room(self, offset: Vec2, contact: f32) -> Vec4 {
        let along = self.dot(offset);
        let depth = along * along - (offset.length_squared() - contact * contact);
        let hits = along.cmpgt(Vec4::splat(0.15 * contact)) & depth.cmpgt(Vec4::ZERO);
        Vec4::select(hits, along - depth.max(Vec4::ZERO).sqrt(), Vec4::splat(1e6))
    }

    /// 1 over the time until a disc is touched, by Eq. 1, at each velocity less `drift`.
    fn urgency(self, drift: Vec2, offset: Vec2, contact: f32) -> Vec4 {
        let closing = Self { x: self.x - drift.x, y: self.y - drift.y };
        let (toward, apart) = (
            closing.dot(offset),
            (offset.length_squared() - contact * contact).max(0.2 * contact * contact + 1e-3),
        );
        let discriminant =
            toward * toward - (closing.x * closing.x + closing.y * closing.y) * apart;
        let hits = toward.cmpgt(Vec4::ZERO) & discriminant.cmpgt(Vec4::ZERO);
        Vec4::select(hits, (toward + discriminant.max(Vec4::ZERO).sqrt()) / apart, Vec4::ZERO)
    }
}

/// The speed in each direction that keeps the time gap.
fn speeds(
    around: &Surroundings,
    person: &Person,
    contacts: &Contacts,
    way: Vec2,
    fan: Fan,
) -> Vec4 {
    let (steering, share) =
        (around.steering, |bits| person.mood.get(bits) as f32 / FULL_TRAIT as f32);
    let time_gap = (steering.time_gap * (1.0 - share(HASTE))
        + steering.careful_gap * share(CAUTION))
    .max(SHORT_GAP);
    // On an escalator, whoever is ahead cannot stop.
    let is_carried =
        around.env.rules.uses(DRIVES) && around.env.grid.properties(person.cell).drive != 0;
    let time_gap = if is_carried { SHORT_GAP } else { time_gap };
    let mut speeds = Vec4::splat(1e6);
    for contact in contacts.list() {
        let room = fan.room(relative_to(way, contact.offset), contact.berth());
        speeds = speeds.min(match contact.bent {
            Bent::Follows => room / SHORT_GAP,
            _ if contact.has_right_of_way => room / time_gap,
            _ => room / (0.5 * time_gap),
        });
    }
    speeds.max(Vec4::ZERO)
}

/// Backs away from whoever has the right of way and is too close.
fn giving_way(body: &Body, contacts: &Contacts) -> Vec2 {
    let mut retreat = Vec2::ZERO;
    for contact in contacts.list().iter().filter(|it| it.has_right_of_way) {
        let pressure = ((contact.berth() + SPACING - contact.distance) / SPACING).clamp(0.0, 1.0);
        let aside = if contact.bent == Bent::Oncoming { body.way.perp() } else { 0.5 * body.way };
        retreat -= (contact.normal + aside) * pressure;
    }
    retreat.clamp_length_max(1.0) * YIELD_SPEED
}

/// Among few people: only slows down and gives way.
pub fn keep_distance(
    around: &Surroundings,
    nearby: &Nearby,
    person: &Person,
    body: &Body,
    contacts: &Contacts,
    mut wish: Vec2,
) -> Vec2 {
    // The gap has to be kept in the direction that the walls leave.
    for bearing in nearby.within(body.radius + SKIN + wish.length() * SHORT_GAP) {
        let most = (bearing.distance - body.radius).max(0.0) / SHORT_GAP;
        wish -= bearing.normal * (wish.dot(bearing.normal) - most).max(0.0);
    }
    let most = speeds(around, person, contacts, wish.normalize_or(Vec2::X), DIRECTIONS[0]).x;
    wish.clamp_length_max(most) + giving_way(body, contacts)
}

/// The velocity with the least penalty: δ over the time to a collision, and the distance from the
/// wish.
pub fn steer(
    around: &Surroundings,
    nearby: &Nearby,
    person: &Person,
    body: &Body,
    contacts: &Contacts,
    wish: Vec2,
) -> Vec2 {
    // Veering the same way is what forms lanes, and turns a crossing into a roundabout.
    let opposed = contacts
        .list()
        .iter()
        .filter(|it| {
            it.is_bound_elsewhere && it.way.dot(body.way) < 0.3 && it.normal.dot(body.way) > 0.0
        })
        .count()
        .min(2);
    let (way, speed) = (
        wish.normalize_or(Vec2::X).rotate(Vec2::new(1.0, -VEER * opposed as f32)).normalize(),
        wish.length(),
    );
    let safety =
        SAFETY + (MOST_SAFETY - SAFETY) * person.mood.get(CAUTION) as f32 / FULL_TRAIT as f32;
    let (own, cell_size) = (relative_to(way, body.velocity), around.steering.cell_size);
    let (mut best, mut least) = (Vec2::ZERO, f32::MAX);
    for fan in DIRECTIONS {
        let mut speeds =
            speeds(around, person, contacts, way, fan).min(speed * fan.x.max(Vec4::splat(0.8)));
        for bearing in nearby.within(body.radius + SKIN + speed * SHORT_GAP) {
            let room = fan.room(relative_to(way, bearing.normal * bearing.distance), body.radius);
            speeds = speeds.min(room.max(Vec4::ZERO) / SHORT_GAP);
        }
        let velocities = Fan { x: fan.x * speeds, y: fan.y * speeds };
        let mut urgency = Vec4::ZERO;
        for contact in contacts.list() {
            // Each person does half of the avoiding, so the obstacle lies at the mean of both
            // velocities.
            let theirs = relative_to(way, contact.velocity);
            let (drift, factor) = if contact.bent == Bent::Standing {
                (theirs, 1.0)
            } else {
                (own.midpoint(theirs), 2.0)
            };
            urgency = urgency.max(
                factor
                    * velocities.urgency(drift, relative_to(way, contact.offset), contact.berth()),
            );
            if contact.mood.is(PROXY_SIZE) {
                let proxy = contact.offset
                    + contact.way * contact.mood.get(PROXY_DISTANCE) as f32 * cell_size;
                let size = body.radius + 0.5 * cell_size * contact.mood.get(PROXY_SIZE) as f32;
                urgency = urgency.max(velocities.urgency(theirs, relative_to(way, proxy), size));
            }
        }
        let penalties = safety * urgency
            + Fan { y: SIDESTEP * velocities.y, ..velocities }.distance(speed * Vec2::X)
            + 0.2 * velocities.distance(own);
        for nth in 0..4 {
            if penalties[nth] < least {
                (best, least) = (Vec2::new(velocities.x[nth], velocities.y[nth]), penalties[nth]);
            }
        }
    }
    way.rotate(best) + giving_way(body, contacts)
}
