//! Holds the numbers of a summary against the limits that a scenario sets for them.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::named::named;
use super::{Results, Statistics};
use crate::scenario::mistake::{Checked, Key};
use crate::scenario::spec;

/// A limit on one number of the results, and whether that keeps it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Criterion {
    /// Its name.
    #[serde(skip)]
    pub name: String,
    /// Where its value is in the summary, such as `floors.platform.cleared_s`.
    pub path: String,
    /// `None` if the results lack it, as they lack `rset_s` while anyone is inside, or if it leaves people out.
    pub value: Option<f64>,
    /// The most that the value may be, or the least.
    pub limit: f64,
    /// Whether the limit is the most.
    pub is_max: bool,
    /// It does not where the value is missing.
    pub holds: bool,
}

named!(Criterion);

impl Criterion {
    /// Fails if one of them names no number of the results.
    pub(super) fn list(criteria: &[spec::Criterion], results: &Results) -> Checked<Vec<Self>> {
        if criteria.is_empty() {
            return Ok(Vec::new());
        }
        let summary = as_judged(results);
        let judge = |spec::Criterion { key, name, path, limit, is_max }: &spec::Criterion| {
            let values = Statistics::of(numbers_at(&summary, path, &key.field("value"))?);
            let (name, path, limit, is_max) = (name.clone(), path.clone(), *limit, *is_max);
            let unjudged = Self { name, path, value: None, limit, is_max, holds: false };
            Ok(unjudged.with(if is_max { values.max } else { values.min }))
        };
        criteria.iter().map(judge).collect()
    }

    fn with(self, value: Option<f64>) -> Self {
        let holds =
            value.is_some_and(|it| if self.is_max { it <= self.limit } else { it >= self.limit });
        Self { value, holds, ..self }
    }

    /// Judged over many runs, by the value that only one in twenty is worse than.
    pub(crate) fn over(&self, values: impl Iterator<Item = Option<f64>>) -> Self {
        let sign = if self.is_max { 1.0 } else { -1.0 };
        let worse = Statistics::of(values.map(|it| Some(sign * it?))).p95;
        self.clone().with(worse.map(|it| sign * it))
    }
}

/// The number at a path, as a criterion would judge it. Of several, it is the worst.
pub fn figure(results: &Results, path: &str) -> Checked<Option<f64>> {
    let values = Statistics::of(numbers_at(&as_judged(results), path, &Key::default())?);
    Ok(if is_better_higher(path) { values.min } else { values.max })
}

pub fn is_better_higher(path: &str) -> bool {
    let field = path.rsplit('.').next().unwrap_or(path);
    ["margin_s", "aset_s", "evacuated", "served", "mean_speed"].contains(&field)
}

fn as_judged(results: &Results) -> Value {
    serde_json::to_value(without_flattery(with_lower_bounds(results.clone()))).unwrap_or_default()
}

/// What never becomes untenable is judged as if it did where the fire's data end.
fn with_lower_bounds(mut results: Results) -> Results {
    let until = results.tenability_until_s;
    let margin = |cleared: Option<f64>| Some(until? - cleared?);
    results.aset_s = results.aset_s.or(until);
    results.margin_s = results.margin_s.or(margin(results.rset_s.map(|it| it + results.alarm_s)));
    for area in &mut results.areas {
        (area.aset_s, area.margin_s) =
            (area.aset_s.or(until), area.margin_s.or(margin(area.cleared_s)));
    }
    results
}

/// Takes out the figures that look better than they are: doses while they still grow, and times that leave out
/// those who fell.
fn without_flattery(mut results: Results) -> Results {
    if results.remaining > 0 {
        (results.margin_s, results.exposed, results.max_fed) = (None, None, None);
        (results.max_toxic_dose, results.max_heat_dose) = (None, None);
    }
    if results.casualties > 0 {
        (results.rset_s, results.evacuation_time_s) = (None, None);
        (results.t50_s, results.t90_s, results.t99_s) = (None, None, None);
        results.floors.iter_mut().chain(&mut results.stairs).for_each(|it| it.cleared_s = None);
        results.areas.iter_mut().for_each(|it| it.cleared_s = None);
    }
    results
}

/// What the criteria do not see.
pub(super) fn warnings(criteria: &[spec::Criterion], results: &Results) -> Vec<String> {
    let unserved: u32 = results.services.iter().map(|it| it.unserved).sum();
    let judges_services = criteria.iter().any(|it| it.path.starts_with("services."));
    let is_a_safety_case = !criteria.is_empty() || results.max_fed.is_some();
    let warnings = [
        (judges_services && unserved > 0).then(|| {
            let who = crate::world::people(unserved as usize);
            format!("the waits at services leave out {who} who joined a line and were not served")
        }),
        (is_a_safety_case && results.casualties > 0).then(|| {
            let who = crate::world::people(results.casualties as usize);
            format!("the times leave out {who} who fell, so no criterion on a time holds")
        }),
    ];
    warnings.into_iter().flatten().collect()
}

/// The numbers at a path. An item of a list goes by its name or its position, and `*` stands for all.
fn numbers_at(value: &Value, path: &str, key: &Key) -> Checked<Vec<Option<f64>>> {
    let name_of = |(index, item): (usize, &Value)| {
        item["name"].as_str().map_or(index.to_string(), str::to_owned)
    };
    let fields: Vec<(String, &Value)> = match value {
        Value::Number(_) | Value::Null if path.is_empty() => return Ok(vec![value.as_f64()]),
        Value::Object(fields) => fields.iter().map(|(name, it)| (name.clone(), it)).collect(),
        Value::Array(items) => items.iter().enumerate().map(name_of).zip(items).collect(),
        _ if path.is_empty() => return Err(key.mistake("names a field that is not a number")),
        _ => Vec::new(),
    };
    let names = Vec::from_iter(fields.iter().map(|it| &it.0));
    if path.is_empty() {
        let help = crate::scenario::mistake::suggest("", &names);
        return Err(key.mistake("names a table or a list, not a number within it").help(help));
    }
    // A name may have dots of its own.
    let rest_after = |name: &str| match path.strip_prefix(name)? {
        "" => Some(""),
        rest => rest.strip_prefix('.'),
    };
    let named = fields.iter().rev().filter_map(|(name, it)| Some((*it, rest_after(name)?)));
    match (named.min_by_key(|(_, rest)| rest.len()), rest_after("*")) {
        (Some((field, rest)), _) => numbers_at(field, rest, key),
        (None, Some(rest)) if !fields.is_empty() => {
            let all = fields.iter().map(|(_, it)| numbers_at(it, rest, key));
            Ok(all.collect::<Checked<Vec<_>>>()?.concat())
        }
        _ => {
            Err(key.unknown("field of the results", path.split('.').next().unwrap_or(path), &names))
        }
    }
}
