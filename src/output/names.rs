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
/// The maps of a fire, each with what it shows. The smoke is drawn at four times.
pub const FIRE_MAPS: [(&str, &str); 6] = [
    ("smoke_1.png", "The smoke after a quarter of the run"),
    ("smoke_2.png", "The smoke halfway"),
    ("smoke_3.png", "The smoke after three quarters of the run"),
    ("smoke_4.png", "The smoke at the end"),
    ("aset.png", "When each place becomes untenable"),
    ("margin.png", "ASET − RSET"),
];
/// In the folder of a batch: the folder of its runs, and their table.
pub const RUNS: &str = "runs";
pub const RUN_TABLE: &str = "runs.csv";
