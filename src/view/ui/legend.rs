//! Says what the colors mean, in a strip above the canvas so that it covers nothing.

use std::sync::Arc;

use egui::{Color32, FontId, Galley, Mesh, Painter, Pos2, Rect, Vec2, vec2};

use super::theme::{self, ACCENT, DANGER, FAINT, SMALL, TEXT, WARNING, rgb};
use super::widgets::clock;
use crate::output::axis::{round_step, tick_label};
use crate::output::palette::{Color, Scale, service_legend};
use crate::output::text::count;
use crate::view::look::{Coloring, KINDS, NEUTRAL, Overlay, TEMPERAMENTS, color_of_kind};
use crate::view::session::Report;
use crate::view::session::inspection::goal_name;

/// In points.
const RAMP: f32 = 176.0;
const ROW: f32 = 40.0;
const MARGIN: Vec2 = vec2(14.0, 5.0);
const GAP: f32 = 26.0;
const SECOND_LINE: f32 = 16.0;
const LONGEST_NAME: usize = 48;

/// It is laid out in blocks of two lines, which wrap into rows.
pub struct Legend<'a> {
    painter: &'a Painter,
    width: f32,
    pieces: Vec<(Vec2, Piece)>,
    /// Where the next block goes.
    cursor: Vec2,
}

enum Piece {
    Text(Arc<Galley>),
    Swatch(Color),
    Ramp(Scale),
}

impl<'a> Legend<'a> {
    /// With a name, it begins with that, the clock and how many are out.
    pub fn new(
        painter: &'a Painter,
        report: &Report,
        name: Option<String>,
        caveat: Option<&str>,
        width: f32,
    ) -> Self {
        let mut legend =
            Self { painter, width: width - 2.0 * MARGIN.x, pieces: Vec::new(), cursor: Vec2::ZERO };
        if let Some(name) = name {
            legend.headline(&name, report);
        }
        match &report.scenery.lacks()[..] {
            [] => legend.people(report),
            lacks => legend.needs(lacks),
        }
        legend.overlay(report);
        caveat.into_iter().for_each(|it| legend.remark(it));
        legend
    }

    pub fn height(&self) -> f32 {
        self.cursor.y + ROW + MARGIN.y
    }

    fn text(&self, text: impl Into<String>, font: FontId, color: Color32) -> Arc<Galley> {
        self.painter.layout_no_wrap(text.into(), font, color)
    }

    /// `pieces` are placed from the block's upper left corner.
    fn block(&mut self, width: f32, pieces: impl IntoIterator<Item = (Vec2, Piece)>) {
        if self.cursor.x > 0.0 && self.cursor.x + width > self.width {
            self.cursor = vec2(0.0, self.cursor.y + ROW);
        }
        self.pieces.extend(pieces.into_iter().map(|(at, piece)| (at + self.cursor, piece)));
        self.cursor.x += width + GAP;
    }

    fn two_lines(&mut self, least_width: f32, first: Arc<Galley>, second: Arc<Galley>) {
        let width = first.size().x.max(second.size().x).max(least_width);
        self.block(
            width,
            [(Vec2::ZERO, Piece::Text(first)), (vec2(0.0, SECOND_LINE), Piece::Text(second))],
        );
    }

    /// Its width does not change with the figures, or the legend might wrap in the middle of a
    /// film.
    fn headline(&mut self, name: &str, report: &Report) {
        let (tally, time) = (
            &report.tally,
            self.text(clock(report.now.seconds()), FontId::proportional(24.0), TEXT),
        );
        self.block(72.0, [(vec2(0.0, 1.0), Piece::Text(time))]);
        let out =
            |out| self.text(format!("{} of {} out", count(out), count(tally.people)), SMALL, FAINT);
        let name = self.text(shortened(name), FontId::proportional(13.0), TEXT);
        self.two_lines(out(tally.people).size().x + 4.0, name, out(tally.out));
    }

    fn needs(&mut self, lacks: &[&str]) {
        let next = match lacks[0] {
            "an exit" => "Press 2, and drag across a doorway or along a wall.",
            _ => "Press 3, and drag a box over where people start.",
        };
        let first = self.text(
            format!("This plan still needs {}.", lacks.join(" and ")),
            FontId::proportional(13.0),
            WARNING,
        );
        self.two_lines(0.0, first, self.text(next, FontId::proportional(12.0), TEXT));
    }

    fn remark(&mut self, text: &str) {
        let galley = self.painter.layout(text.to_owned(), SMALL, WARNING, self.width.min(420.0));
        self.block(galley.size().x, [(Vec2::ZERO, Piece::Text(galley))]);
    }

    fn people(&mut self, report: &Report) {
        let spec = &report.scenery.spec;
        match report.focus.coloring {
            Coloring::Exit => {
                let exits = spec.exits.iter().zip(&report.scenery.exits);
                let exits = exits.map(|(exit, shape)| {
                    (color_of_kind(shape.kind), exit.place.label.name.clone())
                });
                let astray = (spec.stops_and_refuges().next().is_some()
                    || spec.has_own_goals()
                    || report.tally.trapped > 0
                    || !report.closed().is_empty())
                .then(|| (NEUTRAL, "No exit for now".to_owned()));
                match spec.exits.len() > KINDS.len() {
                    true => self.list("People have their exit's color", astray),
                    false => self.list("Heading for", exits.chain(astray)),
                }
            }
            Coloring::Crowd => {
                let crowds = spec
                    .crowds
                    .iter()
                    .zip(KINDS)
                    .map(|(crowd, color)| (color, crowd.label.name.clone()));
                self.list(
                    if spec.crowds.len() > KINDS.len() {
                        "Crowd; later ones repeat these"
                    } else {
                        "Crowd"
                    },
                    crowds,
                );
            }
            Coloring::Temperament => self.list(
                "Temperament",
                TEMPERAMENTS.map(|(name, kind)| (color_of_kind(kind), name.to_owned())),
            ),
            other => {
                other.scale().into_iter().for_each(|(caption, scale)| self.ramp(caption, scale))
            }
        }
        if report.tally.casualties > 0 {
            self.list("Casualties", [([255; 3], count(report.tally.casualties))]);
        }
    }

    fn overlay(&mut self, report: &Report) {
        let (overlay, world) = (report.focus.overlay, &report.world);
        if overlay == Overlay::Bottlenecks {
            let entries = [(ACCENT, "Clear"), (DANGER, "Congested")];
            self.list(
                "Bottlenecks",
                entries.map(|(it, label)| ([it.r(), it.g(), it.b()], label.to_owned())),
            );
        }
        if let Some(goal) =
            world.layers.list().get(report.focus.layer).filter(|_| overlay == Overlay::Path)
        {
            let name = self.text(goal_name(*goal, &report.scenery.spec, world), SMALL, TEXT);
            self.two_lines(0.0, self.text("Goal", SMALL, FAINT), name);
        }
        let has_troughs = overlay != Overlay::Bottlenecks || world.rules.congestion_cost > 0;
        match overlay.scale(report.longest_route).filter(|_| has_troughs) {
            Some((caption, Scale::Service)) => self.list(caption, service_legend()),
            Some((caption, scale)) => self.ramp(caption, scale),
            None => {}
        }
    }

    /// Entries that a row does not hold go on in the next.
    fn list(&mut self, caption: &str, entries: impl IntoIterator<Item = (Color, String)>) {
        let caption = self.text(caption, SMALL, FAINT);
        let (least, mut width, mut pieces) =
            (caption.size().x, 0.0, vec![(Vec2::ZERO, Piece::Text(caption))]);
        for (color, label) in entries {
            let label = self.text(shortened(&label), SMALL, TEXT);
            let own = 26.0 + label.size().x;
            if width > 0.0 && width + own > self.width {
                self.block(std::mem::take(&mut width), std::mem::take(&mut pieces));
            }
            pieces.push((vec2(width + 5.0, SECOND_LINE + 7.0), Piece::Swatch(color)));
            pieces.push((vec2(width + 14.0, SECOND_LINE), Piece::Text(label)));
            width += own;
        }
        self.block((width - 12.0).max(least), pieces);
    }

    fn ramp(&mut self, caption: &str, scale: Scale) {
        let (caption, top) = (self.text(caption, SMALL, FAINT), scale.top());
        let (width, step) = (caption.size().x.max(RAMP), round_step(top / 5.0));
        let mut pieces =
            vec![(Vec2::ZERO, Piece::Text(caption)), (vec2(0.0, SECOND_LINE), Piece::Ramp(scale))];
        for value in (0..=(top / step + 1e-9) as u32).map(|nth| f64::from(nth) * step) {
            let label = self.text(tick_label(value, step), FontId::proportional(10.0), FAINT);
            let left = (RAMP * (value / top) as f32 - label.size().x / 2.0)
                .clamp(0.0, RAMP - label.size().x);
            pieces.push((vec2(left, SECOND_LINE + 8.0), Piece::Text(label)));
        }
        self.block(width, pieces);
    }

    /// Within the painter's own rectangle. The `is_active` one of two sides is underlined.
    pub fn paint(&self, painter: &Painter, is_active: bool) {
        let strip = painter.clip_rect();
        painter.hline(
            strip.x_range(),
            strip.bottom() - 1.0,
            (2.0, if is_active { ACCENT } else { theme::PANEL }),
        );
        for (offset, piece) in &self.pieces {
            let at = strip.min + MARGIN + *offset;
            match piece {
                Piece::Text(galley) => painter.galley(at, galley.clone(), TEXT),
                Piece::Swatch(color) => drop(painter.circle_filled(at, 5.0, rgb(*color))),
                Piece::Ramp(scale) => drop(painter.add(gradient(at, *scale))),
            }
        }
    }
}

fn shortened(name: &str) -> String {
    name.char_indices()
        .nth(LONGEST_NAME)
        .map_or(name.to_owned(), |(end, _)| format!("{}…", &name[..end]))
}

fn gradient(at: Pos2, scale: Scale) -> Mesh {
    const STOPS: u32 = 32;
    let (bar, mut mesh) = (Rect::from_min_size(at, vec2(RAMP, 7.0)), Mesh::default());
    for share in (0..=STOPS).map(|it| it as f32 / STOPS as f32) {
        let color = rgb(scale.color(f64::from(share) * scale.top()));
        [0.0, 1.0]
            .into_iter()
            .for_each(|y| mesh.colored_vertex(bar.lerp_inside([share, y]), color));
    }
    (0..2 * STOPS).for_each(|first| mesh.add_triangle(first, first + 1, first + 2));
    mesh
}
