//! Which figures are on show, the outlines of those that the scene does not draw, and the one that
//! is selected.

use egui::{Color32, Rect, Shape, Stroke, StrokeKind, Vec2};

use super::marks::{Caption, Marks};
use super::theme::{BACKDROP, FAINT, MEASURE, TEXT};
use super::tools::Tool;
use crate::model::time::Time;
use crate::output::text::count;
use crate::view::document::figure::{Figure, Home, Kind};
use crate::view::document::form::Form;
use crate::view::projection::Projection;
use crate::view::track::Pane;

/// The figures that can be clicked. A building has a crowd and an area in every room, so those show
/// only with their tools, and its crowds also at time 0.
pub fn shown<'a>(
    pane: &'a Pane,
    projection: &Projection,
    tool: Tool,
    selected: Option<&Figure>,
    is_editing: bool,
) -> Vec<&'a Figure> {
    let (report, is_flat) = (&pane.report, projection.camera.orbit.is_none());
    let is_shown = |figure: &&Figure| {
        let is_written = !matches!(figure.home, Home::Building(_));
        let is_usual = match figure.id.kind {
            Kind::Hazard => report.hazards(figure.floor).any(|it| it.name == figure.id.name),
            Kind::Crowd => {
                is_editing
                    && is_flat
                    && ((is_written && figure.is_plain) || report.now == Time::ZERO)
            }
            Kind::Line | Kind::Area => is_written && is_flat,
            Kind::Underlay => is_editing && is_flat && report.now == Time::ZERO,
            Kind::Exit | Kind::Door | Kind::Barrier => true,
        };
        projection.shows(figure.floor)
            && (is_usual
                || tool == Tool::Draw(figure.id.kind)
                || selected.is_some_and(|it| it.id == figure.id))
    };
    pane.figures.iter().filter(is_shown).collect()
}

pub fn draw(marks: &Marks, shown: &[&Figure], captions: &mut Vec<Caption>) {
    let tally = &marks.report.tally;
    for figure in shown {
        let (counts, color) = match figure.id.kind {
            Kind::Line => (&tally.crossings[..], MEASURE),
            Kind::Area => (&tally.in_areas[..], MEASURE),
            Kind::Crowd => (&[][..], FAINT),
            _ => continue,
        };
        let width = if figure.id.kind == Kind::Line { 2.0 } else { 1.0 };
        let beside = outline(
            marks,
            figure.floor,
            &figure.form,
            Stroke::new(width, color.gamma_multiply(0.6)),
        );
        let text = counts
            .get(figure.index)
            .map_or(figure.title(), |it| format!("{}: {}", figure.title(), count(*it)));
        captions.extend((!matches!(figure.home, Home::Building(_))).then_some(Caption {
            beside,
            text,
            color,
            side: Some(Vec2::UP),
        }));
    }
}

/// Returns its bounds.
fn outline(marks: &Marks, floor: usize, form: &Form, stroke: Stroke) -> Rect {
    let lines = form.outlines().into_iter().map(|line| marks.on_screen(floor, line));
    lines.fold(Rect::NOTHING, |bounds, line| {
        let bounds = bounds.union(Rect::from_points(&line));
        marks.painter.add(Shape::line(line, stroke));
        bounds
    })
}

pub fn highlight(marks: &Marks, floor: usize, form: &Form, has_handles: bool) {
    for stroke in [(4.0, BACKDROP.gamma_multiply(0.7)), (1.5, Color32::WHITE)] {
        outline(marks, floor, form, stroke.into());
    }
    for handle in marks
        .on_screen(floor, form.handles())
        .into_iter()
        .filter(|_| has_handles && marks.is_flat())
    {
        let square = Rect::from_center_size(handle, Vec2::splat(7.0));
        marks.painter.rect(square, 1.0, TEXT, (1.0, BACKDROP), StrokeKind::Outside);
    }
}
