//! Occupancy, density and flow over time, and the tables of what was cleared when.

use indexmap::IndexMap;

use super::drawing_failed;
use crate::error::Result;
use crate::output::chart::Chart;
use crate::output::html::Page;
use crate::output::names::SERIES;
use crate::output::stored::{self, Pool};
use crate::output::text::{as_text, optional};
use crate::scenario::spec::AreaKind;
use crate::simulation::{Statistics, fruin};

/// A chart has colors for so many lines.
const LINES: usize = 7;
/// A flow is a mean over about 1 / `SMOOTHING` of the run.
const SMOOTHING: usize = 40;

/// Points over time, by name.
type Curves = IndexMap<String, Vec<[f64; 2]>>;

/// The rows of `series.csv`, with the seed that they are of.
pub struct Series(u64, Vec<[String; 7]>);

impl Series {
    pub fn of(pool: &Pool) -> Result<Option<Self>> {
        let columns =
            ["time_s", "kind", "name", "people", "density", "forward_per_s", "backward_per_s"];
        pool.file(SERIES)
            .map(|(seed, path)| Ok(Self(seed, stored::columns(&path, columns)?)))
            .transpose()
    }

    /// The sum of some columns, for each gauge of some kinds.
    fn curves(&self, kinds: &[&str], columns: &[usize]) -> Curves {
        let mut curves = Curves::new();
        for row in self.1.iter().filter(|row| kinds.contains(&&row[1][..])) {
            let number = |column: usize| row[column].parse().unwrap_or(0.0);
            let point = [number(0), columns.iter().map(|&it| number(it)).sum()];
            curves.entry(row[2].clone()).or_default().push(point);
        }
        curves
    }

    pub fn write(&self, page: &mut Page) -> Result<()> {
        let flows = |kinds| {
            self.curves(kinds, &[5, 6])
                .into_iter()
                .map(|(name, it)| (name, smoothed(&it)))
                .collect()
        };
        let exits: Curves = flows(&["exit"]);
        for (title, unit, mut curves) in [
            ("People on each floor", "People", self.curves(&["floor"], &[3])),
            ("People waiting at services", "People in line", self.curves(&["service"], &[3])),
            ("Density in the areas", "Persons per m²", self.curves(&["area"], &[4])),
            (
                "Density on the stairs",
                "Persons per m²",
                self.curves(&["stair", "ramp", "escalator", "walkway"], &[4]),
            ),
            (
                "Flow through each exit",
                "Persons per second",
                if exits.len() > 1 { exits } else { Curves::new() },
            ),
            (
                "Flow over lines and doors, both ways",
                "Persons per second",
                flows(&["line", "door"]),
            ),
        ] {
            curves.retain(|_, it| peak(it) > 0.0);
            let (all, mut chart) = (curves.len(), Chart::new("Time, s", unit));
            if all > LINES {
                curves.sort_by(|_, a, _, b| peak(b).total_cmp(&peak(a)));
            }
            curves.into_iter().take(LINES).for_each(|(name, points)| chart.add_line(&name, points));
            let write = |page: &mut Page| {
                if all > LINES {
                    page.text(
                        "p class=note",
                        &format!("Of {all}, these {LINES} peak the highest. series.csv has all."),
                    );
                }
                page.chart(&chart)
            };
            if all > 0 {
                page.section(&format!("{title}, with seed {}", self.0), write)
                    .map_err(drawing_failed)?;
            }
        }
        Ok(())
    }
}

fn peak(points: &[[f64; 2]]) -> f64 {
    points.iter().map(|it| it[1]).fold(0.0, f64::max)
}

fn smoothed(points: &[[f64; 2]]) -> Vec<[f64; 2]> {
    let reach = points.len().div_ceil(2 * SMOOTHING).max(2);
    let mean_around = |index: usize| {
        let near = &points[index.saturating_sub(reach)..points.len().min(index + reach + 1)];
        [points[index][0], near.iter().map(|it| it[1]).sum::<f64>() / near.len() as f64]
    };
    (0..points.len()).map(mean_around).collect()
}

/// With the peak density and the level of service of each stair, where the series has them.
pub fn write_clearances(page: &mut Page, pool: &Pool, series: Option<&Series>) {
    let stairs = series.map(|it| it.curves(&["stair"], &[4])).unwrap_or_default();
    let row = |(label, times): (String, &Statistics)| {
        let density = label
            .strip_prefix("Stair ")
            .and_then(|name| stairs.get(&as_text(name)))
            .map(|it| peak(it));
        let level = density.map_or(String::new(), |it| {
            format!("{it:.2}, level {}", fruin::letter(AreaKind::Stair, it))
        });
        let spread = [times.p95, times.max].into_iter().filter(|_| pool.is_batch());
        let times = [times.mean].into_iter().chain(spread).map(|it| optional(it, 1));
        Vec::from_iter(
            [label].into_iter().chain(times).chain((!stairs.is_empty()).then_some(level)),
        )
    };
    let rows = Vec::from_iter(pool.batch.clearances().map(row));
    if rows.is_empty() {
        return;
    }
    let mut header = if pool.is_batch() {
        vec!["", "Mean s", "95th percentile s", "Max s"]
    } else {
        vec!["", "Cleared at s"]
    };
    header.extend((!stairs.is_empty()).then_some("Peak density /m²"));
    page.section("When the last person left", |page| {
        let levels = series.filter(|_| !stairs.is_empty()).map(|it| {
            format!(
                " Densities are the highest in series.csv of seed {}, so a peak between two of its \
                 samples is missed. Levels are Fruin's for stairs.",
                it.0
            )
        });
        page.text(
            "p class=note",
            &format!("Times count from the start of the run.{}", levels.unwrap_or_default()),
        );
        page.table(&header, rows);
    });
}
