//! Work spread over threads.

use std::sync::mpsc;
use std::time::Duration;
use std::{io, thread};

use rayon::ThreadPoolBuilder;
use rayon::iter::{ParallelBridge, ParallelIterator};

pub fn cores() -> usize {
    thread::available_parallelism().map_or(1, usize::from)
}

/// The results from up to `jobs` threads. The items are begun in order, so one may wait for an earlier one.
pub fn map<T: Sync, R: Send>(items: &[T], jobs: usize, work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let threads = jobs.min(items.len());
    let Some(Ok(pool)) =
        (threads > 1).then(|| ThreadPoolBuilder::new().num_threads(threads).build())
    else {
        return items.iter().map(work).collect();
    };
    let mut results: Vec<(usize, R)> = pool
        .install(|| items.iter().enumerate().par_bridge().map(|(at, it)| (at, work(it))).collect());
    results.sort_by_key(|it| it.0);
    results.into_iter().map(|it| it.1).collect()
}

/// The result, unless it takes longer. The work then goes on in its own thread, and nobody waits for it.
pub fn within<R: Send + 'static>(
    limit: Duration,
    work: impl FnOnce() -> R + Send + 'static,
) -> io::Result<Option<R>> {
    let (sender, receiver) = mpsc::channel();
    thread::Builder::new().spawn(move || drop(sender.send(work())))?;
    Ok(receiver.recv_timeout(limit).ok())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_that_is_stuck_is_left_behind() {
        let (_never_used, stuck) = mpsc::channel::<()>();
        assert_eq!(within(Duration::from_millis(1), move || stuck.recv()).unwrap(), None);
        assert_eq!(within(Duration::MAX, || 7).unwrap(), Some(7));
    }
}
