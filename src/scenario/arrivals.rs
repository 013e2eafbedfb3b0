//! Checks when a source's people come: at a rate, or by a profile.

use super::events;
use super::format::{self, Arrivals};
use super::mistake::{Checked, Key};
use super::reading::Plain;
use super::shape::Library;
use super::spec::{Period, Placement, Timing};
use crate::limits;

/// `alarm` is the latest time at which an alarm stops it.
pub fn read(
    written: &format::Source,
    key: &Key,
    library: Library,
    alarm: Option<f64>,
) -> Checked<Placement> {
    let period = events::start_and_end(written.start, written.end, key)?;
    let count = written.count.map(|it| key.field("count").whole(it, 0..=limits::PEOPLE));
    let (count, is_random) = (count.transpose()?, written.arrivals == Arrivals::Random);
    let (count, rate, timing) = match (written.rate, &written.profile) {
        (Some(rate), None) => {
            let rate = key.field("rate").within(rate, 0.001..=100_000.0, " persons/s")?;
            let end = alarm.filter(|_| count.is_none()).map_or(period.end, |it| it.min(period.end));
            let steady = steady_count(count, rate, Period { end, ..period }, key)?;
            (steady, rate, is_random.then_some(Timing::Random { most: count, end }))
        }
        (None, Some(profile)) => {
            let rows = match profile {
                Plain::Value(rows) => rows.clone(),
                Plain::Table(table) => {
                    library.files.arrivals(&table.file, &key.field("profile"))?
                }
            };
            let curve = curve_of(&rows, period.start, &key.field("profile"))?;
            let total = curve[curve.len() - 1][1];
            let count = count.map_or(total.round(), f64::from);
            let rates = curve.windows(2).map(|it| (it[1][1] - it[0][1]) / (it[1][0] - it[0][0]));
            let peak = rates.fold(0.0, f64::max) * count / total;
            let curve = curve.into_iter().map(|[time, people]| [time, people / total]).collect();
            (count as u32, peak, Some(Timing::Profile { curve, is_random, end: period.end }))
        }
        _ => return Err(key.mistake("needs either a `rate` or a `profile`")),
    };
    let region = library.region(&written.area, &key.field("area"))?;
    Ok(Placement::Source { region, count, rate, start: period.start, timing })
}

/// How many come at even intervals.
fn steady_count(count: Option<u32>, rate: f64, period: Period, key: &Key) -> Checked<u32> {
    let by_end = ((period.end - period.start) * rate - 1e-9).ceil().max(0.0);
    let count = match count {
        Some(count) => f64::from(count).min(by_end),
        None if by_end.is_finite() => by_end,
        None => return Err(key.mistake("needs a `count` or an `end`")),
    };
    let last = period.start + (count - 1.0) / rate;
    if last > limits::SECONDS {
        let cause = format!(
            "brings its last person at {last:.0} s, and the limit is {} s",
            limits::SECONDS
        );
        return Err(key.field("rate").mistake(cause));
    }
    Ok(count as u32)
}

/// Each time, with how many have come by then. The last interval is as long as the one before it.
fn curve_of(rows: &[[f64; 2]], start: f64, key: &Key) -> Checked<Vec<[f64; 2]>> {
    let (mut curve, mut so_far) = (Vec::<[f64; 2]>::new(), 0.0);
    for (index, &[time, people]) in rows.iter().enumerate() {
        let key = key.item(index);
        let time = start + key.item(0).within(time, 0.0..=limits::SECONDS, " s")?;
        if curve.last().is_some_and(|last| time <= last[0]) {
            return Err(key.item(0).mistake("must be later than the time before it"));
        }
        curve.push([time, so_far]);
        so_far += key.item(1).within(people, 0.0..=limits::PEOPLE.into(), " people")?;
    }
    let [.., [before, _], [last, by_last]] = curve[..] else {
        return Err(key.mistake("needs at least two times").help("write [[0, 500], [900, 0]]"));
    };
    if so_far == 0.0 {
        return Err(key.mistake("brings nobody"));
    }
    let end = if so_far > by_last { 2.0 * last - before } else { last };
    if end > limits::SECONDS {
        let limit = limits::SECONDS;
        return Err(key.mistake(format!("ends at {end:.0} s, and the limit is {limit} s")));
    }
    curve.extend((end > last).then_some([end, so_far]));
    Ok(curve)
}
