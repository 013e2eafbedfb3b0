//! What the maps recorded, in the user's units: as a table, and as the measures that are drawn.

use std::io::{self, Write};

use colorous::Gradient;
use glam::DVec2;
use rustc_hash::FxHashMap;

use super::axis::round_step;
use super::hot_spots::HotSpot;
use super::palette::Scale;
use super::text::{as_text, rounded};
use crate::model::grid::Cell;
use crate::model::maps::{FINE_CELL, Maps, Record};
use crate::model::math::UNIT;
use crate::model::time::Time;
use crate::scenario::spec::{AreaKind, Spec};
use crate::simulation::fruin;
use crate::world::goals::Goal;
use crate::world::{World, patches};

/// A cell of the maps that has some floor, or a part of one that walls set apart.
pub struct Square {
    pub floor: usize,
    /// Lower left and upper right, in meters.
    pub corners: [DVec2; 2],
    /// The rectangles within those that it is made of.
    pub blocks: Vec<[DVec2; 2]>,
    /// Which of Fruin's scales it is on.
    pub kind: AreaKind,
    /// What its density is taken over, in m².
    area: f64,
    record: Record,
    /// The whole seconds that the maps cover.
    seconds: f64,
    /// How far its people walked, in meters.
    distance: f64,
    /// When the first of its cells becomes untenable.
    aset: Option<f64>,
}

/// The first and the last second that the maps cover, in a run that has come so far.
pub fn period(world: &World, now: Time) -> [f64; 2] {
    let ends =
        world.patchwork.as_ref().map_or([Time::ZERO, now], |it| [it.rules.start, it.rules.end]);
    ends.map(|it| it.min(now).seconds())
}

pub fn squares(spec: &Spec, world: &World, maps: &Maps, now: Time) -> Vec<Square> {
    let (Some(patchwork), layout) = (&world.patchwork, &world.layout) else { return Vec::new() };
    let ([start, end], kinds) = (period(world, now), kinds_of_cells(spec, world));
    let square = |floor: usize, patches::Place { index, cells, blocks }| {
        let is_mostly = |kind: &AreaKind| {
            2 * cells.iter().filter(|it| kinds.get(it) == Some(kind)).count() > cells.len()
        };
        Square {
            floor,
            corners: blocks
                .iter()
                .fold(blocks[0], |[low, high], it| [low.min(it[0]), high.max(it[1])]),
            blocks,
            kind: [AreaKind::Stair, AreaKind::Queue]
                .into_iter()
                .find(is_mostly)
                .unwrap_or(AreaKind::Walkway),
            area: layout.area_of(maps.patches[index].floor as usize),
            record: maps.records[index],
            aset: world.smoke.as_ref().and_then(|it| it.aset_of(cells.iter().copied())),
            seconds: end.floor() - (start.ceil() - 1.0).max(0.0),
            distance: maps.records[index].distance.value() as f64 / f64::from(FINE_CELL)
                * layout.cell_size,
        }
    };
    let of_floor = |floor| {
        patches::of_floor(patchwork, layout, &world.grid, floor)
            .into_iter()
            .map(move |it| (floor, it))
    };
    (0..layout.floors.len()).flat_map(of_floor).map(|(floor, it)| square(floor, it)).collect()
}

/// The cells that may be on another of Fruin's scales than that of walkways: stairs, audiences, and
/// areas of a `kind`.
fn kinds_of_cells(spec: &Spec, world: &World) -> FxHashMap<Cell, AreaKind> {
    let stairs = spec.stairs.iter().zip(world.stair_cells.iter()).filter(|it| !it.0.is_ramp);
    let audiences = (0..spec.stages.len())
        .map(|it| (AreaKind::Queue, &world.layers.places[&Goal::Audience(it)]));
    let areas = spec
        .areas
        .iter()
        .zip(&world.areas)
        .filter_map(|(area, laid)| Some((area.kind?, &laid.cells)));
    let all = audiences.chain(stairs.map(|it| (AreaKind::Stair, it.1))).chain(areas);
    all.flat_map(|(kind, cells)| cells.iter().map(move |&cell| (cell, kind))).collect()
}

impl Square {
    pub fn was_occupied(&self) -> bool {
        self.record.most_people > 0
    }

    /// ASET − RSET. Someone who was there on a whole second may have stayed until the next. Unless
    /// the maps cover the whole evacuation, someone may come later, and only a deficit is certain.
    pub fn margin(&self, is_whole: bool) -> Option<f64> {
        let margin = self.aset? - self.record.last_occupied.seconds() - 1.0;
        (self.was_occupied() && (is_whole || margin < 0.0)).then_some(margin)
    }

    pub fn stays_tenable(&self) -> bool {
        self.aset.is_none()
    }

    pub fn hot_spot(&self, spec: &Spec) -> HotSpot {
        HotSpot {
            floor: as_text(&spec.floors[self.floor].name),
            center: self.corners[0].map(rounded).midpoint(self.corners[1].map(rounded)),
            seconds: self.record.seconds_dense.into(),
            peak: f64::from(self.record.most_people) / self.area,
        }
    }
}

/// One thing that is mapped.
pub struct Measure {
    /// The name of its column, and of its picture.
    pub name: &'static str,
    pub title: &'static str,
    pub unit: &'static str,
    /// Not a number where there is nothing to take a mean of.
    value: fn(&Square) -> f64,
    /// The colors, and the least value that their top end stands for. `None` for Fruin's levels.
    ramp: Option<(Gradient, f64)>,
}

pub const MEASURES: [Measure; 8] = [
    Measure {
        name: "mean_density",
        title: "Mean density",
        unit: "Persons per m²",
        value: |it| f64::from(it.record.person_seconds) / it.seconds / it.area,
        ramp: Some((colorous::YELLOW_ORANGE_RED, 0.01)),
    },
    Measure {
        name: "peak_density",
        title: "Peak density",
        unit: "Persons per m²",
        value: |it| f64::from(it.record.most_people) / it.area,
        ramp: Some((colorous::YELLOW_ORANGE_RED, 6.0)),
    },
    Measure {
        name: "level_of_service",
        title: "Level of service (Fruin), by the mean density while occupied",
        unit: "Persons per m²",
        // Someone who is alone in a cell counts as no density. With that, this mean is exactly the
        // density of a crowd that is scattered at random.
        value: |it| {
            f64::from(it.record.person_seconds - it.record.seconds_alone)
                / f64::from(it.record.seconds_occupied)
                / it.area
        },
        ramp: None,
    },
    Measure {
        name: "time_above_4",
        title: "Time above 4 persons per m²",
        unit: "Seconds",
        value: |it| it.record.seconds_dense.into(),
        ramp: Some((colorous::YELLOW_ORANGE_RED, 5.0)),
    },
    Measure {
        name: "mean_speed",
        title: "Mean speed",
        unit: "Meters per second",
        value: |it| it.distance / f64::from(it.record.strides),
        ramp: Some((colorous::YELLOW_GREEN_BLUE, 1.0)),
    },
    Measure {
        name: "last_occupied",
        title: "Last time occupied",
        unit: "Seconds from the start",
        value: |it| it.record.last_occupied.seconds(),
        ramp: Some((colorous::YELLOW_GREEN_BLUE, 5.0)),
    },
    Measure {
        name: "mean_entropy",
        title: "Mean entropy: how disordered the movement was",
        unit: "0 is orderly, 1 is random",
        value: |it| {
            it.record.entropy.value() as f64 / f64::from(it.record.person_seconds) / f64::from(UNIT)
        },
        ramp: Some((colorous::RED_PURPLE, 1.0)),
    },
    Measure {
        name: "max_surprise",
        title: "Peak surprise: how suddenly the movement changed",
        unit: "0 is as before, 1 is all new",
        value: |it| f64::from(it.record.most_surprise) / f64::from(UNIT),
        ramp: Some((colorous::RED_PURPLE, 0.5)),
    },
];

impl Measure {
    pub fn file_name(&self) -> String {
        format!("{}.png", self.name)
    }

    /// There is no value where nobody has been.
    pub fn of(&self, square: &Square) -> Option<f64> {
        Some((self.value)(square))
            .filter(|value| value.is_finite() && square.record.most_people > 0)
    }

    /// A scale that ends on a round number, and cuts off no value.
    pub fn scale_for(&self, squares: &[Square]) -> Scale {
        let Some((ramp, least_top)) = self.ramp else { return Scale::Service };
        let most = squares.iter().filter_map(|square| self.of(square)).fold(least_top, f64::max);
        let step = round_step(most / 40.0);
        // A ramp's very ends are too close to white and to black.
        Scale::Smooth { ramp, span: [0.08, 0.96], top: (most / step - 1e-9).ceil() * step }
    }

    fn cell(&self, square: &Square) -> String {
        match (self.of(square), self.ramp) {
            (None, _) => String::new(),
            (Some(density), None) => fruin::letter(square.kind, density).to_string(),
            (Some(value), Some(_)) => rounded(value).to_string(),
        }
    }
}

/// A row per square. `is_whole` says whether the maps cover the whole evacuation.
pub fn write_csv(
    out: &mut dyn Write,
    spec: &Spec,
    squares: &[Square],
    is_whole: bool,
) -> io::Result<()> {
    let mut csv = csv::Writer::from_writer(out);
    let place = ["floor", "x0", "y0", "x1", "y1", "area_m2"];
    let of_fire = if spec.fire.is_some() { 2 } else { 0 };
    let measures = MEASURES.iter().map(|measure| measure.name);
    csv.write_record(
        place.into_iter().chain(measures).chain(["aset", "margin"].into_iter().take(of_fire)),
    )?;
    for square in squares {
        let [low, high] = square.corners;
        csv.write_field(as_text(&spec.floors[square.floor].name))?;
        let place = [low.x, low.y, high.x, high.y, square.area].map(|it| rounded(it).to_string());
        let fire = [square.aset, square.margin(is_whole)]
            .map(|it| it.map(|it| it.to_string()).unwrap_or_default());
        let measures = MEASURES.iter().map(|measure| measure.cell(square));
        csv.write_record(place.into_iter().chain(measures).chain(fire.into_iter().take(of_fire)))?;
    }
    csv.flush()
}
