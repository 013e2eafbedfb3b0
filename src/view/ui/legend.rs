//! Says what the colors mean.

use egui::{Align2, Label, Mesh, Rect, RichText, Sense, Ui, vec2};

use super::panel::clock;
use super::theme::{self, ACCENT, DANGER, FAINT, SMALL, faint, rgb, swatch};
use crate::output::axis::{round_step, tick_label};
use crate::output::palette::{Color, Scale, service_legend};
use crate::output::text::count;
use crate::view::look::{Coloring, KINDS, NEUTRAL, Overlay, TEMPERAMENTS, color_of_kind};
use crate::view::session::Report;
use crate::view::session::inspection::goal_name;

const WIDTH: f32 = 176.0;

/// Without the panels, it also carries the headline.
pub fn show(ui: &Ui, canvas: Rect, report: &Report, is_alone: bool) {
    let (focus, tally) = (report.focus, &report.tally);
    if focus.coloring == Coloring::Plain
        && focus.overlay == Overlay::None
        && tally.casualties == 0
        && !is_alone
    {
        return;
    }
    theme::card(ui, "legend", Align2::LEFT_TOP, canvas.left_top() + vec2(10.0, 10.0), |ui| {
        ui.set_max_width(WIDTH);
        (ui.spacing_mut().item_spacing, ui.spacing_mut().interact_size.y) = (vec2(6.0, 3.0), 14.0);
        if is_alone {
            ui.label(RichText::new(clock(report.now.seconds())).size(22.0));
            ui.label(faint(format!("{} of {} out", count(tally.out), count(tally.people))).small());
        }
        people(ui, report);
        if tally.casualties > 0 {
            list(ui, "Casualties", [([255; 3], "A cross when seen close up".to_owned())]);
        }
        if focus.overlay == Overlay::Bottlenecks {
            let entries = [(ACCENT, "Clear"), (DANGER, "Congested")];
            list(
                ui,
                "Bottlenecks",
                entries.map(|(it, label)| ([it.r(), it.g(), it.b()], label.to_owned())),
            );
        }
        if focus.overlay == Overlay::Path {
            let goal = goal_name(
                report.world.layers.list()[focus.layer],
                &report.scenery.spec,
                &report.world,
            );
            ui.add(Label::new(RichText::new(goal).small()).truncate());
        }
        let has_troughs =
            focus.overlay != Overlay::Bottlenecks || report.world.rules.congestion_cost > 0;
        match focus.overlay.scale(report.longest_route).filter(|_| has_troughs) {
            Some((caption, Scale::Service)) => list(ui, caption, service_legend()),
            Some((caption, scale)) => ramp(ui, caption, scale),
            None => {}
        }
    });
}

fn people(ui: &mut Ui, report: &Report) {
    let spec = &report.scenery.spec;
    match report.focus.coloring {
        Coloring::Exit => {
            let exits = spec.exits.iter().zip(&report.scenery.exits);
            let exits = exits
                .map(|(exit, shape)| (color_of_kind(shape.kind), exit.place.label.name.clone()));
            let astray = (spec.stops_and_refuges().next().is_some()
                || spec.has_own_goals()
                || report.tally.trapped > 0
                || !report.closed().is_empty())
            .then(|| (NEUTRAL, "No exit for now".to_owned()));
            match spec.exits.len() > KINDS.len() {
                true => list(ui, "People have their exit's color", astray),
                false => list(ui, "Heading for", exits.chain(astray)),
            }
        }
        Coloring::Crowd => {
            let crowds = spec
                .crowds
                .iter()
                .zip(KINDS)
                .map(|(crowd, color)| (color, crowd.label.name.clone()));
            list(
                ui,
                if spec.crowds.len() > KINDS.len() {
                    "Crowd; later ones repeat these"
                } else {
                    "Crowd"
                },
                crowds,
            );
        }
        Coloring::Temperament => list(
            ui,
            "Temperament",
            TEMPERAMENTS.map(|(name, kind)| (color_of_kind(kind), name.to_owned())),
        ),
        other => other.scale().into_iter().for_each(|(caption, scale)| ramp(ui, caption, scale)),
    }
}

fn list(ui: &mut Ui, caption: &str, entries: impl IntoIterator<Item = (Color, String)>) {
    ui.add(Label::new(faint(caption).small()).extend());
    for (color, label) in entries {
        ui.horizontal(|ui| {
            swatch(ui, color);
            ui.add(Label::new(RichText::new(label).small()).truncate());
        });
    }
}

fn ramp(ui: &mut Ui, caption: &str, scale: Scale) {
    const STOPS: u32 = 32;
    list(ui, caption, []);
    let (room, _) = ui.allocate_exact_size(vec2(WIDTH, 24.0), Sense::hover());
    let (bar, top) = (room.with_max_y(room.top() + 8.0), scale.top());
    let mut mesh = Mesh::default();
    for stop in 0..=STOPS {
        let share = stop as f32 / STOPS as f32;
        let color = rgb(scale.color(f64::from(share) * top));
        [0.0, 1.0]
            .into_iter()
            .for_each(|y| mesh.colored_vertex(bar.lerp_inside([share, y]), color));
    }
    (0..2 * STOPS).for_each(|first| mesh.add_triangle(first, first + 1, first + 2));
    ui.painter().add(mesh);
    let step = round_step(top / 5.0);
    for value in (0..=(top / step + 1e-9) as u32).map(|nth| f64::from(nth) * step) {
        let galley = ui.painter().layout_no_wrap(tick_label(value, step), SMALL, FAINT);
        let foot = bar.lerp_inside([(value / top) as f32, 1.0]);
        ui.painter().line_segment([foot, foot + vec2(0.0, 3.0)], (1.0, FAINT));
        let left =
            (foot.x - galley.size().x / 2.0).clamp(bar.left(), bar.right() - galley.size().x);
        ui.painter().galley(egui::pos2(left, foot.y + 3.0), galley, FAINT);
    }
}
