//! Each floor in 3D: its slab, its walls cut off low enough to see people, and the stairs that lead
//! down from it.

use geo::orient::Direction;
use geo::{Area, BooleanOps, Line, LinesIter, MultiPolygon, Orient, Polygon};
use glam::DVec2;
use rayon::prelude::*;

use super::mesh::{Mesh, triangles};
use super::{Scenery, elevations};
use crate::error::Result;
use crate::geometry::{self, nearest_on, point};
use crate::output::palette::Color;
use crate::scenario::spec::Stair;
use crate::view::shader_types::packed;

const GROUND: Color = [50, 59, 74];
const TREAD: Color = [112, 124, 146];
const WALL_SIDE: Color = [122, 134, 156];
const WALL_TOP: Color = [176, 186, 202];
/// Upright faces are lit from here, in plan.
const LIGHT: DVec2 = DVec2::new(-0.5, -0.866);

/// In meters: the depth of a slab; the width of a wall's top; the going of a step; the height of a
/// stair's sides.
const SLAB: f64 = 0.25;
const TOP: f64 = 0.07;
const GOING: f64 = 0.3;
const RAILING: f64 = 0.5;
/// An obstacle is solid if it is no thicker than a wall on average, or covers no more than so many
/// m². Any other may be a pitch or an atrium.
const THICKEST_WALL: f64 = 0.6;
const LARGEST_PILLAR: f64 = 12.0;

#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct Vertex {
    /// In cells: x and y in the plan; the elevation, which can be stretched; and the height above
    /// that.
    pub position: [f32; 4],
    /// Its alpha is 1 where people walk.
    pub color: u32,
}

pub fn of_floors(scenery: &Scenery) -> Result<Vec<Mesh<Vertex>>> {
    let solid = |floor| Builder { scenery, mesh: Mesh::new() }.floor(floor);
    (0..scenery.floors.len()).into_par_iter().map(solid).collect()
}

/// A position, an elevation and a height, in meters.
type Corner = (DVec2, f64, f64);

struct Builder<'a> {
    scenery: &'a Scenery,
    mesh: Mesh<Vertex>,
}

impl Builder<'_> {
    fn floor(mut self, floor: usize) -> Result<Mesh<Vertex>> {
        let Scenery { spec, floors, plan, .. } = self.scenery;
        let (shape, walkable) = (&floors[floor], &spec.floors[floor].walkable);
        let stairs = Vec::from_iter(
            spec.stairs.iter().filter(|it| it.label.floor == floor && it.joins_floors()),
        );
        // Stairwells are cut a little wider, which also removes their railings from the outline.
        let wells = stairs
            .iter()
            .map(|it| geometry::band(&geometry::path(it.path.iter().copied()), it.width + 0.01));
        let wells = geo::unary_union(&Vec::from_iter(wells));
        let level = walkable.difference(&wells).orient(Direction::Default);
        self.fill(&level, shape.elevation, 0.0, packed(GROUND, 255))?;

        // Where walls stand as close as rows of seats, they are lower and darker.
        let height = (0.4 * f64::from(shape.wall_spacing) * plan.cell_size).clamp(0.45, 1.2);
        let [side, top] = [WALL_SIDE, WALL_TOP]
            .map(|color| color.map(|it| (f64::from(it) * (0.4 + height / 2.0)) as u8));
        let heads = Vec::from_iter(
            stairs
                .iter()
                .map(|it| it.edges()[1])
                .map(|[a, b]| Line::new(a.to_array(), b.to_array())),
        );
        for edge in level.lines_iter() {
            let (from, to) = (point(edge.start), point(edge.end));
            let middle = from.midpoint(to);
            if heads.iter().any(|it| nearest_on(it, middle).distance(middle) < 0.02) {
                continue;
            }
            let (z, behind) = (shape.elevation, TOP * (from - to).normalize_or_zero().perp());
            self.upright([(from, z), (to, z)], [-SLAB, height], side);
            self.quad(
                [from, to, to + behind, from + behind].map(|it| (it, z, height)),
                packed(top, 0),
            );
        }
        let holes = walkable
            .iter()
            .flat_map(Polygon::interiors)
            .map(|it| Polygon::new(it.clone(), Vec::new()));
        let is_solid = |hole: &Polygon| match geometry::mean_width(hole) {
            // The tops of its walls already cover it.
            width if width < 2.0 * TOP => false,
            width => width <= THICKEST_WALL || hole.unsigned_area() <= LARGEST_PILLAR,
        };
        let pillars = MultiPolygon::from_iter(holes.filter(is_solid));
        self.fill(&pillars.difference(walkable), shape.elevation, height, packed(top, 0))?;
        stairs
            .into_iter()
            .for_each(|it| self.stair(it, [floors[it.lower].elevation, shape.elevation]));
        Ok(self.mesh)
    }

    /// Each piece of its path has a flight between two halves of landings, which meet in a miter.
    fn stair(&mut self, stair: &Stair, ends: [f64; 2]) {
        let path = &stair.path;
        let way = |piece: usize| (path[piece + 1] - path[piece]).normalize();
        let cut = |corner: usize| {
            let (before, after) = (way(corner.saturating_sub(1)), way(corner.min(path.len() - 2)));
            let across = (before + after).perp() / (1.0 + before.dot(after)).max(0.2);
            [-0.5, 0.5].map(|side| path[corner] + side * stair.width * across)
        };
        let (flights, mut so_far) = (elevations::flights(stair), 0.0);
        for (piece, &[from, to]) in flights.iter().enumerate() {
            let length = path[piece].distance(path[piece + 1]);
            let square = |along: f64| {
                [-0.5, 0.5].map(|side| {
                    path[piece] + way(piece).rotate(DVec2::new(along, side * stair.width))
                })
            };
            let [first, last] = [
                if from > 0.0 { square(from) } else { cut(piece) },
                if to < length { square(to) } else { cut(piece + 1) },
            ];
            let [low, high] =
                [from, to].map(|it| elevations::on_stair(stair, &flights, ends, so_far + it));
            let steps = if stair.is_ramp { 0 } else { ((to - from) / GOING).ceil() as u32 };
            self.flight([(cut(piece), low), (first, low)], 0);
            self.flight([(first, low), (last, high)], steps);
            self.flight([(last, high), (cut(piece + 1), high)], 0);
            so_far += length;
        }
    }

    /// A part of a stair between two cuts across it, each with its elevation. Without steps it is
    /// smooth.
    fn flight(&mut self, [(first, foot), (last, head)]: [([DVec2; 2], f64); 2], steps: u32) {
        let at = |step: u32| {
            let share = f64::from(step) / f64::from(steps.max(1));
            ([0, 1].map(|side| first[side].lerp(last[side], share)), foot + (head - foot) * share)
        };
        for step in 0..steps.max(1) {
            let [([a, b], low), ([d, c], high)] = [step, step + 1].map(at);
            let front = if steps == 0 { low } else { high };
            self.quad(
                [(a, front, 0.0), (b, front, 0.0), (c, high, 0.0), (d, high, 0.0)],
                packed(TREAD, 255),
            );
            self.quad(
                [(a, low, 0.0), (b, low, 0.0), (b, front, 0.0), (a, front, 0.0)],
                lit(TREAD, b - a),
            );
        }
        for side in [0, 1] {
            self.upright([(first[side], foot), (last[side], head)], [-SLAB, RAILING], WALL_SIDE);
        }
    }

    fn upright(
        &mut self,
        [(a, at_a), (b, at_b)]: [(DVec2, f64); 2],
        [low, high]: [f64; 2],
        color: Color,
    ) {
        self.quad(
            [(a, at_a, low), (b, at_b, low), (b, at_b, high), (a, at_a, high)],
            lit(color, b - a),
        );
    }

    fn quad(&mut self, corners: [Corner; 4], color: u32) {
        let (first, plan) = (self.mesh.vertices.len() as u32, &self.scenery.plan);
        self.mesh.vertices.extend(corners.map(|(position, elevation, height)| {
            let at = self.scenery.to_plan(position.extend(elevation));
            Vertex { position: at.extend(height / plan.cell_size).as_vec4().into(), color }
        }));
        self.mesh.indices.extend([0, 1, 2, 0, 2, 3].map(|it| first + it));
    }

    fn fill(
        &mut self,
        region: &MultiPolygon,
        elevation: f64,
        height: f64,
        color: u32,
    ) -> Result<()> {
        let (first, plan) = (self.mesh.vertices.len() as u32, &self.scenery.plan);
        let flat = triangles(region, |it| plan.to_grid(it).as_vec2())?;
        let [elevation, height] = [elevation, height].map(|it| (it / plan.cell_size) as f32);
        self.mesh.vertices.extend(
            flat.vertices
                .iter()
                .map(|it| Vertex { position: [it.x, it.y, elevation, height], color }),
        );
        self.mesh.indices.extend(flat.indices.iter().map(|it| first + it));
        Ok(())
    }
}

/// The color of an upright face that runs along a direction. Both its sides are alike.
fn lit(color: Color, along: DVec2) -> u32 {
    let light = 0.55 + 0.35 * along.normalize_or_zero().perp().dot(LIGHT).abs();
    packed(color.map(|it| (f64::from(it) * light) as u8), 0)
}
