//! People who react to the behavior maps (Turkay, Koc and Balcisoy 2011, sections 3.2 and 3.3).
//!
//! A [`Temperament`] is fixed. After each of a person's turns, *react* works out Eq. 8 from it and
//! from the maps where they stand. The outcome is their pace and their mood, which the layers
//! of their next decision read.

pub mod react;

use super::shader;
use crate::gpu::Shader;

pub const REACT: Shader = shader!("temperament/react", "common/tick", "maps/patches");

crate::gpu::shared_struct! {
    pub struct Temperament {
        /// The square roots of f₀ to f₄, in parts of [`super::math::UNIT`].
        pub roots: [u32; 5],
    }
}

impl Temperament {
    pub fn is_indifferent(&self) -> bool {
        self.roots == [0; 5]
    }
}
