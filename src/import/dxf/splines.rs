//! Splines, by control points or by the points that they pass through.

use glam::{DVec3, DVec4};

use super::curves::Path;
use super::records::{Fields, Pair};
use crate::limits;

const CHORDS_PER_SPAN: usize = 24;
const HIGHEST_DEGREE: usize = 11;
/// Each round at least halves the error of the slopes at the fit points.
const ROUNDS: usize = 40;

/// A spline entity and a hatch's edge give their degree and their weights under different codes.
pub fn spline(fields: Fields, [degree_code, weight_code]: [i32; 2], is_closed: bool) -> Path {
    let degree = fields.number_or(degree_code, 3.0) as usize;
    let (controls, fit) = (fields.vectors(10), fields.vectors(11));
    let [mut knots, weights] =
        [40, weight_code].map(|code| Vec::from_iter(fields.all(code).map(Pair::number)));
    let has_controls = (1..=HIGHEST_DEGREE).contains(&degree) && controls.len() > degree;
    let has_knots = has_controls && knots.len() == controls.len() + degree + 1;
    if !has_knots && !fit.is_empty() {
        return through(fit, [12, 13].map(|code| fields.vector(code).try_normalize()), is_closed);
    }
    if has_controls && !has_knots {
        // Even knots, with which the curve starts and ends at a control point.
        let knot = |nth: usize| nth.clamp(degree, controls.len()) as f64;
        knots = (0..=controls.len() + degree).map(knot).collect();
    }
    let weighted = |(nth, at): (usize, &DVec3)| at.extend(1.0) * weights.get(nth).unwrap_or(&1.0);
    let mut path = match has_controls {
        true => de_boor(degree, &Vec::from_iter(controls.iter().enumerate().map(weighted)), &knots),
        false => controls,
    };
    path.extend(path.first().copied().filter(|_| is_closed));
    path
}

fn de_boor(degree: usize, controls: &[DVec4], knots: &[f64]) -> Path {
    let at = |span: usize, share: f64| {
        let place = knots[span] + (knots[span + 1] - knots[span]) * share;
        let mut points = controls[span - degree..=span].to_vec();
        for round in 1..=degree {
            for index in (round..=degree).rev() {
                let (low, high) = (knots[span + index - degree], knots[span + index + 1 - round]);
                points[index] = points[index - 1].lerp(points[index], (place - low) / (high - low));
            }
        }
        points[degree].truncate() / points[degree].w
    };
    sample((degree..controls.len()).filter(|&span| knots[span] < knots[span + 1]), at)
}

/// The cubic spline through some points, over the length of its chords, as CAD programs draw it.
/// An end without a tangent has no curvature.
fn through(mut points: Path, tangents: [Option<DVec3>; 2], is_closed: bool) -> Path {
    points.extend(points.first().copied().filter(|_| is_closed));
    points.dedup();
    let spans = points.len() - 1;
    if spans == 0 {
        return points;
    }
    let (ways, lengths): (Vec<_>, Vec<_>) =
        points.windows(2).map(|it| (it[1] - it[0]).normalize_and_length()).unzip();
    let mut slopes = vec![DVec3::ZERO; spans + 1];
    for nth in (0..ROUNDS).flat_map(|_| 0..=spans) {
        let (before, after) = ((nth + spans - 1) % spans, nth % spans);
        // The slope with which each span would have no curvature at this point.
        let from_before = (3.0 * ways[before] - slopes[before]) / 2.0;
        let from_after = (3.0 * ways[after] - slopes[after + 1]) / 2.0;
        slopes[nth] = match nth {
            0 if !is_closed => tangents[0].unwrap_or(from_after),
            _ if nth == spans && !is_closed => tangents[1].unwrap_or(from_before),
            _ => from_before.lerp(from_after, lengths[before] / (lengths[before] + lengths[after])),
        };
    }
    sample(0..spans, |span, share| {
        let rest = 1.0 - share;
        let bend = rest * (slopes[span] - ways[span]) - share * (slopes[span + 1] - ways[span]);
        points[span].lerp(points[span + 1], share) + lengths[span] * share * rest * bend
    })
}

/// `at` gives the point at some share of a span.
fn sample(spans: impl Iterator<Item = usize>, at: impl Fn(usize, f64) -> DVec3) -> Path {
    let shares = || (0..=CHORDS_PER_SPAN).map(|nth| nth as f64 / CHORDS_PER_SPAN as f64);
    let places = spans.flat_map(|span| shares().map(move |share| (span, share)));
    places.take(limits::CORNERS as usize + 1).map(|(span, share)| at(span, share)).collect()
}
