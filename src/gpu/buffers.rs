//! Buffers on the device, under the names that shaders know them by.

use std::collections::HashMap;

use bytemuck::{Pod, pod_read_unaligned};
use wgpu::{Buffer, BufferUsages, TextureUsages, TextureView};

use super::Gpu;
use crate::error::Result;

/// No binding may be smaller than one item of its array, even where the array is empty.
const SMALLEST_BYTES: u64 = 256;

/// A clone shares the buffers that exist so far.
#[derive(Clone)]
pub struct Buffers {
    gpu: Gpu,
    /// Each buffer, and how many of its bytes hold data.
    named: HashMap<&'static str, (Buffer, usize)>,
    textures: HashMap<&'static str, TextureView>,
    samplers: HashMap<&'static str, wgpu::Sampler>,
}

impl Buffers {
    pub fn new(gpu: &Gpu) -> Self {
        let (named, textures, samplers) = Default::default();
        Self { gpu: gpu.clone(), named, textures, samplers }
    }

    pub fn gpu(&self) -> &Gpu {
        &self.gpu
    }

    /// Adds a buffer of `count` zeroed items.
    pub fn zeroed<T: Pod>(&mut self, name: &'static str, count: usize) {
        self.create(name, count * size_of::<T>(), BufferUsages::empty());
    }

    /// Adds a buffer that holds `items`.
    pub fn filled<T: Pod>(&mut self, name: &'static str, items: &[T]) {
        self.zeroed::<T>(name, items.len());
        self.write(name, items);
    }

    /// Makes a buffer hold `items`, and keeps it if it has their size.
    pub fn keep<T: Pod>(&mut self, name: &'static str, items: &[T]) {
        match self.named.get(name) {
            Some(&(_, bytes)) if bytes == size_of_val(items) => self.write(name, items),
            _ => self.filled(name, items),
        }
    }

    /// Adds buffers of another set, under the same names.
    pub fn share(&mut self, other: &Self, names: &[&'static str]) {
        self.named.extend(names.iter().map(|&name| (name, other.named[name].clone())));
    }

    /// Adds the two buffers that triangles are drawn from.
    pub fn mesh<V: Pod>(&mut self, names: [&'static str; 2], vertices: &[V], indices: &[u32]) {
        self.create(names[0], size_of_val(vertices), BufferUsages::VERTEX);
        self.create(names[1], size_of_val(indices), BufferUsages::INDEX);
        self.write(names[0], vertices);
        self.write(names[1], indices);
    }

    /// Adds one value, which kernels can also read as a uniform or be dispatched from.
    pub fn single<T: Pod>(&mut self, name: &'static str, value: T) {
        self.create(name, size_of::<T>(), BufferUsages::UNIFORM | BufferUsages::INDIRECT);
        self.write(name, &[value]);
    }

    pub fn texture(&mut self, name: &'static str, view: &TextureView) {
        self.textures.insert(name, view.clone());
    }

    pub fn sampler(&mut self, name: &'static str, sampler: &wgpu::Sampler) {
        self.samplers.insert(name, sampler.clone());
    }

    /// Adds an array of textures with a zeroed word in each texel.
    pub(super) fn word_textures(&mut self, name: &'static str, size: [u32; 3]) -> wgpu::Texture {
        let usage = TextureUsages::COPY_SRC | TextureUsages::COPY_DST;
        let texture = self.gpu.textures(size, wgpu::TextureFormat::R32Uint, usage);
        let dimension = Some(wgpu::TextureViewDimension::D2Array);
        let view =
            texture.create_view(&wgpu::TextureViewDescriptor { dimension, ..Default::default() });
        self.textures.insert(name, view);
        texture
    }

    fn create(&mut self, name: &'static str, bytes: usize, usage: BufferUsages) {
        let usage = usage | BufferUsages::STORAGE | BufferUsages::COPY_SRC | BufferUsages::COPY_DST;
        let buffer = self.gpu.buffer(name, (bytes as u64).max(SMALLEST_BYTES), usage);
        self.named.insert(name, (buffer, bytes));
    }

    /// Overwrites the start of a buffer. This lands before the whole of the next submission.
    pub fn write<T: Pod>(&self, name: &str, items: &[T]) {
        self.write_at(name, 0, items);
    }

    /// Overwrites a buffer from the item at `index` on.
    pub fn write_at<T: Pod>(&self, name: &str, index: usize, items: &[T]) {
        let offset = (index * size_of::<T>()) as u64;
        self.gpu.queue.write_buffer(self.get(name), offset, bytemuck::cast_slice(items));
        self.gpu.after_upload(size_of_val(items));
    }

    pub fn clear(&self, names: &[&str]) {
        self.gpu.submit(|encoder| {
            names.iter().for_each(|name| encoder.clear_buffer(self.get(name), 0, None))
        });
    }

    /// Gives each of two buffers the other's name, for the kernels that are made from here on.
    pub fn exchange(&mut self, one: &str, other: &str) {
        if let [Some(one), Some(other)] = self.named.get_disjoint_mut([one, other]) {
            std::mem::swap(one, other);
        }
    }

    pub(super) fn resource(&self, name: &str) -> Option<wgpu::BindingResource<'_>> {
        let buffer = self.named.get(name).map(|(buffer, _)| buffer.as_entire_binding());
        buffer
            .or_else(|| self.textures.get(name).map(wgpu::BindingResource::TextureView))
            .or_else(|| self.samplers.get(name).map(wgpu::BindingResource::Sampler))
    }

    pub fn get(&self, name: &str) -> &Buffer {
        &self.named[name].0
    }

    pub fn read<T: Pod>(&self, name: &str) -> Result<Vec<T>> {
        let (buffer, bytes) = &self.named[name];
        self.gpu.read(&[(buffer, *bytes)], bytemuck::pod_collect_to_vec)
    }

    /// The words of several buffers, for the price of one wait.
    pub fn read_all<const N: usize>(&self, names: [&str; N]) -> Result<[Vec<u32>; N]> {
        let parts = names.map(|name| (&self.named[name].0, self.named[name].1));
        self.gpu.read(&parts, |mut bytes| {
            parts.map(|(_, size)| {
                bytemuck::pod_collect_to_vec(bytes.split_off(..size).unwrap_or_default())
            })
        })
    }

    /// The struct at the start of a buffer.
    pub fn read_first<T: Pod>(&self, name: &str) -> Result<T> {
        self.gpu.read(&[(self.get(name), size_of::<T>())], pod_read_unaligned)
    }

    /// The structs at the start of two buffers, for the price of one wait.
    pub fn read_pair<A: Pod, B: Pod>(&self, first: &str, second: &str) -> Result<(A, B)> {
        self.gpu.read(
            &[(self.get(first), size_of::<A>()), (self.get(second), size_of::<B>())],
            |bytes| {
                let (first, second) = bytes.split_at(size_of::<A>());
                (pod_read_unaligned(first), pod_read_unaligned(second))
            },
        )
    }

    pub fn bytes(&self) -> u64 {
        let textures = self.textures.values().map(|view| view.texture().size());
        let words = textures.map(|size| size.width * size.height * size.depth_or_array_layers);
        let buffers = self.named.values().map(|(buffer, _)| buffer.size());
        buffers.chain(words.map(|words| 4 * u64::from(words))).sum()
    }
}

/// What [`Buffers::read_all`] gave for a buffer, as its items.
pub fn items<T: Pod>(words: Vec<u32>) -> Vec<T> {
    bytemuck::try_cast_vec(words).unwrap_or_else(|(_, words)| bytemuck::pod_collect_to_vec(&words))
}
