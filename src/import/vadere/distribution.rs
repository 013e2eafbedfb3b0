//! Vadere's distributions of the time between two events.

use serde::Deserialize;
use serde_json::Value;

/// Each kind has only some of the keys.
#[derive(Clone, Default, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Distribution {
    #[serde(rename = "type")]
    _kind: Option<String>,
    update_frequency: Option<f64>,
    number_peds_per_second: Option<f64>,
    mean: Option<f64>,
    trials: Option<f64>,
    p: Option<f64>,
    #[serde(default)]
    values: Vec<f64>,
    pub spawn_time: Option<f64>,
    /// A time series: so many people in each interval.
    pub interval_length: Option<f64>,
    #[serde(default)]
    pub spawns_per_interval: Vec<f64>,
}

impl Distribution {
    /// Older releases give the name of a Java class, and its parameters in a list or a table.
    pub fn of_class(class: &str, parameters: &Value) -> Self {
        if parameters.is_object() {
            return Self::deserialize(parameters).unwrap_or_default();
        }
        let numbers = Vec::<f64>::deserialize(parameters).unwrap_or_default();
        let (class, first, none) =
            (class.to_lowercase(), numbers.first().copied(), Self::default());
        let is = |word: &str| class.contains(word);
        match numbers[..] {
            _ if is("constant") => Self { update_frequency: first, ..none },
            _ if is("poisson") && !is("apache") => Self { number_peds_per_second: first, ..none },
            _ if is("singlespawn") => Self { spawn_time: first, ..none },
            _ if is("empirical") || is("uniform") => Self { values: numbers, ..none },
            [trials, p] if is("binomial") => Self { trials: Some(trials), p: Some(p), ..none },
            [_, ref counts @ ..] if is("timeseries") => {
                Self { interval_length: first, spawns_per_interval: counts.to_vec(), ..none }
            }
            _ if is("exponential") || is("poisson") || is("normal") && !is("lognormal") => {
                Self { mean: first, ..none }
            }
            _ => none,
        }
    }

    /// In seconds. `None` for a kind that has no known mean.
    pub fn mean(&self) -> Option<f64> {
        let of_values = self.values.iter().sum::<f64>() / self.values.len() as f64;
        (self.update_frequency.or(self.mean))
            .or(self.number_peds_per_second.map(f64::recip))
            .or(self.trials.zip(self.p).map(|(trials, p)| trials * p))
            .or(of_values.is_finite().then_some(of_values))
    }

    pub fn is_constant(&self) -> bool {
        self.update_frequency.is_some()
    }
}
