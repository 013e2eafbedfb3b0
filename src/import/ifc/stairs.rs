//! Joins the levels by the runs of treads, and by the ramps.

use std::collections::{BTreeMap, BTreeSet};

use geo::{Area, BooleanOps, ConvexHull, Distance, Euclidean, MinimumRotatedRect, MultiPolygon};
use glam::DVec2;

use super::exits::GROUND;
use super::levels::Level;
use super::model::{Class, Element, Model};
use super::treads::{self, RISE, Tread};
use super::{STEP, note_skipped, solid};
use crate::error::Result;
use crate::geometry::{self, holds, point};
use crate::import::building::{Stair, flights};
use crate::import::notes::{Kind, Notes};

/// In meters: how far from the end of a stair its floor may start, and how deep the ground and the
/// exit are that a stair outdoors gets at its foot.
const REACH: f64 = 0.6;
const APRON: f64 = 0.8;
/// So far a handrail may reach over each side of a stair, which codes do not take off its width.
const HANDRAIL: f64 = 0.1;
const OUTDOORS: &str = "outdoors, beyond the exits";

/// A stair or a ramp that is not yet joined to any floor.
struct Climb {
    path: Vec<DVec2>,
    width: f64,
    /// The heights of the floors that its foot and its head would meet.
    heights: [f64; 2],
    /// A riser and a tread. A ramp has none.
    step: Option<[f64; 2]>,
    ids: Vec<u32>,
}

pub fn find(
    model: &Model,
    levels: &mut [Level],
    ground: usize,
    notes: &mut Notes,
) -> Result<Vec<Stair>> {
    let mut climbs = Vec::new();
    for run in treads::runs(model)? {
        for treads in between_floors(&run, levels) {
            let Some(mut climb) = stair_of(&treads) else { continue };
            let clear = ((clear_share(&treads, model)? * climb.width + 2.0 * HANDRAIL) * 100.0)
                .floor()
                / 100.0;
            if clear < climb.width {
                let text = format!(
                    "a stair of {:.2} m to be {clear:.2} m wide, for the railings that stand on it",
                    climb.width
                );
                notes.add(Kind::Assumed, text);
                climb.width = clear;
            }
            climbs.push(climb);
        }
    }
    for ramp in model
        .of(Class::Stair)
        .filter(|it| climbs.iter().all(|climb| !climb.ids.contains(&it.whole)))
        .filter_map(ramp_of)
        .collect::<Vec<_>>()
    {
        match levels
            .iter_mut()
            .find(|it| ramp.heights.iter().all(|height| (height - it.elevation).abs() <= STEP))
        {
            Some(level) => {
                level.walkable =
                    level.walkable.union(&geometry::band(&geometry::path(ramp.path), ramp.width))
            }
            None => climbs.push(ramp),
        }
    }
    let (mut stairs, mut found, mut failed) = (Vec::new(), BTreeSet::new(), BTreeMap::new());
    for climb in climbs {
        match join(&climb, levels, ground) {
            Ok(stair) => {
                found.extend(climb.ids);
                stairs.push(stair);
            }
            Err(why) => failed.extend(climb.ids.iter().map(|&id| (id, why))),
        }
    }
    let wholes = BTreeSet::from_iter(
        model.elements.iter().filter(|it| it.class == Class::Stair).map(|it| it.whole),
    );
    let mut by_cause = BTreeMap::<_, Vec<&Element>>::new();
    for id in wholes.iter().filter(|it| failed.contains_key(it) || !found.contains(it)) {
        by_cause
            .entry(failed.get(id).copied().unwrap_or("with no run of treads between two floors"))
            .or_default()
            .extend(model.get(*id));
    }
    for (why, stairs) in by_cause {
        note_skipped(
            notes,
            if why == OUTDOORS { Kind::Skipped } else { Kind::Lost },
            "stair",
            why,
            &stairs,
        );
    }
    Ok(stairs)
}

/// Cuts a run wherever it is flush with a floor beside it. Those treads become part of that floor.
fn between_floors(run: &[Tread], levels: &mut [Level]) -> Vec<Vec<Tread>> {
    let mut parts = vec![Vec::new()];
    let rise = (run[run.len() - 1].height - run[0].height) / (run.len() as f64 - 1.0);
    for (index, tread) in run.iter().enumerate() {
        let (before, after) = (index.checked_sub(1).map(|it| &run[it]), run.get(index + 1));
        // Where a step is missing, a floor takes its place.
        parts.extend(before.filter(|it| tread.height - it.height > 1.6 * rise).map(|_| Vec::new()));
        let way = |from: &Tread, to: &Tread| (to.center() - from.center()).normalize_or_zero();
        let may_end = tread.is_landing()
            || before.zip(after).is_none_or(|(a, b)| way(a, tread).dot(way(tread, b)) < 0.7);
        let is_flush = |level: &&mut Level| {
            let mut alike = level
                .surfaces
                .iter()
                .filter(|it| (it.height - tread.height).abs() < RISE.start + 0.03);
            may_end && alike.any(|it| Euclidean.distance(&it.region, &tread.outline) < 0.1)
        };
        match levels.iter_mut().find(is_flush) {
            Some(level) => {
                let floor = geometry::grow(&tread.outline.clone().into(), 0.02)
                    .difference(&level.obstacles);
                level.walkable = level.walkable.union(&floor);
                parts.push(Vec::new());
            }
            None => parts.last_mut().into_iter().for_each(|part| part.push(tread.clone())),
        }
    }
    parts
}

fn stair_of(treads: &[Tread]) -> Option<Climb> {
    let risers = treads::risers(treads)?;
    let (path, width) = flights::course(&risers)?;
    let (low, high) = (treads.first()?.height, treads.last()?.height);
    let rise = (high - low) / (treads.len() - 1) as f64;
    let ids = BTreeSet::from_iter(treads.iter().flat_map(|it| it.stairs.iter().copied()));
    Some(Climb {
        path,
        width,
        heights: [low - rise, high + rise],
        step: Some([rise, flights::going(&risers)]),
        ids: ids.into_iter().collect(),
    })
}

/// The share of a usual tread that is between the railings.
fn clear_share(treads: &[Tread], model: &Model) -> Result<f64> {
    let mut shares = Vec::new();
    for tread in treads.iter().filter(|it| !it.is_landing()).step_by(3) {
        let (heights, outline) =
            ([0.5, 1.2].map(|it| tread.height + it), MultiPolygon::from(tread.outline.clone()));
        let [low, high] = geometry::bounds(&outline).unwrap_or_default();
        let near = model.of(Class::Obstacle).map(|it| &it.solid).filter(|it| {
            it.low.cmplt(high.extend(heights[1])).all()
                && it.high.cmpgt(low.extend(heights[0])).all()
        });
        let rails =
            geometry::union(&near.map(|it| it.between(heights)).collect::<Result<Vec<_>>>()?)?;
        let widest = outline.difference(&rails).iter().map(Area::unsigned_area).fold(0.0, f64::max);
        shares.push(widest / outline.unsigned_area());
    }
    shares.sort_by(f64::total_cmp);
    Ok(shares.get(shares.len() / 2).copied().unwrap_or(1.0))
}

/// A sloping element as a straight ramp, along the axis of its outline that climbs the most.
fn ramp_of(element: &Element) -> Option<Climb> {
    let corners = element.solid.incline()?;
    let rect = solid::hull_of(corners.iter().copied()).minimum_rotated_rect()?;
    let [a, b, c, d] = [0, 1, 2, 3].map(|index| point(rect.exterior()[index]));
    let height = |at: DVec2| {
        corners
            .iter()
            .min_by(|p, q| p.truncate().distance(at).total_cmp(&q.truncate().distance(at)))
            .map_or(0.0, |it| it.z)
    };
    let level = |[p, q]: [DVec2; 2]| height(p).midpoint(height(q));
    let ways = [[[a, b], [d, c]], [[d, c], [a, b]], [[a, d], [b, c]], [[b, c], [a, d]]];
    let edges = ways
        .into_iter()
        .max_by(|p, q| (level(p[1]) - level(p[0])).total_cmp(&(level(q[1]) - level(q[0]))))?;
    let (path, width) = flights::course(&edges)?;
    Some(Climb { path, width, heights: edges.map(level), step: None, ids: vec![element.whole] })
}

/// Gives each end its floor, and closes the gap to it. The error says what stands in the way.
fn join(climb: &Climb, levels: &mut [Level], ground: usize) -> Result<Stair, &'static str> {
    let Climb { path, width, heights, step, .. } = climb;
    let ends = geometry::ends_of(path);
    let landing = |which: usize| {
        let ((end, outward), height) = (ends[which], heights[which]);
        let near = levels
            .iter()
            .enumerate()
            .filter(|it| (it.1.elevation - height).abs() < STEP + RISE.end / 2.0);
        let reached = near.filter_map(|(index, level)| {
            let mut distances =
                (2..).map(|nth| 0.05 * f64::from(nth)).take_while(|it| *it <= REACH);
            Some((index, distances.find(|&it| holds(&level.walkable, end + it * outward))?))
        });
        reached.min_by(|a, b| a.1.total_cmp(&b.1))
    };
    let is_outdoors = |which: usize| {
        let ((end, outward), level) = (ends[which], &levels[ground]);
        (heights[which] - level.elevation).abs() < GROUND
            && [0.3, 2.0 * APRON].iter().all(|it| !holds(&level.indoors, end + it * outward))
            && !holds(&level.covered, end + 2.0 * APRON * outward)
            && landing(which).is_none_or(|it| it.0 == ground)
    };
    let outdoors = [0, 1].into_iter().find(|&it| is_outdoors(it));
    let floor =
        |which| if outdoors == Some(which) { Some((ground, 2.0 * APRON)) } else { landing(which) };
    if outdoors.is_some_and(|it| {
        floor(1 - it).is_none_or(|(other, gap)| {
            !leads_in(&levels[other], ends[1 - it].0 + gap * ends[1 - it].1)
        })
    }) {
        return Err(OUTDOORS);
    }
    let (lower, foot_gap) = floor(0).ok_or("whose foot meets no floor")?;
    let (upper, head_gap) = floor(1).ok_or("whose head meets no floor")?;
    if lower == upper {
        return Err("that ends on the floor that it starts on");
    }
    let footprint = geometry::band(&geometry::path(path.iter().copied()), *width);
    if levels[upper].lacks_slabs {
        levels[upper].walkable =
            levels[upper].walkable.difference(&MultiPolygon::from(footprint.convex_hull()));
    }
    for ((floor, gap), (end, outward)) in
        [(lower, foot_gap), (upper, head_gap)].into_iter().zip(ends)
    {
        let (level, pad) = (
            &mut levels[floor],
            geometry::strip([end - 0.01 * outward, end + (gap + 0.02) * outward], *width),
        );
        level.walkable = level.walkable.union(&pad.difference(&level.obstacles));
    }
    let exit = outdoors
        .map(|it| ends[it])
        .map(|(end, outward)| [1.0, 2.0].map(|it| end + it * APRON * outward));
    levels[ground].exits.extend(exit.map(|it| geometry::strip(it, *width)));
    Ok(Stair {
        name: String::new(),
        lower,
        upper,
        path: path.clone(),
        width: *width,
        step: *step,
        is_ramp: step.is_none(),
    })
}

/// Whether one gets indoors from a point without passing an exit.
fn leads_in(level: &Level, at: DVec2) -> bool {
    let inner = level
        .exits
        .iter()
        .fold(level.walkable.clone(), |floor, exit| floor.difference(&geometry::grow(exit, 0.02)));
    let mut parts = inner.into_iter().map(MultiPolygon::from);
    parts.any(|it| holds(&it, at) && it.intersection(&level.indoors).unsigned_area() > 1.0)
}
