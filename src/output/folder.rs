//! The files that `--out` writes.

use std::path::Path;

use rayon::prelude::*;

use super::file::PendingFile;
use super::maps::{self, MEASURES};
use super::picture::heatmap::Atlas;
use super::{curve, text};
use crate::error::{Error, Result};
use crate::simulation::{Results, Simulation};

const CURVE: &str = "evacuation_curve.csv";
const MAPS: &str = "maps.csv";

pub struct Folder {
    summary: PendingFile,
    curve: PendingFile,
    /// The table, and a picture for each measure.
    maps: Option<(PendingFile, Vec<PendingFile>)>,
}

impl Folder {
    pub fn tables(path: &Path) -> [std::path::PathBuf; 2] {
        [CURVE, MAPS].map(|name| path.join(name))
    }

    /// Fails now, before the run, if a file could not be put in place.
    pub fn create(path: &Path, simulation: &Simulation, replace: bool) -> Result<Self> {
        let file = |name: &str| PendingFile::create(&path.join(name), replace);
        let pictures =
            || MEASURES.iter().map(|it| file(&format!("{}.png", it.name))).collect::<Result<_>>();
        Ok(Self {
            summary: file("summary.json")?,
            curve: file(CURVE)?,
            maps: match simulation.world.patchwork {
                Some(_) => Some((file(MAPS)?, pictures()?)),
                None => None,
            },
        })
    }

    pub fn write(self, simulation: &Simulation, results: &Results, json: &str) -> Result<()> {
        let people = simulation.engine.people()?;
        self.curve.write(|out| curve::write(out, results, &people))?;
        self.summary.write(|out| writeln!(out, "{json}"))?;
        let Some((table, pictures)) = self.maps else { return Ok(()) };

        let (spec, world) = (simulation.scenario.spec(), &simulation.world);
        let squares = maps::squares(world, &*simulation.engine.maps()?, simulation.progress.now);
        table.write(|out| maps::write_csv(out, spec, &squares))?;
        let atlas = Atlas::new(spec, &world.layout).map_err(|it| Error::machine(it.to_string()))?;
        let Results { scenario, profile, seed, simulated_s, .. } = results;
        let people = text::people(results.people);
        let subtitle = format!(
            "{scenario}: {people}, {profile} profile, seed {seed}, from 0 to {simulated_s:.1} s. The axes are in meters."
        );
        (pictures.into_par_iter().zip(&MEASURES)).try_for_each(|(file, measure)| {
            file.write(|out| out.write_all(&atlas.png(measure, &squares, &subtitle)?))
        })
    }
}
