//! The flags that several commands share.

use std::path::Path;

use clap::{Args, ValueEnum};
use glam::DVec2;

use super::console::Activity;
use crate::error::{Error, Result};
use crate::limits;
use crate::model::time::Time;
use crate::scenario::Scenario;
use crate::simulation::Device;

#[derive(Args, Clone)]
pub struct Changes {
    /// Override a scenario value, such as model.profile=design or crowds.fans.count=500
    #[arg(long, value_name = "KEY=VALUE", value_parser = assignment)]
    set: Vec<(String, String)>,
    /// Use this seed in place of the scenario's
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub seed: Option<u64>,
}

impl Changes {
    pub fn open(&self, scenario: &Path) -> Result<Scenario> {
        self.open_as(scenario, false)
    }

    /// A draft may still lack exits and people.
    pub fn open_as(&self, scenario: &Path, is_draft: bool) -> Result<Scenario> {
        self.open_by(|overrides| Scenario::open(scenario, overrides, is_draft))
    }

    pub fn open_by(
        &self,
        open: impl FnOnce(&[(String, String)]) -> Result<Scenario>,
    ) -> Result<Scenario> {
        let _activity = Activity::start("Reading the scenario and its plans");
        open(&self.set).map(|scenario| self.seeded(scenario))
    }

    pub fn builtin(&self, name: &str) -> Result<Scenario> {
        Scenario::from_name(name, &self.set).map(|scenario| self.seeded(scenario))
    }

    fn seeded(&self, mut scenario: Scenario) -> Scenario {
        scenario.set_seed(self.seed.unwrap_or(scenario.seed()));
        scenario
    }

    pub fn overrides(&self) -> &[(String, String)] {
        &self.set
    }
}

pub fn assignment(text: &str) -> Result<(String, String), &'static str> {
    match text.split_once('=') {
        Some((key, value)) if !key.trim().is_empty() => Ok((key.to_owned(), value.to_owned())),
        _ => Err("expected KEY=VALUE, such as model.profile=design"),
    }
}

#[derive(Args)]
pub struct Until {
    /// Stop at this simulated time
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    until: Option<f64>,
}

impl Until {
    pub fn time(&self) -> Time {
        self.time_or(Time::NEVER)
    }

    pub fn seconds(&self) -> Option<f64> {
        self.until
    }

    pub fn time_or(&self, default: Time) -> Time {
        self.until.map_or(default, Time::from_seconds)
    }
}

pub fn seconds(text: &str) -> Result<f64, &'static str> {
    (text.parse().ok())
        .filter(|seconds: &f64| seconds.is_finite() && *seconds >= 0.0)
        .ok_or("expected a number of seconds, from 0")
}

/// `X0,Y0,X1,Y1`: two opposite corners of a rectangle that is not flat.
pub fn corners(text: &str) -> Option<[DVec2; 2]> {
    let number =
        |it: &str| it.trim().parse().ok().filter(|it: &f64| it.abs() <= limits::COORDINATE);
    match text.split(',').map(number).collect::<Option<Vec<f64>>>()?[..] {
        [x0, y0, x1, y1] if x0 != x1 && y0 != y1 => Some([DVec2::new(x0, y0), DVec2::new(x1, y1)]),
        _ => None,
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Backend {
    /// A hardware GPU; the CPU engine for a small scenario, or if no GPU works
    Auto,
    /// The WGSL kernels, even on a software adapter; never the CPU engine
    Gpu,
    /// The CPU reference engine
    Cpu,
}

#[derive(Args)]
pub struct Hardware {
    /// What to compute on
    #[arg(long, value_enum, default_value = "auto")]
    pub backend: Backend,
    /// Use the adapter that has this in its name; see `throng devices`
    #[arg(long, value_name = "NAME")]
    pub adapter: Option<String>,
}

impl Hardware {
    pub fn open(&self) -> Result<Device> {
        match (self.backend, &self.adapter) {
            (Backend::Cpu, Some(_)) => {
                Err(Error::input("--adapter chooses a GPU, so it cannot go with --backend cpu"))
            }
            (_, Some(name)) => Device::gpu_named(name),
            (Backend::Auto, None) => Ok(Device::auto()),
            (Backend::Gpu, None) => Device::gpu(),
            (Backend::Cpu, None) => Ok(Device::cpu()),
        }
    }
}
