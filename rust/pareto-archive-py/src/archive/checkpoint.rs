//! Letting a signal handler read and save an archive that is in the middle of `extend`.
//!
//! A batch runs the handlers between two offers, where the archive is whole. If one of them reads
//! it, it is given a copy, made at that moment. So a batch pays nothing unless a handler looks.
//!
//! Under some rules a handler can also run inside an offer: one that takes seconds must answer
//! Ctrl-C, and Python runs handlers inside a rule that is Python code. The archive cannot be copied
//! there, so for those rules a copy is made at each pause, and the handler sees the latest.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::time::Duration;

use pareto_archive::{Archive, Error, Unfinished};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use super::payloads::BatchPayloads;
use crate::runtime::deferred::DeferredRef;
use crate::runtime::signals::{self, BETWEEN_CHECKS, Postponement};

/// How long an offer may run before handlers are run inside it, and not after it.
const LONGEST_QUIET_OFFER: Duration = Duration::from_millis(250);
/// In fewer objectives no offer takes that long, except in an archive too large to copy often.
const OBJECTIVES_OF_SLOW_OFFERS: usize = 5;

type Shared = Rc<Archive<DeferredRef>>;
type MakeCopy<'a> = dyn Fn(Python<'_>) -> PyResult<Shared> + 'a;

/// What a handler may see of one archive.
struct View {
    address: usize,
    copy: Option<Shared>,
    /// Set only while `Checkpoints::pause` is running the handlers.
    make_copy: Option<*const MakeCopy<'static>>,
    /// Whether the rule is Python code, which must not be taken for a handler.
    has_python_rule: bool,
}

thread_local! {
    /// One for each batch on this thread that has paused. A handler may start another batch.
    static VIEWS: RefCell<Vec<View>> = const { RefCell::new(Vec::new()) };
    /// How many of those batches the handler that is now running has interrupted.
    static INTERRUPTED: Cell<usize> = const { Cell::new(0) };
}

/// Python does not tell whether a signal handler is running. So during a batch under a Python rule,
/// which may not read its own archive, the package has each handler run through this.
#[pyfunction]
#[pyo3(signature = (handler, *arguments))]
pub fn run_as_handler<'py>(
    handler: &Bound<'py, PyAny>,
    arguments: &Bound<'py, PyTuple>,
) -> PyResult<Bound<'py, PyAny>> {
    let outer = INTERRUPTED.replace(VIEWS.with_borrow(Vec::len));
    let result = handler.call1(arguments);
    INTERRUPTED.set(outer);
    result
}

fn is_in_handler(address: usize) -> bool {
    VIEWS.with_borrow(|views| views.iter().take(INTERRUPTED.get()).any(|v| v.address == address))
}

fn with_view<T>(address: usize, change: impl FnOnce(&mut View) -> T) -> Option<T> {
    VIEWS.with_borrow_mut(|views| views.iter_mut().find(|v| v.address == address).map(change))
}

/// The archive at this address as a signal handler may see it, if this thread is in a batch on it.
pub fn copy_for_handler(py: Python<'_>, address: usize) -> PyResult<Option<Shared>> {
    let found =
        with_view(address, |view| (view.copy.clone(), view.make_copy, view.has_python_rule));
    match found {
        Some((None, Some(make_copy), _)) => {
            // SAFETY: `pause` is further up this thread's stack, as it takes the pointer back before
            // it returns or unwinds. So the closure is alive, and the batch is not running.
            let copy = unsafe { (*make_copy)(py) }?;
            with_view(address, |view| view.copy.replace(copy.clone()));
            Ok(Some(copy))
        }
        Some((_, None, true)) if !is_in_handler(address) => Ok(None),
        found => Ok(found.and_then(|(copy, ..)| copy)),
    }
}

/// Lasts as long as one batch.
pub struct Checkpoints<'a> {
    address: usize,
    n_objectives: usize,
    has_python_rule: bool,
    payloads: Option<&'a BatchPayloads>,
    has_view: bool,
    _postponement: Postponement,
}

impl<'a> Checkpoints<'a> {
    pub fn new(
        address: usize,
        n_objectives: usize,
        has_python_rule: bool,
        payloads: Option<&'a BatchPayloads>,
    ) -> Self {
        let _postponement = Postponement::by(LONGEST_QUIET_OFFER);
        Self { address, n_objectives, has_python_rule, payloads, has_view: false, _postponement }
    }

    /// From now on, a handler sees this copy.
    pub fn show(&mut self, copy: Option<Shared>) {
        let (address, has_python_rule) = (self.address, self.has_python_rule);
        if !std::mem::replace(&mut self.has_view, true) {
            let view = View { address, copy: None, make_copy: None, has_python_rule };
            VIEWS.with_borrow_mut(|views| views.push(view));
        }
        // The outdated copy is dropped once the views are no longer borrowed.
        drop(with_view(address, |view| std::mem::replace(&mut view.copy, copy)));
    }

    /// Runs the signal handlers if it is time to.
    pub fn pause(&mut self, so_far: &Unfinished<'_, DeferredRef>) -> Result<(), Error> {
        let keeps_copy = self.has_python_rule
            || (self.n_objectives >= OBJECTIVES_OF_SLOW_OFFERS && so_far.rule().may_be_slow());
        if signals::since_last_check() < BETWEEN_CHECKS && (self.has_view || !keeps_copy) {
            return Ok(());
        }
        let (address, payloads) = (self.address, self.payloads);
        let make_copy: &MakeCopy<'_> = &|py| {
            let mut rows = Vec::new();
            let mut reserve = BatchPayloads::reserver(&mut rows);
            let mut copy = so_far.to_archive(payloads.is_some().then_some(&mut reserve));
            drop(reserve);
            if let Some(payloads) = payloads {
                payloads.fill(py, &mut copy, rows)?;
            }
            Ok(Rc::new(copy))
        };
        Python::attach(|py| {
            let copy = keeps_copy.then(|| make_copy(py)).transpose();
            self.show(copy.map_err(|error| Error::Caller(Box::new(error)))?);
            // SAFETY: This changes only the lifetime, and `_loan` ends the pointer's use within it.
            let make_copy = unsafe {
                std::mem::transmute::<*const MakeCopy<'_>, *const MakeCopy<'static>>(make_copy)
            };
            let _loan = Loan(address);
            with_view(address, |view| view.make_copy = Some(make_copy));
            signals::run_handlers(py)
        })
    }
}

impl Drop for Checkpoints<'_> {
    fn drop(&mut self) {
        if self.has_view {
            drop(VIEWS.with_borrow_mut(Vec::pop));
        }
    }
}

/// Takes back the pointer that the view at this address was lent.
struct Loan(usize);

impl Drop for Loan {
    fn drop(&mut self) {
        with_view(self.0, |view| view.make_copy = None);
    }
}
