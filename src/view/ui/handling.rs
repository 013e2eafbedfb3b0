//! What the pointer does while inspecting: it selects, and moves or resizes what is selected.

use egui::{CursorIcon, PointerButton, Pos2, Response};
use glam::DVec2;

use super::marks::Marks;
use super::snap::Snap;
use super::{Console, Selection, sketching};
use crate::view::document::edit::Edit;
use crate::view::document::figure::{Figure, Kind};
use crate::view::document::form::Form;
use crate::view::render::person_at;

/// How near a click has to be, in points.
const REACH: f32 = 6.0;
/// Once a cell is this many points wide, a click picks a person rather than the place around them.
const CLICKABLE_CELL: f32 = 4.0;

/// Where the selected figure is held: by one of its handles, or as a whole from a position.
#[derive(Clone, Copy)]
pub enum Grip {
    Handle(usize),
    Whole(DVec2),
}

fn is_at(figure: &Figure, marks: &Marks, point: Pos2) -> bool {
    let reach = f64::from(REACH) / marks.projection.camera.scale;
    marks.projection.shows(figure.floor)
        && figure.form.is_at(marks.projection.to_floor(figure.floor, point), reach)
}

/// Figures are moved only from above.
fn grip_at(figure: &Figure, marks: &Marks, point: Pos2) -> Option<Grip> {
    let projection = marks.projection;
    if figure.hindrance().is_some()
        || projection.camera.orbit.is_some()
        || !projection.shows(figure.floor)
    {
        return None;
    }
    let handles = figure
        .form
        .handles()
        .into_iter()
        .map(|it| projection.to_screen(figure.floor, it).distance(point));
    let nearest = handles.enumerate().filter(|it| it.1 <= REACH).min_by(|a, b| a.1.total_cmp(&b.1));
    (nearest.map(|it| Grip::Handle(it.0))).or_else(|| {
        is_at(figure, marks, point).then(|| Grip::Whole(projection.to_floor(figure.floor, point)))
    })
}

/// The form that it has when its grip is at a position.
fn dragged(figure: &Figure, grip: Grip, at: DVec2, marks: &Marks) -> Form {
    let (snap, handles) = (Snap::new(marks, figure.floor), figure.form.handles());
    let snap = Snap {
        is_drawn: snap.is_drawn && ![Kind::Hazard, Kind::Underlay].contains(&figure.id.kind),
        ..snap
    };
    match grip {
        Grip::Whole(from) => figure.form.moved(snap.shift(&handles, at - from)),
        // Its file may have been read again since it was gripped.
        Grip::Handle(handle) if handle >= handles.len() => figure.form.clone(),
        // A picture keeps its proportions.
        Grip::Handle(handle) if figure.id.kind == Kind::Underlay => {
            let fixed = handles[(handle + 2) % 4];
            figure
                .form
                .with_handle(handle, fixed + (at - fixed).project_onto(handles[handle] - fixed))
        }
        Grip::Handle(handle) => {
            figure.form.with_handle(handle, snap.point(at, handles.get(handle ^ 1).copied()))
        }
    }
}

impl Console {
    /// `shown` are the figures that can be clicked. Returns what to say at the foot of the canvas.
    pub(super) fn handle(
        &mut self,
        response: &Response,
        marks: &Marks,
        shown: &[&Figure],
        selected: Option<&Figure>,
    ) -> Option<String> {
        let (projection, report) = (marks.projection, marks.report);
        let pointer = response.interact_pointer_pos().or(response.hover_pos())?;
        if response.is_pointer_button_down_on()
            && response.ctx.input(|it| it.pointer.primary_pressed())
        {
            self.grip = selected.and_then(|it| grip_at(it, marks, pointer));
        }
        if let (Some(figure), Some(grip)) = (selected, self.grip) {
            let is_let_go = response.drag_stopped_by(PointerButton::Primary);
            if is_let_go || response.dragged_by(PointerButton::Primary) {
                let form = dragged(figure, grip, projection.to_floor(figure.floor, pointer), marks);
                sketching::show(marks, figure.floor, &form);
                if is_let_go {
                    self.edit(Edit::Reshape(figure.id.clone(), form.clone()));
                    self.ghost = Some((figure.floor, form));
                }
            }
        }
        self.grip.take_if(|_| !response.is_pointer_button_down_on());

        let hits = shown.iter().filter(|it| is_at(it, marks, pointer));
        let hit = hits.min_by(|a, b| a.form.area().total_cmp(&b.form.area()));
        let cell = projection.camera.points(report.world.layout.cell_size);
        // Should the device have failed, the next frame says so.
        let person = |reach| {
            person_at(report, projection, pointer, reach).ok().flatten().map(Selection::Person)
        };
        if response.secondary_clicked() {
            self.selection = person(cell + REACH);
        } else if response.clicked() && !self.click_dismisses {
            let is_ground = hit
                .is_none_or(|it| [Kind::Crowd, Kind::Area, Kind::Underlay].contains(&it.id.kind));
            let reach = if projection.camera.orbit.is_some() { 1.6 * cell } else { 0.6 * cell };
            let person = (is_ground && (cell >= CLICKABLE_CELL || hit.is_none()))
                .then(|| person(reach.max(2.0)))
                .flatten();
            self.selection = person.or(hit.map(|it| Selection::Figure(it.id.clone())));
        }

        let hint = match selected.and_then(|it| grip_at(it, marks, pointer)) {
            Some(grip) => {
                let is_whole = matches!(grip, Grip::Whole(_));
                response.ctx.set_cursor_icon(if is_whole {
                    CursorIcon::Move
                } else {
                    CursorIcon::Crosshair
                });
                if is_whole { "Drag to move it" } else { "Drag to resize it" }.to_owned()
            }
            None => hit.map(|it| format!("Click to select {}", it.title())).unwrap_or_default(),
        };
        let floor = projection.floor_at(pointer, &report.world, self.look.floor);
        let place = report
            .scenery
            .spec
            .place_name(floor, projection.to_floor(floor, pointer))
            .replace('`', "");
        Some(format!("{hint}     {place}").trim_start().to_owned())
    }
}
