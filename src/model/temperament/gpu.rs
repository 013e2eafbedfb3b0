//! The host side of `temperament/react.wgsl`.

use super::Temperament;
use crate::error::Result;
use crate::gpu::{Buffers, Kernel, Shader};
use crate::model::shader;

pub const REACT: Shader = shader!(
    "temperament/react",
    "common/state",
    "common/fixtures",
    "common/tick",
    "maps/patches",
    "temperament/mood"
);

/// `buffers` must hold the state of the people, and the maps.
pub fn kernel(
    buffers: &mut Buffers,
    features: u32,
    temperaments: &[Temperament],
) -> Result<Kernel> {
    buffers.filled("temperaments", temperaments);
    Kernel::new(&REACT.with(features), buffers)
}
