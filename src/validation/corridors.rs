//! Speed against density.

use super::laboratory::mean_distance;
use super::{Trial, Turned, listed, setup};
use crate::error::Result;
use crate::output::chart::Chart;
use crate::simulation::Results;

/// Weidmann 1993.
fn weidmann(density: f64) -> f64 {
    (1.34 * (1.0 - libm::exp(-1.913 * (1.0 / density - 1.0 / 5.4)))).max(0.0)
}

fn speed(results: &Results) -> Option<f64> {
    results.areas[0].mean_speed
}

pub fn against_weidmann(trial: &mut Trial) -> Result<()> {
    let filled = |density| setup("rimea-4").with("crowds.0.density", density).until(70.0);
    let speeds = trial.sweep(&[0.5, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0], filled, 1, speed)?;
    let errors =
        Vec::from_iter(speeds[..6].iter().map(|&[density, speed]| speed - weidmann(density)));
    trial.within(
        "Off Weidmann's speed under `design`, 0.5 to 5 /m²",
        &errors,
        [-0.1, 0.1],
        2,
        " m/s",
    );
    let flows = Vec::from_iter(speeds[2..].iter().map(|[density, speed]| density * speed));
    trial.check(
        "Flow at 2, 3, 4, 5 and 6 /m²",
        "falling",
        listed(&flows, 2) + " /(m·s)",
        flows.is_sorted_by(|a, b| a > b),
    );
    let curve =
        (3..=54).map(|tenths| f64::from(tenths) / 10.0).map(|density| [density, weidmann(density)]);
    trial.chart = Some(
        Chart::new("Density, persons/m²", "Speed, m/s")
            .line("Throng, design", speeds)
            .line("Weidmann", curve.collect()),
    );
    Ok(())
}

/// Plots a curve over the laboratory's points, and reports how far apart they are.
fn compare(
    trial: &mut Trial,
    chart: &mut Chart,
    label: &str,
    curve: Vec<[f64; 2]>,
    folders: &[&str],
) -> Result<()> {
    let tables = folders.iter().map(|folder| trial.table(&format!("speed_vs_density/{folder}")));
    let points = tables.collect::<Result<Option<Vec<_>>>>()?.map(|tables| tables.concat());
    let error = points.as_ref().map(|points| format!("{:.2} m/s", mean_distance(&curve, points)));
    trial.report(&format!("Mean error in speed, {label}"), error);
    points.into_iter().for_each(|points| chart.add_dots(&format!("Laboratory, {label}"), points));
    chart.add_line(&format!("Throng, {label}"), curve);
    Ok(())
}

pub fn single_file(trial: &mut Trial) -> Result<()> {
    let filled = |per_meter: f64| {
        setup("rimea-16").with("crowds.0.count", (300.0 * per_meter).round()).until(40.0)
    };
    let speeds =
        trial.sweep(&[0.3, 0.5, 0.75, 1.0, 1.25, 1.5, 1.75, 2.0, 2.25, 2.45], filled, 3, speed)?;
    let mut chart = Chart::new("Density, persons/m", "Speed, m/s");
    compare(trial, &mut chart, "single file", speeds, &["single_file"])?;
    trial.chart = Some(chart);
    Ok(())
}

pub fn against_the_laboratory(trial: &mut Trial) -> Result<()> {
    let one_way = |density| {
        let part = |from, to| Turned(0.0).rect([from, 0.0, to, 3.0]);
        (setup("rimea-16")
            .with("floors.0.walkable", part(0.0, 300.4))
            .with("exits.0.area", part(300.0, 300.4)))
        .with("crowds.0", format!("{{ area = {}, density = {density} }}", part(0.0, 300.0)))
        .with("areas.0.area", part(100.0, 200.0))
        .until(40.0)
    };
    let two_way = |density: f64| {
        setup("two-way")
            .with("crowds.0.density", density / 2.0)
            .with("crowds.1.density", density / 2.0)
            .until(30.0)
    };
    let one_way = trial.sweep(&[0.2, 0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0], one_way, 2, speed)?;
    let two_way = trial.sweep(&[0.2, 0.5, 1.0, 1.5, 2.0, 2.5, 3.0], two_way, 2, speed)?;
    let mut chart = Chart::new("Density, persons/m²", "Speed, m/s");
    compare(trial, &mut chart, "one-way", one_way, &["uni_open_300", "uni_ring_180"])?;
    compare(trial, &mut chart, "two-way", two_way, &["bidirectional_360"])?;
    trial.chart = Some(chart);
    Ok(())
}
