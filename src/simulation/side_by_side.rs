//! Shares whole runs among threads.

use std::sync::atomic::{AtomicUsize, Ordering};

use crate::error::Result;

/// Does `work` for each number below `count`, with up to so many at a time. They are begun in order, and none is
/// begun after one has failed.
///
/// These are threads of their own, not Rayon's: a run that waited there could be handed another whole run meanwhile.
pub fn side_by_side<T: Send>(
    count: usize,
    at_a_time: usize,
    work: impl Fn(usize) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    // A thread of Rayon's must not wait for these, since they need Rayon's threads themselves.
    let at_a_time = if rayon::current_thread_index().is_some() { 1 } else { at_a_time };
    let next = AtomicUsize::new(0);
    let take_turns = || {
        let turns = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        let one =
            |index| (index, work(index).inspect_err(|_| next.store(count, Ordering::Relaxed)));
        Vec::from_iter(turns.take_while(|&it| it < count).map(one))
    };
    let mut done = std::thread::scope(|scope| {
        // Without a thread, its share goes to the others.
        let start = |_| {
            std::thread::Builder::new().stack_size(8 << 20).spawn_scoped(scope, take_turns).ok()
        };
        let (others, mut done) =
            (Vec::from_iter((1..at_a_time.min(count)).filter_map(start)), take_turns());
        for other in others {
            done.extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        done
    });
    done.sort_by_key(|it| it.0);
    done.into_iter().map(|it| it.1).collect()
}
