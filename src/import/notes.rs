//! What an import has to tell its user.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Kind {
    Took,
    /// A guess at something that the file leaves open.
    Assumed,
    Repaired,
    /// Something that may have been meant as part of the floor.
    Lost,
    /// Something that was not asked for, or that Throng has no use for.
    Skipped,
    ToDo,
}

impl Kind {
    fn heading(self) -> &'static str {
        match self {
            Self::Took => "Took",
            Self::Assumed => "Assumed",
            Self::Repaired => "Repaired",
            Self::Lost | Self::Skipped => "Skipped",
            Self::ToDo => "Still to do",
        }
    }

    /// A note of this kind, as a sentence of its own.
    pub fn label(self, text: &str) -> String {
        if self == Self::ToDo {
            text.to_owned()
        } else {
            format!("{} {text}", self.heading().to_lowercase())
        }
    }

    /// Whether it changes the floor, so that every run should warn of it.
    pub fn is_about_the_floor(self) -> bool {
        matches!(self, Self::Assumed | Self::Repaired | Self::Lost)
    }
}

/// Each note once, in the order made.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Notes(indexmap::IndexSet<(Kind, String)>);

impl Notes {
    pub fn add(&mut self, kind: Kind, text: impl Into<String>) {
        self.0.insert((kind, text.into()));
    }

    /// Says "3 `noun`s `rest`", unless there is none.
    pub fn count(&mut self, kind: Kind, count: usize, noun: &str, rest: &str) {
        if count > 0 {
            self.add(kind, format!("{}{rest}", counted(count, noun)));
        }
    }

    /// The same for things at places, of which it names the first.
    pub fn places(&mut self, kind: Kind, places: &[glam::DVec2], noun: &str, rest: &str) {
        if let Some(first) = places.first() {
            let lead = if places.len() == 1 { "at" } else { "the first at" };
            let rest = format!("{rest}, {lead} ({:.2}, {:.2})", first.x, first.y);
            self.count(kind, places.len(), noun, &rest);
        }
    }

    /// Lists the keys or elements of a file that were not read, and how often each occurs.
    pub fn unused(&mut self, counts: impl IntoIterator<Item = (String, usize)>) {
        let entry = |(name, count): (String, usize)| format!("{} ({count})", super::quoted(&name));
        let listed = Vec::from_iter(counts.into_iter().map(entry)).join(", ");
        if !listed.is_empty() {
            self.add(
                Kind::Skipped,
                format!("what is not read, and may bear on how people move: {listed}"),
            );
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (Kind, &str)> {
        self.0.iter().map(|(kind, text)| (*kind, text.as_str()))
    }

    /// The notes under each heading that has any.
    pub fn sections(&self) -> IndexMap<&'static str, Vec<&str>> {
        let mut notes = Vec::from_iter(self.iter());
        notes.sort_by_key(|(kind, _)| *kind);
        let mut sections: IndexMap<_, Vec<_>> = IndexMap::new();
        for (kind, text) in notes {
            sections.entry(kind.heading()).or_default().push(text);
        }
        sections
    }
}

pub fn counted(count: usize, noun: &str) -> String {
    if count == 1 { format!("1 {noun}") } else { format!("{count} {noun}s") }
}
