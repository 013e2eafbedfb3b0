//! The names of the files that `--out` writes.

pub const SUMMARY: &str = "summary.json";
pub const REPORT: &str = "report.html";
pub const CURVE: &str = "evacuation_curve.csv";
pub const MAPS: &str = "maps.csv";
pub const PLAN: &str = "plan_preview.png";
pub const SCENARIO: &str = "scenario_as_run.toml";
pub const PEOPLE: &str = "per_person.csv";
pub const EXITS: &str = "per_exit.csv";
pub const LINES: &str = "per_line.csv";
pub const SERIES: &str = "series.csv";
pub const BASIS: &str = "basis.json";
/// In the folder of a batch: the folder of its runs, and their table.
pub const RUNS: &str = "runs";
pub const RUN_TABLE: &str = "runs.csv";
