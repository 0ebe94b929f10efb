//! Independent jobs spread over threads.

use std::num::NonZeroUsize;
use std::sync::{Mutex, mpsc};
use std::thread;

/// The number of cores, or 1 if the system does not say.
pub fn cores() -> usize {
    thread::available_parallelism().map_or(1, NonZeroUsize::get)
}

/// Applies `work` to each job on at most `threads` threads. Jobs start, and results come, in order.
pub fn map<J: Send, R: Send>(jobs: Vec<J>, threads: usize, work: impl Fn(J) -> R + Sync) -> Vec<R> {
    map_with(&mut vec![(); threads.clamp(1, jobs.len().max(1))], jobs, |(), job| work(job))
}

/// [`map`] on one thread for each of the `tools`, which that thread's jobs may use.
pub fn map_with<T: Send, J: Send, R: Send>(
    tools: &mut [T],
    jobs: Vec<J>,
    work: impl Fn(&mut T, J) -> R + Sync,
) -> Vec<R> {
    let helpers = jobs.len().saturating_sub(1);
    let queue = Mutex::new(jobs.into_iter().enumerate());
    let take = || queue.lock().ok()?.next();
    let drain = |tool: &mut T| {
        std::iter::from_fn(take).map(|(i, job)| (i, work(tool, job))).collect::<Vec<_>>()
    };
    let mut results = thread::scope(|scope| {
        let (own, others) = tools.split_at_mut(1);
        let others = others.iter_mut().take(helpers);
        let helpers: Vec<_> = others.map(|tool| scope.spawn(|| drain(tool))).collect();
        let mut results = drain(&mut own[0]);
        for helper in helpers {
            results.extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        results
    });
    results.sort_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}

/// Runs `work` on jobs 0 to `count` − 1 on every core, and gives the results to `consume` in order.
/// Only a few results exist at a time.
pub fn stream<R: Send, E>(
    count: u64,
    work: impl Fn(u64) -> R + Sync,
    mut consume: impl FnMut(u64, R) -> Result<(), E>,
) -> Result<(), E> {
    let (threads, work) = (cores().min(count as usize), &work);
    thread::scope(|scope| {
        let start = |first| {
            let (sender, receiver) = mpsc::sync_channel(2);
            let mut jobs = (first as u64..count).step_by(threads);
            scope.spawn(move || jobs.try_for_each(|job| sender.send(work(job)).ok()));
            receiver
        };
        let receivers: Vec<_> = (0..threads).map(start).collect();
        let results = receivers.iter().cycle().map_while(|receiver| receiver.recv().ok());
        (0..count).zip(results).try_for_each(|(job, result)| consume(job, result))
    })
}
