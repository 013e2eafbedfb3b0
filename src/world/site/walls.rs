//! Turns a floor's true outline into walkable cells and allowed steps.

use std::sync::OnceLock;

use geo::line_intersection::{LineIntersection, line_intersection};
use geo::{Intersects, Line, LinesIter, MultiPolygon};
use glam::{DVec2, IVec2};
use rayon::prelude::*;
use rstar::{RTree, RTreeObject};
use rustc_hash::FxHashSet;

use super::layout::{Frame, SAMPLE_OFFSET};
use super::raster::{self, DIAGONALS, STRAIGHTS};
use crate::geometry::{self, nearest_on, point};
use crate::model::grid::{Cell, Direction, Grid, STEPS, Terrain};
use crate::scenario::mistake::Checked;
use crate::scenario::spec::{Floor, Profile, Spec};

/// As a cosine: a corner is sharp from a turn of 30° on.
const SHARP: f64 = 0.866;

/// Notes for each cell which of the 5 × 5 around it are walkable, but cannot be reached within those.
pub fn hide_neighbors(grid: &mut Grid) {
    const ALL_STEPS: u32 = STEPS & !(1 << Direction::STAY.0);
    // The steps that lead to a later cell of the window.
    const ONWARD: [IVec2; 4] = [IVec2::X, IVec2::new(-1, 1), IVec2::Y, IVec2::ONE];
    let at_walls =
        grid.cells().filter(|&it| grid.at(it).is_walkable() && grid.at(it).steps() != ALL_STEPS);
    let mut near_walls = vec![false; grid.len()];
    for cell in at_walls {
        grid.steps(cell)
            .map(|(_, next)| next)
            .chain([cell])
            .for_each(|it| near_walls[it.index()] = true);
    }
    let hidden_from = |cell: Cell| {
        let (mut walkable, mut steps) = (0, [0; 4]);
        for (bit, row, column) in (0..25).map(|bit| (bit, bit / 5, bit % 5)) {
            let ground = grid.at(Cell(cell.0 + row * grid.width + column - 2 * grid.width - 2));
            walkable |= u32::from(ground.is_walkable()) << bit;
            for (steps, offset) in steps.iter_mut().zip(ONWARD) {
                let stays_within =
                    (IVec2::new(column as i32, row as i32) + offset).as_uvec2().max_element() < 5;
                *steps |= u32::from(stays_within && ground.allows(Direction::of(offset))) << bit;
            }
        }
        let (mut reached, mut before) = (1u32 << 12, 0);
        while reached != before {
            before = reached;
            for (steps, shift) in steps.into_iter().zip(ONWARD.map(|it| 5 * it.y + it.x)) {
                reached |= (reached & steps) << shift | (reached >> shift & steps);
            }
        }
        (reached != walkable).then_some((cell, walkable & !reached))
    };
    let cells = (0..grid.len() as u32).into_par_iter().filter(|&it| near_walls[it as usize]);
    for (cell, hidden) in cells.map(Cell).filter_map(hidden_from).collect::<Vec<_>>() {
        grid.edit(cell, |it| it.hidden = hidden);
    }
}

/// A step is allowed if it joins two walkable cells and crosses no wall, however thin. Under the paper's
/// rules a diagonal one also needs all four sides of its square. Otherwise it only may not cut a sharp corner
/// that there is a way around.
pub fn lay_floor(
    frame: &mut Frame,
    floor: &Floor,
    profile: Profile,
    grid: &mut Grid,
) -> Checked<()> {
    let key = floor.key.field("walkable");
    let cells = raster::cells_in(frame, &floor.walkable, &key)?;
    if cells.is_empty() {
        return Err(key
            .mistake(format!("no part of it is wide enough for a cell of {} m", frame.cell_size))
            .help(
                "coordinates are in meters; was this plan drawn in another unit, such as degrees?",
            ));
    }
    for cell in &cells {
        grid.terrain[cell.index()] = Terrain::FLOOR;
    }
    let offsets = [STRAIGHTS, DIAGONALS].concat();
    for &cell in &cells {
        for direction in offsets.iter().copied().map(Direction::of) {
            if grid.at(grid.neighbor(cell, direction)).is_walkable() {
                grid.set_step(cell, direction, true);
            }
        }
    }

    let mut touched = Vec::new();
    for edge in raster::edges(&floor.walkable) {
        touched.push(frame.to_lattice(edge[0]));
        for crossing in raster::crossings(frame, edge, &offsets) {
            if let Some(cell) = frame.cell(crossing.start) {
                grid.set_step(cell, crossing.direction(), false);
            }
            touched
                .push(crossing.start.as_dvec2() + crossing.fraction * crossing.offset.as_dvec2());
        }
        note_off_center(frame, touched.drain(..));
    }

    // The lower left cell of each square that has a sharp corner in it.
    let mut cornered = FxHashSet::default();
    for ring in geometry::rings(&floor.walkable) {
        let pairs = ring.lines().zip(ring.lines().skip(1).chain(ring.lines()));
        let way = |wall: &Line| point(wall.delta()).normalize_or_zero();
        let corners = pairs
            .filter(|(one, next)| way(one).dot(way(next)) < SHARP)
            .map(|(one, _)| point(one.end));
        cornered.extend(corners.map(|it| frame.to_lattice(it).floor().as_ivec2()));
    }
    for &cell in &cells {
        for offset in DIAGONALS {
            let ways = grid.ways_around(cell, offset);
            let cuts_corner = || {
                ways != [false; 2]
                    && cornered.contains(&(frame.spot(cell) + offset.min(IVec2::ZERO)))
            };
            if ways != [true; 2] && (profile == Profile::Paper || cuts_corner()) {
                grid.set_step(cell, Direction::of(offset), false);
            }
        }
    }
    Ok(())
}

/// Notes the cells whose sample point is so near to a point of a wall that their center may be in it.
fn note_off_center(frame: &mut Frame, on_walls: impl Iterator<Item = DVec2>) {
    let near = 3.0 * SAMPLE_OFFSET.length() / frame.cell_size;
    for at in on_walls.filter(|at| at.distance(at.round()) < near) {
        if let Some(cell) =
            frame.cell(at.round().as_ivec2()).filter(|it| !frame.moved.contains_key(it))
        {
            frame.moved.insert(cell, frame.position(cell) + SAMPLE_OFFSET);
        }
    }
}

/// A floor's outline, for questions about positions that are not on the lattice.
pub struct Walls<'a> {
    walkable: &'a MultiPolygon,
    index: OnceLock<RTree<Line>>,
}

impl<'a> Walls<'a> {
    /// The walls of each floor.
    pub fn of(spec: &'a Spec) -> Vec<Self> {
        spec.floors
            .iter()
            .map(|floor| Self { walkable: &floor.walkable, index: OnceLock::new() })
            .collect()
    }

    fn beside(&self, line: Line) -> impl Iterator<Item = &Line> {
        self.index().locate_in_envelope_intersecting(line.envelope())
    }

    fn index(&self) -> &RTree<Line> {
        self.index.get_or_init(|| RTree::bulk_load(self.walkable.lines_iter().collect()))
    }

    /// The place nearby at which a disc touches no wall, unless it is in a wedge or a slit.
    pub fn place_for(&self, position: DVec2, radius: f64) -> Option<DVec2> {
        let mut center = position;
        for _ in 0..4 {
            let walls =
                self.index().locate_within_distance(center.to_array().into(), radius * radius);
            let offsets = walls.map(|wall| center - nearest_on(wall, center));
            let Some(offset) = offsets.min_by(|a, b| a.length().total_cmp(&b.length())) else {
                return Some(center).filter(|&it| it == position || self.is_clear([position, it]));
            };
            center += offset.try_normalize()? * (radius + 1e-4 - offset.length());
        }
        None
    }

    /// The nearest point of any wall.
    pub fn nearest(&self, position: DVec2) -> Option<DVec2> {
        self.index()
            .nearest_neighbor(position.to_array().into())
            .map(|wall| nearest_on(wall, position))
    }

    /// Whether a disc touches no wall.
    pub fn has_room(&self, center: DVec2, radius: f64) -> bool {
        self.index()
            .locate_within_distance(center.to_array().into(), radius * radius)
            .next()
            .is_none()
    }

    /// Where walls cross a segment, in order along it.
    pub fn cuts(&self, [from, to]: [DVec2; 2]) -> Vec<DVec2> {
        let line = geometry::segment([from, to]);
        let cut = |wall: &Line| match line_intersection(line, *wall)? {
            LineIntersection::SinglePoint { intersection, .. } => Some(point(intersection)),
            LineIntersection::Collinear { .. } => None,
        };
        let mut cuts = Vec::from_iter(self.beside(line).filter_map(cut));
        cuts.sort_by(|a, b| a.distance(from).total_cmp(&b.distance(from)));
        cuts
    }

    /// Whether no wall stands between two positions in meters.
    pub fn is_clear(&self, [from, to]: [DVec2; 2]) -> bool {
        let sight = geometry::segment([from, to]);
        !self.beside(sight).any(|wall| wall.intersects(&sight))
    }

    /// Whether no wall stands between two points that lie on walls.
    pub fn spans(&self, [from, to]: [DVec2; 2]) -> bool {
        self.is_clear([from.move_towards(to, 0.005), to.move_towards(from, 0.005)])
    }

    /// Whether no wall stands between the cell at `spot` and a point.
    pub fn in_sight(&self, frame: &Frame, spot: IVec2, position: DVec2) -> bool {
        self.is_clear([frame.to_meters(spot.as_dvec2()), position])
    }
}
