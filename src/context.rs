//! The deadline, cancellation, threads, log and journal of one computation.

use std::collections::HashMap;
use std::hash::Hash;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, Mutex};
use std::time::{Duration, Instant};

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::locked;
use crate::journal::{Bookmark, Journal, Outlook};
use crate::{Error, Result};

/// The most threads that one computation may ask for.
pub const MAX_THREADS: usize = 1024;

const GRACE: Duration = Duration::from_millis(250);

static CORES: LazyLock<usize> =
    LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));

type Log = dyn Fn(&str) + Send + Sync;

/// Jobs of a lattice search, for other machines to sift for those that have a candidate.
pub struct Errand {
    /// The arcs and lattices.
    pub text: Arc<str>,
    pub depth: u32,
    pub jobs: Range<u64>,
    /// The predicted time of each.
    pub job_seconds: f64,
}

/// Other machines. Within 100 ms it returns the jobs to do here, which may be none: all those
/// before them have no candidate. It is called again with the rest. `None` if it cannot help.
pub type Crew = dyn Fn(Errand) -> Result<Option<Range<u64>>> + Send + Sync;

/// Carried by every call that can take longer than a few milliseconds.
///
/// Such a call runs [`Context::check`] at least every 100 ms. Nothing may depend on the clock
/// or on the number of threads, but for that check and for leaving out a step that would not fit
/// in the time. Clones share one cancellation flag.
#[derive(Clone)]
pub struct Context {
    deadline: Option<Instant>,
    cancelled: Arc<AtomicBool>,
    threads: Arc<AtomicUsize>,
    log: Option<Arc<Log>>,
    journal: Option<Arc<Journal>>,
    crew: Option<Arc<Crew>>,
}

impl Default for Context {
    /// No deadline, no log, and every core.
    fn default() -> Self {
        Self {
            deadline: None,
            cancelled: Arc::default(),
            threads: Arc::new((*CORES).into()),
            log: None,
            journal: None,
            crew: None,
        }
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
        Self { threads: Arc::new(threads.clamp(1, MAX_THREADS).into()), ..self.clone() }
    }

    /// Gives a running computation more threads: this context, and those made from it without
    /// [`Context::with_threads`].
    pub fn widen(&self, threads: usize) {
        self.threads.fetch_max(threads.min(MAX_THREADS), Ordering::Relaxed);
    }

    /// This context, handing each line of its log to `log`.
    pub fn with_log(&self, log: impl Fn(&str) + Send + Sync + 'static) -> Self {
        Self { log: Some(Arc::new(log)), ..self.clone() }
    }

    /// This context, keeping its progress in `journal` and going on from what that holds.
    pub fn with_journal(&self, journal: Arc<Journal>) -> Self {
        Self { journal: Some(journal), ..self.clone() }
    }

    /// This context, sharing its long lattice searches with `crew`.
    pub fn with_crew(&self, crew: Arc<Crew>) -> Self {
        Self { crew: Some(crew), ..self.clone() }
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
        self.threads.load(Ordering::Relaxed)
    }

    /// Adds a line to the log; `line` runs only if somebody listens.
    pub fn note(&self, line: impl FnOnce() -> String) {
        if let Some(log) = &self.log {
            log(&line());
        }
    }

    pub fn crew(&self) -> Option<&Crew> {
        self.crew.as_deref()
    }

    /// The place in the journal of some `work` that is predicted to take so many `seconds`.
    pub fn bookmark<W: Hash>(
        &self,
        seconds: impl FnOnce() -> f64,
        work: impl FnOnce() -> W,
    ) -> Bookmark<'_> {
        Bookmark::new(self.journal.as_deref(), seconds, work)
    }

    /// Tells the journal what is expected; `outlook` runs only if there is one.
    pub fn expect(&self, outlook: impl FnOnce() -> Outlook) {
        if let Some(journal) = &self.journal {
            journal.expect(outlook());
        }
    }

    /// Tells the journal that work predicted to take so long is done.
    pub fn work(&self, seconds: f64) {
        if let Some(journal) = &self.journal {
            journal.work(seconds);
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
        let threads = self.threads();
        match (jobs.len() > 1 && threads > 1).then(|| pool(threads)).flatten() {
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
    let mut pools = locked(&POOLS);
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
