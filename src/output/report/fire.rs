//! What the smoke did: ASET against RSET, the doses, and their maps.

use crate::output::html::Page;
use crate::output::stored::Pool;
use crate::output::text_summary::{TENABILITY_COLUMNS, fire_figures, tenability_row};
use crate::simulation::Results;

pub fn write(page: &mut Page, pool: &Pool, shown: &Results) {
    let figures = fire_figures(shown);
    if figures.is_empty() {
        return;
    }
    page.section(&format!("Smoke and tenability, with seed {}", shown.seed), |page| {
        page.table(&["", ""], figures.into_iter().map(|(label, figure)| [label.to_owned(), figure]));
        page.text("p class=note", "Times count from the start of the run. The exposed were in a place when it was untenable. \
            The dose is the greater of a person's toxic dose and their dose of heat, and at 1 they are a casualty.");
        if pool.is_batch() {
            let margin = pool.results().filter_map(|it| it.margin_s).reduce(f64::min);
            let dose = pool.results().filter_map(|it| it.max_fed).fold(0.0, f64::max);
            let margin = margin.map_or(String::new(), |it| format!(", and the least margin is {it} s"));
            page.text("p", &format!("Over all runs, the highest dose is {dose:.3}{margin}."));
        }
        if !shown.areas.is_empty() {
            page.table(&TENABILITY_COLUMNS, shown.areas.iter().map(tenability_row));
        }
    });
}
