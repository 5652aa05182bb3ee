//! The notice that an exact call has run for long, given while it still runs.
//!
//! The core asks its interrupt often, and only on the calling thread. So the call that is being
//! watched belongs to the thread, and the interrupt looks at the clock for it.

use std::cell::Cell;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use pareto_archive::Reduce;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// The function that gives the notice, and how long a call runs before it.
static NOTICE: Mutex<Option<(Arc<Py<PyAny>>, Duration)>> = Mutex::new(None);

thread_local! {
    /// The clock starts at the first check, so that a short call never reads it.
    static WATCHED: Cell<Option<(Exact, Option<Instant>)>> = const { Cell::new(None) };
}

/// The kinds of exact work, each of which has its own estimate.
#[derive(Clone, Copy)]
pub enum Exact {
    Volume,
    Selection,
    Offers,
}

/// Watches the thread's call until it is dropped.
pub struct Watch {
    /// A signal handler may make one call in the middle of another.
    outer: Option<(Exact, Option<Instant>)>,
}

impl Drop for Watch {
    fn drop(&mut self) {
        WATCHED.set(self.outer);
    }
}

#[must_use]
pub fn watch(work: Exact) -> Watch {
    Watch { outer: WATCHED.replace(Some((work, None))) }
}

/// Whether the rule's settings name one that has an estimated form, which the notice can suggest.
pub fn has_estimate(rule: &dyn Reduce) -> bool {
    let name = rule.settings().and_then(|settings| settings.require::<String>("name").ok());
    name.is_some_and(|name| name == "hypervolume")
}

/// Watches offers if their rule has an estimate, and that would be quicker.
#[must_use]
pub fn watch_offers(has_estimate: bool, n_objectives: usize) -> Option<Watch> {
    const MOST_QUICK_OBJECTIVES: usize = 3;
    (has_estimate && n_objectives > MOST_QUICK_OBJECTIVES).then(|| watch(Exact::Offers))
}

/// Gives the notice, once, if the watched call has run long enough. A filter may make it an error.
pub fn give_notice_if_due(py: Python<'_>) -> PyResult<()> {
    let Some((work, since)) = WATCHED.get() else { return Ok(()) };
    let since = since.unwrap_or_else(Instant::now);
    WATCHED.set(Some((work, Some(since))));
    let notice = NOTICE.lock().unwrap_or_else(PoisonError::into_inner).clone();
    let Some((give, _)) = notice.filter(|(_, wait)| since.elapsed() >= *wait) else {
        return Ok(());
    };
    WATCHED.set(None);
    let name = match work {
        Exact::Volume => "volume",
        Exact::Selection => "selection",
        Exact::Offers => "offers",
    };
    give.call1(py, (name,)).map(drop)
}

#[pyfunction]
pub fn on_long_call(give: Py<PyAny>, seconds: f64) -> PyResult<()> {
    let wait = Duration::try_from_secs_f64(seconds)
        .map_err(|error| PyValueError::new_err(error.to_string()))?;
    // The old function is dropped once the lock is free, as that may run Python code.
    let old = NOTICE.lock().unwrap_or_else(PoisonError::into_inner).replace((Arc::new(give), wait));
    drop(old);
    Ok(())
}
