//! The page around a plan: a title, a panel with axes for each floor, a legend and a scale bar.

use std::io;

use geo::MultiPolygon;
use glam::{DVec2, Vec2, vec2};

use super::pen::{CENTER, FAINT_INK, INK, LEFT, Pen, RIGHT, path};
use crate::geometry::{point, rings};
use crate::output::axis::{round_step, tick_label};
use crate::output::palette::Color;
use crate::scenario::spec::{Floor, Stair};
use crate::world::site::layout::{Frame, Layout};

/// In pixels.
const HEADER: f32 = 100.0;
const LEGEND_WIDTH: f32 = 260.0;
/// It has room for the longest legend above the scale bar.
const LEAST_SIZE: Vec2 = vec2(900.0, 600.0);
/// Around each panel, for its name and its axes.
const ABOVE: f32 = 30.0;
const BELOW: f32 = 44.0;
const SMALL: f32 = 15.0;

const PAPER: Color = [255, 255, 255];
pub const OUTSIDE: Color = [222, 224, 228];

pub struct Sheet<'a> {
    floors: &'a [Floor],
    pub panels: Vec<Panel>,
    size: Vec2,
    /// Where the legend starts.
    legend: Vec2,
}

/// Where a floor is drawn.
pub struct Panel {
    /// Its lower left corner, in pixels and in meters.
    corner: Vec2,
    origin: DVec2,
    /// In meters.
    extent: DVec2,
    /// Pixels per meter.
    pub scale: f32,
}

impl Panel {
    pub fn at(&self, position: DVec2) -> Vec2 {
        self.corner + (position - self.origin).as_vec2() * vec2(self.scale, -self.scale)
    }

    pub fn corners(&self) -> [Vec2; 2] {
        [self.corner, self.at(self.origin + self.extent)]
    }

    /// Cuts off what lies beyond it.
    pub fn within(&self, position: DVec2) -> Vec2 {
        self.at(position.clamp(self.origin, self.origin + self.extent))
    }

    pub fn rings(&self, region: &MultiPolygon) -> Vec<Vec<Vec2>> {
        rings(region)
            .map(|ring| ring.coords().map(|&corner| self.within(point(corner))).collect())
            .collect()
    }

    pub fn circle(&self, center: DVec2, radius: f64) -> impl Iterator<Item = Vec2> {
        (0..=90).map(move |nth| {
            self.within(center + radius * DVec2::from_angle(f64::from(4 * nth).to_radians()))
        })
    }

    /// Walls get thinner as the plan gets smaller, so that they do not hide it.
    pub fn wall_width(&self) -> f32 {
        (0.08 * self.scale).clamp(0.25, 2.0)
    }

    /// The round places along both axes, each with its axis and its label. A label needs `room`.
    fn ticks(&self, room: f32) -> impl Iterator<Item = (usize, Vec2, String)> {
        (0..2).flat_map(move |axis| {
            let spacing = if axis == 0 { room + 10.0 } else { 60.0 };
            let step = round_step(f64::from(spacing / self.scale));
            let (from, to) = (self.origin[axis], self.origin[axis] + self.extent[axis]);
            ((from / step).ceil() as i64..=(to / step).floor() as i64).map(move |nth| {
                let mut position = self.origin;
                position[axis] = nth as f64 * step;
                (axis, self.at(position), tick_label(position[axis], step))
            })
        })
    }

    fn draw_axes(&self, pen: &mut Pen, room: f32) {
        for (axis, foot, label) in self.ticks(room) {
            let outward = [Vec2::Y, Vec2::NEG_X][axis];
            pen.stroke(path([[foot, foot + 5.0 * outward]]), 1.0, FAINT_INK);
            pen.text(
                &label,
                foot + [17.0, 9.0][axis] * outward,
                [CENTER, RIGHT][axis],
                SMALL,
                FAINT_INK,
            );
        }
    }
}

/// The width that the labels of the axes need. Map coordinates have many digits.
fn label_room(layout: &Layout) -> f32 {
    let farthest =
        layout.floors.iter().map(|frame| frame.origin.abs().max_element()).fold(100.0, f64::max);
    36.0 + 10.0 * farthest.log10().ceil() as f32
}

impl<'a> Sheet<'a> {
    /// All floors are to one scale, at which they fit into about `room` pixels.
    pub fn new(floors: &'a [Floor], layout: &Layout, room: Vec2) -> Self {
        let extent_of = |frame: &Frame| frame.size.as_dvec2() * frame.cell_size;
        let largest = layout.floors.iter().map(extent_of).fold(DVec2::ZERO, DVec2::max);
        let margin = (0.015 * largest.max_element()).max(layout.cell_size);
        let (slot, count) = ((largest + 2.0 * margin).as_vec2(), layout.floors.len());
        let scale_for = |columns: usize| {
            (room / (slot * vec2(columns as f32, count.div_ceil(columns) as f32))).min_element()
        };
        let columns =
            (1..=count).max_by(|&a, &b| scale_for(a).total_cmp(&scale_for(b))).unwrap_or(1);
        let scale = scale_for(columns).min(32.0 / layout.cell_size as f32);

        let left = label_room(layout);
        let (mut panels, mut used) = (Vec::new(), Vec2::ZERO);
        for row in layout.floors.chunks(columns) {
            let pixels =
                |frame: &Frame| ((extent_of(frame) + 2.0 * margin).as_vec2() * scale).ceil();
            let (top, mut right) = (used.y + ABOVE, 0.0);
            for frame in row {
                let corner = vec2(right + left, HEADER + top + pixels(frame).y);
                panels.push(Panel {
                    corner,
                    origin: frame.origin - margin,
                    extent: extent_of(frame) + 2.0 * margin,
                    scale,
                });
                right = corner.x + pixels(frame).x;
                used = used.max(vec2(right, top + pixels(frame).y + BELOW));
            }
        }
        let size = (used + vec2(LEGEND_WIDTH, HEADER)).max(LEAST_SIZE);
        Self { floors, panels, size, legend: vec2(used.x + 36.0, HEADER + ABOVE) }
    }

    pub fn transparent(&self) -> io::Result<Pen> {
        Pen::new(self.size)
    }

    /// The walls and all that is beyond them, with a hole where the floor is.
    pub fn walls(&self) -> io::Result<Pen> {
        let mut pen = self.transparent()?;
        for (panel, floor) in self.panels.iter().zip(self.floors) {
            let (walls, [low, high]) = (panel.rings(&floor.walkable), panel.corners());
            let frame = vec![low, vec2(high.x, low.y), high, vec2(low.x, high.y)];
            pen.fill(path(walls.iter().cloned().chain([frame])), OUTSIDE);
            pen.stroke(path(walls), panel.wall_width(), INK);
        }
        Ok(pen)
    }

    /// The page, with panels that are still empty.
    pub fn page(&self, layout: &Layout, title: &str, subtitle: &str) -> io::Result<Pen> {
        let (mut pen, left) = (self.transparent()?, label_room(layout));
        pen.clear(PAPER);
        pen.text(title, vec2(left, 44.0), LEFT, 28.0, INK);
        pen.text(subtitle, vec2(left, 80.0), LEFT, 17.0, FAINT_INK);
        for (panel, floor) in self.panels.iter().zip(self.floors) {
            let [low, high] = panel.corners();
            pen.block([low, high], OUTSIDE);
            panel.draw_axes(&mut pen, left);
            if self.panels.len() > 1 {
                pen.text(&floor.name, vec2(low.x, high.y - 14.0), LEFT, SMALL, INK);
            }
        }
        self.draw_scale_bar(&mut pen);
        Ok(pen)
    }

    /// A line across each panel from every tick of its axes.
    pub fn draw_grid(&self, pen: &mut Pen, layout: &Layout, color: Color) {
        for panel in &self.panels {
            let [_, far] = panel.corners();
            let line = |(axis, foot, _): (usize, Vec2, _)| {
                [foot, [foot.with_y(far.y), foot.with_x(far.x)][axis]]
            };
            pen.stroke(path(panel.ticks(label_room(layout)).map(line)), 0.8, color);
        }
    }

    fn draw_scale_bar(&self, pen: &mut Pen) {
        let scale = self.panels[0].scale;
        let meters = round_step(f64::from(70.0 / scale));
        let start = vec2(self.legend.x, self.size.y - BELOW);
        let (end, serif) = (start + vec2(meters as f32 * scale, 0.0), vec2(0.0, -7.0));
        pen.stroke(path([[start + serif, start, end, end + serif]]), 2.0, INK);
        pen.text(
            &format!("{} m", tick_label(meters, meters)),
            start.midpoint(end) + vec2(0.0, 17.0),
            CENTER,
            SMALL,
            INK,
        );
    }

    /// The treads of each stair on its upper floor, and its foot on the lower one.
    pub fn draw_stairs(&self, stairs: &[Stair], pen: &mut Pen) {
        for stair in stairs {
            let (upper, lower) = (&self.panels[stair.label.floor], &self.panels[stair.lower]);
            let treads = stair.treads(f64::from(4.0 / upper.scale).max(0.4));
            pen.stroke(
                path(treads.iter().map(|tread| tread.map(|end| upper.within(end)))),
                0.6,
                FAINT_INK,
            );
            pen.stroke(path([stair.edges()[0].map(|end| lower.within(end))]), 6.0, FAINT_INK);
        }
    }

    pub fn legend(&self) -> Legend {
        Legend { at: self.legend }
    }
}

/// Writes its entries from the top down.
pub struct Legend {
    at: Vec2,
}

impl Legend {
    pub fn heading(&mut self, pen: &mut Pen, text: &str) {
        pen.text(text, self.at + vec2(0.0, 6.0), LEFT, 17.0, INK);
        self.at.y += 32.0;
    }

    pub fn swatch(&mut self, pen: &mut Pen, color: Color, label: &str) {
        pen.block([self.at, self.at + vec2(22.0, 18.0)], FAINT_INK);
        pen.block([self.at + 1.0, self.at + vec2(21.0, 17.0)], color);
        pen.text(label, self.at + vec2(32.0, 9.0), LEFT, SMALL, INK);
        self.at.y += 26.0;
    }

    /// Lines of small text.
    pub fn note(&mut self, pen: &mut Pen, lines: &[&str]) {
        for line in lines {
            pen.text(line, self.at + vec2(0.0, 8.0), LEFT, 13.0, FAINT_INK);
            self.at.y += 17.0;
        }
        self.at.y += 8.0;
    }

    /// A bar of the colors for the values between two.
    pub fn ramp(
        &mut self,
        pen: &mut Pen,
        [bottom, top]: [f64; 2],
        color_of: impl Fn(f64) -> Color,
    ) {
        const HEIGHT: f32 = 220.0;
        let span = top - bottom;
        let place = |value: f64| self.at + vec2(0.0, HEIGHT * ((top - value) / span) as f32);
        for value in
            (0..HEIGHT as u32).map(|row| bottom + span * f64::from(row + 1) / f64::from(HEIGHT))
        {
            pen.block([place(value), place(value) + vec2(22.0, 1.0)], color_of(value));
        }
        let step = round_step(span / 7.0);
        let ticks = (bottom / step - 1e-9) as i32..=(top / step + 1e-9) as i32;
        for value in ticks.map(|nth| f64::from(nth) * step) {
            let foot = place(value) + vec2(22.0, 0.0);
            pen.stroke(path([[foot, foot + vec2(5.0, 0.0)]]), 1.0, INK);
            pen.text(&tick_label(value, step), foot + vec2(10.0, 0.0), LEFT, SMALL, INK);
        }
        self.at.y += HEIGHT + 22.0;
    }
}
