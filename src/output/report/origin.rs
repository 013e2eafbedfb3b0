//! Where the results came from, and what it takes to get them again.

use indexmap::IndexSet;

use crate::error::Result;
use crate::import::text;
use crate::output::html::Page;
use crate::output::names::SCENARIO;
use crate::output::stored::Pool;
use crate::output::text::{optional, set_flag, shell_word};

/// A longer scenario is cut off, and more runs are not listed.
const LINES: usize = 600;
const RUNS: usize = 200;

const LIMITS: &str = "There are no forces between bodies, so this says nothing about crushes. Any smoke is an input, \
    which people do not change. `throng validate` runs the RiMEA, IMO and NIST tests on the same device.";
/// For the layered model, and for steering.
const MODELS: [&str; 2] = [
    "People walk on a grid, and the capacities of doors and stairs are parameters of the profile. \
    The same model revision gives the same state hash on every device.",
    "People steer as discs, and the capacities of stairs and exits are parameters of the profile. \
    The same model revision gives the same state hash on the same device.",
];

pub fn write(page: &mut Page, pool: &Pool) -> Result<()> {
    let (summary, first) = (&pool.batch.runs[0], &pool.batch.runs[0].results);
    let devices = IndexSet::<_>::from_iter(pool.results().map(|it| it.device.as_str()));
    let files = summary
        .origin
        .input_files
        .iter()
        .map(|(name, digest)| ("Input file", format!("{name}, SHA-256 {digest}")));
    let facts = [
        ("Throng version", first.throng_version.clone()),
        ("Model revision", first.model_revision.to_string()),
        ("Computed on", Vec::from_iter(devices).join("; ")),
        (
            "Model",
            format!(
                "{}, {} profile, congestion: {}",
                first.movement, first.profile, first.congestion
            ),
        ),
    ];
    let facts = facts
        .into_iter()
        .chain(summary.origin.scenario_hash.clone().map(|hash| ("Scenario hash", hash)))
        .chain(
            pool.results()
                .map(|it| it.collisions)
                .sum::<Option<u64>>()
                .map(|it| ("Collisions, all runs", it.to_string())),
        )
        .chain(files);
    page.section("To repeat this", |page| {
        page.text(
            "pre",
            &Vec::from_iter(pool.batch.seed_spans().map(|span| command(pool, span))).join("\n"),
        );
        page.text("p", MODELS[usize::from(first.score.is_some())]);
        page.within("div class=words", |page| {
            page.table(&["", ""], facts.map(|(label, value)| [label.to_owned(), value]))
        });
        page.text("p class=note", LIMITS);
    });
    page.table(
        &[
            "Seed",
            if first.has_own_rset() { "RSET s" } else { "Evacuation time s" },
            "Remaining",
            "Casualties",
            "State hash",
        ],
        pool.results().take(RUNS).map(|it| {
            [
                it.seed.to_string(),
                optional(it.rset_s, 1),
                it.remaining.to_string(),
                it.casualties.to_string(),
                it.state_hash.clone(),
            ]
        }),
    );
    if pool.batch.runs.len() > RUNS {
        page.text("p class=note", &format!("These are the first {RUNS} runs."));
    }
    super::basis::write_signatures(page);
    if let Some((_, path)) = pool.file(SCENARIO) {
        page.text("h2", "The scenario, with its overrides");
        let shown = text::read(&path).map_or(String::new(), |it| it.content);
        let mut lines = Vec::from_iter(shown.lines().take(LINES + 1));
        if lines.len() > LINES || lines.is_empty() {
            lines.push("# It goes on in scenario_as_run.toml.");
        }
        page.text("pre", &lines.join("\n"));
    }
    Ok(())
}

fn command(pool: &Pool, [first, last]: [u64; 2]) -> String {
    let summary = &pool.batch.runs[0];
    let mut words = vec![format!(
        "throng run {}",
        shell_word(summary.origin.source.as_ref().unwrap_or(&summary.results.scenario))
    )];
    words.extend(summary.results.overrides.iter().map(|it| set_flag(it)));
    words.push(format!("--seed {first}"));
    words.extend((last > first).then(|| format!("--runs {}", last - first + 1)));
    words.extend(summary.origin.until_s.map(|until| format!("--until {until}")));
    words.join(" ") + " --out results"
}
