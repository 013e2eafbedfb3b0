//! From a raster to the outlines of what is set in it.

use geo::{LineString, MultiPolygon, Simplify};
use glam::{DVec2, IVec2};

use crate::error::Result;
use crate::{geometry, limits};

/// How far an oblique edge may stray from its pixels, in pixels.
const STRAY: f64 = 0.45;

pub struct Mask {
    /// Columns and rows.
    pub size: IVec2,
    /// Row by row, from the top.
    pub bits: Vec<bool>,
}

impl Mask {
    /// Rows count from the bottom.
    fn index(&self, spot: IVec2) -> usize {
        ((self.size.y - 1 - spot.y) * self.size.x + spot.x) as usize
    }

    fn is_set(&self, spot: IVec2) -> bool {
        spot.cmpge(IVec2::ZERO).all() && spot.cmplt(self.size).all() && self.bits[self.index(spot)]
    }

    /// Exactly the squares that are set. The lower left corner of the raster is at the origin.
    pub fn squares(&self, scale: f64) -> Result<MultiPolygon> {
        let ring =
            |corners: Vec<IVec2>| geometry::path(corners.iter().map(|it| it.as_dvec2() * scale));
        geometry::even_odd(self.outlines()?.into_iter().map(ring))
    }

    /// The squares that are set, with the steps of oblique edges smoothed into lines.
    pub fn shapes(&self, scale: f64) -> Result<MultiPolygon> {
        let ring = |corners: Vec<IVec2>| {
            let mut ring: LineString = geometry::path(without_steps(&corners).map(|it| it * scale));
            ring.close();
            ring.simplify(STRAY * scale)
        };
        geometry::even_odd(self.outlines()?.into_iter().map(ring))
    }

    /// The corners of each outline. Every one has a bottom edge of some pixel in it.
    fn outlines(&self) -> Result<Vec<Vec<IVec2>>> {
        let (mut traced, mut outlines, mut corners) = (vec![false; self.bits.len()], Vec::new(), 0);
        for spot in (0..self.size.y).flat_map(|y| (0..self.size.x).map(move |x| IVec2::new(x, y))) {
            if self.is_set(spot) && !self.is_set(spot - IVec2::Y) && !traced[self.index(spot)] {
                let outline = self.trace(spot, &mut traced);
                corners += outline.len() as u64;
                outlines.push(outline);
                limits::check_shapes(outlines.len() as u64, corners)?;
            }
        }
        Ok(outlines)
    }

    /// Walks with the set pixels on the left. Two that share only a corner belong together.
    fn trace(&self, start: IVec2, traced: &mut [bool]) -> Vec<IVec2> {
        let (mut at, mut heading, mut corners) = (start, IVec2::X, Vec::new());
        loop {
            if heading == IVec2::X {
                traced[self.index(at)] = true;
            }
            at += heading;
            let is_set_ahead = |side: IVec2| self.is_set(at + (heading + side).min(IVec2::ZERO));
            let next = match (is_set_ahead(heading.perp()), is_set_ahead(-heading.perp())) {
                (_, true) => -heading.perp(),
                (true, false) => heading,
                (false, false) => heading.perp(),
            };
            corners.extend((next != heading).then_some(at));
            heading = next;
            if (at, heading) == (start, IVec2::X) {
                return corners;
            }
        }
    }
}

/// A step is an edge of one pixel between a left and a right turn. Its middle replaces its corners.
fn without_steps(corners: &[IVec2]) -> impl Iterator<Item = DVec2> {
    let count = corners.len();
    let edge = move |index: usize| corners[(index + 1) % count] - corners[index % count];
    let is_step = move |index: usize| {
        edge(index).abs().element_sum() == 1
            && edge(index + count - 1).signum() == edge(index + 1).signum()
    };
    (0..count).filter_map(move |index| match (is_step(index + count - 1), is_step(index)) {
        (_, true) => Some(corners[index].as_dvec2() + edge(index).as_dvec2() / 2.0),
        (true, false) => None,
        (false, false) => Some(corners[index].as_dvec2()),
    })
}
