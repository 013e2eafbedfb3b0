//! The timeline: how many can still get out, where it is congested, and what happens when. A click
//! or a drag goes there.

use egui::{Align2, Color32, Mesh, Painter, Rect, Sense, Shape, Ui, pos2, vec2};

use super::Console;
use super::theme::{self, ACCENT, BACKDROP, CONTROL, DANGER, FAINT, TEXT, WARNING};
use super::widgets::clock;
use crate::model::time::Time;
use crate::output::axis::round_step;
use crate::output::text::count;
use crate::view::document::edit::Edit;
use crate::view::player::{Change, Order, Status};
use crate::view::timeline::SAMPLE_INTERVAL;
use crate::view::timeline::events::{Event, EventKind};
use crate::view::track::Pane;

/// In points: the height of each side's lane, and of the axis below them.
const LANE: f32 = 28.0;
const AXIS: f32 = 14.0;
/// A click this near to an event means its time.
const REACH: f32 = 4.0;
const CONGESTED: Color32 = theme::rgb([226, 62, 120]);
const ALARM: Color32 = theme::rgb([240, 228, 66]);

pub fn height(status: &Status) -> f32 {
    LANE * status.panes.len() as f32 + AXIS
}

/// The seconds that the timeline spans. Until the end is known, it reaches beyond the known part.
fn span(status: &Status) -> f64 {
    let of_pane = |pane: &Pane| match pane.history.record() {
        record if record.is_complete => record.reached.seconds(),
        record => 60.0 * round_step((1.15 * record.reached.seconds() / 60.0).max(1.0)),
    };
    status.panes.iter().map(of_pane).fold(status.now().seconds().max(5.0), f64::max)
}

#[derive(Clone, Copy)]
struct Lane {
    rect: Rect,
    span: f64,
}

impl Lane {
    fn x(self, seconds: f64) -> f32 {
        self.rect.left() + self.rect.width() * (seconds / self.span).clamp(0.0, 1.0) as f32
    }

    fn seconds(self, x: f32) -> f64 {
        f64::from(((x - self.rect.left()) / self.rect.width()).clamp(0.0, 1.0)) * self.span
    }

    fn between(self, seconds: [f64; 2], [top, bottom]: [f32; 2]) -> Rect {
        Rect::from_x_y_ranges(self.x(seconds[0])..=self.x(seconds[1]), top..=bottom)
    }

    fn paint(self, painter: &Painter, pane: &Pane) {
        let (record, [top, bottom]) =
            (pane.history.record(), [self.rect.top(), self.rect.bottom()]);
        painter.rect_filled(self.rect, 2.0, BACKDROP);
        painter.rect_filled(
            self.between([0.0, record.reached.seconds()], [top, bottom]),
            2.0,
            CONTROL,
        );
        let most = record
            .samples
            .iter()
            .fold([1, 1], |most, it| [most[0].max(it.walking), most[1].max(it.congested)]);
        // At most one column per point of width.
        let stride = (self.span / SAMPLE_INTERVAL.seconds() / f64::from(self.rect.width()))
            .ceil()
            .max(1.0) as usize;
        let mut mesh = Mesh::default();
        for (nth, samples) in record.samples.chunks(stride).enumerate() {
            let seconds =
                [0, samples.len()].map(|it| (nth * stride + it) as f64 * SAMPLE_INTERVAL.seconds());
            let inside = samples[0].walking as f32 / most[0] as f32;
            mesh.add_colored_rect(
                self.between(seconds, [bottom - 5.0 - inside * (LANE - 13.0), bottom - 5.0]),
                ACCENT.gamma_multiply(0.4),
            );
            if let Some(congested @ 1..) = samples.iter().map(|it| it.congested).max() {
                let color =
                    CONGESTED.gamma_multiply(0.45 + 0.55 * congested as f32 / most[1] as f32);
                mesh.add_colored_rect(self.between(seconds, [bottom - 4.0, bottom]), color);
            }
        }
        painter.add(mesh);
        for event in pane.events.iter().filter(|it| it.at <= self.span) {
            let color = match event.kind {
                EventKind::Alarm => ALARM,
                EventKind::Change => TEXT,
                EventKind::Hazard { until } => {
                    painter.rect_filled(
                        self.between([event.at, until], [top, top + 2.5]),
                        0.0,
                        DANGER,
                    );
                    DANGER
                }
            };
            let x = self.x(event.at);
            painter.vline(x, top..=bottom, (1.0, color.gamma_multiply(0.7)));
            painter.add(Shape::convex_polygon(
                vec![pos2(x - 4.5, top), pos2(x + 4.5, top), pos2(x, top + 7.0)],
                color,
                (0.0, color),
            ));
        }
    }

    fn axis(self, painter: &Painter) {
        let least = self.span * 60.0 / f64::from(self.rect.width());
        let steps = [1.0, 2.0, 5.0, 10.0, 15.0, 30.0];
        let step = steps
            .into_iter()
            .find(|&it| it >= least)
            .unwrap_or_else(|| 60.0 * round_step(least / 60.0).max(1.0));
        for seconds in (0..=(self.span / step) as u32).map(|it| it * step as u32) {
            let anchor = if seconds == 0 { Align2::LEFT_TOP } else { Align2::CENTER_TOP };
            let text = format!("{}:{:02}", seconds / 60, seconds % 60);
            painter.text(
                pos2(self.x(seconds.into()), self.rect.bottom() + 1.0),
                anchor,
                text,
                egui::FontId::proportional(10.0),
                FAINT,
            );
        }
    }
}

fn describe(pane: &Pane, seconds: f64, event: Option<&Event>) -> String {
    let record = pane.history.record();
    let mut lines = vec![clock(seconds)];
    lines.extend(event.map(|it| {
        format!("{}{}", it.text, if it.key.is_some() { ". A right click takes it out" } else { "" })
    }));
    if let Some(sample) = record.samples.get((seconds / SAMPLE_INTERVAL.seconds()) as usize) {
        lines.push(format!("{} inside who can get out", count(sample.walking)));
        lines.extend(
            (sample.congested > 0).then(|| format!("Congested bottlenecks: {}", sample.congested)),
        );
    }
    lines.join("\n")
}

impl Console {
    pub(super) fn timeline(&mut self, ui: &mut Ui, status: &Status) {
        let (rect, response) =
            ui.allocate_exact_size(vec2(ui.available_width(), height(status)), Sense::DRAG);
        let (painter, span) = (ui.painter(), self.scrubbed_span.unwrap_or_else(|| span(status)));
        let lane = |side: usize| Lane {
            rect: Rect::from_min_size(
                rect.min + vec2(0.0, LANE * side as f32),
                vec2(rect.width(), LANE - 2.0),
            ),
            span,
        };
        status.panes.iter().enumerate().for_each(|(side, pane)| lane(side).paint(painter, pane));
        let last = lane(status.panes.len() - 1);
        last.axis(painter);
        if status.panes.iter().any(|it| !it.history.record().is_complete) {
            ui.ctx().request_repaint_after_secs(1.0);
        }
        let heads =
            status.goal.map(|it| (it, WARNING)).into_iter().chain([(status.now(), Color32::WHITE)]);
        for (time, color) in heads {
            painter.vline(
                last.x(time.seconds()),
                rect.top() - 3.0..=last.rect.bottom() + 2.0,
                (2.0, color),
            );
        }

        self.scrubbed_span = response.dragged().then_some(span);
        let Some(pointer) = response.interact_pointer_pos().or(response.hover_pos()) else {
            return;
        };
        let side = (((pointer.y - rect.top()) / LANE) as usize).min(status.panes.len() - 1);
        let apart = |event: &&Event| (last.x(event.at) - pointer.x).abs();
        let events =
            status.panes[side].events.iter().filter(|it| it.at <= span && apart(it) <= REACH);
        let event = events.rev().min_by(|a, b| apart(a).total_cmp(&apart(b)));
        let seconds = event.map_or((last.seconds(pointer.x) * 10.0).round() / 10.0, |it| it.at);
        // Until the player has caught up, the marks may be those of an earlier text.
        if response.drag_started_by(egui::PointerButton::Secondary)
            && self.changes[0] == status.changes
        {
            event
                .and_then(|it| it.key.clone())
                .into_iter()
                .for_each(|it| self.change(side, Change::Edit(Edit::Revoke(it).into())));
        } else if response.dragged_by(egui::PointerButton::Primary)
            && (response.drag_started() || response.drag_delta().x != 0.0)
        {
            self.orders.push(Order::Seek(Time::from_seconds(seconds)));
        }
        response.on_hover_text_at_pointer(describe(&status.panes[side], seconds, event));
    }
}

/// What the colors of the timeline mean.
pub const KEY: [(Color32, &str); 4] =
    [(ACCENT, "Can get out"), (CONGESTED, "Congested"), (ALARM, "Alarm"), (DANGER, "Hazard")];
