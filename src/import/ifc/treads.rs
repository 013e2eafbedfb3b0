//! Finds the treads of all stairs, and the order in which they are climbed.

use geo::{
    Area, BooleanOps, Centroid, Distance, Euclidean, MultiLineString, MultiPolygon, Polygon,
    Simplify,
};
use glam::DVec2;

use super::model::{Class, Model};
use crate::error::{Error, Result};
use crate::geometry::{self, point};
use crate::import::building::flights::Riser;
use crate::limits;

/// In meters: how much higher the next tread is, and how far off it may be.
pub const RISE: std::ops::Range<f64> = 0.06..0.33;
const APART: f64 = 0.35;
/// A face that is smaller in m², or on average narrower in meters, is the top of a stringer or of a
/// rail.
const SMALLEST: [f64; 2] = [0.05, 0.09];

/// A step, or a landing.
#[derive(Clone)]
pub struct Tread {
    pub height: f64,
    pub outline: Polygon,
    /// The ids of the stairs that it is part of.
    pub stairs: Vec<u32>,
}

impl Tread {
    pub fn is_landing(&self) -> bool {
        geometry::mean_width(&self.outline) > 0.38
    }

    pub fn center(&self) -> DVec2 {
        self.outline.centroid().map_or(DVec2::ZERO, |it| point(it.0))
    }
}

/// Each run of treads, from the lowest up. Where a stair forks, the second branch is a run of its
/// own.
pub fn runs(model: &Model) -> Result<Vec<Vec<Tread>>> {
    let treads = find(model)?;
    let (mut runs, mut run_of) = (Vec::<Vec<usize>>::new(), Vec::<usize>::new());
    for (index, tread) in treads.iter().enumerate() {
        let below = (0..index).rev().take_while(|&it| tread.height - treads[it].height < RISE.end);
        let below = below.filter(|&it| {
            RISE.contains(&(tread.height - treads[it].height))
                && runs[run_of[it]].last() == Some(&it)
        });
        let distances =
            below.map(|it| (Euclidean.distance(&treads[it].outline, &tread.outline), it));
        // The ledge that a flight rests on is as near to a landing as its last step is.
        let rank =
            |&(distance, it): &(f64, usize)| (runs[run_of[it]].len() == 1, distance.to_bits());
        match distances.filter(|it| it.0 < APART).min_by_key(rank) {
            Some((_, before)) => run_of.push(run_of[before]),
            None => {
                run_of.push(runs.len());
                runs.push(Vec::new());
            }
        }
        runs[run_of[index]].push(index);
    }
    Ok(runs.into_iter().map(|run| run.into_iter().map(|it| treads[it].clone()).collect()).collect())
}

/// From the lowest up. A landing and the step that is flush with it are one.
fn find(model: &Model) -> Result<Vec<Tread>> {
    let mut faces = Vec::new();
    for element in model.of(Class::Stair) {
        for surface in element.solid.surfaces()? {
            let outlines = geometry::without_holes(&surface.region).into_iter();
            let outlines = outlines.filter(|it| {
                it.unsigned_area() > SMALLEST[0] && geometry::mean_width(it) > SMALLEST[1]
            });
            faces.extend(outlines.map(|outline| Tread {
                height: surface.height,
                outline,
                stairs: vec![element.whole],
            }));
        }
    }
    if faces.len() > limits::TREADS {
        return Err(Error::input(format!("has more than {} treads", limits::TREADS)));
    }
    faces.sort_by(|a, b| a.height.total_cmp(&b.height));
    let mut treads = Vec::<Tread>::new();
    for mut face in faces {
        let first = treads.partition_point(|it| face.height - it.height >= RISE.start);
        let outline = face.outline.clone();
        for other in
            treads.extract_if(first.., |it| Euclidean.distance(&it.outline, &outline) < 0.02)
        {
            let both =
                [face.outline.clone(), other.outline].map(|it| geometry::grow(&it.into(), 0.02));
            face.outline = geometry::grow(&both[0].union(&both[1]), -0.02)
                .into_iter()
                .next()
                .unwrap_or(face.outline);
            face.stairs.extend(other.stairs);
        }
        treads.push(face);
    }
    Ok(treads)
}

/// The risers of a run: one before each tread, and one after the last.
pub fn risers(treads: &[Tread]) -> Option<Vec<Riser>> {
    let between: Vec<Riser> =
        treads.windows(2).map(|it| riser(&it[0], &it[1])).collect::<Option<_>>()?;
    // At each end the tread is as deep beyond its middle as before it.
    let across = |riser: &Riser, tread: &Tread| {
        let way = (riser[1] - riser[0]).normalize().perp();
        riser.map(|end| end + 2.0 * way * way.dot(tread.center() - riser[0]))
    };
    let (first, last) =
        (across(between.first()?, treads.first()?), across(between.last()?, treads.last()?));
    Some([&[first], &between[..], &[last]].concat())
}

/// The longest edge that the smaller of two treads turns to the other.
fn riser(a: &Tread, b: &Tread) -> Option<Riser> {
    let (small, large) =
        if a.outline.unsigned_area() < 0.5 * b.outline.unsigned_area() { (a, b) } else { (b, a) };
    let near = geometry::grow(
        &MultiPolygon::from(large.outline.clone()),
        Euclidean.distance(&a.outline, &b.outline) + 0.04,
    );
    let edge = MultiLineString(vec![small.outline.exterior().simplify(0.02)]);
    let pieces = near.clip(&edge, false).simplify(0.02);
    let edges = pieces.iter().flat_map(|it| it.lines()).map(|it| [point(it.start), point(it.end)]);
    edges
        .max_by(|a, b| a[0].distance(a[1]).total_cmp(&b[0].distance(b[1])))
        .filter(|it| it[0].distance(it[1]) > 0.2)
}
