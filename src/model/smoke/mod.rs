//! Smoke as a layer: it slows people, lengthens routes, and adds to each person's doses. Twin of `shaders/smoke/`.
//!
//! Cells that always have the same air share a *sample* of it. The host replaces the samples on every whole second.

pub mod conditions;

use std::sync::Arc;

use super::agents::State;
use super::grid::Cell;
use super::math::{RATE_SCALE, UNIT};
use super::rules::Rules;
use super::shader;
use super::time::Time;
use crate::gpu::Shader;

pub const EXPOSE: Shader = shader!("smoke/expose", "common/tick", "agents/agenda");

crate::gpu::shared_constants! {
    /// The dose that incapacitates.
    pub const FULL_DOSE: u32 = 1 << 30;
    /// Smoke makes no step take longer than this.
    const LONGEST_PACE: u32 = 400_000;
}

crate::gpu::shared_struct! {
    #[derive(Default)]
    pub struct Air {
        /// In parts of [`UNIT`] per meter. It is only drawn.
        pub extinction: u32,
        /// What it adds to the time of a step, in parts of [`UNIT`].
        pub delay: u32,
        /// What it takes off a speed, where that is [`RATE_SCALE`] over the time of a step.
        pub speed_loss: u32,
        /// What it adds to the slowness of a cell.
        pub slowness: u32,
        /// What a second in it adds to each dose.
        pub toxic_rate: u32,
        pub heat_rate: u32,
    }
}

impl Air {
    /// The time of a step in it, for someone who takes `pace` in clean air.
    #[inline]
    pub fn slow(&self, pace: Time, rules: &Rules) -> Time {
        let mut slowed = pace.0 + pace.0.min(LONGEST_PACE) * self.delay / UNIT;
        if self.speed_loss != 0 {
            let speed = RATE_SCALE / slowed;
            slowed = RATE_SCALE
                / speed.saturating_sub(self.speed_loss).max(speed.min(rules.groping_speed));
        }
        Time(slowed.min(LONGEST_PACE).max(pace.0))
    }
}

crate::gpu::shared_struct! {
    /// What the smoke has done to a person.
    pub struct Exposure {
        pub toxic_dose: u32,
        pub heat_dose: u32,
        /// The least by which they were anywhere before it became untenable, in the unit of [`Time`].
        pub margin: i32,
    }
}

impl Exposure {
    pub const NONE: Self = Self { toxic_dose: 0, heat_dose: 0, margin: i32::MAX };

    pub fn is_overcome(&self) -> bool {
        self.toxic_dose.max(self.heat_dose) >= FULL_DOSE
    }

    /// The toxic and the heat dose, where 1 incapacitates.
    pub fn doses(&self) -> [f64; 2] {
        [self.toxic_dose, self.heat_dose]
            .map(|it| (f64::from(it) / f64::from(FULL_DOSE) * 1e6).ceil() / 1e6)
    }
}

/// The air at one moment. It is empty in a run without smoke.
#[derive(Clone, Debug, Default)]
pub struct AirField {
    /// For each cell, the index of its sample. The first is clean air.
    pub samples_of: Arc<[u32]>,
    pub samples: Vec<Air>,
}

impl AirField {
    #[inline]
    pub fn at(&self, cell: Cell) -> Air {
        self.samples_of.get(cell.index()).map_or_else(Air::default, |&it| self.samples[it as usize])
    }
}

/// On a whole second, everyone inside breathes the air of their cell. Whoever is overcome gets a turn, in which they
/// fall. `asets` has the time at which each sample becomes untenable.
pub fn expose(
    field: &AirField,
    asets: &[Time],
    ids: impl Iterator<Item = usize>,
    state: &mut State,
    exposures: &mut [Exposure],
) {
    let now = state.clock.now;
    for id in ids.filter(|&id| state.people[id].is_inside()) {
        let (sample, exposure) =
            (field.samples_of[state.people[id].cell.index()] as usize, &mut exposures[id]);
        let air = &field.samples[sample];
        exposure.toxic_dose = (exposure.toxic_dose + air.toxic_rate).min(FULL_DOSE);
        exposure.heat_dose = (exposure.heat_dose + air.heat_rate).min(FULL_DOSE);
        if asets[sample] != Time::NEVER {
            // They may stay for up to a second.
            exposure.margin =
                exposure.margin.min(asets[sample].0 as i32 - (now + Time::SECOND).0 as i32);
        }
        if exposure.is_overcome() {
            state.wake_times[id] = now;
        }
    }
}
