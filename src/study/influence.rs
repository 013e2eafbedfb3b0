//! Which input matters most: the main effect of each, from an additive model of the cases' means.

use indexmap::IndexSet;
use serde::Serialize;

use super::Case;

/// How often each effect is fitted again to what the others leave. With every combination, once
/// would do.
const ROUNDS: usize = 30;

/// How much one input matters.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Influence {
    /// The key that was varied.
    pub key: String,
    /// The share of the variance among the cases that it explains by itself, from 0 to 1.
    pub share: f64,
    /// By how much the figure differs between its best and its worst level.
    pub swing: f64,
    /// Each of its values, or the middle of each slice of a sample, with the figure that goes with
    /// it.
    #[serde(skip)]
    pub(super) levels: Vec<(String, f64)>,
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), it| (sum + it, count + 1.0));
    if count > 0.0 { sum / count } else { 0.0 }
}

/// The names of an input's levels, and the level of each case. Numbers that are nearly all
/// different are cut into slices.
fn levels(values: &[&str], inputs: usize) -> (Vec<String>, Vec<usize>) {
    let distinct = IndexSet::<&str>::from_iter(values.iter().copied());
    let numbers: Option<Vec<f64>> = values.iter().map(|it| it.parse().ok()).collect();
    let Some(numbers) = numbers.filter(|_| inputs > 1 && 2 * distinct.len() > values.len()) else {
        return (
            distinct.iter().map(|it| it.to_string()).collect(),
            values.iter().filter_map(|it| distinct.get_index_of(it)).collect(),
        );
    };
    let slices = values.len().isqrt().clamp(2, 8);
    let rank = |number: &f64| numbers.iter().filter(|it| *it < number).count();
    let of_case = Vec::from_iter(numbers.iter().map(|it| rank(it) * slices / numbers.len()));
    let used = Vec::from_iter((0..slices).filter(|it| of_case.contains(it)));
    let middle = |slice: &usize| {
        mean(numbers.iter().zip(&of_case).filter(|it| it.1 == slice).map(|it| *it.0))
    };
    (
        used.iter().map(|it| middle(it).to_string()).collect(),
        of_case.iter().map(|it| used.partition_point(|slice| slice < it)).collect(),
    )
}

/// The input that matters most is first. Cases with no figure are left out.
pub fn rank(cases: &[Case]) -> Vec<Influence> {
    let (cases, figures): (Vec<_>, Vec<_>) =
        cases.iter().filter_map(|it| Some((it, it.figure.mean?))).unzip();
    let values_of = |index: usize| {
        Vec::from_iter(cases.iter().map(|it| it.set.get(index).map_or("", |it| &it.1)))
    };
    let keys = cases.first().into_iter().flat_map(|it| &it.set).enumerate();
    let varied = Vec::from_iter(
        keys.filter(|(index, (_, first))| values_of(*index).iter().any(|it| it != first)),
    );
    let inputs = Vec::from_iter(varied.iter().map(|it| levels(&values_of(it.0), varied.len())));

    let overall = mean(figures.iter().copied());
    let variance = mean(figures.iter().map(|it| (it - overall).powi(2)));
    let mut rests = Vec::from_iter(figures.iter().map(|it| it - overall));
    let mut effects = Vec::from_iter(inputs.iter().map(|it| vec![0.0; it.0.len()]));
    for _ in 0..ROUNDS {
        for ((_, of_case), effects) in inputs.iter().zip(&mut effects) {
            let mut sums = vec![(0.0, 0.0); effects.len()];
            of_case.iter().zip(&rests).for_each(|(&level, rest)| {
                sums[level] = (sums[level].0 + rest, sums[level].1 + 1.0)
            });
            of_case
                .iter()
                .zip(&mut rests)
                .for_each(|(&level, rest)| *rest -= sums[level].0 / sums[level].1);
            effects.iter_mut().zip(sums).for_each(|(effect, (sum, count))| *effect += sum / count);
        }
    }
    let mut ranked = Vec::new();
    for (((_, (key, _)), (names, of_case)), effects) in varied.into_iter().zip(inputs).zip(effects)
    {
        let [low, high] = [f64::min, f64::max].map(|pick| effects.iter().copied().fold(0.0, pick));
        let explained = mean(of_case.iter().map(|&it| effects[it].powi(2)));
        ranked.push(Influence {
            key: key.clone(),
            share: if variance > 0.0 { (explained / variance).min(1.0) } else { 0.0 },
            swing: high - low,
            levels: names.into_iter().zip(effects.iter().map(|it| overall + it)).collect(),
        });
    }
    ranked.sort_by(|a, b| b.share.total_cmp(&a.share));
    ranked
}
