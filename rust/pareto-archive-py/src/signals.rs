//! Ctrl-C, while the core works without the interpreter lock.

use std::cell::{Cell, RefCell};
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use pareto_archive::Interrupt;
use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;

/// Taking the interpreter lock can cost 5 ms while other threads run.
const BETWEEN_CHECKS: Duration = Duration::from_millis(50);

thread_local! {
    static LAST_CHECK: Cell<Instant> = Cell::new(Instant::now());
    static RAISED: RefCell<Option<PyErr>> = const { RefCell::new(None) };
}

/// Fires when a signal handler raises.
pub fn interrupt() -> Interrupt {
    static SIGNALS: LazyLock<Interrupt> = LazyLock::new(|| Interrupt::when(handler_raises));
    SIGNALS.clone()
}

fn handler_raises() -> bool {
    if LAST_CHECK.get().elapsed() < BETWEEN_CHECKS {
        return false;
    }
    let raised = Python::attach(|py| py.check_signals()).err();
    LAST_CHECK.set(Instant::now());
    raised.map(|error| RAISED.set(Some(error))).is_some()
}

/// What the handler raised.
pub fn take_raised() -> PyErr {
    RAISED.take().unwrap_or_else(|| PyKeyboardInterrupt::new_err(()))
}
