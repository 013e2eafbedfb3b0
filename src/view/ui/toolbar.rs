//! The bar under the timeline: time's controls, and the camera's.

use egui::{Align, Button, ComboBox, Layout, Ui, vec2};

use super::theme::{self, faint};
use super::{Console, timeline};
use crate::model::time::Time;
use crate::view::player::{Order, Status};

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
    pub(super) fn toolbar(&mut self, ui: &mut Ui, status: &Status) {
        ui.horizontal(|ui| {
            let play = Button::new(if status.is_playing { "Pause" } else { "Play" })
                .min_size(vec2(62.0, 0.0));
            for (button, hint, order) in [
                (play.selected(true), "Space", Order::TogglePlay),
                (Button::new("Step"), "One tick (Period); Comma goes back", Order::Step(1)),
                (Button::new("Start"), "Go to time 0 (R)", Order::Seek(Time::ZERO)),
                (Button::new("End"), "Go to the end of the run (End)", Order::Seek(Time::NEVER)),
            ] {
                self.orders.extend(ui.add(button).on_hover_text(hint).clicked().then_some(order));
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
            if ui.available_width() > 480.0 {
                ui.add_space(12.0);
                for (color, label) in timeline::KEY {
                    theme::swatch(ui, color);
                    ui.add_space(-5.0);
                    ui.label(faint(label).small());
                }
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                self.view_buttons(ui, status)
            });
        });
    }

    fn view_buttons(&mut self, ui: &mut Ui, status: &Status) {
        self.shows_help ^= ui
            .add(Button::new("Help").selected(self.shows_help))
            .on_hover_text("Keys and clicks (H)")
            .clicked();
        if ui.button("Fit").on_hover_text("All that is shown (F)").clicked() {
            self.fit();
        }
        let is_solid = self.own_focus(status).is_solid;
        if ui.add(Button::new("3D").selected(is_solid)).on_hover_text("Or from above (V)").clicked()
        {
            self.set_camera(!is_solid);
        }
    }
}
