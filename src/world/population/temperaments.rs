//! Draws the behavior constants of a crowd's people (Turkay et al. 2011, Table 2).

use crate::model::math::UNIT;
use crate::model::temperament::Temperament;
use crate::random::Rng;
use crate::scenario::spec::{Quantity, TemperamentMix};
use crate::world::Crowd;

pub fn draw_all(
    temperament_mixes: &[TemperamentMix],
    crowds: &[Crowd],
    seed: u64,
) -> Vec<Temperament> {
    (temperament_mixes.iter().zip(crowds))
        .flat_map(|(written, crowd)| draw(written, &crowd.name, crowd.ids.len(), seed))
        .collect()
}

fn draw(written: &TemperamentMix, crowd: &str, people: usize, seed: u64) -> Vec<Temperament> {
    let rng = |what: &str| Rng::new(seed, &format!("{what} of {crowd}"));
    let mut all = vec![Temperament { roots: [0; 5] }; people];
    let kinds = [
        ("aggressiveness", &written.aggressiveness, written.aggressive_share, 0..4),
        ("carefulness", &written.carefulness, written.careful_share, 4..5),
    ];
    for (name, short, share, constants) in kinds.into_iter().filter(|_| written.reacts()) {
        // A larger share takes in the same people as a smaller one, with the same constants.
        let (mut order, chosen) =
            (Vec::from_iter(0..all.len()), (share * all.len() as f64).round() as usize);
        rng(&format!("share of {name}")).draw_to_front(&mut order, chosen);
        for constant in constants {
            // The constants that the short way sets share their draws, and so their values.
            let (quantity, mut rng): (&Quantity, _) = match &written.constants[constant] {
                Some(own) => (own, rng(&format!("f{constant}"))),
                None => (short, rng(name)),
            };
            for &index in &order[..chosen] {
                all[index].roots[constant] =
                    (quantity.draw(&mut rng).sqrt() * f64::from(UNIT)).round() as u32;
            }
        }
    }
    all
}
