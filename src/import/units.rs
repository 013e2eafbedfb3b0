//! Units of length, and which sizes a plan can be believed to have.

use glam::DVec2;

use crate::error::{Error, Result};

/// Each one's name and its length in meters.
const UNITS: [(&str, f64); 6] =
    [("m", 1.0), ("dm", 0.1), ("cm", 0.01), ("mm", 0.001), ("in", 0.0254), ("ft", 0.3048)];

/// In meters: no plan is smaller, and few are larger.
pub const SMALLEST: f64 = 3.0;
const LARGE: f64 = 1000.0;
/// A plan of more m² has more cells than fit at their usual size.
const LARGEST_AREA: f64 = 0.16 * crate::limits::CELLS as f64;

const REMEDY: &str = "give its unit, as in `--unit mm` or `unit = \"mm\"`, or its `scale`";

pub fn meters(unit: &str) -> Result<f64> {
    let word = unit.trim().to_lowercase().replace("metre", "meter");
    let symbol = match word.trim_end_matches('s') {
        "meter" => "m",
        "decimeter" => "dm",
        "centimeter" => "cm",
        "millimeter" => "mm",
        "inch" | "inche" => "in",
        "foot" | "feet" => "ft",
        _ => &word,
    };
    let found = UNITS.iter().find(|(name, _)| *name == symbol);
    found.map(|(_, meters)| *meters).ok_or_else(|| {
        Error::input(format!("unknown unit {}", super::quoted(unit)))
            .help(format!("choose from {}", UNITS.map(|(name, _)| name).join(", ")))
    })
}

pub fn name(scale: f64) -> Option<&'static str> {
    UNITS.iter().find(|(_, meters)| *meters == scale).map(|(name, _)| *name)
}

pub fn check_scale(scale: f64) -> Result<f64> {
    if (1e-6..=1e4).contains(&scale) {
        return Ok(scale);
    }
    Err(Error::input(format!("a scale must be from 0.000001 to 10000 m, but is {scale}")))
}

/// Refuses a plan whose size in meters cannot be right.
pub fn check_size(size: DVec2) -> Result<()> {
    let likely = match size.max_element() {
        ..0.1 => "it may be in degrees, which have to be projected to meters first",
        ..SMALLEST => "it may be drawn to a scale",
        _ if size.element_product() > LARGEST_AREA => "it may be in centimeters or millimeters",
        _ => return Ok(()),
    };
    Err(Error::input(format!("measures {}, so its unit is likely wrong: {likely}", describe(size)))
        .help(REMEDY))
}

/// A doubt about a size that is possible, but unusual.
pub fn doubt(size: DVec2) -> Option<String> {
    (size.max_element() > LARGE).then(|| {
        format!(
            "check the unit: the plan measures {}. If it is in centimeters, {REMEDY}",
            describe(size)
        )
    })
}

pub fn describe(size: DVec2) -> String {
    let decimals = if size.max_element() < 1.0 { 4 } else { 1 };
    format!("{:.decimals$} × {:.decimals$} m", size.x, size.y)
}
