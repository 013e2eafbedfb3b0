//! A picture of a scenario as it was understood: cells, true walls, exits and people at time 0,
//! with doors, hazards and bottlenecks.

use std::io;

use glam::{DVec2, vec2};

use super::pen::{FAINT_INK, INK, Pen, path};
use super::sheet::Sheet;
use crate::geometry;
use crate::model::grid::Cell;
use crate::output::palette::{BLUE, Color, GREEN, ORANGE, PINK, SKY, VERMILION};
use crate::scenario::Scenario;
use crate::scenario::spec::Place;
use crate::world::bottlenecks::Bottleneck;
use crate::world::{World, flaws};

const FLOOR: Color = [255, 255, 255];
const SEALED: Color = [250, 205, 190];
const GRID: Color = [196, 201, 210];
const LOST: Color = [200, 0, 160];
const ZONE: Color = [140, 86, 20];
const SOURCE: Color = [200, 228, 246];
const WAYPOINT: Color = [250, 244, 170];

/// The widths of lines, in cells.
const THIN: f32 = 0.12;
const THICK: f32 = 0.6;

/// More names of exits would hide the plan.
const NAMED_EXITS: usize = 40;

/// The bytes of a PNG file, in which the plan takes up to `room` pixels each way.
pub fn png(
    scenario: &Scenario,
    world: &World,
    bottlenecks: &[Bottleneck],
    room: f32,
) -> io::Result<Vec<u8>> {
    let (spec, grid) = (scenario.spec(), &world.grid);
    let sheet = Sheet::new(spec, &world.layout, vec2(room, room));
    let subtitle =
        format!("At time 0, in cells of {} m. The axes are in meters.", world.layout.cell_size);
    let pen = sheet.page(&world.layout, scenario.name(), &subtitle)?;
    let mut plan = Plan { world, sheet: &sheet, pen };

    plan.cells(grid.cells().filter(|&cell| grid.at(cell).is_walkable()), FLOOR);
    let sealed = flaws::sealed_rooms(world);
    sealed.iter().for_each(|room| plan.cells(room.iter().copied(), SEALED));
    sheet.draw_grid(&mut plan.pen, &world.layout, GRID);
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

    for door in &world.lost_doors {
        let panel = &sheet.panels[door.floor];
        let radius = door.width().max(f64::from(9.0 / panel.scale));
        plan.pen.stroke(path([panel.circle(door.middle(), radius)]), 3.0, LOST);
    }
    for place in spec.exits.iter().map(|exit| &exit.place) {
        plan.mark_exit(place, spec.exits.len() <= NAMED_EXITS);
    }

    let mut legend = sheet.legend();
    for (shown, color, label) in [
        (true, FLOOR, "Walkable cells"),
        (
            !sealed.is_empty(),
            SEALED,
            if spec.exits.is_empty() { "Cut off from the rest" } else { "Sealed: no way out" },
        ),
        (!world.lost_doors.is_empty(), LOST, "Rings: lost, too narrow"),
        (!spec.exits.is_empty(), GREEN, "Exits"),
        (!world.people.is_empty(), BLUE, "People"),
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

    /// On a large plan, an exit's cells alone are too small to find.
    fn mark_exit(&mut self, exit: &Place, is_named: bool) {
        let (panel, Some([low, high])) =
            (&self.sheet.panels[exit.label.floor], geometry::bounds(&exit.region))
        else {
            return;
        };
        self.pen.stroke(path(panel.rings(&exit.region)), 2.5, GREEN);
        if is_named {
            let (at, [left, right]) = (panel.within(low.midpoint(high)), panel.corners());
            let (align, below) =
                ((at.x - left.x) / (right.x - left.x), at.y < left.midpoint(right).y);
            let reach = (0.5 * (high - low).y as f32 * panel.scale).min(40.0) + 14.0;
            self.pen.label(
                &exit.label.name,
                at + vec2(0.0, if below { reach } else { -reach }),
                align,
                INK,
            );
        }
    }

    fn dot(&mut self, cell: Cell, color: Color) {
        let (floor, position) = self.world.layout.locate(cell);
        self.pen.disc(
            self.sheet.panels[floor].at(position),
            (0.42 * self.cell_pixels()).max(0.7),
            color,
        );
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
