//! Units of length, and which sizes a plan can be believed to have.

use glam::DVec2;

use crate::error::{Error, Result};

const US_FOOT: f64 = 1200.0 / 3937.0;

/// Each one's name and its length in meters.
const UNITS: [(&str, f64); 7] = [
    ("m", 1.0),
    ("dm", 0.1),
    ("cm", 0.01),
    ("mm", 0.001),
    ("in", 0.0254),
    ("ft", 0.3048),
    ("us-ft", US_FOOT),
];

/// The meters that each value of a DXF file's `$INSUNITS` stands for. With 0 it declares no unit.
#[rustfmt::skip]
const DXF_CODES: [f64; 25] = [
    1.0, 0.0254, 0.3048, 1609.344,                          // none, inch, foot, mile
    0.001, 0.01, 1.0, 1000.0,                               // mm, cm, m, km
    2.54e-8, 2.54e-5, 0.9144,                               // microinch, mil, yard
    1e-10, 1e-9, 1e-6, 0.1, 10.0, 100.0, 1e9,               // Å, nm, µm, dm, dam, hm, Gm
    1.495_978_707e11, 9.460_730_472_58e15, 3.085_677_58e16, // au, light year, parsec
    US_FOOT, US_FOOT / 12.0, 3.0 * US_FOOT, 5280.0 * US_FOOT,
];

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

pub fn of_dxf_code(code: f64) -> Option<f64> {
    (0..).zip(DXF_CODES).find(|(known, _)| f64::from(*known) == code).map(|(_, meters)| meters)
}

/// The other usual units in which a plan that was read with `scale` would be a building or a site.
pub fn alternatives(size: DVec2, scale: f64) -> impl Iterator<Item = (&'static str, f64)> {
    let is_likely =
        move |meters: f64| (SMALLEST..LARGE).contains(&(size.max_element() / scale * meters));
    UNITS.into_iter().filter(move |&(_, it)| it != scale && it != US_FOOT && is_likely(it))
}

pub fn check_scale(scale: f64) -> Result<f64> {
    if (1e-6..=1e4).contains(&scale) {
        return Ok(scale);
    }
    Err(Error::input(format!("a scale must be from 0.000001 to 10000 m, but is {scale}")))
}

/// Refuses a plan whose size in meters cannot be right.
pub fn check_size(size: DVec2, scale: f64) -> Result<()> {
    let likely = match size.max_element() {
        ..0.1 => "it may be in degrees, which have to be projected to meters first",
        ..SMALLEST => "it may be drawn to a scale",
        _ if size.element_product() > LARGEST_AREA => "it may be in centimeters or millimeters",
        _ => return Ok(()),
    };
    let error =
        Error::input(format!("measures {}, so its unit is likely wrong: {likely}", describe(size)));
    let fits = alternatives(size, scale).map(|(unit, meters)| {
        format!("`--unit {unit}` makes it {}", describe(size / scale * meters))
    });
    Err(fits.fold(error.help(REMEDY), Error::help))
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
