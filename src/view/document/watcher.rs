//! Notices that one of a scenario's files was saved.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

use crate::scenario::Scenario;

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
    pub fn new(path: Option<&Path>, scenario: &Scenario) -> Self {
        let mut watcher = Self::default();
        watcher.follow(path, scenario);
        watcher
    }

    /// Follows the files of a scenario that was read well, and no others. `path` is its own.
    pub fn follow(&mut self, path: Option<&Path>, scenario: &Scenario) {
        let paths = [
            scenario.other_files(),
            Vec::from_iter(path.filter(|it| it.is_file()).map(Path::to_owned)),
        ]
        .concat();
        self.files.retain(|(known, _)| paths.contains(known));
        paths.into_iter().for_each(|path| self.add(path));
    }

    /// Also notices new files, since a mistake may be that one is missing.
    pub fn follow_folder(&mut self, folder: &Path) {
        self.add(folder.join("."));
    }

    /// Takes a file as read, since it was written from here.
    pub fn catch_up(&mut self, path: &Path) {
        self.files.retain(|(known, _)| known != path);
        self.add(path.to_owned());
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
