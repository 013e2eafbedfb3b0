use throng::{Device, Results, Scenario, Simulation};

pub use crate::desk::Desk;

pub const MOVEMENTS: [&str; 2] = ["layered", "steering"];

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

/// Under `design`, in persons per meter and second.
pub const DOOR_FLOW: f64 = 1.0 / (0.4 * (1.4 + 0.55));

/// Turned about the origin.
pub fn point(degrees: f64, [x, y]: [f64; 2]) -> [f64; 2] {
    let (sine, cosine) = degrees.to_radians().sin_cos();
    [x * cosine - y * sine, x * sine + y * cosine]
}

/// A rectangle that is turned about the origin.
pub fn rect(degrees: f64, [x0, y0, x1, y1]: [f64; 4]) -> String {
    let corners = [[x0, y0], [x1, y0], [x1, y1], [x0, y1]].map(|it| point(degrees, it));
    format!("{{ polygon = {corners:?} }}")
}
