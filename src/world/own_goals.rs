//! Draws the goals of the people who have their own, and plans a route through them.

use glam::{DVec2, Vec2};
use rayon::prelude::*;

use super::World;
use crate::limits;
use crate::model::steering::routes::Router;
use crate::model::steering::walls::Walls;
use crate::model::steering::{Bodies, Node, Steering};
use crate::model::time::Time;
use crate::random::Rng;
use crate::scenario::mistake::{Checked, Mistake};
use crate::scenario::spec::{AgentGoal, Spec, Target};

/// How often a random goal is drawn before its rectangle counts as out of reach.
const DRAWS: usize = 1000;

/// Those who cannot get to all of their goals are trapped.
pub fn lay(
    spec: &Spec,
    seed: u64,
    world: &mut World,
    steering: &Steering,
    walls: &Walls,
    bodies: &mut Bodies,
    warnings: &mut Vec<Mistake>,
) -> Checked<()> {
    if !spec.has_own_goals() {
        return Ok(());
    }
    let router = Router::new(steering, &world.grid, walls, &[]);
    let mut wishes = Vec::new();
    for (index, (crowd, members)) in spec.crowds.iter().zip(&world.crowds).enumerate() {
        let frame = &world.layout.floors[crowd.label.floor];
        let mut rng = Rng::new(seed, &format!("goals of {}", crowd.label.name));
        for id in members
            .ids
            .clone()
            .filter(|&id| world.people[id].has_own_goals() && world.people[id].remains())
        {
            let (person, radius) = (&world.people[id], bodies.bodies[id].radius);
            let mut draw = |[low, high]: [DVec2; 2]| {
                let points = (0..DRAWS).map(|_| {
                    frame.to_stage(DVec2::new(
                        rng.between(low.x, high.x),
                        rng.between(low.y, high.y),
                    ))
                });
                points.into_iter().find(|&it| {
                    walls.room_at(steering, it) >= radius && router.connects(person.cell, it)
                })
            };
            let [floor_low, floor_high] = frame.bounds();
            let clipped = |corners: [DVec2; 2]| corners.map(|it| it.clamp(floor_low, floor_high));
            let goal = |own: &AgentGoal| {
                let [low, high] = match own.place {
                    Target::Within(corners) => clipped(corners).map(|it| frame.to_stage(it)),
                    Target::Random(corners) => [draw(clipped(corners))?; 2],
                    Target::Anywhere => [Vec2::ZERO, Vec2::splat(limits::STEERING_EXTENT as f32)],
                };
                Some(Node {
                    extent: (high - low) / 2.0,
                    tempo: own.speed.map_or(1.0, |it| {
                        (it * person.base_pace.seconds() / frame.cell_size) as f32
                    }),
                    time: Time::from_seconds(own.within),
                    wait: Time::from_seconds(own.wait),
                    ..Node::at(low.midpoint(high))
                })
            };
            wishes.push((index, id, crowd.goals.iter().map(goal).collect::<Option<Vec<Node>>>()));
        }
    }

    let mut stranded = vec![Vec::new(); spec.crowds.len()];
    // A batch at a time, so that too many are refused before all are planned.
    for wishes in wishes.chunks(4096) {
        let routes: Vec<_> = (wishes.par_iter())
            .map(|(_, id, goals)| {
                router.route(world.people[*id].cell, &bodies.bodies[*id], goals.as_ref()?)
            })
            .collect();
        for (&(crowd, id, _), route) in wishes.iter().zip(routes) {
            let Some(route) = route else {
                stranded[crowd].push(id);
                continue;
            };
            let person = &mut world.people[id];
            bodies.bodies[id].deadline = person.delay() + route[route[0].goal as usize].time;
            bodies.bodies[id].node = bodies.add_way(&route);
            person.closest = person.cell;
            if bodies.ways.len() > limits::NODES / 2 {
                let cause =
                    format!("all routes together have more than {} points", limits::NODES / 2);
                return Err(spec.crowds[crowd].label.key.field("goals").mistake(cause));
            }
        }
    }
    for (crowd, ids) in spec.crowds.iter().zip(stranded).filter(|(_, ids)| !ids.is_empty()) {
        let (floor, at) = world.layout.locate(world.people[ids[0]].cell);
        let cause = format!(
            "{} cannot get to every goal, as from {}",
            super::population::people(ids.len()),
            spec.place_name(floor, at)
        );
        warnings.push(
            crowd
                .label
                .key
                .field("goals")
                .mistake(cause)
                .help("look for a goal in an obstacle, or a gap that is narrower than a body"),
        );
        world.trapped.extend(ids.into_iter().map(|id| id as u32));
    }
    world.trapped.sort_unstable();
    Ok(())
}
