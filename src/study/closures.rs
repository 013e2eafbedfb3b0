//! The ways out that a study closes in turn.

use geo::{Area, BooleanOps};

use super::Input;
use crate::error::Result;
use crate::scenario::Scenario;
use crate::scenario::spec::Stair;

pub const KEY: &str = "out_of_use";

impl Input {
    /// Leaves all open, and then closes each exit and each stair in turn. Stairs that lie above
    /// each other are one stairwell, and close together.
    pub fn closures(scenario: &Scenario) -> Result<Self> {
        let spec = scenario.spec();
        let continues = |a: &Stair, b: &Stair| {
            a.lower != a.label.floor
                && (a.label.floor == b.lower || b.label.floor == a.lower)
                && a.footprint.intersection(&b.footprint).unsigned_area()
                    > 0.25 * a.footprint.unsigned_area()
        };
        let mut wells = Vec::<Vec<&Stair>>::new();
        for stair in &spec.stairs {
            let joined = wells.extract_if(.., |well| well.iter().any(|it| continues(it, stair)));
            let well = joined.flatten().chain([stair]).collect();
            wells.push(well);
        }
        let exits = spec.exits.iter().map(|it| vec![&it.place.label.name]);
        let stairs = wells.iter().map(|well| well.iter().map(|it| &it.label.name).collect());
        let closed = [Vec::new()].into_iter().chain(exits).chain(stairs);
        let value = |names: Vec<&String>| {
            toml::Value::from(Vec::from_iter(spec.out_of_use.iter().chain(names).cloned()))
        };
        Self::list(KEY, closed.map(value))
    }
}
