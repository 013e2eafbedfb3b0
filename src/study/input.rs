//! The values that a key is to take: a list, or a range.

use crate::error::{Error, Result};
use crate::limits;
use crate::scenario::Scenario;

/// A key of a scenario, with the values that a study gives it.
#[derive(Clone, Debug)]
pub struct Input {
    pub(super) key: String,
    pub(super) values: Values,
}

#[derive(Clone, Debug)]
pub(super) enum Values {
    List(Vec<String>),
    Range(Range),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Range {
    pub low: f64,
    pub high: f64,
    pub step: Option<f64>,
}

impl Input {
    /// From `A,B,C`, or `LOW..HIGH`, or `LOW..HIGH:STEP`. A comma within brackets or quotes is part
    /// of its value.
    pub fn parse(key: &str, values: &str) -> Result<Self> {
        let (ends, step) = values.split_once(':').map_or((values, None), |it| (it.0, Some(it.1)));
        let number = |text: &str| text.trim().parse::<f64>().ok();
        match ends.split_once("..").map(|(low, high)| [low, high].map(number)) {
            Some([Some(low), Some(high)]) => {
                Self::range(key, low, high, step.map(|it| number(it).unwrap_or(f64::NAN)))
            }
            Some([Some(_), None] | [None, Some(_)]) => {
                Err(Error::input(format!("{key}: a range is written as 1..3, or as 1..3:0.5")))
            }
            _ => Self::list(key, split(values)),
        }
    }

    /// Each value is TOML, or else plain text.
    pub fn list(key: &str, values: impl IntoIterator<Item = impl ToString>) -> Result<Self> {
        let values = Vec::from_iter(values.into_iter().map(|it| it.to_string().trim().to_owned()));
        if values.is_empty() || values.iter().any(String::is_empty) {
            return Err(Error::input(format!(
                "{key}: its list of values is empty, or has an empty one"
            )));
        }
        Ok(Self { key: key.trim().to_owned(), values: Values::List(values) })
    }

    /// From `low` up to `high`, which is included if a step lands on it. Without a step it can only
    /// be sampled or searched.
    pub fn range(key: &str, low: f64, high: f64, step: Option<f64>) -> Result<Self> {
        if !(low < high && (high - low).is_finite()) {
            return Err(Error::input(format!(
                "{key}: the range {low}..{high} is empty, or has no end"
            ))
            .help("give the lower end first"));
        }
        if step.is_some_and(|it| !(1e-9..=high - low + 1e-9).contains(&it)) {
            return Err(Error::input(format!(
                "{key}: its step must be above 0, and fit into the range"
            )));
        }
        Ok(Self { key: key.trim().to_owned(), values: Values::Range(Range { low, high, step }) })
    }

    /// All its values.
    pub(super) fn levels(&self) -> Result<Vec<String>> {
        match &self.values {
            Values::List(values) => Ok(values.clone()),
            Values::Range(range @ Range { step: Some(step), .. }) => {
                check_count(range.steps(*step) as f64 + 1.0)?;
                Ok((0..=range.steps(*step)).map(|nth| range.at(nth, *step).to_string()).collect())
            }
            Values::Range(Range { low, high, .. }) => Err(Error::input(format!(
                "{}: the range needs a step, or a number of samples",
                self.key
            ))
            .help(format!("as in {low}..{high}:{}, or --samples 30", tidy((high - low) / 4.0)))),
        }
    }

    /// The step of a range: its own; or 1 for a key that takes only whole numbers; or else a
    /// hundredth of the range or less.
    pub(super) fn step_in(&self, range: Range, scenario: &Scenario) -> f64 {
        let fine = libm::exp10(libm::log10((range.high - range.low) / 100.0).floor()).min(1.0);
        let is_refused =
            |value: f64| scenario.with(&[(self.key.clone(), value.to_string())]).is_err();
        let whole = range.low.midpoint(range.high).floor();
        let is_a_count =
            || range.high - range.low >= 1.0 && !is_refused(whole) && is_refused(whole + 0.37);
        range.step.unwrap_or_else(|| if is_a_count() { 1.0 } else { fine })
    }
}

impl Range {
    pub fn steps(&self, step: f64) -> u64 {
        ((self.high - self.low) / step + 1e-6) as u64
    }

    pub fn at(&self, nth: u64, step: f64) -> f64 {
        tidy(self.low + nth as f64 * step)
    }
}

/// Rounds to 12 significant digits, so that 0.1 + 0.2 is written as 0.3.
pub(super) fn tidy(value: f64) -> f64 {
    format!("{value:.11e}").parse().map_or(value, |it: f64| if it.abs() < 1e-12 { 0.0 } else { it })
}

pub(super) fn check_count(cases: f64) -> Result<()> {
    if cases > limits::CASES as f64 {
        return Err(Error::input(format!(
            "this study has {cases} cases, and the limit is {}",
            limits::CASES
        ))
        .help("take fewer values, or a sample of them with --samples"));
    }
    Ok(())
}

/// Splits at the commas that are outside brackets and quotes.
fn split(text: &str) -> impl Iterator<Item = &str> {
    let (mut depth, mut quote) = (0, None);
    text.split(move |letter| {
        match (quote, letter) {
            (Some(open), _) => quote = (open != letter).then_some(open),
            (None, '"' | '\'') => quote = Some(letter),
            (None, '[' | '{' | '(') => depth += 1,
            (None, ']' | '}' | ')') => depth -= 1,
            _ => {}
        }
        letter == ',' && depth == 0 && quote.is_none()
    })
}
