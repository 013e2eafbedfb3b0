//! Works out what the shaders are told about a frame.

use std::sync::Arc;

use glam::{DAffine2, DVec2, DVec3};

use crate::model::agents::NOBODY;
use crate::model::maps::FINE_CELL;
use crate::model::math::UNIT;
use crate::model::time::Time;
use crate::output::palette::Scale;
use crate::scenario::spec::Underlay;
use crate::view::look::{Coloring, Overlay, color_of_kind};
use crate::view::projection::Projection;
use crate::view::session::Report;
use crate::view::shader_types::{FARTHEST, FLOOR, Placing, RADIUS, SHADES, Scene, packed};
use crate::view::underlay::Picture;
use crate::world::site::layout::Frame;

/// Arrows are at least this many points apart.
const ARROW_SPACING: f32 = 22.0;
/// In meters: how far walls, people and smoke may reach beyond the floors.
const HEADROOM: f64 = 50.0;

/// How a report is to be drawn.
#[derive(Clone, Copy)]
pub struct Shot<'a> {
    pub projection: &'a Projection,
    pub underlay: Option<&'a (Underlay, Arc<Picture>)>,
    /// The size of the whole picture.
    pub pixels: [u32; 2],
    pub pixels_per_point: f32,
    /// It may lie between ticks.
    pub time: Time,
}

fn vector(it: DVec3) -> [f32; 4] {
    it.as_vec3().extend(0.0).into()
}

impl Shot<'_> {
    /// Keeps a pass to the canvas.
    pub fn confine(&self, pass: &mut wgpu::RenderPass) {
        let canvas = self.projection.camera.canvas * self.pixels_per_point;
        let [[left, top], [right, bottom]] = [canvas.min, canvas.max]
            .map(|it| [0, 1].map(|axis| (it[axis].round() as u32).min(self.pixels[axis])));
        pass.set_scissor_rect(left, top, right.saturating_sub(left), bottom.saturating_sub(top));
    }

    /// The rows of the map from the plan to the underlay, the underlay's floor, and its mip level.
    fn underlay_mapping(&self, report: &Report) -> ([[f32; 4]; 2], u32, f32) {
        let Some((underlay, picture)) = self.underlay else { return Default::default() };
        let (floor, plan) = (underlay.label.floor, &report.scenery.plan);
        let [a, b, _, d] =
            underlay.corners.map(|it| plan.to_grid(it + self.projection.shift(floor).truncate()));
        let DAffine2 { matrix2, translation } = DAffine2::from_cols(b - a, a - d, d).inverse();
        let rows = [0, 1].map(|row| vector(matrix2.row(row).extend(translation[row])));
        let pixels =
            self.projection.camera.points(a.distance(b) * plan.cell_size) * self.pixels_per_point;
        (rows, floor as u32, (picture.size[0] as f32 / pixels).log2().max(0.0))
    }
}

impl Scene {
    /// `before` is the time of the last frame.
    pub fn new(report: &Report, shot: &Shot, before: Time) -> Self {
        let (world, focus) = (&report.world, report.focus);
        let (Projection { camera, arrangement }, scenery) = (shot.projection, &report.scenery);
        let cell_size = world.layout.cell_size;
        let (size, points_per_cell) = (shot.pixels.map(|it| it as f32), camera.points(cell_size));
        let to_pixels =
            |it: egui::Pos2| [it.x * shot.pixels_per_point, size[1] - it.y * shot.pixels_per_point];
        let [right, up, toward] = camera.axes().map(vector);
        let farthest = arrangement
            .extent(scenery)
            .iter()
            .map(|it| it.distance(camera.center))
            .fold(0.0, f64::max);
        let ([underlay_u, underlay_v], underlay_floor, underlay_level) =
            shot.underlay_mapping(report);
        let spacing = arrangement
            .shown()
            .map(|(floor, _)| scenery.floors[floor].wall_spacing)
            .fold(0.0, f32::max);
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
            center: vector(
                scenery.to_plan(camera.center - DVec3::Z * shot.projection.base(scenery)),
            ),
            right,
            up,
            toward,
            underlay_u,
            underlay_v,
            underlay_floor,
            underlay_level,
            middle: to_pixels(camera.canvas.center()),
            depth_scale: (0.25 * cell_size / (farthest + HEADROOM)) as f32,
            stretch: arrangement.stretch as f32,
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
            selected: focus.selected.unwrap_or(NOBODY),
            coloring: focus.coloring as u32,
            color_scale: per_top(color_unit, focus.coloring.scale()),
            overlay_scale: per_top(overlay_unit, focus.overlay.scale(report.longest_route)),
            opacity: match focus.coloring {
                Coloring::Plain if gives_way => (points_per_cell / 8.0 - 0.2).clamp(0.0, 0.4),
                Coloring::Plain => 0.55,
                _ => 1.0,
            },
            wall_strength: (spacing * points_per_cell / 24.0).min(1.0),
            arrow_stride: arrow_stride as u32,
            arrow_columns: (size[0] / (arrow_stride * scale)) as u32 + 2,
        }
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

pub fn placings(report: &Report, projection: &Projection) -> Vec<Placing> {
    let (scenery, pair) = (&report.scenery, |it: DVec2| it.as_vec2().to_array());
    let placing = |(floor, frame): (usize, &Frame)| Placing {
        to_plan: pair(scenery.plan.to_grid(frame.origin) - frame.to_grid(frame.origin)),
        shift: pair(projection.shift(floor).truncate() / frame.cell_size),
        corner: pair(frame.to_grid(frame.origin)),
        size: pair(frame.size.as_dvec2()),
        first: frame.cells().start,
        end: frame.cells().end,
        elevation: (scenery.floors[floor].elevation / frame.cell_size) as f32,
        is_shown: projection.shows(floor).into(),
    };
    report.world.layout.floors.iter().enumerate().map(placing).collect()
}
