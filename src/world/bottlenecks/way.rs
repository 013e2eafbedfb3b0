//! One way through an opening, and whether the floor narrows there.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::DVec2;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::geometry::gaps::Gap;
use crate::model::grid::{Cell, STRAIGHT};
use crate::world::World;
use crate::world::openings::{Kind, Opening};
use crate::world::site::raster;

/// The least narrowing between two jambs, and between a jamb and a plain wall, as at every bend.
const DOORWAY: f64 = 1.4;
const CORNER: f64 = 2.5;

/// One way through an opening.
#[derive(Clone)]
pub struct Way {
    pub floor: usize,
    pub ends: [DVec2; 2],
    /// Each from the cell before it to the cell behind it.
    pub steps: Vec<(Cell, Cell)>,
    /// How many times wider the way before it has to be for it to count.
    pub least_narrowing: f64,
    /// Whether the user has named it, so that it counts without a funnel.
    pub is_given: bool,
}

impl Way {
    /// Both ways through it, at each of its mouths. A gap beside a smaller obstacle has none.
    pub fn through(
        opening: &Opening,
        world: &World,
        is_narrowest: impl Fn(usize, &Gap) -> bool,
    ) -> Vec<Self> {
        let Opening { floor, kind, is_capped, .. } = *opening;
        let step = |cell, way| (cell, world.grid.destination(cell, way));
        let mouths = opening.passage.iter().flat_map(|it| it.mouths);
        let mut ways = Vec::new();
        for gap in mouths
            .filter(|it| it.width() <= it.bulks[0].min(it.bulks[1]) && is_narrowest(floor, it))
        {
            let steps = raster::steps_across(&world.layout.floors[floor], gap.ends, &world.grid)
                .into_iter();
            let sides: (Vec<_>, Vec<_>) = steps.partition(|it| {
                (gap.ends[1] - gap.ends[0]).perp_dot(it.1.offset().as_dvec2()) > 0.0
            });
            let least_narrowing =
                if gap.to_corner < 2.0 * world.layout.cell_size { DOORWAY } else { CORNER };
            let sides = [sides.0, sides.1]
                .map(|it| it.into_iter().map(|(cell, way)| step(cell, way)).collect());
            ways.extend(sides.map(|steps| Self {
                floor,
                ends: gap.ends,
                steps,
                least_narrowing,
                is_given: false,
            }));
        }
        let mut middle = opening.middle();
        if let Kind::Exit(index) = kind {
            let cells = &world.layers.exit_cells[index];
            let center = cells.iter().map(|&it| world.layout.locate(it).1).sum::<DVec2>()
                / cells.len() as f64;
            middle = if center.distance(middle) < opening.width { center } else { middle };
        }
        let half = (opening.ends[1] - opening.ends[0]).normalize_or_zero() * opening.width / 2.0;
        let is_given = is_capped || !matches!(kind, Kind::Gap | Kind::Door(_));
        for side in [true, false].into_iter().filter(|_| is_given) {
            let steps =
                opening.moves.iter().filter(|it| it.2 == side).map(|it| step(it.0, it.1)).collect();
            let least_narrowing = if is_capped { 0.0 } else { DOORWAY };
            ways.push(Self {
                floor,
                ends: [middle - half, middle + half],
                steps,
                least_narrowing,
                is_given,
            });
        }
        ways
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
