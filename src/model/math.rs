//! Integer arithmetic that WGSL lacks. Twin of `common/math.wgsl`.

use glam::IVec2;

crate::gpu::shared_constants! {
    /// 1, as a share, a weight or the value of a map.
    pub const UNIT: u32 = 1024;
    /// This over the time of a straight step is a *rate*: a speed that can be added to.
    pub const RATE_SCALE: u32 = 1 << 28;
}

/// The rate of a speed in m/s.
pub fn rate_of(speed: f64, cell_size: f64) -> u32 {
    (speed / cell_size * f64::from(RATE_SCALE) / f64::from(super::time::Time::SECOND.0) + 0.5)
        as u32
}

crate::gpu::shared_struct! {
    /// A 64-bit sum.
    pub struct Sum {
        pub low: u32,
        pub high: u32,
    }
}

impl Sum {
    pub fn value(self) -> i64 {
        (u64::from(self.high) << 32 | u64::from(self.low)) as i64
    }

    pub fn add(&mut self, term: i32) {
        let sum = self.value() + i64::from(term);
        *self = Self { low: sum as u32, high: (sum >> 32) as u32 };
    }
}

/// The places of the bits that are set, from the lowest.
pub fn ones(mut bits: u32) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros());
        bits &= bits.wrapping_sub(1);
        lowest
    })
}

/// Two small numbers in one word. Sums of such words are the words of the sums.
pub fn pack_halves(vector: IVec2) -> i32 {
    vector.x + (vector.y << 16)
}

pub fn unpack_halves(word: i32) -> IVec2 {
    IVec2::new(word << 16 >> 16, (word + 0x8000) >> 16)
}
