//! What a fire does to the air, and the doses that follow from it. The host works these out in floats, once for
//! each second and place, and the engines get integers.

use std::sync::LazyLock;

use libm::{exp, pow};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
pub enum Condition {
    Extinction,
    CarbonMonoxide,
    CarbonDioxide,
    Oxygen,
    Cyanide,
    Temperature,
    HeatFlux,
}

/// A value of each [`Condition`].
pub type Conditions = [f32; 7];

/// Each condition with its key in a scenario, its unit, its value in clean air and the most that it can be.
const TABLE: [(Condition, &str, &str, f32, f32); 7] = [
    (Condition::Extinction, "extinction", "/m", 0.0, 100.0),
    (Condition::CarbonMonoxide, "co_ppm", "ppm", 0.0, 1e6),
    (Condition::CarbonDioxide, "co2_percent", "%", 0.0, 100.0),
    (Condition::Oxygen, "o2_percent", "%", 20.9, 100.0),
    (Condition::Cyanide, "hcn_ppm", "ppm", 0.0, 1e6),
    (Condition::Temperature, "temperature", "°C", 20.0, 2000.0),
    (Condition::HeatFlux, "heat_flux", "kW/m²", 0.0, 1000.0),
];

impl Condition {
    pub fn all() -> [Self; 7] {
        TABLE.map(|it| it.0)
    }

    pub fn clean() -> Conditions {
        TABLE.map(|it| it.3)
    }

    pub fn key(self) -> &'static str {
        TABLE[self as usize].1
    }

    pub fn unit(self) -> &'static str {
        TABLE[self as usize].2
    }

    pub fn range(self) -> std::ops::RangeInclusive<f64> {
        (if self == Self::Temperature { -100.0 } else { 0.0 })..=TABLE[self as usize].4.into()
    }

    #[inline]
    pub fn is_worse(self, value: f32, than: f32) -> bool {
        if self == Self::Oxygen { value < than } else { value > than }
    }
}

/// A function as straight lines between its values, which is far quicker. All of ours curve upward, so this
/// overstates them, by under 0.1 % of any dose that matters.
struct Table {
    function: fn(f64) -> f64,
    values: Vec<f32>,
    per_unit: f32,
}

impl Table {
    const STEPS: u32 = 4096;

    /// It covers 0 to `top`. Past that the function itself is called.
    fn new(top: f64, function: fn(f64) -> f64) -> Self {
        let per_unit = f64::from(Self::STEPS) / top;
        let values =
            (0..=Self::STEPS).map(|nth| function(f64::from(nth) / per_unit) as f32).collect();
        Self { function, values, per_unit: per_unit as f32 }
    }

    #[inline]
    fn at(&self, x: f32) -> f32 {
        let place = x * self.per_unit;
        match self.values.get(place as usize..).and_then(<[f32]>::first_chunk) {
            Some([below, above]) => below + (above - below) * (place - (place as usize) as f32),
            None => (self.function)(x.into()).min(1e6) as f32,
        }
    }
}

/// The terms of the doses, per minute.
struct Terms {
    carbon_monoxide: Table,
    cyanide: Table,
    hyperventilation: Table,
    lack_of_oxygen: Table,
    /// Without clothes, and with them.
    convection: [Table; 2],
    radiation: Table,
}

static TERMS: LazyLock<Terms> = LazyLock::new(|| Terms {
    carbon_monoxide: Table::new(8192.0, |ppm| 2.7641667e-5 * pow(ppm, 1.036)),
    cyanide: Table::new(256.0, |ppm| (exp(ppm / 43.0) - 1.0) / 220.0),
    hyperventilation: Table::new(16.0, |percent| exp(0.1903 * percent + 2.0004) / 7.1),
    lack_of_oxygen: Table::new(32.0, |percent| exp(0.54 * (20.9 - percent) - 8.13)),
    convection: [
        Table::new(512.0, |it| pow(it, 3.4) / 5e7),
        Table::new(512.0, |it| pow(it, 3.61) / 4.1e8),
    ],
    radiation: Table::new(32.0, |flux| pow(flux, 1.33) / 10.0),
});

/// In °C. Cooler air does not heat the skin.
const SKIN: f32 = 35.0;
/// In kW/m². Less can be borne for many minutes.
const BEARABLE_FLUX: f32 = 2.5;

/// The toxic and the heat dose that a second adds, where 1 incapacitates. The first is FDS's own function, after
/// Purser, for light work and without irritants.
#[inline]
pub fn dose_rates(
    &[_, co, co2, o2, hcn, temperature, flux]: &Conditions,
    is_clothed: bool,
) -> [f32; 2] {
    let terms = &*TERMS;
    let term = |table: &Table, value: f32, counts: bool| if counts { table.at(value) } else { 0.0 };
    let breathing = if co2 > 0.0 { terms.hyperventilation.at(co2) } else { 1.0 };
    let toxic = (term(&terms.carbon_monoxide, co, co > 0.0) + term(&terms.cyanide, hcn, hcn > 0.0))
        * breathing
        + term(&terms.lack_of_oxygen, o2, o2 < 20.0);
    let heat = term(&terms.convection[usize::from(is_clothed)], temperature, temperature > SKIN)
        + term(&terms.radiation, flux, flux >= BEARABLE_FLUX);
    [toxic / 60.0, heat / 60.0]
}
