//! The folder of a study. A run is filed under the digest of its scenario and its seed, so any
//! study of that scenario can use it again.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::{Case, Study};
use crate::error::{Error, Result};
use crate::import;
use crate::output::file::{PendingFile, protect};
use crate::output::folder;
use crate::output::lock::FolderLock;
use crate::output::names::{REPORT, RUN_TABLE, RUNS, SUMMARY};
use crate::output::recorder::end_time;
use crate::output::summary::{Origin, Summary};
use crate::output::{stored, text};
use crate::simulation::{Batch, FORMAT_VERSION, MODEL_REVISION};

const INDEX: &str = "study-cases.json";
pub const ANSWER: &str = "study.json";
pub const CASE_TABLE: &str = "cases.csv";
pub const PLACES: &str = "places.png";
const OF_AN_ANSWER: [&str; 6] = [ANSWER, CASE_TABLE, RUN_TABLE, PLACES, REPORT, SUMMARY];
/// How many folders deep the parts of a study are looked for.
const DEPTH: usize = 2;

/// What a study is of, and which cases it has.
#[derive(Clone, Serialize, Deserialize)]
pub struct Index {
    format_version: u32,
    pub model_revision: u32,
    pub scenario: String,
    scenario_hash: String,
    pub until_s: Option<f64>,
    pub figure: String,
    /// The first and last seed that every case must have. A case may have more.
    pub seeds: [u64; 2],
    pub cases: Vec<Entry>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Entry {
    pub set: Vec<(String, String)>,
    pub scenario_hash: Option<String>,
    pub error: Option<String>,
}

impl Entry {
    pub fn of(case: &Case) -> Self {
        let scenario_hash = case.scenario.as_ref().map(|it| it.1.clone());
        Self {
            set: case.set.clone(),
            scenario_hash,
            error: case.error.as_ref().map(Error::to_string),
        }
    }
}

impl Index {
    fn read(folder: &Path) -> Result<Self> {
        let path = folder.join(INDEX);
        let refuse = |cause: String| Error::input(format!("{}: {cause}", path.display()));
        let index: Self =
            serde_json::from_str(&import::text::read(&path)?.content).map_err(|error| {
                refuse(format!("is not of a study of Throng, or is damaged: {error}"))
            })?;
        if index.format_version > FORMAT_VERSION {
            return Err(refuse("is of a later format, which needs a later Throng".into()));
        }
        Ok(index)
    }

    /// The indexes in and below a folder. It is an error if plain runs lie beside them.
    pub fn find(folder: &Path) -> Result<Vec<Self>> {
        let (mut pending, mut found) = (vec![(folder.to_owned(), 0)], Vec::new());
        let mut other = None;
        while let Some((folder, depth)) = pending.pop() {
            if folder.join(INDEX).is_file() {
                found.push(Self::read(&folder)?);
            } else if folder.join(SUMMARY).is_file() {
                other = Some(folder);
            } else if depth < DEPTH {
                let mut inner = Vec::from_iter(
                    folder
                        .read_dir()
                        .into_iter()
                        .flatten()
                        .flatten()
                        .map(|it| (it.path(), depth + 1)),
                );
                inner.sort();
                pending.extend(inner.into_iter().rev());
            }
        }
        match other.filter(|_| !found.is_empty()) {
            None => Ok(found),
            Some(other) => Err(Error::input(format!(
                "{}: holds both a study and the runs in {}",
                folder.display(),
                other.display()
            ))
            .help("name the folders of one or the other")),
        }
    }

    pub fn is_of_the_same(&self, other: &Self) -> bool {
        (self.model_revision, &self.scenario_hash, self.until_s)
            == (other.model_revision, &other.scenario_hash, other.until_s)
    }
}

/// Stores a study's runs and answer in its folder. Without a folder, it stores nothing.
pub struct Archive {
    folder: Option<PathBuf>,
    /// Its `cases` stay empty; `list` adds them to the copy that it writes.
    index: Index,
    _lock: Option<FolderLock>,
}

impl Archive {
    pub fn open(study: &Study) -> Result<Self> {
        end_time(study.until)?;
        let index = Index {
            format_version: FORMAT_VERSION,
            model_revision: MODEL_REVISION,
            scenario: study.scenario.name().to_owned(),
            scenario_hash: study.scenario.spec().digest(),
            until_s: study.until,
            figure: study.figure.clone(),
            seeds: Batch::seeds_of(&study.scenario, study.runs)?.into_inner().into(),
            cases: Vec::new(),
        };
        let lock = study.folder.as_deref().map(FolderLock::take).transpose()?;
        if let Some(path) = &study.folder {
            let own = OF_AN_ANSWER.map(|it| path.join(it));
            own.iter().try_for_each(|it| protect(it, &study.scenario.input_files()))?;
            let is_foreign = match path.join(INDEX).exists() && !study.replace {
                true => !Index::read(path)?.is_of_the_same(&index),
                false => own.iter().any(|it| it.exists()),
            };
            if is_foreign && !study.replace {
                return Err(Error::input(format!(
                    "{}: already holds results that are not a study of this scenario",
                    path.display()
                ))
                .help("choose another folder, or add --force to replace them"));
            }
            if study.replace {
                let runs = path.join(RUNS).read_dir().into_iter().flatten().flatten();
                let runs = runs.filter(|it| it.file_name().to_string_lossy().contains("seed-"));
                folder::remove(&Vec::from_iter(runs.map(|it| it.path().join(SUMMARY)).chain(own)))?;
            }
        }
        Ok(Self { folder: study.folder.clone(), index, _lock: lock })
    }

    /// Deletes the files of an earlier answer, so that none is taken for part of the new one.
    pub fn remove_answer(&self) -> Result<()> {
        self.folder
            .iter()
            .try_for_each(|path| folder::remove(&OF_AN_ANSWER.map(|it| path.join(it))))
    }

    pub fn list(&self, cases: Vec<Entry>) -> Result<()> {
        self.put_json(INDEX, &Index { cases, ..self.index.clone() })
    }

    /// A stored run. `None` if it is missing or damaged, so that it is run again.
    pub fn load(&self, origin: &Origin, seed: u64) -> Option<Summary> {
        let folder = self.folder.as_ref()?.join(place_of(origin, seed));
        stored::read(&folder)
            .ok()?
            .pop()
            .map(|it| it.summary)
            .filter(|it| it.is_of(origin) && it.results.seed == seed)
    }

    pub fn store(&self, summary: &Summary) -> Result<()> {
        self.put_json(place_of(&summary.origin, summary.results.seed).join(SUMMARY), summary)
    }

    pub fn put_json(&self, name: impl AsRef<Path>, value: &impl Serialize) -> Result<()> {
        self.put(name, || Ok((text::json(value)? + "\n").into()))
    }

    pub fn put(
        &self,
        name: impl AsRef<Path>,
        content: impl FnOnce() -> Result<Vec<u8>>,
    ) -> Result<()> {
        let Some(folder) = &self.folder else { return Ok(()) };
        let content = content()?;
        PendingFile::create(&folder.join(name), true)?.write(|out| out.write_all(&content))
    }
}

fn place_of(origin: &Origin, seed: u64) -> PathBuf {
    let hash = origin.scenario_hash.as_deref().unwrap_or_default();
    Path::new(RUNS).join(format!("{hash:.16}-seed-{seed}"))
}
