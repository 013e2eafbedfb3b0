//! The places in which people were packed for the longest. The plan and the report number them
//! alike.

use glam::DVec2;
use rstar::RTree;
use rustc_hash::FxHashMap;

/// How many hot spots get a number.
pub const NUMBERED: usize = 15;
/// A dense map cell within this many meters of a worse one belongs to the same place.
const APART: f64 = 6.5;

pub struct HotSpot {
    /// As `maps.csv` writes it.
    pub floor: String,
    pub center: DVec2,
    /// The time spent above 4 persons per m².
    pub seconds: f64,
    pub peak: f64,
}

/// The worst first, from the cells of the maps. There is one more than [`NUMBERED`] if any are left
/// out.
pub fn among(cells: impl Iterator<Item = HotSpot>) -> Vec<HotSpot> {
    let (mut cells, mut spots) = (Vec::from_iter(cells.filter(|it| it.seconds > 0.0)), Vec::new());
    cells.sort_by(|a, b| b.seconds.total_cmp(&a.seconds));
    let mut worse: FxHashMap<String, RTree<[f64; 2]>> = FxHashMap::default();
    for cell in cells.into_iter().filter(|it| it.center.is_finite()) {
        let (worse, center) =
            (worse.entry(cell.floor.clone()).or_default(), cell.center.to_array());
        let is_apart = worse.locate_within_distance(center, APART * APART).next().is_none();
        worse.insert(center);
        if is_apart && spots.len() <= NUMBERED {
            spots.push(cell);
        }
    }
    spots
}

/// `H1` for the index 0, and so on.
pub fn label(index: usize) -> String {
    format!("H{}", index + 1)
}
