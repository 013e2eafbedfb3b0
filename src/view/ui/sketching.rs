//! Drawing something new, and measuring: by a drag, or by a click on each corner.

use egui::{Align2, CursorIcon, Key, PointerButton, Response, vec2};
use glam::DVec2;

use super::marks::Marks;
use super::snap::Snap;
use super::tools::Tool;
use super::{Console, figures, theme};
use crate::view::document::edit::Edit;
use crate::view::document::figure::Kind;
use crate::view::document::form::Form;

/// In points: a click this near to an earlier corner ends a sketch, and nothing smaller is drawn.
const CLOSING: f32 = 6.0;

pub struct Sketch {
    floor: usize,
    points: Vec<DVec2>,
    /// Whether it is a drag, and whether it is a measurement that stays on show.
    is_dragged: bool,
    is_done: bool,
}

/// What some points make with a tool.
fn form_of(tool: Tool, points: &[DVec2], marks: &Marks, floor: usize) -> Option<Form> {
    let is_apart = |a: &DVec2, b: &DVec2| marks.projection.camera.points(a.distance(*b)) >= CLOSING;
    Some(match (tool, points) {
        (Tool::Draw(Kind::Hazard), [center, rim]) if is_apart(center, rim) => {
            Form::Circle(*center, 0.0).with_handle(0, *rim)
        }
        (Tool::Draw(Kind::Hazard), [center, ..]) => {
            let [low, high] = marks.report.world.layout.floors[floor].bounds();
            Form::Circle(
                *center,
                ((high - low).max_element() / 40.0).round().clamp(2.0, 10.0) / 2.0,
            )
        }
        (_, [] | [_]) => return None,
        (_, [a, b]) if !is_apart(a, b) => return None,
        (Tool::Draw(Kind::Exit), &[a, b]) => {
            Form::exit_along([a, b], &marks.report.scenery.spec.floors[floor].walkable)
        }
        (Tool::Draw(Kind::Crowd | Kind::Area), &[a, b]) => Form::between(a, b),
        (Tool::Draw(Kind::Crowd | Kind::Area), _) => Form::with_corners(points.to_vec()),
        _ => Form::Path(points.to_vec()),
    })
}

/// How many clicks end a sketch, unless it can have any number of corners.
fn corners_of(tool: Tool) -> Option<usize> {
    match tool {
        Tool::Draw(Kind::Hazard) => Some(1),
        Tool::Draw(Kind::Crowd | Kind::Area | Kind::Barrier) => None,
        _ => Some(2),
    }
}

impl Console {
    /// Returns what to say at the foot of the canvas. Only the `is_active` side has the sketch.
    pub(super) fn draw_with_tool(
        &mut self,
        response: &Response,
        marks: &Marks,
        is_active: bool,
    ) -> Option<String> {
        let (tool, projection) = (self.tool, marks.projection);
        let begun = self.sketch.as_ref().filter(|it| is_active && projection.shows(it.floor));
        if let Some(Sketch { floor, points, is_done: true, .. }) = begun {
            show(marks, *floor, &Form::Path(points.clone()));
        }
        let begun = begun.filter(|it| !it.is_done);
        let pointer = response.interact_pointer_pos().or(response.hover_pos())?;
        let starts = response.drag_started_by(PointerButton::Primary) && begun.is_none();
        let first = response
            .ctx
            .input(|it| it.pointer.press_origin())
            .filter(|_| starts)
            .unwrap_or(pointer);
        let floor = begun.map_or_else(
            || projection.floor_at(first, marks.report.world.as_ref(), self.look.floor),
            |it| it.floor,
        );
        let snap = Snap::new(marks, floor);
        let snap = Snap { is_drawn: snap.is_drawn && tool != Tool::Draw(Kind::Hazard), ..snap };

        let mut points = begun.map(|it| it.points.clone()).unwrap_or_default();
        points.extend(starts.then(|| snap.point(projection.to_floor(floor, first), None)));
        let at = snap.point(projection.to_floor(floor, pointer), points.last().copied());
        let is_dragged = starts || begun.is_some_and(|it| it.is_dragged);
        let is_set = (response.clicked() && !self.click_dismisses)
            || response.drag_stopped_by(PointerButton::Primary);
        let is_on = |corner: Option<&DVec2>| {
            !is_dragged
                && corner
                    .is_some_and(|it| projection.to_screen(floor, *it).distance(pointer) < CLOSING)
        };
        let closes = (is_set && (is_on(points.first()) || is_on(points.last())))
            || (!points.is_empty() && response.ctx.input(|it| it.key_pressed(Key::Enter)));

        let with_pointer = [&points[..], &[at]].concat();
        response.ctx.set_cursor_icon(CursorIcon::Crosshair);
        marks.painter.circle_stroke(
            projection.to_screen(floor, at),
            4.0,
            (1.5, if snap.wall_near(at).is_some() { theme::WARNING } else { theme::TEXT }),
        );
        form_of(tool, &with_pointer, marks, floor)
            .into_iter()
            .for_each(|it| show(marks, floor, &it));
        if is_set && !closes {
            points = with_pointer;
        } else if is_set
            && tool == Tool::Draw(Kind::Barrier)
            && points.len() > 2
            && is_on(points.first())
        {
            points.push(points[0]);
        }
        let ends = closes || (is_set && (is_dragged || corners_of(tool) == Some(points.len())));
        let usage = match (points.len(), corners_of(tool)) {
            (1.., None) if !is_dragged => {
                "Click the next corner. Enter ends it, and Escape drops it"
            }
            _ => tool.usage(),
        };
        match (tool, ends.then(|| form_of(tool, &points, marks, floor))) {
            (Tool::Draw(kind), Some(Some(form))) => {
                self.edit(Edit::Draw(kind, floor, form.clone()));
                (self.sketch, self.ghost) = (None, Some((floor, form)));
                // Exits and the like come several at a time, but no stray click should set a second
                // fire.
                if [Kind::Hazard, Kind::Crowd, Kind::Area].contains(&kind) {
                    self.tool = Tool::Inspect;
                }
            }
            (_, Some(None)) => self.sketch = None,
            _ if points.is_empty() => {}
            _ => self.sketch = Some(Sketch { floor, points, is_dragged, is_done: ends }),
        }
        Some(format!(
            "{usage}     {}",
            marks.report.scenery.spec.place_name(floor, at).replace('`', "")
        ))
    }
}

/// Draws a form with its size beside it.
pub fn show(marks: &Marks, floor: usize, form: &Form) {
    figures::highlight(marks, floor, form, false);
    let lengths =
        Vec::from_iter(form.dimensions().into_iter().map(|(_, length)| format!("{length:.2}")));
    if let Some(corner) = form.handles().last().filter(|_| !lengths.is_empty()) {
        let at = marks.projection.to_screen(floor, *corner) + vec2(10.0, -8.0);
        marks.tag(at, Align2::LEFT_BOTTOM, &format!("{} m", lengths.join(" × ")), theme::TEXT);
    }
}
