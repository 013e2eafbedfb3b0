//! Long-term planning for people with goals of their own: A* over the grid, on the host.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU32, Ordering};

use glam::Vec2;

use super::search::Search;
use super::walls::Walls;
use super::{Body, Node, SKIN, Steering};
use crate::model::agents::NOBODY;
use crate::model::fields::troughs::{CORE, HAZARDS, NAT, depth_of, trough_at};
use crate::model::grid::{Cell, DIAGONAL, Direction, Grid, STEPS, STRAIGHT};

/// The most meters between two nodes.
const NODE_SPACING: f32 = 2.0;
/// How many times its length a step counts where the body would scrape a wall.
const SCRAPE: u32 = 4;
/// What an exit cell adds to that factor. Stepping on one ends the walk, so routes avoid it unless
/// the goal is there.
const EXIT_TOLL: u32 = 1000;
/// What a hazard adds to that factor for each `NAT` of its trough's depth.
const HAZARD_DETOUR: u32 = 10;

/// The rest of a route is overestimated by this factor. Among many obstacles that spares most of
/// the search, and costs no more length than the grid's eight directions do.
const GREED: f32 = 1.08;

pub struct Router<'a> {
    steering: &'a Steering,
    grid: &'a Grid,
    walls: &'a Walls,
    troughs: &'a [u32],
    /// For each cell, a number that it shares with those that it is connected to, or 0.
    parts: Vec<u32>,
    /// How far apart the points may be at which a straight walk is checked.
    longest_stride: f32,
    /// The distance from each cell's center to a wall, as the bits of an `f32`, or 0 until a search
    /// has needed it.
    rooms: Vec<AtomicU32>,
    /// Search tables that no thread is using, kept for reuse.
    searches: Mutex<Vec<Search>>,
}

impl<'a> Router<'a> {
    pub fn new(
        steering: &'a Steering,
        grid: &'a Grid,
        walls: &'a Walls,
        troughs: &'a [u32],
    ) -> Self {
        let mut parts = vec![0; grid.len()];
        let is_open =
            |cell| grid.at(cell).is_walkable() && trough_at(troughs, cell, HAZARDS) & CORE == 0;
        for start in grid.cells().filter(|&cell| is_open(cell)) {
            let mut pending = vec![start];
            while let Some(cell) = pending.pop() {
                if parts[cell.index()] == 0 {
                    parts[cell.index()] = start.0;
                    let steps = grid.steps(cell).map(|(_, next)| next);
                    pending.extend(steps.filter(|&next| parts[next.index()] == 0 && is_open(next)));
                }
            }
        }
        let is_bare = troughs.is_empty()
            && grid.property_table.list.iter().all(|it| it.barred | it.exit == 0);
        let longest_stride = if is_bare { f32::MAX } else { steering.cell_size.max(5.0 * SKIN) };
        Self {
            steering,
            grid,
            walls,
            troughs,
            parts,
            longest_stride,
            rooms: grid.cells().map(|_| AtomicU32::new(0)).collect(),
            searches: Mutex::default(),
        }
    }

    fn cell_at(&self, position: Vec2) -> Cell {
        self.steering.cell_at(self.grid, position)
    }

    fn room_in(&self, cell: Cell) -> f32 {
        let known = &self.rooms[cell.index()];
        if known.load(Ordering::Relaxed) == 0 {
            let room = self.walls.room_at(self.steering, self.steering.center_of(self.grid, cell));
            known.store(room.to_bits(), Ordering::Relaxed);
        }
        f32::from_bits(known.load(Ordering::Relaxed))
    }

    /// Whether a body in a cell can get to a point, one-way zones aside.
    pub fn connects(&self, start: Cell, point: Vec2) -> bool {
        let around = Direction::among(STEPS).map(|it| self.grid.neighbor(self.cell_at(point), it));
        around.filter(|cell| self.parts[cell.index()] == self.parts[start.index()]).any(|cell| {
            self.walls.is_clear(self.steering, self.steering.center_of(self.grid, cell), point)
        })
    }

    /// The nodes that lead to each goal in turn, if all can be reached.
    pub fn route(&self, mut cell: Cell, body: &Body, goals: &[Node]) -> Option<Vec<Node>> {
        let (mut nodes, mut position) = (Vec::new(), body.position);
        for goal in goals {
            let (corners, end) = self.corners(cell, position, body.radius, goal)?;
            let start = nodes.len();
            for ends in corners.windows(2) {
                let pieces = (ends[0].distance(ends[1]) / NODE_SPACING).ceil();
                nodes.extend(
                    (0..pieces as u32)
                        .map(|nth| Node::at(ends[0].lerp(ends[1], nth as f32 / pieces))),
                );
            }
            nodes.push(*goal);
            let index = nodes.len() as u32 - 1;
            nodes[start..].iter_mut().for_each(|node| node.goal = index);
            (cell, position) = (end, corners[corners.len() - 1]);
        }
        nodes.push(Node { goal: NOBODY, ..Node::at(position) });
        Some(nodes)
    }

    /// Where the route turns, with both of its ends, and the cell that it ends in.
    fn corners(
        &self,
        start: Cell,
        position: Vec2,
        radius: f32,
        goal: &Node,
    ) -> Option<(Vec<Vec2>, Cell)> {
        let (grid, steering) = (self.grid, self.steering);
        let end = goal.nearest_to(position);
        if end == position {
            return Some((vec![position], start));
        }
        if !self.connects(start, end) && !self.connects(start, goal.position) {
            return None;
        }
        if self.is_plain(position, end, radius) && grid.at(self.cell_at(end)).is_walkable() {
            return Some((vec![position, end], self.cell_at(end)));
        }
        let center = |cell| steering.center_of(grid, cell);
        let apart =
            |cell| (goal.nearest_to(center(cell)) - center(cell)).abs() / steering.cell_size;
        let steps = |cell: Cell| {
            let scrapes = self.room_in(cell) < radius;
            let depth = depth_of(trough_at(self.troughs, cell, HAZARDS));
            let toll = if grid.at(cell).is_exit() { EXIT_TOLL } else { 0 };
            let factor = NAT * (toll + if scrapes { SCRAPE } else { 1 }) + HAZARD_DETOUR * depth;
            let open = Direction::among(grid.moves_of(cell) & STEPS)
                .map(move |it| (grid.neighbor(cell, it), it));
            open.filter(|(next, _)| self.parts[next.index()] != 0)
                .map(move |(next, direction)| (next, direction.length() * factor / NAT))
        };
        let octile = |cell: Cell| {
            let apart = apart(cell);
            (GREED
                * (apart.max_element() * STRAIGHT as f32
                    + apart.min_element() * (DIAGONAL - STRAIGHT) as f32)) as u32
        };
        let arrives = |cell: Cell| {
            apart(cell).max_element() <= 1.5
                && self.walls.is_clear(steering, center(cell), goal.nearest_to(center(cell)))
        };
        let spare = self.searches.lock().ok().and_then(|mut it| it.pop());
        let mut search = spare.unwrap_or_else(|| Search::new(grid.len()));
        let cells = search.route(start, steps, octile, arrives);
        if let Ok(mut searches) = self.searches.lock() {
            searches.push(search);
        }
        let cells = cells?;
        let last = cells[cells.len() - 1];

        // The route is pulled taut.
        let points =
            Vec::from_iter(cells.into_iter().map(center).chain([goal.nearest_to(center(last))]));
        let mut corners = vec![position];
        for pair in points.windows(2) {
            if !self.is_plain(corners[corners.len() - 1], pair[1], radius) {
                corners.push(pair[0]);
            }
        }
        corners.extend(points.last());
        Some((corners, last))
    }

    /// Whether a body can walk straight between two points, through nothing special.
    fn is_plain(&self, origin: Vec2, destination: Vec2, radius: f32) -> bool {
        let (way, length) = (destination - origin).normalize_and_length();
        let mut covered = 0.0;
        while covered <= length {
            let point = origin + way * covered;
            let (room, cell) = (self.walls.room_at(self.steering, point), self.cell_at(point));
            // Either end may be nearer to a wall than the body could stand.
            let needed = radius.min(covered).min(length - covered);
            let properties = self.grid.properties(cell);
            if room < needed
                || properties.barred != 0
                || properties.exit != 0
                || trough_at(self.troughs, cell, HAZARDS) != 0
            {
                return false;
            }
            covered += (room - radius).clamp(5.0 * SKIN, self.longest_stride);
        }
        self.walls.is_clear(self.steering, origin, destination)
    }
}
