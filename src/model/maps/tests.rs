use super::information::{divergence_of, entropy_of, shares_of, trust_in};
use super::*;
use crate::model::math::UNIT;
use crate::random::Rng;

/// Sparse or full, from a single person's weight to the most that a patch can remember.
fn random_histogram(rng: &mut Rng) -> Histogram {
    let (used, most) = (rng.between(0.05, 1.0), 2f64.powf(rng.between(8.0, 26.0)));
    let mut counts = Histogram::default();
    for count in &mut counts[..=STANDING as usize] {
        if rng.between(0.0, 1.0) < used {
            *count = (rng.between(0.0, 1.0).powi(3) * most) as u32;
        }
    }
    counts[rng.below(17)] += most as u32;
    counts
}

fn probabilities(counts: &Histogram) -> [f64; 20] {
    counts.map(|count| f64::from(count) / f64::from(counts.iter().sum::<u32>()))
}

/// Eq. 1 in bits, for sectors of a straight direction and the diagonal one `turn` places after it.
fn entropy(p: &[f64], turn: usize) -> f64 {
    let sector =
        |speed: usize, way: usize| p[8 * speed + way] + p[8 * speed + 4 + (way + turn) % 4];
    let sectors = (0..8).map(|nth| sector(nth / 4, nth % 4)).chain([p[16]]);
    sectors.filter(|&p| p > 0.0).map(|p| -p * p.log2()).sum()
}

/// The standard Kullback–Leibler divergence, in bits.
fn divergence(p: &[f64], q: &[f64]) -> f64 {
    p.iter().zip(q).filter(|(p, _)| **p > 0.0).map(|(p, q)| p * (p / q).log2()).sum()
}

#[test]
fn integer_entropy_and_divergence_are_within_a_hundredth_of_a_bit_of_the_formulas() {
    let mut rng = Rng::new(1, "histograms");
    for _ in 0..20_000 {
        let (past, recent) = (random_histogram(&mut rng), random_histogram(&mut rng));
        let (p, q) = (probabilities(&past), probabilities(&recent));
        let bits = |value: u32, bins: f64| f64::from(value) / f64::from(UNIT) * bins.log2();

        let found = bits(entropy_of(&shares_of(&past)), 9.0);
        assert!((found - entropy(&p, 0).min(entropy(&p, 3))).abs() < 0.01, "{found} for {past:?}");

        let trust = trust_in(rng.below(20 * PERSON as usize) as u32);
        let weight = f64::from(trust) / f64::from(UNIT);
        let smoothed: Vec<f64> = p.iter().zip(q).map(|(p, q)| p + weight * (q - p)).collect();
        let found = bits(divergence_of(&shares_of(&past), &shares_of(&recent), trust), 17.0);
        assert!(
            (found - divergence(&p, &smoothed)).abs() < 0.01,
            "{found} for {past:?}, {recent:?}"
        );
    }
}

#[test]
fn both_maps_span_zero_to_one() {
    let only = |bins: &[usize]| {
        shares_of(&std::array::from_fn(|bin| u32::from(bins.contains(&bin)) * PERSON))
    };
    let (east, west, full_trust) = (only(&[8]), only(&[10]), trust_in(u32::MAX));
    assert_eq!((entropy_of(&east), divergence_of(&east, &east, full_trust)), (0, 0));
    assert!(entropy_of(&only(&Vec::from_iter([0, 1, 2, 3, 8, 9, 10, 11, 16]))) >= UNIT - 2);
    assert!(divergence_of(&east, &west, full_trust) >= UNIT - 8);
}
