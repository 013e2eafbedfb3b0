//! A run's results as text, to be read at a glance.

use indexmap::IndexMap;

use super::text::{self, count, duration, facts, optional, table};
use crate::simulation::{AreaStats, Congestion, Flow, Opening, Results};

pub const AREA_COLUMNS: [&str; 6] =
    ["Area", "Mean density /m²", "Peak density /m²", "Mean speed m/s", "Entropy", "Peak surprise"];
pub const CONGESTION_COLUMNS: [&str; 6] =
    ["Congested", "At", "Width m", "From s", "Until s", "In all s"];

pub const OPENING_COLUMNS: [&str; 8] =
    ["Saturated opening", "Kind", "At", "Width m", "Limit /s", "Peak /s", "People", "Floor"];
/// So many saturated openings are numbered on the plan, and listed in a report.
pub const NUMBERED_OPENINGS: usize = 15;

pub fn opening_row(it: &Opening) -> [String; 8] {
    let [width, limit, peak] =
        [Some(it.width_m), it.limit_per_s, Some(it.peak_flow_per_s)].map(|it| optional(it, 2));
    [
        it.name.clone(),
        it.kind.clone(),
        text::position(it.position),
        width,
        limit,
        peak,
        count(it.count),
        it.floor.clone(),
    ]
}

pub fn area_row(area: &AreaStats) -> [String; 6] {
    let figures = [
        area.mean_density,
        area.max_density,
        area.mean_speed,
        area.mean_entropy,
        area.max_surprise,
    ];
    let [mean, peak, speed, entropy, surprise] = figures.map(|figure| optional(figure, 2));
    [area.name.clone(), mean, peak, speed, entropy, surprise]
}

pub fn render(results: &Results) -> String {
    let Results { scenario, profile, seed, .. } = results;
    let people =
        text::people(results.people) + if results.score.is_some() { " who steer" } else { "" };
    let mut parts =
        vec![format!("{scenario}: {people}, {profile} profile, seed {seed}"), headline(results)];
    parts.push(flows("Exit", &results.exits));
    for (kind, rows) in [("Door", &results.doors), ("Line", &results.lines)] {
        parts.extend((!rows.is_empty()).then(|| flows(kind, rows)));
    }
    let saturated = Opening::saturated(&results.openings);
    if !saturated.is_empty() {
        parts.push(text::head_of_table(OPENING_COLUMNS, saturated.into_iter().map(opening_row)));
    }
    parts.extend(results.congestions.as_deref().map(|list| congestions(list, results.simulated_s)));
    if !results.areas.is_empty() {
        parts.push(table(AREA_COLUMNS, results.areas.iter().map(area_row)));
    }
    let timing = &results.timing;
    parts.push(format!(
        "Computed in {:.2} s on {}. State hash {}.",
        timing.setup_s + timing.plan_s + timing.simulate_s,
        results.device,
        results.state_hash
    ));
    parts.join("\n\n")
}

fn headline(results: &Results) -> String {
    let mut lines = Vec::new();
    match results.evacuation_time_s {
        Some(time) => lines.push(("Evacuation time", duration(time))),
        None => {
            lines.push(("Stopped at", duration(results.simulated_s)));
            lines.push(("Out", count(results.evacuated)));
            lines.push(("Remaining", count(results.remaining)));
        }
    }
    let counts = [
        ("Not yet in", results.not_entered),
        ("With no way out", results.trapped),
        ("Casualties", results.casualties),
    ];
    lines.extend(
        counts
            .into_iter()
            .filter(|(_, people)| *people > 0)
            .map(|(label, people)| (label, count(people))),
    );
    for (label, time) in
        [("50 % out", results.t50_s), ("90 % out", results.t90_s), ("99 % out", results.t99_s)]
    {
        lines.push((label, time.map_or("not reached".to_owned(), duration)));
    }
    lines.extend(results.collisions.map(|it| ("Collisions", count(it))));
    lines.extend(results.score.as_ref().map(|it| ("Score", format!("{:.1}", it.total))));
    facts(lines)
}

fn flows(kind: &str, flows: &[Flow]) -> String {
    table(
        [kind, "People", "First s", "Last s", "Flow /s"],
        flows.iter().map(|flow| {
            [
                flow.name.clone(),
                count(flow.count),
                optional(flow.first_s, 1),
                optional(flow.last_s, 1),
                optional(flow.flow_per_s, 2),
            ]
        }),
    )
}

fn congestions(list: &[Congestion], now: f64) -> String {
    if list.is_empty() {
        return "  No bottleneck was congested.".to_owned();
    }
    text::head_of_table(CONGESTION_COLUMNS, congestion_rows(list, now).into_iter())
}

/// A row per bottleneck, those that were congested the longest first.
pub fn congestion_rows(list: &[Congestion], now: f64) -> Vec<[String; 6]> {
    let mut places: IndexMap<&str, Vec<&Congestion>> = IndexMap::new();
    for congestion in list {
        places.entry(&congestion.bottleneck).or_default().push(congestion);
    }
    let total = |times: &[&Congestion]| {
        times.iter().map(|it| it.end_s.unwrap_or(now) - it.start_s).sum::<f64>()
    };
    places.sort_by(|_, a, _, b| total(b).total_cmp(&total(a)));
    let row = |times: &Vec<&Congestion>| {
        let (first, last) = (times[0], times[times.len() - 1]);
        let [from, until, total] =
            [Some(first.start_s), last.end_s, Some(total(times))].map(|time| optional(time, 0));
        [
            first.bottleneck.clone(),
            text::position(first.position),
            format!("{:.2}", first.width_m),
            from,
            until,
            total,
        ]
    };
    places.values().map(row).collect()
}
