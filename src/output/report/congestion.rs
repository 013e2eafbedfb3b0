//! Where and for how long people were packed.

use glam::DVec2;

use crate::error::Result;
use crate::output::hot_spots::{self, HotSpot};
use crate::output::html::Page;
use crate::output::names::MAPS;
use crate::output::stored::{self, Pool};
use crate::output::text;
use crate::output::text_summary::{CONGESTION_COLUMNS, congestion_rows};

const ROWS: usize = hot_spots::NUMBERED;

pub fn write(page: &mut Page, pool: &Pool) -> Result<()> {
    let first = &pool.batch.runs[0].results;
    if let Some(list) = &first.congestions {
        page.section(&format!("Congested bottlenecks, with seed {}", first.seed), |page| {
            let rows = congestion_rows(list, first.simulated_s);
            longest(page, &CONGESTION_COLUMNS, rows, "No bottleneck was congested.");
        });
    }
    let Some((seed, path)) = pool.file(MAPS) else { return Ok(()) };
    let spot = |[floor, numbers @ ..]: [String; 7]| {
        let [x0, y0, x1, y1, seconds, peak] = numbers.map(|it| it.parse().unwrap_or(0.0));
        HotSpot { floor, center: DVec2::new(x0, y0).midpoint(DVec2::new(x1, y1)), seconds, peak }
    };
    let columns = ["floor", "x0", "y0", "x1", "y1", "time_above_4", "peak_density"];
    let places = hot_spots::among(stored::columns(&path, columns)?.into_iter().map(spot));
    let row = |(index, it): (usize, HotSpot)| {
        let place = format!("{}. {}", hot_spots::label(index), text::position(it.center.into()));
        [place, it.floor, format!("{:.0}", it.seconds), format!("{:.1}", it.peak)]
    };
    page.section(
        &format!("Hot spots: congestion above 4 persons per m², with seed {seed}"),
        |page| {
            let header = ["Place", "Floor", "Time above s", "Peak density /m²"];
            longest(
                page,
                &header,
                places.into_iter().enumerate().map(row).collect(),
                "The density stayed at or below 4 persons per m² everywhere.",
            );
        },
    );
    Ok(())
}

fn longest<const N: usize>(
    page: &mut Page,
    header: &[&str; N],
    rows: Vec<[String; N]>,
    if_none: &str,
) {
    if rows.is_empty() {
        return page.text("p", if_none);
    }
    if rows.len() > ROWS {
        page.text(
            "p class=note",
            &format!("These are the {ROWS} that lasted longest. The maps show all."),
        );
    }
    page.table(header, rows.into_iter().take(ROWS));
}
