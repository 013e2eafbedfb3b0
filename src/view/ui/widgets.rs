//! The small controls that several panels use.

use clap::ValueEnum;
use egui::{Align2, ComboBox, FontId, Sense, Ui, vec2};

use super::theme::TEXT;

/// In points.
const LABEL_WIDTH: f32 = 78.0;

pub fn named<T: ValueEnum + Copy>(name: fn(T) -> &'static str) -> Vec<(T, String)> {
    T::value_variants().iter().map(|&value| (value, name(value).to_owned())).collect()
}

pub fn labeled<T>(ui: &mut Ui, label: &str, control: impl FnOnce(&mut Ui) -> T) -> T {
    let row = |ui: &mut Ui| {
        let (rect, _) = ui.allocate_exact_size(vec2(LABEL_WIDTH, 22.0), Sense::hover());
        ui.painter().text(
            rect.left_center(),
            Align2::LEFT_CENTER,
            label,
            FontId::proportional(13.0),
            TEXT,
        );
        control(ui)
    };
    ui.horizontal(row).inner
}

/// Returns whether one was chosen.
pub fn choice<T: Copy + PartialEq>(
    ui: &mut Ui,
    label: &str,
    value: &mut T,
    options: Vec<(T, String)>,
) -> bool {
    labeled(ui, label, |ui| {
        let current =
            options.iter().find(|(option, _)| option == value).map_or("", |(_, name)| name);
        let list = ComboBox::from_id_salt(label)
            .width(ui.available_width())
            .truncate()
            .selected_text(current);
        let chosen = list.show_ui(ui, |ui| {
            options
                .iter()
                .filter(|(option, name)| ui.selectable_value(value, *option, name).clicked())
                .count()
        });
        chosen.inner > Some(0)
    })
}

pub fn clock(seconds: f64) -> String {
    let tenths = (seconds * 10.0).round() as u64;
    format!("{}:{:02}.{}", tenths / 600, tenths / 10 % 60, tenths % 10)
}
