//! Plays the tracks on a thread of its own, so that a frame never waits for them.

mod deck;
mod status;

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::JoinHandle;

use deck::Deck;
pub use status::{Change, Order, Status};

use super::Show;
use crate::error::{Error, Result};
use crate::gpu::Gpu;
use crate::simulation::Results;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Playing,
    Paused,
    /// It plays, and nothing else runs meanwhile.
    Benchmark,
}

pub struct Player {
    orders: Sender<Order>,
    status: Arc<Mutex<Status>>,
    is_closing: Arc<AtomicBool>,
    thread: JoinHandle<Result<Vec<Results>>>,
}

impl Player {
    /// `wake` is called whenever the status has changed.
    pub fn start(show: Show, gpu: Gpu, mode: Mode, wake: impl Fn() + Send + 'static) -> Self {
        let (orders, inbox) = mpsc::channel();
        let (status, is_closing) = (Arc::<Mutex<Status>>::default(), Arc::<AtomicBool>::default());
        let (shared, closes) = (status.clone(), is_closing.clone());
        let publish = move |status: &Status| {
            *shared.lock().unwrap_or_else(PoisonError::into_inner) = status.clone();
            wake();
        };
        let thread = std::thread::spawn(move || {
            Deck::new(&show, &gpu, mode, Box::new(publish), closes)?.run(&inbox)
        });
        Self { orders, status, is_closing, thread }
    }

    pub fn order(&self, order: Order) {
        // A thread that has ended says why when it is joined.
        let _ = self.orders.send(order);
    }

    pub fn status(&self) -> Status {
        self.status.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub fn has_failed(&self) -> bool {
        self.thread.is_finished()
    }

    /// The results so far of each side. There are none if the run had not begun.
    pub fn finish(self) -> Result<Vec<Results>> {
        if self.status().panes.is_empty() && !self.has_failed() {
            return Ok(Vec::new());
        }
        self.is_closing.store(true, Ordering::Relaxed);
        drop(self.orders);
        self.thread.join().unwrap_or_else(|_| Err(Error::machine("the simulation crashed")))
    }
}
