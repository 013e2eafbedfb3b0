//! The canvas of each side, under its legend, and how the pointer moves the camera there.

use egui::{Align2, CursorIcon, PointerButton, Rect, Response, Sense, Ui, vec2};
use glam::DVec3;

use super::legend::Legend;
use super::marks::Marks;
use super::tools::Tool;
use super::{Console, figures, levels, theme};
use crate::geometry;
use crate::view::camera::{Camera, Orbit};
use crate::view::document::edit::Edit;
use crate::view::player::Status;
use crate::view::projection::{Arrangement, Projection};

/// Room around what is fitted, for the labels of exits.
const MARGIN: egui::Vec2 = vec2(64.0, 36.0);
/// Between two sides, in points.
const GUTTER: f32 = 4.0;

impl Console {
    pub(super) fn move_camera(&mut self, change: impl FnOnce(&mut Camera)) {
        if let Some(camera) = &mut self.camera {
            let before = *camera;
            change(camera);
            self.is_fitted &= *camera == before;
        }
    }

    pub(super) fn fit(&mut self) {
        (self.is_fitted, self.look.region) = (true, None);
    }

    /// Draws each side's legend and canvas. Returns the y at which the canvases begin.
    pub(super) fn canvases(&mut self, ui: &mut Ui, status: &Status, has_panels: bool) -> f32 {
        let (whole, sides) = (ui.available_rect_before_wrap(), status.panes.len());
        let width = ((whole.width() + GUTTER) / sides as f32 - GUTTER).floor().max(1.0);
        let column = |side: usize| {
            Rect::from_min_size(
                whole.min + vec2(side as f32 * (width + GUTTER), 0.0),
                vec2(width, whole.height()),
            )
        };
        let painter = ui.painter().clone();
        let legends = Vec::from_iter(status.panes.iter().map(|pane| {
            let name = (!has_panels || sides > 1).then(|| status.name_of(pane));
            Legend::new(&painter, &pane.report, name, self.look.caveat.as_deref(), width)
        }));
        let top = whole.top()
            + legends
                .iter()
                .map(Legend::height)
                .fold(0.0, f32::max)
                .min(whole.height() / 2.0)
                .round();
        let canvas = |side: usize| column(side).with_min_y(top);

        // Drawing is done from above.
        if self.own_focus(status).is_solid {
            (self.tool, self.sketch) = (Tool::Inspect, None);
        }
        self.aim(status, canvas(self.side));
        let responses = Vec::from_iter(
            (0..sides).map(|side| ui.allocate_rect(canvas(side), Sense::CLICK | Sense::DRAG)),
        );
        for (side, response) in responses.iter().enumerate() {
            if response.is_pointer_button_down_on() && side != self.side {
                (self.side, self.selection, self.sketch) = (side, None, None);
            }
            self.steer_camera(response, status);
        }
        let arrangements = self.arrangements(status, canvas(0));
        let project = |(side, arrangement)| {
            Some(Projection {
                camera: Camera { canvas: canvas(side), ..self.camera? },
                arrangement,
            })
        };
        self.projections = arrangements.into_iter().enumerate().filter_map(project).collect();

        for (side, (pane, projection)) in
            status.panes.iter().zip(self.projections.clone()).enumerate()
        {
            legends[side].paint(
                &ui.painter_at(column(side).with_max_y(top)),
                has_panels && sides > 1 && side == self.side,
            );
            let painter = ui.painter_at(canvas(side));
            let marks = Marks { painter: &painter, projection: &projection, report: &pane.report };
            let selected = self.selected_figure(pane).filter(|_| side == self.side);
            let shown = figures::shown(pane, &projection, self.tool, selected, has_panels);
            let mut captions = levels::draw(&marks, self.look.floor);
            marks.draw(&mut captions);
            figures::draw(&marks, &shown, &mut captions);
            marks.place(captions);
            if side == self.side {
                let ghost = self.ghost.as_ref().map(|(floor, form)| (*floor, form));
                ghost
                    .into_iter()
                    .for_each(|(floor, form)| figures::highlight(&marks, floor, form, false));
                if let Some(figure) =
                    selected.filter(|it| ghost.is_none() && projection.shows(it.floor))
                {
                    figures::highlight(
                        &marks,
                        figure.floor,
                        &figure.form,
                        self.tool == Tool::Inspect && figure.hindrance().is_none(),
                    );
                }
            }
            let hint = match self.tool {
                Tool::Inspect => self.handle(&responses[side], &marks, &shown, selected),
                _ => self.draw_with_tool(&responses[side], &marks, side == self.side),
            };
            if let Some(hint) = hint {
                marks.tag(
                    canvas(side).right_bottom() - vec2(10.0, 10.0),
                    Align2::RIGHT_BOTTOM,
                    &hint,
                    theme::FAINT,
                );
            }
        }
        for path in ui
            .input(|it| Vec::from_iter(it.raw.dropped_files.iter().map(|it| it.path().to_owned())))
        {
            let floor =
                self.look.floor.min(status.panes[self.side].report.scenery.floors.len() - 1);
            self.edit(Edit::Underlay(floor, path));
        }
        top
    }

    fn arrangements(&self, status: &Status, canvas: Rect) -> Vec<Arrangement> {
        let (is_solid, aspect) =
            (self.own_focus(status).is_solid, f64::from(canvas.aspect_ratio()));
        status
            .panes
            .iter()
            .map(|it| Arrangement::new(&self.look, &it.report.scenery, is_solid, aspect))
            .collect()
    }

    /// Gives the camera its canvas and its angle, and fits it if that is wanted or another floor is
    /// out of view.
    fn aim(&mut self, status: &Status, canvas: Rect) {
        let arrangements = self.arrangements(status, canvas);
        let usual = Orbit::usual(arrangements[0].shown().count());
        let orbit = self.own_focus(status).is_solid.then_some(self.orbit.unwrap_or(usual));
        let sides = arrangements.iter().zip(&status.panes);
        let extent = Vec::from_iter(sides.flat_map(|(it, pane)| it.extent(&pane.report.scenery)));
        let fitted = match self.look.region {
            Some(region) => {
                Camera::fitting(&geometry::corners(region).map(|it| it.extend(0.0)), orbit, canvas)
            }
            None => {
                Camera::fitting(&extent, orbit, canvas.shrink2(MARGIN.min(canvas.size() / 8.0)))
            }
        };
        let mut camera =
            Camera { canvas, ..self.camera.filter(|_| !self.is_fitted).unwrap_or(fitted) };
        if camera.orbit.is_some() != orbit.is_some() {
            camera.pivot_at(0.0);
        }
        camera.orbit = orbit;
        let in_view = |camera: Camera| {
            Rect::from_points(&Vec::from_iter(
                extent.iter().map(|it: &DVec3| camera.to_screen(*it)),
            ))
        };
        if self.projections.first().is_some_and(|it| it.arrangement != arrangements[0])
            && !in_view(camera).intersects(canvas)
        {
            (self.is_fitted, camera) = (true, Camera { canvas, ..fitted });
        }
        self.camera = Some(camera);
    }

    /// The left button moves the camera only where it has nothing else to do.
    fn steer_camera(&mut self, response: &Response, status: &Status) {
        let is_free = self.tool == Tool::Inspect && self.grip.is_none();
        let (by, is_left) = (response.drag_delta(), response.dragged_by(PointerButton::Primary));
        let turns = is_left
            && self.own_focus(status).is_solid
            && !response.ctx.input(|it| it.modifiers.shift);
        if response.dragged() && (is_free || !is_left) {
            response.ctx.set_cursor_icon(CursorIcon::Grabbing);
            if turns {
                self.turn(by, status);
            } else {
                self.move_camera(|it| it.pan(by));
            }
        }
        let factor =
            response.ctx.input(|it| it.zoom_delta() * (it.smooth_scroll_delta().y / 300.0).exp());
        if let Some(pointer) = response.hover_pos().filter(|_| factor != 1.0) {
            self.move_camera(|it| {
                it.zoom(factor.into(), it.canvas.center() + (pointer - response.rect.center()))
            });
        }
    }

    /// Close up, it turns about the floor that is in the middle of the canvas.
    fn turn(&mut self, by: egui::Vec2, status: &Status) {
        self.orbit = self.camera.and_then(|it| it.orbit).map(|it| it.dragged(by));
        let projection = self.projections.get(self.side).filter(|_| !self.is_fitted);
        let floor = projection.and_then(|it| {
            Some(it.shift(
                it.floor_under(it.camera.canvas.center(), &status.panes[self.side].report.world)?,
            ))
        });
        if let Some(camera) = &mut self.camera {
            floor.into_iter().for_each(|it| camera.pivot_at(it.z));
            camera.orbit = self.orbit;
        }
    }
}
