//! What the viewer has to be told: work in progress, a mistake in the file, and how things ended.

use std::time::Duration;

use egui::{Align2, Label, Rect, RichText, Ui, vec2};

use super::theme::{self, DANGER, faint};
use crate::output::text;
use crate::view::player::Status;
use crate::view::session::Report;

const NOTICE_TIME: Duration = Duration::from_secs(6);

pub fn show(ui: &Ui, canvas: Rect, status: &Status) {
    let width = (canvas.width() - 60.0).clamp(10.0, 640.0);
    if let Some(mistake) = &status.mistake {
        theme::card(
            ui,
            "mistake",
            Align2::RIGHT_TOP,
            canvas.right_top() + vec2(-10.0, 10.0),
            |ui| {
                ui.set_max_width(width);
                ui.label(
                    RichText::new("The file has a mistake, so its last good version stays")
                        .color(DANGER),
                );
                ui.add(Label::new(mistake).wrap());
            },
        );
    }
    if status.work.is_some() {
        // Whether it takes long shows only later.
        ui.ctx().request_repaint_after(Duration::from_millis(100));
    }
    let notice = status
        .notice
        .as_ref()
        .and_then(|(notice, since)| Some((notice, NOTICE_TIME.checked_sub(since.elapsed())?)));
    let (work, ending) = (status.long_work(), status.report.as_ref().and_then(ending));
    if work.is_none() && notice.is_none() && ending.is_none() {
        return;
    }
    let at = if status.report.is_some() {
        canvas.center_bottom() - vec2(0.0, 44.0)
    } else {
        canvas.center()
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
            ui.label(notice);
        } else {
            ui.label(ending.unwrap_or_default());
        }
    });
}

fn ending(report: &Report) -> Option<String> {
    let (tally, time) = (&report.tally, text::duration(report.now.seconds()));
    report.is_finished.then(|| match tally.remaining {
        0 if tally.casualties == 0 && tally.out < tally.people => {
            format!("Everyone is out or in a refuge after {time}.")
        }
        0 if tally.casualties == 0 => format!("Everyone is out after {time}."),
        0 => format!("All but the casualties are out after {time}."),
        inside if inside == tally.trapped => format!(
            "Time stands still, since {} cannot get out. It goes on if you clear a way.",
            text::people(inside)
        ),
        inside => format!("The time limit is reached, with {} inside.", text::people(inside)),
    })
}
