//! The scenario's files: noticing that one was saved, and saving what the viewer did.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

use crate::error::Result;
use crate::output::file::PendingFile;
use crate::scenario::Scenario;
use crate::simulation::Simulation;

/// The first line of a saved scenario, and how its second starts.
const SAVED: &str = "# Saved from the window. The last `actions` are what was done there.";
const REPEAT: &str = "# `throng run` with ";

/// When a file was written and how long it is, if it exists.
type Stamp = Option<(SystemTime, u64)>;

/// It polls, which also works for editors that replace a file, and on network drives.
#[derive(Default)]
pub struct Watcher {
    /// Each file as it was read, and as it was last seen.
    files: Vec<(PathBuf, [Stamp; 2])>,
    looked_at: Option<Instant>,
}

fn stamp(path: &Path) -> Stamp {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

impl Watcher {
    pub fn new(path: &Path, scenario: &Scenario) -> Self {
        let mut watcher = Self::default();
        watcher.follow(path, scenario);
        watcher
    }

    /// Follows the files of a scenario that was read well, and no others.
    pub fn follow(&mut self, path: &Path, scenario: &Scenario) {
        let paths =
            [scenario.other_files(), Vec::from_iter(path.is_file().then(|| path.to_owned()))]
                .concat();
        self.files.retain(|(known, _)| paths.contains(known));
        paths.into_iter().for_each(|path| self.add(path));
    }

    /// Also notices new files, since a mistake may be that one is missing.
    pub fn follow_folder(&mut self, folder: &Path) {
        self.add(folder.join("."));
    }

    fn add(&mut self, path: PathBuf) {
        if self.files.iter().all(|(known, _)| *known != path) {
            self.files.push((path.clone(), [stamp(&path); 2]));
        }
    }

    /// Whether a file has changed, and then stayed the same for `interval`, so that it is whole.
    pub fn has_news(&mut self, interval: Duration) -> bool {
        if self.looked_at.is_some_and(|at| at.elapsed() < interval) {
            return false;
        }
        self.looked_at = Some(Instant::now());
        let mut has_news = false;
        for (path, [read, seen]) in &mut self.files {
            if std::mem::replace(seen, stamp(path)) == *seen && read != seen {
                (*read, has_news) = (*seen, true);
            }
        }
        has_news
    }
}

/// Writes the scenario with its actions beside its own file, and says where. It takes a name that
/// is free, and keeps that in `saved_as` for the next time.
pub fn save(
    simulation: &Simulation,
    origin: &Path,
    saved_as: &mut Option<PathBuf>,
) -> Result<String> {
    let (scenario, stem) =
        (&simulation.scenario, origin.file_stem().unwrap_or_default().to_string_lossy());
    let mut names =
        (1..).map(|number| scenario.folder().join(format!("{stem}-take-{number}.toml")));
    let path = saved_as.clone().or_else(|| names.find(|path| !path.exists())).unwrap_or_default();

    let (time, seed, hash) = (simulation.time(), scenario.seed(), simulation.results()?.state_hash);
    PendingFile::create(&path, saved_as.is_some())?.write(|out| {
        writeln!(out, "{SAVED}")?;
        writeln!(out, "{REPEAT}`--seed {seed} --until {time}` gives the state hash {hash}.")?;
        // What an earlier saving said of itself no longer holds.
        let (text, is_stale) =
            (scenario.to_toml(), |line: &str| line == SAVED || line.starts_with(REPEAT));
        text.lines().skip_while(|line| is_stale(line)).try_for_each(|line| writeln!(out, "{line}"))
    })?;
    Ok(format!("Saved as {}.", saved_as.insert(path).display()))
}
