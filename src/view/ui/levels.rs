//! What is drawn over floors that lie apart: their names, and in 3D the shafts and cars of the
//! lifts.

use egui::{Color32, Pos2, Rect, Shape, Stroke, Vec2, vec2};
use glam::{DVec2, DVec3};

use super::marks::{Caption, Marks};
use super::theme::{ACCENT, FAINT, TEXT};
use crate::geometry;
use crate::output::text;
use crate::scenario::spec::Lift;

/// In meters.
const CAR: DVec3 = DVec3::new(1.7, 1.7, 2.3);

/// Returns their captions.
pub fn draw(marks: &Marks, chosen: usize) -> Vec<Caption> {
    let (projection, report) = (marks.projection, marks.report);
    if !projection.arrangement.is_spread {
        return Vec::new();
    }
    let mut captions = Vec::new();
    for (floor, _) in projection.arrangement.shown() {
        let hull = marks.on_screen(floor, report.scenery.floors[floor].hull.iter().copied());
        let people = text::people(report.tally.on_floors.get(floor).copied().unwrap_or(0));
        let text = format!("{}  ·  {people}", report.scenery.spec.floors[floor].name);
        let color = if floor == chosen { TEXT } else { FAINT };
        let left = hull.iter().copied().min_by(|a, b| a.x.total_cmp(&b.x)).unwrap_or_default();
        let (beside, side) = match marks.is_flat() {
            true => (Rect::from_points(&hull), Vec2::UP),
            false => (Rect::from_center_size(left, vec2(12.0, 0.0)), Vec2::LEFT),
        };
        captions.push(Caption { beside, text, color, side: Some(side) });
    }
    let banks =
        report.scenery.spec.lifts.iter().zip(&*report.lift_cars).filter(|_| !marks.is_flat());
    captions.extend(banks.map(|(lift, cars)| bank(marks, lift, cars)));
    captions
}

/// A scenario has no shafts, so they are drawn side by side over the landing.
fn bank(marks: &Marks, lift: &Lift, cars: &[(f64, usize)]) -> Caption {
    let (projection, label) = (marks.projection, &lift.landing.label);
    let [low, high] = geometry::bounds(&lift.landing.region).unwrap_or_default();
    let along = if (high - low).x >= (high - low).y { DVec2::X } else { DVec2::Y };
    let height =
        |rise: f64| projection.shift(label.floor).z + rise * projection.arrangement.stretch;
    let ends = [f64::min, f64::max].map(|end| height(lift.rises.iter().copied().fold(0.0, end)));
    let mut beside = Rect::NOTHING;
    for (nth, &(rise, riders)) in cars.iter().enumerate() {
        let middle =
            low.midpoint(high) + along * 1.2 * CAR.x * (nth as f64 - (cars.len() - 1) as f64 / 2.0);
        let ring = |z: f64| {
            geometry::corners([middle - CAR.truncate() / 2.0, middle + CAR.truncate() / 2.0])
                .map(|it| projection.camera.to_screen(it.extend(z)))
        };
        let top = ring(ends[1] + CAR.z);
        prism(
            marks,
            ring(ends[0]),
            top,
            FAINT.gamma_multiply(0.05),
            Stroke::new(1.0, FAINT.gamma_multiply(0.3)),
        );
        let color = if riders > 0 { ACCENT } else { FAINT };
        prism(
            marks,
            ring(height(rise)),
            ring(height(rise) + CAR.z),
            color.gamma_multiply(0.45),
            Stroke::new(1.0, color),
        );
        beside = beside.union(Rect::from_points(&top));
    }
    let riders: usize = cars.iter().map(|it| it.1).sum();
    Caption { beside, text: format!("{}: {riders} riding", label.name), color: FAINT, side: None }
}

fn prism(marks: &Marks, foot: [Pos2; 4], head: [Pos2; 4], fill: Color32, stroke: Stroke) {
    let mut faces = egui::Mesh::default();
    foot.into_iter().chain(head).for_each(|it| faces.colored_vertex(it, fill));
    for (side, next) in (0..4).map(|it| (it, (it + 1) % 4)) {
        faces.indices.extend([side, next, next + 4, side, next + 4, side + 4]);
    }
    marks.painter.add(faces);
    marks.painter.extend([foot, head].map(|it| Shape::closed_line(it.to_vec(), stroke)));
    marks.painter.extend((0..4).map(|it| Shape::line_segment([foot[it], head[it]], stroke)));
}
