//! Writes a scenario to its own file, or to a copy.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::error::{Error, Result};
use crate::import::text;
use crate::output::file::PendingFile;
use crate::scenario::Scenario;

/// The first line of a copy, and how its second starts.
const COPY: &str = "# Saved from the window. The last `actions` are what was done there.";
const REPEAT: &str = "# `throng run` with ";

/// A text with edits that no file has.
#[derive(Clone)]
pub struct Unsaved {
    pub(super) text: Arc<str>,
    pub(super) folder: PathBuf,
    pub(super) origin: PathBuf,
}

impl Unsaved {
    /// Writes it under a free name, which is returned.
    pub(super) fn set_aside(&self) -> Result<PathBuf> {
        let path = free_name(&self.folder, &self.origin, Some("unsaved"));
        create(&path, &self.text).map(|()| path)
    }

    /// Sets it aside, and adds where to the failure that has closed the window.
    pub fn rescue(&self, failure: Error) -> Error {
        failure.help(match self.set_aside() {
            Ok(path) => format!("what was not saved is now in {}", path.display()),
            Err(error) => format!("what was not saved is lost, since {error}"),
        })
    }
}

/// The first of `STEM.toml`, `STEM-2.toml` and so on that is free, or with a tag of
/// `STEM-take-1.toml` and so on.
pub fn free_name(folder: &Path, origin: &Path, tag: Option<&str>) -> PathBuf {
    let stem = origin.file_stem().unwrap_or_default().to_string_lossy();
    let name = |number: u32| match (tag, number) {
        (None, 1) => format!("{stem}.toml"),
        (None, _) => format!("{stem}-{number}.toml"),
        (Some(tag), _) => format!("{stem}-{tag}-{number}.toml"),
    };
    (1..).map(|it| folder.join(name(it))).find(|it| !it.exists()).unwrap_or_default()
}

/// Replaces a file that is known to say `before`, and keeps its line ends, its permissions and any
/// link to it.
pub fn replace(path: &Path, before: &str, new: &str) -> Result<()> {
    let refuse = |cause: &str| {
        Error::input(format!("{}: {cause}", path.display())).help("S saves a copy beside it")
    };
    let (Ok(real), Ok(metadata)) = (path.canonicalize(), path.metadata()) else {
        return create(path, new);
    };
    let bytes = text::bytes(&real)?;
    if text::decode(&bytes, "", None).map(|it| it.content).ok().as_deref() != Some(before) {
        return Err(refuse("another program has changed it, so it is not written over"));
    }
    if metadata.permissions().readonly() {
        return Err(refuse("it is read-only"));
    }
    let line_end = if bytes.contains(&b'\r') { "\r\n" } else { "\n" };
    let file = PendingFile::create(&real, true)?;
    // Some file systems have no permissions.
    let _ = std::fs::set_permissions(file.scratch_path(), metadata.permissions());
    file.write(|out| out.write_all(new.replace('\n', line_end).as_bytes()))
}

pub fn create(path: &Path, text: &str) -> Result<()> {
    PendingFile::create(path, false)?.write(|out| out.write_all(text.as_bytes()))
}

/// Writes the whole scenario with its overrides and seed, under a comment that gives its state hash
/// at `time`.
pub fn copy(scenario: &Scenario, path: &Path, replaces: bool, time: f64, hash: &str) -> Result<()> {
    let (text, seed) = (scenario.to_toml(), scenario.seed());
    // What an earlier copy said of itself no longer holds.
    let mut lines = text.lines().skip_while(|line| *line == COPY || line.starts_with(REPEAT));
    PendingFile::create(path, replaces)?.write(|out| {
        writeln!(out, "{COPY}")?;
        writeln!(out, "{REPEAT}`--seed {seed} --until {time}` gives the state hash {hash}.")?;
        lines.try_for_each(|line| writeln!(out, "{line}"))
    })
}
