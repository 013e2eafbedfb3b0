//! A value that differs from person to person: a number, or a distribution to draw from.

use std::ops::RangeInclusive;

use serde::Serialize;

use super::format;
use super::law::{LOGNORMAL, Law};
use super::mistake::{Checked, Key};
use super::reading::Plain;
use crate::limits;
use crate::random::Rng;

/// A distribution, shifted and then cut off at `min` and `max`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Quantity {
    law: Law,
    shift: Option<f64>,
    min: f64,
    max: f64,
}

/// The least share of a distribution that must lie between its bounds, for redrawing to be quick.
const LEAST_SHARE: f64 = 0.02;

/// In m/s: the speeds that a person can be given.
pub const SPEEDS: RangeInclusive<f64> = limits::SPEEDS[0]..=limits::SPEEDS[1];

impl Quantity {
    /// Free walking speed in m/s (Weidmann 1993).
    pub const USUAL_SPEED: f64 = 1.34;
    pub const SPEED: Self =
        Self { law: Law::Normal { mean: Self::USUAL_SPEED, sd: 0.26 }, ..Self::uniform(0.5, 2.2) };
    /// A body's radius in meters: that of a disc with the area of an adult seen from above.
    pub const RADIUS: Self = Self::fixed(0.18);
    pub const ZERO: Self = Self::fixed(0.0);
    pub const ONE: Self = Self::fixed(1.0);

    pub const fn fixed(value: f64) -> Self {
        Self::uniform(value, value)
    }

    pub const fn uniform(min: f64, max: f64) -> Self {
        Self { law: Law::Uniform, shift: None, min, max }
    }

    /// Draws of `law` up to `longest`, plus `shift`.
    pub fn shifted(law: Law, shift: f64, longest: f64) -> Self {
        Self { law, shift: (shift != 0.0).then_some(shift), min: shift, max: shift + longest }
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
        let min = check(&key.field("min"), table.min.unwrap_or(*allowed.start()))?;
        let max = check(&key.field("max"), table.max.unwrap_or(*allowed.end()))?;
        let widest = *allowed.end();
        let shift =
            key.field("shift").within(table.shift.unwrap_or(0.0), -widest..=widest, unit)?;
        let law = Law::read(table, key, &allowed, unit)?;
        let quantity = match table.uniform.map(|it| it.map(|end| end + shift)) {
            Some([low, high]) => {
                let key = key.field("uniform");
                Self::uniform(min.max(check(&key, low)?), max.min(check(&key, high)?))
            }
            None => Self { law, shift: (shift != 0.0).then_some(shift), min, max },
        };
        let Self { min, max, .. } = quantity;
        if min > max {
            return Err(
                key.mistake(format!("its lower bound {min} is above its upper bound {max}"))
            );
        }
        if min < max && quantity.share_below(max) - quantity.share_below(min) < LEAST_SHARE {
            let cause = format!("almost none of this distribution lies from {min} to {max}{unit}");
            return Err(key.mistake(cause).help(match table.lognormal {
                Some(_) => LOGNORMAL,
                None => "widen `min` and `max`, or move the mean between them",
            }));
        }
        Ok(quantity)
    }

    /// The same, for a key that may be missing.
    pub fn optional(
        written: &Option<format::Quantity>,
        key: &Key,
        allowed: RangeInclusive<f64>,
        unit: &str,
    ) -> Checked<Option<Self>> {
        written.as_ref().map(|it| Self::read(it, key, allowed, unit)).transpose()
    }

    /// Checks a time, which is 0 by default.
    pub fn duration(written: &Option<format::Quantity>, key: &Key) -> Checked<Self> {
        Ok(Self::optional(written, key, 0.0..=limits::SECONDS, " s")?.unwrap_or(Self::ZERO))
    }

    /// Before it is cut off.
    fn share_below(&self, x: f64) -> f64 {
        match self.law {
            Law::Uniform => (x - self.min) / (self.max - self.min),
            law => law.share_below(x - self.shift.unwrap_or(0.0)),
        }
    }

    /// The value that this share of its draws is below.
    pub fn quantile(&self, share: f64) -> f64 {
        let [least, most] = [self.min, self.max].map(|it| self.share_below(it));
        let halve = |[low, high]: [f64; 2], _| match f64::midpoint(low, high) {
            middle if self.share_below(middle) < least + share * (most - least) => [middle, high],
            middle => [low, middle],
        };
        (0..50).fold([self.min, self.max], halve)[1]
    }

    /// To within about a part in a thousand.
    pub fn mean(&self) -> f64 {
        (0..1000).map(|nth| self.quantile((f64::from(nth) + 0.5) / 1000.0)).sum::<f64>() / 1000.0
    }

    /// Its upper bound, or a value that hardly any draw exceeds if that is less.
    pub fn largest(&self) -> f64 {
        (self.law.rare() + self.shift.unwrap_or(0.0)).clamp(self.min, self.max)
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
            value = self.law.draw(rng, [self.min, self.max]) + self.shift.unwrap_or(0.0);
            if (self.min..=self.max).contains(&value) {
                break;
            }
        }
        value.clamp(self.min, self.max)
    }

    /// For a reader: its family, its mean, and the range of nearly all its draws.
    pub fn describe(&self, unit: &str) -> String {
        let round = |it: f64| match it.abs() {
            100.0.. => it.round(),
            10.0.. => (it * 10.0).round() / 10.0,
            _ => (it * 100.0).round() / 100.0,
        };
        let family = match self.law {
            _ if self.min == self.max => return format!("{}{unit}", round(self.min)),
            Law::Uniform => {
                return format!("uniform, {} to {}{unit}", round(self.min), round(self.max));
            }
            Law::Normal { .. } => "normal",
            Law::LogNormal { .. } => "log-normal",
            Law::Gamma { .. } => "gamma",
            Law::Weibull { shape: 1.0, .. } => "exponential",
            Law::Weibull { .. } => "Weibull",
        };
        let [mean, low, high] = [self.mean(), self.quantile(0.01), self.quantile(0.99)].map(round);
        format!("{family}, mean {mean}{unit}; 98 % from {low} to {high}{unit}")
    }
}
