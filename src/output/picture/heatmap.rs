//! A map of one measure, over the plan.

use std::io;

use glam::vec2;

use super::pen::{INK, Pen, path};
use super::sheet::{OUTSIDE, Sheet};
use crate::output::maps::{Measure, Square};
use crate::output::palette::{Color, GREEN, Scale, service_legend};
use crate::scenario::spec::Spec;
use crate::world::layout::Layout;

const UNVISITED: Color = [255, 255, 255];

/// What all maps of a run share.
pub struct Atlas<'a> {
    sheet: Sheet<'a>,
    layout: &'a Layout,
    /// The walls and exits, with a hole where the floor is.
    plan: Pen,
}

impl<'a> Atlas<'a> {
    pub fn new(spec: &'a Spec, layout: &'a Layout) -> io::Result<Self> {
        let sheet = Sheet::new(spec, layout, vec2(1400.0, 1200.0));
        let mut plan = sheet.transparent()?;
        for (panel, floor) in sheet.panels.iter().zip(&spec.floors) {
            let (walls, [low, high]) = (panel.rings(&floor.walkable), panel.corners());
            let frame = vec![low, vec2(high.x, low.y), high, vec2(low.x, high.y)];
            plan.fill(path(walls.iter().cloned().chain([frame])), OUTSIDE);
            plan.stroke(path(walls), panel.wall_width(), INK);
        }
        for exit in &spec.exits {
            let outline = path(sheet.panels[exit.place.label.floor].rings(&exit.place.region));
            plan.stroke(outline.clone(), 5.0, UNVISITED);
            plan.stroke(outline.clone(), 2.0, GREEN);
            plan.fill(outline, GREEN);
        }
        Ok(Self { sheet, layout, plan })
    }

    /// The bytes of a PNG file.
    pub fn png(
        &self,
        measure: &Measure,
        squares: &[Square],
        subtitle: &str,
    ) -> io::Result<Vec<u8>> {
        let mut pen = self.sheet.page(self.layout, measure.title, subtitle)?;
        let scale = measure.scale_for(squares);
        for panel in &self.sheet.panels {
            pen.block(panel.corners(), UNVISITED);
        }
        for square in squares {
            if let Some(value) = measure.of(square) {
                let panel = &self.sheet.panels[square.floor];
                pen.block(square.corners.map(|corner| panel.at(corner)), scale.color(value));
            }
        }
        pen.overlay(&self.plan);

        let mut legend = self.sheet.legend();
        legend.heading(&mut pen, measure.unit);
        match scale {
            Scale::Smooth { top, .. } => legend.ramp(&mut pen, top, |value| scale.color(value)),
            Scale::Service => service_legend()
                .iter()
                .for_each(|(color, label)| legend.swatch(&mut pen, *color, label)),
        }
        legend.swatch(&mut pen, UNVISITED, "Nobody was here");
        legend.swatch(&mut pen, GREEN, "Exit");
        pen.png()
    }
}
