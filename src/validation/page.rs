//! What `throng validate` found, as a table and as a page that stands alone.

use std::io::{self, Write};

use serde::Serialize;

use super::{Findings, Verdict};
use crate::output::html::Page;
use crate::output::text::table;

#[derive(Serialize)]
pub struct Validation {
    pub throng_version: &'static str,
    pub backend: &'static str,
    pub device: String,
    pub cases: Vec<Findings>,
}

const BASIS: &str = "The set-ups follow public descriptions of RiMEA 4.1.1 and IMO MSC.1/Circ.1533; the standards themselves were \
    not consulted. Only RiMEA 1 and IMO 4 have official figures, and the other tolerances are Throng's own. The profile \
    is `measured`, except in RiMEA 4 and 5, IMO 4 and the capacity of a stair, where it is `design`. The capacities of \
    doors and stairs are parameters of the model, so those cases show that they are met, not that they are predicted.";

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
        let mut page = Page::new("Validation of Throng");
        page.text("h1", "Validation of Throng");
        page.text("p", &self.headline());
        page.text("p class=note", BASIS);
        page.within("div class='words checks'", |page| {
            self.cases
                .iter()
                .try_for_each(|case| page.section(case.title, |page| write_case(page, case)))
        })?;
        out.write_all(page.finish().as_bytes())
    }
}

fn write_case(page: &mut Page, case: &Findings) -> io::Result<()> {
    page.within("table", |page| {
        page.within("tr", |page| {
            ["What", "Expected", "Measured", ""].map(|it| page.text("th", it))
        });
        for check in &case.checks {
            let verdict = match check.verdict {
                Verdict::Holds => "td class=Holds",
                Verdict::Fails => "td class=Fails",
                Verdict::Reported | Verdict::NotRun => "td class=note",
            };
            let cells = [
                ("td", &*check.what),
                ("td", &check.expected),
                ("td", &check.measured),
                (verdict, check.verdict.name()),
            ];
            page.within("tr", |page| cells.map(|(tag, text)| page.text(tag, text)));
        }
    });
    case.chart.iter().try_for_each(|chart| page.chart(chart))
}
