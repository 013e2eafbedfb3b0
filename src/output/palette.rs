//! The colors and scales of all pictures. Color-blind viewers can tell the colors apart.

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

/// Fruin's levels of service for walkways, and the m² per person that each needs.
const LEVELS: [(char, f64); 6] =
    [('A', 3.25), ('B', 2.32), ('C', 1.39), ('D', 0.93), ('E', 0.46), ('F', 0.0)];

/// From 0 for A to 5 for F.
fn level(density: f64) -> usize {
    LEVELS.iter().take_while(|(_, area)| area * density > 1.0).count()
}

pub fn level_of_service(density: f64) -> char {
    LEVELS[level(density)].0
}

fn level_color(level: usize) -> Color {
    colorous::RED_YELLOW_BLUE
        .eval_continuous([0.97, 0.82, 0.66, 0.42, 0.22, 0.02][level])
        .as_array()
}

/// Each level's color, and its letter with the densities that it stands for.
pub fn service_legend() -> Vec<(Color, String)> {
    let entry = |(level, &(letter, area)): (usize, &(char, f64))| {
        let span = match level {
            0 => format!("up to {:.2}", 1.0 / area),
            5 => format!("above {:.2}", 1.0 / LEVELS[4].1),
            _ => format!("{:.2} to {:.2}", 1.0 / LEVELS[level - 1].1, 1.0 / area),
        };
        (level_color(level), format!("{letter}: {span}"))
    };
    LEVELS.iter().enumerate().map(entry).collect()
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
        match self {
            Self::Smooth { ramp, span: [from, to], top } => {
                ramp.eval_continuous(from + (to - from) * (value / top).min(1.0)).as_array()
            }
            Self::Service => level_color(level(value)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn levels_of_service_change_at_fruins_areas_per_person() {
        let areas = [100.0, 3.3, 3.2, 2.4, 2.3, 1.4, 1.3, 1.0, 0.9, 0.5, 0.4];
        assert_eq!(
            String::from_iter(areas.map(|area| level_of_service(1.0 / area))),
            "AABBCCDDEEF"
        );
    }
}
