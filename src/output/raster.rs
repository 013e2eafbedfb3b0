//! One measure of the maps, as an array over a floor.

use super::maps::{self, MEASURES};
use crate::error::{Error, Result};
use crate::scenario::mistake::suggest;
use crate::simulation::Simulation;

/// The values of one measure on the cells of a floor.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Map {
    /// The lower left corner of the first cell: x and y in meters.
    pub origin: [f64; 2],
    /// The side of a cell, in meters. Neighbors within one cell of the maps have the same value.
    pub cell_size: f64,
    /// How many cells a row has.
    pub columns: usize,
    /// Row by row, from the lowest y up. It is not a number where nobody has been.
    pub values: Vec<f64>,
}

impl Simulation {
    /// What the maps have recorded so far. The measures are the columns of `maps.csv`, such as
    /// `peak_density`; `level_of_service` gives the density behind the letter.
    ///
    /// A run has maps if a [`Recorder`](crate::Recorder) made it, or with `maps.enabled = true`.
    pub fn map(&self, measure: &str, floor: &str) -> Result<Map> {
        let (spec, world) = (self.scenario.spec(), &self.world);
        let unknown = |what, name: &str, known: &[&str]| {
            Error::input(format!("unknown {what} `{name}`")).help(suggest(name, known))
        };
        let floors = Vec::from_iter(self.scenario.floors());
        let index = floors
            .iter()
            .position(|it| *it == floor)
            .ok_or_else(|| unknown("floor", floor, &floors))?;
        let measure = (MEASURES.iter().find(|it| it.name == measure))
            .ok_or_else(|| unknown("measure", measure, &MEASURES.map(|it| it.name)))?;
        if world.patchwork.is_none() {
            return Err(Error::input("this run keeps no maps").help("set `maps.enabled` to true"));
        }
        let frame = &world.layout.floors[index];
        let (columns, rows) = (frame.size.x as usize, frame.size.y as usize);
        let mut values = vec![f64::NAN; columns * rows];
        for square in maps::squares(spec, world, &*self.engine.maps()?, self.progress.now) {
            let Some(value) = measure.of(&square).filter(|_| square.floor == index) else {
                continue;
            };
            for block in &square.blocks {
                let [low, high] = block.map(|it| {
                    ((it - frame.origin) / frame.cell_size)
                        .round()
                        .as_uvec2()
                        .min(frame.size.as_uvec2())
                });
                for row in values.chunks_mut(columns).take(high.y as usize).skip(low.y as usize) {
                    row[low.x as usize..high.x as usize].fill(value);
                }
            }
        }
        Ok(Map { origin: frame.origin.into(), cell_size: frame.cell_size, columns, values })
    }
}
