//! The native base of `pareto_archive.Archive`.
//!
//! Python objects are made after the lock is released where that is possible, because making one can
//! start the garbage collector, and with it a finaliser that wants the archive.

mod checkpoint;
mod offers;
mod reports;
mod state;

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use pareto_archive::{Archive, Custom, Indicator};
use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit};

use crate::deferred::DeferredRef;
use crate::fair_lock::FairLock;
use crate::rules::Function;
use crate::signals;

#[derive(Default)]
#[pyclass(name = "Archive", module = "pareto_archive._core", frozen, subclass)]
pub struct PyArchive {
    lock: FairLock<Archive<DeferredRef>>,
    /// Whether it is known to have no names or settings by name, which its first offer must meet.
    is_unlabelled: AtomicBool,
}

impl PyArchive {
    fn read<T>(
        &self,
        py: Python<'_>,
        read: impl FnOnce(&Archive<DeferredRef>) -> T,
    ) -> PyResult<T> {
        match self.lock.acquire(py) {
            Ok(guard) => Ok(read(&guard)),
            Err(error) => checkpoint::copy_for_handler(py, self)?.map(|c| read(&c)).ok_or(error),
        }
    }

    /// Whether plain data can be offered without the subclass, which knows the names.
    #[inline]
    fn takes_plain_offers(&self, archive: &Archive<DeferredRef>) -> bool {
        archive.offered() > 0 || self.is_unlabelled.load(Relaxed)
    }

    fn replace(&self, py: Python<'_>, mut archive: Archive<DeferredRef>) -> PyResult<()> {
        archive.set_interrupt(signals::interrupt());
        self.is_unlabelled.store(false, Relaxed);
        *self.lock.acquire(py)? = archive;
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

    fn _mark_unlabelled(&self) {
        self.is_unlabelled.store(true, Relaxed);
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        let Some(archive) = self.lock.try_acquire() else { return Ok(()) };
        let reduce = archive.rule_as::<Custom<Function>>().map(Custom::function);
        let quality = archive.rule_as::<Indicator<Function>>().map(Indicator::quality);
        let functions = reduce.into_iter().chain(quality).map(|function| &function.0);
        let payloads = archive.payloads().map(|(_, payload)| payload);
        functions.chain(payloads).try_for_each(|held| held.traverse(&visit))
    }

    fn __clear__(&self, py: Python<'_>) -> PyResult<()> {
        self.replace(py, Archive::default())
    }
}
