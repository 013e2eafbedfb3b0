//! Helpers for the unit tests.

use std::sync::{Arc, LazyLock};

use crate::gpu::Gpu;
use crate::scenario::Scenario;
use crate::simulation::Device;
use crate::world::World;

pub fn world(text: &str) -> Arc<World> {
    let built = Scenario::from_toml(text).and_then(|scenario| World::new(&scenario));
    Arc::new(built.unwrap_or_else(|error| panic!("{error}")))
}

pub fn builtin_world(name: &str) -> Arc<World> {
    world(crate::scenario::builtin::text(name).unwrap())
}

/// Panics without an adapter, so a test that uses it has to be marked as ignored by default.
pub fn gpu() -> Gpu {
    static SHARED: LazyLock<Gpu> = LazyLock::new(|| Device::gpu().unwrap().gpu.unwrap());
    SHARED.clone()
}
