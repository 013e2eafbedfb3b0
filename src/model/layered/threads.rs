//! How the CPU's threads share a tick. No result depends on it, and the kernels have no twin of it.

use std::ops::{Index, IndexMut};

use bytemuck::Pod;

use crate::model::agents::Turn;

/// Fewer turns than this are not worth handing to another thread.
pub const TURNS_PER_TASK: usize = 1024;

/// The items of a range of people, indexed by id.
pub struct Share<'a, T> {
    first_id: u32,
    items: &'a mut [T],
}

impl<'a, T> Share<'a, T> {
    pub fn whole(items: &'a mut [T]) -> Self {
        Self { first_id: 0, items }
    }

    pub fn prefetch(&self, id: u32) {
        prefetch_index::prefetch_index(&*self.items, (id - self.first_id) as usize);
    }

    /// One for each task's turns, which are in order of id.
    pub fn for_tasks(turns: &[Turn], mut items: &'a mut [T]) -> Vec<Self> {
        let split_off = |task: &[Turn]| {
            let (before, own) = std::mem::take(&mut items).split_at_mut(task[0].id as usize);
            items = before;
            Self { first_id: task[0].id, items: own }
        };
        let mut shares = Vec::from_iter(turns.chunks(TURNS_PER_TASK).rev().map(split_off));
        shares.reverse();
        shares
    }
}

impl<T> Index<u32> for Share<'_, T> {
    type Output = T;

    fn index(&self, id: u32) -> &T {
        &self.items[(id - self.first_id) as usize]
    }
}

impl<T> IndexMut<u32> for Share<'_, T> {
    fn index_mut(&mut self, id: u32) -> &mut T {
        &mut self.items[(id - self.first_id) as usize]
    }
}

/// Asks for the first 64 bytes of an item, which may lie across two lines of the cache.
#[inline(always)]
pub fn prefetch_start<T: Pod>(items: &[T], index: usize) {
    let (bytes, first): (&[u8], _) = (bytemuck::cast_slice(items), index * size_of::<T>());
    prefetch_index::prefetch_index(bytes, first);
    prefetch_index::prefetch_index(bytes, first + size_of::<T>().min(64) - 1);
}
