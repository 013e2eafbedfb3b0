//! What the viewer has chosen to see, and the colors that it comes in.

use clap::ValueEnum;
use glam::DVec2;

use crate::output::palette::{Color, GREEN, ORANGE, PINK, SKY, Scale, VERMILION};
use crate::world::goals::LayerKey;

/// The most that floors can be pulled apart.
pub const MOST_STRETCH: f64 = 30.0;

#[derive(Clone, Debug, Default)]
pub struct Look {
    /// By default, whatever tells the scenario's people apart.
    pub coloring: Option<Coloring>,
    pub overlay: Overlay,
    /// Whose path layer [`Overlay::Path`] shows, if anyone has it. By default the first.
    pub goal: Option<LayerKey>,
    /// The chosen floor. It is the one shown when the others are hidden, and else keeps its place.
    pub floor: usize,
    pub hides_other_floors: bool,
    /// By default, 3D where floors that are shown would cover each other.
    pub camera: Option<CameraKind>,
    /// In 3D, what the floors' elevations are multiplied by. By default, enough to see them all.
    pub stretch: Option<f64>,
    /// Two corners of what is in view at first, in place of the whole floor.
    pub region: Option<[DVec2; 2]>,
    pub hides_panels: bool,
    /// What was left out of the model to reach a frame rate, as a sentence.
    pub caveat: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum CameraKind {
    #[value(name = "2d")]
    Flat,
    #[value(name = "3d")]
    Solid,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Coloring {
    Exit,
    Crowd,
    Speed,
    Waiting,
    Temperament,
    #[default]
    Plain,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, ValueEnum)]
pub enum Overlay {
    #[default]
    None,
    Path,
    Occupancy,
    Hazards,
    Bottlenecks,
    Density,
    Service,
    Entropy,
    Surprise,
    Blend,
    Smoke,
}

/// The colors of kinds of people. Where there are more kinds, they repeat.
pub const KINDS: [Color; 6] = [SKY, ORANGE, GREEN, PINK, [240, 228, 66], VERMILION];
/// The kind of those who belong to none.
pub const NO_KIND: u32 = KINDS.len() as u32;
pub const NEUTRAL: Color = [168, 177, 192];
/// Each temperament's name and kind. The index is 1 if aggressive, plus 2 if careful.
pub const TEMPERAMENTS: [(&str, u32); 4] =
    [("Calm", NO_KIND), ("Aggressive", 5), ("Careful", 0), ("Both", 4)];

pub fn color_of_kind(kind: u32) -> Color {
    KINDS.get(kind as usize).copied().unwrap_or(NEUTRAL)
}

impl Coloring {
    pub fn name(self) -> &'static str {
        match self {
            Self::Exit => "Exit",
            Self::Crowd => "Crowd",
            Self::Speed => "Speed",
            Self::Waiting => "Waiting time",
            Self::Temperament => "Temperament",
            Self::Plain => "Plain",
        }
    }

    /// Its caption and scale, unless it goes by kinds. Red is what a planner should look at.
    pub fn scale(self) -> Option<(&'static str, Scale)> {
        let scale = |span, top| Scale::Smooth { ramp: colorous::RED_YELLOW_BLUE, span, top };
        match self {
            Self::Speed => Some(("Speed, m/s", scale([0.1, 0.88], 1.5))),
            Self::Waiting => Some(("Seconds without progress", scale([0.85, 0.1], 20.0))),
            _ => None,
        }
    }
}

impl Overlay {
    pub fn name(self) -> &'static str {
        match self {
            Self::None => "None",
            Self::Path => "Path layer",
            Self::Occupancy => "Occupancy",
            Self::Hazards => "Hazards",
            Self::Bottlenecks => "Bottlenecks",
            Self::Density => "Density",
            Self::Service => "Level of service",
            Self::Entropy => "Entropy",
            Self::Surprise => "Surprise",
            Self::Blend => "Entropy and surprise",
            Self::Smoke => "Smoke",
        }
    }

    /// Its caption and scale. `longest_route` is in meters.
    pub fn scale(self, longest_route: f64) -> Option<(&'static str, Scale)> {
        let scale = |ramp, top| Scale::Smooth { ramp, span: [0.14, 1.0], top };
        Some(match self {
            Self::None => return None,
            Self::Path => (
                "Cost to the goal, as m of walking",
                Scale::Smooth { ramp: colorous::VIRIDIS, span: [0.72, 0.0], top: longest_route },
            ),
            Self::Occupancy => {
                ("Neighbors of a cell; 9 is occupied", scale(colorous::VIRIDIS, 9.0))
            }
            Self::Hazards => (
                "Value lost to hazards; 1 is deadly",
                Scale::Smooth { ramp: colorous::INFERNO, span: [0.15, 0.8], top: 1.0 },
            ),
            Self::Bottlenecks => (
                "Value lost to congestions",
                Scale::Smooth { ramp: colorous::INFERNO, span: [0.1, 0.5], top: 1.0 },
            ),
            Self::Density => ("Persons per m²", scale(colorous::INFERNO, 5.0)),
            Self::Service => ("Level of service, persons per m²", Scale::Service),
            Self::Entropy => ("Entropy: disorder", scale(colorous::MAGMA, 1.0)),
            Self::Surprise => ("Surprise: sudden change", scale(colorous::MAGMA, 0.3)),
            Self::Blend => ("What people react to", scale(colorous::MAGMA, 0.8)),
            Self::Smoke => (
                "Smoke: extinction, 1/m",
                Scale::Smooth { ramp: colorous::INFERNO, span: [0.15, 0.8], top: 2.0 },
            ),
        })
    }
}

/// The next of an enum's values, and after the last the first.
pub fn next<T: ValueEnum + Copy + PartialEq>(value: T) -> T {
    let all = T::value_variants().iter().copied();
    all.cycle().skip_while(|&other| other != value).nth(1).unwrap_or(value)
}
