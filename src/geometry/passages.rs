//! Joins the gaps that lie one behind the other, with no way out between them, into passages.

use geo::Area;
use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::gaps::{Gap, Outline};
use super::polygon;

/// In meters: the longest passage that is one opening, and the depth of a door's frame.
pub const LONGEST_DOORWAY: f64 = 2.5;
const FRAME: f64 = 0.45;
/// In meters: rows of seats are no farther apart.
const PITCH: f64 = 1.25;
/// The share by which the width of a passage may vary.
const RIPPLE: f64 = 0.03;

/// A doorway, or one end of a corridor.
#[derive(Clone, Debug)]
pub struct Passage {
    pub narrowest: Gap,
    /// Its first gap and its last.
    pub mouths: [Gap; 2],
    pub is_corridor: bool,
}

/// Groups the gaps into passages. Within it, the ends of gap n have the numbers 2n and 2n + 1, so
/// `end ^ 1` is the other end of the same gap.
pub fn join(outline: &Outline, gaps: &[Gap]) -> Vec<Passage> {
    let corners = &outline.corners;
    let (at, wall) =
        (|end: usize| gaps[end / 2].ends[end % 2], |end: usize| gaps[end / 2].walls[end % 2]);
    let mut order = Vec::from_iter((0..2 * gaps.len()).map(|end| {
        let (corner, across) = (&corners[wall(end)], (at(end ^ 1) - at(end)).normalize());
        let [back, on] = outline.sides(corner).map(|it| it.normalize());
        ((corner.index, corner.at.distance(at(end)), across.dot(on - back)), end)
    }));
    order.par_sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
    // The end that comes next along the same outline.
    let mut ring_of = Vec::from_iter(0..corners.len());
    corners
        .iter()
        .filter(|it| it.after > it.index)
        .for_each(|it| ring_of[it.after] = ring_of[it.index]);
    let mut next = vec![0; order.len()];
    for ring in order.chunk_by(|a, b| ring_of[wall(a.1)] == ring_of[wall(b.1)]) {
        ring.iter().zip(ring.iter().cycle().skip(1)).for_each(|(it, after)| next[it.1] = after.1);
    }
    let walk = |end: usize| {
        let onward = |&it: &usize| (it != wall(next[end])).then(|| corners[it].after);
        let between =
            std::iter::successors(Some(wall(end)), onward).skip(1).map(|it| corners[it].at);
        Vec::from_iter([at(end)].into_iter().chain(between).chain([at(next[end])]))
    };
    // The length of the passage ahead of an end, if that leads to just one other gap, of the same
    // width.
    let passage_ahead = |end: usize| {
        let other = Some(next[end]).filter(|it| next[it ^ 1] == end ^ 1 && it / 2 != end / 2)?;
        let sides = [walk(end), walk(other ^ 1)];
        let length = sides
            .iter()
            .flat_map(|it| it.windows(2))
            .map(|it| it[0].distance(it[1]) / 2.0)
            .sum::<f64>();
        let [(way, width), (other_way, other_width)] =
            [end, other].map(|it| (at(it ^ 1) - at(it)).normalize_and_length());
        let is_even = (width - other_width).abs() < RIPPLE * width
            && polygon(sides.concat()).unsigned_area() < (1.0 + 2.0 * RIPPLE) * width * length;
        (way.dot(other_way) > 0.7 && (is_even || length < FRAME)).then_some(length)
    };
    let ahead: Vec<_> = (0..next.len()).into_par_iter().map(passage_ahead).collect();

    // A passage that is a ring has no first gap, and starts anywhere.
    let (mut passages, mut is_taken) = (Vec::new(), vec![false; gaps.len()]);
    for mut end in (0..next.len()).filter(|end| ahead[end ^ 1].is_none()).chain(0..next.len()) {
        let (mut row, mut length) = (Vec::new(), 0.0);
        while !std::mem::replace(&mut is_taken[end / 2], true) {
            row.push(gaps[end / 2]);
            (length, end) = ahead[end].map_or((length, end), |more| (length + more, next[end]));
        }
        let Some(&narrowest) = row.iter().min_by(|a, b| a.width().total_cmp(&b.width())) else {
            continue;
        };
        let mouths = [row[0], row[row.len() - 1]];
        if length <= LONGEST_DOORWAY {
            passages.push(Passage { narrowest, mouths, is_corridor: false });
            continue;
        }
        let is_narrower = mouths.iter().all(|it| narrowest.width() < (1.0 - RIPPLE) * it.width());
        let kept = mouths.into_iter().chain(is_narrower.then_some(narrowest));
        passages.extend(kept.map(|it| Passage {
            narrowest: it,
            mouths: [it; 2],
            is_corridor: true,
        }));
    }
    without_needless(passages)
}

/// Leaves out the passages that never limit the flow: a gap from a door's jamb across the room, and
/// all but the first and last of a close series, as in an aisle between rows of seats.
fn without_needless(passages: Vec<Passage>) -> Vec<Passage> {
    let ends = passages
        .iter()
        .flat_map(|it| it.mouths)
        .flat_map(|gap| gap.ends.map(|end| GeomWithData::new(end.to_array(), gap)));
    let ends = RTree::bulk_load(ends.collect());
    let is_needless = |Passage { narrowest: gap, mouths, .. }: &Passage| {
        let near = |reach: f64| {
            ends.locate_within_distance(gap.ends[0].to_array(), reach * reach).map(|it| it.data)
        };
        let (along, width) = (gap.ends[1] - gap.ends[0]).normalize_and_length();
        let follows = |side: f64| {
            near(1.5 * PITCH).filter(|it| mouths.iter().all(|own| own.ends != it.ends)).any(
                |other| {
                    let offset = other.middle() - gap.middle();
                    (FRAME..PITCH).contains(&(side * along.perp_dot(offset)))
                        && along.dot(offset).abs() < 0.1 * width
                        && (other.width() - width).abs() < 0.1 * width
                        && other.bulks[0].min(other.bulks[1]) > width
                },
            )
        };
        (gap.to_corner > FRAME
            && width > 3.0
            && gap.flank > 1.5
            && near(0.6).any(|it| it.width() < 0.8 * width))
            || (gap.bulks[0].min(gap.bulks[1]) > width && follows(1.0) && follows(-1.0))
    };
    passages.into_par_iter().filter(|it| !is_needless(it)).collect()
}
