//! The files that `--out` writes for one run.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use rayon::prelude::*;

use super::basis::Basis;
use super::file::PendingFile;
use super::maps::{self, MEASURES, Square};
use super::names::{
    BASIS, CURVE, EXITS, FIRE_MAPS, LINES, MAPS, PEOPLE, PLAN, REPORT, SCENARIO, SERIES, SUMMARY,
};
use super::picture::heatmap::Atlas;
use super::picture::preview;
use super::recording::Chronicle;
use super::{curve, hot_spots, report, stored, tables, text};
use crate::error::{Error, Result};
use crate::model::time::Time;
use crate::simulation::{Opening, Results, Simulation};

/// The size of the plan's picture, in pixels.
const PLAN_ROOM: glam::Vec2 = glam::vec2(1300.0, 1000.0);

pub struct Folder {
    path: PathBuf,
    /// By name.
    files: IndexMap<String, PendingFile>,
    /// The files of an earlier run, which must not pass for this one's.
    stale: Vec<PathBuf>,
    /// What the caller has to record during the run. `None` if the run gets no report.
    pub chronicle: Option<Chronicle>,
}

fn map_names() -> impl Iterator<Item = String> {
    [MAPS.to_owned()].into_iter().chain(MEASURES.iter().map(|measure| measure.file_name()))
}

impl Folder {
    /// Every file that a run can write there.
    pub fn paths(path: &Path) -> Vec<PathBuf> {
        let names = [SUMMARY, CURVE, PEOPLE, EXITS, LINES, REPORT, PLAN, SCENARIO, SERIES, BASIS]
            .map(str::to_owned);
        names
            .into_iter()
            .chain(map_names())
            .chain(FIRE_MAPS.map(|it| it.0.to_owned()))
            .map(|name| path.join(name))
            .collect()
    }

    /// Fails now, before the run, if a file could not be put in place.
    pub fn create(
        path: &Path,
        simulation: &Simulation,
        has_report: bool,
        replace: bool,
    ) -> Result<Self> {
        let mut names = Vec::from([SUMMARY, CURVE, PEOPLE, EXITS, LINES].map(str::to_owned));
        if has_report {
            names.extend([REPORT, PLAN, SCENARIO, SERIES, BASIS].map(str::to_owned));
            names.extend(map_names().filter(|_| simulation.world.patchwork.is_some()));
            let has_fire = simulation.world.patchwork.is_some() && simulation.world.smoke.is_some();
            names.extend(FIRE_MAPS.iter().filter(|_| has_fire).map(|it| it.0.to_owned()));
        }
        let mut stale = Self::paths(path);
        stale.retain(|it| replace && !names.iter().any(|name| it.ends_with(name)));
        let file =
            |name: String| PendingFile::create(&path.join(&name), replace).map(|file| (name, file));
        Ok(Self {
            path: path.to_owned(),
            files: names.into_iter().map(file).collect::<Result<_>>()?,
            stale,
            chronicle: has_report.then(|| Chronicle::new(simulation)),
        })
    }

    /// The summary comes after the tables, so a folder that has one is whole.
    pub fn write(mut self, simulation: &Simulation, results: &Results, json: &str) -> Result<()> {
        let (states, people) = (simulation.engine.people()?, simulation.people()?);
        let tallies = simulation.engine.tallies()?;
        if !self.stale.is_empty() {
            // The earlier run is about to lose files, so its summary no longer marks a whole one.
            self.stale.push(self.path.join(SUMMARY));
        }
        remove(&self.stale)?;
        self.put(CURVE, |out| curve::write(out, results, &simulation.world, &states))?;
        self.put(PEOPLE, |out| tables::write_people(out, simulation, &people, &states, &tallies))?;
        self.put(EXITS, |out| tables::write_exits(out, results))?;
        self.put(LINES, |out| tables::write_lines(out, results))?;
        let (scenario, world) = (&simulation.scenario, &simulation.world);
        self.put(SCENARIO, |out| out.write_all(scenario.to_toml().as_bytes()))?;
        if let Some(Chronicle { series, at_alarm, .. }) = self.chronicle.take() {
            self.put(SERIES, |out| series.write(out))?;
            let basis =
                Basis::new(scenario.spec(), world, at_alarm.map(|it| it.calculate(results)));
            self.put(BASIS, |out| Ok(serde_json::to_writer(out, &basis)?))?;
        }
        let squares = match self.files.contains_key(MAPS) {
            true => maps::squares(
                scenario.spec(),
                world,
                &*simulation.engine.maps()?,
                simulation.progress.now,
            ),
            false => Vec::new(),
        };
        self.put(PLAN, |out| {
            let hot_spots = hot_spots::among(squares.iter().map(|it| it.hot_spot(scenario.spec())));
            let saturated = Opening::saturated(&results.openings);
            out.write_all(&preview::png(
                scenario,
                world,
                &world.bottlenecks,
                &saturated,
                &hot_spots,
                PLAN_ROOM,
            )?)
        })?;
        if self.files.contains_key(MAPS) {
            self.write_maps(simulation, results, &squares)?;
        }
        self.put(SUMMARY, |out| writeln!(out, "{json}"))?;
        let Some(file) = self.files.swap_remove(REPORT) else { return Ok(()) };
        report::write(file, &stored::pools(stored::read(&self.path)?)?).map(drop)
    }

    /// Does nothing if this run has no such file.
    fn put(
        &mut self,
        name: &str,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        self.files.swap_remove(name).map_or(Ok(()), |file| file.write(write))
    }

    fn write_maps(
        &mut self,
        simulation: &Simulation,
        results: &Results,
        squares: &[Square],
    ) -> Result<()> {
        let (spec, world) = (simulation.scenario.spec(), &simulation.world);
        let [start, end] = maps::period(world, simulation.progress.now);
        let is_whole = results.remaining == 0 && end >= simulation.time();
        self.put(MAPS, |out| maps::write_csv(out, spec, squares, is_whole))?;
        let atlas = Atlas::new(spec, &world.layout).map_err(|it| Error::machine(it.to_string()))?;
        let Results { scenario, profile, seed, .. } = results;
        let side = text::rounded(
            world.layout.cell_size
                * world.patchwork.as_ref().map_or(1.0, |it| it.rules.side.into()),
        );
        let people = text::people(results.people);
        let subtitle = format!(
            "{scenario}: {people}, {profile} profile, seed {seed}, from {start} to {end:.1} s. \
             Cells of {side} m; the axes are in meters."
        );
        if let Some(smoke) = &world.smoke {
            let [snapshots @ .., aset, margin] = FIRE_MAPS.map(|it| it.0);
            let setting = format!("{scenario}. The axes are in meters.");
            for (quarters, name) in (1..).zip(snapshots) {
                let seconds = (simulation.time() * f64::from(quarters) / 4.0).floor();
                let air = smoke.air_at(Time::from_seconds(seconds))?;
                self.put(name, |out| {
                    out.write_all(&atlas.smoke_png(world, &air, seconds, &setting)?)
                })?;
            }
            self.put(aset, |out| out.write_all(&atlas.aset_png(world, smoke, &setting)?))?;
            self.put(margin, |out| {
                out.write_all(&atlas.margin_png(squares, is_whole, &subtitle)?)
            })?;
        }
        let pictures = MEASURES
            .iter()
            .filter_map(|measure| Some((self.files.swap_remove(&measure.file_name())?, measure)));
        (Vec::from_iter(pictures).into_par_iter()).try_for_each(|(file, measure)| {
            file.write(|out| out.write_all(&atlas.png(measure, squares, &subtitle)?))
        })
    }
}

/// Removes those of the files that exist.
pub fn remove(paths: &[PathBuf]) -> Result<()> {
    paths.iter().filter(|path| path.is_file()).try_for_each(|path| {
        std::fs::remove_file(path).map_err(|error| {
            Error::machine(format!("{}: cannot be removed: {error}", path.display()))
        })
    })
}
