//! Ctrl-C and other signals, while the core works without the interpreter lock.

use std::cell::{Cell, RefCell};
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use pareto_archive::{Error, Interrupt};
use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;

use super::long_calls::give_notice_if_due;

/// Taking the interpreter lock can cost 5 ms while other threads run.
pub const BETWEEN_CHECKS: Duration = Duration::from_millis(50);

thread_local! {
    /// None starts the clock at the next check, so that a short call never reads it.
    static LAST_CHECK: Cell<Option<Instant>> = const { Cell::new(None) };
    static INTERVAL: Cell<Duration> = const { Cell::new(BETWEEN_CHECKS) };
    static RAISED: RefCell<Option<PyErr>> = const { RefCell::new(None) };
}

/// Fires when a signal handler raises.
pub fn interrupt() -> Interrupt {
    static SIGNALS: LazyLock<Interrupt> = LazyLock::new(|| Interrupt::when(handler_raises));
    SIGNALS.clone()
}

fn handler_raises() -> bool {
    since_last_check() >= INTERVAL.get() && Python::attach(run_handlers).is_err()
}

pub fn since_last_check() -> Duration {
    let now = Instant::now();
    let last = LAST_CHECK.get().unwrap_or(now);
    LAST_CHECK.set(Some(last));
    now - last
}

/// Runs the handlers of any signals that have come, and gives the notice of a long call. What
/// either raises is kept for `take_raised`.
pub fn run_handlers(py: Python<'_>) -> Result<(), Error> {
    let result = py.check_signals().and_then(|()| give_notice_if_due(py));
    LAST_CHECK.set(Some(Instant::now()));
    result.map_err(|error| {
        RAISED.set(Some(error));
        Error::Interrupted
    })
}

/// While this lasts, the interrupt runs handlers only if nothing else has for a while.
pub struct Postponement {
    earlier: Duration,
}

impl Postponement {
    pub fn by(interval: Duration) -> Self {
        LAST_CHECK.set(None);
        Self { earlier: INTERVAL.replace(interval) }
    }
}

impl Drop for Postponement {
    fn drop(&mut self) {
        INTERVAL.set(self.earlier);
    }
}

/// What the handler raised.
pub fn take_raised() -> PyErr {
    RAISED.take().unwrap_or_else(|| PyKeyboardInterrupt::new_err(()))
}
