//! The criteria and their verdict in words, for the terminal and the report alike.

use super::text::table;
use crate::simulation::Criterion;

pub const COLUMNS: [&str; 5] = ["Criterion", "Of", "Value", "Limit", "Verdict"];

pub fn word(holds: bool) -> &'static str {
    if holds { "Pass" } else { "Fail" }
}

pub fn row(it: &Criterion) -> [String; 5] {
    // With as many digits as it takes to show on which side of the limit it is.
    let shown = |value: f64| {
        let least = if value.fract() == 0.0 {
            0
        } else if value.abs() < 10.0 {
            2
        } else {
            1
        };
        let mut texts = (least..9).map(|decimals| format!("{value:.decimals$}"));
        let side = |value: f64| value.partial_cmp(&it.limit);
        texts
            .find(|text| text.parse().is_ok_and(|shown| side(shown) == side(value)))
            .unwrap_or(value.to_string())
    };
    let limit = format!("{} {}", if it.is_max { "at most" } else { "at least" }, it.limit);
    [
        it.name.clone(),
        it.path.clone(),
        it.value.map_or("none".to_owned(), shown),
        limit,
        word(it.holds).to_owned(),
    ]
}

/// Such as "Fail: 1 of 3 criteria does not hold."
pub fn sentence(criteria: &[Criterion], runs: usize, is_complete: bool) -> String {
    let failing = criteria.iter().filter(|it| !it.holds).count();
    if failing == 0 && !is_complete {
        return "No pass: the criteria hold, but people are left inside.".to_owned();
    }
    let finding = match (failing, criteria.len()) {
        (0, 1) => "the criterion holds".to_owned(),
        (0, 2) => "both criteria hold".to_owned(),
        (0, all) => format!("all {all} criteria hold"),
        (_, 1) => "the criterion does not hold".to_owned(),
        (1, all) => format!("1 of {all} criteria does not hold"),
        (some, all) => format!("{some} of {all} criteria do not hold"),
    };
    let percentile = match criteria.iter().filter(|it| it.is_max).count() {
        all if all == criteria.len() => "95th percentile",
        0 => "5th percentile",
        _ => "95th percentile, or for a minimum the 5th,",
    };
    let basis =
        if runs > 1 { format!(", on the {percentile} of {runs} runs") } else { String::new() };
    format!("{}: {finding}{basis}.", word(failing == 0))
}

/// For the terminal.
pub fn text(criteria: &[Criterion], runs: usize, is_complete: bool) -> Option<String> {
    (!criteria.is_empty()).then(|| {
        format!(
            "{}\n\n{}",
            table(COLUMNS, criteria.iter().map(row)),
            sentence(criteria, runs, is_complete)
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn criterion(value: f64, limit: f64, is_max: bool) -> Criterion {
        let (name, path, holds) = (String::new(), String::new(), (value <= limit) == is_max);
        Criterion { name, path, value: Some(value), limit, is_max, holds }
    }

    #[test]
    fn a_value_is_shown_on_its_side_of_the_limit() {
        for (value, limit, shown) in
            [(120.34, 120.33, "120.34"), (120.04, 120.0, "120.04"), (120.34, 150.0, "120.3")]
        {
            assert_eq!(row(&criterion(value, limit, true))[2], shown);
        }
    }

    #[test]
    fn a_batch_names_the_percentile_that_it_is_judged_on() {
        for (is_max, words) in [(true, "the 95th percentile"), (false, "the 5th percentile")] {
            assert!(sentence(&[criterion(1.0, 2.0, is_max)], 20, true).contains(words));
        }
    }
}
