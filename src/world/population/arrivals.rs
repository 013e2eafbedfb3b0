//! When each person of a source is due.

use crate::limits;
use crate::random::Rng;
use crate::scenario::spec::{Crowd, Placement, Spec, Timing};

/// In order. Those who would come after the alarm are left out.
pub fn times(spec: &Spec, crowd: &Crowd, seed: u64) -> Vec<f64> {
    let Placement::Source { count, rate, start, ref timing, .. } = crowd.placement else {
        return Vec::new();
    };
    let mut rng = Rng::new(seed, &format!("arrivals of {}", crowd.label.name));
    let alarm = spec.alarm_for(crowd, crowd.label.floor).unwrap_or(f64::INFINITY);
    let (times, end): (Box<dyn Iterator<Item = f64>>, _) = match timing {
        None => (Box::new((0..count).map(|nth| start + f64::from(nth) / rate)), alarm),
        Some(Timing::Random { most, end }) => {
            let gaps = (0..most.unwrap_or(limits::PEOPLE + 1)).map(|_| rng.exponential() / rate);
            let times = gaps.scan(start, |time, gap| {
                *time += gap;
                Some(*time)
            });
            (Box::new(times), alarm.min(*end))
        }
        Some(Timing::Profile { curve, is_random, end }) => {
            // A Poisson process with a given count is that many uniform draws.
            let share = |nth| match is_random {
                true => rng.between(0.0, 1.0),
                false => (f64::from(nth) + 0.5) / f64::from(count),
            };
            let mut shares = Vec::from_iter((0..count).map(share));
            shares.sort_by(f64::total_cmp);
            (Box::new(shares.into_iter().map(|it| time_of(curve, it))), alarm.min(*end))
        }
    };
    times.take_while(|&time| time < end).collect()
}

/// When a share of the people, below 1, have come.
fn time_of(curve: &[[f64; 2]], share: f64) -> f64 {
    let next = curve.partition_point(|it| it[1] <= share).min(curve.len() - 1);
    let ([from, before], [to, after]) = (curve[next - 1], curve[next]);
    from + (to - from) * (share - before) / (after - before)
}
