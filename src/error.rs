//! The one error type, and whose fault it is.

use serde::{Deserialize, Serialize};

/// What a failure should be blamed on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The scenario or the request has a mistake that its author can mend.
    Input,
    /// The device, the memory or the disk failed.
    Machine,
    /// The program asked for the work to stop, by [`Device::interrupted_by`](crate::Device::interrupted_by).
    Interrupted,
}

/// Where in a scenario a mistake is.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Location {
    /// The path or the name that the scenario was opened by.
    pub file: String,
    /// The line and the column, each counted from 1. There are none if an override is at fault.
    pub line_and_column: Option<[usize; 2]>,
    /// Such as `crowds.fans.count`. It is empty for a mistake in the TOML itself.
    pub key: String,
}

/// A failure. Its text names the place and the cause and, where there is one, the next step.
#[derive(Clone, Debug, thiserror::Error, Serialize, Deserialize)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
    /// The fields on the way to the scenario's key that is at fault, if one is.
    pub(crate) key: Vec<String>,
    /// With the cause alone.
    location: Option<Box<(Location, String)>>,
}

/// The result of anything in Throng that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// What the failure should be blamed on.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Where it is, if it is in a scenario.
    pub fn location(&self) -> Option<&Location> {
        self.location.as_ref().map(|it| &it.0)
    }

    /// What is wrong, without the [`location`](Self::location) and the [`advice`](Self::advice).
    pub fn reason(&self) -> &str {
        self.location.as_ref().map_or(self.cause_and_help().0, |it| &it.1)
    }

    /// The next step, where there is one.
    pub fn advice(&self) -> Option<&str> {
        self.cause_and_help().1
    }

    /// For a failure of the program's own, as when a study's executor has lost a job.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), key: Vec::new(), location: None }
    }

    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    pub(crate) fn machine(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Machine, message)
    }

    /// Keeps apart the place and the cause that its text names.
    pub(crate) fn located(self, location: Location, cause: &str) -> Self {
        Self { location: Some(Box::new((location, cause.to_owned()))), ..self }
    }

    /// Says first where it happened.
    pub(crate) fn within(self, place: impl std::fmt::Display) -> Self {
        Self { message: format!("{place}: {}", self.message), ..self }
    }

    /// What is wrong, and the next step if it has one.
    pub(crate) fn cause_and_help(&self) -> (&str, Option<&str>) {
        self.message
            .split_once("\nhelp: ")
            .map_or((&self.message, None), |(cause, help)| (cause, Some(help)))
    }

    /// Adds the next step for the reader to take.
    pub(crate) fn help(mut self, help: impl AsRef<str>) -> Self {
        self.message = format!("{}\nhelp: {}", self.message, help.as_ref());
        self
    }
}
