//! A picture of a scenario as it was understood: cells, true walls, exits and people at time 0,
//! with doors, hazards and bottlenecks.

use std::io;

use glam::{DVec2, vec2};

use super::pen::{FAINT_INK, INK, Pen, path};
use super::sheet::Sheet;
use crate::model::grid::Cell;
use crate::output::palette::{BLUE, Color, GREEN, ORANGE, PINK, SKY, VERMILION};
use crate::scenario::Scenario;
use crate::world::World;
use crate::world::bottlenecks::Bottleneck;

const FLOOR: Color = [255, 255, 255];
const ZONE: Color = [140, 86, 20];
const SOURCE: Color = [200, 228, 246];
const WAYPOINT: Color = [250, 244, 170];

/// The widths of lines, in cells.
const THIN: f32 = 0.12;
const THICK: f32 = 0.6;

/// The bytes of a PNG file.
pub fn png(scenario: &Scenario, world: &World, bottlenecks: &[Bottleneck]) -> io::Result<Vec<u8>> {
    let (spec, grid) = (scenario.spec(), &world.grid);
    let sheet = Sheet::new(spec, &world.layout, vec2(2200.0, 2200.0));
    let subtitle =
        format!("At time 0, in cells of {} m. The axes are in meters.", world.layout.cell_size);
    let pen = sheet.page(&world.layout, scenario.name(), &subtitle)?;
    let mut plan = Plan { world, sheet: &sheet, pen };

    plan.cells(grid.cells().filter(|&cell| grid.at(cell).is_walkable()), FLOOR);
    plan.cells(world.layers.waypoint_cells.concat(), WAYPOINT);
    plan.cells(world.journeys.source_cells.iter().copied(), SOURCE);
    for (id, person) in (0..).zip(&world.people).filter(|(_, person)| !person.is_arriving()) {
        plan.dot(
            person.cell,
            if world.trapped.binary_search(&id).is_ok() { VERMILION } else { BLUE },
        );
    }
    for bottleneck in bottlenecks {
        plan.line(bottleneck.floor, bottleneck.ends, ORANGE, 2.0 * THICK);
    }
    plan.cells(grid.cells().filter(|&cell| grid.exit(cell) != 0), GREEN);
    for door in &spec.doors {
        plan.line(door.line.label.floor, door.line.ends, SKY, THICK);
    }
    for (panel, floor) in sheet.panels.iter().zip(&spec.floors) {
        plan.pen.stroke(path(panel.rings(&floor.walkable)), panel.wall_width(), INK);
    }
    sheet.draw_stairs(&mut plan.pen);
    for place in spec.zones.iter().map(|zone| &zone.place) {
        plan.pen.stroke(path(sheet.panels[place.label.floor].rings(&place.region)), 2.0, ZONE);
    }
    for area in &spec.areas {
        plan.pen.stroke(
            path(sheet.panels[area.place.label.floor].rings(&area.place.region)),
            2.0,
            PINK,
        );
    }
    for line in &spec.lines {
        plan.line(line.label.floor, line.ends, PINK, THIN);
    }
    for hazard in &spec.hazards {
        for (radius, width) in [(hazard.inner_radius, THICK), (hazard.outer_radius, THIN)] {
            let rim = sheet.panels[hazard.label.floor].circle(hazard.center, radius);
            plan.pen.stroke(path([rim]), plan.line_width(width), VERMILION);
        }
    }

    let mut legend = sheet.legend();
    for (shown, color, label) in [
        (true, FLOOR, "Walkable cells"),
        (true, GREEN, "Exits"),
        (true, BLUE, "People"),
        (!world.trapped.is_empty(), VERMILION, "People with no way out"),
        (!spec.hazards.is_empty(), VERMILION, "Hazards, as rings"),
        (!bottlenecks.is_empty(), ORANGE, "Bottlenecks"),
        (!spec.stairs.is_empty(), FAINT_INK, "Stairs, and their feet"),
        (!spec.zones.is_empty(), ZONE, "Zones"),
        (!spec.doors.is_empty(), SKY, "Doors"),
        (!world.journeys.sources.is_empty(), SOURCE, "Sources"),
        (!spec.waypoints.is_empty(), WAYPOINT, "Waypoints"),
        (!spec.lines.is_empty() || !spec.areas.is_empty(), PINK, "Lines and areas"),
    ] {
        if shown {
            legend.swatch(&mut plan.pen, color, label);
        }
    }
    plan.pen.png()
}

/// Draws cells and meters.
struct Plan<'a> {
    world: &'a World,
    sheet: &'a Sheet<'a>,
    pen: Pen,
}

impl Plan<'_> {
    fn cell_pixels(&self) -> f32 {
        self.sheet.panels[0].scale * self.world.layout.cell_size as f32
    }

    fn line_width(&self, cells: f32) -> f32 {
        cells * self.cell_pixels().max(6.0)
    }

    /// Fills a run of cells at a time. The grid's margin ends every run within its row.
    fn cells(&mut self, cells: impl IntoIterator<Item = Cell>, color: Color) {
        let (mut cells, half) = (cells.into_iter().peekable(), self.world.layout.cell_size / 2.0);
        while let Some(first) = cells.next() {
            let mut last = first;
            while let Some(next) = cells.next_if_eq(&Cell(last.0 + 1)) {
                last = next;
            }
            let ((floor, from), (_, to)) =
                (self.world.layout.locate(first), self.world.layout.locate(last));
            self.pen.block(
                [from - half, to + half].map(|corner| self.sheet.panels[floor].at(corner)),
                color,
            );
        }
    }

    fn dot(&mut self, cell: Cell, color: Color) {
        let (floor, position) = self.world.layout.locate(cell);
        self.pen.disc(self.sheet.panels[floor].at(position), 0.42 * self.cell_pixels(), color);
    }

    fn line(
        &mut self,
        floor: usize,
        points: impl IntoIterator<Item = DVec2>,
        color: Color,
        width: f32,
    ) {
        let points = points.into_iter().map(|position| self.sheet.panels[floor].within(position));
        self.pen.stroke(path([points]), self.line_width(width), color);
    }
}
