//! A picture of a scenario as it was understood: cells, true walls, exits and people at time 0,
//! with doors, hazards and bottlenecks.

use std::collections::HashSet;
use std::io;

use geo::MultiPolygon;
use glam::DVec2;
use tiny_skia::{FillRule, Paint, PathBuilder, Pixmap, Rect, Stroke, Transform};

use crate::model::grid::Cell;
use crate::scenario::spec::Spec;
use crate::world::World;
use crate::world::bottlenecks::Bottleneck;
use crate::world::layout::point;

/// The longer side of the picture, in pixels, unless that would make cells huge.
const SIDE: f32 = 2400.0;
const LARGEST_CELL: f32 = 16.0;

/// From the palette of Okabe and Ito, which color-blind viewers can tell apart.
type Color = [u8; 3];
const OUTSIDE: Color = [205, 208, 212];
const FLOOR: Color = [255, 255, 255];
const WALL: Color = [40, 44, 52];
const EXIT: Color = [0, 158, 115];
const PERSON: Color = [0, 114, 178];
const TRAPPED: Color = [213, 94, 0];
const GAUGE: Color = [204, 121, 167];
const HAZARD: Color = TRAPPED;
const BOTTLENECK: Color = [230, 159, 0];
const DOOR: Color = [86, 180, 233];
const SOURCE: Color = [200, 228, 246];
const WAYPOINT: Color = [250, 244, 170];

/// The widths of lines, in cells.
const THIN: f32 = 0.12;
const THICK: f32 = 0.6;

/// The bytes of a PNG file. Floors are drawn one above the other.
pub fn png(spec: &Spec, world: &World, bottlenecks: &[Bottleneck]) -> io::Result<Vec<u8>> {
    let mut canvas =
        Canvas::new(world).ok_or_else(|| io::Error::other("the picture is too large"))?;
    let grid = &world.grid;
    canvas.cells(FLOOR, |cell| grid.at(cell).is_walkable());
    for (color, cells) in
        [(WAYPOINT, &world.layers.waypoint_cells.concat()), (SOURCE, &world.journeys.source_cells)]
    {
        let cells: HashSet<&Cell> = cells.iter().collect();
        canvas.cells(color, |cell| cells.contains(&cell));
    }
    for (id, person) in (0..).zip(&world.people).filter(|(_, person)| !person.is_arriving()) {
        canvas.dot(
            person.cell,
            if world.trapped.binary_search(&id).is_ok() { TRAPPED } else { PERSON },
        );
    }
    for bottleneck in bottlenecks {
        canvas.path(bottleneck.floor, bottleneck.ends, BOTTLENECK, 2.0 * THICK);
    }
    canvas.cells(EXIT, |cell| grid.at(cell).exit() != 0);
    for door in &spec.doors {
        canvas.path(door.line.label.floor, door.line.ends, DOOR, THICK);
    }
    for (index, floor) in spec.floors.iter().enumerate() {
        canvas.outline(index, &floor.walkable, WALL);
    }
    for area in &spec.areas {
        canvas.outline(area.place.label.floor, &area.place.region, GAUGE);
    }
    for line in &spec.lines {
        canvas.path(line.label.floor, line.ends, GAUGE, THIN);
    }
    for hazard in &spec.hazards {
        for (radius, width) in [(hazard.inner_radius, THICK), (hazard.outer_radius, THIN)] {
            let rim = (0..=90).map(|nth| {
                hazard.center + radius * DVec2::from_angle(f64::from(4 * nth).to_radians())
            });
            canvas.path(hazard.label.floor, rim, HAZARD, width);
        }
    }
    canvas.pixmap.encode_png().map_err(io::Error::other)
}

/// Draws in the coordinates of the grid, in which a cell is one unit wide.
struct Canvas<'a> {
    world: &'a World,
    pixmap: Pixmap,
    transform: Transform,
}

impl<'a> Canvas<'a> {
    fn new(world: &'a World) -> Option<Self> {
        let (width, height) = (world.grid.width as f32, world.grid.height as f32);
        let fitting = (SIDE / width.max(height)).min(LARGEST_CELL);
        let scale = if fitting > 1.0 { fitting.floor() } else { fitting };
        let mut pixmap =
            Pixmap::new((width * scale).ceil() as u32, (height * scale).ceil() as u32)?;
        pixmap.fill(tiny_skia::Color::from_rgba8(OUTSIDE[0], OUTSIDE[1], OUTSIDE[2], 255));
        Some(Self {
            world,
            pixmap,
            transform: Transform::from_row(scale, 0.0, 0.0, -scale, 0.0, height * scale),
        })
    }

    fn corner(&self, cell: Cell) -> (f32, f32) {
        ((cell.0 % self.world.grid.width) as f32, (cell.0 / self.world.grid.width) as f32)
    }

    /// Fills the chosen cells, a run at a time. The grid's margin ends every run within its row.
    fn cells(&mut self, color: Color, chosen: impl Fn(Cell) -> bool) {
        let mut run = 0.0;
        for cell in self.world.grid.cells() {
            if chosen(cell) {
                run += 1.0;
            } else if run > 0.0 {
                let (x, y) = self.corner(cell);
                if let Some(rect) = Rect::from_ltrb(x - run, y, x, y + 1.0) {
                    self.pixmap.fill_rect(rect, &paint(color), self.transform, None);
                }
                run = 0.0;
            }
        }
    }

    fn dot(&mut self, cell: Cell, color: Color) {
        let (x, y) = self.corner(cell);
        if let Some(disc) = PathBuilder::from_circle(x + 0.5, y + 0.5, 0.42) {
            self.pixmap.fill_path(&disc, &paint(color), FillRule::Winding, self.transform, None);
        }
    }

    fn outline(&mut self, floor: usize, region: &MultiPolygon, color: Color) {
        for ring in
            region.iter().flat_map(|polygon| polygon.interiors().iter().chain([polygon.exterior()]))
        {
            self.path(floor, ring.coords().copied().map(point), color, THIN);
        }
    }

    fn path(
        &mut self,
        floor: usize,
        points: impl IntoIterator<Item = DVec2>,
        color: Color,
        width: f32,
    ) {
        let frame = &self.world.layout.floors[floor];
        let mut builder = PathBuilder::new();
        for (index, position) in points.into_iter().enumerate() {
            let at = frame.to_grid(position);
            let add = if index == 0 { PathBuilder::move_to } else { PathBuilder::line_to };
            add(&mut builder, at.x as f32, at.y as f32);
        }
        if let Some(path) = builder.finish() {
            let stroke =
                Stroke { width: width * (4.0 / self.transform.sx).max(1.0), ..Stroke::default() };
            self.pixmap.stroke_path(&path, &paint(color), &stroke, self.transform, None);
        }
    }
}

fn paint([red, green, blue]: Color) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, 255);
    paint
}
