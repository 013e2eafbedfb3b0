//! Where a plan has no way out, and where the grid has lost one.

use glam::{DVec2, IVec2};

use super::Site;
use super::goals::Goal;
use super::jambs::Narrows;
use super::raster;
use super::reach::Reach;
use crate::model::grid::Cell;
use crate::scenario::mistake::Mistake;

/// Nobody expects to pass a gap that is narrower than this many meters.
const SLIT: f64 = 0.3;
/// At any angle, the grid has a way through a passage of this many cells.
const PASSABLE: f64 = 1.5;
/// How far around a gap, in cells, the two sides are looked for.
const AROUND: i32 = 5;

/// A gap that a person could pass, and the grid has no way through.
#[derive(Clone, Debug)]
pub struct LostDoor {
    pub floor: usize,
    pub ends: [DVec2; 2],
}

impl LostDoor {
    pub fn middle(&self) -> DVec2 {
        self.ends[0].midpoint(self.ends[1])
    }

    pub fn width(&self) -> f64 {
        self.ends[0].distance(self.ends[1])
    }
}

pub(super) fn lost_doors(site: Site, reach: &Reach, narrows: &[Narrows]) -> Vec<LostDoor> {
    let least = PASSABLE * site.layout.cell_size;
    let separates = |gap: &Narrows| {
        let frame = &site.layout.floors[gap.floor];
        let middle = frame.to_lattice(gap.ends[0].midpoint(gap.ends[1])).round().as_ivec2();
        let spots = (-AROUND..=AROUND)
            .flat_map(|y| (-AROUND..=AROUND).map(move |x| middle + IVec2::new(x, y)));
        let cells = spots
            .filter_map(|spot| frame.cell(spot))
            .filter(|&it| reach.part(it) != 0 && !reach.is_sliver(it));
        let mut parts =
            cells.filter(|&it| site.grid.fixture(it).barred == 0).map(|cell| reach.part(cell));
        parts.next().is_some_and(|first| parts.any(|part| part != first))
    };
    let is_lost = |gap: &&Narrows| {
        let is_passed =
            !raster::steps_across(&site.layout.floors[gap.floor], gap.ends, site.grid).is_empty();
        // A step across an oblique gap may lead nowhere. One without may have a way around it.
        let is_straight = (gap.ends[1] - gap.ends[0]).abs().min_element() < 0.01;
        if is_passed {
            !is_straight && separates(gap)
        } else {
            site.walls[gap.floor].opens_out(gap.ends) || separates(gap)
        }
    };
    let (mut lost, mut seen) = (Vec::new(), rstar::RTree::new());
    for gap in narrows.iter().filter(|it| (SLIT..least).contains(&it.width())).filter(is_lost) {
        // Each of a door's four corners has a gap.
        let door = LostDoor { floor: gap.floor, ends: gap.ends };
        let place = door.middle().extend(10.0 * gap.floor as f64).to_array();
        if seen.locate_within_distance(place, least * least).next().is_none() {
            seen.insert(place);
            lost.push(door);
        }
    }
    lost
}

/// One warning for all.
pub(super) fn warning(site: Site, lost: &[LostDoor]) -> Option<Mistake> {
    let (first, least) = (lost.first()?, PASSABLE * site.layout.cell_size);
    let place = site.spec.place_name(first.floor, first.middle());
    let others = if lost.len() > 1 {
        format!(", nor through {} more", lost.len() - 1)
    } else {
        String::new()
    };
    let cause = format!(
        "the opening at {place} is {:.2} m wide, and the grid has no way through it{others}",
        first.width()
    );
    let help =
        format!("widen it to {least:.2} m, or move it so that it lies on the centers of cells");
    Some(site.spec.floors[first.floor].key.mistake(cause).help(help))
}

/// The cells of each part of the floor from which no exit can be reached, the largest first. While
/// there is no exit, those are all but the largest part.
pub fn sealed_rooms(world: &super::World) -> Vec<Vec<Cell>> {
    let reach = world.layers.reach(&world.grid, false);
    let is_sealed = |&cell: &Cell| {
        reach.part(cell) != 0 && !reach.connects(cell, Goal::NearestExit) && !reach.is_sliver(cell)
    };
    let mut rooms = indexmap::IndexMap::<u32, Vec<Cell>>::new();
    for cell in world.grid.cells().filter(is_sealed) {
        rooms.entry(reach.part(cell)).or_default().push(cell);
    }
    rooms.sort_by(|_, a, _, b| b.len().cmp(&a.len()));
    rooms.into_values().skip(usize::from(world.layers.exit_cells.is_empty())).collect()
}
