//! Works out what the shaders are told about a frame.

use egui::pos2;

use crate::model::agents::NOBODY;
use crate::model::maps::FINE_CELL;
use crate::model::math::UNIT;
use crate::model::time::Time;
use crate::output::palette::Scale;
use crate::view::camera::Camera;
use crate::view::look::{Coloring, Overlay, color_of_kind};
use crate::view::session::Report;
use crate::view::shader_types::FLOOR;
use crate::view::shader_types::{FARTHEST, LEAST_DISC, SHADES, Scene, packed};
use crate::world::site::layout::Frame;

/// In cells: how large a person of the layered model is drawn.
const RADIUS: f32 = 0.46;
/// Arrows are at least this many points apart.
const ARROW_SPACING: f32 = 22.0;

/// How a report is to be drawn.
#[derive(Clone, Copy)]
pub struct Shot {
    pub camera: Camera,
    pub floor: usize,
    pub shows_all_floors: bool,
    /// The size of the whole picture.
    pub pixels: [u32; 2],
    pub pixels_per_point: f32,
    /// It may lie between ticks.
    pub time: Time,
}

impl Scene {
    /// `before` is the time of the last frame.
    pub fn new(report: &Report, shot: &Shot, before: Time) -> Self {
        let (world, focus) = (&report.world, report.focus);
        let (frame, cell_size) = (&world.layout.floors[shot.floor], world.layout.cell_size);
        let (size, points_per_cell) =
            (shot.pixels.map(|it| it as f32), shot.camera.points(cell_size));
        let lower_left = shot.camera.to_meters(pos2(0.0, size[1] / shot.pixels_per_point));
        let color_unit = match focus.coloring {
            Coloring::Speed => cell_size / f64::from(FINE_CELL),
            _ => Time(1).seconds(),
        };
        let overlay_unit = match focus.overlay {
            Overlay::Path => report.longest_route / f64::from(FARTHEST),
            Overlay::Density | Overlay::Service => cell_size.powi(-2),
            Overlay::Entropy | Overlay::Surprise | Overlay::Blend | Overlay::Smoke => {
                1.0 / f64::from(UNIT)
            }
            _ => 1.0,
        };
        let per_top = |unit: f64, scale: Option<(_, Scale)>| {
            scale.map_or(0.0, |(_, it)| (unit / it.top()) as f32)
        };
        let arrow_stride = (ARROW_SPACING / points_per_cell).ceil();
        let scale = points_per_cell * shot.pixels_per_point;
        let gives_way = ![Overlay::None, Overlay::Smoke, Overlay::Hazards, Overlay::Bottlenecks]
            .contains(&focus.overlay);
        Self {
            size,
            origin: frame.to_grid(lower_left).as_vec2().into(),
            corner: frame.to_grid(frame.origin).as_vec2().into(),
            scale,
            point: shot.pixels_per_point,
            cell_size: cell_size as f32,
            radius: world
                .arena
                .as_ref()
                .map_or(RADIUS, |it| it.steering.widest / it.steering.cell_size),
            time: shot.time,
            elapsed: shot.time.0.saturating_sub(before.0) as f32,
            width: world.grid.width,
            people: world.rules.people,
            floor_start: frame.cells().start,
            floor_end: frame.cells().end,
            selected: focus.selected.unwrap_or(NOBODY),
            coloring: focus.coloring as u32,
            color_scale: per_top(color_unit, focus.coloring.scale()),
            overlay_scale: per_top(overlay_unit, focus.overlay.scale(report.longest_route)),
            opacity: match focus.coloring {
                Coloring::Plain if gives_way => (points_per_cell / 8.0 - 0.2).clamp(0.0, 0.4),
                Coloring::Plain => 0.55,
                _ => 1.0,
            },
            wall_strength: (report.scenery.floors[shot.floor].wall_spacing * points_per_cell
                / 24.0)
                .min(1.0),
            arrow_stride: arrow_stride as u32,
            arrow_columns: (size[0] / (arrow_stride * scale)) as u32 + 2,
        }
    }

    pub fn shows_discs(&self) -> bool {
        self.scale * self.radius >= LEAST_DISC as f32
    }

    pub fn arrows(&self) -> u32 {
        self.arrow_columns * ((self.size[1] / (self.arrow_stride as f32 * self.scale)) as u32 + 2)
    }
}

/// The colors of people, then those of the overlay.
pub fn palette(report: &Report) -> Vec<u32> {
    let focus = report.focus;
    let share = |shade: u32| f64::from(shade) / f64::from(SHADES - 1);
    let shaded =
        |scale: Option<(_, Scale)>, shade| scale.map(|(_, it)| it.color(share(shade) * it.top()));
    let person =
        |shade| packed(shaded(focus.coloring.scale(), shade).unwrap_or(color_of_kind(shade)), 255);
    let overlay = |shade| {
        // Where 0 means that nothing is there, low values fade into the floor.
        let is_solid = [Overlay::Path, Overlay::Service].contains(&focus.overlay);
        let alpha = if is_solid { 0.8 } else { (12.0 * share(shade)).min(1.0) };
        packed(
            shaded(focus.overlay.scale(report.longest_route), shade).unwrap_or(FLOOR),
            (255.0 * alpha) as u8,
        )
    };
    (0..SHADES).map(person).chain((0..SHADES).map(overlay)).collect()
}

/// For each floor, what takes its cells to where they lie over the chosen one, and 1 if it is shown.
pub fn placings(report: &Report, shot: &Shot) -> Vec<[f32; 4]> {
    let frames = &report.world.layout.floors;
    let placing = |(floor, frame): (usize, &Frame)| {
        let shift =
            (frames[shot.floor].to_grid(frame.origin) - frame.to_grid(frame.origin)).as_vec2();
        [shift.x, shift.y, f32::from(shot.shows_all_floors || floor == shot.floor), 0.0]
    };
    frames.iter().enumerate().map(placing).collect()
}
