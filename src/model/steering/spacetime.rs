//! Space-time planning (section 4), on the host: a way out of a deadlock among a few people.
//!
//! They plan one after another, each around those before. The order that gets all of them through
//! soonest is taken.

use std::f32::consts::TAU;
use std::hash::{Hash, Hasher};

use glam::{IVec2, Vec2};
use pathfinding::prelude::astar;

use super::walls::{Wall, Walls, bearing_of, crosses};
use super::{FEELER, MANEUVER_STEP, SKIN, Steering, WIDE_BERTH};
use crate::model::time::Time;

const STEP: f32 = MANEUVER_STEP as f32 / Time::SECOND.0 as f32;
const MOST_STEPS: usize = 100;
/// Those who have yet to plan count as standing for this many steps, so that they can get away.
const GRACE: usize = 3;
/// The nodes that one search may expand.
const MOST_NODES: usize = 10_000;
/// A step costs more than any distance in millimeters, so time counts first.
const STEP_COST: u64 = 1 << 20;

/// Where someone is at each step from now. After the last, they are gone.
pub type Track = Vec<Vec2>;

pub struct Walker {
    pub position: Vec2,
    pub radius: f32,
    pub speed: f32,
    /// The next points of their route.
    pub route: Vec<Vec2>,
}

struct Planner<'a> {
    steering: &'a Steering,
    walls: &'a Walls,
    walkers: &'a [Walker],
    /// The radii and tracks to keep clear of: bystanders, then those who have planned.
    taken: Vec<(f32, Track)>,
    order: Vec<usize>,
    /// The least sum of delays so far, in steps, and each walker's track with it.
    best: Option<(usize, Vec<Track>)>,
    budget: usize,
}

/// A point in space and time. Those within one small square count as the same.
#[derive(Clone, Copy)]
struct Moment {
    step: usize,
    square: IVec2,
    position: Vec2,
    stride: Vec2,
}

impl PartialEq for Moment {
    fn eq(&self, other: &Self) -> bool {
        (self.step, self.square) == (other.step, other.square)
    }
}

impl Eq for Moment {}

impl Hash for Moment {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        (self.step, self.square).hash(hasher);
    }
}

/// A track for each walker, up to when they have passed each other. `bystanders` are discs that
/// keep their velocity: a radius, a position and that velocity. Each expanded node takes 1 off
/// `budget`.
pub fn untangle(
    steering: &Steering,
    walls: &Walls,
    walkers: &[Walker],
    bystanders: &[(f32, Vec2, Vec2)],
    budget: &mut usize,
) -> Option<Vec<Track>> {
    let straight = |&(radius, position, velocity): &(f32, Vec2, Vec2)| {
        (
            radius,
            Vec::from_iter((0..=MOST_STEPS).map(|step| position + velocity * STEP * step as f32)),
        )
    };
    let taken = Vec::from_iter(bystanders.iter().map(straight));
    let mut planner =
        Planner { steering, walls, walkers, taken, order: Vec::new(), best: None, budget: *budget };
    planner.try_orders(0);
    *budget = planner.budget;
    let (_, mut tracks) = planner.best?;

    let all = Vec::from_iter(
        planner
            .taken
            .iter()
            .map(|it| (it.0, &it.1))
            .chain(walkers.iter().map(|it| it.radius).zip(&tracks)),
    );
    let is_close = |step: usize| {
        (bystanders.len()..all.len()).any(|one| {
            (0..one).any(|other| match (all[one].1.get(step), all[other].1.get(step)) {
                (Some(a), Some(b)) => {
                    a.distance(*b) < 1.5 * (all[one].0 + all[other].0)
                        && tracks_close_in(all[one].1, all[other].1, step)
                }
                _ => false,
            })
        })
    };
    let last = (0..MOST_STEPS).rfind(|&step| is_close(step)).unwrap_or(0);
    tracks.iter_mut().for_each(|track| track.truncate(last + 6));
    Some(tracks)
}

/// Whether two people are nearer after a step than before it, by more than a hair.
fn tracks_close_in(one: &Track, other: &Track, step: usize) -> bool {
    step > 0
        && one[step].distance(other[step]) < one[step - 1].distance(other[step - 1]) - 5.0 * SKIN
}

/// Where a stride ends, as it slides along walls.
fn slide(walls: &[Wall], radius: f32, origin: Vec2, stride: Vec2) -> Option<Vec2> {
    let end = walls.iter().chain(walls).fold(origin + stride, |end, &wall| {
        let bearing = bearing_of(wall, end);
        end - bearing.normal * (radius + SKIN - bearing.distance).max(0.0)
    });
    let clears = |&wall: &Wall| {
        bearing_of(wall, end).distance >= radius
            && bearing_of(wall, origin.midpoint(end)).distance >= 0.85 * radius
            && !crosses(wall, origin, end)
    };
    (end.distance(origin) <= stride.length() + 2.0 * SKIN && walls.iter().all(clears))
        .then_some(end)
}

impl Planner<'_> {
    fn try_orders(&mut self, delay: usize) {
        let count = self.walkers.len();
        if self.order.len() == count {
            let planned = &self.taken[self.taken.len() - count..];
            let mut tracks = vec![Track::new(); count];
            for (&walker, (_, track)) in self.order.iter().zip(planned) {
                tracks[walker] = track.clone();
            }
            self.best = Some((delay, tracks));
            return;
        }
        for next in 0..count {
            // A delay of about a second each is not worth improving on.
            let bound = self.best.as_ref().map_or(usize::MAX, |(least, _)| *least);
            if self.order.contains(&next) || bound <= GRACE * count || bound <= delay {
                continue;
            }
            if let Some((own, track)) = self.search(next, bound - delay) {
                self.order.push(next);
                self.taken.push((self.walkers[next].radius, track));
                self.try_orders(delay + own);
                self.taken.pop();
                self.order.pop();
            }
        }
    }

    /// A* to a point of the route beyond the others. Returns a delay of under `bound`, and the
    /// track.
    fn search(&mut self, index: usize, bound: usize) -> Option<(usize, Track)> {
        let walker = &self.walkers[index];
        let waiting = Vec::from_iter(
            (0..self.walkers.len())
                .filter(|it| *it != index && !self.order.contains(it))
                .map(|it| &self.walkers[it]),
        );
        // Nobody can back away from someone who is faster.
        let reach =
            (STEP * waiting.iter().map(|it| it.speed).fold(walker.speed, f32::min)).min(FEELER);
        let farthest =
            self.walkers.iter().map(|it| it.position.distance(walker.position)).fold(0.0, f32::max);
        let beyond = walker
            .route
            .iter()
            .position(|it| it.distance(walker.position) > farthest + 4.0 * walker.radius + 1.0);
        let (passed, onward) =
            walker.route.split_at(beyond.map_or(walker.route.len(), |it| it + 1));
        let (goal, leeway) =
            (*passed.last()?, if beyond.is_some() { walker.radius + 0.3 } else { walker.radius });
        let left = |position: Vec2| (position.distance(goal) - leeway).max(0.0);
        let least_steps = (left(walker.position) / reach).ceil() as usize;

        let forward = (goal - walker.position).normalize_or(Vec2::X);
        let fan = |count: u32, length: f32| {
            (0..count).map(move |nth| {
                let (sine, cosine) = libm::sincosf(-TAU * nth as f32 / count as f32);
                forward.rotate(Vec2::new(cosine, sine)) * length
            })
        };
        let strides = Vec::from_iter(fan(16, reach).chain(fan(8, reach / 2.0)).chain([Vec2::ZERO]));
        let moment = |step, position: Vec2, stride| Moment {
            step,
            square: ((position - walker.position) / (0.4 * reach)).round().as_ivec2(),
            position,
            stride,
        };
        let (mut budget, latest) =
            (self.budget.min(MOST_NODES), least_steps.saturating_add(bound).min(MOST_STEPS));
        let allowance = budget;
        let successors = |from: &Moment| {
            budget = budget.saturating_sub(1);
            let walls = self.walls_near(walker, from.position, reach);
            let strides = strides.iter().filter(|_| budget > 0).filter_map(|&stride| {
                let position = slide(&walls, walker.radius, from.position, stride)?;
                let is_in_time =
                    from.step + 1 + ((left(position) / reach).ceil() as usize) < latest;
                let stride = position - from.position;
                let effort = stride.length() + 2.0 * stride.distance(from.stride);
                (is_in_time && self.is_free(walker, &waiting, from, position)).then(|| {
                    (moment(from.step + 1, position, stride), STEP_COST + (1000.0 * effort) as u64)
                })
            });
            Vec::from_iter(strides)
        };
        let estimate = |it: &Moment| {
            (left(it.position) / reach).ceil() as u64 * STEP_COST
                + (1000.0 * left(it.position)) as u64
        };
        let found =
            astar(&moment(0, walker.position, forward * reach), successors, estimate, |it| {
                left(it.position) == 0.0
            });
        self.budget -= allowance - budget;

        let mut track = Vec::from_iter(found?.0.iter().map(|it| it.position));
        let delay = (track.len() - 1).saturating_sub(least_steps);
        self.go_on(walker, reach, onward, &mut track);
        Some((delay, track))
    }

    fn walls_near(&self, walker: &Walker, position: Vec2, reach: f32) -> Vec<Wall> {
        let is_near =
            |wall: &Wall| bearing_of(*wall, position).distance < walker.radius + reach + WIDE_BERTH;
        self.walls.near(self.steering, position).iter().copied().filter(is_near).collect()
    }

    fn is_free(&self, walker: &Walker, waiting: &[&Walker], from: &Moment, position: Vec2) -> bool {
        let passes = |radius: f32, before: Vec2, after: Vec2| {
            let (offset, change) =
                (before - from.position, (after - position) - (before - from.position));
            let share = (-offset.dot(change) / change.length_squared().max(1e-9)).clamp(0.0, 1.0);
            // Two who are already closer than they would like to be come no closer.
            let berth = (walker.radius + radius) * (1.0 + 0.6 * WIDE_BERTH);
            (offset + share * change).length() >= berth.min(offset.length() - 1e-3)
        };
        (from.step >= GRACE || waiting.iter().all(|it| passes(it.radius, it.position, it.position)))
            && self.taken.iter().all(|(radius, track)| {
                track.get(from.step..from.step + 2).is_none_or(|it| passes(*radius, it[0], it[1]))
            })
    }

    /// Continues a track along the route, so that the others know what to keep clear of.
    fn go_on(&self, walker: &Walker, reach: f32, onward: &[Vec2], track: &mut Track) {
        for &point in onward {
            while let Some(&last) =
                track.last().filter(|it| it.distance(point) > walker.radius + 2.0 * reach)
            {
                match slide(
                    &self.walls_near(walker, last, reach),
                    walker.radius,
                    last,
                    (point - last).normalize() * reach,
                ) {
                    Some(next) if track.len() <= MOST_STEPS => track.push(next),
                    _ => return,
                }
            }
        }
    }
}
