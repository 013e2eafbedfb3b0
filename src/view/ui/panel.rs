//! The panel at the side: how the evacuation stands, and what to show of it.

use std::time::Duration;

use egui::{
    Align, Align2, FontId, Label, Layout, Panel, RichText, ScrollArea, Sense, Slider, Ui, pos2,
    vec2,
};
use egui_plot::{AxisHints, GridInput, GridMark, Line, Plot};

use super::Console;
use super::theme::{self, ACCENT, DANGER, FAINT, TEXT, WARNING, faint, heading, rgb};
use super::widgets::{choice, clock, labeled, named};
use crate::import::section::number;
use crate::model::math::UNIT;
use crate::output::axis::round_step;
use crate::output::text::count;
use crate::scenario::spec::Portal;
use crate::view::document::edit::Edit;
use crate::view::look::MOST_STRETCH;
use crate::view::look::{Coloring, Overlay, color_of_kind};
use crate::view::player::Status;
use crate::view::session::Report;
use crate::view::session::inspection::goal_name;
use crate::view::track::Pane;

/// In points.
const ROW: f32 = 18.0;
const NAME_LETTERS: usize = 17;
/// A window that is lower than this scrolls the whole panel.
const FULL_HEIGHT: f32 = 620.0;

impl Console {
    pub(super) fn side_panel(&mut self, ui: &mut Ui, status: &Status) {
        let pane = &status.panes[self.side];
        if ui.available_height() < FULL_HEIGHT {
            ScrollArea::vertical().show(ui, |ui| {
                self.standing(ui, pane, 5.0 * ROW);
                self.controls(ui, status, &pane.report);
            });
        } else {
            let controls =
                Panel::bottom("controls").frame(egui::Frame::NONE).show_separator_line(false);
            controls.show(ui, |ui| self.controls(ui, status, &pane.report));
            self.standing(ui, pane, f32::INFINITY);
        }
    }

    /// The selected figure takes the place of the curve and the exits, which get at most `height`.
    fn standing(&mut self, ui: &mut Ui, pane: &Pane, height: f32) {
        headline(ui, &pane.report);
        match self.selected_figure(pane) {
            Some(figure) => drop(
                ScrollArea::vertical()
                    .id_salt("figure")
                    .show(ui, |ui| self.properties(ui, figure, pane)),
            ),
            None => {
                curve(ui, &pane.report);
                exits(ui, &pane.report, height);
            }
        }
    }

    fn controls(&mut self, ui: &mut Ui, status: &Status, report: &Report) {
        heading(ui, "View");
        let (spec, mut coloring) = (&report.scenery.spec, self.own_focus(status).coloring);
        if spec.floors.len() > 1 {
            let names = spec
                .floors
                .iter()
                .zip(&report.tally.on_floors)
                .map(|(it, &people)| format!("{} ({} people)", it.name, count(people)));
            let mut shown = self.look.hides_other_floors.then_some(self.look.floor);
            if choice(
                ui,
                "Floor",
                &mut shown,
                (0..).map(Some).zip(names).chain([(None, "All at once".to_owned())]).collect(),
            ) {
                (self.look.floor, self.look.hides_other_floors) =
                    (shown.unwrap_or(self.look.floor), shown.is_some());
            }
        }
        if let Some(projection) = self.projections.get(self.side)
            && projection.camera.orbit.is_some()
            && projection.arrangement.is_spread
        {
            let mut stretch = projection.arrangement.stretch;
            let slider = Slider::new(&mut stretch, 1.0..=MOST_STRETCH).logarithmic(true);
            let response = labeled(ui, "Pull apart", |ui| {
                ui.spacing_mut().slider_width = ui.available_width() - 66.0;
                ui.add(slider.custom_formatter(|it, _| format!("{it:.1}")).suffix("×"))
            });
            if response.on_hover_text("What the floors' elevations are multiplied by (E)").changed()
            {
                self.look.stretch = Some(stretch);
            }
        }
        if choice(ui, "People by", &mut coloring, named(Coloring::name)) {
            self.look.coloring = Some(coloring);
        }
        choice(ui, "Overlay", &mut self.look.overlay, named(Overlay::name));
        if self.look.overlay == Overlay::Path {
            let goals = report.world.layers.list();
            let mut goal = goals.get(self.own_focus(status).layer).copied();
            let options =
                goals.into_iter().map(|it| (Some(it), goal_name(it, spec, &report.world)));
            if choice(ui, "To", &mut goal, options.collect()) {
                self.look.goal = goal;
            }
        }

        heading(ui, "Temperament");
        let world = &report.world;
        let share = |kind: usize| {
            let people = world
                .temperament_mixes
                .iter()
                .zip(&world.crowds)
                .map(|(it, crowd)| it.shares()[kind] * crowd.ids.len() as f64);
            people.sum::<f64>() / world.people.len().max(1) as f64
        };
        let weight = world
            .patchwork
            .as_ref()
            .map_or(0.5, |it| f64::from(it.rules.entropy_weight) / f64::from(UNIT));
        for (label, key, value, hint) in [
            (
                "Aggressive",
                "aggressive_share",
                share(0),
                "The share of people who hurry and push where the maps are high",
            ),
            (
                "Careful",
                "careful_share",
                share(1),
                "The share of people who keep their distance where there is disorder",
            ),
            (
                "Entropy",
                "entropy_weight",
                weight,
                "Its weight in what people react to. The rest goes to surprise",
            ),
        ] {
            labeled(ui, label, |ui| self.share_slider(ui, key, value).on_hover_text(hint));
        }
        ui.add_space(6.0);
        self.machine(ui, status, report);
    }

    /// It takes effect when it is let go, since that takes a new plan.
    fn share_slider(&mut self, ui: &mut Ui, key: &'static str, value: f64) -> egui::Response {
        let held = self.dragged.filter(|&(other, _)| other == key).map(|(_, value)| value);
        let mut percent = (100.0 * held.unwrap_or(value)).round();
        ui.spacing_mut().slider_width = ui.available_width() - 66.0;
        let response = ui.add(
            Slider::new(&mut percent, 0.0..=100.0)
                .integer()
                .suffix(" %")
                .update_while_editing(false),
        );
        if response.changed() {
            self.dragged = Some((key, percent / 100.0));
        }
        if (response.changed() || response.drag_stopped()) && !response.dragged() {
            self.edit(Edit::Act(key, number(percent / 100.0)));
        } else if held.is_some() && self.changes[0] == self.changes[1] && !response.dragged() {
            self.dragged = None;
        }
        response
    }

    fn machine(&self, ui: &mut Ui, status: &Status, report: &Report) {
        ui.spacing_mut().item_spacing.y = 2.0;
        let rates = match self.meter.rates(Duration::from_secs(2)).filter(|_| status.is_moving()) {
            Some([frames, speed]) => format!("{frames:.0} frames/s, {speed:.1}× real time"),
            None => {
                format!(
                    "Seed {}, {} profile",
                    report.scenery.seed,
                    report.world.model.profile.name()
                )
            }
        };
        for line in [
            rates,
            format!("Runs on {}", brief(&report.device)),
            format!("Drawn on {}", brief(&self.drawn_on)),
        ] {
            ui.add(Label::new(faint(line).size(10.5)).truncate());
        }
    }
}

/// A device's name without what it has in parentheses.
fn brief(device: &str) -> String {
    let parts = device.split_once(" (").zip(device.rsplit_once(')'));
    parts.map_or(device.to_owned(), |((before, _), (_, after))| format!("{before}{after}"))
}

fn headline(ui: &mut Ui, report: &Report) {
    let tally = &report.tally;
    ui.add(Label::new(RichText::new(&report.scenery.name).size(16.0)).truncate());
    ui.add_space(2.0);
    ui.columns_const(|[left, right]| {
        for (ui, figure, caption) in [
            (left, clock(report.now.seconds()), "minutes and seconds".to_owned()),
            (right, count(tally.out), format!("out, of {}", count(tally.people))),
        ] {
            ui.spacing_mut().item_spacing.y = 0.0;
            ui.label(RichText::new(figure).size(28.0));
            ui.label(faint(caption).small());
        }
    });
    for (people, label, color) in
        [(tally.casualties, "Casualties", DANGER), (tally.trapped, "With no way out", WARNING)]
    {
        if people > 0 {
            ui.colored_label(color, format!("{label}: {}", count(people)));
        }
    }
    warnings(ui, report);
}

fn curve(ui: &mut Ui, report: &Report) {
    let tally = &report.tally;
    heading(ui, "Percent out over time, in seconds");
    let percent = |&[time, out]: &[f64; 2]| [time, 100.0 * out / f64::from(tally.people.max(1))];
    let curve = Line::new("", Vec::from_iter(tally.curve.iter().map(percent)))
        .color(ACCENT)
        .width(1.8)
        .fill(0.0)
        .fill_alpha(0.15);
    let axis = |hints: AxisHints<'static>| {
        hints.label_spacing(0.0..=1.0).tick_label_color(FAINT).tick_label_font(theme::SMALL)
    };
    let plot = Plot::new("curve")
        .height(112.0)
        .show_background(false)
        .grid_spacing(1.0..=900.0)
        .x_grid_spacer(|it| grid_marks(it, 4.5))
        .y_grid_spacer(|it| grid_marks(it, 3.0))
        .custom_x_axes(vec![axis(AxisHints::new_x())])
        .custom_y_axes(vec![axis(AxisHints::new_y()).min_thickness(24.0)]);
    let plot = plot
        .sense(Sense::empty())
        .show_x(false)
        .show_y(false)
        .allow_zoom(false)
        .allow_scroll(false)
        .allow_drag(false);
    plot.show(ui, |plot| {
        plot.set_plot_bounds_x(0.0..=(1.05 * report.now.seconds()).max(10.0));
        plot.set_plot_bounds_y(0.0..=106.0);
        plot.line(curve);
    });
}

/// Shows the first warning, which may say how a drawing was read. Hovering shows more.
fn warnings(ui: &mut Ui, report: &Report) {
    // What a plan still needs is said above the canvas.
    let all = Vec::from_iter(
        report.world.warnings.iter().filter(|it| !it.contains(": needs at least one ")),
    );
    let Some(first) = all.first() else { return };
    let cause = first.split_once(": ").map_or(first.as_str(), |it| it.1);
    let text = if all.len() > 1 {
        format!("Warning 1 of {}: {cause}", all.len())
    } else {
        format!("Warning: {cause}")
    };
    let mut job = egui::text::LayoutJob::simple(text, theme::SMALL, WARNING, ui.available_width());
    job.wrap.max_rows = 3;
    ui.add(Label::new(ui.painter().layout_job(job)).show_tooltip_when_elided(false)).on_hover_ui(
        |ui| {
            all.iter().take(12).for_each(|it| drop(ui.label(*it)));
        },
    );
}

/// At most `count` round steps.
fn grid_marks(GridInput { bounds: (_, end), .. }: GridInput, count: f64) -> Vec<GridMark> {
    let step_size = round_step(end.max(1.0) / count);
    (0..=(end / step_size) as u32)
        .map(|nth| GridMark { value: f64::from(nth) * step_size, step_size })
        .collect()
}

/// A row for each, with a bar for its flow. With people colored by exit, this is their legend.
fn exits(ui: &mut Ui, report: &Report, height: f32) {
    if report.tally.exits.is_empty() {
        return;
    }
    ui.add_space(7.0);
    let row = |ui: &mut Ui, color, font: FontId, [name, out, flow]: [&str; 3]| {
        let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), ROW), Sense::hover());
        let at = |x: f32| pos2(x, rect.center().y);
        // A long name keeps its end, where similar names differ.
        let cut = name
            .char_indices()
            .rev()
            .nth(NAME_LETTERS)
            .map(|_| name.char_indices().rev().nth(NAME_LETTERS - 2));
        let name =
            cut.flatten().map_or(name.to_owned(), |(start, _)| format!("…{}", &name[start..]));
        ui.painter().text(at(rect.left() + 15.0), Align2::LEFT_CENTER, name, font.clone(), color);
        ui.painter().text(at(rect.right() - 92.0), Align2::RIGHT_CENTER, out, font.clone(), color);
        ui.painter().text(at(rect.right() - 6.0), Align2::RIGHT_CENTER, flow, font, color);
        rect
    };
    row(ui, FAINT, FontId::proportional(10.0), ["EXIT", "OUT", "NOW, PER S"]);
    let (scenery, flows) = (&report.scenery, &report.tally.exits);
    let (most, closed) = (flows.iter().map(|it| it.1).fold(1.0, f64::max), report.closed());
    ui.with_layout(Layout::top_down(Align::Min), |ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        ScrollArea::vertical().id_salt("exits").max_height(height).show_rows(
            ui,
            ROW,
            flows.len(),
            |ui, rows| {
                for index in rows {
                    let ((out, flow), is_closed) =
                        (flows[index], closed.contains(&Portal::Exit(index)));
                    let rate = if is_closed { "closed".to_owned() } else { format!("{flow:.1}") };
                    let texts = [&scenery.spec.exits[index].place.label.name, &count(out), &rate];
                    let rect = row(
                        ui,
                        if is_closed { DANGER } else { TEXT },
                        FontId::proportional(12.0),
                        texts.map(String::as_str),
                    );
                    let color = match report.focus.coloring {
                        Coloring::Exit => rgb(color_of_kind(scenery.exits[index].kind)),
                        _ => theme::EXIT,
                    };
                    ui.painter().circle_filled(rect.left_center() + vec2(4.0, 0.0), 4.0, color);
                    let length = if is_closed { 0.0 } else { 44.0 * (flow / most) as f32 };
                    let bar = egui::Rect::from_min_size(
                        rect.right_center() - vec2(82.0, 3.0),
                        vec2(length, 6.0),
                    );
                    ui.painter().rect_filled(bar, 1.0, color.gamma_multiply(0.7));
                }
            },
        );
    });
}
