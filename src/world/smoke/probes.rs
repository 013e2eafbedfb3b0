//! Finds the value of an FDS case that each cell takes: the nearest at head height that is in the gas, and on the
//! cell's own side of any wall.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use glam::DVec2;
use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};
use rustc_hash::FxHashMap;

use super::{Coverage, Origin};
use crate::import::fds::quantities::QUANTITIES;
use crate::import::fds::{Axis, Mesh, offset_of};
use crate::model::grid::Cell;
use crate::model::smoke::conditions::Condition;
use crate::scenario::mistake::{Checked, Key, Mistake};
use crate::scenario::spec::{FdsOutput, Spec, UsableSlice};
use crate::world::site::Site;

/// In meters: how far below head height values may be, and how far above it. Smoke rises, so above is the safe side.
const LEEWAY: [f64; 2] = [0.3, 0.7];
/// So many values to each side are tried, where the nearest will not do.
const REACH: usize = 2;

/// How much of a value's surroundings is solid.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Solid {
    No,
    Partly,
    Wholly,
}

/// A slice in the plan's coordinates.
struct Sheet<'a> {
    axes: [Axis; 3],
    mesh: &'a Mesh,
    /// For each of its levels, row by row.
    solids: Vec<OnceLock<Vec<Solid>>>,
}

impl Sheet<'_> {
    /// The level that will do for a height, and how far off it is.
    fn level_for(&self, height: f64) -> Option<(usize, f64)> {
        let (z, level) = (&self.axes[2], self.axes[2].nearest(height));
        let above = z.points[level] - height;
        let is_near = (-LEEWAY[0] - 1e-6..LEEWAY[1] + 1e-6).contains(&above)
            || (z.span[0]..=z.span[1]).contains(&height);
        is_near.then_some((level, above.abs()))
    }

    fn solids_at(&self, level: usize) -> &[Solid] {
        self.solids[level].get_or_init(|| {
            let columns = self.axes[0].points.len();
            let mut solids = vec![Solid::No; columns * self.axes[1].points.len()];
            for bounds in &self.mesh.obstructions {
                for (solid, margin) in [(Solid::Partly, -1e-6), (Solid::Wholly, 1e-6)] {
                    let [xs, ys, zs] = [0, 1, 2].map(|axis| {
                        let nodes = &self.mesh.nodes[axis];
                        let [low, high] = bounds[axis].map(|it| it.min(nodes.len() - 1));
                        // What reaches the side of its mesh goes on beyond it.
                        let from =
                            if low == 0 && high > 0 { f64::MIN } else { nodes[low] + margin };
                        let to = if high + 1 == nodes.len() && low < high {
                            f64::MAX
                        } else {
                            nodes[high] - margin
                        };
                        let points = &self.axes[axis].points;
                        points.partition_point(|&it| it < from)
                            ..points.partition_point(|&it| it <= to)
                    });
                    for index in ys
                        .filter(|_| zs.contains(&level))
                        .flat_map(|y| xs.clone().map(move |x| y * columns + x))
                    {
                        solids[index] = if solid > solids[index] { solid } else { solids[index] };
                    }
                }
            }
            solids
        })
    }

    /// The offset of the best value for a position, and how poor that is.
    fn tap(&self, level: usize, at: DVec2, sees: impl Fn(DVec2) -> bool) -> Option<(u8, usize)> {
        let ([xs, ys, _], solids) = (&self.axes, self.solids_at(level));
        let point = |[x, y]: [usize; 2]| DVec2::new(xs.points[x], ys.points[y]);
        let flaws = |spot: [usize; 2]| match solids[spot[1] * xs.points.len() + spot[0]] {
            Solid::Wholly => None,
            solid => Some(u8::from(solid == Solid::Partly) + 2 * u8::from(!sees(point(spot)))),
        };
        let nearest = [xs.nearest(at.x), ys.nearest(at.y)];
        let around = |axis: usize| {
            nearest[axis].saturating_sub(REACH)
                ..self.axes[axis].points.len().min(nearest[axis] + REACH + 1)
        };
        let (flaws, [x, y]) = match flaws(nearest) {
            Some(0) => (0, nearest),
            _ => {
                let spots = around(1).flat_map(|y| around(0).map(move |x| [x, y]));
                let apart = |spot| point(spot).distance_squared(at);
                let rated = spots.filter_map(|it| Some((flaws(it)?, it)));
                rated.min_by(|a, b| a.0.cmp(&b.0).then(apart(a.1).total_cmp(&apart(b.1))))?
            }
        };
        Some((flaws, offset_of(&self.axes, [x, y, level])))
    }
}

fn head_height(spec: &Spec, output: &FdsOutput, floor: usize) -> f64 {
    spec.floors[floor].elevation.unwrap_or(0.0) + output.height - output.offset.z
}

/// The rectangles of the meshes that reach each floor's head height.
pub fn meshes(spec: &Spec, output: &FdsOutput) -> Vec<(usize, [DVec2; 2])> {
    let ends = |mesh: &Mesh| mesh.nodes.each_ref().map(|it| [it[0], it[it.len() - 1]]);
    let all = output
        .floors
        .iter()
        .flat_map(|&floor| output.case.meshes.iter().map(move |it| (floor, ends(it))));
    all.filter(|(floor, [.., z])| (z[0]..=z[1]).contains(&head_height(spec, output, *floor)))
        .map(|(floor, [x, y, _])| {
            (floor, [0, 1].map(|it| DVec2::new(x[it], y[it]) + output.offset.truncate()))
        })
        .collect()
}

/// For each condition that the case has, what the cells take it from. `area` is the only part that it is for.
pub(super) fn cover(
    site: Site,
    output: &FdsOutput,
    area: Option<Vec<Cell>>,
    stair_cells: &[Vec<Cell>],
    key: &Key,
    warnings: &mut Vec<Mistake>,
) -> Checked<Vec<Coverage>> {
    let Site { layout, grid, .. } = site;
    let is_meant = |&cell: &Cell| {
        grid.at(cell).is_walkable() && output.floors.contains(&layout.floor_of(cell))
    };
    let mut cells = area.unwrap_or_else(|| grid.cells().filter(is_meant).collect());
    cells.retain(|&cell| !grid.at(cell).is_exit());
    let drops = drops_on_stairs(site, stair_cells);

    let mut by_condition: BTreeMap<Condition, Vec<&UsableSlice>> = BTreeMap::new();
    output
        .slices
        .iter()
        .for_each(|it| by_condition.entry(QUANTITIES[it.quantity].condition).or_default().push(it));
    let (mut coverages, mut known) = (Vec::new(), FxHashMap::default());
    for (condition, mut slices) in by_condition {
        slices.sort_by_key(|it| it.quantity);
        let shapes = Vec::from_iter(
            slices
                .iter()
                .map(|it| &output.case.slices[it.slice])
                .map(|it| (it.mesh, it.is_centered, it.bounds)),
        );
        let taps: &Arc<[_]> =
            known.entry(shapes).or_insert_with(|| taps_of(site, output, &slices, &cells, &drops));
        let mut is_used = vec![false; slices.len()];
        taps.iter().for_each(|(_, [slice, _])| is_used[*slice as usize] = true);
        let mut origins = Vec::new();
        for (usable, is_used) in slices.iter().zip(is_used) {
            if !is_used {
                origins.push(Origin::Given(Vec::new()));
                continue;
            }
            let frames = usable.frames.clone().map_err(|it| key.blame(it))?;
            if frames.is_cut_short {
                warnings.push(key.blame(
                    frames.mistake(format!(
                        "is cut short, so it ends at {:.1} s",
                        frames.last_time()
                    )),
                ));
            }
            origins.push(Origin::Slice {
                frames,
                convert: QUANTITIES[usable.quantity].convert,
                start: output.start,
            });
        }
        coverages.push(Coverage { condition, origins, taps: taps.clone() });
    }
    check(site, output, &cells, &coverages, key, warnings)?;
    coverages.retain(|it| !it.taps.is_empty());
    Ok(coverages)
}

/// How far below its upper floor each cell of a stair is.
fn drops_on_stairs(site: Site, stair_cells: &[Vec<Cell>]) -> FxHashMap<Cell, f64> {
    let (floors, mut drops) = (&site.spec.floors, FxHashMap::default());
    for (stair, cells) in site.spec.stairs.iter().zip(stair_cells) {
        let elevation = |floor: usize| floors[floor].elevation.or((floor == 0).then_some(0.0));
        let rise = elevation(stair.label.floor)
            .zip(elevation(stair.lower))
            .map_or(0.0, |(top, foot)| top - foot);
        let climbed =
            |cell| stair.along(site.layout.locate(cell).1).0 / stair.along(stair.ends()[1].0).0;
        drops.extend(cells.iter().map(|&cell| (cell, rise * (1.0 - climbed(cell)))));
    }
    drops
}

fn taps_of(
    site: Site,
    output: &FdsOutput,
    slices: &[&UsableSlice],
    cells: &[Cell],
    drops: &FxHashMap<Cell, f64>,
) -> Arc<[(Cell, [u32; 2])]> {
    let sheets = Vec::from_iter(slices.iter().map(|it| {
        let slice = &output.case.slices[it.slice];
        let axes = output.case.axes(slice);
        Sheet {
            solids: vec![OnceLock::new(); axes[2].points.len()],
            mesh: &output.case.meshes[slice.mesh],
            axes,
        }
    }));
    let outline = |(index, Sheet { axes: [x, y, _], .. }): (usize, &Sheet)| {
        let corners =
            [(0, -1e-3), (1, 1e-3)].map(|(end, more)| [x.span[end] + more, y.span[end] + more]);
        GeomWithData::new(Rectangle::from_corners(corners[0], corners[1]), index)
    };
    let (outlines, offset) = (
        RTree::bulk_load(sheets.iter().enumerate().map(outline).collect()),
        output.offset.truncate(),
    );
    let tap = |&cell: &Cell| {
        let (floor, position) = site.layout.locate(cell);
        let (at, head) = (position - offset, head_height(site.spec, output, floor));
        let sees = |point: DVec2| site.walls[floor].is_clear([position, point + offset]);
        // A stair with no slice at its own height takes that of its upper floor.
        drops.get(&cell).map(|it| head - it).into_iter().chain([head]).find_map(|height| {
            let rated = outlines.locate_all_at_point(at.to_array()).filter_map(|it| {
                let (level, apart) = sheets[it.data].level_for(height)?;
                let (flaws, offset) = sheets[it.data].tap(level, at, sees)?;
                Some((flaws, (apart * 100.0) as u32, [it.data as u32, offset as u32]))
            });
            rated.min().map(|it| (cell, it.2))
        })
    };
    cells.par_iter().filter_map(tap).collect::<Vec<_>>().into()
}

/// Says what is missing, so that no air counts as clean in silence.
fn check(
    site: Site,
    output: &FdsOutput,
    cells: &[Cell],
    coverages: &[Coverage],
    key: &Key,
    warnings: &mut Vec<Mistake>,
) -> Checked<()> {
    let Site { spec, layout, .. } = site;
    let axes = Vec::from_iter(
        output.slices.iter().map(|it| output.case.axes(&output.case.slices[it.slice])),
    );
    let span = |axis: usize| {
        let ends = axes.iter().flat_map(|it| it[axis].span).map(|it| it + output.offset[axis]);
        format!(
            "{:.2} to {:.2}",
            ends.clone().fold(f64::MAX, f64::min),
            ends.fold(f64::MIN, f64::max)
        )
    };
    let help = format!(
        "its slices lie within x = {}, y = {} and z = {}; check `offset`, `height` and each floor's `elevation`, or say \
         where it applies with `floors` or `area`",
        span(0),
        span(1),
        span(2)
    );
    let head = |floor| head_height(spec, output, floor) + output.offset.z;
    if coverages.iter().all(|it| it.taps.is_empty()) {
        let cause = format!(
            "no slice covers any floor near head height, which is z = {:.2} on the first",
            head(output.floors[0])
        );
        return Err(key.mistake(cause).help(help));
    }
    let mut gaps: BTreeMap<(usize, usize, Cell), Vec<&str>> = BTreeMap::new();
    for Coverage { condition, taps, .. } in coverages {
        let missing = Vec::from_iter(
            cells.iter().filter(|cell| taps.binary_search_by_key(cell, |it| &it.0).is_err()),
        );
        for part in missing.chunk_by(|a, b| layout.floor_of(**a) == layout.floor_of(**b)) {
            gaps.entry((layout.floor_of(*part[0]), part.len(), *part[part.len() / 2]))
                .or_default()
                .push(condition.key());
        }
    }
    for ((floor, count, cell), keys) in gaps {
        let (area, place) = (layout.area_of(count), spec.place_name(floor, layout.locate(cell).1));
        let cause = format!(
            "no slice of {} covers {area:.1} m² of the floor near head height, z = {:.2}, as at {place}; the air there counts as clean",
            keys.join(", "),
            head(floor)
        );
        warnings.push(key.mistake(cause).help(help.clone()));
    }
    let lacks = |condition| !coverages.iter().any(|it| it.condition == condition);
    let lacking = [
        Condition::Extinction,
        Condition::CarbonMonoxide,
        Condition::CarbonDioxide,
        Condition::Oxygen,
        Condition::Temperature,
    ];
    let names = lacking
        .into_iter()
        .filter(|&it| lacks(it))
        .filter_map(|it| QUANTITIES.iter().find(|known| known.condition == it));
    let names = Vec::from_iter(names.map(|it| it.name));
    if !names.is_empty() {
        warnings.push(key.mistake(format!(
            "has no horizontal slice of {}, so in those the air counts as clean",
            names.join(", ")
        )));
    }
    Ok(())
}
