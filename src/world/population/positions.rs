//! Finds a cell for every person at the start.

use geo::{Area, MultiPolygon};
use glam::{DVec2, IVec2};

use super::{arrivals, groups};
use crate::limits;
use crate::model::grid::Cell;
use crate::random::Rng;
use crate::scenario::mistake::{Checked, Key, Mistake};
use crate::scenario::spec::{Crowd, Placement, Positions};
use crate::world::goals::Goal;
use crate::world::reach::Reach;
use crate::world::site::raster::cells_near;
use crate::world::site::{Site, raster};
use crate::world::size;

/// Where a crowd's people start.
#[derive(Clone, Default)]
pub struct Seats {
    pub count: usize,
    /// One for each person, or those that a source brings its people in at.
    pub cells: Vec<Cell>,
    /// When each is due at their source.
    pub times: Vec<f64>,
}

impl From<Vec<Cell>> for Seats {
    fn from(cells: Vec<Cell>) -> Self {
        Self { count: cells.len(), cells, times: Vec::new() }
    }
}

/// The seats of each crowd.
pub fn find(
    site: Site,
    reach: &Reach,
    seed: u64,
    warnings: &mut Vec<Mistake>,
) -> Checked<Vec<Seats>> {
    let crowds = &site.spec.crowds;
    // Those with the least choice go first, so that a crowd within another's area still fits.
    let choice = |crowd: &Crowd| match &crowd.placement {
        Placement::Positions(_) | Placement::Source { .. } => 0.0,
        Placement::Count(region, _) | Placement::Density(region, _) => region.unsigned_area(),
    };
    let mut order: Vec<(f64, usize)> = crowds.iter().map(choice).zip(0..).collect();
    order.sort_by(|a, b| a.0.total_cmp(&b.0));

    let widest = site.spec.model.steering.as_ref().map(|_| site.spec.widest_radius());
    let mut usher =
        Usher { site, reach, seed, widest, taken: vec![false; site.grid.len()], placed: 0 };
    let mut seats = vec![Seats::default(); crowds.len()];
    for (_, index) in order {
        let crowd = &crowds[index];
        seats[index] = match &crowd.placement {
            Placement::Positions(positions) => {
                usher.at_positions(crowd, positions, warnings)?.into()
            }
            Placement::Count(region, count) => {
                let (cells, _) = usher.open_room(crowd, region, warnings)?;
                usher.spread(crowd, cells, *count as usize, "count")?.into()
            }
            Placement::Density(region, density) => {
                let floor_space = size::floor_space(site.spec, crowd, region);
                let (cells, share) = usher.open_room(crowd, region, warnings)?;
                usher
                    .spread(
                        crowd,
                        cells,
                        (density * floor_space * share).round() as usize,
                        "density",
                    )?
                    .into()
            }
            Placement::Source { region, count, .. } => {
                size::check_people(site.spec, *count as usize, &crowd.label.key.field("rate"))?;
                usher.at_source(crowd, region, arrivals::times(site.spec, crowd, seed))?
            }
        };
    }
    Ok(seats)
}

struct Usher<'a> {
    site: Site<'a>,
    reach: &'a Reach,
    seed: u64,
    /// The largest radius, if people have bodies.
    widest: Option<f64>,
    taken: Vec<bool>,
    placed: usize,
}

impl Usher<'_> {
    fn admit(&mut self, count: usize, key: &Key) -> Checked<()> {
        self.placed += count;
        size::check_people(self.site.spec, self.placed, key)
    }

    fn is_free(&self, cell: Cell) -> bool {
        !self.taken[cell.index()] && self.site.grid.exit(cell) == 0
    }

    /// Marks the cells in which another body would touch one of this crowd at a position.
    fn keep_clear_of(&mut self, crowd: &Crowd, position: DVec2) {
        let (frame, reach) = (
            &self.site.layout.floors[crowd.label.floor],
            crowd.widest_radius() + self.widest.unwrap_or(0.0),
        );
        let [low, high] =
            [position - reach, position + reach].map(|it| frame.to_lattice(it).round().as_ivec2());
        let cells = (low.y..=high.y)
            .flat_map(|y| (low.x..=high.x).filter_map(move |x| frame.cell(IVec2::new(x, y))));
        for cell in cells.filter(|&cell| frame.position(cell).distance(position) < reach) {
            self.taken[cell.index()] = true;
        }
    }

    /// Up to `count` of the cells, at random, in which bodies wider than a cell touch nothing.
    fn spaced(&mut self, crowd: &Crowd, mut cells: Vec<Cell>, count: usize) -> Vec<Cell> {
        let (Site { layout, walls, .. }, all, mut chosen) = (self.site, cells.len(), Vec::new());
        self.rng(crowd).draw_to_front(&mut cells, all);
        for cell in cells {
            let (floor, position) = layout.locate(cell);
            if chosen.len() < count
                && self.is_free(cell)
                && walls[floor].has_room(position, crowd.widest_radius())
            {
                self.keep_clear_of(crowd, position);
                chosen.push(cell);
            }
        }
        chosen
    }

    /// The cells of a crowd's area that someone could stand in.
    fn standing_room(&self, crowd: &Crowd, region: &MultiPolygon) -> Checked<Vec<Cell>> {
        let (Site { layout, grid, .. }, key) = (self.site, crowd.label.key.field("area"));
        let mut cells = raster::cells_for(self.site, crowd.label.floor, region, &key)?;
        cells.retain(|&cell| grid.exit(cell) == 0);
        let (walls, radius) = (&self.site.walls[crowd.label.floor], crowd.widest_radius());
        let has_room = |&cell: &Cell| walls.place_for(layout.locate(cell).1, radius).is_some();
        if self.widest.is_some() && cells.iter().any(has_room) {
            cells.retain(has_room);
        }
        if cells.is_empty() {
            return Err(
                key.mistake("people do not fit: this area is off the floor, or within an exit")
            );
        }
        if !cells.iter().all(|&cell| self.reach.is_sliver(cell)) {
            cells.retain(|&cell| !self.reach.is_sliver(cell));
        }
        Ok(cells)
    }

    /// The part of that room in which the crowd may start, and its share of the whole.
    fn open_room(
        &self,
        crowd: &Crowd,
        region: &MultiPolygon,
        warnings: &mut Vec<Mistake>,
    ) -> Checked<(Vec<Cell>, f64)> {
        let cells = self.standing_room(crowd, region)?;
        let is_open = |&cell: &Cell| {
            !crowd.is_reachable_only
                || self.site.spec.exits.is_empty()
                || self.reach.connects(cell, Goal::NearestExit)
        };
        let (open, sealed): (Vec<_>, Vec<_>) = cells.into_iter().partition(is_open);
        if let Some(&cell) = sealed.first() {
            let (floor, at) = self.site.layout.locate(cell);
            let (area, place) =
                (self.site.layout.area_of(sealed.len()), self.site.spec.place_name(floor, at));
            let cause =
                format!("nobody is placed in {area:.0} m² that have no way out, as at {place}");
            let mistake = crowd
                .label
                .key
                .field("reachable_only")
                .mistake(cause)
                .help("`throng check --preview plan.png` marks them");
            if open.is_empty() {
                return Err(mistake);
            }
            warnings.push(mistake);
        }
        let share = open.len() as f64 / (open.len() + sealed.len()) as f64;
        Ok((open, share))
    }

    fn rng(&self, crowd: &Crowd) -> Rng {
        Rng::new(self.seed, &format!("cells of {}", crowd.label.name))
    }

    fn at_source(
        &mut self,
        crowd: &Crowd,
        region: &MultiPolygon,
        times: Vec<f64>,
    ) -> Checked<Seats> {
        self.admit(times.len(), &crowd.label.key.field("rate"))?;
        let mut cells = self.standing_room(crowd, region)?;
        if cells.len() > limits::LOOP_CELLS {
            self.rng(crowd).draw_to_front(&mut cells, limits::LOOP_CELLS);
            cells.truncate(limits::LOOP_CELLS);
        }
        Ok(Seats { count: times.len(), cells, times })
    }

    /// A random choice of `cells`, each as likely as the floor that it stands for is large.
    fn spread(
        &mut self,
        crowd: &Crowd,
        mut cells: Vec<Cell>,
        count: usize,
        field: &str,
    ) -> Checked<Vec<Cell>> {
        let (Site { layout, grid, .. }, key) = (self.site, crowd.label.key.field(field));
        self.admit(count, &key)?;
        cells.retain(|&cell| self.is_free(cell));
        if self.widest.is_some_and(|it| it + crowd.widest_radius() > layout.cell_size) {
            cells = self.spaced(crowd, cells, count);
            if count > cells.len() {
                let cause = format!(
                    "the crowd does not fit: {count} people, but only {} bodies found room at random",
                    cells.len()
                );
                return Err(key
                    .mistake(cause)
                    .help("give them a smaller `radius`, or `positions`"));
            }
        }
        if count > cells.len() {
            let (room, densest) = (cells.len(), 1.0 / layout.area_of(1));
            return Err(key
                .mistake(format!(
                    "the crowd does not fit: {count} people, but its area has room for {room}"
                ))
                .help(format!(
                    "a cell holds one person ({densest:.2} per m²); \
                     obstacles, exits and other crowds take room"
                )));
        }
        if crowd.group_size.is_some() {
            let all = cells.len();
            self.rng(crowd).draw_to_front(&mut cells, all);
            cells = groups::seat(grid, &groups::split(crowd, count, self.seed), &cells);
        } else {
            let frame = &layout.floors[crowd.label.floor];
            cells = self.rng(crowd).draw_weighted(
                cells.into_iter().map(|it| (it, frame.share_of(it))).collect(),
                count,
            );
            // In the grid's order, neighbors are close in memory.
            cells.sort_unstable();
        }
        for cell in &cells {
            self.taken[cell.index()] = true;
        }
        Ok(cells)
    }

    fn at_positions(
        &mut self,
        crowd: &Crowd,
        Positions { points: positions, lines, file }: &Positions,
        warnings: &mut Vec<Mistake>,
    ) -> Checked<Vec<Cell>> {
        let key = crowd.label.key.field("positions");
        self.admit(positions.len(), &key)?;
        let (mut cells, mut moved, mut on_exits) = (Vec::new(), 0, 0);
        for (index, &position) in positions.iter().enumerate() {
            let refusal = |cause: &str| {
                let cause = format!("({}, {}) {cause}", position.x, position.y);
                match lines.get(index) {
                    Some(line) => key.mistake(format!("{file}: line {line}: {cause}")),
                    None => key.item(index).mistake(cause),
                }
            };
            let mut candidates = cells_near(self.site, crowd.label.floor, position).peekable();
            let nearest =
                *candidates.peek().ok_or_else(|| refusal("is off the floor, or in an obstacle"))?;
            let cell = if self.site.grid.exit(nearest) != 0 {
                on_exits += 1;
                nearest
            } else if self.widest.is_some() {
                self.keep_clear_of(crowd, position);
                nearest
            } else {
                (candidates.find(|&cell| self.is_free(cell)))
                    .ok_or_else(|| refusal("does not fit: every cell near it is taken"))?
            };
            moved += usize::from(cell != nearest);
            self.taken[cell.index()] = true;
            cells.push(cell);
        }
        let crowded = self
            .widest
            .map_or(0, |_| count_closer_than(2.0 * crowd.widest_radius() - 0.01, positions));
        for (count, what) in [
            (crowded, "are so near to another that the bodies overlap at first"),
            (moved, "share a cell with another, and were moved to the nearest free one"),
            (on_exits, "are in an exit, so those people are out at time 0"),
        ] {
            if count > 0 {
                warnings.push(key.mistake(format!("{count} of these positions {what}")));
            }
        }
        Ok(cells)
    }
}

fn count_closer_than(distance: f64, positions: &[DVec2]) -> usize {
    let all = rstar::RTree::bulk_load(positions.iter().map(DVec2::to_array).collect());
    let has_neighbor = |at: &&DVec2| {
        all.locate_within_distance(at.to_array(), distance * distance).nth(1).is_some()
    };
    positions.iter().filter(has_neighbor).count()
}
