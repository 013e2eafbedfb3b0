//! The colors and scales of all pictures. Color-blind viewers can tell the colors apart.

use crate::scenario::spec::AreaKind;
use crate::simulation::fruin;

pub type Color = [u8; 3];

/// From Okabe and Ito.
pub const ORANGE: Color = [230, 159, 0];
pub const SKY: Color = [86, 180, 233];
pub const GREEN: Color = [0, 158, 115];
pub const BLUE: Color = [0, 114, 178];
pub const VERMILION: Color = [213, 94, 0];
pub const PINK: Color = [204, 121, 167];

/// How values become colors.
#[derive(Clone, Copy)]
pub enum Scale {
    /// The values from 0 to `top` get the part of the ramp between the two ends of `span`.
    Smooth { ramp: colorous::Gradient, span: [f64; 2], top: f64 },
    /// Fruin's levels, of a density.
    Service,
}

/// From 0 for A to 5 for F.
fn level_color(level: usize) -> Color {
    colorous::RED_YELLOW_BLUE
        .eval_continuous([0.97, 0.82, 0.66, 0.42, 0.22, 0.02][level])
        .as_array()
}

/// Each level's color, and its letter with the densities that it stands for on a walkway.
pub fn service_legend() -> Vec<(Color, String)> {
    let densities = fruin::areas(AreaKind::Walkway).map(|area| 1.0 / area);
    let entry = |(level, letter): (usize, char)| {
        let span = match level {
            0 => format!("up to {:.2}", densities[0]),
            5 => format!("above {:.2}", densities[4]),
            _ => format!("{:.2} to {:.2}", densities[level - 1], densities[level]),
        };
        (level_color(level), format!("{letter}: {span}"))
    };
    fruin::LETTERS.into_iter().enumerate().map(entry).collect()
}

impl Scale {
    /// The value from which the color no longer changes.
    pub fn top(self) -> f64 {
        match self {
            Self::Smooth { top, .. } => top,
            Self::Service => 2.2,
        }
    }

    pub fn color(self, value: f64) -> Color {
        self.color_on(AreaKind::Walkway, value)
    }

    /// Fruin's levels depend on the kind of place.
    pub fn color_on(self, kind: AreaKind, value: f64) -> Color {
        match self {
            Self::Smooth { ramp, span: [from, to], top } => {
                ramp.eval_continuous(from + (to - from) * (value / top).min(1.0)).as_array()
            }
            Self::Service => level_color(fruin::level(kind, value)),
        }
    }
}
