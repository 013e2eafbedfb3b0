//! A run's results, to be read at a glance.

use super::text::{self, count, duration, facts, optional, table};
use crate::simulation::{Flow, Results};

pub fn render(results: &Results) -> String {
    let Results { scenario, profile, seed, .. } = results;
    let people = text::people(results.people);
    let mut parts =
        vec![format!("{scenario}: {people}, {profile} profile, seed {seed}"), headline(results)];
    parts.push(flows("Exit", &results.exits));
    if !results.lines.is_empty() {
        parts.push(flows("Line", &results.lines));
    }
    if !results.areas.is_empty() {
        parts.push(table(
            ["Area", "Mean density /m²", "Peak density /m²", "Mean speed m/s"],
            results.areas.iter().map(|area| {
                [
                    area.name.clone(),
                    optional(area.mean_density, 2),
                    optional(area.max_density, 2),
                    optional(area.mean_speed, 2),
                ]
            }),
        ));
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
            lines.push(("Still inside", count(results.remaining)));
        }
    }
    if results.trapped > 0 {
        lines.push(("With no way out", count(results.trapped)));
    }
    for (label, time) in
        [("50 % out", results.t50_s), ("90 % out", results.t90_s), ("99 % out", results.t99_s)]
    {
        lines.push((label, time.map_or("not reached".to_owned(), duration)));
    }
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
