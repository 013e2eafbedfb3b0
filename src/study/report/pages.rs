//! The `report.html` of a sweep, of a search, and of the places for an exit.

use indexmap::IndexMap;

use super::{figure, value_in_words};
use crate::error::Result;
use crate::output::chart::Chart;
use crate::output::html::Page;
use crate::output::report::drawing_failed;
use crate::study::{BestExit, Case, Influence, Search, Sweep};

/// A plot has a line for each combination of the other inputs, if there are at most this many.
const LINES: usize = 6;

fn number(text: &str) -> Option<f64> {
    text.parse().ok().filter(|it: &f64| it.is_finite())
}

fn from_left_to_right(points: impl IntoIterator<Item = [f64; 2]>) -> Vec<[f64; 2]> {
    let mut points = Vec::from_iter(points);
    points.sort_by(|a, b| a[0].total_cmp(&b[0]));
    points
}

impl Sweep {
    /// The text of its `report.html`, which stands alone.
    pub fn html(&self) -> Result<String> {
        self.page(&format!("Sweep: {}", self.setting()), self.lead(), |page| {
            if self.inputs.len() > 1 {
                page.section("Which input matters most", |page| {
                    page.text("p class=note", "The share of the variance among the cases that each explains by itself, and how far it moves the mean. The rest comes from inputs that act together, and from noise.");
                    page.bars(self.inputs.iter().map(|it| (it.key.clone(), it.share, format!("{:.0} %, by {}", 100.0 * it.share, figure(Some(it.swing))))));
                });
            }
            self.inputs.iter().try_for_each(|input| page.section(&format!("By {}", input.key), |page| self.plot(page, input)))?;
            self.write_cases(page);
            Ok(())
        })
    }

    /// What all pages have, around their own part.
    fn page(
        &self,
        setting: &str,
        lead: Option<String>,
        own: impl FnOnce(&mut Page) -> std::io::Result<()>,
    ) -> Result<String> {
        let mut page = Page::new(&format!("Study: {}", self.scenario));
        page.text("h1", &self.scenario);
        page.text("p class=note", &format!("{setting}."));
        lead.iter().for_each(|it| page.text("p class=lead", it));
        self.warnings.iter().for_each(|it| page.text("p class=alert", it));
        own(&mut page).map_err(drawing_failed)?;
        for (heading, items) in [
            ("Cases that failed", Vec::from_iter(self.failures())),
            ("Warnings of the runs", self.run_warnings()),
        ] {
            if !items.is_empty() {
                page.section(heading, |page| page.list(items.iter().map(String::as_str)));
            }
        }
        if let Some(run) = self.cases.iter().find_map(|it| it.runs().first()) {
            let (it, source) =
                (&run.results, run.origin.source.as_deref().unwrap_or(&self.scenario));
            page.text("p class=note", &format!(
                "From {source}, by Throng {} with model revision {}. For the full report of a case, with its assumptions, give its values to `throng run --set`.",
                it.throng_version, it.model_revision
            ));
        }
        Ok(page.finish())
    }

    fn write_cases(&self, page: &mut Page) {
        let (header, rows) = self.table();
        page.text("h2", "The cases");
        page.table(&header, rows);
    }

    /// The figure against one input: a chart if that is a number, and else bars.
    fn plot(&self, page: &mut Page, input: &Influence) -> std::io::Result<()> {
        let Some(effect) = input
            .levels
            .iter()
            .map(|(value, mean)| Some([number(value)?, *mean]))
            .collect::<Option<Vec<_>>>()
        else {
            let most = input.levels.iter().map(|it| it.1).fold(1e-9, f64::max);
            page.text("p class=note", &format!("The mean {}.", self.figure));
            page.bars(input.levels.iter().map(|(value, mean)| {
                (value_in_words(&input.key, value), mean / most, figure(Some(*mean)))
            }));
            return Ok(());
        };
        let mut series = IndexMap::<String, Vec<[f64; 2]>>::new();
        for case in &self.cases {
            let own = case.set.iter().find(|it| it.0 == input.key).and_then(|it| number(&it.1));
            let others = case.set.iter().filter(|it| it.0 != input.key);
            let label = others.map(|(key, value)| {
                format!(
                    "{} = {}",
                    key.rsplit('.').next().unwrap_or(key),
                    value_in_words(key, value)
                )
            });
            series
                .entry(Vec::from_iter(label).join(", "))
                .or_default()
                .extend(own.zip(case.figure.mean).map(<[f64; 2]>::from));
        }
        let mut chart = Chart::new(&input.key, &format!("Mean {}", self.figure)).fitted();
        chart.add_dots("A case", series.values().flatten().copied().collect());
        if (2..=LINES).contains(&series.len()) {
            series
                .into_iter()
                .for_each(|(label, points)| chart.add_line(&label, from_left_to_right(points)));
        } else {
            chart.add_line("Its effect alone", from_left_to_right(effect));
        }
        page.chart(&chart)
    }
}

impl Search {
    pub(in crate::study) fn html(&self) -> Result<String> {
        let with_runs = || {
            self.tried
                .cases
                .iter()
                .filter_map(|it: &Case| number(&it.set[0].1).zip(it.batch.as_ref()))
        };
        self.tried.page(&format!("Search: {}", self.tried.setting()), Some(self.lead()), |page| {
            for (index, criterion) in with_runs().take(1).flat_map(|it| &it.1.criteria).enumerate()
            {
                let runs = with_runs().flat_map(|(x, batch)| {
                    batch
                        .runs
                        .iter()
                        .filter_map(move |it| Some([x, it.results.criteria[index].value?]))
                });
                let judged =
                    with_runs().filter_map(|(x, batch)| Some([x, batch.criteria[index].value?]));
                let mut chart = Chart::new(&self.key, &criterion.path).fitted();
                chart.add_dots("A run", runs.collect());
                chart.add_line(
                    if criterion.is_max { "95th percentile" } else { "5th percentile" },
                    from_left_to_right(judged),
                );
                chart.add_line(
                    "The limit",
                    from_left_to_right(
                        with_runs().map(|(x, batch)| [x, batch.criteria[index].limit]),
                    ),
                );
                page.section(&format!("The criterion {}", criterion.name), |page| {
                    page.chart(&chart)
                })?;
            }
            self.tried.write_cases(page);
            Ok(())
        })
    }
}

impl BestExit {
    pub(in crate::study) fn html(&self, map: &[u8]) -> Result<String> {
        self.tried.page(&format!("Search: {}", self.setting()), Some(self.lead()), |page| {
            page.within("section class=plan", |page| {
                page.picture(map, "The plan, with what an exit saves in each place")
            });
            page.text("pre", &self.section());
            page.text("h2", &format!("The places, by their {}", self.tried.figure));
            page.table(&Self::COLUMNS, self.rows());
            Ok(())
        })
    }
}
