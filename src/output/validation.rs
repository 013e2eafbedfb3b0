//! What `throng validate` found, as a table and as a page that stands alone.

use std::io::{self, Write};

use html_escape::encode_text;
use serde::Serialize;

use super::text::table;
use crate::validation::{Findings, Verdict};

#[derive(Serialize)]
pub struct Validation {
    pub throng_version: &'static str,
    pub backend: &'static str,
    pub device: String,
    pub cases: Vec<Findings>,
}

const STYLE: &str = "body { font: 15px/1.5 system-ui, sans-serif; color: #282c34; max-width: 52em; margin: 2em auto; padding: 0 1em }
section { break-inside: avoid } h2 { font-size: 1.1em; margin: 1.8em 0 .3em }
table { border-collapse: collapse; width: 100%; table-layout: fixed } th:first-child { width: 44% } th:last-child { width: 10% }
th, td { text-align: left; padding: .25em .6em .25em 0; border-bottom: 1px solid #dde; vertical-align: top }
th { color: #696f7a; font-weight: normal } svg { max-width: 100%; height: auto }
.Holds { color: #007a59 } .Fails { color: #c04000; font-weight: bold } .NotRun, .Reported { color: #696f7a }";

impl Validation {
    pub fn count(&self, verdict: Verdict) -> usize {
        self.cases
            .iter()
            .flat_map(|case| &case.checks)
            .filter(|check| check.verdict == verdict)
            .count()
    }

    fn headline(&self) -> String {
        let [holds, fails, reported, not_run] =
            [Verdict::Holds, Verdict::Fails, Verdict::Reported, Verdict::NotRun]
                .map(|it| self.count(it));
        format!(
            "Throng {} on {}. Checks that hold: {holds}; that fail: {fails}; reported without a tolerance: {reported}; not run: {not_run}.",
            self.throng_version, self.device
        )
    }

    pub fn text(&self) -> String {
        let of_case = |case: &Findings| {
            let rows = case.checks.iter().map(|it| {
                [
                    it.what.clone(),
                    it.expected.clone(),
                    it.measured.clone(),
                    it.verdict.name().to_owned(),
                ]
            });
            table([case.title, "Expected", "Measured", ""], rows)
        };
        Vec::from_iter(self.cases.iter().map(of_case).chain([self.headline()])).join("\n\n")
    }

    pub fn write_html(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(
            out,
            "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<title>Validation of Throng</title>"
        )?;
        writeln!(
            out,
            "<style>{STYLE}</style>\n<h1>Validation of Throng</h1>\n<p>{}</p>",
            encode_text(&self.headline())
        )?;
        writeln!(
            out,
            "<p>The set-ups follow public descriptions of RiMEA 4.1.1 and IMO MSC.1/Circ.1533; the standards themselves were \
             not consulted. Only RiMEA 1 and IMO 4 have official figures, and the other tolerances are Throng's own. The profile \
             is <code>measured</code>, except in RiMEA 4 and 5, IMO 4 and the capacity of a stair, where it is \
             <code>design</code>. The capacities of doors and stairs are parameters of the model, so those cases show that \
             they are met, not that they are predicted.</p>"
        )?;
        for case in &self.cases {
            writeln!(
                out,
                "<section>\n<h2>{}</h2>\n<table>\n<tr><th>What<th>Expected<th>Measured<th>",
                encode_text(case.title)
            )?;
            for check in &case.checks {
                let [what, expected, measured] =
                    [&check.what, &check.expected, &check.measured].map(encode_text);
                writeln!(
                    out,
                    "<tr><td>{what}<td>{expected}<td>{measured}<td class=\"{:?}\">{}",
                    check.verdict,
                    check.verdict.name()
                )?;
            }
            let plot = case.chart.as_ref().map(|chart| chart.svg()).transpose()?;
            writeln!(out, "</table>\n{}</section>", plot.unwrap_or_default())?;
        }
        Ok(())
    }
}
