//! The families of distributions that a quantity can be drawn from.

use std::ops::RangeInclusive;

use serde::Serialize;
use statrs::function::{erf::erf_inv, gamma::gamma_lr};

use super::format::Distribution;
use super::mistake::{Checked, Key};
use crate::random::Rng;

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub enum Law {
    /// Between the bounds of its quantity.
    Uniform,
    Normal {
        mean: f64,
        sd: f64,
    },
    LogNormal {
        mu: f64,
        sigma: f64,
    },
    Gamma {
        shape: f64,
        scale: f64,
    },
    /// With a shape of 1 it is the exponential distribution.
    Weibull {
        shape: f64,
        scale: f64,
    },
}

pub const LOGNORMAL: &str = "`lognormal` takes the mean and sd of the value's logarithm, and \
    `lognormal_mean_sd` those of the value";

impl Law {
    /// Checks the one law that a table names, for values within `allowed`.
    pub fn read(
        table: &Distribution,
        key: &Key,
        allowed: &RangeInclusive<f64>,
        unit: &str,
    ) -> Checked<Self> {
        let spread = |key: Key, value| key.within(value, 0.0..=*allowed.end(), unit);
        let size = |key: Key, value| key.within(value, 0.001..=*allowed.end(), unit);
        let shaped = |field, [shape, scale]: [f64; 2]| -> Checked<_> {
            let key = key.field(field);
            Ok((key.item(0).within(shape, 0.1..=1000.0, "")?, size(key.item(1), scale)?))
        };
        let normal = |[mean, sd]: [f64; 2]| {
            let (key, shift) = (key.field("normal"), table.shift.unwrap_or(0.0));
            let sd = spread(key.item(1), sd)?;
            let range = allowed.start() - shift..=allowed.end() - shift;
            Ok(Self::Normal { mean: key.item(0).within(mean, range, unit)?, sd })
        };
        let lognormal = |[mu, sigma]: [f64; 2]| {
            let check = |index, value, range| {
                let key = key.field("lognormal").item(index);
                key.within(value, range, "").map_err(|it| it.help(LOGNORMAL))
            };
            let mu = check(0, mu, -20.0..=20.0)?;
            Ok(Self::LogNormal { mu, sigma: check(1, sigma, 0.0..=10.0)? })
        };
        let by_moments = |[mean, sd]: [f64; 2]| {
            let key = key.field("lognormal_mean_sd");
            let (mean, sd) = (size(key.item(0), mean)?, spread(key.item(1), sd)?);
            let variance = libm::log(1.0 + (sd / mean).powi(2));
            Ok(Self::LogNormal { mu: libm::log(mean) - variance / 2.0, sigma: variance.sqrt() })
        };
        let by_percentiles = |pairs: [[f64; 2]; 2]| {
            let key = key.field("lognormal_percentiles");
            for (index, [percent, value]) in pairs.into_iter().enumerate() {
                key.item(index).item(0).within(percent, 0.01..=99.99, " %")?;
                size(key.item(index).item(1), value)?;
            }
            if (pairs[1][0] - pairs[0][0]) * (pairs[1][1] - pairs[0][1]) <= 0.0 {
                return Err(key.mistake("the higher percentile needs the higher value"));
            }
            Ok(Self::through(pairs))
        };
        let exponential =
            |mean| Ok(Self::Weibull { shape: 1.0, scale: size(key.field("exponential"), mean)? });
        let gamma = |it| shaped("gamma", it).map(|(shape, scale)| Self::Gamma { shape, scale });
        let weibull =
            |it| shaped("weibull", it).map(|(shape, scale)| Self::Weibull { shape, scale });
        let given = [
            table.uniform.map(|_| Ok(Self::Uniform)),
            table.normal.map(normal),
            table.lognormal.map(lognormal),
            table.lognormal_mean_sd.map(by_moments),
            table.lognormal_percentiles.map(by_percentiles),
            table.exponential.map(exponential),
            table.gamma.map(gamma),
            table.weibull.map(weibull),
        ];
        match <[_; 1]>::try_from(Vec::from_iter(given.into_iter().flatten())) {
            Ok([law]) => law,
            Err(_) => Err(key.mistake(
                "needs exactly one of `uniform`, `normal`, `lognormal`, `lognormal_mean_sd`, \
                 `lognormal_percentiles`, `exponential`, `gamma` and `weibull`",
            )),
        }
    }

    /// The log-normal distribution with two percentiles, each a percentage and its value.
    pub fn through(percentiles: [[f64; 2]; 2]) -> Self {
        let [(z0, log0), (z1, log1)] = percentiles.map(|[percent, value]| {
            // Rounding keeps the last bits of a platform's logarithm out of the results.
            let z = std::f64::consts::SQRT_2 * erf_inv(percent / 50.0 - 1.0);
            ((z * 1e9).round() / 1e9, libm::log(value))
        });
        let sigma = (log1 - log0) / (z1 - z0);
        Self::LogNormal { mu: log0 - sigma * z0, sigma }
    }

    /// The share of its draws that are below `x`. A uniform law leaves that to its quantity.
    pub fn share_below(&self, x: f64) -> f64 {
        let normal = |x: f64, center: f64, spread: f64| {
            libm::erfc((center - x) / (spread.max(1e-12) * std::f64::consts::SQRT_2)) / 2.0
        };
        match *self {
            Self::Normal { mean, sd } => normal(x, mean, sd),
            _ if x <= 0.0 => 0.0,
            Self::Uniform => 1.0,
            Self::LogNormal { mu, sigma } => normal(libm::log(x), mu, sigma),
            Self::Gamma { shape, scale } => gamma_lr(shape, x / scale),
            Self::Weibull { shape, scale } => 1.0 - libm::exp(-libm::pow(x / scale, shape)),
        }
    }

    /// A value that only a few in 100,000 draws exceed.
    pub fn rare(&self) -> f64 {
        match *self {
            Self::Uniform => f64::INFINITY,
            Self::Normal { mean, sd } => mean + 4.0 * sd,
            Self::LogNormal { mu, sigma } => libm::exp(mu + 4.0 * sigma),
            Self::Gamma { shape, scale } => scale * (shape + 4.0 * shape.sqrt() + 6.0),
            Self::Weibull { shape, scale } => scale * libm::pow(10.0, 1.0 / shape),
        }
    }

    /// `bounds` are those of a uniform law.
    pub fn draw(&self, rng: &mut Rng, bounds: [f64; 2]) -> f64 {
        match *self {
            Self::Uniform => rng.between(bounds[0], bounds[1]),
            Self::Normal { mean, sd } => mean + sd * rng.normal(),
            Self::LogNormal { mu, sigma } => libm::exp(mu + sigma * rng.normal()),
            Self::Gamma { shape, scale } => scale * rng.gamma(shape),
            Self::Weibull { shape, scale } => scale * libm::pow(rng.exponential(), 1.0 / shape),
        }
    }
}
