//! Runs calls into the core so that deadlines and Ctrl-C act at once, and panics become errors.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use pyo3::exceptions::{PyRuntimeError, PyTimeoutError, PyValueError};
use pyo3::prelude::*;

use super::journal::PyJournal;
use crate::context::Errand;
use crate::error::locked;
use crate::{Context, Error, Result};

/// On inputs of at most this many bits, no single GMP operation takes noticeable time.
const SMALL_BITS: u64 = 1 << 12;
/// How often a waiting thread looks at signals and the clock.
const POLL: Duration = Duration::from_millis(20);
/// Seconds past the deadline after which a worker is left to stop by itself.
const GRACE: f64 = 0.4;
/// As much as Linux gives to a main thread.
const STACK_BYTES: usize = 8 << 20;

pyo3::create_exception!(ecrec, LimitError, PyValueError, "The input is past a stated limit.");

impl From<Error> for PyErr {
    fn from(error: Error) -> Self {
        let text = error.to_string();
        match error {
            Error::Deadline | Error::Cancelled => PyTimeoutError::new_err(text),
            Error::Invalid(_) => PyValueError::new_err(text),
            Error::Limit(_) => LimitError::new_err(text),
        }
    }
}

/// The result of `work`, with a panic turned into a `RuntimeError`.
fn guarded<T>(work: impl FnOnce() -> Result<T>) -> PyResult<T> {
    let outcome = catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or_else(|| panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
        PyRuntimeError::new_err(format!("internal error in ecrec: {text}"))
    });
    Ok(outcome??)
}

enum Message<T> {
    Line(String),
    /// With the way back for the answer of the crew.
    Errand(Errand, Sender<Option<Range<u64>>>),
    Done(PyResult<T>),
}

/// The deadline, threads and log of a call from Python.
#[pyclass(frozen, module = "ecrec._core")]
#[derive(Clone, Default)]
pub struct Task {
    context: Context,
    log: Option<Arc<Py<PyAny>>>,
    crew: Option<Arc<Py<PyAny>>>,
    /// Called again and again during a long call, by the thread that waits for it.
    watch: Option<Arc<Py<PyAny>>>,
    /// Whether another thread takes the signals, and cancels this task.
    background: bool,
}

#[pymethods]
impl Task {
    #[new]
    #[pyo3(signature = (timeout=None, threads=None, log=None, background=false))]
    fn new(
        timeout: Option<f64>,
        threads: Option<usize>,
        log: Option<Py<PyAny>>,
        background: bool,
    ) -> Self {
        Self { log: log.map(Arc::new), background, ..Self::default() }.within(timeout, threads)
    }

    #[pyo3(signature = (timeout, threads=None))]
    fn within(&self, timeout: Option<f64>, threads: Option<usize>) -> Self {
        let context = self.context.with_timeout(timeout.unwrap_or(f64::INFINITY));
        let context = threads.map(|threads| context.with_threads(threads)).unwrap_or(context);
        Self { context, ..self.clone() }
    }

    fn keeping(&self, journal: &PyJournal) -> Self {
        Self { context: self.context.with_journal(journal.0.clone()), ..self.clone() }
    }

    fn helped_by(&self, crew: Py<PyAny>) -> Self {
        Self { crew: Some(crew.into()), ..self.clone() }
    }

    fn watched_by(&self, watch: Py<PyAny>) -> Self {
        Self { watch: Some(watch.into()), ..self.clone() }
    }

    fn widen(&self, threads: usize) {
        self.context.widen(threads);
    }

    fn cancel(&self) {
        self.context.cancel();
    }

    fn check(&self) -> PyResult<()> {
        Ok(self.context.check()?)
    }

    #[getter]
    fn remaining(&self) -> f64 {
        self.context.remaining()
    }

    #[getter]
    fn threads(&self) -> usize {
        self.context.threads()
    }
}

impl Task {
    /// Runs `work`, which is fast unless its inputs have many `bits`. It ignores the deadline
    /// when they are few.
    pub fn quick<T: Send + 'static>(
        &self,
        py: Python<'_>,
        bits: u64,
        work: impl FnOnce(&Context) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        if bits > SMALL_BITS {
            self.supervise(py, work)
        } else {
            guarded(|| work(&Context::default()))
        }
    }

    /// Runs `work`, which may be long at any size of input, without the GIL.
    pub fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        bits: u64,
        work: impl FnOnce(&Context) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let calls_back = self.log.is_some() || self.crew.is_some() || self.watch.is_some();
        if self.background && !calls_back && bits <= SMALL_BITS {
            return py.detach(|| guarded(|| work(&self.context)));
        }
        self.supervise(py, work)
    }

    /// Runs `work` on a new thread while this one writes the log, calls the crew and watches
    /// signals and the clock. A worker that is inside one long GMP operation is abandoned, and ends at its next
    /// check of the context.
    fn supervise<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Context) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let (sender, receiver) = mpsc::channel();
        let mut context = self.context.clone();
        if self.log.is_some() {
            let sender = sender.clone();
            context = context.with_log(move |line| drop(sender.send(Message::Line(line.into()))));
        }
        if self.crew.is_some() {
            let sender = sender.clone();
            context = context.with_crew(Arc::new(move |errand| {
                let (reply, answer) = mpsc::channel();
                drop(sender.send(Message::Errand(errand, reply)));
                answer.recv().map_err(|_| Error::Cancelled)
            }));
        }
        let worker = move || drop(sender.send(Message::Done(guarded(|| work(&context)))));
        std::thread::Builder::new().name("ecrec".into()).stack_size(STACK_BYTES).spawn(worker)?;
        self.wait(py, Mutex::new(receiver))
    }

    fn ask_crew(&self, py: Python<'_>, errand: Errand) -> PyResult<Option<Range<u64>>> {
        let Some(crew) = &self.crew else { return Ok(None) };
        let Errand { text, depth, jobs, job_seconds } = errand;
        let own = crew.call1(py, (&*text, depth, jobs.start, jobs.end, job_seconds))?;
        Ok(own.extract::<Option<(u64, u64)>>(py)?.map(|(start, end)| start..end))
    }

    fn wait<T: Send>(&self, py: Python<'_>, receiver: Mutex<Receiver<Message<T>>>) -> PyResult<T> {
        let last = self.context.remaining().min(0.0) - GRACE;
        let receive = || locked(&receiver).recv_timeout(POLL);
        loop {
            let served = match (py.detach(receive), &self.log) {
                (Ok(Message::Done(result)), _) => return result,
                (Ok(Message::Line(line)), Some(log)) => log.call1(py, (line,)).map(drop),
                (Ok(Message::Errand(errand, reply)), _) => {
                    self.ask_crew(py, errand).map(|own| drop(reply.send(own)))
                }
                (Err(RecvTimeoutError::Disconnected), _) => return Err(Error::Cancelled.into()),
                _ => Ok(()),
            };
            let watch = || self.watch.iter().try_for_each(|watch| watch.call0(py).map(drop));
            let served = served.and_then(|()| py.check_signals()).and_then(|()| watch());
            served.inspect_err(|_| self.cancel())?;
            match self.context.check() {
                Err(Error::Deadline) if self.context.remaining() > last => {}
                state => state?,
            }
        }
    }
}
