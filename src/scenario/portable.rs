//! A scenario as data, to be sent to another process.

use std::path::PathBuf;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

use super::Scenario;
use super::source::Source;
use super::validate::Setting;

/// All that it was read from but the other files, which are read again.
#[derive(Serialize, Deserialize)]
struct Portable {
    label: String,
    text: String,
    is_drafted: bool,
    folder: PathBuf,
    file_warnings: Vec<String>,
    overrides: Vec<(String, String)>,
    seed: Option<u64>,
}

/// It holds the scenario's own text. The files that this refers to have to be at the same paths wherever it is
/// deserialized.
impl Serialize for Scenario {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Source { label, text, is_drafted, overrides, .. } = self.source.clone();
        let portable = Portable {
            label,
            text,
            is_drafted,
            folder: std::path::absolute(self.folder().join(".")).map_err(ser::Error::custom)?,
            file_warnings: self.file_warnings.clone(),
            overrides: overrides.into_iter().map(|it| it.1).collect(),
            seed: self.chosen_seed,
        };
        portable.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Scenario {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Portable { label, text, is_drafted, folder, file_warnings, overrides, seed } =
            Portable::deserialize(deserializer)?;
        let (source, setting) = (
            Source { is_drafted, ..Source::new(label, text) },
            Setting { folder, is_draft: false },
        );
        let scenario =
            Self::read(source, setting, file_warnings, &overrides).map_err(de::Error::custom)?;
        Ok(Self { chosen_seed: seed, ..scenario })
    }
}
