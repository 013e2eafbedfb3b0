//! A map of one measure, over the plan.

use std::io;

use glam::vec2;

use super::pen::{Pen, path};
use super::sheet::{Legend, Sheet};
use crate::output::maps::{Measure, Square};
use crate::output::palette::{BLUE, Color, GREEN, Scale, service_legend};
use crate::scenario::spec::{AreaKind, Spec};
use crate::simulation::fruin;
use crate::world::site::layout::Layout;

const HAZARD: Color = [0, 0, 0];
/// The size of the floors on a map, in pixels.
pub const ROOM: glam::Vec2 = vec2(1400.0, 1200.0);
pub const UNVISITED: Color = [255, 255, 255];

/// What all maps of a run share.
pub struct Atlas<'a> {
    pub(super) sheet: Sheet<'a>,
    layout: &'a Layout,
    /// The walls and exits, with a hole where the floor is.
    plan: Pen,
    keys: Vec<(Color, &'static str)>,
}

impl<'a> Atlas<'a> {
    pub fn new(spec: &'a Spec, layout: &'a Layout) -> io::Result<Self> {
        let sheet = Sheet::new(&spec.floors, layout, ROOM);
        let mut plan = sheet.walls()?;
        sheet.draw_stairs(&spec.stairs, &mut plan);
        for exit in &spec.exits {
            let outline = path(sheet.panels[exit.place.label.floor].rings(&exit.place.region));
            plan.stroke(outline.clone(), 5.0, UNVISITED);
            plan.stroke(outline.clone(), 2.0, GREEN);
            plan.fill(outline, GREEN);
        }
        for door in &spec.doors {
            let panel = &sheet.panels[door.line.label.floor];
            plan.stroke(path([door.line.ends.map(|end| panel.within(end))]), 3.0, BLUE);
        }
        for hazard in spec.all_hazards() {
            let rim = path([sheet.panels[hazard.label.floor]
                .circle(hazard.center, hazard.inner_radius.max(layout.cell_size))]);
            plan.stroke(rim.clone(), 6.0, UNVISITED);
            plan.stroke(rim, 3.0, HAZARD);
        }
        let keys = [
            (true, GREEN, "Exit"),
            (!spec.doors.is_empty(), BLUE, "Door"),
            (spec.all_hazards().next().is_some(), HAZARD, "Ring: a hazard at its start"),
        ];
        let keys = keys
            .into_iter()
            .filter_map(|(shown, color, label)| shown.then_some((color, label)))
            .collect();
        Ok(Self { keys, sheet, layout, plan })
    }

    /// A page with white floors.
    pub(super) fn blank(&self, title: &str, subtitle: &str) -> io::Result<Pen> {
        let mut pen = self.sheet.page(self.layout, title, subtitle)?;
        self.sheet.panels.iter().for_each(|panel| pen.block(panel.corners(), UNVISITED));
        Ok(pen)
    }

    /// Lays the plan over a page and adds its legend. Returns the bytes of a PNG file.
    pub(super) fn finish(
        &self,
        mut pen: Pen,
        unit: &str,
        explain: impl FnOnce(&mut Legend, &mut Pen),
    ) -> io::Result<Vec<u8>> {
        pen.overlay(&self.plan);
        let mut legend = self.sheet.legend();
        legend.heading(&mut pen, unit);
        explain(&mut legend, &mut pen);
        self.keys.iter().for_each(|&(color, label)| legend.swatch(&mut pen, color, label));
        pen.png()
    }

    /// The bytes of a PNG file.
    pub fn png(
        &self,
        measure: &Measure,
        squares: &[Square],
        subtitle: &str,
    ) -> io::Result<Vec<u8>> {
        let mut pen = self.blank(measure.title, subtitle)?;
        let scale = measure.scale_for(squares);
        for square in squares {
            if let Some(value) = measure.of(square) {
                let panel = &self.sheet.panels[square.floor];
                for block in &square.blocks {
                    pen.block(
                        block.map(|corner| panel.at(corner)),
                        scale.color_on(square.kind, value),
                    );
                }
            }
        }
        self.finish(pen, measure.unit, |legend, pen| {
            match scale {
                Scale::Smooth { top, .. } => {
                    legend.ramp(pen, [0.0, top], |value| scale.color(value))
                }
                Scale::Service => {
                    service_legend()
                        .iter()
                        .for_each(|(color, label)| legend.swatch(pen, *color, label));
                    for (kind, place) in [
                        (AreaKind::Stair, "On stairs"),
                        (AreaKind::Queue, "In queues and audiences"),
                    ] {
                        if squares.iter().any(|it| it.kind == kind) {
                            let limits =
                                fruin::areas(kind).map(|area| format!("{:.1}", 1.0 / area));
                            legend.note(
                                pen,
                                &[
                                    &format!("{place},"),
                                    &format!("A to E end at {}", limits.join(", ")),
                                ],
                            );
                        }
                    }
                }
            }
            legend.swatch(pen, UNVISITED, "Nobody at any second");
        })
    }
}
