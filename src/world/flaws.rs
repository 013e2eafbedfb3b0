//! Where a plan has no way out, and where the grid has lost one.

use glam::DVec2;

use super::World;
use super::goals::Goal;
use super::openings::narrow::{self, SLIT};
use super::site::Site;
use super::site::raster::cells_near;
use super::site::raster::{self, PASSABLE};
use crate::geometry::gaps::Gap;
use crate::model::agents::occupants::OccupantType;
use crate::model::grid::Cell;
use crate::scenario::mistake::Mistake;
use crate::scenario::spec::Profile;

/// In meters: how far from a gap its two sides are looked for, and the longest way between them.
const BEYOND: [f64; 3] = [0.8, 0.5, 0.3];
const DETOUR: f64 = 3.2;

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

/// Whether the cells before and behind a gap are more than a few steps apart.
fn is_lost(site: Site, floor: usize, gap: &Gap) -> bool {
    let (middle, across) = (gap.middle(), (gap.ends[1] - gap.ends[0]).normalize().perp());
    let cell_on = |side: DVec2| {
        let mut places = BEYOND.iter().map(|depth| middle + depth * side);
        let place = places.find(|&place| site.walls[floor].is_clear([middle, place]))?;
        cells_near(site, floor, place)
            .find(|&cell| (site.layout.locate(cell).1 - middle).dot(side) > 0.0)
    };
    let Some((before, behind)) = cell_on(across).zip(cell_on(-across)) else { return false };
    // One-way zones bar one of the two ways.
    let steps = (DETOUR / site.layout.cell_size).ceil() as usize;
    [[before, behind], [behind, before]]
        .iter()
        .all(|&[from, to]| !raster::within_reach(site.grid, vec![from], steps).contains(&to))
}

pub fn lost_doors(site: Site, gaps: &[Vec<Gap>]) -> Vec<LostDoor> {
    let least = PASSABLE * site.layout.cell_size;
    let slit = narrow::least_width(site.spec).max(SLIT);
    let (mut lost, mut seen) = (Vec::new(), rstar::RTree::new());
    let gaps =
        gaps.iter().enumerate().flat_map(|(floor, gaps)| gaps.iter().map(move |it| (floor, it)));
    for (floor, gap) in
        gaps.filter(|&(floor, it)| (slit..least).contains(&it.width()) && is_lost(site, floor, it))
    {
        // Each of a door's four corners has a gap.
        let door = LostDoor { floor, ends: gap.ends };
        let place = door.middle().extend(10.0 * floor as f64).to_array();
        if seen.locate_within_distance(place, least * least).next().is_none() {
            seen.insert(place);
            lost.push(door);
        }
    }
    lost
}

/// One warning for all.
pub fn warning(site: Site, lost: &[LostDoor]) -> Option<Mistake> {
    let cells = if site.spec.model.profile == Profile::Paper { PASSABLE } else { 1.0 };
    let first = lost.first()?;
    let least = (cells * site.layout.cell_size).max(first.width() + 0.05);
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
pub fn sealed_rooms(world: &World) -> Vec<Vec<Cell>> {
    if world.people.iter().any(|person| person.has_own_goals()) {
        return Vec::new();
    }
    let reach = world.layers.reach(&world.grid, OccupantType::USUAL);
    let lobbies = world.assistance.lobbies.iter().copied().map(Goal::Service);
    let ways_out = Vec::from_iter(lobbies.chain([Goal::NearestExit]));
    let is_sealed = |&cell: &Cell| {
        reach.part(cell) != 0
            && !ways_out.iter().any(|&goal| reach.connects(cell, goal))
            && !reach.is_sliver(cell)
    };
    let mut rooms = indexmap::IndexMap::<u32, Vec<Cell>>::new();
    for cell in world.grid.cells().filter(is_sealed) {
        rooms.entry(reach.part(cell)).or_default().push(cell);
    }
    rooms.sort_by(|_, a, _, b| b.len().cmp(&a.len()));
    rooms.into_values().skip(usize::from(world.layers.exit_cells.is_empty())).collect()
}
