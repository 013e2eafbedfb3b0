//! The scenario file format: from text to a checked [`spec::Spec`]. It knows nothing of cells.

mod actions;
mod alarm;
mod arrivals;
mod behavior;
mod builder;
mod building;
pub(crate) mod builtin;
mod conveyors;
mod criteria;
mod crowd;
#[cfg(feature = "window")]
mod editing;
mod events;
mod extends;
mod files;
pub(crate) mod format;
mod idle_keys;
mod journeys;
mod law;
mod lifts;
pub(crate) mod lists;
pub(crate) mod mistake;
mod names;
mod occupants;
mod origins;
mod outline;
mod overrides;
mod own_goals;
mod parameters;
mod portable;
pub(crate) mod profile;
mod quantity;
mod reading;
mod repeat;
mod shape;
mod shares;
mod smoke;
mod source;
pub(crate) mod spec;
mod stairs;
mod standards;
mod turning;
mod validate;
mod writing;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

pub use builder::{ScenarioBuilder, Shape};
use mistake::{Checked, Key, Mistake};
use source::Source;
use spec::Spec;
use validate::Setting;

use crate::error::{Error, Result};
use crate::import::{self, Format, text};

/// A building, the people in it and the model that moves them.
#[derive(Clone, Debug)]
pub struct Scenario {
    source: Source,
    /// The parsed text, with the overrides applied.
    value: toml::Value,
    setting: Setting,
    bases: extends::Bases,
    /// What is doubtful about the file as a whole.
    file_warnings: Vec<String>,
    chosen_seed: Option<u64>,
    /// Whether someone will look at the maps, though nothing in the scenario reads them.
    pub(crate) wants_maps: bool,
    /// Whether it is to keep each person's distance and time spent queuing.
    pub(crate) wants_trips: bool,
    spec: Spec,
    /// How long parsing and checking it took.
    pub(crate) read_in: Duration,
}

impl Scenario {
    /// Reads a TOML file, or a plan that has its own exits and people: an IFC model, JuPedSim's DXF, WKT or project, a
    /// Vadere scenario or a SteerSuite test case. Paths in a TOML file are relative to its folder.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::from_file(path.as_ref(), &[], false)
    }

    /// One of the scenarios that ship with Throng, such as `"stadium"`.
    pub fn builtin(name: &str) -> Result<Self> {
        Self::from_name(name, &[])
    }

    /// Reads the text of a scenario file. Paths in it are relative to the working directory.
    pub fn from_toml(text: &str) -> Result<Self> {
        Self::read(Source::new("scenario", text), Setting::default(), Vec::new(), &[])
    }

    /// Starts a scenario in code.
    pub fn builder() -> ScenarioBuilder {
        ScenarioBuilder::default()
    }

    /// Overrides one value, as `--set` does: `set("crowds.fans.count", "500")`. The value is
    /// TOML, or else plain text. After an error the scenario is as it was.
    pub fn set(&mut self, key: &str, value: &str) -> Result<()> {
        *self = self.with(&[(key.to_owned(), value.to_owned())])?;
        Ok(())
    }

    /// With several overrides, which are checked only together.
    pub(crate) fn with(&self, overrides: &[(String, String)]) -> Result<Self> {
        let mut changed = self.clone();
        for (key, value) in overrides {
            assign(&mut changed.source, &mut changed.value, key, value)?;
        }
        changed.spec = validate::spec(changed.value.clone(), &self.setting)
            .map_err(|it| changed.source.error(it))?;
        Ok(changed)
    }

    /// The names of its floors.
    pub fn floors(&self) -> impl Iterator<Item = &str> {
        self.spec.floors.iter().map(|it| it.name.as_str())
    }

    /// Where people can walk on a floor, as well-known text. `None` if no floor has that name.
    pub fn walkable_wkt(&self, floor: &str) -> Option<String> {
        self.spec
            .floors
            .iter()
            .find(|it| it.name == floor)
            .map(|it| wkt::ToWkt::wkt_string(&it.walkable))
    }

    /// Replaces the seed that every random draw follows from. From then on the key `seed` has no
    /// effect, even through [`Self::set`].
    pub fn set_seed(&mut self, seed: u64) {
        self.chosen_seed = Some(seed);
    }

    /// The seed that every random draw follows from.
    pub fn seed(&self) -> u64 {
        self.chosen_seed.unwrap_or(self.spec.seed)
    }

    /// Its `name`. Without one, it is the path or the built-in name that it was opened by, or
    /// `"scenario"` if it was made from text or in code.
    pub fn name(&self) -> &str {
        self.spec.name.as_deref().unwrap_or(&self.source.label)
    }

    /// The file at `argument` or, if there is none, the built-in scenario of that name. The
    /// overrides are applied before anything is checked, so they can mend the file. A draft may
    /// still lack exits and people.
    pub(crate) fn open(
        argument: &Path,
        overrides: &[(String, String)],
        is_draft: bool,
    ) -> Result<Self> {
        let is_word = argument.extension().is_none() && argument.components().count() == 1;
        match argument.to_str() {
            Some(name)
                if is_word
                    && (!argument.exists() || argument.is_dir())
                    && Format::of(argument).is_err() =>
            {
                Self::from_name(name, overrides)
            }
            _ => Self::from_file(argument, overrides, is_draft),
        }
    }

    fn from_file(path: &Path, overrides: &[(String, String)], is_draft: bool) -> Result<Self> {
        if Format::of(path).is_ok() {
            return Self::from_plan(path, Vec::new(), overrides, is_draft);
        }
        let setting = Setting { folder: path.parent().unwrap_or(path).into(), is_draft };
        let label = path.display().to_string();
        let text = text::read(path).map_err(|error| import::explain_ending(path, error))?;
        Self::read(
            Source::new(label, text.content),
            setting,
            Vec::from_iter(text.warning),
            overrides,
        )
    }

    /// `walls` are the layers that have been guessed to hold a drawing's walls, if any.
    fn from_plan(
        path: &Path,
        walls: Vec<String>,
        overrides: &[(String, String)],
        is_draft: bool,
    ) -> Result<Self> {
        let guess = (!walls.is_empty()).then(|| {
            format!(
                "{}: the layers {} are taken for its walls, which is a guess; `throng import --walls` takes others",
                path.display(),
                walls.join(", ")
            )
        });
        let options =
            import::Options { cell_size: profile::CELL_SIZE, walls, ..Default::default() };
        let (text, warnings) = import::as_scenario(path, &options, is_draft)?;
        let source = Source { is_drafted: true, ..Source::new(path.display().to_string(), text) };
        let setting = Setting { folder: path.parent().unwrap_or(path).into(), is_draft };
        Self::read(source, setting, guess.into_iter().chain(warnings).collect(), overrides)
    }

    /// A draft of `plan`, which is about to be written to `path`.
    pub(crate) fn drafted(text: String, plan: &Path, path: &Path) -> Result<Self> {
        let source = Source { is_drafted: true, ..Source::new(plan.display().to_string(), text) };
        let setting = Setting { folder: path.parent().unwrap_or(path).into(), is_draft: true };
        Self::read(source, setting, Vec::new(), &[])
    }

    pub(crate) fn from_name(name: &str, overrides: &[(String, String)]) -> Result<Self> {
        let text = builtin::text(name).ok_or_else(|| {
            Error::input(format!("`{name}` is neither a file nor a built-in scenario"))
                .help(mistake::suggest(name, &builtin::names()))
        })?;
        Self::read(Source::new(name, text), Setting::default(), Vec::new(), overrides)
    }

    fn read(
        mut source: Source,
        setting: Setting,
        file_warnings: Vec<String>,
        overrides: &[(String, String)],
    ) -> Result<Self> {
        let start = Instant::now();
        let mut bases = extends::Bases::default();
        let mut value = extends::resolve(&mut source, &setting.folder, &mut bases)
            .map_err(|error| file_warnings.iter().fold(error, Error::help))?
            .into();
        for (key, new_value) in overrides {
            assign(&mut source, &mut value, key, new_value)?;
        }
        let spec =
            validate::spec(value.clone(), &setting).map_err(|mistake| source.error(mistake))?;
        Ok(Self {
            source,
            value,
            setting,
            bases,
            file_warnings,
            chosen_seed: None,
            wants_maps: false,
            wants_trips: false,
            spec,
            read_in: start.elapsed(),
        })
    }

    /// The path or the name that it was opened by.
    pub(crate) fn label(&self) -> &str {
        &self.source.label
    }

    pub(crate) fn spec(&self) -> &Spec {
        &self.spec
    }

    /// Each override as `KEY=VALUE`, in the order applied.
    pub(crate) fn overrides(&self) -> Vec<String> {
        self.source.overrides.iter().map(|(_, (key, value))| format!("{key}={value}")).collect()
    }

    /// With one more action, which is to be the one at `index` in order of time.
    pub(crate) fn with_action(
        &self,
        index: usize,
        at: f64,
        key: &str,
        value: toml::Value,
    ) -> Checked<Self> {
        let table = toml::Value::from(toml::Table::from_iter([
            ("at".into(), at.into()),
            (key.into(), value),
        ]));
        let mut changed = self.clone();
        let place = Key::top("actions").item(self.spec.actions.len());
        changed
            .spec
            .actions
            .insert(index, actions::read(&reading::read(table.clone())?, place, &self.spec)?);
        actions::check_hazards(&changed.spec.actions, &self.spec)?;
        if let Some(root) = changed.value.as_table_mut() {
            let earlier = root.remove("actions").map(lists::items).unwrap_or_default();
            root.insert("actions".into(), [earlier, vec![table]].concat().into());
        }
        Ok(changed)
    }

    /// The text of a file that says the same, with its comments and overrides. It needs no other scenario,
    /// but its paths are relative to the original's folder. A seed too large for TOML is left out.
    pub fn to_toml(&self) -> String {
        let mut root = toml::Table::from_iter([
            ("version".into(), format::VERSION.into()),
            ("name".into(), self.name().into()),
        ]);
        root.extend(self.value.as_table().cloned().unwrap_or_default());
        root.extend(i64::try_from(self.seed()).ok().map(|seed| ("seed".to_owned(), seed.into())));
        writing::text(&self.source.text, &self.bases.texts, &root)
    }

    pub(crate) fn folder(&self) -> &Path {
        &self.setting.folder
    }

    /// The files that no output may replace.
    pub(crate) fn input_files(&self) -> Vec<PathBuf> {
        [self.other_files(), vec![self.label().into()]].concat()
    }

    /// An entry of its `[shapes]`.
    pub(crate) fn named_shape(&self, name: &str) -> Result<geo::MultiPolygon> {
        validate::named_shape(self.value.clone(), &self.setting, name)
            .map_err(|it| self.source.error(it))
    }

    /// The files other than its own that it was read from.
    pub(crate) fn other_files(&self) -> Vec<PathBuf> {
        let (mut files, mut pending) = (self.bases.files.clone(), vec![&self.value]);
        while let Some(value) = pending.pop() {
            files.extend(
                value.get("file").and_then(toml::Value::as_str).map(|it| self.folder().join(it)),
            );
            pending.extend(value.as_array().into_iter().flatten());
            pending.extend(value.as_table().into_iter().flat_map(toml::Table::values));
        }
        files
    }

    /// Places a mistake in the file.
    pub(crate) fn error(&self, mistake: Mistake) -> Error {
        self.source.error(self.spec.import.place(&mistake))
    }

    /// The scenario's own warnings followed by `more`, each placed in the file.
    pub(crate) fn warnings(&self, more: &[Mistake]) -> Vec<String> {
        let all = Vec::from_iter(
            self.spec.warnings.iter().chain(more).map(|it| self.spec.import.place(it)),
        );
        let placed = self.source.warnings(all.iter());
        self.file_warnings.iter().cloned().chain(placed).collect()
    }
}

fn assign(source: &mut Source, root: &mut toml::Value, key: &str, value: &str) -> Result<()> {
    let (at, outcome) = match overrides::apply(root, key, value) {
        Ok(at) => (at, Ok(())),
        Err(mistake) => (vec![mistake.key.clone()], Err(mistake)),
    };
    source.overrides.push((at, (key.to_owned(), value.to_owned())));
    outcome.map_err(|mistake| source.error(mistake))
}
