//! One person's state, and what each layer says of their nine cells.

use egui::{
    Align2, FontId, Grid, Label, Rect, RichText, ScrollArea, Sense, Sides, StrokeKind, Ui, Vec2,
    vec2,
};

use super::theme::{self, ACCENT, BACKDROP, CONTROL, FAINT, TEXT, WARNING, faint};
use super::{Console, Selection};
use crate::model::grid::Direction;
use crate::model::layered::STEP_WORTH;
use crate::model::layered::explain::{Barrier, Explanation};
use crate::view::session::Report;

const CELL: Vec2 = vec2(38.0, 21.0);
const WIDTH: f32 = 6.0 * CELL.x + 12.0;

impl Console {
    pub(super) fn inspector(&mut self, ui: &Ui, canvas: Rect, report: &Report) {
        let Some(inspection) = report
            .inspection
            .as_ref()
            .filter(|it| Some(Selection::Person(it.id)) == self.selection)
        else {
            return;
        };
        theme::card(
            ui,
            "inspector",
            Align2::RIGHT_TOP,
            canvas.right_top() + vec2(-10.0, 10.0),
            |ui| {
                ui.set_width(WIDTH);
                let title = RichText::new(format!("Person {}", inspection.id)).size(15.0);
                if Sides::new()
                    .show(ui, |ui| ui.label(title), |ui| ui.small_button("Close").clicked())
                    .1
                {
                    self.selection = None;
                }
                let height = (canvas.height() - 100.0).max(0.0);
                ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(
                    ui,
                    |ui| {
                        Grid::new("facts")
                            .num_columns(2)
                            .min_row_height(16.0)
                            .spacing([12.0, 1.0])
                            .show(ui, |ui| {
                                for (label, value) in &inspection.facts {
                                    ui.label(faint(*label).size(12.0));
                                    ui.add(Label::new(RichText::new(value).size(12.0)).truncate());
                                    ui.end_row();
                                }
                            });
                        inspection
                            .choice
                            .iter()
                            .for_each(|(.., explanation)| layers(ui, explanation));
                    },
                );
            },
        );
    }
}

/// Values are gains over staying, in cells of progress.
fn layers(ui: &mut Ui, Explanation { barriers, layers }: &Explanation) {
    let stay = Direction::STAY.0 as usize;
    let gains =
        |costs: &[i32; 9]| costs.map(|cost| (costs[stay] as f32 - cost as f32) / STEP_WORTH as f32);
    let said = |gains: [f32; 9]| -> [Result<f32, &str>; 9] {
        std::array::from_fn(|cell| {
            if barriers[cell] == Some(Barrier::Wall) { Err("wall") } else { Ok(gains[cell]) }
        })
    };
    let mut panels = Vec::from_iter(layers.iter().map(|(name, costs)| (*name, said(gains(costs)))));
    let sum = std::array::from_fn(|cell| match barriers[cell] {
        None => Ok(panels.iter().flat_map(|(_, gains)| gains[cell]).sum::<f32>()),
        Some(Barrier::Wall) => Err("wall"),
        Some(Barrier::Occupied) => Err("taken"),
        Some(Barrier::Hazard) => Err("deadly"),
        Some(Barrier::TimeGap) => Err("gap"),
    });
    panels.retain(|(_, gains)| gains.iter().flatten().any(|gain| gain.abs() >= 0.005));
    let best =
        (0..9).filter_map(|cell| Some((cell, sum[cell].ok()?))).max_by(|a, b| a.1.total_cmp(&b.1));

    theme::heading(ui, "Gain per cell, over staying");
    Grid::new("layers").spacing([12.0, 4.0]).show(ui, |ui| {
        let panels = panels.into_iter().map(|(name, gains)| (name, gains, None));
        for (index, (name, gains, best)) in
            panels.chain([("All together", sum, best.map(|it| it.0))]).enumerate()
        {
            nine_cells(ui, name, gains, best);
            if index % 2 == 1 {
                ui.end_row();
            }
        }
    });
}

fn nine_cells(ui: &mut Ui, name: &str, gains: [Result<f32, &str>; 9], best: Option<usize>) {
    let (rect, _) = ui.allocate_exact_size(3.0 * CELL + vec2(0.0, 16.0), Sense::hover());
    ui.painter().text(rect.left_top(), Align2::LEFT_TOP, name, theme::SMALL, TEXT);
    for (index, gain) in gains.into_iter().enumerate() {
        let corner =
            rect.left_bottom() + CELL * vec2((index % 3) as f32, -1.0 - (index / 3) as f32);
        let cell = Rect::from_min_size(corner, CELL).shrink(0.5);
        let (text, fill, ink) = match gain {
            Ok(gain) if gain.abs() < 0.005 => ("0".to_owned(), CONTROL, FAINT),
            Ok(gain) => {
                let tint = if gain > 0.0 { ACCENT } else { WARNING };
                let decimals = if gain.abs() < 10.0 { 2 } else { 0 };
                (
                    format!("{gain:+.decimals$}"),
                    CONTROL.lerp_to_gamma(tint, 0.45 * gain.abs().min(1.0)),
                    TEXT,
                )
            }
            Err(barrier) => (barrier.to_owned(), BACKDROP, FAINT),
        };
        ui.painter().rect_filled(cell, 2.0, fill);
        ui.painter().text(
            cell.center(),
            Align2::CENTER_CENTER,
            text,
            FontId::proportional(10.5),
            ink,
        );
        if best == Some(index) {
            ui.painter().rect_stroke(cell, 2.0, (1.5, TEXT), StrokeKind::Inside);
        }
    }
}
