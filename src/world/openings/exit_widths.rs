//! Measures an exit that is drawn in a wall, or against one, so that it can be metered as a door.
//!
//! Its cells can be entered from more sides than that door could, and no doorway lies before them.

use geo::{Buffer, LineString, Polygon};
use glam::DVec2;

use crate::geometry::point;
use crate::scenario::spec::Place;
use crate::world::site::Site;
use crate::world::site::walls::cells_near;

/// In meters. The sides of a wider exit hardly matter.
const WIDEST: f64 = 15.0;
/// An outline that runs along a wall is moved this far into it.
const INTO_WALLS: f64 = 0.002;

/// The width of an exit that opens onto a room. One in a passage, or in the open, has none.
pub fn clear_width(site: Site, exit: &Place) -> Option<f64> {
    let floor = exit.label.floor;
    let of_part = |part: &Polygon| {
        let chords = open_chords(site, floor, part.buffer(INTO_WALLS).0.first()?.exterior());
        let length = |[from, to]: &[DVec2; 2]| from.distance(*to);
        let widest = chords.into_iter().max_by(|a, b| length(a).total_cmp(&length(b)))?;
        let is_door = length(&widest) <= WIDEST && site.walls[floor].opens_out(widest);
        is_door.then(|| length(&widest))
    };
    exit.region.iter().map(of_part).sum::<Option<f64>>().filter(|&width| width > 0.1)
}

/// Walls cut a ring into pieces. These are the two ends of each piece that is on the floor.
fn open_chords(site: Site, floor: usize, ring: &LineString) -> Vec<[DVec2; 2]> {
    // Each cut, and a point of the ring just after it.
    let mut cuts = Vec::new();
    for edge in ring.lines().map(|edge| [point(edge.start), point(edge.end)]) {
        let found = site.walls[floor].cuts(edge);
        let nexts = found.iter().skip(1).chain([&edge[1]]);
        cuts.extend(found.iter().zip(nexts).map(|(&cut, &next)| (cut, cut.midpoint(next))));
    }
    let pieces = cuts.iter().zip(cuts.iter().cycle().skip(1));
    pieces
        .filter(|((_, after), _)| cells_near(site, floor, *after).next().is_some())
        .map(|((from, _), (to, _))| [*from, *to])
        .collect()
}
