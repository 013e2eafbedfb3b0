//! Each case of `throng validate` as a test. One that lacks its laboratory data shows as ignored.

use assert_cmd::cargo::cargo_bin_cmd;
use libtest_mimic::{Arguments, Completion, Failed, Trial};
use serde_json::Value;

fn run_case(name: &str) -> Result<Completion, Failed> {
    let output =
        cargo_bin_cmd!("throng").args(["validate", name, "--backend", "cpu", "--json"]).output()?;
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&[output.stdout, output.stderr].concat())
    );
    let report: Value = serde_json::from_slice(&output.stdout)?;
    let checks = report["cases"][0]["checks"].as_array().unwrap();
    assert!(!checks.is_empty() && checks.iter().all(|check| check["verdict"] != "fails"));
    if checks.iter().any(|check| check["verdict"] == "not_run") {
        return Ok(Completion::ignored_with("needs THRONG_DATA"));
    }
    // The corridors have no tolerance of their own. This keeps their errors from growing unseen.
    for check in
        checks.iter().filter(|it| it["what"].as_str().unwrap().starts_with("Mean error in speed"))
    {
        assert!(
            check["measured"].as_str().unwrap().trim_end_matches(" m/s").parse::<f64>()? < 0.25
        );
    }
    Ok(Completion::Completed)
}

fn main() {
    let help = cargo_bin_cmd!("throng").args(["validate", "--help"]).output().unwrap().stdout;
    let help = String::from_utf8(help).unwrap();
    let names = help
        .split_once("Cases:")
        .unwrap()
        .1
        .split([',', '.'])
        .map(str::trim)
        .filter(|it| !it.is_empty());
    let trials = Vec::from_iter(
        names
            .map(str::to_owned)
            .map(|name| Trial::ignorable_test(name.clone(), move || run_case(&name))),
    );
    assert!(trials.len() > 17);
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}
