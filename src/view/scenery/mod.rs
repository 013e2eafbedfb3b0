//! What a scenario looks like before anyone moves: its floors and exits, as triangles.

mod elevations;
pub mod footings;
mod mesh;
pub mod solids;

use std::sync::OnceLock;

use geo::orient::Direction;
use geo::{Area, ConvexHull, Line, LineString, LinesIter, MultiPolygon, Orient};
use glam::{DVec2, DVec3, Vec2};
pub use mesh::Mesh;
use mesh::triangles;
use rayon::prelude::*;
use rstar::RTree;

use super::look::{Coloring, KINDS};
use crate::error::Result;
use crate::geometry::{self, nearest_on, point, rings};
use crate::model::grid::Cell;
use crate::scenario::Scenario;
use crate::scenario::spec::Spec;
use crate::world::World;
use crate::world::site::layout::Frame;

pub struct Scenery {
    pub name: String,
    pub seed: u64,
    pub spec: Spec,
    pub floors: Vec<FloorShape>,
    pub exits: Vec<ExitShape>,
    /// Whether there are several floors, and they can be made out in one picture.
    pub floors_lie_apart: bool,
    /// The first floor's part of the grid. Every floor is drawn in its cells, the *plan*.
    pub plan: Frame,
}

/// In cells of the plan.
pub struct FloorShape {
    /// In meters.
    pub elevation: f64,
    /// The corners of its convex hull, in meters.
    pub hull: Vec<DVec2>,
    pub fill: Mesh<Vec2>,
    /// A strip on each side of every wall. A vertex is a point of the wall, and a unit vector away
    /// from it or none.
    pub walls: Mesh<[Vec2; 2]>,
    /// The mean distance between facing walls.
    pub wall_spacing: f32,
    /// The walls in meters, once something has snapped to them.
    index: OnceLock<RTree<Line>>,
}

/// In meters.
pub struct ExitShape {
    pub bounds: [DVec2; 2],
    /// From the middle of its bounds.
    pub fill: Mesh<Vec2>,
    /// The color of those who head for it.
    pub kind: u32,
}

impl Scenery {
    pub fn new(scenario: &Scenario, world: &World) -> Result<Self> {
        let spec = scenario.spec().clone();
        let plan = world.layout.floors[0].clone();
        let floors = (spec.floors.par_iter().zip(elevations::of_floors(&spec)))
            .map(|(floor, elevation)| FloorShape::new(&floor.walkable, elevation, &plan))
            .collect::<Result<_>>()?;
        let mut exits: Vec<ExitShape> = spec
            .exits
            .iter()
            .map(|exit| ExitShape::new(&exit.place.region))
            .collect::<Result<_>>()?;

        // Colors go round the building, so that neighboring exits differ where they have to repeat.
        let middle = exits.iter().map(ExitShape::center).sum::<DVec2>() / exits.len() as f64;
        let mut around = Vec::from_iter(&mut exits);
        around.sort_by(|a, b| {
            (a.center() - middle).to_angle().total_cmp(&(b.center() - middle).to_angle())
        });
        let count = around.len();
        for (index, exit) in around.into_iter().enumerate() {
            let meets_first = index + 1 == count && index > 0 && index % KINDS.len() == 0;
            exit.kind = if meets_first { 2 } else { (index % KINDS.len()) as u32 };
        }
        Ok(Self {
            name: scenario.name().to_owned(),
            seed: scenario.seed(),
            spec,
            floors,
            exits,
            floors_lie_apart: lie_apart(world),
            plan,
        })
    }

    /// A position in meters, in cells of the plan.
    pub fn to_plan(&self, position: DVec3) -> DVec3 {
        self.plan.to_grid(position.truncate()).extend(position.z / self.plan.cell_size)
    }

    /// The lower left and upper right corners of all floors together.
    pub fn bounds(&self) -> [DVec2; 2] {
        geometry::span(self.floors.iter().flat_map(|it| it.hull.iter().copied()))
    }

    /// The nearest corner of a wall within `reach` meters or, if there is none, the nearest point
    /// of one.
    pub fn wall_near(&self, floor: usize, at: DVec2, reach: f64) -> Option<DVec2> {
        let walls = || RTree::bulk_load(self.spec.floors[floor].walkable.lines_iter().collect());
        let index = self.floors[floor].index.get_or_init(walls);
        let near = || index.locate_within_distance(at.to_array().into(), reach * reach);
        let by_distance = |a: &DVec2, b: &DVec2| a.distance(at).total_cmp(&b.distance(at));
        let corners = near().map(|it| point(it.start)).filter(|it| it.distance(at) <= reach);
        corners
            .min_by(by_distance)
            .or_else(|| near().map(|it| nearest_on(it, at)).min_by(by_distance))
    }

    /// What the scenario still needs before it can run.
    pub fn lacks(&self) -> Vec<&'static str> {
        let lacks_exit = self.spec.exits.is_empty() && !self.spec.has_own_goals();
        let all = [(lacks_exit, "an exit"), (self.spec.crowds.is_empty(), "a crowd")];
        all.into_iter().filter(|it| it.0).map(|it| it.1).collect()
    }

    pub fn usual_coloring(&self) -> Coloring {
        match (self.exits.len(), self.spec.crowds.len()) {
            (2.., _) => Coloring::Exit,
            (_, 2..) => Coloring::Crowd,
            _ => Coloring::Speed,
        }
    }
}

/// Whether the floors together cover less than a third of their area twice.
fn lie_apart(world: &World) -> bool {
    let (layout, grid) = (&world.layout, &world.grid);
    let is_covered = |&cell: &Cell| {
        let (floor, position) = layout.locate(cell);
        let mut footings = layout.floors[..floor]
            .iter()
            .filter_map(|it| it.cell(it.to_lattice(position).round().as_ivec2()));
        footings.any(|below| grid.at(below).is_walkable())
    };
    let sample =
        Vec::from_iter(grid.cells().filter(|&cell| grid.at(cell).is_walkable()).step_by(37));
    layout.floors.len() > 1
        && 3 * sample.iter().filter(|cell| is_covered(cell)).count() < sample.len()
}

impl FloorShape {
    fn new(walkable: &MultiPolygon, elevation: f64, frame: &Frame) -> Result<Self> {
        let to_grid = |position| frame.to_grid(position).as_vec2();
        let (mut walls, mut length) = (Mesh::new(), 0.0);
        // In this orientation, the floor is on the left of every edge.
        for edge in rings(&walkable.orient(Direction::Default)).flat_map(LineString::lines) {
            let [from, to] = [edge.start, edge.end].map(|end| to_grid(point(end)));
            let (left, first) =
                ((to - from).perp().normalize_or_zero(), walls.vertices.len() as u32);
            walls.vertices.extend(
                [Vec2::ZERO, left, -left].map(|outward| [[from, outward], [to, outward]]).concat(),
            );
            walls.indices.extend([0, 1, 3, 0, 3, 2, 0, 1, 5, 0, 5, 4].map(|corner| first + corner));
            length += from.distance(to);
        }
        let area = (walkable.unsigned_area() / frame.cell_size.powi(2)) as f32;
        Ok(Self {
            elevation,
            hull: walkable.convex_hull().exterior().coords().copied().map(point).collect(),
            fill: triangles(walkable, to_grid)?,
            walls,
            wall_spacing: 2.0 * area / length,
            index: OnceLock::new(),
        })
    }
}

impl ExitShape {
    fn new(region: &MultiPolygon) -> Result<Self> {
        let bounds = geometry::bounds(region).unwrap_or_default();
        let center = bounds[0].midpoint(bounds[1]);
        Ok(Self {
            bounds,
            fill: triangles(region, |position| (position - center).as_vec2())?,
            kind: 0,
        })
    }

    pub fn center(&self) -> DVec2 {
        self.bounds[0].midpoint(self.bounds[1])
    }
}
