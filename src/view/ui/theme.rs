//! Fonts, colors and spacing, and the small parts that several panels use.

use egui::{
    Align2, Area, Color32, Context, CornerRadius, FontData, FontDefinitions, FontFamily, FontId,
    Frame, Margin, Pos2, RichText, Sense, Stroke, TextStyle, Ui, Visuals, vec2,
};

use crate::output::palette::{Color, ORANGE, SKY};
use crate::view::shader_types::OUTSIDE;

pub const BACKDROP: Color32 = rgb(OUTSIDE);
pub const PANEL: Color32 = rgb([20, 24, 31]);
const RULE: Color32 = rgb([44, 51, 63]);
pub const CONTROL: Color32 = rgb([37, 44, 56]);
pub const TEXT: Color32 = rgb([226, 231, 239]);
pub const FAINT: Color32 = rgb([146, 156, 172]);
pub const ACCENT: Color32 = rgb(SKY);
pub const WARNING: Color32 = rgb(ORANGE);
pub const EXIT: Color32 = rgb([40, 200, 150]);
pub const MEASURE: Color32 = rgb([190, 160, 255]);
pub const DANGER: Color32 = rgb([255, 104, 66]);

pub const SMALL: FontId = FontId::proportional(11.0);

pub const fn rgb([red, green, blue]: Color) -> Color32 {
    Color32::from_rgb(red, green, blue)
}

pub fn context() -> Context {
    let mut fonts = FontDefinitions::empty();
    fonts.font_data.insert(
        "Inter".into(),
        FontData::from_static(crate::output::picture::lettering::INTER).into(),
    );
    fonts.families = [FontFamily::Proportional, FontFamily::Monospace]
        .map(|it| (it, vec!["Inter".into()]))
        .into();
    let context = Context::default();
    context.set_fonts(fonts);
    // At a low frame rate, a click can seem to take long.
    context.options_mut(|it| it.input_options.max_click_duration = f64::INFINITY);
    context.set_theme(egui::Theme::Dark);
    context.style_mut_of(egui::Theme::Dark, |style| {
        style.text_styles.insert(TextStyle::Small, SMALL);
        style.spacing.item_spacing = vec2(8.0, 5.0);
        style.spacing.button_padding = vec2(10.0, 3.0);
        style.spacing.interact_size.y = 22.0;
        style.spacing.slider_rail_height = 4.0;
        style.spacing.combo_height = 320.0;
        style.interaction.selectable_labels = false;
        style.visuals = visuals();
    });
    context
}

fn visuals() -> Visuals {
    let mut visuals = Visuals::dark();
    (visuals.window_fill, visuals.window_stroke, visuals.extreme_bg_color) =
        (PANEL, Stroke::new(1.0, RULE), BACKDROP);
    (visuals.weak_text_color, visuals.slider_trailing_fill) = (Some(FAINT), true);
    visuals.handle_shape = egui::style::HandleShape::Rect { aspect_ratio: 0.5 };
    (visuals.selection.bg_fill, visuals.selection.stroke.color) = (rgb([30, 104, 156]), TEXT);
    let widgets = &mut visuals.widgets;
    widgets.noninteractive.bg_stroke.color = RULE;
    for (widget, fill) in [
        (&mut widgets.noninteractive, PANEL),
        (&mut widgets.inactive, CONTROL),
        (&mut widgets.open, CONTROL),
        (&mut widgets.hovered, rgb([54, 64, 80])),
        (&mut widgets.active, rgb([68, 80, 100])),
    ] {
        (widget.bg_fill, widget.weak_bg_fill, widget.fg_stroke.color) = (fill, fill, TEXT);
        widget.corner_radius = CornerRadius::same(4);
    }
    visuals
}

pub fn panel([x, y]: [i8; 2]) -> Frame {
    Frame::NONE.inner_margin(Margin::symmetric(x, y))
}

pub fn boxed() -> Frame {
    panel([12, 10]).fill(PANEL).stroke((1.0, RULE)).corner_radius(6)
}

/// A box over the canvas, whose corner `pivot` is at `at`.
pub fn card(ui: &Ui, name: &str, pivot: Align2, at: Pos2, content: impl FnOnce(&mut Ui)) {
    let area = Area::new(egui::Id::unique(name)).pivot(pivot).fixed_pos(at).fade_in(false);
    area.show(ui.ctx(), |ui| boxed().show(ui, content));
}

pub fn faint(text: impl Into<String>) -> RichText {
    RichText::new(text).color(FAINT)
}

pub fn heading(ui: &mut Ui, text: &str) {
    ui.add_space(7.0);
    ui.label(faint(text.to_uppercase()).size(10.0).extra_letter_spacing(0.8));
}

pub fn swatch(ui: &mut Ui, color: Color32) {
    let (rect, _) = ui.allocate_exact_size(vec2(10.0, 14.0), Sense::hover());
    ui.painter().circle_filled(rect.center(), 4.0, color);
}
