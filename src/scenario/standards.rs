//! Response times and a population that standards give.
//!
//! The figures are second-hand: the standards themselves were not opened. A scenario can state its
//! own in their place.

use super::law::Law;
use super::spec::{Occupant, Quantity};

/// The response times that have names.
pub fn responses() -> Vec<(&'static str, Quantity)> {
    // IMO MSC.1/Circ.1533: log-normal, cut off 300 s after it begins.
    let imo = |mu, sigma, shift| Quantity::shifted(Law::LogNormal { mu, sigma }, shift, 300.0);
    // PD 7974-6: log-normal, by its 1st and 99th percentiles in minutes. M1 and M2 are levels of
    // fire safety management.
    let pd = |first: f64, last: f64| {
        let law = Law::through([[1.0, 60.0 * first], [99.0, 60.0 * last]]);
        Quantity::shifted(law, 0.0, crate::limits::SECONDS)
    };
    vec![
        ("imo-day", imo(3.44, 0.94, 0.0)),
        ("imo-night", imo(3.95, 0.84, 400.0)),
        ("office-m1", pd(0.5, 1.5)),
        ("office-m2", pd(1.0, 3.0)),
        ("shop-m1", pd(0.5, 2.5)),
        ("shop-m2", pd(1.0, 4.0)),
        ("managed-sleeping-m1", pd(10.0, 30.0)),
        ("managed-sleeping-m2", pd(15.0, 40.0)),
        ("hotel-m1", pd(15.0, 30.0)),
        ("hotel-m2", pd(20.0, 40.0)),
    ]
}

/// The passengers of IMO MSC.1/Circ.1533: each group's percentage, and its least and greatest speeds in
/// m/s on the level, down a stair and up one.
const IMO_PASSENGERS: [(&str, f64, [[f64; 2]; 3]); 10] = [
    ("imo-female-under-30", 7.0, [[0.93, 1.55], [0.56, 0.94], [0.47, 0.79]]),
    ("imo-male-under-30", 7.0, [[1.11, 1.85], [0.76, 1.26], [0.50, 0.84]]),
    ("imo-female-30-to-50", 7.0, [[0.71, 1.19], [0.49, 0.81], [0.44, 0.74]]),
    ("imo-male-30-to-50", 7.0, [[0.97, 1.62], [0.64, 1.07], [0.47, 0.79]]),
    ("imo-female-over-50", 16.0, [[0.56, 0.94], [0.45, 0.75], [0.37, 0.61]]),
    ("imo-male-over-50", 16.0, [[0.84, 1.40], [0.50, 0.84], [0.38, 0.64]]),
    ("imo-female-impaired-1", 10.0, [[0.43, 0.71], [0.34, 0.56], [0.28, 0.46]]),
    ("imo-male-impaired-1", 10.0, [[0.64, 1.06], [0.38, 0.64], [0.29, 0.49]]),
    ("imo-female-impaired-2", 10.0, [[0.37, 0.61], [0.29, 0.49], [0.23, 0.39]]),
    ("imo-male-impaired-2", 10.0, [[0.55, 0.91], [0.33, 0.55], [0.25, 0.41]]),
];

/// IMO's speeds on stairs are taken to be along the slope, which is the slower reading. This is how
/// much of that is left in plan, at a riser of 178 mm and a tread of 279 mm.
const IN_PLAN: f64 = 0.843;

/// The types of occupants that have names. Each is a mix of one or more.
pub fn occupants() -> Vec<(&'static str, Vec<Occupant>)> {
    let passengers = IMO_PASSENGERS.map(|(name, percent, [[low, high], down, up])| Occupant {
        names: vec![name.to_owned()],
        share: percent / 100.0,
        speed: Quantity::uniform(low, high),
        stair_speeds: [down, up]
            .map(|it| Some(Quantity::uniform(it[0] * IN_PLAN, it[1] * IN_PLAN))),
        ..Occupant::usual()
    });
    let with_share = |share, it: &Occupant| Occupant { share, ..it.clone() };
    let named = |name: &'static str, mut mix: Vec<Occupant>| {
        mix.iter_mut().for_each(|it| it.names.push(name.to_owned()));
        (name, mix)
    };
    let groups = IMO_PASSENGERS.iter().zip(&passengers);
    let mut all = Vec::from_iter(groups.map(|(row, it)| (row.0, vec![with_share(1.0, it)])));
    all.push(named("imo-crew", passengers[..2].iter().map(|it| with_share(0.5, it)).collect()));
    all.push(named("imo-passengers", passengers.into()));
    all
}
