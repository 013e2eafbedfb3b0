//! What the conditions in a place do to speeds, routes and doses, as the engines' integers.

use crate::model::fields::COST_ONE;
use crate::model::math::{UNIT, rate_of};
use crate::model::smoke::conditions::{Condition, Conditions, dose_rates};
use crate::model::smoke::{Air, FULL_DOSE};
use crate::scenario::spec::{Fire, Quantity, SmokeSpeed};

/// People shun smoke from 10 m of visibility on, and heat from 60 °C. Each with how much more counts as one detour.
const SHUNNED: [(Condition, [f64; 2]); 2] =
    [(Condition::Extinction, [0.3, 0.3]), (Condition::Temperature, [60.0, 30.0])];
/// Smoke makes a walk count at most so many times as long. Directions would be too coarse beyond that.
const WORST: f64 = 32.0;

pub fn air(conditions: &Conditions, fire: &Fire, cell_size: f64) -> Air {
    let extinction = f64::from(conditions[Condition::Extinction as usize]);
    let (factor, loss) = match fire.speed {
        SmokeSpeed::FrantzichNilsson => ((1.0 - 0.057 / 0.706 * extinction).max(0.1), 0.0),
        // The visibility is that of things which only reflect light.
        SmokeSpeed::Fridolf => (1.0, 0.34 * (3.0 - 2.0 / extinction).max(0.0)),
        SmokeSpeed::None => (1.0, 0.0),
    };
    let excesses =
        SHUNNED.map(|(it, [from, step])| (f64::from(conditions[it as usize]) - from) / step);
    let aversion = fire.detour * excesses.into_iter().fold(0.0, f64::max);
    let slowing = Quantity::USUAL_SPEED / (Quantity::USUAL_SPEED * factor - loss);
    let longer = if fire.detour > 0.0 { (slowing + aversion).min(WORST) - 1.0 } else { 0.0 };
    let whole = |value: f64, one: u32| (value * f64::from(one) + 0.5) as u32;
    let [toxic_rate, heat_rate] =
        dose_rates(conditions, fire.is_clothed).map(|it| whole(it.min(1.0).into(), FULL_DOSE));
    Air {
        extinction: whole(extinction, UNIT),
        delay: whole(1.0 / factor - 1.0, UNIT),
        speed_loss: rate_of(loss, cell_size),
        slowness: whole(longer, COST_ONE),
        toxic_rate,
        heat_rate,
    }
}
