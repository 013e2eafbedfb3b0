//! One variant of a scenario, with its runs.

use std::sync::Arc;

use serde::{Serialize, Serializer};

use crate::error::{Error, Result};
use crate::output::batch_summary::BatchSummary;
use crate::output::summary::Summary;
use crate::scenario::Scenario;
use crate::simulation::{Statistics, criteria};

/// A scenario with some values set, and what its runs found. Serialized, it is a batch's summary
/// with the other fields.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Case {
    /// Each key with its value, as [`Scenario::set`] takes them.
    #[serde(serialize_with = "typed")]
    pub set: Vec<(String, String)>,
    /// The study's figure, over the runs.
    pub figure: Statistics,
    /// Whether all criteria hold, nobody was left inside, and nobody fell unless a criterion allows
    /// for that. `None` without criteria or runs.
    pub holds: Option<bool>,
    /// Why it failed. It then has no runs.
    #[serde(serialize_with = "worded")]
    pub error: Option<Error>,
    /// `None` if it failed.
    #[serde(flatten)]
    pub batch: Option<BatchSummary>,
    /// The figure of each run.
    #[serde(skip)]
    pub(super) figures: Vec<Option<f64>>,
    /// The scenario with its values set, and its digest. `None` if invalid, or merged from folders.
    #[serde(skip)]
    pub(super) scenario: Option<(Arc<Scenario>, String)>,
}

/// A TOML value as JSON. It stays a string if it does not parse, or holds a number that JSON lacks.
pub fn json_of(value: &str) -> serde_json::Value {
    let parsed = value.parse::<toml::Value>().ok().filter(is_finite);
    parsed.and_then(|it| serde_json::to_value(it).ok()).unwrap_or(value.into())
}

fn is_finite(value: &toml::Value) -> bool {
    match value {
        toml::Value::Float(number) => number.is_finite(),
        toml::Value::Array(items) => items.iter().all(is_finite),
        toml::Value::Table(table) => table.values().all(is_finite),
        _ => true,
    }
}

fn typed<S: Serializer>(set: &[(String, String)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(set.iter().map(|(key, value)| (key, json_of(value))))
}

fn worded<S: Serializer>(error: &Option<Error>, serializer: S) -> Result<S::Ok, S::Error> {
    error.as_ref().map(Error::to_string).serialize(serializer)
}

impl Case {
    pub(super) fn new(base: &Scenario, set: Vec<(String, String)>) -> Self {
        match base.with(&set) {
            Ok(scenario) => {
                let hash = scenario.spec().digest();
                Self { scenario: Some((Arc::new(scenario), hash)), ..Self::empty(set, None) }
            }
            Err(error) => Self::empty(set, Some(error)),
        }
    }

    pub(super) fn empty(set: Vec<(String, String)>, error: Option<Error>) -> Self {
        Self {
            set,
            figure: Statistics::default(),
            holds: None,
            error,
            batch: None,
            figures: Vec::new(),
            scenario: None,
        }
    }

    /// Its runs, in order of their seeds.
    pub fn runs(&self) -> &[Summary] {
        self.batch.as_ref().map_or(&[], |it| &it.runs)
    }

    /// Adds runs and updates the statistics. A failed case keeps no runs, since the ones that ended
    /// could make it look better than it is.
    pub(super) fn add_runs(&mut self, more: Vec<Summary>, figure: &str) {
        let mut runs = self.batch.take().map_or(Vec::new(), |it| it.runs);
        runs.extend(more);
        self.batch = (self.error.is_none() && !runs.is_empty()).then(|| BatchSummary::new(runs));
        self.figures =
            self.runs().iter().map(|it| criteria::figure(&it.results, figure).ok()?).collect();
        self.figure = Statistics::of(self.figures.iter().copied());
        self.holds = (self.batch.as_ref().filter(|it| !it.criteria.is_empty()))
            .map(|it| self.is_survived() && it.criteria.iter().all(|it| it.holds));
    }

    pub(super) fn is_survived(&self) -> bool {
        !self.has_people_inside() && !self.has_casualties()
    }

    /// Whether anyone fell. Always false if a criterion limits `casualties`, since that then
    /// decides.
    pub(super) fn has_casualties(&self) -> bool {
        self.batch.as_ref().is_some_and(|it| {
            it.casualties.max > Some(0.0) && it.criteria.iter().all(|it| it.path != "casualties")
        })
    }

    pub(super) fn has_people_inside(&self) -> bool {
        self.batch.as_ref().is_some_and(|it| it.incomplete_runs > 0)
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    #[test]
    fn only_an_infinite_number_keeps_a_value_from_being_json() {
        assert_eq!(super::json_of("['infield']"), json!(["infield"]));
        assert_eq!(super::json_of("[[0, inf]]"), json!("[[0, inf]]"));
    }
}
