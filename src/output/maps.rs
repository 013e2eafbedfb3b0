//! What the maps recorded, in the user's units: as a table, and as the measures that are drawn.

use std::io::{self, Write};

use colorous::Gradient;
use glam::DVec2;

use super::axis::round_step;
use super::palette::{Scale, level_of_service};
use super::text::{as_text, rounded};
use crate::model::maps::{FINE_CELL, Maps, Record};
use crate::model::math::UNIT;
use crate::model::time::Time;
use crate::scenario::spec::Spec;
use crate::world::{World, patches};

/// A cell of the maps that has some floor.
pub struct Square {
    pub floor: usize,
    /// Lower left and upper right, in meters.
    pub corners: [DVec2; 2],
    /// What its density is taken over, in m².
    area: f64,
    record: Record,
    /// The whole seconds of the run.
    seconds: f64,
    /// How far its people walked, in meters.
    distance: f64,
}

pub fn squares(world: &World, maps: &Maps, now: Time) -> Vec<Square> {
    let (Some(patchwork), layout) = (&world.patchwork, &world.layout) else { return Vec::new() };
    let square = |floor: usize, (index, corners): (usize, _)| Square {
        floor,
        corners,
        area: layout.area_of(maps.patches[index].floor as usize),
        record: maps.records[index],
        seconds: now.seconds().floor(),
        distance: maps.records[index].distance.value() as f64 / f64::from(FINE_CELL)
            * layout.cell_size,
    };
    (0..layout.floors.len())
        .flat_map(|floor| {
            patches::of_floor(patchwork, layout, &world.grid, floor)
                .into_iter()
                .map(move |it| square(floor, it))
        })
        .collect()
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
        title: "Mean density over the run",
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
        // Someone who is alone has all the room they want. Without them, this mean is also
        // exactly the density of a crowd that is scattered at random.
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
            (Some(density), None) => level_of_service(density).to_string(),
            (Some(value), Some(_)) => rounded(value).to_string(),
        }
    }
}

/// A row per square.
pub fn write_csv(out: &mut dyn Write, spec: &Spec, squares: &[Square]) -> io::Result<()> {
    let mut csv = csv::Writer::from_writer(out);
    let place = ["floor", "x0", "y0", "x1", "y1", "area_m2"];
    csv.write_record(place.into_iter().chain(MEASURES.iter().map(|measure| measure.name)))?;
    for square in squares {
        let [low, high] = square.corners;
        csv.write_field(as_text(&spec.floors[square.floor].name))?;
        let place = [low.x, low.y, high.x, high.y, square.area].map(|it| rounded(it).to_string());
        csv.write_record(
            place.into_iter().chain(MEASURES.iter().map(|measure| measure.cell(square))),
        )?;
    }
    csv.flush()
}
