//! Adapters, buffers, kernels, pipelines and readback. It knows nothing of crowds.

pub mod adapter;
mod buffers;
mod device;
mod kernel;
mod pacer;
mod pipeline;
mod texture;
mod timing;

pub use buffers::{Buffers, items};
pub use device::Gpu;
pub use kernel::{Constants, Kernel, Shader};
pub(crate) use kernel::{shared_constants, shared_floats};
pub use pacer::Pacer;
pub use pipeline::{Pipeline, begin_pass};
