//! A picture of a scenario as it was understood: cells, true walls, exits and people at time 0,
//! with doors, hazards and bottlenecks.

use std::io;

use glam::{DVec2, Vec2, vec2};

use super::pen::{CENTER, FAINT_INK, INK, Pen, path};
use super::sheet::Sheet;
use crate::geometry;
use crate::model::grid::Cell;
use crate::model::time::Time;
use crate::output::hot_spots::{self, HotSpot};
use crate::output::palette::{BLUE, Color, GREEN, ORANGE, PINK, SKY, VERMILION};
use crate::output::text::as_text;
use crate::output::text_summary::NUMBERED_OPENINGS;
use crate::scenario::Scenario;
use crate::scenario::spec::{Place, Portal};
use crate::simulation::Opening;
use crate::world::bodies::Arena;
use crate::world::bottlenecks::Bottleneck;
use crate::world::goals::Goal;
use crate::world::{World, flaws};

const FLOOR: Color = [255, 255, 255];
const SEALED: Color = [250, 205, 190];
const GRID: Color = [196, 201, 210];
const LOST: Color = [200, 0, 160];
const SATURATED: Color = [90, 40, 140];
const CLOSED: Color = [120, 20, 20];
const ROUTE: Color = [130, 170, 210];
const ZONE: Color = [140, 86, 20];
const SOURCE: Color = [200, 228, 246];
const WAYPOINT: Color = [250, 244, 170];
const SERVICE: Color = [176, 120, 0];
const AUDIENCE: Color = [234, 222, 246];
const FRONT: Color = [150, 110, 200];
const REFUGE: Color = [150, 220, 170];
const SMOKE: Color = [120, 60, 20];
const HOT: Color = [200, 30, 30];

/// The widths of lines, in cells.
const THIN: f32 = 0.12;
const THICK: f32 = 0.6;

/// More names of exits would hide the plan.
const NAMED_EXITS: usize = 40;
const ROUTES: usize = 50;
/// How many spots of each queue are drawn.
const SPOTS: u32 = 20;

/// The bytes of a PNG file, in which the plan takes up to `room` pixels.
pub fn png(
    scenario: &Scenario,
    world: &World,
    bottlenecks: &[Bottleneck],
    saturated: &[&Opening],
    hot_spots: &[HotSpot],
    room: Vec2,
) -> io::Result<Vec<u8>> {
    let (spec, grid) = (scenario.spec(), &world.grid);
    let sheet = Sheet::new(&spec.floors, &world.layout, room);
    let subtitle =
        format!("At time 0, in cells of {} m. The axes are in meters.", world.layout.cell_size);
    let pen = sheet.page(&world.layout, scenario.name(), &subtitle)?;
    let mut painter = Painter { world, sheet: &sheet, pen, labels: Vec::new(), routes: 0 };

    painter.cells(grid.cells().filter(|&cell| grid.at(cell).is_walkable()), FLOOR);
    let sealed = flaws::sealed_rooms(world);
    sealed.iter().for_each(|room| painter.cells(room.iter().copied(), SEALED));
    sheet.draw_grid(&mut painter.pen, &world.layout, GRID);
    for (count, goal, color) in [
        (spec.stages.len(), Goal::Audience as fn(_) -> _, AUDIENCE),
        (spec.waypoints.len(), Goal::Waypoint, WAYPOINT),
        (spec.services.len(), Goal::Service, SERVICE),
        (spec.refuges.len(), Goal::Refuge, REFUGE),
    ] {
        painter.cells((0..count).flat_map(|it| world.layers.places[&goal(it)].clone()), color);
    }
    painter.cells(world.assistance.landings.iter().flatten().copied(), SERVICE);
    let plan = &world.venues.plan;
    for queue in &plan.queues[..spec.services.len()] {
        for spot in (0..queue.spots.min(SPOTS)).map(|place| plan.spot(queue, place)) {
            let (floor, position) = world.layout.locate(spot.cell);
            painter.pen.disc(
                sheet.panels[floor].at(position),
                (0.3 * painter.cell_pixels()).max(1.0),
                SERVICE,
            );
        }
    }
    for stage in &spec.stages {
        painter.line(stage.place.label.floor, stage.front.iter().copied(), FRONT, THICK);
    }
    painter.cells(world.journeys.source_cells.iter().copied(), SOURCE);
    for (id, _) in world.people.iter().enumerate().filter(|(_, person)| !person.is_arriving()) {
        painter.dot(
            id,
            if world.trapped.binary_search(&(id as u32)).is_ok() { VERMILION } else { BLUE },
        );
    }
    for bottleneck in bottlenecks {
        painter.line(bottleneck.floor, bottleneck.ends, ORANGE, 2.0 * THICK);
    }
    for area in &spec.areas {
        painter.pen.stroke(
            path(sheet.panels[area.place.label.floor].rings(&area.place.region)),
            2.0,
            PINK,
        );
    }
    let closed = world.doors.closed_at(Time::ZERO);
    let exit_color = |index| if closed.contains(&Portal::Exit(index)) { CLOSED } else { GREEN };
    for (index, cells) in world.layers.exit_cells.iter().enumerate() {
        painter.cells(cells.iter().copied(), exit_color(index));
    }
    for (index, door) in spec.doors.iter().enumerate() {
        let color = if closed.contains(&Portal::Door(index)) { CLOSED } else { SKY };
        painter.line(door.line.label.floor, door.line.ends, color, THICK);
    }
    for (panel, floor) in sheet.panels.iter().zip(&spec.floors) {
        painter.pen.stroke(path(panel.rings(&floor.walkable)), panel.wall_width(), INK);
    }
    sheet.draw_stairs(&spec.stairs, &mut painter.pen);
    for (index, stair) in spec.stairs.iter().enumerate() {
        let ends = [stair.lower, stair.label.floor].into_iter().zip(stair.edges());
        for (floor, edge) in ends.filter(|_| closed.contains(&Portal::Stair(index))) {
            painter.line(floor, edge, CLOSED, THICK);
        }
    }
    for place in spec.zones.iter().map(|zone| &zone.place) {
        painter.pen.stroke(path(sheet.panels[place.label.floor].rings(&place.region)), 2.0, ZONE);
    }
    let meshes = world.smoke.as_ref().map_or(&[][..], |it| &it.meshes);
    for &(floor, [low, high]) in meshes {
        let corners = [low, low.with_x(high.x), high, low.with_y(high.y), low];
        painter.pen.stroke(path([corners.map(|it| sheet.panels[floor].within(it))]), 2.0, SMOKE);
    }
    for place in spec.fire.iter().flat_map(|it| &it.smoke).filter_map(|it| it.area.as_ref()) {
        painter.pen.stroke(path(sheet.panels[place.label.floor].rings(&place.region)), 2.0, SMOKE);
    }
    for line in &spec.lines {
        painter.line(line.label.floor, line.ends, PINK, THIN);
    }
    for hazard in &spec.hazards {
        for (radius, width) in [(hazard.inner_radius, THICK), (hazard.outer_radius, THIN)] {
            let rim = sheet.panels[hazard.label.floor].circle(hazard.center, radius);
            painter.pen.stroke(path([rim]), painter.line_width(width), VERMILION);
        }
    }

    super::names::draw(spec, &sheet, &mut painter.pen);
    for door in &world.lost_doors {
        let panel = &sheet.panels[door.floor];
        let radius = door.width().max(f64::from(9.0 / panel.scale));
        painter.pen.stroke(path([panel.circle(door.middle(), radius)]), 3.0, LOST);
    }
    for (index, exit) in spec.exits.iter().enumerate() {
        painter.mark_exit(&exit.place, exit_color(index), spec.exits.len() <= NAMED_EXITS);
    }

    for (number, opening) in (1..=NUMBERED_OPENINGS).zip(saturated) {
        let floor = spec.floors.iter().position(|it| it.name == opening.floor).unwrap_or(0);
        painter.number(
            &number.to_string(),
            sheet.panels[floor].within(opening.position.into()),
            SATURATED,
        );
    }
    for (index, spot) in hot_spots.iter().take(hot_spots::NUMBERED).enumerate() {
        let floor = spec.floors.iter().position(|it| as_text(&it.name) == spot.floor).unwrap_or(0);
        painter.number(&hot_spots::label(index), sheet.panels[floor].within(spot.center), HOT);
    }

    let mut legend = sheet.legend();
    for (shown, color, label) in [
        (true, FLOOR, "Walkable cells"),
        (
            !sealed.is_empty(),
            SEALED,
            if spec.exits.is_empty() { "Cut off from the rest" } else { "Sealed: no way out" },
        ),
        (!world.lost_doors.is_empty(), LOST, "Lost doors, as rings"),
        (!spec.exits.is_empty(), GREEN, "Exits"),
        (!closed.is_empty(), CLOSED, "Closed at first"),
        (!world.people.is_empty(), BLUE, "People"),
        (spec.has_own_goals(), ROUTE, "Routes to own goals"),
        (!world.trapped.is_empty(), VERMILION, "People with no way out"),
        (!spec.hazards.is_empty(), VERMILION, "Hazards, as rings"),
        (
            spec.fire.is_some(),
            SMOKE,
            if meshes.is_empty() { "Areas with smoke" } else { "Meshes of the fire" },
        ),
        (!bottlenecks.is_empty(), ORANGE, "Bottlenecks"),
        (!saturated.is_empty(), SATURATED, "Saturated openings"),
        (!hot_spots.is_empty(), HOT, "Hot spots, above 4 per m²"),
        (!spec.stairs.is_empty(), FAINT_INK, "Stairs, and their feet"),
        (!spec.zones.is_empty(), ZONE, "Zones"),
        (!spec.doors.is_empty(), SKY, "Doors"),
        (!world.journeys.sources.is_empty(), SOURCE, "Sources"),
        (!spec.waypoints.is_empty(), WAYPOINT, "Waypoints"),
        (
            !spec.services.is_empty(),
            SERVICE,
            if spec.lifts.is_empty() {
                "Services, and their lines"
            } else {
                "Lifts, services and lines"
            },
        ),
        (!spec.stages.is_empty(), AUDIENCE, "Audiences"),
        (!spec.stages.is_empty(), FRONT, "Fronts of stages"),
        (!spec.refuges.is_empty(), REFUGE, "Refuges"),
        (!spec.lines.is_empty() || !spec.areas.is_empty(), PINK, "Lines and areas"),
    ] {
        if shown {
            legend.swatch(&mut painter.pen, color, label);
        }
    }
    painter.pen.png()
}

/// Draws what is given in cells or in meters.
struct Painter<'a> {
    world: &'a World,
    sheet: &'a Sheet<'a>,
    pen: Pen,
    /// Where the labels stand, and how wide each is.
    labels: Vec<(Vec2, f32)>,
    /// How many routes have been drawn.
    routes: usize,
}

impl Painter<'_> {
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
    fn mark_exit(&mut self, exit: &Place, color: Color, is_named: bool) {
        let (panel, Some([low, high])) =
            (&self.sheet.panels[exit.label.floor], geometry::bounds(&exit.region))
        else {
            return;
        };
        self.pen.stroke(path(panel.rings(&exit.region)), 2.5, color);
        if is_named {
            let (at, [left, right]) = (panel.within(low.midpoint(high)), panel.corners());
            let (align, below) =
                ((at.x - left.x) / (right.x - left.x), at.y < left.midpoint(right).y);
            let reach = (0.5 * (high - low).y as f32 * panel.scale).min(40.0) + 34.0;
            let (inward, width) = (
                if below { Vec2::Y } else { Vec2::NEG_Y },
                9.0 * exit.label.name.chars().count() as f32,
            );
            let is_free = |&spot: &Vec2| {
                self.labels.iter().all(|&(other, size)| {
                    (other - spot).abs().cmpge(vec2(size.max(width), 20.0)).any()
                })
            };
            let mut spots = (0..8).map(|row| at + (reach + 21.0 * row as f32) * inward);
            let spot = spots.find(is_free).unwrap_or(at + reach * inward);
            self.pen.stroke(path([[at, spot]]), 1.0, color);
            self.pen.label(&exit.label.name, spot, align, INK);
            self.labels.push((spot, width));
        }
    }

    /// A number in a disc near a spot, clear of the other labels, with a line to that spot.
    fn number(&mut self, number: &str, at: Vec2, color: Color) {
        const RADIUS: f32 = 14.0;
        let is_free = |spot: &Vec2| {
            self.labels.iter().all(|&(other, size)| {
                (other - *spot).abs().cmpge(vec2(size / 2.0 + RADIUS, 2.0 * RADIUS)).any()
            })
        };
        let mut spots = (0..24).map(|nth| {
            at + (2.0 + (nth / 8) as f32 * 2.0) * RADIUS * Vec2::from_angle(-0.8 * (nth + 1) as f32)
        });
        let spot = spots.find(is_free).unwrap_or(at);
        self.pen.stroke(path([[at, spot]]), 2.0, color);
        self.pen.disc(at, 3.5, color);
        self.pen.disc(spot, RADIUS, color);
        self.pen.text(number, spot, CENTER, if number.len() > 2 { 12.0 } else { 15.0 }, FLOOR);
        self.labels.push((spot, 2.0 * RADIUS));
    }

    /// Draws a person, and for the first few with goals of their own also the route.
    fn dot(&mut self, id: usize, color: Color) {
        let (floor, position) = self.world.start_of(id);
        let (panel, frame) = (&self.sheet.panels[floor], &self.world.layout.floors[floor]);
        let mut radius = 0.42 * self.cell_pixels();
        if let Some(Arena { bodies, .. }) = self.world.arena.as_deref() {
            radius = bodies.bodies[id].radius * panel.scale;
            if self.routes < ROUTES && self.world.people[id].has_own_goals() {
                self.routes += 1;
                let route = bodies
                    .route_of(&bodies.bodies[id])
                    .into_iter()
                    .map(|it| panel.at(frame.locate_body(it)));
                self.pen.stroke(path([route]), 1.0, ROUTE);
            }
        }
        self.pen.disc(panel.at(position), radius.max(0.7), color);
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
