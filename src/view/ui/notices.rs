//! What the viewer has to be told: work in progress, a mistake in the file, unsaved edits, and how
//! things ended.

use std::time::Duration;

use egui::{Align2, Label, Rect, RichText, Ui, vec2};

use super::Console;
use super::theme::{self, DANGER, TEXT, WARNING, faint};
use crate::output::text;
use crate::view::player::{Change, Status};
use crate::view::session::Report;

const NOTICE_TIME: Duration = Duration::from_secs(10);

impl Console {
    pub(super) fn notices(&mut self, ui: &Ui, canvas: Rect, status: &Status) {
        let width = (canvas.width() - 60.0).clamp(10.0, 640.0);
        if let Some(mistake) = status.panes.iter().find_map(|it| it.mistake.as_ref()) {
            theme::card(
                ui,
                "mistake",
                Align2::RIGHT_TOP,
                canvas.right_top() + vec2(-10.0, 10.0),
                |ui| {
                    ui.set_max_width(width);
                    ui.colored_label(
                        DANGER,
                        "The file has a mistake, so its last good version stays",
                    );
                    ui.add(Label::new(mistake).wrap());
                },
            );
        }
        if self.is_leaving && !self.may_quit {
            theme::card(ui, "leaving", Align2::CENTER_CENTER, canvas.center(), |ui| {
                self.ask_about_edits(ui, status)
            });
        }
        news(ui, canvas, width, status);
    }

    fn ask_about_edits(&mut self, ui: &mut Ui, status: &Status) {
        ui.label(RichText::new("Some changes are not saved.").size(15.0));
        ui.horizontal(|ui| {
            if ui.button("Save and quit").clicked() {
                let unsaved = status.panes.iter().enumerate().filter(|it| it.1.unsaved.is_some());
                unsaved.for_each(|(side, _)| self.change(side, Change::Save));
            }
            self.may_quit |= ui.button("Quit without them (Q)").clicked();
            self.is_leaving &= !ui.button("Stay (Escape)").clicked();
        });
    }
}

fn news(ui: &Ui, canvas: Rect, width: f32, status: &Status) {
    if status.work.is_some() {
        // Whether it takes long shows only later.
        ui.ctx().request_repaint_after(Duration::from_millis(100));
    }
    let notice = status
        .notice
        .as_ref()
        .and_then(|it| Some((it, NOTICE_TIME.checked_sub(it.since.elapsed())?)));
    let named = |report: &Report| match status.panes.len() {
        1 => ending(report),
        _ => ending(report).map(|it| format!("{}: {it}", report.scenery.name)),
    };
    let (work, endings) = (
        status.long_work(),
        Vec::from_iter(status.panes.iter().filter_map(|it| named(&it.report))),
    );
    if work.is_none() && notice.is_none() && endings.is_empty() {
        return;
    }
    let at = if status.panes.is_empty() {
        canvas.center()
    } else {
        canvas.center_bottom() - vec2(0.0, 44.0)
    };
    theme::card(ui, "notice", Align2::CENTER_BOTTOM, at, |ui| {
        ui.set_max_width(width);
        if let Some((work, taken)) = work {
            ui.horizontal(|ui| {
                ui.spinner();
                ui.label(work);
                ui.label(faint(format!("{:.0} s", taken.as_secs_f64())));
            });
        } else if let Some((notice, left)) = notice {
            ui.ctx().request_repaint_after(left);
            ui.colored_label(if notice.is_refusal { WARNING } else { TEXT }, &notice.text);
        } else {
            ui.label(endings.join("\n"));
        }
    });
}

fn ending(report: &Report) -> Option<String> {
    let (tally, time) = (&report.tally, text::duration(report.now.seconds()));
    (report.is_finished && report.scenery.lacks().is_empty()).then(|| match tally.remaining {
        0 if tally.casualties == 0 && tally.out < tally.people => {
            format!("Everyone is out or in a refuge after {time}.")
        }
        0 if tally.casualties == 0 => format!("Everyone is out after {time}."),
        0 if tally.out + tally.casualties < tally.people => {
            format!("All but the casualties are out or in a refuge after {time}.")
        }
        0 => format!("All but the casualties are out after {time}."),
        inside if inside == tally.trapped => format!(
            "Time stands still, since {} cannot get out. It goes on if you clear a way.",
            text::people(inside)
        ),
        inside => format!("The time limit is reached, with {} inside.", text::people(inside)),
    })
}
