//! What a report opens with: the verdict, the headline figures, and what limits the time.

use crate::output::basis::Basis;
use crate::output::batch_summary::BatchSummary;
use crate::output::hand_calculation::{HandCalculation, Walk};
use crate::output::html::Page;
use crate::output::stored::Pool;
use crate::output::text::{self, count};
use crate::output::verdict;
use crate::simulation::{Opening, Results, Statistics};

/// A run that exceeds the hand calculation by more than this share gets a note on likely causes.
const UNEXPLAINED: f64 = 0.25;

/// `basis` is that of the run `shown`.
pub fn write(page: &mut Page, pool: &Pool, shown: &Results, basis: Option<&Basis>) {
    let (batch, hand) = (&pool.batch, basis.and_then(|it| it.hand_calculation.as_ref()));
    write_verdict(page, batch);
    page.text("p class=lead", &what_limits(shown, hand));
    write_headline(page, batch);
    if let Some(hand) = hand {
        write_hand_calculation(page, shown, hand);
    }
}

/// Whether it passes, and that in words.
pub fn verdict_of(batch: &BatchSummary) -> (Option<bool>, String) {
    if batch.criteria.is_empty() {
        return (None, "No verdict: the scenario sets no criteria.".to_owned());
    }
    let is_complete = batch.incomplete_runs == 0;
    let passes = is_complete && batch.criteria.iter().all(|it| it.holds);
    (Some(passes), verdict::sentence(&batch.criteria, batch.runs.len(), is_complete))
}

fn write_verdict(page: &mut Page, batch: &BatchSummary) {
    let (passes, sentence) = verdict_of(batch);
    let Some(passes) = passes else { return page.text("p class=verdict", &sentence) };
    page.text(
        if passes { "p class='verdict Holds'" } else { "p class='verdict Fails'" },
        &sentence,
    );
    page.table(&verdict::COLUMNS, batch.criteria.iter().map(verdict::row));
}

/// A mean number of people that is not written as 0.0 unless it is 0.
pub fn never_none(mean: f64) -> f64 {
    if mean > 0.0 { mean.max(0.1) } else { 0.0 }
}

fn name_of(opening: &Opening) -> String {
    let Opening { kind, name, floor, position, width_m, .. } = opening;
    format!("the {kind} “{name}”, {width_m:.2} m wide, at {} on {floor}", text::position(*position))
}

fn what_limits(results: &Results, hand: Option<&HandCalculation>) -> String {
    let queue = |it: &Opening| {
        format!("{}: its {} need {:.0} s", name_of(it), text::people(it.count), it.seconds_needed())
    };
    let cause = match (hand, Opening::saturated(&results.openings).first()) {
        _ if results.trapped > 0 => {
            format!("that there is no way out for {}", text::people(results.trapped))
        }
        (None, _)
            if let Some(lift) = results.lifts.iter().find(|it| {
                let end = results.evacuation_time_s.unwrap_or(results.simulated_s);
                it.last_s >= Some(0.9 * end) && it.carried > 0
            }) =>
        {
            format!(
                "the lift “{}”: it takes {} trips for its {}",
                lift.name,
                lift.trips,
                text::people(lift.carried)
            )
        }
        (Some(hand), _) => match (&hand.opening, hand.last) {
            (Some(opening), last) if hand.by_capacity() > last.total() => queue(opening),
            (_, Walk { response_s, walking_s }) if response_s > walking_s => format!(
                "the response, not the exits: the last person sets off after {response_s:.0} s, and needs {walking_s:.0} s to walk"
            ),
            (_, Walk { response_s, walking_s }) => format!(
                "the length of the way, not the exits: the last person needs {walking_s:.0} s to walk, after setting off at {response_s:.0} s"
            ),
        },
        (None, Some(opening)) => format!(
            "when people come and how long they stay; the busiest opening is {}",
            queue(opening)
        ),
        (None, None) => {
            "when people set off and how far they walk; no opening is saturated".to_owned()
        }
    };
    format!("What limits the time is {cause}.")
}

fn write_hand_calculation(page: &mut Page, results: &Results, hand: &HandCalculation) {
    let (first, last) = (hand.first, hand.last);
    let seconds = |it: f64| format!("{it:.1}");
    let by_capacity = hand.opening.as_ref().map(|it| {
        let working = format!(
            "{:.1} s to respond + {:.1} s to walk + {} ÷ {:.2} per s at “{}”",
            first.response_s,
            first.walking_s,
            text::people(it.count),
            it.limit_per_s.unwrap_or(0.0),
            it.name
        );
        ["The first person, then the queue".to_owned(), working, seconds(hand.by_capacity())]
    });
    let working = format!("{:.1} s to respond + {:.1} s to walk", last.response_s, last.walking_s);
    let excess = results.rset_s.map(|it| it / hand.seconds().max(0.1) - 1.0);
    let rows = by_capacity.into_iter().chain([
        ["The last person, unhindered".to_owned(), working, seconds(last.total())],
        ["By hand".to_owned(), "the longer of these".to_owned(), seconds(hand.seconds())],
        [
            format!("Simulated, with seed {}", results.seed),
            excess.map_or(String::new(), |it| format!("{:+.1} % against that", 100.0 * it)),
            text::optional(results.rset_s, 1),
        ],
    ]);
    page.section("Hand calculation", |page| {
        page.within("div class=working", |page| page.table(&["", "", "Seconds"], rows));
        page.text("p class=note", &format!(
            "For the {} who were inside at {} s. A walk is along the shortest way with every door open, at the \
             person's own speed and slowed on stairs. How many use an opening is taken from the run.",
            text::people(hand.people), results.alarm_s
        ));
        if excess > Some(UNEXPLAINED) {
            page.text("p class=note", "The hand calculation has one queue, which never runs dry. The run is longer \
                where people reach that queue late, queue more than once, are slow on stairs or wait for a door.");
        }
    });
}

fn write_headline(page: &mut Page, batch: &BatchSummary) {
    let first = &batch.runs[0].results;
    let time = |label, seconds: Option<f64>| match seconds {
        Some(seconds) => {
            (label, format!("{seconds:.1} s"), text::clock(seconds).unwrap_or_default())
        }
        None => (label, "not reached".to_owned(), String::new()),
    };
    let mut tiles = match batch.runs.len() {
        1 if first.has_own_rset() => vec![
            time("RSET", first.rset_s),
            time("Alarm at", Some(first.alarm_s)),
            time("Last out at", first.evacuation_time_s),
            ("Out", count(first.evacuated), format!("of {}", count(first.people))),
        ],
        1 => vec![
            time("Evacuation time", first.evacuation_time_s),
            time("50 % out", first.t50_s),
            time("90 % out", first.t90_s),
            time("99 % out", first.t99_s),
            ("Out", count(first.evacuated), format!("of {}", count(first.people))),
        ],
        _ => {
            let it = batch.rset_s;
            vec![
                time(
                    if first.has_own_rset() { "Mean RSET" } else { "Mean evacuation time" },
                    it.mean,
                ),
                time("95th percentile", it.p95),
                time("Slowest run", it.max),
            ]
        }
    };
    let sheltered = Statistics::of(batch.runs.iter().map(|it| Some(it.results.sheltered.into())));
    for (label, people) in [("In refuges", sheltered), ("Casualties", batch.casualties)] {
        let (decimals, note) = if batch.runs.len() > 1 { (1, "on average") } else { (0, "") };
        let mean = people.mean.filter(|&mean| mean > 0.0).map(never_none);
        tiles.extend(mean.map(|mean| (label, format!("{mean:.decimals$}"), note.to_owned())));
    }
    page.within("div class=tiles", |page| {
        for (label, value, note) in &tiles {
            page.within("div", |page| {
                [("span", *label), ("b", value), ("span", note)]
                    .map(|(tag, text)| page.text(tag, text))
            });
        }
    });
    if let Some(worst) = batch
        .runs
        .iter()
        .map(|run| &run.results)
        .filter(|it| it.remaining > 0)
        .max_by_key(|it| it.remaining)
    {
        let Results { seed, simulated_s, trapped, not_entered, .. } = worst;
        page.text("p class=alert", &format!(
            "The evacuation is not complete. With seed {seed}, the run ended at {simulated_s:.1} s with {} remaining: {} with no way out, and {} not yet in.",
            text::people(worst.remaining), count(*trapped), count(*not_entered)
        ));
    }
}
