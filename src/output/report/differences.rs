//! Maps of how each scenario differs from the first, from their stored maps.

use glam::DVec2;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use super::drawing_failed;
use crate::error::Result;
use crate::output::html::Page;
use crate::output::maps::{MEASURES, Measure};
use crate::output::names::MAPS;
use crate::output::picture::difference::{self, Change};
use crate::output::stored::{self, Pool};
use crate::output::text::as_text;
use crate::scenario::spec::Floor;
use crate::world::site::layout::Layout;

const COMPARED: [&str; 3] = ["peak_density", "time_above_4", "last_occupied"];
/// How many scenarios after the first get such maps.
const MOST: usize = 8;

pub fn write(page: &mut Page, pools: &[Pool], labels: &[String]) -> Result<()> {
    let Some((first_seed, first)) = pools[0].file(MAPS) else { return Ok(()) };
    for (pool, label) in pools.iter().zip(labels).skip(1).take(MOST) {
        let (Some((seed, own)), Some(basis)) = (pool.file(MAPS), pool.basis()?) else { continue };
        let floors = basis.floors();
        let Ok((layout, _)) = Layout::new(&floors, basis.cell_size.max(0.05)) else { continue };
        let subtitle = format!(
            "{label}, with seed {seed}, less {}, with seed {first_seed}. The axes are in meters.",
            labels[0]
        );
        let mut heading = Some(format!("{label}, against A"));
        for measure in MEASURES.iter().filter(|it| COMPARED.contains(&it.name)) {
            let [before, after] = [&first, &own].map(|path| values(path, measure, &floors));
            let changes = changes(before?, after?);
            if changes.iter().any(|it| it.rise != 0.0) {
                let png = difference::png(&floors, &layout, measure, &changes, &subtitle)
                    .map_err(drawing_failed)?;
                heading.take().iter().for_each(|it| page.text("h2", it));
                page.picture(&png, &format!("{}: the difference", measure.title));
            }
        }
    }
    Ok(())
}

/// A measure's value in each cell of the maps on these floors, as its rise from 0.
fn values(path: &std::path::Path, measure: &Measure, floors: &[Floor]) -> Result<Vec<Change>> {
    let names = Vec::from_iter(floors.iter().map(|it| as_text(&it.name)));
    let value = |[floor, numbers @ ..]: [String; 6]| {
        let [x0, y0, x1, y1, rise] =
            numbers.map(|it| it.parse().ok().filter(|it: &f64| it.is_finite()).unwrap_or(0.0));
        let floor = names.iter().position(|it| *it == floor)?;
        Some(Change { floor, corners: [DVec2::new(x0, y0), DVec2::new(x1, y1)], rise })
    };
    Ok(stored::columns(path, ["floor", "x0", "y0", "x1", "y1", measure.name])?
        .into_iter()
        .filter_map(value)
        .collect())
}

/// Each cell of the later maps, less the cell of the earlier ones that is most like it. Where those
/// have no floor, there is nothing to compare.
fn changes(before: Vec<Change>, after: Vec<Change>) -> Vec<Change> {
    let place = |floor: usize, at: DVec2| [at.x, at.y, floor as f64];
    let cell = |it: Change| {
        let [low, high] = it.corners.map(|corner| place(it.floor, corner));
        GeomWithData::new(Rectangle::from_corners(low, high), it)
    };
    let before = RTree::bulk_load(before.into_iter().map(cell).collect());
    let change = |own: Change| {
        let unlike = |other: &&Change| {
            (0..2).map(|it| own.corners[it].distance(other.corners[it])).sum::<f64>()
        };
        let there =
            before.locate_all_at_point(place(own.floor, own.corners[0].midpoint(own.corners[1])));
        let other = there.map(|it| &it.data).min_by(|a, b| unlike(a).total_cmp(&unlike(b)))?;
        Some(Change { rise: own.rise - other.rise, ..own })
    };
    after.into_iter().filter_map(change).collect()
}
