//! The keyboard, and the help that lists it.

use egui::{Align2, Grid, Key, Modifiers, ScrollArea, Ui, Vec2};

use super::tools::{TOOLS, Tool};
use super::{Console, properties, theme, toolbar};
use crate::model::time::Time;
use crate::view::document::edit::Edit;
use crate::view::look::MOST_STRETCH;
use crate::view::look::{CameraKind, next};
use crate::view::player::{Change, Order, Status};

type Topic = (&'static str, &'static [(&'static str, &'static str)]);

const HELP: [[Topic; 2]; 2] = [
    [
        (
            "From a drawing to a result",
            &[
                ("2", "Exit: drag across a doorway, or along a wall"),
                ("3", "Crowd: drag a box, then click People at the right"),
                ("Space; End", "Play; go to the end, which has the result"),
                ("Ctrl+S", "Save. For a report: throng run FILE --out DIR"),
            ],
        ),
        (
            "Draw and change",
            &[
                ("4 to 9", "Door, barrier, hazard, line, area, ruler"),
                ("", "A hazard begins now; the rest holds from time 0"),
                ("Clicks, then Enter", "Draw corner by corner"),
                ("Hold Ctrl", "Do not snap to the walls"),
                ("1, or Escape", "Inspect: a click selects a thing or a person"),
                ("Drag it, or a handle", "Move or resize what is selected"),
                ("X; Delete", "Close, open or end it at this moment; delete it"),
                ("Ctrl+Z, Ctrl+Y", "Undo, redo"),
                ("S", "Save a copy"),
                ("Drop a picture", "Lay it underneath; select it at time 0"),
            ],
        ),
    ],
    [
        (
            "Time",
            &[
                ("Drag the timeline", "Go to any moment"),
                ("Comma, Period", "A tick back, a tick on"),
                ("J, K; R or Home", "Ten seconds back, on; the start"),
                ("[ and ]", "Slower and faster"),
            ],
        ),
        (
            "View",
            &[
                ("Drag, or arrow keys", "Pan; with a tool, use the right button"),
                ("Wheel, + and −; F", "Zoom; fit"),
                ("V", "2D or 3D. There, the left button turns"),
                ("E, Shift+E", "Pull floors apart, push them together"),
                ("A; Page Up, Down", "One floor or all; another floor"),
                ("C, O, L", "Next coloring, overlay, path layer"),
                ("Right click", "Inspect the nearest person"),
                ("P; Ctrl with + or −", "Hide the panels; size them"),
                ("H; Q", "This help; quit"),
            ],
        ),
    ],
];

/// What a key does: the pan in points, the zoom and stretch as factors, and the skip in seconds.
const PAN_STEP: f32 = 80.0;
const ZOOM_STEP: f64 = 1.5;
const STRETCH_STEP: f64 = 1.3;
const SKIP: f64 = 10.0;
const DIGITS: [Key; 9] = [
    Key::Num1,
    Key::Num2,
    Key::Num3,
    Key::Num4,
    Key::Num5,
    Key::Num6,
    Key::Num7,
    Key::Num8,
    Key::Num9,
];
/// These go on while they are held.
const REPEATING: [Key; 13] = [
    Key::ArrowLeft,
    Key::ArrowRight,
    Key::ArrowUp,
    Key::ArrowDown,
    Key::Plus,
    Key::Equals,
    Key::Minus,
    Key::Comma,
    Key::Period,
    Key::N,
    Key::J,
    Key::K,
    Key::E,
];

impl Console {
    pub(super) fn read_keys(&mut self, ui: &Ui, status: &Status) {
        // `was_typing` catches the Escape that has just ended the typing.
        if ui.ctx().text_edit_focused() || self.was_typing {
            return;
        }
        let pressed = |event: &egui::Event| match *event {
            egui::Event::Key { key, pressed: true, repeat, modifiers, .. } => {
                (!repeat || REPEATING.contains(&key)).then_some((key, modifiers))
            }
            _ => None,
        };
        for (key, modifiers) in
            ui.input(|input| Vec::from_iter(input.events.iter().filter_map(pressed)))
        {
            match key {
                Key::Q => self.ask_to_quit(),
                Key::H | Key::F1 | Key::Questionmark => self.shows_help ^= true,
                Key::Escape => self.escape(),
                _ if status.panes.is_empty() => {}
                Key::S if modifiers.command => self.change(self.side, Change::Save),
                Key::Z if modifiers.command && !modifiers.shift => {
                    self.change(self.side, Change::Undo)
                }
                Key::Z | Key::Y if modifiers.command => self.change(self.side, Change::Redo),
                // With Control, plus and minus size the panels.
                _ if modifiers.command => {}
                // Space presses the button that has the focus.
                Key::Space if ui.ctx().egui_wants_keyboard_input() => {}
                _ => {
                    self.orders.extend(time_order(key, status));
                    self.read_editing_key(key, status);
                    self.read_view_key(ui, key, modifiers, status);
                }
            }
        }
    }

    /// Closes one thing, the uppermost.
    fn escape(&mut self) {
        let has_closed = std::mem::take(&mut self.is_leaving)
            || std::mem::take(&mut self.shows_help)
            || self.grip.take().is_some()
            || self.sketch.take().is_some();
        if !has_closed {
            (self.tool, self.selection) = (Tool::Inspect, None);
        }
    }

    fn read_editing_key(&mut self, key: Key, status: &Status) {
        let pane = &status.panes[self.side];
        match (key, self.selected_figure(pane)) {
            (Key::S, _) => self.change(self.side, Change::SaveCopy),
            (Key::X, Some(figure)) => properties::action_on(figure, &pane.report)
                .into_iter()
                .for_each(|it| self.edit(it.1)),
            (Key::Delete | Key::Backspace, Some(figure)) => {
                self.edit(Edit::Delete(figure.id.clone()))
            }
            _ => DIGITS
                .iter()
                .position(|it| *it == key)
                .into_iter()
                .for_each(|it| self.take_tool(TOOLS[it], status)),
        }
    }

    pub(super) fn set_camera(&mut self, is_solid: bool) {
        self.look.camera = Some(if is_solid { CameraKind::Solid } else { CameraKind::Flat });
    }

    fn read_view_key(&mut self, ui: &Ui, key: Key, modifiers: Modifiers, status: &Status) {
        let (report, focus) = (&status.panes[self.side].report, self.own_focus(status));
        let Some(projection) = self.projections.get(self.side) else { return };
        let (canvas, stretch) = (projection.camera.canvas, projection.arrangement.stretch);
        let pivot = ui
            .input(|it| it.pointer.hover_pos())
            .filter(|&it| canvas.contains(it))
            .unwrap_or(canvas.center());
        match key {
            Key::F => self.fit(),
            Key::P => self.look.hides_panels ^= true,
            Key::O => self.look.overlay = next(self.look.overlay),
            Key::C => self.look.coloring = Some(next(focus.coloring)),
            Key::L => {
                self.look.goal = report.world.layers.list().into_iter().cycle().nth(focus.layer + 1)
            }
            Key::A => self.look.hides_other_floors ^= true,
            Key::V => self.set_camera(!focus.is_solid),
            Key::E if focus.is_solid => {
                let factor = if modifiers.shift { 1.0 / STRETCH_STEP } else { STRETCH_STEP };
                self.look.stretch = Some((stretch * factor).clamp(1.0, MOST_STRETCH));
            }
            Key::PageUp => {
                self.look.floor = (self.look.floor + 1).min(report.scenery.floors.len() - 1)
            }
            Key::PageDown => self.look.floor = self.look.floor.saturating_sub(1),
            Key::Plus | Key::Equals => self.move_camera(|it| it.zoom(ZOOM_STEP, pivot)),
            Key::Minus => self.move_camera(|it| it.zoom(1.0 / ZOOM_STEP, pivot)),
            Key::ArrowLeft => self.move_camera(|it| it.pan(Vec2::RIGHT * PAN_STEP)),
            Key::ArrowRight => self.move_camera(|it| it.pan(Vec2::LEFT * PAN_STEP)),
            Key::ArrowUp => self.move_camera(|it| it.pan(Vec2::DOWN * PAN_STEP)),
            Key::ArrowDown => self.move_camera(|it| it.pan(Vec2::UP * PAN_STEP)),
            _ => {}
        }
    }
}

fn time_order(key: Key, status: &Status) -> Option<Order> {
    Some(match key {
        Key::Space => Order::TogglePlay,
        Key::Period | Key::N => Order::Step(1),
        Key::Comma => Order::Step(-1),
        Key::J => Order::Skip(-SKIP),
        Key::K => Order::Skip(SKIP),
        Key::R | Key::Home => Order::Seek(Time::ZERO),
        Key::End => Order::Seek(Time::NEVER),
        Key::OpenBracket => Order::Speed(toolbar::slower(status.speed)),
        Key::CloseBracket => Order::Speed(toolbar::faster(status.speed)),
        _ => return None,
    })
}

pub fn help(ui: &Ui) {
    let window = ui.ctx().content_rect();
    theme::card(ui, "help", Align2::CENTER_CENTER, window.center(), |ui| {
        let room = window.size() - Vec2::splat(40.0);
        let area = ScrollArea::both().max_width(room.x).max_height(room.y);
        area.min_scrolled_height(room.y).min_scrolled_width(room.x).show(ui, |ui| {
            ui.horizontal_top(|ui| {
                for topics in HELP {
                    Grid::new(topics[0].0).spacing([18.0, 1.0]).show(ui, |ui| {
                        for (title, rows) in topics {
                            ui.colored_label(theme::ACCENT, title);
                            ui.end_row();
                            for (keys, effect) in rows {
                                ui.label(*keys);
                                ui.label(theme::faint(*effect));
                                ui.end_row();
                            }
                        }
                    });
                    ui.add_space(14.0);
                }
            });
        });
    });
}
