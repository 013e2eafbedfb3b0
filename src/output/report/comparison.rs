//! Several scenarios side by side.

use super::curves::Curve;
use super::drawing_failed;
use crate::error::Result;
use crate::output::chart::Chart;
use crate::output::html::Page;
use crate::output::stored::{Study, revision_note};
use crate::output::text::{count, optional};
use crate::simulation::Statistics;

/// Each scenario's name, with a letter and its overrides if there are several.
pub fn labels(studies: &[Study]) -> Vec<String> {
    let label = |(index, study): (usize, &Study)| {
        let first = &study.batch.runs[0].results;
        let overrides = if first.overrides.is_empty() {
            String::new()
        } else {
            format!(" ({})", first.overrides.join(", "))
        };
        let mark = ('A'..='Z').nth(index).map_or((index + 1).to_string(), String::from);
        if studies.len() == 1 {
            first.scenario.clone()
        } else {
            let revision = revision_note(studies)
                .map(|_| format!(", model revision {}", first.model_revision));
            format!("{mark}: {}{overrides}{}", first.scenario, revision.unwrap_or_default())
        }
    };
    studies.iter().enumerate().map(label).collect()
}

pub fn write(page: &mut Page, studies: &[Study], labels: &[String]) -> Result<()> {
    page.text("h1", &format!("{} scenarios compared", studies.len()));
    page.text("p class=note", "Each has a report of its own below.");
    revision_note(studies).iter().for_each(|note| page.text("p", note));
    page.section("Evacuation time, s", |page| {
        page.table(
            &Statistics::COLUMNS,
            studies
                .iter()
                .zip(labels)
                .map(|(study, label)| study.batch.evacuation_time_s.row(label)),
        );
    });
    let baseline = studies[0].batch.evacuation_time_s.mean.filter(|&mean| mean > 0.0);
    let row = |(study, label): (&Study, &String)| {
        let (batch, first) = (&study.batch, &study.batch.runs[0].results);
        let change = batch
            .evacuation_time_s
            .mean
            .zip(baseline)
            .map(|(own, base)| format!("{:+.1} %", 100.0 * (own / base - 1.0)));
        let [half, most, casualties] =
            [batch.t50_s, batch.t90_s, batch.casualties].map(|it| optional(it.mean, 1));
        let [runs, incomplete] = [batch.runs.len(), batch.incomplete_runs].map(|it| it.to_string());
        [
            label.clone(),
            count(first.people),
            runs,
            incomplete,
            half,
            most,
            casualties,
            change.unwrap_or("-".to_owned()),
        ]
    };
    page.section("On average", |page| {
        let header = [
            "",
            "People",
            "Runs",
            "Incomplete",
            "50 % out s",
            "90 % out s",
            "Casualties",
            "Time against A",
        ];
        page.table(&header, studies.iter().zip(labels).map(row));
    });

    let mut chart = Chart::new("Time, s", "People out");
    for (study, label) in studies.iter().zip(labels) {
        chart.add_line(label, Curve::of(study)?.map(|it| it.mean()).unwrap_or_default());
    }
    page.section("Mean evacuation curves", |page| page.chart(&chart)).map_err(drawing_failed)
}
