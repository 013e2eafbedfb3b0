//! Checks one `[[crowds]]` table.

use glam::DVec2;

use super::format;
use super::mistake::{Checked, Key};
use super::outline::coordinates;
use super::reading::Plain;
use super::shape::Library;
use super::spec::{Crowd, Place, Placement, Quantity};
use crate::limits;

/// The word for whichever exit is closest.
pub const NEAREST: &str = "nearest";

pub fn read(
    written: &format::Crowd,
    (key, name, floor): (Key, String, usize),
    exits: &[Place],
    library: Library,
) -> Checked<Crowd> {
    let quantity = |field, written: &Option<format::Quantity>, default, range, unit| match written {
        Some(written) => Quantity::read(written, &key.field(field), range, unit),
        None => Ok(default),
    };
    for (field, value) in
        [("aggressiveness", &written.aggressiveness), ("carefulness", &written.carefulness)]
    {
        if !quantity(field, value, Quantity::ZERO, 0.0..=1.0, "")?.is_zero() {
            return Err(key.field(field).mistake("must be 0: this version has no behavior maps"));
        }
    }
    Ok(Crowd {
        placement: placement(written, &key, library)?,
        exits: shares(written, &key.field("exit"), exits)?,
        speed: quantity("speed", &written.speed, Quantity::SPEED, 0.05..=10.0, " m/s")?,
        delay: quantity("delay", &written.delay, Quantity::ZERO, 0.0..=limits::SECONDS, " s")?,
        key,
        name,
        floor,
    })
}

fn placement(written: &format::Crowd, key: &Key, library: Library) -> Checked<Placement> {
    let area = |shapes| library.region(shapes, &key.field("area"));
    match (&written.area, written.count, written.density, &written.positions) {
        (Some(shapes), Some(count), None, None) => {
            let count = key.field("count").whole(count, 0..=limits::PEOPLE)?;
            Ok(Placement::Count(area(shapes)?, count))
        }
        (Some(shapes), None, Some(density), None) => {
            let density = key.field("density").within(density, 0.0..=400.0, " persons/m²")?;
            Ok(Placement::Density(area(shapes)?, density))
        }
        (None, count, None, Some(positions)) => {
            let listed = positions.len();
            if let Some(count) = count.filter(|&count| count != listed as f64) {
                let cause = format!("is {count}, but `positions` lists {listed}");
                return Err(key.field("count").mistake(cause).help("leave out `count`"));
            }
            let key = key.field("positions");
            (positions.iter().enumerate())
                .map(|(index, position)| coordinates(*position, &key.item(index)).map(DVec2::from))
                .collect::<Checked<_>>()
                .map(Placement::Positions)
        }
        _ => {
            Err(key
                .mistake("needs an `area` with either `count` or `density`, or else `positions`"))
        }
    }
}

fn shares(
    written: &format::Crowd,
    key: &Key,
    exits: &[Place],
) -> Checked<Vec<(Option<usize>, f64)>> {
    let find = |name: &str, key: &Key| match exits.iter().position(|exit| exit.name == name) {
        None if name != NEAREST => {
            let known: Vec<&str> =
                exits.iter().map(|exit| exit.name.as_str()).chain([NEAREST]).collect();
            Err(key.unknown("exit", name, &known))
        }
        exit => Ok(exit),
    };
    let table = match &written.exit {
        None => return Ok(vec![(None, 1.0)]),
        Some(Plain::Value(name)) => return Ok(vec![(find(name, key)?, 1.0)]),
        Some(Plain::Table(table)) => table,
    };
    let mut shares = Vec::new();
    for (name, &share) in table {
        let key = key.field(name);
        shares.push((find(name, &key)?, key.within(share, 0.0..=1.0, "")?));
    }
    // Thirds written as 0.33 are close enough.
    let sum = shares.iter().fold(0.0, |sum, (_, share)| sum + share);
    if (sum - 1.0).abs() > 0.021 {
        return Err(key.mistake(format!("the shares add up to {sum:.3}, not to 1")));
    }
    Ok(shares.into_iter().map(|(exit, share)| (exit, share / sum)).collect())
}
