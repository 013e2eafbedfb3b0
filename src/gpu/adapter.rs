//! Finds the machine's adapters and chooses among them.

use std::sync::LazyLock;

use wgpu::{Adapter, AdapterInfo, DeviceType, Instance};

use crate::error::{Error, Result};

pub const DRIVERS: &str = "install a Vulkan, Metal or DirectX 12 driver for your GPU, or the \
    software adapter lavapipe (Debian and Ubuntu: mesa-vulkan-drivers)";

pub fn install_help() -> String {
    format!("{DRIVERS}, or use --backend cpu")
}

/// Drivers are loaded once: some crash when two threads load or unload them at the same time.
pub fn instance() -> &'static Instance {
    static INSTANCE: LazyLock<Instance> = LazyLock::new(|| {
        let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
        // The default flags add a hidden pass to every indirect dispatch. Ours are in range.
        descriptor.flags = wgpu::InstanceFlags::empty();
        Instance::new(descriptor.with_env())
    });
    &INSTANCE
}

/// Every adapter, the most capable first.
pub fn all() -> &'static [Adapter] {
    static ALL: LazyLock<Vec<Adapter>> = LazyLock::new(|| {
        let mut all = pollster::block_on(instance().enumerate_adapters(wgpu::Backends::all()));
        all.sort_by_key(|adapter| rank(&adapter.get_info()));
        all
    });
    &ALL
}

/// The order of `PowerPreference::HighPerformance`.
fn rank(info: &AdapterInfo) -> u8 {
    match info.device_type {
        DeviceType::DiscreteGpu => 0,
        DeviceType::IntegratedGpu => 1,
        DeviceType::VirtualGpu => 2,
        DeviceType::Other => 3,
        DeviceType::Cpu => 4,
    }
}

/// Whether the kernels can run on it.
pub fn is_usable(adapter: &Adapter) -> bool {
    wgpu::Limits::default().check_limits(&adapter.limits())
}

pub fn is_software(info: &AdapterInfo) -> bool {
    info.device_type == DeviceType::Cpu
}

/// The name by which results and `--adapter` know it.
pub fn label(info: &AdapterInfo) -> String {
    let software = if is_software(info) { ", software adapter" } else { "" };
    format!("{}, {:?}{software}", info.name, info.backend)
}

pub fn driver(info: &AdapterInfo) -> String {
    format!("{} {}", info.driver, info.driver_info).trim().to_owned()
}

pub fn best() -> Option<&'static Adapter> {
    all().iter().find(|adapter| is_usable(adapter))
}

pub fn best_hardware() -> Option<&'static Adapter> {
    best().filter(|adapter| !is_software(&adapter.get_info()))
}

/// The best adapter with `name` somewhere in its label, in any letter case.
pub fn named(name: &str) -> Result<&'static Adapter> {
    let labels: Vec<String> = all().iter().map(|adapter| label(&adapter.get_info())).collect();
    // Mesa's software adapter is known as lavapipe, but calls itself llvmpipe.
    let wanted = name.to_lowercase().replace("lavapipe", "llvmpipe");
    let found = labels.iter().position(|label| label.to_lowercase().contains(&wanted));
    let cause = format!("no adapter is called `{name}`");
    match found {
        Some(index) => Ok(&all()[index]),
        None if labels.is_empty() => {
            Err(Error::machine(cause + "; none was found").help(install_help()))
        }
        None => Err(Error::input(cause).help(format!("this machine has {}", labels.join("; ")))),
    }
}
