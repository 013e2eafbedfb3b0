//! The one error type, and whose fault it is.

/// What a failure should be blamed on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The scenario or the request has a mistake that its author can mend.
    Input,
    /// The device, the memory or the disk failed.
    Machine,
}

/// A failure. Its text names the place and the cause and, where there is one, the next step.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
    /// The fields on the way to the scenario's key that is at fault, if one is.
    pub(crate) key: Vec<String>,
}

/// The result of anything in Throng that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// What the failure should be blamed on.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Input, message: message.into(), key: Vec::new() }
    }

    pub(crate) fn machine(message: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Machine, message: message.into(), key: Vec::new() }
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
