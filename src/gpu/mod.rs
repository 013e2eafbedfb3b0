//! Adapters, buffers, kernels, pipelines and readback. It knows nothing of crowds.

pub mod adapter;
mod buffers;
mod device;
mod faults;
mod kernel;
mod layout;
mod pacer;
mod pipeline;
mod texture;
mod timing;
mod words;

pub use buffers::{Buffers, items};
pub use device::Gpu;
pub use kernel::{Constants, Kernel, Shader};
pub(crate) use kernel::{shared_constants, shared_floats};
pub use layout::{Field, Layout, Shared};
pub(crate) use layout::{shared_struct, shared_word};
pub use pacer::Pacer;
pub use pipeline::{Attachment, DEPTH, Pipeline, Target, begin_pass};
pub use words::{TEXTURE_SIDE, Words};
