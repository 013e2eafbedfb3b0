//! A place that people pass, and whether the way narrows there.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::{DVec2, IVec2};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::grid::{Cell, STRAIGHT};
use crate::scenario::spec::Stair;
use crate::world::World;
use crate::world::site::raster;

/// One way through a segment.
#[derive(Clone)]
pub struct Gap {
    pub floor: usize,
    pub ends: [DVec2; 2],
    /// Each from the cell before it to the cell behind it.
    pub steps: Vec<(Cell, Cell)>,
    /// How many times wider the way before it has to be for it to count.
    pub least_narrowing: f64,
}

impl Gap {
    /// Both ways through a segment, unless no step crosses it.
    pub fn both_ways(
        world: &World,
        floor: usize,
        ends: [DVec2; 2],
        least_narrowing: f64,
    ) -> Option<[Self; 2]> {
        let steps = raster::steps_across(&world.layout.floors[floor], ends, &world.grid);
        let one_way = |side: f64| {
            let crossing = steps.iter().filter(|(_, direction)| {
                side * (ends[1] - ends[0]).perp_dot(direction.offset().as_dvec2()) > 0.0
            });
            let steps = crossing
                .map(|&(cell, direction)| (cell, world.grid.neighbor(cell, direction)))
                .collect();
            Self { floor, ends, steps, least_narrowing }
        };
        (!steps.is_empty()).then(|| [1.0, -1.0].map(one_way))
    }

    /// The way into an exit, across the direction that it is entered in. Without a true `width`, it
    /// is as wide as its cells.
    pub fn into_exit(
        world: &World,
        cells: &[Cell],
        width: Option<f64>,
        least_narrowing: f64,
    ) -> Option<Self> {
        let ways_in = |&cell: &Cell| world.grid.steps(cell).map(move |(_, before)| (before, cell));
        let steps: Vec<(Cell, Cell)> = cells
            .iter()
            .flat_map(ways_in)
            .filter(|(before, _)| world.grid.exit(*before) == 0)
            .collect();
        let floor = world.layout.floor_of(steps.first()?.1);
        let positions = || cells.iter().map(|&cell| world.layout.locate(cell).1);
        let middle = positions().sum::<DVec2>() / cells.len() as f64;
        let inward: IVec2 = steps
            .iter()
            .map(|&(before, cell)| world.grid.spot(cell) - world.grid.spot(before))
            .sum();
        // One that is open all around is measured along its longer side.
        let spread: DVec2 = positions().map(|at| (at - middle).abs()).sum();
        let axis = inward.perp().as_dvec2().normalize_or(if spread.x < spread.y {
            DVec2::Y
        } else {
            DVec2::X
        });
        let along = || positions().map(|at| (at - middle).dot(axis));
        let half_cell = world.layout.cell_size / 2.0;
        let ends =
            [along().fold(0.0, f64::min) - half_cell, along().fold(0.0, f64::max) + half_cell];
        let ends = width
            .map_or(ends, |width| [-0.5, 0.5].map(|side| ends[0].midpoint(ends[1]) + side * width));
        Some(Self { floor, ends: ends.map(|end| middle + end * axis), steps, least_narrowing })
    }

    /// The way onto a stair from the floor below it, which has no jambs there.
    pub fn onto_stair(world: &World, stair: &Stair, least_narrowing: f64) -> Option<Self> {
        let (frame, grid) = (&world.layout.floors[stair.label.floor], &world.grid);
        let cells =
            raster::walkable_cells_in(frame, &stair.footprint, &stair.label.key, grid).ok()?;
        let steps = Vec::from_iter(
            (cells.into_iter().map(|cell| (grid.properties(cell).link, cell))).filter(
                |&(before, _)| before != Cell(0) && world.layout.floor_of(before) == stair.lower,
            ),
        );
        let ends = stair.edges()[0];
        (!steps.is_empty()).then_some(Self { floor: stair.lower, ends, steps, least_narrowing })
    }

    /// A cap makes a queue however wide the way is.
    pub fn is_capped(&self) -> bool {
        self.least_narrowing == 0.0
    }

    pub fn width(&self) -> f64 {
        self.ends[0].distance(self.ends[1])
    }

    pub fn middle(&self) -> DVec2 {
        self.ends[0].midpoint(self.ends[1])
    }

    /// How many people fit through it side by side on the grid.
    pub fn lanes(&self, world: &World) -> usize {
        let along = |axis: u32| {
            self.steps.iter().filter(|(from, to)| from.0.abs_diff(to.0) == axis).count()
        };
        let links = self.steps.iter().filter(|(from, to)| world.grid.properties(*from).link == *to);
        along(1).max(along(world.grid.width)).max(links.count())
    }

    /// The floor before it, over that of a corridor of its own width. A bend has about 1.
    pub fn narrowing(&self, world: &World) -> f64 {
        if self.is_capped() {
            return f64::INFINITY;
        }
        let reach = 4.0 * self.width();
        let before = self.walk(world, reach, self.steps.iter().map(|(before, _)| *before));
        world.layout.area_of(before.count()) / (reach * self.width())
    }

    /// The cells within a walk of `meters` on either side, other than those of exits.
    pub fn surroundings(&self, world: &World, meters: f64) -> Vec<Cell> {
        let cells = self.walk(
            world,
            meters,
            self.steps.iter().flat_map(|&(before, behind)| [before, behind]),
        );
        cells.filter(|&cell| world.grid.exit(cell) == 0).take(crate::limits::LOOP_CELLS).collect()
    }

    /// Whether a walk of `meters` that does not pass it gets as near to the goal of a path layer.
    pub fn has_alternative(&self, world: &World, layer: &[u32], meters: f64) -> bool {
        let behind = self.steps.iter().map(|(_, behind)| layer[behind.index()]).min();
        let mut cells = self.walk(world, meters, self.steps.iter().map(|(before, _)| *before));
        cells.any(|cell| Some(layer[cell.index()]) <= behind)
    }

    /// The cells within a walk of `meters` from it, by way of `starts` and neither through it nor
    /// through an exit, the nearest first.
    fn walk(
        &self,
        world: &World,
        meters: f64,
        starts: impl Iterator<Item = Cell>,
    ) -> impl Iterator<Item = Cell> {
        let limit = (meters / world.layout.cell_size * f64::from(STRAIGHT)) as u32;
        let through: FxHashSet<&(Cell, Cell)> = self.steps.iter().collect();
        let mut front: BinaryHeap<_> = starts.map(|cell| Reverse((STRAIGHT / 2, cell))).collect();
        // The least distance offered so far, or 0 once a cell is done.
        let mut best = FxHashMap::default();
        std::iter::from_fn(move || {
            let Reverse((distance, cell)) = std::iter::from_fn(|| front.pop())
                .find(|Reverse((_, cell))| best.insert(*cell, 0) != Some(0))?;
            for (direction, next) in world.grid.steps(cell).filter(|_| world.grid.exit(cell) == 0) {
                let offer = distance + direction.length();
                if offer <= limit
                    && best.get(&next).is_none_or(|&known| offer < known)
                    && !through.contains(&(cell, next))
                {
                    best.insert(next, offer);
                    front.push(Reverse((offer, next)));
                }
            }
            Some(cell)
        })
    }
}
