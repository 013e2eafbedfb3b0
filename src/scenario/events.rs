//! Checks what changes during a run: hazards, and the timetables of doors and exits.

use glam::DVec2;

use super::format;
use super::mistake::{Checked, Key};
use super::outline::coordinates;
use super::spec::{Access, Hazard, Label, Period};
use crate::limits;

/// Checks a start and an end, which may be missing or infinite.
pub fn period(start: f64, end: Option<f64>, [start_key, end_key]: [Key; 2]) -> Checked<Period> {
    let start = start_key.within(start, 0.0..=limits::SECONDS, " s")?;
    let end = match end.unwrap_or(f64::INFINITY) {
        f64::INFINITY => f64::INFINITY,
        end => end_key.within(end, 0.0..=limits::SECONDS, " s")?,
    };
    if end <= start {
        return Err(end_key
            .mistake(format!("the end must come after the start at {start} s, but is {end}")));
    }
    if end - start < 0.1 - 1e-9 {
        return Err(end_key
            .mistake("is less than a tick of 0.1 s after the start, so no tick would see it"));
    }
    Ok(Period { start, end })
}

pub fn start_and_end(start: Option<f64>, end: Option<f64>, key: &Key) -> Checked<Period> {
    period(start.unwrap_or(0.0), end, [key.field("start"), key.field("end")])
}

pub fn hazard(written: &format::Hazard, label: Label) -> Checked<Hazard> {
    let at = |field| label.key.field(field);
    let radius = |field, value| at(field).within(value, 0.0..=limits::EXTENT, " m");
    let inner_radius = radius("inner_radius", written.inner_radius)?;
    // The default is that of Fig. 5 in Banerjee et al. 2009.
    let outer_radius = radius("outer_radius", written.outer_radius.unwrap_or(4.0 * inner_radius))?;
    if outer_radius <= inner_radius {
        let cause =
            format!("must be above the inner radius of {inner_radius} m, but is {outer_radius}");
        return Err(at("outer_radius").mistake(cause));
    }
    if written.max_radius.is_some() && written.growth.is_none() {
        return Err(at("max_radius").mistake("has no effect without `growth`"));
    }
    let max_radius = radius("max_radius", written.max_radius.unwrap_or(limits::EXTENT))?;
    if max_radius < inner_radius {
        let cause =
            format!("must not be below the inner radius of {inner_radius} m, but is {max_radius}");
        return Err(at("max_radius").mistake(cause));
    }
    Ok(Hazard {
        center: DVec2::from(coordinates(written.center, &at("center"))?),
        inner_radius,
        outer_radius,
        max_radius,
        intensity: at("intensity").within(written.intensity.unwrap_or(1.0), 0.0..=16.0, "")?,
        growth: at("growth").within(written.growth.unwrap_or(0.0), 0.0..=100.0, " m/s")?,
        period: start_and_end(written.start, written.end, &label.key)?,
        label,
    })
}

pub fn access(closed: &[[f64; 2]], max_flow: Option<f64>, key: &Key) -> Checked<Access> {
    let mut periods = Vec::new();
    for (index, &[start, end]) in closed.iter().enumerate() {
        let key = key.field("closed").item(index);
        periods.push(period(start, Some(end), [key.item(0), key.item(1)])?);
    }
    // Periods that touch or overlap become one, so that every end is an opening.
    periods.sort_by(|a, b| a.start.total_cmp(&b.start));
    periods.dedup_by(|later, earlier| {
        let joins = later.start <= earlier.end;
        if joins {
            earlier.end = earlier.end.max(later.end);
        }
        joins
    });
    let max_flow =
        max_flow.map(|flow| key.field("max_flow").within(flow, 0.001..=1000.0, " persons/s"));
    Ok(Access { closed: periods, max_flow: max_flow.transpose()? })
}

/// The `max_density` of a stair or a zone.
pub fn max_density(written: Option<f64>, key: &Key) -> Checked<Option<f64>> {
    written.map(|it| key.field("max_density").within(it, 0.1..=10.0, " persons/m²")).transpose()
}
