//! Checks the `[maps]`, and the keys of a crowd that say how it reacts to them.

use super::format::{self, Habits};
use super::mistake::{Checked, Key, Mistake};
use super::spec::{Crowd, Maps, Quantity, TemperamentMix};
use crate::limits;

pub fn maps(
    written: &format::Maps,
    cell_size: f64,
    crowds: &[Crowd],
    warnings: &mut Vec<Mistake>,
) -> Checked<Maps> {
    let key = |name| Key::top("maps").field(name);
    let weight =
        |name, value: Option<f64>| value.map(|it| key(name).within(it, 0.0..=1.0, "")).transpose();
    let entropy = weight("entropy_weight", written.entropy_weight)?;
    let surprise = weight("surprise_weight", written.surprise_weight)?;
    if let Some(sum) =
        entropy.zip(surprise).map(|(a, b)| a + b).filter(|sum| (sum - 1.0).abs() > 0.011)
    {
        return Err(key("surprise_weight")
            .mistake(format!("the two weights add up to {sum:.3}, not to 1"))
            .help("give only one of them, and the other follows"));
    }
    if let Some(size) = written.cell_size {
        if size < cell_size {
            return Err(key("cell_size")
                .mistake(format!(
                    "a map cell of {size} m is smaller than a grid cell, which is {cell_size} m"
                ))
                .help("a map cell should hold several people; the default is 2 m"));
        }
        key("cell_size").within(
            size,
            cell_size..=(cell_size * f64::from(limits::MAP_CELL) * 1e6).round() / 1e6,
            " m",
        )?;
        if size < 2.5 * cell_size {
            warnings.push(key("cell_size").mistake(
                "a map cell this small holds too few people for density and surprise to mean much",
            ));
        }
    }
    if written.enabled == Some(false)
        && let Some(crowd) = crowds.iter().find(|crowd| crowd.temperament_mix.reacts())
    {
        return Err(key("enabled")
            .mistake(format!("is false, but `{}` reacts to the maps", crowd.label.name)));
    }
    Ok(Maps {
        enabled: written.enabled,
        cell_size: written.cell_size,
        memory: key("memory").within(
            written.memory.unwrap_or(15.0),
            2.0..=limits::MAP_MEMORY,
            " s",
        )?,
        entropy_weight: entropy.or(surprise.map(|it| 1.0 - it)).unwrap_or(0.5),
        period: (written.start.or(written.end))
            .map(|_| super::events::start_and_end(written.start, written.end, &Key::top("maps")))
            .transpose()?,
    })
}

pub fn temperament_mix(written: &Habits, key: &Key) -> Checked<TemperamentMix> {
    let constant = |name, value: &Option<format::Quantity>| {
        Quantity::optional(value, &key.field(name), 0.0..=1.0, "")
    };
    let share =
        |name, value: Option<f64>| key.field(name).within(value.unwrap_or(1.0), 0.0..=1.0, "");
    let [f0, f1, f2, f3, f4] = written.constants;
    let constants = [
        constant("f0", f0)?,
        constant("f1", f1)?,
        constant("f2", f2)?,
        constant("f3", f3)?,
        constant("f4", f4)?,
    ];
    // A share by itself means people who are as aggressive, or as careful, as can be.
    let usual = |share: Option<f64>, constants: &[Option<Quantity>]| {
        if share.is_some() && constants.iter().all(Option::is_none) {
            Quantity::ONE
        } else {
            Quantity::ZERO
        }
    };
    Ok(TemperamentMix {
        aggressiveness: constant("aggressiveness", written.aggressiveness)?
            .unwrap_or(usual(written.aggressive_share, &constants[..4])),
        carefulness: constant("carefulness", written.carefulness)?
            .unwrap_or(usual(written.careful_share, &constants[4..])),
        aggressive_share: share("aggressive_share", written.aggressive_share)?,
        careful_share: share("careful_share", written.careful_share)?,
        constants,
    })
}

impl TemperamentMix {
    /// Whether any of the constants can be above 0.
    pub fn reacts(&self) -> bool {
        self.shares() != [0.0; 2]
    }

    /// The shares of its people who are aggressive at all, and careful at all.
    pub fn shares(&self) -> [f64; 2] {
        [
            if is_zero(&self.aggressiveness, &self.constants[..4]) {
                0.0
            } else {
                self.aggressive_share
            },
            if is_zero(&self.carefulness, &self.constants[4..]) { 0.0 } else { self.careful_share },
        ]
    }

    pub fn set_aggressive_share(&mut self, share: f64) {
        self.aggressive_share = share;
        rouse(&mut self.aggressiveness, &mut self.constants[..4]);
    }

    pub fn set_careful_share(&mut self, share: f64) {
        self.careful_share = share;
        rouse(&mut self.carefulness, &mut self.constants[4..]);
    }
}

fn is_zero(short: &Quantity, constants: &[Option<Quantity>]) -> bool {
    constants.iter().all(|constant| constant.as_ref().unwrap_or(short).is_zero())
}

/// Makes constants that are all 0 into 1.
fn rouse(short: &mut Quantity, constants: &mut [Option<Quantity>]) {
    if is_zero(short, constants) {
        *short = Quantity::ONE;
        constants.fill(None);
    }
}
