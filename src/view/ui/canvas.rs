//! What the pointer does on the plan: pan, zoom, and clicks.

use egui::{Align2, CursorIcon, Response, Sense, Ui, vec2};
use geo::{Distance, Euclidean, Line, Point};
use glam::DVec2;

use super::Console;
use super::marks::Marks;
use super::theme::{self, DANGER};
use crate::scenario::spec::{Portal, Spec};
use crate::view::camera::Camera;
use crate::view::player::Order;
use crate::view::render::person_at;
use crate::view::session::Report;

/// How near a click has to be, in points.
const REACH: f64 = 6.0;
/// A left click finds people once a cell is this many points wide.
const CLICKABLE_CELL: f32 = 9.0;
/// Room around a floor that is fitted, for the labels of its exits.
const MARGIN: egui::Vec2 = vec2(64.0, 36.0);

/// What a click would hit, other than a person.
enum Target {
    Hazard(String),
    Portal(Portal),
    Floor,
}

impl Console {
    pub(super) fn move_camera(&mut self, camera: Camera) {
        self.is_fitted &= self.camera.replace(camera) == Some(camera);
    }

    pub(super) fn canvas(&mut self, ui: &mut Ui, report: &Report) {
        let (response, painter) =
            ui.allocate_painter(ui.available_size(), Sense::CLICK | Sense::DRAG);
        let (canvas, floor, shows_all) =
            (response.rect, self.look.floor, self.shows_all_floors(report));
        let frames = report
            .world
            .layout
            .floors
            .iter()
            .enumerate()
            .filter(|(it, _)| shows_all || *it == floor);
        let bounds = frames
            .map(|(_, it)| it.bounds())
            .reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
            .unwrap_or_default();
        if let Some(camera) =
            self.camera.filter(|_| std::mem::replace(&mut self.framed, floor) != floor)
        {
            self.is_fitted |=
                !egui::Rect::from_two_pos(camera.to_screen(bounds[0]), camera.to_screen(bounds[1]))
                    .intersects(canvas);
        }
        let fitted = match self.look.region {
            Some(region) => Camera::fitting(region, canvas),
            None => Camera::fitting(bounds, canvas.shrink2(MARGIN.min(canvas.size() / 8.0))),
        };
        let mut camera =
            Camera { canvas, ..self.camera.filter(|_| !self.is_fitted).unwrap_or(fitted) };
        self.camera = Some(camera);
        if response.dragged() {
            camera.pan(response.drag_delta());
            ui.ctx().set_cursor_icon(CursorIcon::Grabbing);
        }
        if let Some(pointer) = response.hover_pos() {
            let factor = ui
                .input(|input| input.zoom_delta() * (input.smooth_scroll_delta().y / 300.0).exp());
            if factor != 1.0 {
                camera.zoom(factor.into(), pointer);
            }
        }
        self.move_camera(camera);

        let marks = Marks { painter: &painter, camera, report, floor, shows_all };
        marks.draw();
        if let Some(pointer) = response.interact_pointer_pos().or(response.hover_pos()) {
            self.point(&response, &marks, camera.to_meters(pointer));
        }
    }

    /// Says what a click would do, and does it.
    fn point(&mut self, response: &Response, marks: &Marks, at: DVec2) {
        let Marks { painter, camera, report, floor, .. } = *marks;
        let (spec, cell_size) = (&report.scenery.spec, report.world.layout.cell_size);
        let insists = response.ctx.input(|input| input.modifiers.shift);
        let finds_people = camera.points(cell_size) >= CLICKABLE_CELL && !insists;
        let target =
            if insists { Some(Target::Floor) } else { target_at(marks, at, REACH / camera.scale) };
        let (hint, order) = match target {
            Some(Target::Hazard(name)) => {
                (format!("Click to remove {name}"), Some(Order::Act("remove_hazard", name.into())))
            }
            Some(Target::Portal(portal)) => toggle(portal, spec, report.closed().contains(&portal)),
            Some(Target::Floor) => {
                let radius = self.hazard_radius(report);
                painter.circle_stroke(
                    camera.to_screen(at),
                    camera.points(radius),
                    (1.0, DANGER.gamma_multiply(0.6)),
                );
                let hint = if finds_people {
                    "Click a person to inspect them, or the floor to place a hazard"
                } else {
                    "Click to place a hazard"
                };
                (
                    if spec.floors.len() > 1 {
                        format!("{hint} on {}", spec.floors[floor].name)
                    } else {
                        hint.to_owned()
                    },
                    Some(Order::Place {
                        floor: spec.floors[floor].name.clone(),
                        center: at,
                        radius,
                    }),
                )
            }
            None => (String::new(), None),
        };
        let text = format!("{hint}     x {:.1} m, y {:.1} m", at.x, at.y);
        marks.tag(
            camera.canvas.right_bottom() - vec2(10.0, 10.0),
            Align2::RIGHT_BOTTOM,
            text.trim_start(),
            theme::FAINT,
        );

        // Should the device have failed, the next frame says so.
        let person = |reach: f64| person_at(report, floor, at, reach).ok().flatten();
        if response.secondary_clicked() {
            self.look.selected = person(cell_size + REACH / camera.scale);
        } else if response.clicked() && !self.click_dismisses {
            let is_on_floor = matches!(order, Some(Order::Place { .. }) | None);
            match (finds_people && is_on_floor).then(|| person(0.7 * cell_size)).flatten() {
                Some(id) => self.look.selected = Some(id),
                None => self.orders.extend(order),
            }
        }
    }
}

fn toggle(portal: Portal, spec: &Spec, is_closed: bool) -> (String, Option<Order>) {
    let (name, keys) = match portal {
        Portal::Exit(index) => (&spec.exits[index].place.label.name, ["close_exit", "open_exit"]),
        Portal::Door(index) => (&spec.doors[index].line.label.name, ["close_door", "open_door"]),
        Portal::Stair(index) | Portal::Drive(index) => {
            return (spec.stairs[index].label.name.clone(), None);
        }
    };
    let verb = if is_closed { "open" } else { "close" };
    (
        format!("Click to {verb} {name}"),
        Some(Order::Act(keys[usize::from(is_closed)], name.as_str().into())),
    )
}

/// `reach` is in meters.
fn target_at(marks: &Marks, at: DVec2, reach: f64) -> Option<Target> {
    let Marks { report, floor, .. } = *marks;
    let (spec, point, frame) =
        (&report.scenery.spec, Point::new(at.x, at.y), &report.world.layout.floors[floor]);
    let hazard =
        marks.blazes().filter(|it| it.center.distance(at) <= it.radii[0].max(reach)).last();
    let exit = || {
        let mut exits = spec.exits.iter().zip(&report.scenery.exits);
        exits.position(|(exit, shape)| {
            let is_near = at.clamp(shape.bounds[0], shape.bounds[1]).distance(at) <= reach;
            is_near
                && marks.shows(exit.place.label.floor)
                && Euclidean.distance(&point, &exit.place.region) <= reach
        })
    };
    let door = || {
        spec.doors.iter().position(|door| {
            let [from, to] = door.line.ends.map(|end| end.to_array());
            marks.shows(door.line.label.floor)
                && Euclidean.distance(&point, &Line::new(from, to)) <= reach
        })
    };
    (hazard.map(|it| Target::Hazard(it.name.to_owned())))
        .or_else(|| {
            door().map(Portal::Door).or_else(|| exit().map(Portal::Exit)).map(Target::Portal)
        })
        .or_else(|| frame.cell(frame.to_lattice(at).round().as_ivec2()).map(|_| Target::Floor))
}
