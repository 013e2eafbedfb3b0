//! The card of the selected figure: what can be typed in, and what can be done to it.

use egui::{DragValue, Grid, Label, RichText, Sides, TextEdit, Ui, vec2};

use super::Console;
use super::theme::{self, faint};
use super::widgets::clock;
use crate::import::section::number;
use crate::output::text::{capitalized, count};
use crate::scenario::spec::Portal;
use crate::view::document::edit::Edit;
use crate::view::document::figure::{Figure, Home, Kind};
use crate::view::document::form::{Form, plain};
use crate::view::session::Report;
use crate::view::timeline::events::Event;
use crate::view::track::Pane;
use crate::world::openings;

/// What closes, opens or ends a figure at this moment, and what that is called.
pub fn action_on(figure: &Figure, report: &Report) -> Option<(&'static str, Edit)> {
    let is_closed = |portal| report.closed().contains(&portal);
    let (label, key) = match figure.id.kind {
        Kind::Exit if is_closed(Portal::Exit(figure.index)) => ("Open now", "open_exit"),
        Kind::Exit => ("Close now", "close_exit"),
        Kind::Door if is_closed(Portal::Door(figure.index)) => ("Open now", "open_door"),
        Kind::Door => ("Close now", "close_door"),
        Kind::Hazard if report.hazards(figure.floor).any(|it| it.name == figure.id.name) => {
            ("End now", "remove_hazard")
        }
        _ => return None,
    };
    Some((label, Edit::Act(key, figure.id.name.as_str().into())))
}

impl Console {
    pub(super) fn properties(&mut self, ui: &mut Ui, figure: &Figure, pane: &Pane) {
        let (report, mut edits) = (&pane.report, Vec::new());
        ui.add_space(4.0);
        theme::boxed().show(ui, |ui| {
            let title = RichText::new(capitalized(figure.id.kind.noun())).size(15.0);
            if Sides::new().show(ui, |ui| ui.label(title), |ui| ui.small_button("Done").clicked()).1
            {
                self.selection = None;
            }
            let grid = Grid::new(format!("{:?}", figure.id)).num_columns(2).spacing([8.0, 2.0]);
            grid.min_col_width(80.0).show(ui, |ui| fields(ui, figure, report, &mut edits));
            let is_own = |it: &&Event| {
                it.subject
                    .as_ref()
                    .is_some_and(|(kind, name)| (*kind, name) == (figure.id.kind, &figure.id.name))
            };
            let events = pane
                .events
                .iter()
                .filter(is_own)
                .map(|it| format!("At {}: {}", clock(it.at), it.text));
            let barrier = (figure.id.kind == Kind::Barrier)
                .then_some("It stands from time 0. For one that comes later, close a door.");
            for remark in
                events.chain(barrier.into_iter().chain(figure.hindrance()).map(str::to_owned))
            {
                ui.add(Label::new(faint(remark).small()).wrap());
            }
            ui.horizontal(|ui| {
                if let Some((label, edit)) = action_on(figure, report) {
                    edits.extend(
                        ui.button(label)
                            .on_hover_text("At this moment of the run (X)")
                            .clicked()
                            .then_some(edit),
                    );
                }
                let delete = ui.button("Delete").on_hover_text("From the scenario (Delete)");
                edits.extend(delete.clicked().then(|| Edit::Delete(figure.id.clone())));
            });
        });
        edits.into_iter().for_each(|it| self.edit(it));
    }
}

fn fields(ui: &mut Ui, figure: &Figure, report: &Report, edits: &mut Vec<Edit>) {
    let (id, kind) = (&figure.id, figure.id.kind);
    let set = |key, value: toml_edit::Value| Edit::Set(id.clone(), key, value);
    match figure.home {
        _ if kind == Kind::Barrier => {}
        Home::Own(_) => {
            edits.extend(text_field(ui, "Name", &id.name).map(|it| set("name", it.into())))
        }
        _ => fact(ui, "Name", id.name.clone()),
    }
    for (nth, (label, length)) in figure.form.dimensions().into_iter().enumerate() {
        let typed = match figure.hindrance() {
            None if kind != Kind::Underlay || nth == 0 => number_field(ui, label, length, " m", 2),
            _ => continue,
        };
        let resized = typed.map(|it| match kind {
            Kind::Underlay => {
                let others = figure.form.dimensions().into_iter().enumerate();
                others.fold(figure.form.clone(), |form, (nth, (_, side))| {
                    form.with_dimension(nth, side * it / length)
                })
            }
            _ => figure.form.with_dimension(nth, it),
        });
        edits.extend(resized.map(|it| Edit::Reshape(id.clone(), it)));
    }
    let written = |key: &str| figure.keys.get(key).and_then(plain::<f64>);
    match (kind, &figure.form) {
        (Kind::Crowd, _) => {
            let people = report.world.crowds.get(figure.index).map_or(0, |it| it.ids.len());
            edits.extend(
                number_field(ui, "People", people as f64, "", 0)
                    .map(|it| set("count", number(it.round()))),
            );
        }
        (Kind::Barrier, Form::Path(_)) => {
            let typed = written("width").and_then(|it| number_field(ui, "Thickness", it, " m", 2));
            edits.extend(typed.map(|it| set("width", number(it))));
        }
        (Kind::Underlay, _) => {
            let typed = number_field(ui, "Turned by", written("turn").unwrap_or(0.0), "°", 1);
            edits.extend(typed.map(|it| set("turn", number(it))));
        }
        _ => {}
    }
    for (label, value) in readings(figure, report) {
        fact(ui, label, value);
    }
}

/// What the run has measured at a figure, and its flow limit.
fn readings(figure: &Figure, report: &Report) -> Vec<(&'static str, String)> {
    let (tally, index) = (&report.tally, figure.index);
    let limit = |kind| {
        let own = report.world.openings.iter().filter(|it| it.kind == kind);
        let flow = own.filter_map(|it| Some(it.limits?[0])).reduce(|a, b| a + b);
        ("Passes", flow.map(|it| format!("{it:.2} per second")))
    };
    let crossed = |line: usize| ("Crossed", tally.crossings.get(line).map(|it| count(*it)));
    let all = match figure.id.kind {
        Kind::Exit => vec![
            limit(openings::Kind::Exit(index)),
            ("Out", tally.exits.get(index).map(|it| count(it.0))),
        ],
        Kind::Door => vec![
            limit(openings::Kind::Door(index)),
            crossed(report.scenery.spec.lines.len() + index),
        ],
        Kind::Line => vec![crossed(index)],
        Kind::Area => {
            let inside = tally.in_areas.get(index).zip(report.world.areas.get(index));
            vec![(
                "Inside",
                inside.map(|(&it, area)| {
                    format!("{}, or {:.2} per m²", count(it), f64::from(it) / area.size)
                }),
            )]
        }
        _ => Vec::new(),
    };
    all.into_iter().filter_map(|(label, value)| Some((label, value?))).collect()
}

fn fact(ui: &mut Ui, label: &str, value: String) {
    ui.label(faint(label));
    ui.add(Label::new(value).truncate());
    ui.end_row();
}

/// Returns a new value once it is let go of, since an edit sets up the run again.
fn number_field(ui: &mut Ui, label: &str, value: f64, unit: &str, decimals: usize) -> Option<f64> {
    let id = ui.scope_id().with(label);
    let mut own = ui.data(|it| it.get_temp(id)).unwrap_or(value);
    ui.label(faint(label));
    let field = DragValue::new(&mut own)
        .speed(0.1f64.powi(decimals as i32))
        .fixed_decimals(decimals)
        .suffix(unit);
    let response = ui.add_sized(vec2(110.0, 22.0), field.update_while_editing(false));
    ui.end_row();
    if response.dragged() {
        ui.data_mut(|it| it.insert_temp(id, own));
        return None;
    }
    ui.data_mut(|it| it.remove::<f64>(id));
    // Leaving the field untouched gives back the rounded value, which must not count as an edit.
    (own.is_finite() && format!("{own:.decimals$}") != format!("{value:.decimals$}")).then_some(own)
}

fn text_field(ui: &mut Ui, label: &str, value: &str) -> Option<String> {
    let id = ui.scope_id().with(label);
    let mut own: String = ui.data(|it| it.get_temp(id)).unwrap_or_else(|| value.to_owned());
    ui.label(faint(label));
    let response = ui.add(TextEdit::singleline(&mut own).desired_width(102.0));
    ui.end_row();
    if response.has_focus() {
        ui.data_mut(|it| it.insert_temp(id, own));
        return None;
    }
    ui.data_mut(|it| it.remove::<String>(id));
    (own != value).then_some(own)
}
