//! The CPU's counterpart of a word in a kernel's buffer.

use std::fmt;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use serde::{Deserialize, Serialize};

/// A word that any thread may change.
#[derive(Default, Serialize, Deserialize)]
pub struct Word(AtomicU32);

impl Word {
    #[inline]
    pub fn get(&self) -> u32 {
        self.0.load(Relaxed)
    }

    #[inline]
    pub fn set(&self, value: u32) {
        self.0.store(value, Relaxed);
    }

    /// `atomicMax`. Returns the value before.
    #[inline]
    pub fn raise(&self, value: u32) -> u32 {
        self.0.fetch_max(value, Relaxed)
    }
}

impl From<u32> for Word {
    fn from(value: u32) -> Self {
        Self(value.into())
    }
}

impl Clone for Word {
    fn clone(&self) -> Self {
        self.get().into()
    }
}

impl PartialEq for Word {
    fn eq(&self, other: &Self) -> bool {
        self.get() == other.get()
    }
}

impl fmt::Debug for Word {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.get().fmt(f)
    }
}
