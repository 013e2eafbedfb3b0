//! `report.html`: one scenario's runs, or several scenarios side by side.

mod basis;
mod comparison;
mod congestion;
mod curves;
mod differences;
mod fire;
mod opening;
mod origin;
mod series;

pub use comparison::labels;

use std::path::{Path, PathBuf};

use series::Series;

use super::basis::Basis;
use super::file::PendingFile;
use super::html::Page;
use super::maps::MEASURES;
use super::names::{BASIS, FIRE_MAPS, PLAN};
use super::stored::Pool;
use super::text::{count, optional};
use super::text_summary::{
    AREA_COLUMNS, LIFT_COLUMNS, NUMBERED_OPENINGS, OPENING_COLUMNS, REFUGE_COLUMNS,
    SERVICE_COLUMNS, area_row, lift_row, opening_row, refuge_row,
};
use crate::error::{Error, Result};
use crate::simulation::{Flow, Opening, Results, Statistics};
use crate::{import, limits};

/// More warnings are only counted.
const WARNINGS: usize = 30;

/// Returns what to warn of: the pictures that are broken, which the page says too.
pub fn write(file: PendingFile, pools: &[Pool]) -> Result<Vec<String>> {
    let mut broken = Vec::new();
    let labels = labels(pools);
    let mut page = Page::new(&format!("Evacuation report: {}", labels.join(", ")));
    if pools.len() > 1 {
        page.within("article", |page| comparison::write(page, pools, &labels))?;
    }
    for (pool, label) in pools.iter().zip(&labels) {
        page.within("article", |page| write_pool(page, pool, label, &mut broken))?;
    }
    file.write(|out| out.write_all(page.finish().as_bytes()))?;
    Ok(broken)
}

pub fn drawing_failed(error: std::io::Error) -> Error {
    Error::machine(format!("a chart cannot be drawn: {error}"))
}

impl Pool {
    /// The first run that has a file of this name, and the path of that file.
    fn file(&self, name: &str) -> Option<(u64, PathBuf)> {
        self.folders
            .iter()
            .map(|(seed, folder)| (*seed, folder.join(name)))
            .find(|(_, path)| path.is_file())
    }

    fn basis(&self) -> Result<Option<Basis>> {
        self.file(BASIS).map(|(_, path)| Basis::read(&path)).transpose()
    }

    fn results(&self) -> impl Iterator<Item = &Results> + Clone {
        self.batch.runs.iter().map(|run| &run.results)
    }

    fn mean(&self, figure: impl Fn(&Results) -> Option<f64>) -> Option<f64> {
        Statistics::of(self.results().map(figure)).mean
    }

    fn is_batch(&self) -> bool {
        self.batch.runs.len() > 1
    }
}

fn write_pool(page: &mut Page, pool: &Pool, label: &str, broken: &mut Vec<String>) -> Result<()> {
    let (batch, first) = (&pool.batch, &pool.batch.runs[0].results);
    page.text("h1", label);
    page.text("p class=note", &format!("Evacuation report. {}.", batch.setting()));
    // The details are of the run that has the pictures.
    let plan = pool.file(PLAN);
    let shown = plan
        .as_ref()
        .and_then(|(seed, _)| pool.results().find(|it| it.seed == *seed))
        .unwrap_or(first);
    let (basis, series) = (pool.basis()?, Series::of(pool)?);
    opening::write(page, pool, shown, basis.as_ref());
    if pool.is_batch() {
        page.section("Over all runs", |page| page.table(&Statistics::COLUMNS, batch.rows()));
    }
    batch.caveats().for_each(|caveat| page.text("p class=note", &caveat));
    write_warnings(page, pool);
    if let Some((_, path)) = &plan {
        page.within("section class=plan", |page| {
            page.text("h2", "The plan");
            picture(page, path, "The plan with its exits, and the people at time 0", broken)
        });
    }
    fire::write(page, pool, shown);
    for (name, description) in
        FIRE_MAPS.into_iter().rev().take(2).chain(FIRE_MAPS.into_iter().take(4))
    {
        pool.file(name).iter().for_each(|(_, path)| picture(page, path, description, broken));
    }
    write_openings(page, shown);
    congestion::write(page, pool)?;
    basis::write_assumptions(page, shown, basis.as_ref());

    curves::write(page, pool)?;
    series::write_clearances(page, pool, series.as_ref());
    write_flows(page, pool, "Exit", |it| &it.exits);
    write_flows(page, pool, "Door", |it| &it.doors);
    write_flows(page, pool, "Line", |it| &it.lines);
    if !shown.refuges.is_empty() {
        page.section(&format!("Refuges, with seed {}", shown.seed), |page| {
            page.table(&REFUGE_COLUMNS, shown.refuges.iter().map(refuge_row))
        });
    }
    if !shown.lifts.is_empty() {
        page.section(&format!("Lifts, with seed {}", shown.seed), |page| {
            page.table(&LIFT_COLUMNS, shown.lifts.iter().map(lift_row))
        });
    }
    if !batch.services.is_empty() {
        let heading = if pool.is_batch() { "Services, on average" } else { "Services" };
        page.section(heading, |page| page.table(&SERVICE_COLUMNS, batch.service_rows()));
    }
    if !shown.areas.is_empty() {
        page.section(&format!("Areas, with seed {}", shown.seed), |page| {
            page.table(&AREA_COLUMNS, shown.areas.iter().map(area_row))
        });
    }
    series.iter().try_for_each(|it| it.write(page))?;
    let maps = Vec::from_iter(
        MEASURES.iter().filter_map(|measure| Some((measure, pool.file(&measure.file_name())?))),
    );
    if let Some((_, (seed, _))) = maps.first() {
        page.text("h2", &format!("Maps, with seed {seed}"));
    }
    maps.iter().for_each(|(measure, (_, path))| picture(page, path, measure.title, broken));
    origin::write(page, pool)
}

fn picture(page: &mut Page, path: &Path, description: &str, broken: &mut Vec<String>) {
    match import::text::bytes(path).ok().filter(|bytes| is_whole_png(bytes)) {
        Some(bytes) => page.picture(&bytes, description),
        None => {
            let name = path.file_name().unwrap_or_default().display();
            page.text("p class=alert", &format!("The picture {name} is broken, and is left out."));
            broken.push(format!("{}: is broken, and is left out of the report", path.display()));
        }
    }
}

/// Checks the checksums of its chunks, without unpacking it.
fn is_whole_png(bytes: &[u8]) -> bool {
    let is_small =
        |info: &png::Info| u64::from(info.width) * u64::from(info.height) <= limits::PIXELS;
    let reader = png::Decoder::new(std::io::Cursor::new(bytes)).read_info();
    reader.is_ok_and(|mut reader| is_small(reader.info()) && reader.finish().is_ok())
}

/// With the numbers that they have on the plan of that run.
fn write_openings(page: &mut Page, results: &Results) {
    let saturated = Opening::saturated(&results.openings);
    if saturated.is_empty() {
        return;
    }
    page.section(&format!("Saturated openings, with seed {}", results.seed), |page| {
        let shown = match saturated.len() > NUMBERED_OPENINGS {
            true => format!("Of {}, these are the {NUMBERED_OPENINGS} that", count(saturated.len() as u64)),
            false => "First come those that".to_owned(),
        };
        page.text("p class=note", &format!(
            "Each reached 80 % of its limit over 15 s. {shown} need the longest for their people. The plan shows their numbers."
        ));
        let row = |(number, opening): (usize, &&Opening)| {
            let mut row = opening_row(opening);
            row[0] = format!("{number}. {}", row[0]);
            row
        };
        page.table(&OPENING_COLUMNS, (1..=NUMBERED_OPENINGS).zip(&saturated).map(row));
    });
}

fn write_warnings(page: &mut Page, pool: &Pool) {
    let warnings = indexmap::IndexSet::<_>::from_iter(
        pool.results().flat_map(|it| &it.warnings).map(String::as_str),
    );
    if !warnings.is_empty() {
        page.section("Warnings", |page| {
            let more = (warnings.len() > WARNINGS).then(|| {
                format!("and {} more, which summary.json lists", warnings.len() - WARNINGS)
            });
            page.list(warnings.iter().copied().take(WARNINGS).chain(more.as_deref()));
        });
    }
}

fn write_flows(page: &mut Page, pool: &Pool, kind: &str, list: fn(&Results) -> &Vec<Flow>) {
    let flows = list(&pool.batch.runs[0].results);
    if flows.is_empty() {
        return;
    }
    let has_ways = flows[0].forward.is_some();
    let row = |(index, flow): (usize, &Flow)| {
        // A mean is over the runs in which anyone passed.
        let mean = |figure: fn(&Flow) -> Option<f64>| {
            Statistics::of(pool.results().filter_map(|it| figure(list(it).get(index)?)).map(Some))
                .mean
        };
        let people = mean(|it| Some(it.count.into()));
        let share = people
            .zip(pool.mean(|it| Some(it.people.into())))
            .map(|(some, all)| 100.0 * some / all.max(1.0));
        let people = if pool.is_batch() { optional(people, 1) } else { count(flow.count) };
        let ways = [mean(|it| it.forward.map(f64::from)), mean(|it| it.backward.map(f64::from))];
        let ways = ways
            .into_iter()
            .filter(|_| has_ways)
            .map(|it| optional(it, usize::from(pool.is_batch())));
        let figures = [
            flow.name.clone(),
            people,
            optional(share, 1),
            optional(mean(|it| it.first_s), 1),
            optional(mean(|it| it.last_s), 1),
            optional(mean(|it| it.flow_per_s), 2),
        ];
        figures.into_iter().chain(ways)
    };
    let header = [kind, "People", "Share %", "First s", "Last s", "Flow /s", "Forward", "Backward"];
    page.section(
        &format!("{kind}s{}", if pool.is_batch() { ", on average" } else { "" }),
        |page| {
            page.table(&header[..if has_ways { 8 } else { 6 }], flows.iter().enumerate().map(row));
        },
    );
}
