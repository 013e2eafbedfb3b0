//! Simulated time.

use std::ops::{Add, Sub};

crate::gpu::shared_word! {
    /// A moment or a duration, in tenths of a millisecond.
    pub struct Time(pub u32);
}

crate::gpu::shared_constants! {
    /// Later than any run lasts.
    pub const NEVER: u32 = (1 << 31) - 1;
    const SECOND: u32 = 10_000;
}

impl Time {
    pub const ZERO: Self = Self(0);
    pub const SECOND: Self = Self(SECOND);
    pub const NEVER: Self = Self(NEVER);
    const PER_SECOND: f64 = Self::SECOND.0 as f64;

    pub fn from_seconds(seconds: f64) -> Self {
        Self((seconds * Self::PER_SECOND).round() as u32).min(Self::NEVER)
    }

    /// Rounds up, so that a step is never quicker than its speed allows.
    pub fn at_least(seconds: f64) -> Self {
        Self((seconds * Self::PER_SECOND - 1e-6).ceil() as u32).min(Self::NEVER)
    }

    pub fn is_whole_second(self) -> bool {
        self.0.is_multiple_of(Self::SECOND.0)
    }

    pub fn seconds(self) -> f64 {
        f64::from(self.0) / Self::PER_SECOND
    }
}

impl Add for Time {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Sub for Time {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}
