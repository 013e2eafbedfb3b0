//! The maps of a fire: its smoke at several times, ASET, and ASET − RSET.

use std::io;

use super::heatmap::{Atlas, UNVISITED};
use super::pen::Pen;
use crate::model::grid::Cell;
use crate::model::math::UNIT;
use crate::model::smoke::AirField;
use crate::output::axis::round_step;
use crate::output::maps::Square;
use crate::output::palette::Color;
use crate::world::World;
use crate::world::smoke::Smoke;

/// In 1/m: from this extinction on, smoke is drawn at its darkest. It is 1.5 m of visibility.
const DARKEST: f64 = 2.0;
const TENABLE: Color = [214, 236, 214];
const UNKNOWN: Color = [240, 214, 140];

impl Atlas<'_> {
    /// Neighbors in a row that have one color make one block.
    fn paint_cells(&self, pen: &mut Pen, world: &World, color_of: impl Fn(Cell) -> Color) {
        let cells = Vec::from_iter(
            world
                .grid
                .cells()
                .filter(|&it| world.grid.at(it).is_walkable())
                .map(|it| (it, color_of(it))),
        );
        for run in cells.chunk_by(|a, b| a.0.0 + 1 == b.0.0 && a.1 == b.1) {
            let (floor, (first, color), (last, _)) =
                (world.layout.floor_of(run[0].0), run[0], run[run.len() - 1]);
            let frame = &world.layout.floors[floor];
            let corner = |cell, more: f64| {
                frame.origin + (frame.spot(cell).as_dvec2() + more) * frame.cell_size
            };
            pen.block(
                [corner(first, 0.0), corner(last, 1.0)].map(|it| self.sheet.panels[floor].at(it)),
                color,
            );
        }
    }

    /// `seconds` is the time of `air`.
    pub fn smoke_png(
        &self,
        world: &World,
        air: &AirField,
        seconds: f64,
        subtitle: &str,
    ) -> io::Result<Vec<u8>> {
        let mut pen = self.blank(&format!("Smoke at head height, at {seconds} s"), subtitle)?;
        let color_of = |it: f64| {
            colorous::GREYS.eval_continuous(0.85 * (it / DARKEST).min(1.0).sqrt()).as_array()
        };
        self.paint_cells(&mut pen, world, |cell| {
            color_of(f64::from(air.at(cell).extinction) / f64::from(UNIT))
        });
        self.finish(pen, "Extinction, 1/m", |legend, pen| {
            legend.ramp(pen, [0.0, DARKEST], color_of);
            legend.note(pen, &["Visibility is 3 over that:", "10 m at 0.3."]);
        })
    }

    pub fn aset_png(&self, world: &World, smoke: &Smoke, subtitle: &str) -> io::Result<Vec<u8>> {
        let mut pen = self.blank("ASET: when each place becomes untenable", subtitle)?;
        let top = round_up(world.grid.cells().filter_map(|it| smoke.aset_of([it])));
        let color_of = |it: f64| {
            colorous::YELLOW_ORANGE_RED.eval_continuous(0.96 - 0.85 * it / top).as_array()
        };
        self.paint_cells(&mut pen, world, |cell| smoke.aset_of([cell]).map_or(TENABLE, color_of));
        self.finish(pen, "Seconds from the start", |legend, pen| {
            legend.ramp(pen, [0.0, top], color_of);
            legend.swatch(pen, TENABLE, &format!("Tenable up to {} s", smoke.horizon.seconds()));
        })
    }

    pub fn margin_png(
        &self,
        squares: &[Square],
        is_whole: bool,
        subtitle: &str,
    ) -> io::Result<Vec<u8>> {
        let mut pen =
            self.blank("ASET − RSET: how long before then the last person left", subtitle)?;
        let top = round_up(squares.iter().filter_map(|it| Some(it.margin(is_whole)?.abs())));
        // The jump at 0 keeps a small deficit from looking like a small margin.
        let color_of = |it: f64| {
            colorous::RED_BLUE
                .eval_continuous(0.5 + 0.12f64.copysign(it) + 0.36 * it / top)
                .as_array()
        };
        for square in squares.iter().filter(|it| it.was_occupied()) {
            let plain = if square.stays_tenable() { TENABLE } else { UNKNOWN };
            for block in &square.blocks {
                pen.block(
                    block.map(|it| self.sheet.panels[square.floor].at(it)),
                    square.margin(is_whole).map_or(plain, color_of),
                );
            }
        }
        self.finish(pen, "Seconds", |legend, pen| {
            legend.ramp(pen, [-top, top], color_of);
            legend.note(pen, &["Red: someone was there", "when it was untenable."]);
            legend.swatch(pen, TENABLE, "Never untenable");
            if !is_whole {
                legend.swatch(pen, UNKNOWN, "Unknown: not all left");
            }
            legend.swatch(pen, UNVISITED, "Nobody at any second");
        })
    }
}

fn round_up(values: impl Iterator<Item = f64>) -> f64 {
    let most = values.fold(10.0, f64::max);
    (most / round_step(most / 10.0)).ceil() * round_step(most / 10.0)
}
