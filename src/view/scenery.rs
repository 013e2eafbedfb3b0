//! What a scenario looks like before anyone moves: its floors and exits, as triangles.

use geo::orient::Direction;
use geo::{Area, LineString, MultiPolygon, Orient};
use glam::{DVec2, Vec2};
use lyon_tessellation::path::{Path, Polygon};
use lyon_tessellation::{BuffersBuilder, FillOptions, FillTessellator, FillVertex, VertexBuffers};

use super::look::{Coloring, KINDS};
use crate::error::{Error, Result};
use crate::geometry::{self, point, rings};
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
}

/// In cells of the grid.
pub struct FloorShape {
    pub fill: Mesh<Vec2>,
    /// A strip on each side of every wall. A vertex is a point of the wall, and a unit vector away
    /// from it or none.
    pub walls: Mesh<[Vec2; 2]>,
    /// The mean distance between facing walls.
    pub wall_spacing: f32,
}

/// In meters.
pub struct ExitShape {
    pub bounds: [DVec2; 2],
    /// From the middle of its bounds.
    pub fill: Mesh<Vec2>,
    /// The color of those who head for it.
    pub kind: u32,
}

pub type Mesh<V> = VertexBuffers<V, u32>;

impl Scenery {
    pub fn new(scenario: &Scenario, world: &World) -> Result<Self> {
        let spec = scenario.spec().clone();
        let floors = spec.floors.iter().zip(&world.layout.floors);
        let floors = floors
            .map(|(floor, frame)| FloorShape::new(&floor.walkable, frame))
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
        })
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
        let mut spots = layout.floors[..floor]
            .iter()
            .filter_map(|it| it.cell(it.to_lattice(position).round().as_ivec2()));
        spots.any(|below| grid.at(below).is_walkable())
    };
    let sample =
        Vec::from_iter(grid.cells().filter(|&cell| grid.at(cell).is_walkable()).step_by(37));
    layout.floors.len() > 1
        && 3 * sample.iter().filter(|cell| is_covered(cell)).count() < sample.len()
}

impl FloorShape {
    fn new(walkable: &MultiPolygon, frame: &Frame) -> Result<Self> {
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
        Ok(Self { fill: triangles(walkable, to_grid)?, walls, wall_spacing: 2.0 * area / length })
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

fn triangles(region: &MultiPolygon, place: impl Fn(DVec2) -> Vec2) -> Result<Mesh<Vec2>> {
    let mut outline = Path::builder();
    for ring in rings(region) {
        let points =
            Vec::from_iter(ring.coords().map(|&corner| place(point(corner)).to_array().into()));
        outline.add_polygon(Polygon { points: &points, closed: true });
    }
    let mut mesh = Mesh::new();
    let mut builder =
        BuffersBuilder::new(&mut mesh, |it: FillVertex| Vec2::from(it.position().to_array()));
    // At the default tolerance, edges that pass within a few centimeters of each other are merged.
    (FillTessellator::new().tessellate_path(
        &outline.build(),
        &FillOptions::tolerance(1e-4),
        &mut builder,
    ))
    .map_err(|error| Error::machine(format!("the plan cannot be drawn: {error}")))?;
    Ok(mesh)
}
