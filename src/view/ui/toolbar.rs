//! The bar under the canvas: time's controls, and the size of hazards.

use egui::{Align, Button, ComboBox, Layout, Slider, Ui, vec2};

use super::Console;
use super::theme::faint;
use crate::view::player::{Order, Status};
use crate::view::session::Report;

const SPEEDS: [f64; 9] = [0.25, 0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 50.0, f64::INFINITY];

pub fn slower(speed: f64) -> f64 {
    SPEEDS.into_iter().rfind(|&other| other < speed).unwrap_or(speed)
}

pub fn faster(speed: f64) -> f64 {
    SPEEDS.into_iter().find(|&other| other > speed).unwrap_or(speed)
}

fn speed_label(speed: f64) -> String {
    if speed.is_finite() { format!("{speed}×") } else { "Max".to_owned() }
}

impl Console {
    pub(super) fn toolbar(&mut self, ui: &mut Ui, status: &Status, report: &Report) {
        let row = Layout::left_to_right(Align::Center).with_main_wrap(true);
        ui.allocate_ui_with_layout(vec2(ui.available_width(), 22.0), row, |ui| {
            let play = Button::new(if status.is_playing { "Pause" } else { "Play" })
                .min_size(vec2(62.0, 0.0));
            for (button, hint, order) in [
                (play.selected(true), "Space", Order::Play(!status.is_playing)),
                (Button::new("Step"), "One tick (N)", Order::Step),
                (
                    Button::new("Restart"),
                    "From time 0, without your hazards and closures (R)",
                    Order::Restart,
                ),
            ] {
                if ui.add(button).on_hover_text(hint).clicked() {
                    self.orders.push(order);
                }
            }
            ComboBox::from_id_salt("speed")
                .width(64.0)
                .selected_text(speed_label(status.speed))
                .show_ui(ui, |ui| {
                    for speed in SPEEDS {
                        if ui.selectable_label(speed == status.speed, speed_label(speed)).clicked()
                        {
                            self.orders.push(Order::Speed(speed));
                        }
                    }
                });

            ui.add_space(12.0);
            ui.label(faint("Hazard radius"));
            let mut radius = self.hazard_radius(report);
            let slider = Slider::new(&mut radius, 0.2..=20.0)
                .logarithmic(true)
                .fixed_decimals(1)
                .suffix(" m");
            if ui
                .add(slider)
                .on_hover_text("Of the next hazard that you place with a click")
                .changed()
            {
                self.hazard_radius = Some(radius);
            }

            ui.add_space((ui.available_size_before_wrap().x - 170.0).max(0.0));
            self.other_buttons(ui);
        });
    }

    fn other_buttons(&mut self, ui: &mut Ui) {
        if ui.button("Fit").on_hover_text("The whole floor (F)").clicked() {
            (self.is_fitted, self.look.region) = (true, None);
        }
        if ui
            .button("Save")
            .on_hover_text("What you did, as a scenario that gives the same result (S)")
            .clicked()
        {
            self.orders.push(Order::Save);
        }
        self.shows_help ^= ui
            .add(Button::new("Help").selected(self.shows_help))
            .on_hover_text("Keys and clicks (H)")
            .clicked();
    }
}
