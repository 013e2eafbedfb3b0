//! A map of how one measure differs between two runs.

use std::io;

use glam::DVec2;

use super::heatmap::{ROOM, UNVISITED};
use super::sheet::Sheet;
use crate::output::axis::round_step;
use crate::output::maps::Measure;
use crate::scenario::spec::Floor;
use crate::world::site::layout::Layout;

/// By how much a measure has risen in a rectangle of a floor.
pub struct Change {
    pub floor: usize,
    pub corners: [DVec2; 2],
    pub rise: f64,
}

/// The bytes of a PNG file.
pub fn png(
    floors: &[Floor],
    layout: &Layout,
    measure: &Measure,
    changes: &[Change],
    subtitle: &str,
) -> io::Result<Vec<u8>> {
    let sheet = Sheet::new(floors, layout, ROOM);
    let mut pen = sheet.page(layout, &format!("{}: the difference", measure.title), subtitle)?;
    let most = changes.iter().map(|it| it.rise.abs()).fold(1.0, f64::max);
    let step = round_step(most / 10.0);
    let top = (most / step).ceil() * step;
    let color_of =
        |rise: f64| colorous::RED_BLUE.eval_continuous(0.5 - 0.46 * rise / top).as_array();
    sheet.panels.iter().for_each(|panel| pen.block(panel.corners(), UNVISITED));
    for Change { floor, corners, rise } in changes {
        pen.block(corners.map(|it| sheet.panels[*floor].at(it)), color_of(*rise));
    }
    pen.overlay(&sheet.walls()?);
    let mut legend = sheet.legend();
    legend.heading(&mut pen, measure.unit);
    legend.ramp(&mut pen, [-top, top], color_of);
    legend.note(&mut pen, &["Red is more or later,", "and blue less or sooner."]);
    pen.png()
}
