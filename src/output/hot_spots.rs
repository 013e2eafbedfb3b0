//! The places in which people were packed for the longest. The plan and the report number them alike.

use glam::DVec2;

/// So many are numbered.
pub const NUMBERED: usize = 15;
/// Dense map cells within this many meters of a worse one belong to its place.
const APART: f64 = 8.0;

pub struct HotSpot {
    /// As `maps.csv` writes it.
    pub floor: String,
    pub center: DVec2,
    /// Above 4 persons per m².
    pub seconds: f64,
    pub peak: f64,
}

/// The worst first, from the cells of the maps. There is one more than [`NUMBERED`] if any are left out.
pub fn among(cells: impl Iterator<Item = HotSpot>) -> Vec<HotSpot> {
    let (mut cells, mut spots) = (Vec::from_iter(cells.filter(|it| it.seconds > 0.0)), Vec::new());
    cells.sort_by(|a, b| b.seconds.total_cmp(&a.seconds));
    for cell in cells {
        let is_near =
            |it: &HotSpot| it.floor == cell.floor && it.center.distance(cell.center) < APART;
        if spots.len() <= NUMBERED && !spots.iter().any(is_near) {
            spots.push(cell);
        }
    }
    spots
}

/// For the one at an index.
pub fn label(index: usize) -> String {
    format!("H{}", index + 1)
}
