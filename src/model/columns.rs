//! Lets the CPU work on several people at once, as the threads of a kernel do.
//!
//! Each word of their inputs lies side by side in a *column*. The compiler can then turn a plain function
//! of one person into vector instructions, as long as that only computes, and reads no table.

use bytemuck::Pod;

/// How many items the columns hold.
pub const ROWS: usize = 32;

/// Items of so many words.
pub struct Columns<const WORDS: usize>([[u32; ROWS]; WORDS]);

impl<const WORDS: usize> Columns<WORDS> {
    #[inline(always)]
    pub fn new() -> Self {
        Self([[0; ROWS]; WORDS])
    }

    #[inline(always)]
    pub fn put(&mut self, row: usize, item: impl Pod) {
        let words: [u32; WORDS] = bytemuck::must_cast(item);
        for (column, word) in self.0.iter_mut().zip(words) {
            column[row] = word;
        }
    }

    #[inline(always)]
    pub fn get<T: Pod>(&self, row: usize) -> T {
        let mut words = [0; WORDS];
        for (word, column) in words.iter_mut().zip(&self.0) {
            *word = column[row];
        }
        bytemuck::must_cast(words)
    }

    /// Applies a function to every row, also to those that hold an earlier item or none.
    #[inline(always)]
    pub fn map_into<T: Pod, U: Pod, const OUT: usize>(
        &self,
        results: &mut Columns<OUT>,
        function: impl Fn(T) -> U,
    ) {
        for row in 0..ROWS {
            results.put(row, function(self.get(row)));
        }
    }
}

/// How many words an item has.
pub const fn words_in<T>() -> usize {
    size_of::<T>() / size_of::<u32>()
}
