//! The deadline, cancellation, threads and log of one computation.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};
use std::time::{Duration, Instant};

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::{Error, Result};

/// The most threads that one computation may ask for.
pub const MAX_THREADS: usize = 1024;

const GRACE: Duration = Duration::from_millis(250);

static CORES: LazyLock<usize> =
    LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));

type Log = dyn Fn(&str) + Send + Sync;

/// Carried by every call that can take longer than a few milliseconds.
///
/// Such a call runs [`Context::check`] at least every 100 ms. Nothing but that check may depend
/// on the clock or on the number of threads. Clones share one cancellation flag.
#[derive(Clone)]
pub struct Context {
    deadline: Option<Instant>,
    cancelled: Arc<AtomicBool>,
    threads: usize,
    log: Option<Arc<Log>>,
}

impl Default for Context {
    /// No deadline, no log, and every core.
    fn default() -> Self {
        Self { deadline: None, cancelled: Arc::default(), threads: *CORES, log: None }
    }
}

impl Context {
    /// This context, ending no later than `seconds` from now.
    pub fn with_timeout(&self, seconds: f64) -> Self {
        let span = Duration::try_from_secs_f64(seconds.max(0.0)).ok();
        let end = span.and_then(|span| Instant::now().checked_add(span));
        Self { deadline: self.deadline.into_iter().chain(end).min(), ..self.clone() }
    }

    /// This context with a little longer to live, for putting away a result that is in hand.
    pub fn with_grace(&self) -> Self {
        Self { deadline: self.deadline.and_then(|end| end.checked_add(GRACE)), ..self.clone() }
    }

    /// This context on `threads` threads, clamped to `1..=MAX_THREADS`.
    pub fn with_threads(&self, threads: usize) -> Self {
        Self { threads: threads.clamp(1, MAX_THREADS), ..self.clone() }
    }

    /// This context, handing each line of its log to `log`.
    pub fn with_log(&self, log: impl Fn(&str) + Send + Sync + 'static) -> Self {
        Self { log: Some(Arc::new(log)), ..self.clone() }
    }

    /// Makes every later [`Context::check`] fail, here and in all clones.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// Fails once the computation is cancelled or past its deadline. Costs about 30 ns.
    pub fn check(&self) -> Result<()> {
        if self.cancelled.load(Ordering::Relaxed) {
            return Err(Error::Cancelled);
        }
        match self.deadline {
            Some(deadline) if Instant::now() >= deadline => Err(Error::Deadline),
            _ => Ok(()),
        }
    }

    /// Seconds to the deadline: infinite without one, negative after it.
    pub fn remaining(&self) -> f64 {
        self.deadline.map_or(f64::INFINITY, |deadline| {
            let now = Instant::now();
            (deadline - now).as_secs_f64() - (now - deadline).as_secs_f64()
        })
    }

    pub fn threads(&self) -> usize {
        self.threads
    }

    /// Adds a line to the log; `line` runs only if somebody listens.
    pub fn note(&self, line: impl FnOnce() -> String) {
        if let Some(log) = &self.log {
            log(&line());
        }
    }

    /// `work` on each job, in parallel, with the results in the order of the jobs.
    ///
    /// The context is checked before each job. Waking the pool costs tens of microseconds, so a
    /// single job stays on the calling thread. Other computations share the pool, and wait while
    /// it is full: keep one call under about 100 ms, and loop.
    pub fn map<J: Sync, R: Send>(
        &self,
        jobs: &[J],
        work: impl Fn(&J) -> Result<R> + Sync,
    ) -> Result<Vec<R>> {
        let checked = |job| self.check().and_then(|()| work(job));
        match (jobs.len() > 1 && self.threads > 1).then(|| pool(self.threads)).flatten() {
            Some(pool) => pool.install(|| jobs.par_iter().with_max_len(1).map(checked).collect()),
            None => jobs.iter().map(checked).collect(),
        }
    }
}

/// The pool of that size, or `None` if the system gives no threads.
///
/// The process is part of the key because a forked child inherits pools without their threads.
fn pool(threads: usize) -> Option<Arc<ThreadPool>> {
    type Pools = HashMap<(u32, usize), Option<Arc<ThreadPool>>>;
    static POOLS: LazyLock<Mutex<Pools>> = LazyLock::new(Mutex::default);
    let build = || ThreadPoolBuilder::new().num_threads(threads).build().ok().map(Arc::new);
    let mut pools = POOLS.lock().unwrap_or_else(PoisonError::into_inner);
    pools.entry((std::process::id(), threads)).or_insert_with(build).clone()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn map_keeps_order_at_any_thread_count() {
        let jobs: Vec<u64> = (0..100).collect();
        for threads in [1, 2, 5] {
            let squares = Context::default().with_threads(threads).map(&jobs, |n| Ok(n * n));
            assert_eq!(squares, Ok(jobs.iter().map(|n| n * n).collect()));
        }
    }

    #[test]
    fn the_earlier_deadline_wins() {
        let expired = Context::default().with_timeout(0.0);
        assert_eq!(expired.with_timeout(1e3).check(), Err(Error::Deadline));
        assert_eq!(Context::default().with_timeout(f64::INFINITY).check(), Ok(()));
    }

    #[test]
    fn cancelling_reaches_clones() {
        let context = Context::default();
        context.with_threads(1).cancel();
        assert_eq!(context.map(&[1, 2], |_| Ok(())), Err(Error::Cancelled));
    }
}
