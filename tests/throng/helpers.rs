use std::path::PathBuf;
use std::process::Output;

use assert_cmd::cargo::cargo_bin_cmd;
use serde_json::Value;
use tempfile::TempDir;
use throng::{Device, Results, Scenario, Simulation};

pub fn scenario(text: &str) -> Scenario {
    Scenario::from_toml(text).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

pub fn start(scenario: &Scenario) -> Simulation {
    Simulation::new(scenario, &Device::cpu()).unwrap_or_else(|error| panic!("{error}"))
}

pub fn run(text: &str) -> Results {
    start(&scenario(text)).run().unwrap()
}

pub fn run_with_seed(scenario: &Scenario, seed: u64) -> Results {
    let mut scenario = scenario.clone();
    scenario.set_seed(seed);
    start(&scenario).run().unwrap()
}

#[track_caller]
pub fn assert_near(found: impl Into<Option<f64>>, expected: f64, tolerance: f64) {
    let found = found.into().unwrap();
    assert!(
        (found - expected).abs() <= tolerance,
        "{found} is not within {tolerance} of {expected}"
    );
}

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
        let desk = Self::new();
        std::fs::write(desk.path("plan.toml"), content).unwrap();
        desk
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// Runs `throng` with these arguments, split at spaces.
    pub fn throng(&self, arguments: &str) -> Reply {
        let mut command = cargo_bin_cmd!("throng");
        command.current_dir(&self.folder).envs(self.environment.clone()).args(arguments.split(' '));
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

/// The names of the files in `scenarios`.
pub fn shipped_scenarios() -> Vec<String> {
    let folders = ["", "/validation"]
        .map(|folder| format!("{}/scenarios{folder}", env!("CARGO_MANIFEST_DIR")));
    let names = folders
        .into_iter()
        .flat_map(|it| std::fs::read_dir(it).unwrap())
        .map(|it| it.unwrap().file_name());
    names.filter_map(|name| Some(name.to_str()?.strip_suffix(".toml")?.to_owned())).collect()
}
