//! Random draws on the host, the same on every platform and in every release.
//!
//! Results must be repeatable from a seed, so this is a fixed algorithm (SplitMix64) with `libm`
//! for its logarithms, not a library generator whose stream may change.

/// A stream of random numbers.
#[derive(Clone, Debug)]
pub struct Rng(u64);

const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;

/// Folds `value` into a running digest.
pub fn mix(digest: u64, value: u64) -> u64 {
    let mut z = (digest ^ value).wrapping_add(GOLDEN_RATIO);
    z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ (z >> 31)
}

impl Rng {
    /// A stream of its own for each `purpose`, so that changing one part of a scenario leaves
    /// the draws of the others as they were.
    pub fn new(seed: u64, purpose: &str) -> Self {
        Self(purpose.bytes().map(u64::from).fold(mix(0, seed), mix))
    }

    pub fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(GOLDEN_RATIO);
        mix(self.0, 0)
    }

    /// Uniform in `0..count`.
    pub fn below(&mut self, count: usize) -> usize {
        ((u128::from(self.bits()) * count as u128) >> 64) as usize
    }

    /// Uniform in `low..high`.
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * (self.bits() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// Standard normal, by the Box–Muller transform.
    pub fn normal(&mut self) -> f64 {
        let radius = (-2.0 * libm::log(1.0 - self.between(0.0, 1.0))).sqrt();
        radius * libm::cos(self.between(0.0, std::f64::consts::TAU))
    }

    /// With a mean of 1.
    pub fn exponential(&mut self) -> f64 {
        -libm::log(1.0 - self.between(0.0, 1.0))
    }

    /// With a scale of 1, by the method of Marsaglia and Tsang (2000).
    pub fn gamma(&mut self, shape: f64) -> f64 {
        if shape < 1.0 {
            return self.gamma(shape + 1.0) * libm::exp(-self.exponential() / shape);
        }
        let mode = shape - 1.0 / 3.0;
        loop {
            let x = self.normal();
            let root = 1.0 + x / (9.0 * mode).sqrt();
            let cube = root * root * root;
            if cube > 0.0
                && self.exponential() > mode * (cube - 1.0 - libm::log(cube)) - x * x / 2.0
            {
                return mode * cube;
            }
        }
    }

    /// A random choice of `count` items. Each one's chance goes with its weight, until that makes it certain.
    pub fn draw_weighted<T>(&mut self, mut items: Vec<(T, f64)>, count: usize) -> Vec<T> {
        let all = items.len();
        if items.iter().all(|it| it.1 == 1.0) {
            self.draw_to_front(&mut items, count);
            return items.into_iter().take(count).map(|it| it.0).collect();
        }
        // Bisection finds the scale at which the chances add up to `count`.
        let chance = |weight: f64, scale: f64| (weight.max(0.05) * scale).min(1.0);
        let [_, scale] = (0..40).fold([0.0, 20.0], |[low, high], _| {
            let middle = (low + high) / 2.0;
            let sum: f64 = items.iter().map(|it| chance(it.1, middle)).sum();
            if sum < count as f64 + 1e-6 { [middle, high] } else { [low, middle] }
        });
        // Systematic sampling: an item is taken where the running sum of the chances passes a whole number.
        self.draw_to_front(&mut items, all);
        let mut sum = self.between(0.0, 1.0);
        let is_taken = |it: &(T, f64)| {
            sum += chance(it.1, scale);
            let is_due = sum >= 1.0;
            sum -= f64::from(is_due);
            is_due
        };
        items.into_iter().filter(is_taken).take(count).map(|it| it.0).collect()
    }

    /// Moves a random choice of `count` items to the front, in random order.
    pub fn draw_to_front<T>(&mut self, items: &mut [T], count: usize) {
        for index in 0..count {
            items.swap(index, index + self.below(items.len() - index));
        }
    }
}
