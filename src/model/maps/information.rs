//! Entropy and divergence of histograms, in integers. Twin of `maps/information.wgsl`.

use super::{BIT, Histogram, MOST_DIVERGENCE, MOST_ENTROPY, PERSON, STANDING, WHOLE};
use crate::model::math::UNIT;

pub fn total_of(counts: &Histogram) -> u32 {
    counts.iter().sum()
}

/// Each bin in parts of [`WHOLE`].
pub fn shares_of(counts: &Histogram) -> Histogram {
    let total = total_of(counts).max(1);
    let excess = total.ilog2().max(15) - 15;
    let scale = (WHOLE << 16) / (total >> excess);
    counts.map(|count| ((count >> excess) * scale) >> 16)
}

/// −log₂ of a share, in parts of [`BIT`]. An empty bin counts as the least share there is.
fn information(share: u32) -> u32 {
    let share = share.max(1);
    let whole = share.ilog2();
    let x = ((share * BIT) >> whole) - BIT;
    // log₂(1 + x) is x + x (1 − x) (0.423 − 0.156 x), to within 0.001.
    let bulge = x * (BIT - x) / BIT * (1732 - 640 * x / BIT) / BIT;
    (15 - whole) * BIT - x - bulge
}

fn expected(share: u32, of_share: u32) -> u32 {
    if share == 0 { 0 } else { share * information(of_share) }
}

/// Eq. 1, over sectors of two neighboring directions, paired whichever way gives less. A straight
/// walk on the grid mixes two neighboring directions, so one pairing always holds all of it.
pub fn entropy_of(p: &Histogram) -> u32 {
    let paired = |turn: usize| -> u32 {
        let straight = [0, 1, 2, 3, 8, 9, 10, 11].into_iter();
        let sectors = straight.map(|bin| p[bin] + p[bin / 8 * 8 + 4 + (bin + turn) % 4]);
        sectors.map(|share| expected(share, share)).sum()
    };
    let standing = p[STANDING as usize];
    ((paired(0).min(paired(3)) + expected(standing, standing)) / WHOLE * UNIT / MOST_ENTROPY)
        .min(UNIT)
}

/// Eq. 2: D(p ‖ q), where q counts with the weight `trust` and p stands in for the rest. So no bin
/// of q is empty where that of p is not.
pub fn divergence_of(p: &Histogram, q: &Histogram, trust: u32) -> u32 {
    let excess_information = |(&p, &q): (&u32, &u32)| {
        expected(p, (p * (UNIT - trust) + q * trust) / UNIT) as i32 - expected(p, p) as i32
    };
    let sum: i32 = p.iter().zip(q).map(excess_information).sum();
    (sum.max(0) as u32 / WHOLE * UNIT / MOST_DIVERGENCE).min(UNIT)
}

/// How far a sample of n people, in parts of [`PERSON`], is believed: n² / (n² + 4²), up to 16.
pub fn trust_in(people: u32) -> u32 {
    let sixteenths = (people / (PERSON / 16)).min(256);
    UNIT * sixteenths.pow(2) / (sixteenths.pow(2) + 64 * 64)
}
