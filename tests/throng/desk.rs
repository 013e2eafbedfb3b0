//! Runs the real binary in a folder of its own.

use std::path::PathBuf;
use std::process::Output;

use assert_cmd::cargo::cargo_bin_cmd;
use serde_json::Value;
use tempfile::TempDir;

/// An empty folder to run the binary in.
pub struct Desk {
    folder: TempDir,
    pub environment: Vec<(&'static str, &'static str)>,
}

pub struct Reply {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Desk {
    pub fn new() -> Self {
        Self { folder: TempDir::new().unwrap(), environment: Vec::new() }
    }

    /// With `plan.toml` in it.
    pub fn with_plan(content: impl AsRef<[u8]>) -> Self {
        Self::new().with("plan.toml", content)
    }

    pub fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// A column of a table, with NaN where a field is empty.
    pub fn numbers(&self, name: &str, column: &str) -> Vec<f64> {
        let mut table = csv::Reader::from_path(self.path(name)).unwrap();
        let index = table.headers().unwrap().iter().position(|it| it == column).unwrap();
        table.records().map(|row| row.unwrap()[index].parse().unwrap_or(f64::NAN)).collect()
    }

    /// Runs `throng` with these arguments, split at spaces.
    pub fn throng(&self, arguments: &str) -> Reply {
        let mut command = cargo_bin_cmd!("throng");
        command.current_dir(&self.folder).envs(self.environment.clone()).args(arguments.split(' '));
        command.env("THRONG_CACHE", self.path("cache"));
        let Output { status, stdout, stderr } = command.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Reply { code: status.code().unwrap(), out: text(stdout), err: text(stderr) }
    }
}

impl Reply {
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, code, "{}{}", self.out, self.err);
        self
    }

    #[track_caller]
    pub fn says(self, words: &str) -> Self {
        assert!(
            self.out.contains(words) || self.err.contains(words),
            "no `{words}` in:\n{}{}",
            self.out,
            self.err
        );
        self
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }
}
