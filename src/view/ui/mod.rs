//! The panels, and all that is drawn over the scene. It reads a status, and gives orders.

mod canvas;
mod inspector;
mod keys;
mod legend;
mod marks;
mod notices;
mod panel;
pub mod theme;
mod toolbar;

use egui::{CentralPanel, Frame, Panel, Ui};

use super::camera::Camera;
use super::look::{Coloring, Look, Overlay};
use super::meter::Meter;
use super::player::{Order, Status};
use super::session::{Focus, Report};
use crate::gpu::{Gpu, adapter};

/// In points. A window too small for the panels and as much again goes without them.
const PANEL_WIDTH: f32 = 296.0;

/// What the viewer has set.
pub struct Console {
    pub look: Look,
    /// `None` until the run has begun.
    pub camera: Option<Camera>,
    /// Until the viewer moves the camera, it keeps the floor or the chosen region in view.
    is_fitted: bool,
    /// The inner one, in meters. By default it suits the size of the floor.
    hazard_radius: Option<f64>,
    /// The value of the slider that is being dragged, by its key.
    dragged: Option<(&'static str, f64)>,
    shows_help: bool,
    /// Whether a list or a text was open when the button went down. That click only closes it.
    click_dismisses: bool,
    was_typing: bool,
    /// The floor that the camera was last checked against.
    framed: usize,
    drawn_on: String,
    pub meter: Meter,
    pub orders: Vec<Order>,
    pub wants_to_quit: bool,
}

impl Console {
    pub fn new(look: Look, gpu: &Gpu) -> Self {
        Self {
            look,
            camera: None,
            is_fitted: true,
            hazard_radius: None,
            dragged: None,
            shows_help: false,
            click_dismisses: false,
            was_typing: false,
            framed: 0,
            drawn_on: adapter::label(gpu.info()),
            meter: Meter::default(),
            orders: Vec::new(),
            wants_to_quit: false,
        }
    }

    pub fn focus(&self, report: &Report) -> Focus {
        let Look { coloring, overlay, goal, selected, .. } = self.look;
        let layer =
            report.world.layers.list().into_iter().position(|it| Some(it) == goal).unwrap_or(0);
        // Two sets of colors at once would be hard to read.
        let usual = if overlay == Overlay::None {
            report.scenery.usual_coloring()
        } else {
            Coloring::Plain
        };
        Focus { coloring: coloring.unwrap_or(usual), overlay, layer, selected }
    }

    pub fn shows_all_floors(&self, report: &Report) -> bool {
        // An overlay is of one floor.
        self.look
            .shows_all_floors
            .unwrap_or(report.scenery.floors_lie_apart && self.look.overlay == Overlay::None)
    }

    fn hazard_radius(&self, report: &Report) -> f64 {
        let frame = &report.world.layout.floors[self.look.floor];
        let side = f64::from(frame.size.max_element()) * frame.cell_size;
        self.hazard_radius.unwrap_or((side / 40.0).round().clamp(2.0, 10.0) / 2.0)
    }

    pub fn show(&mut self, ui: &mut Ui, status: &Status) {
        if let Some(report) = &status.report {
            // The file may have lost a floor since it was chosen.
            self.look.floor = self.look.floor.min(report.scenery.floors.len() - 1);
            self.time_frame(ui, status, report);
        }
        if ui.input(|input| input.pointer.any_pressed()) {
            self.click_dismisses = egui::Popup::is_any_open(ui.ctx()) || self.was_typing;
        }
        self.read_keys(ui, status);
        let whole = ui.available_rect_before_wrap();
        if let Some(report) = &status.report
            && !self.look.hides_panels
            && ui.available_width() >= 2.0 * PANEL_WIDTH
            && ui.available_height() >= PANEL_WIDTH
        {
            let side = Panel::right("side")
                .resizable(false)
                .exact_size(PANEL_WIDTH)
                .frame(theme::panel([16, 14]));
            side.show(ui, |ui| self.side_panel(ui, status, report));
            Panel::bottom("tools")
                .frame(theme::panel([12, 9]))
                .show(ui, |ui| self.toolbar(ui, status, report));
        }
        let canvas = ui.available_rect_before_wrap();
        CentralPanel::default().frame(Frame::NONE).show(ui, |ui| match &status.report {
            Some(report) => self.canvas(ui, report),
            None => drop(ui.painter().rect_filled(canvas, 0.0, theme::BACKDROP)),
        });
        if let Some(report) = &status.report {
            legend::show(ui, canvas, report, canvas == whole);
            self.inspector(ui, canvas, report);
        }
        notices::show(ui, canvas, status);
        self.was_typing = ui.ctx().text_edit_focused();
        if self.shows_help {
            keys::help(ui, canvas);
        }
    }

    fn time_frame(&mut self, ui: &Ui, status: &Status, report: &Report) {
        if !status.is_moving() {
            self.meter.interrupt();
        } else if ui.ctx().current_pass_index() == 0 {
            self.meter.note(status.time(report).seconds());
            ui.ctx().request_repaint();
        }
    }
}
