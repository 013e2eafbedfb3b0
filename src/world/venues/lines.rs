//! Where the lines of services stand. Each goes straight out, and doubles back where it can go no farther. All
//! grow side by side, a spot at a time, so that none takes the room of another.

use geo::{Centroid, MinimumRotatedRect, MultiPolygon};
use glam::DVec2;
use rstar::RTree;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Demand, depth_of, outward};
use crate::geometry::point;
use crate::model::grid::Cell;
use crate::model::venues::Spot;
use crate::scenario::mistake::Checked;
use crate::scenario::spec::Service;
use crate::world::goals::Goal;
use crate::world::layers::Layers;
use crate::world::openings::Opening;
use crate::world::site::{Site, raster};

/// In meters: from one person to the next. Others can just pass between them.
const SPACING: f64 = 0.8;
/// Whoever comes to a longer line stands behind it in no order, but keeps their turn.
const MOST_SPOTS: usize = 2000;
/// In meters: a line leaves doorways of up to this width clear, unless they are as near to its service.
const DOORWAY: f64 = 3.0;
/// How many cells are looked through for a way on, when a line is hemmed in.
const SEARCH: usize = 30_000;

/// The floor that lines are laid on.
struct Ground<'a> {
    site: Site<'a>,
    spacing: f64,
    /// Cells that no line passes over, and those that it passes without a spot.
    barred: &'a FxHashSet<Cell>,
    doorways: FxHashSet<Cell>,
    /// The spots so far on each floor.
    spots: Vec<RTree<[f64; 2]>>,
}

/// A line that is growing.
struct Line<'a> {
    floor: usize,
    center: DVec2,
    end: DVec2,
    way: DVec2,
    /// The side to which it last doubled back.
    side: DVec2,
    /// The points that the user gave it and that are still to come, the last first.
    given: Vec<DVec2>,
    /// The cells around its head, to go on from when it is hemmed in.
    around: Box<dyn Iterator<Item = (Cell, u32)> + 'a>,
    wanted: usize,
    spots: Vec<Spot>,
}

/// The spots of each service's line, of which there is at least one. `taken` are cells to keep off.
pub fn lay(
    site: Site,
    layers: &Layers,
    openings: &[Opening],
    demand: &FxHashMap<Goal, Demand>,
    taken: impl Iterator<Item = Cell>,
) -> Checked<Vec<Vec<Spot>>> {
    let Site { spec, layout, grid, .. } = site;
    if spec.services.is_empty() {
        return Ok(Vec::new());
    }
    let cells_of = |index| &layers.places[&Goal::Service(index)];
    let mut barred = FxHashSet::from_iter(raster::within_reach(grid, taken.collect(), 1));
    barred.extend((0..spec.services.len()).flat_map(cells_of));
    let doorways =
        openings.iter().filter(|it| it.width < DOORWAY).flat_map(|it| &it.moves).map(|it| it.0);
    let mut ground = Ground {
        site,
        spacing: SPACING.max(1.5 * layout.cell_size),
        barred: &barred,
        doorways: raster::within_reach(grid, doorways.collect(), 1).into_iter().collect(),
        spots: vec![RTree::new(); spec.floors.len()],
    };

    let (mut lines, mut walks) = (Vec::new(), FxHashMap::default());
    for (index, service) in spec.services.iter().enumerate() {
        let (floor, demand) = (service.place.label.floor, demand.get(&Goal::Service(index)));
        let center = service.place.region.centroid().map_or(DVec2::ZERO, |it| point(it.0));
        let origin = demand.map_or(cells_of(index)[0], |it| it.origin);
        let (known, more) = walks
            .entry(origin)
            .or_insert_with(|| (FxHashMap::default(), outward(grid, &[origin], |_| true)));
        let walk_to = |cell: Cell| {
            while !known.contains_key(&cell) {
                known.extend([more.next()?]);
            }
            known.get(&cell).copied()
        };
        let mut given = ground.along(service)?;
        let (head, way) = match given[..] {
            [] => ground.head_of(service, center, walk_to).unwrap_or((center, DVec2::X)),
            _ => (
                given[0],
                (service.line[service.line.len() - 1] - service.line[service.line.len() - 2])
                    .normalize(),
            ),
        };
        if given.is_empty() {
            given.push(head);
        }
        given.reverse();
        let start = ground.cell_at(floor, head).unwrap_or(cells_of(index)[0]);
        let barred = &barred;
        let is_open = move |cell| !barred.contains(&cell) && layout.floor_of(cell) == floor;
        let around = Box::new(outward(grid, &[start], is_open).take(SEARCH));
        let wanted = demand.map_or(1, |it| it.people.min(MOST_SPOTS));
        let spots = vec![Spot { cell: start, depth: depth_of(site, head.distance(center)) }];
        ground.spots[floor].insert(head.to_array());
        given.pop();
        lines.push(Line {
            floor,
            center,
            end: head,
            way,
            side: way.perp(),
            given,
            around,
            wanted,
            spots,
        });
    }
    while lines.iter().any(|it| it.spots.len() < it.wanted) {
        lines.iter_mut().filter(|it| it.spots.len() < it.wanted).for_each(|it| ground.grow(it));
    }
    Ok(lines.into_iter().map(|it| it.spots).collect())
}

/// The unit vectors along the longer and the shorter side of the least rectangle around a region.
pub fn axes(region: &MultiPolygon) -> [DVec2; 2] {
    sides(region).map(|it| it.normalize_or(DVec2::X))
}

fn sides(region: &MultiPolygon) -> [DVec2; 2] {
    let corners = region.minimum_rotated_rect().map(|it| it.exterior().0.clone());
    match corners.as_deref() {
        Some([a, b, c, ..]) => {
            let [one, other] = [point(*b - *a), point(*c - *b)];
            if one.length() < other.length() { [other, one] } else { [one, other] }
        }
        _ => [DVec2::X, DVec2::Y],
    }
}

impl Ground<'_> {
    /// The cell at a position, if someone can stand there.
    fn cell_at(&self, floor: usize, position: DVec2) -> Option<Cell> {
        let (Site { layout, grid, walls, .. }, frame) =
            (self.site, &self.site.layout.floors[floor]);
        let spot = frame.to_lattice(position).round().as_ivec2();
        frame.cell(spot).filter(|&cell| {
            grid.at(cell).is_walkable()
                && !grid.at(cell).is_exit()
                && grid.properties(cell).is_stair == 0
                && !self.barred.contains(&cell)
                && walls[floor].is_clear([position, layout.locate(cell).1])
        })
    }

    /// Whether a spot there leaves room to the walls and to all others.
    fn has_room(&self, floor: usize, position: DVec2) -> bool {
        let least = 0.95 * self.spacing;
        self.cell_at(floor, position).is_some()
            && self.site.walls[floor].has_room(position, 0.19)
            && self.spots[floor]
                .locate_within_distance(position.to_array(), least * least)
                .next()
                .is_none()
    }

    /// The points along the line that a service states.
    fn along(&self, service: &Service) -> Checked<Vec<DVec2>> {
        let (label, mut points, mut ahead) = (&service.place.label, Vec::new(), 0.0);
        for ends in service.line.windows(2) {
            let (way, length) = (ends[1] - ends[0]).normalize_and_length();
            while ahead <= length + 1e-6 && points.len() < MOST_SPOTS {
                points.push(ends[0] + way * ahead);
                ahead += self.spacing;
            }
            ahead -= length;
        }
        // It may be drawn from within the service's area.
        let first = points.iter().take(8).position(|&it| self.cell_at(label.floor, it).is_some());
        points.drain(..first.unwrap_or(0));
        match points.iter().find(|&&it| self.cell_at(label.floor, it).is_none()) {
            None => Ok(points),
            Some(&at) => Err(label.key.field("line").mistake(format!(
                "nobody can queue at {}: it is off the floor, or in an exit, a stair, a service or an audience",
                self.site.spec.place_name(label.floor, at)
            ))),
        }
    }

    /// The first spot of a line and its direction: on the side of the service that faces those who come, with a
    /// liking for the longer sides.
    fn head_of(
        &self,
        service: &Service,
        center: DVec2,
        mut walk_to: impl FnMut(Cell) -> Option<u32>,
    ) -> Option<(DVec2, DVec2)> {
        let (floor, [long, short]) = (service.place.label.floor, sides(&service.place.region));
        let liking = if long.length() > 1.5 * short.length() { 1.0 } else { 0.0 };
        let mut best = None;
        for (side, liking) in [(short, liking), (-short, liking), (long, 0.0), (-long, 0.0)] {
            let (way, length) = side.normalize_and_length();
            let head = center + way * (length / 2.0 + 0.75 * self.spacing);
            let is_clear = self.site.walls[floor].is_clear([center, head]);
            let Some(cell) = self.cell_at(floor, head).filter(|_| is_clear) else { continue };
            // How far they walk to the center by way of this side, less that liking in meters.
            let walk =
                walk_to(cell).map_or(1e9, |it| f64::from(it) / f64::from(depth_of(self.site, 1.0)));
            let cost = walk + head.distance(center) - liking * long.length() / 2.0;
            if best.is_none_or(|(least, _)| cost < least) {
                best = Some((cost, (head, way)));
            }
        }
        best.map(|it| it.1)
    }

    /// Takes a line one step on, or ends it.
    fn grow(&mut self, line: &mut Line) {
        let (Site { layout, walls, .. }, &mut Line { floor, end, way, side, .. }) =
            (self.site, &mut *line);
        let leads_on = |step: &DVec2| {
            let next = end + *step * self.spacing;
            self.has_room(floor, next)
                && self.cell_at(floor, next.midpoint(end)).is_some()
                && walls[floor].is_clear([end, next])
        };
        let is_given = !line.given.is_empty();
        if let Some(next) = line.given.pop() {
            line.end = next;
        } else if let Some(step) = [way, side, -side].into_iter().find(leads_on) {
            line.end += step * self.spacing;
            if step != line.way {
                (line.way, line.side) = (-line.way, step);
            }
        } else if let Some(next) = line
            .around
            .by_ref()
            .map(|it| layout.locate(it.0).1)
            .find(|&it| self.has_room(floor, it))
        {
            line.end = next;
        } else {
            line.wanted = 0;
            return;
        }
        self.spots[floor].insert(line.end.to_array());
        let apart = line.end.distance(line.center);
        let leaves_clear =
            |cell: &Cell| is_given || apart < DOORWAY || !self.doorways.contains(cell);
        let cell = self.cell_at(floor, line.end).filter(leaves_clear);
        line.spots.extend(cell.map(|cell| Spot { cell, depth: depth_of(self.site, apart) }));
    }
}
