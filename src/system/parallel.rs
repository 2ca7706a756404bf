//! Work spread over threads.

use rayon::ThreadPoolBuilder;
use rayon::iter::{ParallelBridge, ParallelIterator};

pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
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
