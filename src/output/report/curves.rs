//! The evacuation curve, and the flow out over time.

use super::drawing_failed;
use crate::error::{Error, Result};
use crate::limits;
use crate::output::chart::Chart;
use crate::output::html::Page;
use crate::output::names::CURVE;
use crate::output::stored::{self, Pool};

/// The most steps of a curve. A chart has no use for more.
const POINTS: usize = 400;
/// A flow is a mean over about 1 / `SMOOTHING` of the run.
const SMOOTHING: usize = 40;

/// How many people were out, at even steps of time.
pub struct Curve {
    /// The seconds of a step.
    step: usize,
    /// The least, the mean and the most over the runs.
    out: Vec<[f64; 3]>,
}

impl Curve {
    /// `None` if no run has its table.
    pub fn of(pool: &Pool) -> Result<Option<Self>> {
        let end =
            pool.results().map(|it| it.simulated_s).fold(1.0, f64::max).min(limits::SECONDS).ceil()
                as usize;
        let step = end.div_ceil(POINTS);
        let paths = Vec::from_iter(
            pool.folders.iter().map(|(_, folder)| folder.join(CURVE)).filter(|it| it.is_file()),
        );
        let mut out = vec![[f64::INFINITY, 0.0, 0.0]; end.div_ceil(step) + 1];
        for path in &paths {
            // It has a row for each second.
            let rows = stored::columns(path, ["evacuated"])?;
            for (index, [least, mean, most]) in out.iter_mut().enumerate() {
                let count = rows
                    .get(index * step)
                    .or(rows.last())
                    .and_then(|[count]| count.parse::<u32>().ok());
                let count = f64::from(
                    count.ok_or_else(|| Error::input(format!("{}: is damaged", path.display())))?,
                );
                (*least, *mean, *most) =
                    (least.min(count), *mean + count / paths.len() as f64, most.max(count));
            }
        }
        Ok((!paths.is_empty()).then_some(Self { step, out }))
    }

    fn series(&self, which: usize) -> Vec<[f64; 2]> {
        self.out
            .iter()
            .enumerate()
            .map(|(index, out)| [(index * self.step) as f64, out[which]])
            .collect()
    }

    pub fn mean(&self) -> Vec<[f64; 2]> {
        self.series(1)
    }

    /// In persons per second, and the seconds that each value is a mean over.
    fn flow(&self) -> (Vec<[f64; 2]>, usize) {
        let (mean, reach) = (self.mean(), self.out.len().div_ceil(2 * SMOOTHING).max(2));
        let at = |index: usize| {
            let (before, after) =
                (mean[index.saturating_sub(reach)], mean[(index + reach).min(mean.len() - 1)]);
            [mean[index][0], (after[1] - before[1]) / (after[0] - before[0])]
        };
        ((0..mean.len()).map(at).collect(), 2 * reach * self.step)
    }
}

pub fn write(page: &mut Page, pool: &Pool) -> Result<()> {
    let Some(curve) = Curve::of(pool)? else { return Ok(()) };
    let mut chart = Chart::new("Time, s", "People out");
    if pool.is_batch() {
        chart.set_band("Range of the runs", curve.series(0), curve.series(2));
    }
    chart.add_line(if pool.is_batch() { "Mean" } else { "All exits" }, curve.mean());
    page.section("Evacuation curve", |page| page.chart(&chart)).map_err(drawing_failed)?;

    let (flow, seconds) = curve.flow();
    let chart =
        Chart::new("Time, s", "Persons per second").line(&format!("Mean over {seconds} s"), flow);
    page.section("Flow through all exits", |page| page.chart(&chart)).map_err(drawing_failed)
}
