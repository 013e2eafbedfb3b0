//! The people who are near someone, who of them goes first, and the limits that keep bodies out of
//! each other and out of walls. Twin of `steering/contact.wgsl`.

use glam::Vec2;

use super::index::Neighbor;
use super::nearest::{Nearest, key_of};
use super::walls::{Nearby, crosses_any};
use super::{
    Body, CREEP, CROWDED, FEELER, FEW, MANEUVERING, MOST_NEAR, ON_COURSE, OVERLAP, PARTING_SPEED,
    REAR, SKIN, Surroundings,
};
use crate::model::agents::mood::PROXY_DISTANCE;
use crate::model::agents::{Mood, Person};

/// How another person moves relative to oneself.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Bent {
    /// They go the same way or across, and are ahead (`Leads`) or behind (`Follows`).
    #[default]
    Leads,
    Follows,
    Oncoming,
    Standing,
}

#[derive(Clone, Copy, Default)]
pub struct Contact {
    pub offset: Vec2,
    pub normal: Vec2,
    pub velocity: Vec2,
    pub way: Vec2,
    pub distance: f32,
    /// The distance at which the two touch, and that at which they can squeeze no closer.
    pub touching: f32,
    pub closest: f32,
    pub bent: Bent,
    /// Whether they follow another route than one's own.
    pub is_bound_elsewhere: bool,
    pub has_right_of_way: bool,
    /// Whether a prediction or a maneuver has taken them into account.
    pub is_foreseen: bool,
    pub mood: Mood,
}

impl Contact {
    /// The distance to steer by. Nobody squeezes past the person that they queue behind.
    pub fn berth(&self) -> f32 {
        if self.bent == Bent::Leads { self.touching } else { self.closest }
    }

    pub fn is_in_front(&self, way: Vec2) -> bool {
        self.normal.dot(way) > 0.2 && self.distance < self.touching + 0.35
    }
}

#[derive(Default)]
pub struct Contacts {
    list: [Contact; MOST_NEAR as usize],
    count: usize,
}

impl Contacts {
    /// The nearest people whom no wall hides. Also counts the body's new collisions.
    pub fn of(
        around: &Surroundings,
        nearby: &Nearby,
        id: u32,
        person: &Person,
        body: &mut Body,
        speed: f32,
    ) -> Self {
        let Surroundings { steering, index, walls, .. } = around;
        let range =
            body.radius + steering.widest + (speed * steering.time_gap).clamp(FEELER, 3.0 * FEELER);
        let mut nearest = Nearest::<{ MOST_NEAR as usize }>::new();
        let rear = body.radius + steering.widest + REAR;
        let open = walls.open_range(steering, body.position);
        index.visit(steering, [body.position - range, body.position + range], |slot, other| {
            let square = other.position.distance_squared(body.position);
            let reach =
                if (other.position - body.position).dot(body.way) < 0.0 { rear } else { range };
            if square < reach * reach && other.id != id {
                let key = key_of(square.sqrt() / range, slot);
                let is_seen = || match square < steering.wall_reach.powi(2) {
                    true => !crosses_any(&nearby.walls, body.position, other.position),
                    false => {
                        square < open * open
                            || walls.is_clear(steering, body.position, other.position)
                    }
                };
                if nearest.would_keep(key) && is_seen() {
                    nearest.insert(key);
                }
            }
        });
        let mut contacts = Self::default();
        for other in nearest.slots().map(|slot| &index.neighbors[slot]) {
            let contact = contact_with(around, id, person, body, other);
            let overlapping = contact.touching - OVERLAP;
            let is_new =
                contact.distance < overlapping && other.before.distance(body.before) >= overlapping;
            body.collisions += u32::from(is_new && (id < other.id || other.is_awake == 0));
            contacts.list[contacts.count] = contact;
            contacts.count += 1;
        }
        contacts
    }

    /// The nearest first.
    pub fn list(&self) -> &[Contact] {
        &self.list[..self.count]
    }
}

fn contact_with(
    around: &Surroundings,
    id: u32,
    person: &Person,
    body: &Body,
    other: &Neighbor,
) -> Contact {
    let offset = other.position - body.position;
    let (distance, touching) = (offset.length(), body.radius + other.radius);
    let normal = if distance > 1e-4 {
        offset / distance
    } else {
        Vec2::new(if id < other.id { 1.0 } else { -1.0 }, 0.0)
    };
    // Who is ahead is judged by the proxies, which is how the aggressive get through.
    let proxy =
        |mood: Mood, way: Vec2| way * mood.get(PROXY_DISTANCE) as f32 * around.steering.cell_size;
    let lead = (offset + proxy(other.mood, other.way) - proxy(person.mood, body.way))
        .dot(body.way + other.way);
    let is_bound_elsewhere = other.layer != person.layer || person.has_own_goals();
    let is_first = other.beyond < body.beyond || (other.beyond == body.beyond && other.id < id);
    // Around one point, each could be behind the next. So there the nearest goes first.
    let converges = person.has_own_goals() && body.beyond.max(other.beyond) < 3.0 * touching;
    let bent = if other.way == Vec2::ZERO {
        Bent::Standing
    } else if converges && body.way != Vec2::ZERO {
        if is_first { Bent::Leads } else { Bent::Follows }
    } else if is_bound_elsewhere
        && other.way.dot(body.way) < -0.5
        && other.way.dot(normal) < 0.0
        && body.way.dot(normal) > 0.0
        && lead.abs() < distance * 0.5
    {
        Bent::Oncoming
    } else if body.way == Vec2::ZERO || lead > 0.0 || (lead == 0.0 && other.id < id) {
        Bent::Leads
    } else {
        Bent::Follows
    };
    let is_crowd = body.seen > FEW || body.is(CROWDED);
    Contact {
        offset,
        normal,
        velocity: other.velocity,
        way: other.way,
        distance,
        touching,
        closest: touching * (1.0 - body.give.max(other.give)),
        bent,
        is_bound_elsewhere,
        has_right_of_way: bent == Bent::Leads || (bent == Bent::Oncoming && is_first && is_crowd),
        is_foreseen: match body.mode {
            MANEUVERING => other.mode == MANEUVERING || bent == Bent::Standing,
            ON_COURSE => false,
            _ => other.id == body.threat,
        },
        mood: other.mood,
    }
}

/// The velocity nearest to a wished one that takes a body no more than halfway to anyone, and into
/// no wall. It slides along both.
pub fn keep_clear(
    around: &Surroundings,
    nearby: &Nearby,
    body: &Body,
    contacts: &Contacts,
    mut velocity: Vec2,
) -> Vec2 {
    let tick = around.steering.tick;
    let close_gap = 2.0 * (around.steering.top_speed + PARTING_SPEED) * tick + SKIN;
    // A limit is a direction, the gap in that direction, and the speed allowed per meter of gap: a
    // tick may close half the gap to a person, and all of it to a wall.
    let limits = || {
        let close = contacts.list().iter().filter(|it| it.distance - it.touching < close_gap);
        let people = close.map(|it| (it.normal, it.distance - it.closest, 0.5 / tick));
        let walls = nearby
            .within(body.radius + 2.0 * close_gap)
            .map(|it| (it.normal, it.distance - body.radius, 1.0 / tick));
        people.chain(walls)
    };
    // The first round also pushes away from whatever is too close. For a wedged body that can break
    // another limit, which the second round restores.
    for parting in [PARTING_SPEED, 0.0] {
        for (normal, gap, rate) in limits() {
            velocity -=
                normal * (velocity.dot(normal) - ((gap - SKIN) * rate).max(-parting)).max(0.0);
        }
    }
    // Sliding can leave a limit broken. Standing still breaks none.
    let share = |(normal, gap, rate): (Vec2, f32, f32)| {
        let (toward, most) = (velocity.dot(normal), (gap * rate).max(CREEP));
        if toward > most { most / toward } else { 1.0 }
    };
    velocity * limits().map(share).fold(1.0, f32::min)
}
