//! What a run with `movement = "steering"` starts from: its parameters, its walls and its bodies.

use bytemuck::Zeroable;
use geo::orient::{Direction as Winding, Orient};
use glam::{DVec2, Vec2};

use super::building::doors;
use super::site::layout::{Frame, SAMPLE_OFFSET};
use super::site::raster;
use super::site::walls::Walls as FloorWalls;
use super::{World, own_goals};
use crate::limits;
use crate::model::agents::NOBODY;
use crate::model::grid::{Cell, Direction, Grid};
use crate::model::steering::walls::{Wall, Walls};
use crate::model::steering::{Bodies, Body, FEELER, Sight, Steering, URGENT};
use crate::model::time::Time;
use crate::random::Rng;
use crate::scenario::mistake::{Checked, Key, Mistake};
use crate::scenario::spec::{self, Decimation, Placement, Portal, Spec};

/// About how wide a bucket is, in meters.
const BUCKET: f64 = 1.2;

/// What steering needs besides the grid.
#[derive(Debug)]
pub struct Arena {
    pub steering: Steering,
    /// At time 0.
    pub bodies: Bodies,
    /// How large the lists of walls can get.
    pub most_wall_items: usize,
    outline: Vec<Wall>,
    /// Each door, and a step that closing it forbids.
    doors: Vec<(Wall, Cell, Direction)>,
}

impl Arena {
    /// The doors that are closed in a grid.
    pub fn closed_doors(&self, grid: &Grid) -> Vec<Wall> {
        let closed = self.doors.iter().filter(|(_, cell, step)| !grid.at(*cell).allows(*step));
        closed.map(|(wall, ..)| *wall).collect()
    }

    pub fn walls(&self, closed_doors: &[Wall]) -> Walls {
        Walls::new(&self.steering, &[&self.outline, closed_doors].concat())
    }
}

impl Frame {
    /// Meters to the coordinates of bodies.
    pub fn to_stage(&self, position: DVec2) -> Vec2 {
        (self.to_grid(position) * self.cell_size).as_vec2()
    }

    pub fn locate_body(&self, position: Vec2) -> DVec2 {
        self.locate(position.as_dvec2() / self.cell_size)
    }
}

/// `slits` are the gaps that are too narrow for a body, each with its floor.
pub fn lay(
    spec: &Spec,
    options: &spec::Steering,
    seed: u64,
    world: &mut World,
    radii: &[f32],
    slits: &[(usize, [DVec2; 2])],
    warnings: &mut Vec<Mistake>,
) -> Checked<Arena> {
    let (steering, layout) = (parameters(spec, options, world), &world.layout);
    let on_stage =
        |floor: usize, ends: [DVec2; 2]| ends.map(|it| layout.floors[floor].to_stage(it));
    let mut outline = Vec::from_iter(slits.iter().map(|&(floor, ends)| on_stage(floor, ends)));
    for (index, floor) in spec.floors.iter().enumerate() {
        outline.extend(
            raster::edges(&floor.walkable.orient(Winding::Default)).map(|it| on_stage(index, it)),
        );
    }
    outline.retain(|[start, end]| start != end);
    let door = |(index, door): (usize, &spec::Door)| {
        let steps = doors::steps_through(Portal::Door(index), spec, layout, &[], &world.grid);
        let (cell, step) = steps.into_iter().find(|(_, step)| *step != Direction::CROSS)?;
        // Someone who starts on its very line then has a side, and can step off it.
        Some((
            on_stage(door.line.label.floor, door.line.ends.map(|it| it - SAMPLE_OFFSET)),
            cell,
            step,
        ))
    };
    let doors = Vec::from_iter(spec.doors.iter().enumerate().filter_map(door));
    let all = outline.iter().copied().chain(doors.iter().map(|it| it.0));
    let most_wall_items = Walls::size(&steering, all);
    if most_wall_items > limits::WALL_ITEMS {
        return Err(Key::top("floors")
            .mistake("the plan has too many walls for steering")
            .help("study a part of it, or use the layered model"));
    }

    let mut arena = Arena { steering, bodies: Bodies::default(), most_wall_items, outline, doors };
    let walls = arena.walls(&[]);
    arena.bodies.bodies = first_bodies(spec, seed, world, radii, &FloorWalls::of(spec));
    arena.bodies.sights = vec![Sight::default(); world.people.len()];
    own_goals::lay(spec, seed, world, &steering, &walls, &mut arena.bodies, warnings)?;
    Ok(arena)
}

fn parameters(spec: &Spec, options: &spec::Steering, world: &World) -> Steering {
    let (model, tick) = (&spec.model, world.rules.tick);
    let cells = (BUCKET / model.cell_size).round().max(1.0);
    let on_stairs =
        world.journeys.stair_paces.iter().flat_map(|it| it.to_array()).filter(|&it| it != 0);
    let fastest = (spec.crowds.iter().flat_map(|it| &it.goals).filter_map(|it| it.speed))
        .chain(spec.crowds.iter().map(|it| it.initial_speed))
        .chain(world.people.iter().map(|it| model.cell_size / it.base_pace.seconds()))
        .chain(on_stairs.map(|it| model.cell_size / Time(it).seconds()))
        .fold(1.0, f64::max)
        + spec.stairs.iter().filter_map(|it| Some(it.drive?.speed)).fold(0.0, f64::max);
    let boost = spec.zones.iter().map(|it| it.speed_factor).fold(1.0, f64::max)
        * if world.temperaments.iter().all(|it| it.is_indifferent()) {
            1.1
        } else {
            1.1 + model.hurry
        };
    // Table 3: the seconds between predictions, short-term plans and looks around.
    let [beat, plan_interval, look_interval] = match options.decimation {
        Decimation::None => [0.2; 3],
        Decimation::Static | Decimation::Adaptive => [0.3, 5.0, 1.5],
    }
    .map(Time::from_seconds);
    let widest = spec.widest_radius() as f32;
    Steering {
        cell_size: model.cell_size as f32,
        tick: tick.seconds() as f32,
        bucket_scale: (1.0 / (cells * model.cell_size)) as f32,
        columns: world.grid.width.div_ceil(cells as u32),
        rows: world.grid.height.div_ceil(cells as u32),
        widest,
        wall_reach: widest + FEELER,
        time_gap: model.time_gap as f32,
        careful_gap: model.careful_gap as f32,
        patience: model.patience.unwrap_or(limits::SECONDS) as f32,
        beat: beat.0 / tick.0,
        plan_interval,
        look_interval,
        is_adaptive: (options.decimation == Decimation::Adaptive).into(),
        top_speed: (fastest * boost) as f32,
        space_time_planning: options.space_time_planning.into(),
        epoch: 0,
    }
}

fn first_bodies(
    spec: &Spec,
    seed: u64,
    world: &World,
    radii: &[f32],
    walls: &[FloorWalls],
) -> Vec<Body> {
    let mut bodies = Vec::new();
    for (crowd, members) in spec.crowds.iter().zip(&world.crowds) {
        let mut headings = Rng::new(seed, &format!("headings of {}", crowd.label.name));
        for (nth, person) in world.people[members.ids.clone()].iter().enumerate() {
            let radius = radii[members.ids.start + nth];
            let (floor, given) = match &crowd.placement {
                Placement::Positions(it) => (crowd.label.floor, it.points[nth]),
                _ => world.layout.locate(person.cell),
            };
            let position = world.layout.floors[floor]
                .to_stage(walls[floor].place_for(given, radius.into()).unwrap_or(given));
            let heading = crowd.heading.map_or(Vec2::ZERO, |it| {
                crate::geometry::heading(it.draw(&mut headings)).as_vec2()
            });
            bodies.push(Body {
                position,
                before: position,
                aim: position,
                velocity: heading * crowd.initial_speed as f32,
                heading,
                radius,
                tempo: 1.0,
                flags: URGENT,
                node: NOBODY,
                threat: NOBODY,
                ..Body::zeroed()
            });
        }
    }
    bodies
}
