//! A map of what one more exit saves, in each place along the walls.

use std::io;

use glam::DVec2;

use super::heatmap::Atlas;
use super::pen::{CENTER, INK};
use crate::output::axis::round_step;
use crate::scenario::spec::Spec;
use crate::world::site::layout::Layout;

/// How many places show their rank; one too close to a better one is skipped. `RADIUS` is in
/// pixels.
const NUMBERED: usize = 5;
const RADIUS: f32 = 13.0;

/// The bytes of a PNG file. The places are in order from the best, each with what it saves of the
/// `figure`.
pub fn png(
    spec: &Spec,
    layout: &Layout,
    floor: usize,
    places: &[(DVec2, f64)],
    [subtitle, figure]: [&str; 2],
) -> io::Result<Vec<u8>> {
    let atlas = Atlas::new(spec, layout)?;
    let (pen, panel) =
        (atlas.blank("What one more exit saves", subtitle)?, &atlas.sheet.panels[floor]);
    let [least, most] =
        [f64::min, f64::max].map(|pick| places.iter().map(|it| it.1).fold(0.0, pick));
    let step = round_step((most - least).max(0.01) / 10.0);
    let span = [(least / step).floor() * step, ((most / step).floor() + 1.0) * step];
    let color_of = |saved: f64| {
        colorous::YELLOW_GREEN_BLUE
            .eval_continuous((saved - span[0]) / (span[1] - span[0]))
            .as_array()
    };
    atlas.finish(pen, &format!("Saved of {figure}"), |legend, pen| {
        for &(at, saved) in places.iter().rev() {
            pen.disc(panel.at(at), RADIUS + 1.0, INK);
            pen.disc(panel.at(at), RADIUS, color_of(saved));
        }
        let mut taken = Vec::<glam::Vec2>::new();
        for (rank, at) in (1..).zip(places.iter().map(|it| panel.at(it.0))) {
            if taken.len() < NUMBERED && taken.iter().all(|it| it.distance(at) > 5.0 * RADIUS) {
                pen.label(&usize::to_string(&rank), at, CENTER, INK);
                taken.push(at);
            }
        }
        legend.ramp(pen, span, color_of);
        legend.note(pen, &["A number is a place's rank."]);
    })
}
