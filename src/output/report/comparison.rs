//! Several scenarios side by side.

use std::path::Path;

use super::curves::Curve;
use super::{differences, drawing_failed, opening};
use crate::error::Result;
use crate::output::chart::Chart;
use crate::output::html::Page;
use crate::output::stored::{Pool, revision_note};
use crate::output::summary::Summary;
use crate::output::text::{count, optional};
use crate::simulation::Statistics;

/// Each scenario's name. If there are several, it has a letter, and what sets it apart from the
/// others.
pub fn labels(pools: &[Pool]) -> Vec<String> {
    let all = Vec::from_iter(pools.iter().map(|pool| &pool.batch.runs[0]));
    if let [only] = all[..] {
        return vec![only.results.scenario.clone()];
    }
    let label = |(index, run): (usize, &&Summary)| {
        let (own, mark) =
            (&run.results, ('A'..='Z').nth(index).map_or((index + 1).to_string(), String::from));
        let is_own =
            |change: &&String| all.iter().any(|other| !other.results.overrides.contains(change));
        let has_namesake = all
            .iter()
            .any(|it| it.results.scenario == own.scenario && it.origin.source != run.origin.source);
        let file = run
            .origin
            .source
            .as_ref()
            .and_then(|it| Path::new(it).file_name())
            .filter(|_| has_namesake);
        let changes = own.overrides.iter().filter(is_own).map(|it| it.replacen('=', " = ", 1));
        let parts =
            Vec::from_iter(file.map(|it| it.display().to_string()).into_iter().chain(changes));
        let apart =
            if parts.is_empty() { String::new() } else { format!(" ({})", parts.join(", ")) };
        let revision =
            revision_note(pools).map(|_| format!(", model revision {}", own.model_revision));
        format!("{mark}: {}{apart}{}", own.scenario, revision.unwrap_or_default())
    };
    all.iter().enumerate().map(label).collect()
}

pub fn write(page: &mut Page, pools: &[Pool], labels: &[String]) -> Result<()> {
    page.text("h1", &format!("{} scenarios compared", pools.len()));
    page.text("p class=note", "Each has a report of its own below.");
    revision_note(pools).iter().for_each(|note| page.text("p", note));
    if pools.iter().any(|it| !it.batch.criteria.is_empty()) {
        let row =
            |(pool, label): (&Pool, &String)| [label.clone(), opening::verdict_of(&pool.batch).1];
        page.within("div class=words", |page| {
            page.table(&["", "Verdict"], pools.iter().zip(labels).map(row))
        });
    }
    let has_rset = pools.iter().any(|it| it.batch.runs[0].results.has_own_rset());
    page.section(if has_rset { "RSET, s" } else { "Evacuation time, s" }, |page| {
        page.table(
            &Statistics::COLUMNS,
            pools.iter().zip(labels).map(|(pool, label)| pool.batch.rset_s.row(label)),
        );
    });
    // A time leaves out those who fell, so casualties would make a design look quicker.
    let time =
        |pool: &Pool| pool.batch.rset_s.mean.filter(|_| pool.batch.casualties.max <= Some(0.0));
    let baseline = time(&pools[0]).filter(|&mean| mean > 0.0);
    let row = |(pool, label): (&Pool, &String)| {
        let (batch, first) = (&pool.batch, &pool.batch.runs[0].results);
        let change = time(pool)
            .zip(baseline)
            .map(|(own, base)| format!("{:+.1} %", 100.0 * (own / base - 1.0)));
        let [half, most] = [batch.t50_s, batch.t90_s].map(|it| optional(it.mean, 1));
        let casualties = optional(batch.casualties.mean.map(opening::never_none), 1);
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
        page.table(&header, pools.iter().zip(labels).map(row));
    });

    let mut chart = Chart::new("Time, s", "People out");
    for (pool, label) in pools.iter().zip(labels) {
        chart.add_line(label, Curve::of(pool)?.map(|it| it.mean()).unwrap_or_default());
    }
    page.section("Mean evacuation curves", |page| page.chart(&chart)).map_err(drawing_failed)?;
    differences::write(page, pools, labels)
}
