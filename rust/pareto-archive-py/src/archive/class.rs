//! The class itself: an archive behind a lock, and what the garbage collector sees of it.

use std::sync::{Mutex, MutexGuard, PoisonError};

use pareto_archive::Archive;
use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit};

use super::checkpoint;
use super::penalties::PenaltyChecks;
use crate::runtime::deferred::DeferredRef;
use crate::runtime::lock::FairLock;
use crate::runtime::long_calls::has_estimate;
use crate::runtime::signals;

#[derive(Default)]
#[pyclass(name = "Archive", module = "pareto_archive._core", frozen, subclass)]
pub struct PyArchive {
    pub(super) lock: FairLock<Archive<DeferredRef>>,
    /// It has a lock of its own, since a signal handler needs it while a batch holds the other.
    rule: Mutex<RuleFacts>,
    pub(super) penalties: PenaltyChecks,
}

/// What the bindings know of the rule from having built it.
#[derive(Clone, Default)]
pub(super) struct RuleFacts {
    /// The owner of the caller's function, if the rule runs Python code.
    pub function: Option<DeferredRef>,
    pub has_estimate: bool,
}

impl PyArchive {
    pub(super) fn address(&self) -> usize {
        std::ptr::from_ref(self).addr()
    }

    pub(super) fn rule(&self) -> MutexGuard<'_, RuleFacts> {
        self.rule.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn read<T>(
        &self,
        py: Python<'_>,
        read: impl FnOnce(&Archive<DeferredRef>) -> T,
    ) -> PyResult<T> {
        match self.lock.acquire(py) {
            Ok(guard) => Ok(read(&guard)),
            Err(error) => {
                let copy = checkpoint::copy_for_handler(py, self.address())?;
                copy.map(|copy| read(&copy)).ok_or(error)
            }
        }
    }

    pub(super) fn replace(
        &self,
        py: Python<'_>,
        mut archive: Archive<DeferredRef>,
        function: Option<DeferredRef>,
    ) -> PyResult<()> {
        archive.set_interrupt(signals::interrupt());
        let mut guard = self.lock.acquire(py)?;
        *self.rule() = RuleFacts { function, has_estimate: has_estimate(archive.rule()) };
        *guard = archive;
        self.penalties.start_over();
        Ok(())
    }
}

#[pymethods]
impl PyArchive {
    #[new]
    #[pyo3(signature = (*_args, **_kwargs))]
    fn new(_args: &Bound<'_, PyAny>, _kwargs: Option<&Bound<'_, PyAny>>) -> Self {
        Self::default()
    }

    /// Whether the rule runs Python code.
    #[getter]
    fn _has_function(&self) -> bool {
        self.rule().function.is_some()
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        let Some(archive) = self.lock.try_acquire() else { return Ok(()) };
        let (rule, payloads) = (self.rule(), archive.payloads().map(|(_, payload)| payload));
        rule.function.iter().chain(payloads).try_for_each(|held| held.traverse(&visit))
    }

    fn __clear__(&self, py: Python<'_>) -> PyResult<()> {
        self.replace(py, Archive::default(), None)
    }
}
