//! Independent jobs spread over threads.

use std::cell::Cell;
use std::num::NonZeroUsize;
use std::sync::{LazyLock, Mutex, mpsc};
use std::thread;
use std::time::Duration;

use crate::clock::Clock;

thread_local! {
    /// Whether this thread's work stays on it, as when a scheduler gives each task one core.
    pub static ALONE: Cell<bool> = const { Cell::new(false) };
}

/// The cores that this thread's work may use: all, or 1 if the system does not say how many.
pub fn cores() -> usize {
    // Asking reads several files, which takes longer than a lookup.
    static CORES: LazyLock<usize> =
        LazyLock::new(|| thread::available_parallelism().map_or(1, NonZeroUsize::get));
    if ALONE.get() { 1 } else { *CORES }
}

/// Pieces of a search to have under way at once: enough to even out the cores, and few enough
/// for their rows to stay within memory.
pub fn lanes() -> usize {
    (2 * cores()).min(8)
}

/// Applies `work` to each job on at most `threads` threads. Jobs start, and results come, in order.
pub fn map<J: Send, R: Send>(jobs: Vec<J>, threads: usize, work: impl Fn(J) -> R + Sync) -> Vec<R> {
    map_with(&mut vec![(); threads.clamp(1, jobs.len().max(1))], jobs, |(), job| work(job))
}

/// [`map`] on every core, for jobs that ask a clock. Python and SQLite tell only the calling thread
/// of an interrupt, so that goes on asking while it waits for the others.
pub fn map_on<J: Send, R: Send>(
    clock: &Clock,
    jobs: Vec<J>,
    work: impl Fn(J) -> R + Sync,
) -> Vec<R> {
    let mut threads = vec![(); cores().clamp(1, jobs.len().max(1))];
    spread(&mut threads, jobs, |(), job| work(job), || drop(clock.check()))
}

/// [`map`] on one thread for each of the `tools`, which that thread's jobs may use.
pub fn map_with<T: Send, J: Send, R: Send>(
    tools: &mut [T],
    jobs: Vec<J>,
    work: impl Fn(&mut T, J) -> R + Sync,
) -> Vec<R> {
    spread(tools, jobs, work, || {})
}

fn spread<T: Send, J: Send, R: Send>(
    tools: &mut [T],
    jobs: Vec<J>,
    work: impl Fn(&mut T, J) -> R + Sync,
    while_waiting: impl Fn(),
) -> Vec<R> {
    const WAIT: Duration = Duration::from_millis(20);
    let (own, others) = tools.split_at_mut(1);
    let helpers = others.len().min(jobs.len().saturating_sub(1));
    if helpers == 0 {
        return jobs.into_iter().map(|job| work(&mut own[0], job)).collect();
    }
    let queue = Mutex::new(jobs.into_iter().enumerate());
    let take = || queue.lock().ok()?.next();
    let drain = &|tool: &mut T| {
        std::iter::from_fn(take).map(|(i, job)| (i, work(tool, job))).collect::<Vec<_>>()
    };
    let mut results = thread::scope(|scope| {
        // Nothing is sent: the channel closes when the last helper has finished.
        let (working, finished) = mpsc::channel::<()>();
        let start = |tool| {
            let working = working.clone();
            scope.spawn(move || {
                let _working = working;
                drain(tool)
            })
        };
        let helpers: Vec<_> = others.iter_mut().take(helpers).map(start).collect();
        drop(working);
        let mut results = drain(&mut own[0]);
        while finished.recv_timeout(WAIT) == Err(mpsc::RecvTimeoutError::Timeout) {
            while_waiting();
        }
        for helper in helpers {
            results.extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        results
    });
    results.sort_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}

/// Jobs done on the calling thread before any other starts, so that a short answer needs none.
const JOBS_ALONE: usize = 4;

/// Takes `jobs` on this thread, runs `work` on every core, and gives the results to `consume` in
/// order. Only a few exist at a time. Those before a failed job are still consumed.
pub fn pipe<J: Send, R: Send, E: Send>(
    mut jobs: impl Iterator<Item = Result<J, E>>,
    work: impl Fn(J) -> R + Sync,
    mut consume: impl FnMut(R) -> Result<(), E> + Send,
) -> Result<(), E> {
    for _ in 0..if cores() == 1 { usize::MAX } else { JOBS_ALONE } {
        let Some(job) = jobs.next() else { return Ok(()) };
        consume(work(job?))?;
    }
    thread::scope(|scope| {
        let start_worker = |_| {
            let ((send_job, jobs), (send_result, results)) =
                (mpsc::sync_channel(4), mpsc::sync_channel(4));
            let work = &work;
            scope.spawn(move || {
                jobs.into_iter().try_for_each(|job| send_result.send(work(job)).ok())
            });
            (send_job, results)
        };
        let (workers, results): (Vec<_>, Vec<_>) = (0..cores().min(8)).map(start_worker).unzip();
        let consumer = scope.spawn(move || {
            results.iter().cycle().map_while(|results| results.recv().ok()).try_for_each(consume)
        });
        let mut fed = Ok(());
        for (job, worker) in jobs.zip(workers.iter().cycle()) {
            match job.map(|job| worker.send(job)) {
                Ok(Ok(())) => continue,
                Ok(Err(_consumer_failed)) => {}
                Err(error) => fed = Err(error),
            }
            break;
        }
        drop(workers);
        consumer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)).and(fed)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_thread_that_is_alone_does_every_job_itself() {
        ALONE.set(true);
        let (here, mut seen) = (|_: u32| thread::current().id(), Vec::new());
        let consume = |worker| {
            seen.extend([worker, here(0)]);
            Ok::<(), ()>(())
        };
        pipe((0..100).map(Ok), here, consume).unwrap();
        seen.extend(map((0..100).collect(), cores(), here));
        assert_eq!(seen, [here(0); 300]);
    }
}
