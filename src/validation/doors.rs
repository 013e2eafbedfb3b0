//! Flows through doors, bottlenecks and bends.

use super::{Setup, Trial, Turned, evacuation_time, flow_over_line, listed, mean_of, setup, ys};
use crate::error::Result;
use crate::output::chart::Chart;

pub fn one_exit(trial: &mut Trial) -> Result<()> {
    let flows = Vec::from_iter(
        trial
            .runs(&setup("imo-4"), 10)?
            .iter()
            .map(|it| it.exits[0].flow_per_s.unwrap_or(f64::NAN)),
    );
    trial.within("Flow under `design`", &flows, [1.1, 1.33], 2, " /s");
    Ok(())
}

pub fn half_of_them(trial: &mut Trial) -> Result<()> {
    let closed = setup("rimea-9").with("exits.north.closed", "[[0, inf]]");
    let ratio = trial.mean(&closed, 3, evacuation_time)?
        / trial.mean(&setup("rimea-9"), 3, evacuation_time)?;
    trial.within("Time with two doors, over that with four", &[ratio], [1.8, 2.2], 2, "");
    Ok(())
}

pub fn between_rooms(trial: &mut Trial) -> Result<()> {
    const WIDTHS: [f64; 3] = [0.8, 1.0, 1.2];
    let passage = |width: f64, length: f64| {
        let (half, end) = (width / 2.0, 20.0 + length);
        let rooms =
            [[0.0, -5.0, 10.0, 5.0], [10.0, -half, end, half], [10.0 + length, -5.0, end, 5.0]];
        (setup("rimea-12").with("floors.0.walkable", Turned(0.0).rects(rooms)))
            .with("exits.0.area", Turned(0.0).rect([end - 0.5, -5.0, end, 5.0]))
            .with("areas", "[]")
    };
    let short = ys(&trial.sweep(&WIDTHS, |width| passage(width, 0.2), 3, flow_over_line)?);
    let long = ys(&trial.sweep(&WIDTHS, |width| passage(width, 5.0), 3, flow_over_line)?);
    trial.rising("Flow through 0.8, 1 and 1.2 m; 0.2 m long", &short, 2, " /s");
    trial.rising("The same, 5 m long", &long, 2, " /s");
    let ratios = Vec::from_iter(long.iter().zip(&short).map(|(long, short)| long / short));
    trial.check(
        "The long one's flow over the short one's",
        "at most 1, to within a tick",
        listed(&ratios, 3),
        // Both have the same limit, and 149 people pass it in a whole number of ticks.
        long.iter().zip(&short).all(|(long, short)| 149.0 / long >= 149.0 / short - 0.1),
    );

    let runs = trial.runs(&setup("rimea-12"), 3)?;
    let [first, second] = [0, 1].map(|area| mean_of(&runs, |it| it.areas[area].mean_density));
    trial.check(
        "Density before two equal bottlenecks",
        "twice as high at the first",
        listed(&[first, second], 1) + " /m²",
        first >= 2.0 * second,
    );
    Ok(())
}

/// `offset` moves the opening across the grid, in meters.
fn bottleneck(width: f64, length: f64, offset: f64, turned: Turned) -> Setup {
    let opening = [-1.0, offset - width / 2.0, length + 1.0, offset + width / 2.0];
    let floor = [[-10.0 - offset, -5.0, 0.0, 5.0], opening, [length, -5.0, length + 4.0, 5.0]];
    (setup("bottleneck").with("floors.0.walkable", turned.rects(floor)))
        .with("exits.0.area", turned.rect([length + 3.4, -5.0, length + 4.0, 5.0]))
        .with("crowds.0.area", turned.rect([-9.0, -4.0, -0.5, 4.0]))
        .with("crowds.0.count", (80.0 * width).clamp(200.0, 350.0).round())
        .with("lines", turned.line(length + 0.05, 5.0, ""))
}

/// Each table's file and label.
const NARROW_DOORS: [(&str, &str); 2] =
    [("2006Kretz.txt", "Kretz 2006"), ("2006EG.txt", "Jülich 2006, EG")];

/// Holds every measurement to the tolerance, not their mean.
pub fn at_each_width(trial: &mut Trial) -> Result<()> {
    const WIDTHS: [f64; 11] = [0.8, 0.9, 1.0, 1.1, 1.2, 1.4, 1.6, 1.8, 2.0, 2.2, 2.5];
    const WHAT: &str = "Off each measurement from 0.8 to 2.5 m";
    let flows = trial.sweep(
        &WIDTHS,
        |width| bottleneck(width, 1.0, 0.0, Turned(0.0)),
        2,
        flow_over_line,
    )?;
    let (mut chart, mut errors) =
        (Chart::new("Width, m", "Flow, persons/s").line("Throng", flows.clone()), Vec::new());
    for (file, label) in NARROW_DOORS {
        let table = trial.table(&format!("flow_vs_width/{file}"))?;
        for &[width, measured] in table.iter().flatten() {
            errors.extend(
                flows.iter().filter(|it| it[0] == width).map(|it| 100.0 * (it[1] / measured - 1.0)),
            );
        }
        table.into_iter().for_each(|table| chart.add_dots(label, table));
    }
    match errors.is_empty() {
        true => trial.lacks_data(WHAT),
        false => trial.within(WHAT, &errors, [-20.0, 20.0], 0, " %"),
    }
    trial.chart = Some(chart);
    Ok(())
}

pub fn against_the_laboratory(trial: &mut Trial) -> Result<()> {
    let mut chart = Chart::new("Width, m", "Flow, persons/s");
    let aligned = |width| bottleneck(width, 1.0, 0.0, Turned(0.0));
    chart = chart.line(
        "Throng",
        trial.sweep(&[0.6, 1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0], aligned, 1, flow_over_line)?,
    );
    let errors = |tables: &[(&str, &str)],
                  widths: [f64; 2],
                  chart: &mut Chart|
     -> Result<Option<f64>> {
        let mut errors = Vec::new();
        for (file, label) in tables {
            let Some(table) = trial.table(&format!("flow_vs_width/{file}"))? else {
                return Ok(None);
            };
            for &[width, flow] in table.iter().filter(|it| (widths[0]..=widths[1]).contains(&it[0]))
            {
                errors.push(
                    100.0 * (trial.mean(&aligned(width), 1, flow_over_line)? / flow - 1.0).abs(),
                );
            }
            chart.add_dots(label, table);
        }
        Ok(Some(errors.iter().sum::<f64>() / errors.len() as f64))
    };
    let narrow = errors(&NARROW_DOORS, [0.6, 2.5], &mut chart)?;
    let wide = errors(&[("2009AO.txt", "Jülich 2009, AO")], [0.0, 10.0], &mut chart)?;
    const NARROW: &str = "Mean error from 0.6 to 2.5 m";
    match narrow {
        Some(error) => trial.within(NARROW, &[error], [0.0, 10.0], 1, " %"),
        None => trial.lacks_data(NARROW),
    }
    trial.report(
        "Mean error from 2.4 to 5 m, where the crowd pressed harder",
        wide.map(|it| format!("{it:.0} %")),
    );
    trial.chart = Some(chart);
    Ok(())
}

pub fn on_any_grid(trial: &mut Trial) -> Result<()> {
    const POSES: [(f64, f64); 8] = [
        (0.0, 0.0),
        (0.0, 0.1),
        (0.0, 0.23),
        (10.0, 0.05),
        (22.5, 0.17),
        (33.0, 0.3),
        (45.0, 0.0),
        (45.0, 0.14),
    ];
    let mut chart = Chart::new("Width, m", "Flow per meter, persons/(m·s)");
    for length in [0.1, 1.0, 5.0] {
        let (mut points, mut deviations) = (Vec::new(), Vec::new());
        for width in [0.8, 1.0, 1.3, 2.0, 3.0] {
            let flow = |&(degrees, offset): &(f64, f64)| {
                trial.mean(&bottleneck(width, length, offset, Turned(degrees)), 2, flow_over_line)
            };
            let flows = POSES.iter().map(flow).collect::<Result<Vec<f64>>>()?;
            let mean = flows.iter().sum::<f64>() / flows.len() as f64;
            deviations.extend(flows.iter().map(|flow| 100.0 * (flow / mean - 1.0)));
            points.extend(flows.iter().map(|flow| [width, flow / width]));
        }
        trial.within(
            &format!("Off the width's average, {length} m long"),
            &deviations,
            [-5.0, 5.0],
            1,
            " %",
        );
        chart.add_dots(&format!("{length} m long"), points);
    }
    trial.chart = Some(chart);

    let gate = |width: f64| {
        let floor = [
            [-17.0, -15.0, 0.0, 15.0],
            [-1.0, -width / 2.0, 2.0, width / 2.0],
            [1.0, -15.0, 30.0, 15.0],
        ];
        (setup("bottleneck").with("floors.0.walkable", Turned(0.0).rects(floor)))
            .with("exits.0.area", Turned(0.0).rect([29.0, -15.0, 30.0, 15.0]))
            .with("crowds.0", "{ area = { rect = [-16, -14, -0.5, 14] }, count = 1500 }")
            .with("lines", Turned(0.0).line(1.05, 15.0, ""))
    };
    let flows = ys(&trial.sweep(&[4.0, 5.0, 5.4, 6.0, 8.0, 14.0], gate, 1, flow_over_line)?);
    trial.rising("Flow through 4, 5, 5.4, 6, 8 and 14 m", &flows, 1, " /s");

    let route = |floor, exit| {
        (setup("rimea-6").with("floors.0.walkable", Turned(0.0).rects::<2>(floor)))
            .with("exits.0.area", Turned(0.0).rect(exit))
            .with("crowds.0", "{ area = { rect = [-40, 0, -4, 4] }, count = 500 }")
    };
    let bent = route([[-40.0, 0.0, 4.0, 4.0], [0.0, 0.0, 4.0, 14.0]], [0.0, 13.6, 4.0, 14.0]);
    let straight = route([[-40.0, 0.0, 4.0, 4.0], [0.0, 0.0, 14.0, 4.0]], [13.6, 0.0, 14.0, 4.0]);
    let flow = |setup| trial.mean(setup, 3, |it| Some(0.4 * 500.0 / (it.t90_s? - it.t50_s?)));
    let share = 100.0 * flow(&bent)? / flow(&straight)?;
    trial.check(
        "Flow around a bend 4 m wide, over that straight on",
        "at least 85 %",
        format!("{share:.0} %"),
        share >= 85.0,
    );
    Ok(())
}
