//! What many runs say about one figure.

use serde::Serialize;
use statrs::distribution::{ContinuousCDF, StudentsT};

/// The spread of one figure over runs. All of it is `None` if any run lacks that figure, since leaving
/// out the runs that did not finish would flatter the rest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Statistics {
    /// The arithmetic mean.
    pub mean: Option<f64>,
    /// The standard deviation of a sample, so with n − 1.
    pub sd: Option<f64>,
    /// The least value.
    pub min: Option<f64>,
    /// The median.
    pub p50: Option<f64>,
    /// The 95th percentile, between the two nearest ranks.
    pub p95: Option<f64>,
    /// The greatest value.
    pub max: Option<f64>,
    /// The 95 % confidence interval of the mean, by Student's t.
    pub ci95: Option<[f64; 2]>,
}

impl Statistics {
    /// From the figure of each run, such as its `evacuation_time_s`.
    pub fn of(values: impl IntoIterator<Item = Option<f64>>) -> Self {
        let all: Option<Vec<f64>> = values.into_iter().collect();
        let Some(mut values) = all.filter(|it| !it.is_empty()) else { return Self::default() };
        values.sort_by(f64::total_cmp);
        let count = values.len() as f64;
        let mean = values.iter().sum::<f64>() / count;
        let sd = (count > 1.0).then(|| {
            (values.iter().map(|it| (it - mean).powi(2)).sum::<f64>() / (count - 1.0)).sqrt()
        });
        let t = StudentsT::new(0.0, 1.0, count - 1.0).ok().map(|it| it.inverse_cdf(0.975));
        // Between the two nearest ranks, as NumPy, R and Excel do it.
        let quantile = |share: f64| {
            let rank = share * (count - 1.0);
            let (below, above) = (values[rank.floor() as usize], values[rank.ceil() as usize]);
            Some(below + (above - below) * rank.fract())
        };
        Self {
            mean: Some(mean),
            sd,
            min: quantile(0.0),
            p50: quantile(0.5),
            p95: quantile(0.95),
            max: quantile(1.0),
            ci95: sd
                .zip(t)
                .map(|(sd, t)| [-1.0, 1.0].map(|side| mean + side * t * sd / count.sqrt())),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn statistics_follow_their_textbook_formulas() {
        let found = Statistics::of([4.0, 2.0, 10.0, 8.0, 6.0].map(Some));
        assert_eq!(
            [found.mean, found.sd, found.min, found.p50, found.max],
            [6.0, 10f64.sqrt(), 2.0, 6.0, 10.0].map(Some)
        );
        assert!((found.p95.unwrap() - 9.6).abs() < 1e-12);
        // Tables give t = 2.776 for four degrees of freedom.
        assert!((found.ci95.unwrap()[1] - (6.0 + 2.776 * 2f64.sqrt())).abs() < 1e-3);
    }

    #[test]
    fn one_run_has_no_spread_and_a_missing_figure_leaves_none() {
        let one = Statistics::of([Some(3.0)]);
        assert_eq!((one.mean, one.p95, one.sd, one.ci95), (Some(3.0), Some(3.0), None, None));
        assert_eq!(Statistics::of([Some(3.0), None]), Statistics::default());
    }
}
