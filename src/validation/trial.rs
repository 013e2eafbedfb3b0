//! A case as it is carried out: it runs set-ups, and notes its checks.

use std::path::Path;

use rayon::prelude::*;

use super::{Check, Setup, Verdict, listed, mean_of};
use crate::error::Result;
use crate::output::chart::Chart;
use crate::scenario::Scenario;
use crate::simulation::{Device, Results, Simulation};

pub struct Trial<'a> {
    pub device: &'a Device,
    pub data: Option<&'a Path>,
    /// Whether generated cases are drawn by the hundred.
    pub is_thorough: bool,
    pub steers: bool,
    pub checks: Vec<Check>,
    pub chart: Option<Chart>,
}

impl Trial<'_> {
    pub fn steer(&mut self, case: fn(&mut Trial) -> Result<()>) -> Result<()> {
        self.steers = true;
        case(self)
    }

    pub fn start(&self, setup: &Setup, seed: u64) -> Result<Simulation> {
        let setup =
            if self.steers { &setup.clone().with("model.movement", "steering") } else { setup };
        let mut scenario = match &setup.text {
            Some(text) => {
                let mut scenario = Scenario::from_toml(text)?;
                setup.overrides.iter().try_for_each(|(key, value)| scenario.set(key, value))?;
                scenario
            }
            None => Scenario::from_name(setup.name, &setup.overrides)?,
        };
        scenario.set_seed(seed);
        if setup.turned != 0.0 {
            scenario.turn(setup.turned);
        }
        Simulation::new(&scenario, self.device)
    }

    /// With the seeds from 1 on.
    pub fn runs(&self, setup: &Setup, seeds: u64) -> Result<Vec<Results>> {
        let run = |seed| {
            let mut simulation = self.start(setup, seed)?;
            simulation.run_until(setup.until)?;
            simulation.results()
        };
        match self.device.gpu {
            Some(_) => (1..=seeds).map(run).collect(),
            None => (1..=seeds).into_par_iter().map(run).collect(),
        }
    }

    pub fn mean(
        &self,
        setup: &Setup,
        seeds: u64,
        measure: impl Fn(&Results) -> Option<f64>,
    ) -> Result<f64> {
        Ok(mean_of(&self.runs(setup, seeds)?, measure))
    }

    /// For each of `xs`, that value and the mean for its set-up.
    pub fn sweep(
        &self,
        xs: &[f64],
        setup: impl Fn(f64) -> Setup,
        seeds: u64,
        measure: fn(&Results) -> Option<f64>,
    ) -> Result<Vec<[f64; 2]>> {
        xs.iter().map(|&x| Ok([x, self.mean(&setup(x), seeds, measure)?])).collect()
    }

    pub fn note(&mut self, what: &str, expected: &str, measured: String, verdict: Verdict) {
        self.checks.push(Check {
            what: what.to_owned(),
            expected: expected.to_owned(),
            measured,
            verdict,
        });
    }

    pub fn check(&mut self, what: &str, expected: &str, measured: String, holds: bool) {
        self.note(what, expected, measured, if holds { Verdict::Holds } else { Verdict::Fails });
    }

    /// Checks that every value lies in a range.
    pub fn within(
        &mut self,
        what: &str,
        values: &[f64],
        [low, high]: [f64; 2],
        decimals: usize,
        unit: &str,
    ) {
        let span = |low: f64, high: f64| match [low, high].map(|it| format!("{it:.decimals$}")) {
            [low, high] if low == high => format!("{low}{unit}"),
            [low, high] => format!("{low} to {high}{unit}"),
        };
        let extreme =
            |pick: fn(f64, f64) -> f64| values.iter().copied().reduce(pick).unwrap_or(f64::NAN);
        let holds = values.iter().all(|value| (low..=high).contains(value));
        self.check(what, &span(low, high), span(extreme(f64::min), extreme(f64::max)), holds);
    }

    /// Checks that each value is above the one before it.
    pub fn rising(&mut self, what: &str, values: &[f64], decimals: usize, unit: &str) {
        self.check(
            what,
            "rising",
            listed(values, decimals) + unit,
            values.is_sorted_by(|a, b| a < b),
        );
    }
}
