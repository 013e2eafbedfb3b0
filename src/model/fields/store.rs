//! The one home on a GPU of all that a tick only reads. Twin of `fields/store.wgsl`.
//!
//! A kernel can bind only eight storage buffers. So fields and tables share one array of words, in
//! which each has a *section*, and a new one takes no binding. A kernel that produces a field
//! writes a buffer of its own, which is then copied to its section.

use std::ops::Deref;

use crate::gpu::{Buffers, Words};

crate::gpu::shared_constants! {
    const TEXTURE_SIDE: u32 = crate::gpu::TEXTURE_SIDE;
    /// Set among a kernel's features where the store has outgrown a buffer.
    pub const STORE_IN_TEXTURE: u32 = 1 << 31;
}

crate::gpu::shared_struct! {
    /// A number of words for each section: its size, or where it starts.
    pub struct Sections {
        /// The building as it is. It comes first, so kernels need not look up where it starts.
        pub terrain: u32,
        /// The building as it will be, for the waiting layers.
        pub awaited_terrain: u32,
        pub cell_properties: u32,
        pub restrictions: u32,
        pub flow_limits: u32,
        pub density_limits: u32,
        pub paths: u32,
        pub slowness: u32,
        pub troughs: u32,
        pub air_samples_of: u32,
        pub air_samples: u32,
        pub asets: u32,
        pub goal_cells: u32,
        pub goal_types: u32,
        pub occupant_types: u32,
        pub legs: u32,
        pub sources: u32,
        pub source_cells: u32,
        pub stair_paces: u32,
        pub venues: u32,
        pub venue_queues: u32,
        pub spots: u32,
        pub row_origins: u32,
        pub plots: u32,
        pub first_marks: u32,
        pub marks: u32,
        pub temperaments: u32,
        pub walls: u32,
        pub cell_blocks: u32,
        pub block_floors: u32,
    }
}

/// The size of a section that holds these.
pub fn words_of<T>(items: &[T]) -> u32 {
    (size_of_val(items) / 4) as u32
}

#[derive(Clone)]
pub struct Store {
    pub starts: Sections,
    pub sizes: Sections,
    words: Words,
}

impl Store {
    /// Adds it to `buffers`, with every word 0.
    pub fn new(buffers: &mut Buffers, sizes: Sections) -> Self {
        let (mut starts, mut total) = (sizes, 0);
        for start in bytemuck::cast_slice_mut::<_, u32>(std::slice::from_mut(&mut starts)) {
            total += std::mem::replace(start, total);
        }
        buffers.single("sections", starts);
        Self {
            starts,
            sizes,
            words: Words::new(buffers, ["store", "store_texture"], total as usize),
        }
    }

    /// What a kernel that reads it has to have among its features.
    pub fn feature(&self) -> u32 {
        if self.words.is_in_texture() { STORE_IN_TEXTURE } else { 0 }
    }

    /// The range of words of one section.
    pub fn range(&self, section: fn(&Sections) -> u32) -> std::ops::Range<u32> {
        section(&self.starts)..section(&self.starts) + section(&self.sizes)
    }
}

impl Deref for Store {
    type Target = Words;

    fn deref(&self) -> &Words {
        &self.words
    }
}
