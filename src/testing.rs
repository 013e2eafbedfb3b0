//! Helpers for the unit tests.

use std::sync::{Arc, LazyLock};

use crate::gpu::Gpu;
use crate::scenario::Scenario;
use crate::simulation::{Device, Simulation};
use crate::world::World;

pub fn world(text: &str) -> Arc<World> {
    let built = Scenario::from_toml(text).and_then(|scenario| World::new(&scenario));
    Arc::new(built.unwrap_or_else(|error| panic!("{error}")))
}

pub fn builtin_world(name: &str) -> Arc<World> {
    world(crate::scenario::builtin::text(name).unwrap())
}

/// Panics without an adapter, so a test that uses it has to be marked as ignored by default.
pub fn gpu_device() -> Device {
    static SHARED: LazyLock<Device> = LazyLock::new(|| Device::gpu().unwrap());
    SHARED.clone()
}

pub fn gpu() -> Gpu {
    gpu_device().gpu.unwrap()
}

pub fn start(text: &str, device: &Device) -> Simulation {
    let started = Scenario::from_toml(text).and_then(|scenario| Simulation::new(&scenario, device));
    started.unwrap_or_else(|error| panic!("{error}\n{text}"))
}
