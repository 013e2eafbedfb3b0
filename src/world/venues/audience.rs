//! Where a stage's audience stands: densest at the front, and thinner toward the back.

use std::collections::BTreeMap;

use glam::{DVec2, IVec2};

use super::{depth_of, outward};
use crate::model::grid::Cell;
use crate::model::venues::Spot;
use crate::scenario::mistake::{Checked, Mistake};
use crate::scenario::spec::Stage;
use crate::world::people;
use crate::world::site::{Site, raster};

/// The density at the back as a share of that at the front: where there is room, and at the most.
const THINNING: [f64; 2] = [0.5, 0.8];
/// A strip is so many meters wide along the front, and fans out by so many degrees around its ends.
const STRIP: [f64; 2] = [4.0, 15.0];
const MOST_STRIPS: f64 = 100.0;
/// In meters: how far around the audience people count as having reached it.
const FRINGE: f64 = 2.0;

pub struct Audience {
    /// The cells from which people make for the stage, and those at its front.
    pub ground: Vec<Cell>,
    pub front: Vec<Cell>,
    /// Each runs from the front to the back.
    pub strips: Vec<Vec<Spot>>,
}

/// For so many visitors.
pub fn lay(
    site: Site,
    stage: &Stage,
    area: &[Cell],
    visitors: usize,
    warnings: &mut Vec<Mistake>,
) -> Checked<Audience> {
    let (Site { layout, grid, .. }, label) = (site, &stage.place.label);
    let bearing = |cell: Cell| bearing(&stage.front, layout.locate(cell).1);
    let mut cells = Vec::from_iter(area.iter().map(|&cell| (bearing(cell).1.length(), cell)));
    cells.sort_by(|a, b| a.0.total_cmp(&b.0));
    let front =
        cells.iter().take_while(|it| it.0 < cells[0].0 + layout.cell_size).map(|it| it.1).collect();

    let densest = 1.0 / layout.area_of(1);
    if stage.max_density > densest {
        let cause =
            format!("is not reached: a cell holds one person, which makes {densest:.2} persons/m²");
        warnings.push(label.key.field("max_density").mistake(cause));
    }
    // The share of the cells that are taken falls evenly from the first to the last.
    let (fullest, wanted) = ((stage.max_density / densest).min(1.0), visitors.max(1) as f64);
    let back = (2.0 * wanted / (fullest * area.len() as f64) - 1.0).clamp(THINNING[0], THINNING[1]);
    let needed = (2.0 * wanted / (fullest * (1.0 + back)) - 1e-6).ceil() as usize;
    if needed > area.len() {
        let deepest = cells[cells.len() - 1].0;
        let is_open = |cell| {
            !grid.at(cell).is_exit()
                && grid.properties(cell).is_stair == 0
                && layout.floor_of(cell) == label.floor
        };
        let beyond = outward(grid, area, is_open).skip(area.len()).take(needed - area.len());
        cells.extend(beyond.map(|(cell, apart)| {
            (deepest + f64::from(apart) / f64::from(depth_of(site, 1.0)), cell)
        }));
        let inside =
            (0..area.len()).map(|nth| fullest * (1.0 - (1.0 - back) * nth as f64 / needed as f64));
        let outside = (wanted - inside.sum::<f64>()).ceil() as usize;
        let cause =
            format!("is too small for its audience at {} persons/m² in front", stage.max_density);
        let cause = format!("{cause}, so up to {} stand beyond it", people(outside));
        if cells.len() < needed {
            return Err(label
                .key
                .field("area")
                .mistake(format!("{cause}, and the floor has no room for them")));
        }
        warnings.push(label.key.field("area").mistake(cause));
    }
    cells.truncate(needed);

    let length: f64 = stage.front.windows(2).map(|ends| ends[0].distance(ends[1])).sum();
    let width = STRIP[0].max(length / MOST_STRIPS);
    // The cells with the lowest thresholds for their share are taken, which spreads people evenly.
    let claim = |nth: usize| {
        let share = 1.0 - (1.0 - back) * nth as f64 / needed as f64;
        threshold(grid.spot(cells[nth].1)) / share
    };
    let mut taken = Vec::from_iter((0..cells.len()).map(|nth| (claim(nth), nth)));
    taken.sort_by(|a, b| a.0.total_cmp(&b.0));
    taken.truncate(wanted as usize);
    taken.sort_by_key(|it| it.1);
    let mut strips: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (depth, cell) in taken.into_iter().map(|it| cells[it.1]) {
        let (along, offset) = bearing(cell);
        let angle = libm::atan2(offset.y, offset.x).to_degrees().rem_euclid(360.0) / STRIP[1];
        let strip = ((along / width) as i64, (angle + 0.37) as i64 % (360.0 / STRIP[1]) as i64);
        strips.entry(strip).or_default().push(Spot { cell, depth: depth_of(site, depth) });
    }

    let steps = (FRINGE / layout.cell_size).ceil() as usize;
    let mut ground = raster::within_reach(grid, cells.iter().map(|it| it.1).collect(), steps);
    ground.extend(area);
    ground.retain(|&cell| !grid.at(cell).is_exit());
    Ok(Audience { ground, front, strips: strips.into_values().collect() })
}

/// An ordered dither, from 0 to 1: any five by five cells have one value in each 25th of that range.
fn threshold(spot: IVec2) -> f64 {
    let scatter = spot.as_dvec2().dot(DVec2::new(0.754_877_666, 0.569_840_291)).rem_euclid(1.0);
    (f64::from((7 * spot.x + 10 * spot.y).rem_euclid(25)) + scatter) / 25.0
}

/// How far along a line its nearest point to a position is, and the vector from there to the position.
fn bearing(line: &[DVec2], position: DVec2) -> (f64, DVec2) {
    let pieces = line.windows(2).scan(0.0, |so_far, ends| {
        let (way, length) = (ends[1] - ends[0]).normalize_and_length();
        let within = way.dot(position - ends[0]).clamp(0.0, length);
        *so_far += length;
        Some((*so_far - length + within, position - ends[0] - way * within))
    });
    pieces.min_by(|a, b| a.1.length().total_cmp(&b.1.length())).unwrap_or_default()
}
