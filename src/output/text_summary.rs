//! A run's results as text, to be read at a glance.

use indexmap::IndexMap;

use super::text::{self, count, duration, facts, optional, table};
use super::verdict;
use crate::simulation::{
    AreaStats, Clearance, Congestion, Flow, LiftStats, Opening, RefugeStats, Results, ServiceStats,
};

pub const AREA_COLUMNS: [&str; 8] = [
    "Area",
    "Mean density /m²",
    "Peak density /m²",
    "Level",
    "Mean speed m/s",
    "Entropy",
    "Peak surprise",
    "Cleared s",
];
pub const SERVICE_COLUMNS: [&str; 6] =
    ["Service", "Served", "Unserved", "Mean wait s", "95 % wait up to s", "Longest line"];
pub const REFUGE_COLUMNS: [&str; 4] = ["Refuge", "People", "Capacity", "Last s"];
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

pub fn area_row(area: &AreaStats) -> [String; 8] {
    let figures = [
        area.mean_density,
        area.max_density,
        area.mean_speed,
        area.mean_entropy,
        area.max_surprise,
    ];
    let [mean, peak, speed, entropy, surprise] = figures.map(|figure| optional(figure, 2));
    let level = area.level_of_service.unwrap_or('-').to_string();
    [area.name.clone(), mean, peak, level, speed, entropy, surprise, optional(area.cleared_s, 1)]
}

fn service_row(it: &ServiceStats) -> [String; 6] {
    let [mean, p95] = [it.mean_wait_s, it.p95_wait_s].map(|it| optional(it, 1));
    [it.name.clone(), count(it.served), count(it.unserved), mean, p95, count(it.max_queue)]
}

pub fn refuge_row(it: &RefugeStats) -> [String; 4] {
    [it.name.clone(), count(it.count), count(it.capacity), optional(it.last_s, 1)]
}

pub const LIFT_COLUMNS: [&str; 4] = ["Lift", "Carried", "Trips", "Last out s"];
pub const TENABILITY_COLUMNS: [&str; 4] = ["Area", "ASET s", "Cleared s", "Margin s"];

pub fn lift_row(it: &LiftStats) -> [String; 4] {
    [it.name.clone(), count(it.carried), count(it.trips), optional(it.last_s, 1)]
}

pub fn tenability_row(it: &AreaStats) -> [String; 4] {
    let aset = it.aset_s.map_or("not reached".to_owned(), |it| format!("{it:.0}"));
    [it.name.clone(), aset, optional(it.cleared_s, 1), optional(it.margin_s, 1)]
}

/// Each label with its figure. There are none without smoke.
pub fn fire_figures(results: &Results) -> Vec<(&'static str, String)> {
    let Some(until) = results.tenability_until_s else { return Vec::new() };
    vec![
        (
            "First untenable",
            results.aset_s.map_or(format!("not by {until} s"), |it| format!("{it} s")),
        ),
        (
            "ASET − RSET",
            results.margin_s.map_or("nobody was where it becomes untenable".to_owned(), |it| {
                format!("{it} s at the least")
            }),
        ),
        ("Exposed", count(results.exposed.unwrap_or(0))),
        ("Highest dose", optional(results.max_fed, 3)),
    ]
}

pub fn render(results: &Results) -> String {
    let Results { scenario, profile, seed, .. } = results;
    let people =
        text::people(results.people) + if results.score.is_some() { " who steer" } else { "" };
    let mut parts =
        vec![format!("{scenario}: {people}, {profile} profile, seed {seed}"), headline(results)];
    parts.push(table(
        ["Exit", "People", "First s", "Last s", "Flow /s"],
        results.exits.iter().map(flow_row),
    ));
    for (kind, rows) in [("Door", &results.doors), ("Line", &results.lines)] {
        parts.extend((!rows.is_empty()).then(|| crossings(kind, rows)));
    }
    if !results.refuges.is_empty() {
        parts.push(text::head_of_table(REFUGE_COLUMNS, results.refuges.iter().map(refuge_row)));
    }
    parts.extend(
        (!results.lifts.is_empty())
            .then(|| table(LIFT_COLUMNS, results.lifts.iter().map(lift_row))),
    );
    if results.floors.len() > 1 {
        let row = |it: &Clearance| [it.name.clone(), optional(it.cleared_s, 1)];
        parts.push(text::head_of_table(["Floor", "Cleared s"], results.floors.iter().map(row)));
    }
    if !results.services.is_empty() {
        // The longest waits come first, since the table may be cut short.
        let mut services = Vec::from_iter(&results.services);
        services
            .sort_by(|a, b| b.p95_wait_s.unwrap_or(0.0).total_cmp(&a.p95_wait_s.unwrap_or(0.0)));
        parts.push(text::head_of_table(SERVICE_COLUMNS, services.into_iter().map(service_row)));
    }
    let saturated = Opening::saturated(&results.openings);
    if !saturated.is_empty() {
        parts.push(text::head_of_table(OPENING_COLUMNS, saturated.into_iter().map(opening_row)));
    }
    parts.extend(results.congestions.as_deref().map(|list| congestions(list, results.simulated_s)));
    if !results.areas.is_empty() {
        parts.push(text::head_of_table(AREA_COLUMNS, results.areas.iter().map(area_row)));
        parts.extend(
            results
                .max_fed
                .map(|_| table(TENABILITY_COLUMNS, results.areas.iter().map(tenability_row))),
        );
    }
    parts.extend(verdict::text(&results.criteria, 1, results.remaining == 0));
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
    if results.has_own_rset() {
        lines.push(("Alarm at", duration(results.alarm_s)));
        lines.push(("RSET", results.rset_s.map_or("not reached".to_owned(), duration)));
    }
    match results.evacuation_time_s {
        Some(time) if results.alarm_s > 0.0 => lines.push(("Last out at", duration(time))),
        Some(time) => lines.push(("Evacuation time", duration(time))),
        None => {
            lines.push(("Stopped at", duration(results.simulated_s)));
            lines.push(("Out", count(results.evacuated)));
            lines.push(("Remaining", count(results.remaining)));
        }
    }
    let counts = [
        ("In refuges", results.sheltered),
        ("Turned away", results.turned_away),
        ("Changed exit", results.gave_up_exit),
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
    lines.extend(fire_figures(results));
    lines.extend(results.collisions.map(|it| ("Collisions", count(it))));
    lines.extend(results.score.as_ref().map(|it| ("Score", format!("{:.1}", it.total))));
    facts(lines)
}

fn flow_row(flow: &Flow) -> [String; 5] {
    let [first, last] = [flow.first_s, flow.last_s].map(|it| optional(it, 1));
    [flow.name.clone(), count(flow.count), first, last, optional(flow.flow_per_s, 2)]
}

fn crossings(kind: &str, flows: &[Flow]) -> String {
    let row = |flow: &Flow| {
        let ([name, people, first, last, rate], ways) =
            (flow_row(flow), [flow.forward, flow.backward]);
        let [forward, backward] = ways.map(|it| count(it.unwrap_or(0)));
        [name, people, first, last, rate, forward, backward]
    };
    text::head_of_table(
        [kind, "People", "First s", "Last s", "Flow /s", "Forward", "Backward"],
        flows.iter().map(row),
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
