//! The panels, and all that is drawn over the scene. It reads a status, and gives orders.

mod canvas;
mod figures;
mod handling;
mod inspector;
mod keys;
mod legend;
mod levels;
mod marks;
mod notices;
mod panel;
mod properties;
mod sketching;
mod snap;
pub mod theme;
mod timeline;
mod toolbar;
mod tools;
mod widgets;

use egui::{CentralPanel, Frame, Panel, Ui};
use handling::Grip;
use sketching::Sketch;
use tools::Tool;

use super::camera::{Camera, Orbit};
use super::document::edit::Edit;
use super::document::figure::{Figure, FigureId, Kind};
use super::document::form::Form;
use super::look::{Coloring, Look, Overlay};
use super::meter::Meter;
use super::player::{Change, Order, Status};
use super::projection::{self, Projection};
use super::session::{Focus, Report};
use super::track::Pane;
use crate::gpu::{Gpu, adapter};

/// In points. A window too small for the panels and as much again goes without them.
const PANEL_WIDTH: f32 = 284.0;
const RAIL_WIDTH: f32 = 100.0;

#[derive(Clone, Debug, PartialEq)]
pub enum Selection {
    Person(u32),
    Figure(FigureId),
}

/// What the viewer has set, and is in the middle of.
pub struct Console {
    pub look: Look,
    /// `None` until the run has begun. Both sides share it.
    camera: Option<Camera>,
    /// Once the viewer has turned it.
    orbit: Option<Orbit>,
    /// Until the viewer moves the camera, it keeps the floors or the chosen region in view.
    is_fitted: bool,
    /// How each side was last shown.
    pub projections: Vec<Projection>,
    /// The side that was last clicked. The panel, the selection and the keys are about it.
    side: usize,
    pub selection: Option<Selection>,
    tool: Tool,
    sketch: Option<Sketch>,
    grip: Option<Grip>,
    /// What was just drawn or moved on a floor, until the player has caught up with it.
    ghost: Option<(usize, Form)>,
    /// How many changes were ordered, and how many the player had handled when last seen.
    changes: [u32; 2],
    /// The value of the slider that is being dragged, by its key.
    dragged: Option<(&'static str, f64)>,
    /// While the timeline is dragged, the seconds that it spans.
    scrubbed_span: Option<f64>,
    shows_help: bool,
    /// Whether a list or a text was open when the button went down. That click only closes it.
    click_dismisses: bool,
    was_typing: bool,
    drawn_on: String,
    pub meter: Meter,
    pub orders: Vec<Order>,
    /// Whether the viewer has asked to quit, and whether nothing stands in the way of that.
    is_leaving: bool,
    pub may_quit: bool,
}

impl Console {
    pub fn new(look: Look, gpu: &Gpu) -> Self {
        Self {
            look,
            camera: None,
            orbit: None,
            is_fitted: true,
            projections: Vec::new(),
            side: 0,
            selection: None,
            tool: Tool::Inspect,
            sketch: None,
            grip: None,
            ghost: None,
            changes: [0; 2],
            dragged: None,
            scrubbed_span: None,
            shows_help: false,
            click_dismisses: false,
            was_typing: false,
            drawn_on: adapter::label(gpu.info()),
            meter: Meter::default(),
            orders: Vec::new(),
            is_leaving: false,
            may_quit: false,
        }
    }

    /// `first` is the report of the first side, which the other is shown like.
    pub fn focus(&self, side: usize, report: &Report, first: &Report) -> Focus {
        let Look { coloring, overlay, goal, .. } = self.look;
        let layer =
            report.world.layers.list().into_iter().position(|it| Some(it) == goal).unwrap_or(0);
        // Two sets of colors at once would be hard to read.
        let usual =
            if overlay == Overlay::None { first.scenery.usual_coloring() } else { Coloring::Plain };
        let selected = match self.selection {
            Some(Selection::Person(id)) if side == self.side => Some(id),
            _ => None,
        };
        let is_solid = projection::is_solid(&self.look, &first.scenery);
        Focus { coloring: coloring.unwrap_or(usual), overlay, layer, selected, is_solid }
    }

    fn own_focus(&self, status: &Status) -> Focus {
        self.focus(self.side, &status.panes[self.side].report, &status.panes[0].report)
    }

    fn selected_figure<'a>(&self, pane: &'a Pane) -> Option<&'a Figure> {
        let Some(Selection::Figure(id)) = &self.selection else { return None };
        pane.figures.iter().find(|it| it.id == *id)
    }

    fn change(&mut self, side: usize, change: Change) {
        // A barrier is known by its place in a list, which another may take after this change.
        if matches!(change, Change::Undo | Change::Redo)
            || matches!(&change, Change::Edit(it) if matches!(**it, Edit::Delete(_)))
        {
            self.selection
                .take_if(|it| matches!(it, Selection::Figure(id) if id.kind == Kind::Barrier));
        }
        (self.changes[0], self.grip) = (self.changes[0] + 1, None);
        self.orders.push(Order::Change(side, change));
    }

    fn edit(&mut self, edit: Edit) {
        self.change(self.side, Change::Edit(edit.into()));
    }

    /// With unsaved edits it asks first. Asked again, it quits without them.
    pub fn ask_to_quit(&mut self) {
        self.may_quit = std::mem::replace(&mut self.is_leaving, true);
    }

    pub fn time_frame(&mut self, status: &Status) {
        match status.panes.iter().max_by_key(|it| it.report.now).filter(|_| status.is_moving()) {
            Some(pane) => self.meter.note(status.time(&pane.report).seconds()),
            None => self.meter.interrupt(),
        }
    }

    /// Selects what the last change has added.
    fn catch_up(&mut self, status: &Status) {
        if std::mem::replace(&mut self.changes[1], status.changes) != status.changes
            && self.changes[0] == status.changes
        {
            self.ghost = None;
            if let Some((side, id)) = status.added.clone() {
                (self.side, self.selection) = (side, Some(Selection::Figure(id)));
            }
        }
        self.may_quit |= self.is_leaving && self.is_all_saved(status);
    }

    /// Whether every edit has been carried out, and is in a file.
    pub fn is_all_saved(&self, status: &Status) -> bool {
        self.changes[0] == status.changes && status.panes.iter().all(|it| it.unsaved.is_none())
    }

    pub fn show(&mut self, ui: &mut Ui, status: &Status) {
        if status.is_moving() {
            ui.ctx().request_repaint();
        }
        if ui.input(|input| input.pointer.any_pressed()) {
            self.click_dismisses = egui::Popup::is_any_open(ui.ctx()) || self.was_typing;
        }
        // The file may have lost a floor since it was chosen.
        let floors = status.panes.iter().map(|it| it.report.scenery.floors.len()).max();
        self.look.floor = floors.map_or(self.look.floor, |it| self.look.floor.min(it - 1));
        self.read_keys(ui, status);
        self.catch_up(status);
        let has_panels = !status.panes.is_empty()
            && !self.look.hides_panels
            && ui.available_width() >= 2.0 * PANEL_WIDTH + RAIL_WIDTH
            && ui.available_height() >= PANEL_WIDTH;
        if has_panels {
            let side = Panel::right("side").resizable(false).exact_size(PANEL_WIDTH);
            side.frame(theme::panel([14, 12])).show(ui, |ui| self.side_panel(ui, status));
            let time =
                Panel::bottom("time").resizable(false).exact_size(timeline::height(status) + 46.0);
            time.frame(theme::panel([12, 8])).show(ui, |ui| {
                self.timeline(ui, status);
                self.toolbar(ui, status);
            });
            let rail = Panel::left("tools").resizable(false).exact_size(RAIL_WIDTH);
            rail.frame(theme::panel([8, 10])).show(ui, |ui| self.tool_rail(ui, status));
        }
        let mut canvas = ui.available_rect_before_wrap();
        CentralPanel::default().frame(Frame::NONE).show(ui, |ui| match status.panes.is_empty() {
            true => drop(ui.painter().rect_filled(canvas, 0.0, theme::BACKDROP)),
            false => canvas.min.y = self.canvases(ui, status, has_panels),
        });
        if let Some(pane) = status.panes.get(self.side) {
            self.inspector(ui, canvas, &pane.report);
        }
        self.notices(ui, canvas, status);
        self.was_typing = ui.ctx().text_edit_focused();
        if self.shows_help {
            keys::help(ui);
        }
    }
}
