//! The files that `--out` writes.

use std::path::{Path, PathBuf};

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
    /// The table, then a picture for each measure.
    maps: Vec<PendingFile>,
    /// The maps of an earlier run, which must not pass for this one's.
    stale: Vec<PathBuf>,
}

impl Folder {
    pub fn tables(path: &Path) -> [PathBuf; 2] {
        [CURVE, MAPS].map(|name| path.join(name))
    }

    /// Fails now, before the run, if a file could not be put in place.
    pub fn create(path: &Path, simulation: &Simulation, replace: bool) -> Result<Self> {
        let file = |name: &str| PendingFile::create(&path.join(name), replace);
        let pictures = MEASURES.iter().map(|measure| format!("{}.png", measure.name));
        let maps = [MAPS.to_owned()].into_iter().chain(pictures);
        let (summary, curve) = (file("summary.json")?, file(CURVE)?);
        Ok(match simulation.world.patchwork {
            Some(_) => Self {
                summary,
                curve,
                maps: maps.map(|name| file(&name)).collect::<Result<_>>()?,
                stale: Vec::new(),
            },
            None => Self {
                summary,
                curve,
                maps: Vec::new(),
                stale: maps.filter(|_| replace).map(|name| path.join(name)).collect(),
            },
        })
    }

    pub fn write(self, simulation: &Simulation, results: &Results, json: &str) -> Result<()> {
        let people = simulation.engine.people()?;
        self.curve.write(|out| curve::write(out, results, &people))?;
        self.summary.write(|out| writeln!(out, "{json}"))?;
        for path in self.stale.iter().filter(|path| path.is_file()) {
            std::fs::remove_file(path).map_err(|error| {
                Error::machine(format!("{}: cannot be removed: {error}", path.display()))
            })?;
        }
        let mut files = self.maps.into_iter();
        let Some(table) = files.next() else { return Ok(()) };

        let (spec, world) = (simulation.scenario.spec(), &simulation.world);
        let squares = maps::squares(world, &*simulation.engine.maps()?, simulation.progress.now);
        table.write(|out| maps::write_csv(out, spec, &squares))?;
        let atlas = Atlas::new(spec, &world.layout).map_err(|it| Error::machine(it.to_string()))?;
        let Results { scenario, profile, seed, simulated_s, .. } = results;
        let side = text::rounded(
            world.layout.cell_size
                * world.patchwork.as_ref().map_or(1.0, |it| it.rules.side.into()),
        );
        let people = text::people(results.people);
        let subtitle = format!(
            "{scenario}: {people}, {profile} profile, seed {seed}, from 0 to {simulated_s:.1} s. \
             Cells of {side} m; the axes are in meters."
        );
        (Vec::from_iter(files).into_par_iter().zip(&MEASURES)).try_for_each(|(file, measure)| {
            file.write(|out| out.write_all(&atlas.png(measure, &squares, &subtitle)?))
        })
    }
}
