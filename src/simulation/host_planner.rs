//! The host's part in steering: twice a second it gives a new route to whoever has lost theirs,
//! and maneuvers to those in a deadlock.

use std::sync::Arc;

use glam::Vec2;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::engine::Engine;
use super::scheduler::Scheduler;
use crate::error::Result;
use crate::limits;
use crate::model::agents::{NOBODY, Person};
use crate::model::fields::Fields;
use crate::model::fields::troughs::Trough;
use crate::model::grid::{Direction, Grid};
use crate::model::steering::plan::way_down;
use crate::model::steering::react::free_speed;
use crate::model::steering::routes::Router;
use crate::model::steering::spacetime::{self, Walker};
use crate::model::steering::walls::{Wall, Walls, crosses};
use crate::model::steering::{
    ASTRAY, Bodies, Body, DEADLOCKED, FEW, MANEUVERING, Node, PAUSING, SIGHT, Steering, URGENT,
};
use crate::model::time::Time;
use crate::scenario::spec::Portal;
use crate::world::World;
use crate::world::bodies::Arena;

pub const INTERVAL: Time = Time(5000);
/// How long someone waits before asking again: after being helped, and after asking in vain.
const RESPITE: Time = Time(15_000);
const LONG_RESPITE: Time = Time(50_000);
/// How many deadlocks are seen to at once, and how many nodes their searches may expand. The others
/// wait for the next time.
const DEADLOCKS: usize = 16;
const BUDGET: usize = 60_000;
/// How much of a route a maneuver can use, and the meters between its points.
const ROUTE_POINTS: usize = 50;
const ROUTE_SPACING: f32 = 0.5;

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct HostPlanner {
    /// When it last looked for requests.
    consulted_at: Time,
    /// The closed doors and exits, and the hazards, that routes were planned around.
    closed: Vec<Portal>,
    hazards: Vec<Trough>,
    /// A copy of what the engine holds, and the scheduler's count of plans at that time.
    #[serde(skip)]
    ground: Option<(u32, Arc<Ground>)>,
    /// The size of the ways when they last held nothing unused.
    tidy_size: usize,
}

struct Ground {
    grid: Grid,
    doors: Vec<Wall>,
    walls: Walls,
    fields: Fields,
}

impl HostPlanner {
    /// Answers the requests of this tick, if it is time and that is not done yet.
    pub fn consult(
        &mut self,
        world: &World,
        scheduler: &Scheduler,
        engine: &mut dyn Engine,
        now: Time,
    ) -> Result<()> {
        let is_due = now.0.is_multiple_of(INTERVAL.0) && now != self.consulted_at;
        let Some(arena) = world.arena.as_deref().filter(|_| is_due) else {
            return Ok(());
        };
        self.consulted_at = now;
        let (closed, mut hazards) =
            (world.doors.closed_at(now + world.rules.tick), scheduler.hazards());
        // Hazards matter here only where routes are planned, for goals of people's own.
        hazards.retain(|_| !arena.bodies.ways.is_empty());
        let has_changed = (&closed, &hazards) != (&self.closed, &self.hazards);
        if !has_changed && engine.requested_at()? != now {
            return Ok(());
        }
        (self.closed, self.hazards) = (closed, hazards);
        let ground =
            match self.ground.take().filter(|(plans, _)| !has_changed && *plans == scheduler.plans)
            {
                Some((_, ground)) => ground,
                None => Ground::new(world, arena, scheduler, engine)?.into(),
            };
        let consultation = Consultation { world, steering: &arena.steering, ground: &ground, now };
        engine.amend(&mut |people, bodies| {
            if bodies.ways.len()
                > (2 * self.tidy_size)
                    .max(arena.bodies.ways.len() + 100_000)
                    .min(limits::NODES * 3 / 4)
            {
                bodies.drop_unused_ways(people);
                self.tidy_size = bodies.ways.len();
            }
            if has_changed {
                consultation.clear_doorways(people, bodies);
            }
            consultation.reroute(people, bodies, has_changed);
            consultation.untangle(people, bodies);
        })?;
        self.ground = Some((scheduler.plans, ground));
        Ok(())
    }
}

impl Ground {
    fn new(
        world: &World,
        arena: &Arena,
        scheduler: &Scheduler,
        engine: &dyn Engine,
    ) -> Result<Self> {
        let grid = scheduler.grid(world);
        let doors = arena.closed_doors(&grid);
        Ok(Self { walls: arena.walls(&doors), grid, doors, fields: engine.fields()? })
    }
}

struct Consultation<'a> {
    world: &'a World,
    steering: &'a Steering,
    ground: &'a Ground,
    now: Time,
}

impl Consultation<'_> {
    /// Whoever a door has closed on is on the side that their cell is on.
    fn clear_doorways(&self, people: &[Person], bodies: &mut Bodies) {
        for (person, body) in people.iter().zip(&mut bodies.bodies).filter(|(it, _)| it.is_inside())
        {
            let center = self.steering.center_of(&self.ground.grid, person.cell);
            if self.ground.doors.iter().any(|&door| crosses(door, body.position, center)) {
                (body.position, body.flags) = (center, body.flags | URGENT);
            }
        }
    }

    /// Someone for whom there is no route now keeps the old one, and follows it as far as they can.
    fn reroute(&self, people: &[Person], bodies: &mut Bodies, everyone: bool) {
        let is_due = |&id: &usize| {
            let body = &bodies.bodies[id];
            people[id].is_inside() && body.node != NOBODY && (everyone || body.is(ASTRAY))
        };
        let ids = Vec::from_iter((0..people.len()).filter(is_due));
        if ids.is_empty() {
            return;
        }
        let Ground { grid, walls, fields, .. } = self.ground;
        let router = Router::new(self.steering, grid, walls, &fields.troughs);
        let route = |&id: &usize| {
            let body = &bodies.bodies[id];
            let mut goals = bodies.goals_of(body);
            if body.is(PAUSING) {
                goals[0].position = body.position;
            }
            router.route(people[id].cell, body, &goals)
        };
        let routes: Vec<_> = ids.par_iter().map(route).collect();
        for (id, route) in ids.into_iter().zip(routes) {
            let node = route
                .filter(|it| bodies.ways.len() + it.len() < limits::NODES)
                .map(|it| bodies.add_way(&it));
            let body = &mut bodies.bodies[id];
            (body.node, body.request_at) = (node.unwrap_or(body.node), self.now + RESPITE);
            body.flags = body.flags & !ASTRAY | URGENT;
        }
    }

    fn untangle(&self, people: &[Person], bodies: &mut Bodies) {
        let mut budget = BUDGET;
        for _ in 0..DEADLOCKS {
            let is_asking =
                |(person, body): (&Person, &Body)| person.is_inside() && body.is(DEADLOCKED);
            let Some(first) = people
                .iter()
                .zip(&bodies.bodies)
                .position(is_asking)
                .filter(|_| budget > BUDGET / 2)
            else {
                return;
            };
            let (group, bystanders) = self.group_around(first, people, bodies);
            let walkers = Vec::from_iter(
                group.iter().map(|&id| self.walker(id, &people[id], &bodies.bodies[id], bodies)),
            );
            let tracks = spacetime::untangle(
                self.steering,
                &self.ground.walls,
                &walkers,
                &bystanders,
                &mut budget,
            )
            .filter(|it| {
                bodies.ways.len() + it.iter().map(Vec::len).sum::<usize>() < limits::NODES
            });
            for (nth, id) in group.into_iter().enumerate() {
                if let Some(tracks) = &tracks {
                    let goal = tracks[nth].len() as u32 - 1;
                    let nodes = Vec::from_iter(tracks[nth].iter().map(|&it| Node {
                        goal,
                        time: self.now,
                        ..Node::at(it)
                    }));
                    (bodies.bodies[id].maneuver, bodies.bodies[id].mode) =
                        (bodies.add_way(&nodes), MANEUVERING);
                    bodies.bodies[id].dodge = Vec2::ZERO;
                }
                let body = &mut bodies.bodies[id];
                (body.request_at, body.react_at) =
                    (self.now + if tracks.is_some() { RESPITE } else { LONG_RESPITE }, Time::ZERO);
                body.set(DEADLOCKED, false);
            }
        }
    }

    /// The ids of those who plan together, and the others in sight as a radius, a position and a velocity.
    fn group_around(
        &self,
        first: usize,
        people: &[Person],
        bodies: &Bodies,
    ) -> (Vec<usize>, Vec<(f32, Vec2, Vec2)>) {
        let (own, all) = (&bodies.bodies[first], &bodies.bodies);
        let seen = &bodies.sights[first][..own.seen as usize];
        let apart = |id: usize| all[id].position.distance(own.position);
        let mut near = Vec::from_iter((0..people.len()).filter(|&id| {
            let range = if seen.contains(&(id as u32)) {
                SIGHT
            } else {
                4.0 * (own.radius + all[id].radius) + 1.0
            };
            id != first
                && apart(id) < range
                && people[id].is_inside()
                && (apart(id) < 6.0 * own.radius
                    || self.ground.walls.is_clear(self.steering, own.position, all[id].position))
        }));
        near.sort_by(|&a, &b| apart(a).total_cmp(&apart(b)));
        let (mut group, mut bystanders) = (vec![first], Vec::new());
        for id in near {
            match all[id].way == Vec2::ZERO {
                false if group.len() <= FEW as usize => group.push(id),
                stands => bystanders.push((
                    all[id].radius,
                    all[id].position,
                    if stands { Vec2::ZERO } else { all[id].velocity },
                )),
            }
        }
        (group, bystanders)
    }

    fn walker(&self, id: usize, person: &Person, body: &Body, bodies: &Bodies) -> Walker {
        let Ground { grid, fields, .. } = self.ground;
        let env = self.world.environment(grid, fields);
        let mut corners = vec![body.position, body.aim];
        if person.has_own_goals() {
            let leg = bodies.leg_of(body);
            let apart = |node: &Node| node.nearest_to(body.position).distance(body.aim);
            let aim = (0..leg.len()).min_by(|&a, &b| apart(&leg[a]).total_cmp(&apart(&leg[b])));
            corners.extend(leg.iter().skip(aim.unwrap_or(0) + 1).map(|it| it.nearest_to(body.aim)));
        } else if !person.is_dwelling() {
            let (mut cell, mut offset) = (self.steering.cell_at(grid, body.aim), 0);
            for nth in 0..ROUTE_POINTS as u32 {
                match way_down(&env, person.layer, cell, nth, &mut offset) {
                    Direction::STAY | Direction::CROSS => break,
                    direction => cell = grid.neighbor(cell, direction),
                }
                corners.push(self.steering.center_of(grid, cell));
            }
        }
        let route = corners.windows(2).flat_map(|ends| {
            let pieces = (ends[0].distance(ends[1]) / ROUTE_SPACING).ceil().max(1.0);
            (1..=pieces as u32).map(move |nth| ends[0].lerp(ends[1], nth as f32 / pieces))
        });
        Walker {
            position: body.position,
            radius: body.radius,
            speed: free_speed(&env, self.steering, self.now, id as u32, person, body),
            route: route.take(ROUTE_POINTS).collect(),
        }
    }
}
