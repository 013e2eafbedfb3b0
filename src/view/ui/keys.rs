//! The keyboard, and the help that lists it.

use egui::{Align2, Grid, Key, Rect, ScrollArea, Ui};

use super::{Console, theme, toolbar};
use crate::view::look::next;
use crate::view::player::{Order, Status};

const HELP: [(&str, &str); 19] = [
    ("Drag, or arrow keys", "Pan"),
    ("Wheel, or + and −", "Zoom at the cursor"),
    ("F", "Fit the floor"),
    ("Page Up, Page Down; A", "Another floor; all floors at once"),
    ("Space", "Pause or play"),
    ("Period, or N", "One tick"),
    ("[ and ]", "Slower and faster"),
    ("R", "Restart"),
    ("Click the floor", "Place a hazard; with Shift, on anything"),
    ("Click a hazard", "Remove it"),
    ("Click an exit or a door", "Close it, or open it"),
    ("Click a person", "Inspect them; from afar, right-click"),
    ("C", "Next coloring of people"),
    ("O, L", "Next overlay; next path layer"),
    ("S", "Save what you did as a scenario"),
    ("P; Ctrl with + or −", "Hide or show the panels; size them"),
    ("H", "This help"),
    ("Escape", "Close this help or the inspector"),
    ("Q", "Quit"),
];

/// In points, and as a factor.
const PAN_STEP: f32 = 80.0;
const ZOOM_STEP: f64 = 1.5;
/// These go on while they are held.
const REPEATING: [Key; 9] = [
    Key::ArrowLeft,
    Key::ArrowRight,
    Key::ArrowUp,
    Key::ArrowDown,
    Key::Plus,
    Key::Equals,
    Key::Minus,
    Key::Period,
    Key::N,
];

impl Console {
    pub(super) fn read_keys(&mut self, ui: &Ui, status: &Status) {
        if ui.ctx().text_edit_focused() {
            return;
        }
        let pressed = |event: &egui::Event| match *event {
            // With Control, plus and minus size the panels instead.
            egui::Event::Key { key, pressed: true, repeat, modifiers, .. } => {
                let is_meant = (!modifiers.command || [Key::S, Key::Q].contains(&key))
                    && (!repeat || REPEATING.contains(&key));
                is_meant.then_some(key)
            }
            _ => None,
        };
        let mut is_playing = status.is_playing;
        for key in ui.input(|input| Vec::from_iter(input.events.iter().filter_map(pressed))) {
            match key {
                // It presses a button that has the focus.
                Key::Space if ui.ctx().egui_wants_keyboard_input() => {}
                Key::Space => {
                    is_playing = !is_playing;
                    self.orders.push(Order::Play(is_playing));
                }
                Key::Period | Key::N => self.orders.push(Order::Step),
                Key::R => self.orders.push(Order::Restart),
                Key::S => self.orders.push(Order::Save),
                Key::OpenBracket => self.orders.push(Order::Speed(toolbar::slower(status.speed))),
                Key::CloseBracket => self.orders.push(Order::Speed(toolbar::faster(status.speed))),
                Key::F => (self.is_fitted, self.look.region) = (true, None),
                Key::O => self.look.overlay = next(self.look.overlay),
                Key::A => {
                    self.look.shows_all_floors =
                        status.report.as_ref().map(|it| !self.shows_all_floors(it))
                }
                Key::P => self.look.hides_panels ^= true,
                Key::H | Key::F1 | Key::Questionmark => self.shows_help ^= true,
                Key::Escape => (self.shows_help, self.look.selected) = (false, None),
                Key::Q => self.wants_to_quit = true,
                _ => self.read_view_key(ui, key, status),
            }
        }
    }

    fn read_view_key(&mut self, ui: &Ui, key: Key, status: &Status) {
        let (Some(report), Some(mut camera)) = (&status.report, self.camera) else { return };
        let pivot = ui.input(|it| it.pointer.hover_pos()).filter(|&it| camera.canvas.contains(it));
        let pivot = pivot.unwrap_or(camera.canvas.center());
        match key {
            Key::C => self.look.coloring = Some(next(self.focus(report).coloring)),
            Key::L => {
                self.look.goal =
                    report.world.layers.list().into_iter().cycle().nth(self.focus(report).layer + 1)
            }
            Key::PageUp => {
                self.look.floor = (self.look.floor + 1).min(report.scenery.floors.len() - 1)
            }
            Key::PageDown => self.look.floor = self.look.floor.saturating_sub(1),
            Key::Plus | Key::Equals => camera.zoom(ZOOM_STEP, pivot),
            Key::Minus => camera.zoom(1.0 / ZOOM_STEP, pivot),
            Key::ArrowLeft => camera.pan(egui::Vec2::RIGHT * PAN_STEP),
            Key::ArrowRight => camera.pan(egui::Vec2::LEFT * PAN_STEP),
            Key::ArrowUp => camera.pan(egui::Vec2::DOWN * PAN_STEP),
            Key::ArrowDown => camera.pan(egui::Vec2::UP * PAN_STEP),
            _ => {}
        }
        self.move_camera(camera);
    }
}

pub fn help(ui: &Ui, canvas: Rect) {
    theme::card(ui, "help", Align2::CENTER_CENTER, canvas.center(), |ui| {
        let room = canvas.size() - egui::Vec2::splat(40.0);
        ScrollArea::both()
            .max_width(room.x)
            .max_height(room.y)
            .min_scrolled_height(room.y)
            .min_scrolled_width(room.x)
            .show(ui, |ui| {
                Grid::new("keys").spacing([24.0, 2.0]).show(ui, |ui| {
                    for (keys, effect) in HELP {
                        ui.label(keys);
                        ui.label(theme::faint(effect));
                        ui.end_row();
                    }
                });
            });
    });
}
