//! A value that differs from person to person: a number, or a distribution to draw from.

use std::ops::RangeInclusive;

use serde::Serialize;

use super::format;
use super::mistake::{Checked, Key};
use super::reading::Plain;
use crate::limits;
use crate::random::Rng;

#[derive(Clone, Copy, Debug, Serialize)]
enum Law {
    Uniform,
    Normal { mean: f64, sd: f64 },
    LogNormal { mu: f64, sigma: f64 },
}

/// A distribution, cut off at `min` and `max`.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Quantity {
    law: Law,
    min: f64,
    max: f64,
}

/// The least share of a distribution that must lie between its bounds, for redrawing to be quick.
const LEAST_SHARE: f64 = 0.02;

/// In m/s: the speeds that a person can be given.
pub const SPEEDS: RangeInclusive<f64> = limits::SPEEDS[0]..=limits::SPEEDS[1];

const LOGNORMAL: &str = "`lognormal` takes the mean and sd of the value's logarithm";

impl Quantity {
    /// Free walking speed in m/s (Weidmann 1993).
    pub const USUAL_SPEED: f64 = 1.34;
    pub const SPEED: Self =
        Self { law: Law::Normal { mean: Self::USUAL_SPEED, sd: 0.26 }, min: 0.5, max: 2.2 };
    /// A body's radius in meters: that of a disc with the area of an adult seen from above.
    pub const RADIUS: Self = Self::fixed(0.18);
    pub const ZERO: Self = Self::fixed(0.0);
    pub const ONE: Self = Self::fixed(1.0);

    const fn fixed(value: f64) -> Self {
        Self { law: Law::Uniform, min: value, max: value }
    }

    /// Checks a written quantity whose values have to stay within `allowed`.
    pub fn read(
        written: &format::Quantity,
        key: &Key,
        allowed: RangeInclusive<f64>,
        unit: &str,
    ) -> Checked<Self> {
        let check = |key: &Key, value| key.within(value, allowed.clone(), unit);
        let table = match written {
            Plain::Value(value) => return check(key, *value).map(Self::fixed),
            Plain::Table(table) => table,
        };
        let mut min = check(&key.field("min"), table.min.unwrap_or(*allowed.start()))?;
        let mut max = check(&key.field("max"), table.max.unwrap_or(*allowed.end()))?;
        let law = match (table.uniform, table.normal, table.lognormal) {
            (Some([low, high]), None, None) => {
                let key = key.field("uniform");
                (min, max) = (min.max(check(&key, low)?), max.min(check(&key, high)?));
                Law::Uniform
            }
            (None, Some([mean, sd]), None) => {
                let key = key.field("normal");
                let sd = key.item(1).within(sd, 0.0..=*allowed.end(), unit)?;
                Law::Normal { mean: check(&key.item(0), mean)?, sd }
            }
            (None, None, Some([mu, sigma])) => {
                let key = key.field("lognormal");
                let check = |index, value, range| {
                    key.item(index).within(value, range, "").map_err(|it| it.help(LOGNORMAL))
                };
                let mu = check(0, mu, -20.0..=20.0)?;
                Law::LogNormal { mu, sigma: check(1, sigma, 0.0..=10.0)? }
            }
            _ => {
                return Err(key.mistake("needs exactly one of `uniform`, `normal` and `lognormal`"));
            }
        };
        if min > max {
            return Err(
                key.mistake(format!("its lower bound {min} is above its upper bound {max}"))
            );
        }
        let quantity = Self { law, min, max };
        if min < max && quantity.share_within_bounds() < LEAST_SHARE {
            let cause = format!("almost none of this distribution lies from {min} to {max}{unit}");
            return Err(key.mistake(cause).help(match law {
                Law::LogNormal { .. } => LOGNORMAL,
                _ => "widen `min` and `max`, or move the mean between them",
            }));
        }
        Ok(quantity)
    }

    /// Checks a time, which is 0 by default.
    pub fn duration(written: &Option<format::Quantity>, key: &Key) -> Checked<Self> {
        written
            .as_ref()
            .map_or(Ok(Self::ZERO), |written| Self::read(written, key, 0.0..=limits::SECONDS, " s"))
    }

    fn share_within_bounds(&self) -> f64 {
        let (center, spread, low, high) = match self.law {
            Law::Uniform => return 1.0,
            Law::Normal { mean, sd } => (mean, sd, self.min, self.max),
            Law::LogNormal { mu, sigma } => (mu, sigma, libm::log(self.min), libm::log(self.max)),
        };
        let below = |x: f64| libm::erfc((center - x) / (spread.max(1e-12) * 2f64.sqrt())) / 2.0;
        below(high) - below(low)
    }

    /// Its upper bound, or four standard deviations above the middle if that is less.
    pub fn largest(&self) -> f64 {
        let rare = match self.law {
            Law::Uniform => self.max,
            Law::Normal { mean, sd } => mean + 4.0 * sd,
            Law::LogNormal { mu, sigma } => libm::exp(mu + 4.0 * sigma),
        };
        rare.clamp(self.min, self.max)
    }

    pub fn is_zero(&self) -> bool {
        self.max == 0.0
    }

    /// A whole number from 1. Those at the ends of a uniform range are as likely as the others.
    pub fn draw_whole(&self, rng: &mut Rng) -> usize {
        let (least, most) = (self.min.round(), self.max.round());
        let widened = Self { min: least - 0.5, max: most + 0.5, ..*self };
        widened.draw(rng).round().clamp(least, most) as usize
    }

    /// Draws again until the value is within bounds, so that nothing piles up at them.
    pub fn draw(&self, rng: &mut Rng) -> f64 {
        const TRIES: usize = 1000;
        if self.min == self.max {
            return self.min;
        }
        let mut value = self.min;
        for _ in 0..TRIES {
            value = match self.law {
                Law::Uniform => rng.between(self.min, self.max),
                Law::Normal { mean, sd } => mean + sd * rng.normal(),
                Law::LogNormal { mu, sigma } => libm::exp(mu + sigma * rng.normal()),
            };
            if (self.min..=self.max).contains(&value) {
                break;
            }
        }
        value.clamp(self.min, self.max)
    }
}
