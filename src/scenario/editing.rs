//! What an editor needs of a scenario: its own text, where each item is written, and reading it anew.

use std::path::Path;

use super::Scenario;
use super::mistake::{Key, Segment};
use super::source::Source;
use crate::error::Result;
use crate::import::{self, Format};

impl Scenario {
    /// As a draft. The walls of a drawing that does not say what is walkable are guessed.
    pub(crate) fn open_to_edit(argument: &Path, overrides: &[(String, String)]) -> Result<Self> {
        match Format::of(argument) {
            Ok(Format::Dxf) => {
                Self::from_plan(argument, import::guess_walls(argument)?, overrides, true)
            }
            _ => Self::open(argument, overrides, true),
        }
    }

    /// That of its file, or of the draft that was made from a plan. It has no overrides.
    pub(crate) fn own_text(&self) -> &str {
        &self.source.text
    }

    /// Whether its text was made from a plan.
    pub(crate) fn is_drafted(&self) -> bool {
        self.source.is_drafted
    }

    fn assignments(&self) -> Vec<(String, String)> {
        self.source.overrides.iter().map(|it| it.1.clone()).collect()
    }

    /// The seed that was chosen in place of its own, if that is another.
    pub(crate) fn other_seed(&self) -> Option<u64> {
        self.chosen_seed.filter(|&it| it != self.spec.seed)
    }

    /// With another text, and the same folder, overrides and seed.
    pub(crate) fn with_text(&self, text: &str) -> Result<Self> {
        let source = Source { is_drafted: self.is_drafted(), ..Source::new(self.label(), text) };
        let (setting, warnings) = (self.setting.clone(), self.file_warnings.clone());
        let read = Self::read(source, setting, warnings, &self.assignments())?;
        Ok(Self { chosen_seed: self.chosen_seed, ..read })
    }

    /// The draft at `path`, with the same overrides and seed.
    pub(crate) fn read_again(&self, path: &Path) -> Result<Self> {
        Ok(Self { chosen_seed: self.chosen_seed, ..Self::open_to_edit(path, &self.assignments())? })
    }

    /// Where an item of the spec is written, and what it says there. `None` if only a building has it.
    /// In each list, the items of the scenario's own text come before inherited ones.
    pub(crate) fn written(&self, key: &Key) -> Option<(Key, &toml::Value)> {
        let key = self.spec.import.place(&key.mistake("")).key;
        key.find_in(&self.value).map(|value| (key, value))
    }

    /// Whether an override replaces the whole value at a key.
    pub(crate) fn is_overridden(&self, key: &Key) -> bool {
        let mut set = self.source.overrides.iter().flat_map(|it| &it.0);
        set.any(|it| key.0.starts_with(&it.0))
    }
}

impl Key {
    /// The value at this key. A lone table stands for a list of one.
    pub fn find_in<'a>(&self, root: &'a toml::Value) -> Option<&'a toml::Value> {
        self.0.iter().try_fold(root, |value, segment| match segment {
            Segment::Field(field) => value.get(field),
            Segment::Item(0) if value.is_table() => Some(value),
            Segment::Item(index) => value.get(index),
        })
    }
}
