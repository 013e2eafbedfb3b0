//! A scenario that is being edited: its text with every earlier version, and its file.
//!
//! An edit changes the text, which is then read like any other. So what is saved is what was run.

pub mod edit;
pub mod figure;
pub mod form;
mod saving;
#[cfg(test)]
mod tests;
mod text;
mod watcher;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use edit::{Edit, Editor};
use figure::{Figure, FigureId};
pub use saving::Unsaved;
use watcher::Watcher;

use crate::error::Result;
use crate::import;
use crate::scenario::Scenario;

pub struct Document {
    pub scenario: Scenario,
    pub figures: Arc<[Figure]>,
    /// What it was opened by, or first saved as.
    pub path: PathBuf,
    /// Whether that is a scenario's file, and not a plan or a built-in name.
    has_file: bool,
    /// Whether the other side has the same path. This one then starts as a copy, and does not
    /// follow that file.
    is_twin: bool,
    /// `on_disk` is the text last read from or saved to its file. `kept` also follows saved copies.
    on_disk: String,
    kept: String,
    /// Edits that were not saved when another program's version took their place.
    displaced: Option<String>,
    /// The texts that undoing and redoing lead to, the next one last.
    earlier: Vec<String>,
    later: Vec<String>,
    /// The last copy, and what was written to it.
    copy: Option<(PathBuf, Vec<u8>)>,
    watcher: Watcher,
}

/// A version that is to replace the present one, if it can be run.
pub struct Revision {
    pub scenario: Scenario,
    /// The figure that is new in it.
    pub added: Option<FigureId>,
    pub cause: Cause,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cause {
    Edit,
    Undo,
    Redo,
    /// Its own file was saved elsewhere, or one that it reads.
    OwnFile,
    OtherFile,
}

impl Document {
    pub fn new(scenario: Scenario, path: &Path) -> Self {
        Self {
            figures: figure::all(&scenario).into(),
            has_file: path.is_file() && !scenario.is_drafted(),
            is_twin: false,
            displaced: None,
            path: path.to_owned(),
            on_disk: scenario.own_text().to_owned(),
            kept: scenario.own_text().to_owned(),
            earlier: Vec::new(),
            later: Vec::new(),
            copy: None,
            watcher: Watcher::new(Some(path), &scenario),
            scenario,
        }
    }

    /// For the second of two sides with the same path.
    pub fn twin(scenario: Scenario, path: &Path) -> Self {
        let watcher = Watcher::new(None, &scenario);
        Self { has_file: false, is_twin: true, watcher, ..Self::new(scenario, path) }
    }

    /// What would be lost if the window closed now.
    pub fn unsaved(&self) -> Option<Unsaved> {
        let text =
            Some(self.scenario.own_text()).filter(|it| *it != self.on_disk && *it != self.kept);
        let (folder, origin) = (self.scenario.folder().to_owned(), self.path.clone());
        text.or(self.displaced.as_deref()).map(|text| Unsaved { text: text.into(), folder, origin })
    }

    /// How many edits can be undone, and how many redone.
    pub fn depths(&self) -> [usize; 2] {
        [self.earlier.len(), self.later.len()]
    }

    /// `now` is the moment that is shown, in seconds.
    pub fn edited(&self, edit: Edit, now: f64) -> Result<Revision> {
        let (scenario, added) = Editor::new(&self.scenario, &self.figures).apply(edit, now)?;
        Ok(Revision { scenario, added, cause: Cause::Edit })
    }

    pub fn undone(&self) -> Option<Result<Revision>> {
        self.earlier.last().map(|text| self.revision(text, Cause::Undo))
    }

    pub fn redone(&self) -> Option<Result<Revision>> {
        self.later.last().map(|text| self.revision(text, Cause::Redo))
    }

    fn revision(&self, text: &str, cause: Cause) -> Result<Revision> {
        Ok(Revision { scenario: self.scenario.with_text(text)?, added: None, cause })
    }

    /// What its files say now, if one of them has changed and then stayed the same for `interval`.
    /// Edits stay unless its own file has changed, and then undoing brings them back.
    pub fn reloaded(&mut self, interval: Duration) -> Option<Result<Revision>> {
        self.watcher.has_news(interval).then(|| {
            self.watcher.follow_folder(self.scenario.folder());
            let is_intact =
                || import::text::read(&self.path).is_ok_and(|it| it.content == self.on_disk);
            let is_edited = self.scenario.own_text() != self.on_disk;
            if self.is_twin || (is_edited && (!self.has_file || is_intact())) {
                return self.revision(self.scenario.own_text(), Cause::OtherFile);
            }
            let scenario = self.scenario.read_again(&self.path)?;
            Ok(Revision { scenario, added: None, cause: Cause::OwnFile })
        })
    }

    pub fn adopt(&mut self, Revision { scenario, cause, .. }: Revision) {
        let (old, new) = (self.scenario.own_text().to_owned(), scenario.own_text());
        self.displaced = match cause {
            Cause::OwnFile => self.unsaved().map(|it| it.text.to_string()).filter(|it| it != new),
            _ => self.displaced.take().filter(|it| it != new),
        };
        match cause {
            Cause::Undo => self.later.extend(self.earlier.pop().map(|_| old)),
            Cause::Redo => self.earlier.extend(self.later.pop().map(|_| old)),
            _ if old == new => {}
            _ => {
                self.earlier.push(old);
                self.later.clear();
            }
        }
        if cause == Cause::OwnFile {
            (self.on_disk, self.kept) = (new.to_owned(), new.to_owned());
        }
        self.watcher.follow((!self.is_twin).then_some(&self.path), &scenario);
        (self.figures, self.scenario) = (figure::all(&scenario).into(), scenario);
    }

    /// Writes its text to its own file. A plan or a built-in scenario gets a new one. Edits that
    /// another program's version has displaced get a file too, which is returned.
    pub fn save(&mut self) -> Result<Option<PathBuf>> {
        let text = self.scenario.own_text();
        if self.has_file {
            saving::replace(&self.path, &self.on_disk, text)?;
        } else {
            let path = saving::free_name(self.scenario.folder(), &self.path, None);
            saving::create(&path, text)?;
            (self.path, self.has_file, self.is_twin) = (path, true, false);
        }
        (self.on_disk, self.kept) = (text.to_owned(), text.to_owned());
        self.watcher.catch_up(&self.path);
        let aside = self.unsaved().map(|it| it.set_aside()).transpose()?;
        self.displaced = None;
        Ok(aside)
    }

    /// Writes a copy beside it, and says where. The next copy replaces this one, unless someone
    /// has changed it.
    pub fn save_copy(&mut self, time: f64, hash: &str) -> Result<&Path> {
        let free = || saving::free_name(self.scenario.folder(), &self.path, Some("take"));
        let content = |path: &Path| import::text::bytes(path).unwrap_or_default();
        let own = self.copy.as_ref().filter(|(path, written)| content(path) == *written);
        let path = own.map_or_else(free, |(path, _)| path.clone());
        saving::copy(&self.scenario, &path, own.is_some(), time, hash)?;
        self.kept = self.scenario.own_text().to_owned();
        let written = content(&path);
        Ok(&self.copy.insert((path, written)).0)
    }
}
