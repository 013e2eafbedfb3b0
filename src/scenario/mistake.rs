//! A mistake in a scenario, tied to the key where it was made.
//!
//! Whoever finds a mistake needs to know only its key. [`super::source::Source`] finds the line.

use std::ops::RangeInclusive;

use crate::error::Error;

/// One step on the way from the top of a scenario to a value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Segment {
    Field(String),
    Item(usize),
}

/// Where a value is in a scenario, such as `crowds[0].speed`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Key(pub Vec<Segment>);

impl Key {
    pub fn top(name: &str) -> Self {
        Self::default().field(name)
    }

    pub fn field(&self, name: &str) -> Self {
        self.then(Segment::Field(name.to_owned()))
    }

    pub fn item(&self, index: usize) -> Self {
        self.then(Segment::Item(index))
    }

    fn then(&self, segment: Segment) -> Self {
        Self([self.0.as_slice(), &[segment]].concat())
    }

    pub fn mistake(&self, cause: impl Into<String>) -> Mistake {
        Mistake { key: self.clone(), cause: cause.into(), help: None }
    }

    /// Puts an error down to the value at this key.
    pub fn blame(&self, error: Error) -> Mistake {
        let (cause, help) = error.cause_and_help();
        Mistake { key: self.clone(), cause: cause.to_owned(), help: help.map(str::to_owned) }
    }

    /// Checks that the number at this key lies in `range`, which NaN never does.
    pub fn within(&self, value: f64, range: RangeInclusive<f64>, unit: &str) -> Checked<f64> {
        if range.contains(&value) {
            return Ok(value);
        }
        let (low, high) = range.into_inner();
        let value = if value.abs() < 1e12 { value.to_string() } else { format!("{value:e}") };
        Err(self.mistake(format!("must be from {low} to {high}{unit}, but is {value}")))
    }

    /// Like [`Self::within`], for a count.
    pub fn whole(&self, value: f64, range: RangeInclusive<u32>) -> Checked<u32> {
        self.within(value, f64::from(*range.start())..=f64::from(*range.end()), "")?;
        if value.fract() != 0.0 {
            return Err(self.mistake(format!("must be a whole number, but is {value}")));
        }
        Ok(value as u32)
    }

    /// The mistake of naming a `what` that is not among `known`.
    pub fn unknown(&self, what: &str, name: &str, known: &[impl AsRef<str>]) -> Mistake {
        self.mistake(format!("unknown {what} `{name}`")).help(suggest(name, known))
    }
}

/// What is wrong, or doubtful, at a key.
#[derive(Clone, Debug)]
pub struct Mistake {
    pub key: Key,
    pub cause: String,
    pub help: Option<String>,
}

/// A value, or the mistake that stands in its way.
pub type Checked<T> = Result<T, Mistake>;

impl Mistake {
    /// The last field of its key, its cause and its help, for something that is in no file.
    pub fn without_place(&self) -> String {
        let field = self.key.0.iter().rev().find_map(|segment| match segment {
            Segment::Field(field) => Some(format!("{field}: ")),
            Segment::Item(_) => None,
        });
        self.help
            .iter()
            .fold(field.unwrap_or_default() + &self.cause, |text, help| format!("{text}; {help}"))
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }
}

/// Advice for someone who wrote `name` where only `known` will do.
pub fn suggest(name: &str, known: &[impl AsRef<str>]) -> String {
    const LISTED: usize = 24;
    let likeness = |other: &str| strsim::jaro_winkler(&name.to_lowercase(), &other.to_lowercase());
    let known: Vec<&str> = known.iter().map(AsRef::as_ref).collect();
    match known.iter().rev().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        None => "there is none to choose from".to_owned(),
        Some(closest) if likeness(closest) > 0.8 => format!("did you mean `{closest}`?"),
        Some(_) => {
            let more = if known.len() > LISTED { ", ..." } else { "" };
            format!("choose from `{}`{more}", known[..known.len().min(LISTED)].join("`, `"))
        }
    }
}
