//! Layered intelligence (Banerjee, Abukmail and Kraemer 2009) and behavior maps (Turkay, Koc and
//! Balcisoy 2011), in integers; and steering (Singh et al. 2011), in floats.
//!
//! Each part has its meaning in `mod.rs`, the CPU twins of its kernels in `cpu.rs`, and the host
//! side of those kernels in `gpu.rs`. The model does no I/O, and knows neither names nor files.

pub mod congestion;
pub mod features;
pub mod fixtures;
pub mod grid;
pub mod layered;
pub mod maps;
pub mod math;
pub mod measure;
pub mod occupants;
pub mod planning;
pub mod steering;
pub mod temperament;
pub mod time;
pub mod troughs;

/// A kernel under `shaders/`, followed by the files that it builds on.
macro_rules! shader {
    ($name:literal $(, $part:literal)*) => {
        $crate::gpu::Shader {
            name: $name,
            features: 0,
            own_constants: &[],
            floats: &[],
            constants: $crate::model::CONSTANTS,
            parts: &[
                include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/common/grid.wgsl")),
                include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/common/math.wgsl")),
                include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/common/shelf.wgsl")),
                $(include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/", $part, ".wgsl")),)*
                include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/", $name, ".wgsl")),
            ],
        }
    };
}
pub(crate) use shader;

pub const CONSTANTS: &[crate::gpu::Constants] = &[
    features::SHARED,
    troughs::SHARED,
    congestion::SHARED,
    grid::SHARED,
    fixtures::SHARED,
    planning::SHARED,
    planning::gpu::SHARED,
    planning::shelf::SHARED,
    layered::SHARED,
    layered::gpu::SHARED,
    maps::SHARED,
    measure::gpu::SHARED,
    temperament::SHARED,
];
