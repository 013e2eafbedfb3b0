//! The table of assumptions, and the place to sign.

use crate::output::basis::Basis;
use crate::output::html::Page;
use crate::simulation::Results;

/// More rows of one topic are only counted.
const ROWS: usize = 120;

pub fn write_assumptions(page: &mut Page, results: &Results, basis: Option<&Basis>) {
    page.text("h2", "Assumptions");
    let Some(basis) = basis else {
        let Results { movement, profile, congestion, .. } = results;
        return page.text("p", &format!(
            "Movement: {movement}. Profile: {profile}. Congestion mode: {congestion}. These results were stored without the rest."
        ));
    };
    for (topic, rows) in &basis.assumptions {
        let more = (rows.len() > ROWS)
            .then(|| [format!("and {} more", rows.len() - ROWS), "see basis.json".to_owned()]);
        page.within("div class='words assumptions'", |page| {
            page.table(&[topic, ""], rows.iter().take(ROWS).cloned().chain(more));
        });
    }
}

pub fn write_signatures(page: &mut Page) {
    page.section("Signatures", |page| {
        let rows = ["Prepared by", "Checked by"].map(|role| [role, "", "", ""].map(str::to_owned));
        page.within("div class='words signatures'", |page| {
            page.table(&["", "Name", "Date", "Signature"], rows)
        });
    });
}
