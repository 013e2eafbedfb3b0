//! What is drawn over the scene in its own coordinates: exits, doors, hazards and bottlenecks.

use egui::{Align2, Color32, Mesh, Painter, Pos2, Rect, Shape, Stroke, vec2};
use glam::DVec2;

use super::theme::{self, BACKDROP, DANGER, EXIT, FAINT, SMALL, TEXT, rgb};
use crate::geometry::{self, point, rings};
use crate::output::axis::{round_step, tick_label};
use crate::scenario::spec::{Place, Portal};
use crate::view::camera::Camera;
use crate::view::look::{Coloring, Overlay, color_of_kind};
use crate::view::projection::Projection;
use crate::view::session::Report;
use crate::world::bottlenecks;

/// Around the text of a tag, in points.
const PADDING: egui::Vec2 = vec2(3.0, 1.0);
/// From this many points per meter on, lesser things have their names beside them.
const NEAR: f64 = 8.0;

pub struct Marks<'a> {
    pub painter: &'a Painter,
    pub projection: &'a Projection,
    pub report: &'a Report,
}

/// A text beside something. Where there is no room for all, the earlier ones get it.
pub struct Caption {
    pub beside: Rect,
    pub text: String,
    pub color: Color32,
    /// Where it had best go. By default, that is away from the middle of the plan.
    pub side: Option<egui::Vec2>,
}

impl Marks<'_> {
    /// Marks show through floors and walls, so in 3D only the most important are drawn.
    pub fn draw(&self, captions: &mut Vec<Caption>) {
        self.hazards(captions);
        self.exits(captions);
        self.doors(captions);
        if self.is_flat() || !self.projection.arrangement.is_spread {
            self.stops(captions);
        }
        if self.is_flat() {
            self.stairs(captions);
            self.zones(captions);
        }
        if self.report.focus.overlay == Overlay::Bottlenecks {
            self.bottlenecks(captions);
        }
        self.nine_cells();
        self.scale_bar();
    }

    fn shows(&self, floor: usize) -> bool {
        self.projection.shows(floor)
    }

    fn camera(&self) -> Camera {
        self.projection.camera
    }

    pub fn is_flat(&self) -> bool {
        self.camera().orbit.is_none()
    }

    pub fn on_screen(&self, floor: usize, positions: impl IntoIterator<Item = DVec2>) -> Vec<Pos2> {
        positions.into_iter().map(|it| self.projection.to_screen(floor, it)).collect()
    }

    fn segment(&self, floor: usize, ends: [DVec2; 2]) -> [Pos2; 2] {
        ends.map(|it| self.projection.to_screen(floor, it))
    }

    /// Draws a disc on a floor, at least `least` points in radius. Returns its bounds.
    fn disc(
        &self,
        floor: usize,
        center: DVec2,
        radius: f64,
        least: f64,
        fill: Color32,
        stroke: (f32, Color32),
    ) -> Rect {
        let radius = radius.max(least / self.camera().scale);
        let rim = self.on_screen(
            floor,
            (0..72).rev().map(|it| center + radius * geometry::heading(5.0 * f64::from(it))),
        );
        let bounds = Rect::from_points(&rim);
        self.painter.add(Shape::convex_polygon(rim, fill, stroke));
        bounds
    }

    /// A stair is drawn with its treads on its upper floor. On the lower one, its foot is marked.
    fn stairs(&self, captions: &mut Vec<Caption>) {
        let (spec, is_near) = (&self.report.scenery.spec, self.camera().scale > NEAR);
        for stair in &spec.stairs {
            let (upper, [foot, head]) = (stair.label.floor, stair.edges());
            let (foot, head) = (self.segment(stair.lower, foot), self.segment(upper, head));
            let mut caption = |edge: [Pos2; 2], way: &str, floor: usize| {
                let text = format!("{way} to {}", spec.floors[floor].name);
                captions.extend(
                    (is_near
                        && stair.joins_floors()
                        && self.projection.arrangement.shown().count() == 1)
                        .then(|| Caption {
                            beside: Rect::from_points(&edge),
                            text,
                            color: FAINT,
                            side: None,
                        }),
                );
            };
            if self.shows(upper)
                && self
                    .bounds(upper, stair.path.iter().copied())
                    .expand(200.0)
                    .intersects(self.camera().canvas)
            {
                for tread in stair.treads((4.0 / self.camera().scale).max(0.4)) {
                    self.painter
                        .line_segment(self.segment(upper, tread), (1.0, FAINT.gamma_multiply(0.3)));
                }
                caption(head, "down", stair.lower);
            }
            if stair.joins_floors() && self.shows(stair.lower) {
                self.painter.extend(Shape::dashed_line(
                    &foot,
                    (2.0, TEXT.gamma_multiply(0.7)),
                    4.0,
                    3.0,
                ));
                caption(foot, "up", stair.label.floor);
            }
        }
    }

    fn zones(&self, captions: &mut Vec<Caption>) {
        for zone in
            self.report.scenery.spec.zones.iter().filter(|it| self.shows(it.place.label.floor))
        {
            let stroke = Stroke::new(1.0, theme::WARNING.gamma_multiply(0.6));
            let beside = self.outline(&zone.place, stroke);
            if let Some(way) = zone.one_way {
                let arrow =
                    vec2(way.x as f32, -way.y as f32) * 0.8 * beside.size().min_elem().min(60.0);
                self.painter.arrow(
                    beside.center() - arrow / 2.0,
                    arrow,
                    Stroke { width: 1.5, ..stroke },
                );
            }
            captions.push(Caption {
                beside,
                text: zone.place.label.name.clone(),
                color: FAINT,
                side: None,
            });
        }
    }

    fn bounds(&self, floor: usize, positions: impl IntoIterator<Item = DVec2>) -> Rect {
        Rect::from_points(&self.on_screen(floor, positions))
    }

    /// Returns its bounds.
    fn outline(&self, place: &Place, stroke: Stroke) -> Rect {
        let mut bounds = Rect::NOTHING;
        for ring in rings(&place.region) {
            let points =
                self.on_screen(place.label.floor, ring.coords().skip(1).copied().map(point));
            bounds = bounds.union(Rect::from_points(&points));
            self.painter.add(Shape::closed_line(points, stroke));
        }
        bounds
    }

    fn hazards(&self, captions: &mut Vec<Caption>) {
        for (floor, _) in self.projection.arrangement.shown() {
            for hazard in self.report.hazards(floor) {
                let ([inner, outer], tint) = (hazard.radii, |share| DANGER.gamma_multiply(share));
                self.disc(floor, hazard.center, outer, 0.0, tint(0.06), (1.0, tint(0.45)));
                self.disc(floor, hazard.center, inner, 5.0, tint(0.0), (5.0, BACKDROP));
                let beside = self.disc(floor, hazard.center, inner, 5.0, tint(0.4), (2.5, DANGER));
                captions.push(Caption {
                    beside,
                    text: hazard.name.to_owned(),
                    color: DANGER,
                    side: None,
                });
            }
        }
    }

    fn exits(&self, captions: &mut Vec<Caption>) {
        let (scenery, closed) = (&self.report.scenery, self.report.closed());
        for (index, (exit, shape)) in scenery.spec.exits.iter().zip(&scenery.exits).enumerate() {
            let label = &exit.place.label;
            if !self.shows(label.floor)
                || !self
                    .bounds(label.floor, geometry::corners(shape.bounds))
                    .intersects(self.camera().canvas)
            {
                continue;
            }
            let (text, color) = match self.report.focus.coloring {
                _ if closed.contains(&Portal::Exit(index)) => {
                    (format!("{}, closed", label.name), DANGER)
                }
                Coloring::Exit => (label.name.clone(), rgb(color_of_kind(shape.kind))),
                _ => (label.name.clone(), EXIT),
            };
            let mut mesh = Mesh { indices: shape.fill.indices.clone(), ..Mesh::default() };
            for offset in &shape.fill.vertices {
                mesh.colored_vertex(
                    self.projection.to_screen(label.floor, shape.center() + offset.as_dvec2()),
                    color.gamma_multiply(0.45),
                );
            }
            self.painter.add(mesh);
            captions.push(Caption {
                beside: self.outline(&exit.place, Stroke::new(1.5, color)),
                text,
                color,
                side: None,
            });
        }
    }

    fn doors(&self, captions: &mut Vec<Caption>) {
        let closed = self.report.closed();
        for (index, door) in self
            .report
            .scenery
            .spec
            .doors
            .iter()
            .enumerate()
            .filter(|(_, it)| self.shows(it.line.label.floor))
        {
            let (ends, name) =
                (self.segment(door.line.label.floor, door.line.ends), &door.line.label.name);
            let beside = Rect::from_points(&ends);
            if closed.contains(&Portal::Door(index)) {
                self.painter.line_segment(ends, (4.0, DANGER));
                captions.push(Caption {
                    beside,
                    text: format!("{name}, closed"),
                    color: DANGER,
                    side: None,
                });
            } else if self.is_flat() {
                self.painter.line_segment(ends, (2.0, theme::ACCENT.gamma_multiply(0.7)));
                // A building has a door to every room.
                let has_room =
                    self.report.scenery.spec.doors.len() <= 12 || self.camera().scale > 5.0 * NEAR;
                captions.extend(has_room.then(|| Caption {
                    beside,
                    text: name.clone(),
                    color: FAINT,
                    side: None,
                }));
            }
        }
        let stairs = self.report.scenery.spec.stairs.iter().enumerate();
        for (_, stair) in stairs.filter(|(index, _)| closed.contains(&Portal::Stair(*index))) {
            let ends = [stair.lower, stair.label.floor].into_iter().zip(stair.edges());
            for (floor, edge) in ends.filter(|(floor, _)| self.shows(*floor)) {
                let ends = self.segment(floor, edge);
                self.painter.line_segment(ends, (4.0, DANGER));
                let text = format!("{}, closed", stair.label.name);
                captions.push(Caption {
                    beside: Rect::from_points(&ends),
                    text,
                    color: DANGER,
                    side: None,
                });
            }
        }
    }

    fn stops(&self, captions: &mut Vec<Caption>) {
        let places = self.report.scenery.spec.stops_and_refuges();
        for place in places.filter(|it| self.shows(it.label.floor)) {
            let beside = self.outline(place, Stroke::new(1.0, FAINT.gamma_multiply(0.5)));
            captions.push(Caption {
                beside,
                text: place.label.name.clone(),
                color: FAINT,
                side: None,
            });
        }
    }

    fn bottlenecks(&self, captions: &mut Vec<Caption>) {
        let all = self.report.bottlenecks.iter().zip(&*self.report.queues);
        for (bottleneck, &(people, is_congested)) in all.filter(|(it, _)| self.shows(it.floor)) {
            let (floor, [a, b]) = (bottleneck.floor, bottleneck.ends);
            let (ends, color) =
                (self.segment(floor, [a, b]), if is_congested { DANGER } else { theme::ACCENT });
            if is_congested {
                self.disc(
                    floor,
                    a.midpoint(b),
                    bottlenecks::ZONE,
                    5.0,
                    color.gamma_multiply(0.25),
                    (1.0, color),
                );
            }
            self.painter.line_segment(ends, (3.0, color));
            if self.camera().points(1.0) > 12.0 {
                let text = format!("{:.1} m wide, {people} near", bottleneck.measures()[2]);
                captions.push(Caption {
                    beside: Rect::from_points(&ends),
                    text,
                    color,
                    side: None,
                });
            }
        }
    }

    /// Draws the cells that the inspected person chooses among.
    fn nine_cells(&self) {
        let inspected = self.report.inspection.as_ref().and_then(|it| it.choice.as_ref());
        if let Some((floor, center, _)) = inspected.filter(|(floor, ..)| self.shows(*floor)) {
            let reach = (1.5 * self.report.world.layout.cell_size).max(6.0 / self.camera().scale);
            let square =
                self.on_screen(*floor, geometry::corners([center - reach, center + reach]));
            for stroke in [(4.0, BACKDROP), (1.5, TEXT)] {
                self.painter.add(Shape::closed_line(square.clone(), stroke));
            }
        }
    }

    /// Draws each caption on the best free side of its subject, or not at all if none is free.
    pub fn place(&self, captions: Vec<Caption>) {
        let first = self.projection.arrangement.shown().next().map_or(0, |it| it.0);
        let middle = self.bounds(first, self.report.scenery.bounds()).center();
        let mut taken: Vec<Rect> = Vec::new();
        for Caption { beside, text, color, side } in
            captions.into_iter().filter(|it| it.beside.intersects(self.camera().canvas))
        {
            let size =
                self.painter.layout_no_wrap(text.clone(), SMALL, color).size() + 2.0 * PADDING;
            let (outward, clear) = (
                side.unwrap_or((beside.center() - middle).normalized()),
                (beside.size() + size) / 2.0 + vec2(3.0, 3.0),
            );
            let mut sides = [vec2(0.0, -1.0), vec2(1.0, 0.0), vec2(-1.0, 0.0), vec2(0.0, 1.0)];
            sides.sort_by(|a, b| b.dot(outward).total_cmp(&a.dot(outward)));
            let spots =
                sides.map(|side| Rect::from_center_size(beside.center() + side * clear, size));
            let is_free = |spot: &Rect| {
                self.camera().canvas.contains_rect(*spot)
                    && !taken.iter().any(|it| it.intersects(*spot))
            };
            if let Some(spot) = spots.into_iter().find(is_free) {
                taken.push(self.tag(spot.center(), Align2::CENTER_CENTER, &text, color));
            }
        }
    }

    /// Text on a dark ground.
    pub fn tag(&self, at: Pos2, anchor: Align2, text: &str, color: Color32) -> Rect {
        let color = color.lerp_to_gamma(Color32::WHITE, 0.25);
        let galley = self.painter.layout_no_wrap(text.to_owned(), SMALL, color);
        let rect = anchor.anchor_size(at, galley.size() + 2.0 * PADDING);
        self.painter.rect_filled(rect, 3.0, BACKDROP.gamma_multiply(0.8));
        self.painter.galley(rect.min + PADDING, galley, color);
        rect
    }

    fn scale_bar(&self) {
        let meters = round_step(60.0 / self.camera().scale);
        let start = self.camera().canvas.left_bottom() + vec2(18.0, -16.0);
        let (end, serif) = (start + vec2(self.camera().points(meters), 0.0), vec2(0.0, -5.0));
        let label = format!("{} m", tick_label(meters, meters));
        self.painter.rect_filled(
            Rect::from_two_pos(start + vec2(-8.0, 7.0), end + vec2(8.0, -22.0)),
            4.0,
            BACKDROP.gamma_multiply(0.8),
        );
        self.painter.line(vec![start + serif, start, end, end + serif], Stroke::new(1.5, TEXT));
        self.painter.text(start.lerp(end, 0.5) + serif, Align2::CENTER_BOTTOM, label, SMALL, TEXT);
    }
}
