//! The quantities of FDS that bear on people, and how they convert.

use crate::model::smoke::conditions::Condition;

#[derive(Debug)]
pub struct Quantity {
    /// What its name ends in. That of the species may come before it.
    pub name: &'static str,
    pub unit: &'static str,
    pub condition: Condition,
    pub convert: fn(f32) -> f32,
}

const fn quantity(
    name: &'static str,
    unit: &'static str,
    condition: Condition,
    convert: fn(f32) -> f32,
) -> Quantity {
    Quantity { name, unit, condition, convert }
}

/// In kW/m²: the integrated intensity in a room at 20 °C.
const AMBIENT_INTENSITY: f32 = 1.675;

/// Where a case has two quantities for one condition, the earlier one here is used.
pub static QUANTITIES: [Quantity; 10] = [
    quantity("EXTINCTION COEFFICIENT", "1/m", Condition::Extinction, |it| it),
    quantity("OPTICAL DENSITY", "1/m", Condition::Extinction, |it| it * std::f32::consts::LN_10),
    // With FDS's default of 8,700 m²/kg.
    quantity("SOOT DENSITY", "kg/m3", Condition::Extinction, |it| it * 8700.0),
    // By default FDS gives 3 / K, and 30 m in clean air.
    quantity("VISIBILITY", "m", Condition::Extinction, |it| {
        if it > 29.99 { 0.0 } else { 3.0 / it.max(0.03) }
    }),
    quantity("CARBON MONOXIDE VOLUME FRACTION", "mol/mol", Condition::CarbonMonoxide, |it| {
        it * 1e6
    }),
    quantity("CARBON DIOXIDE VOLUME FRACTION", "mol/mol", Condition::CarbonDioxide, |it| {
        it * 100.0
    }),
    quantity("OXYGEN VOLUME FRACTION", "mol/mol", Condition::Oxygen, |it| it * 100.0),
    quantity("HYDROGEN CYANIDE VOLUME FRACTION", "mol/mol", Condition::Cyanide, |it| it * 1e6),
    quantity("TEMPERATURE", "C", Condition::Temperature, |it| it),
    // All of the excess is taken to come from one side, which is the worst.
    quantity("INTEGRATED INTENSITY", "kW/m2", Condition::HeatFlux, |it| it - AMBIENT_INTENSITY),
];

/// The index in `QUANTITIES` of the quantity that a slice's name stands for.
pub fn find(name: &str) -> Option<usize> {
    QUANTITIES.iter().position(|it| match name.strip_suffix(it.name) {
        Some("") => true,
        Some(species) => it.condition == Condition::Extinction && species.ends_with(' '),
        None => false,
    })
}
