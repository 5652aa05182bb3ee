//! Python objects inside an archive, whose finalisers must not run in the middle of a call.

use std::cell::{Cell, RefCell};

use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit};

struct Calls {
    depth: Cell<usize>,
    released: RefCell<Vec<Py<PyAny>>>,
}

thread_local! {
    static CALLS: Calls = const { Calls { depth: Cell::new(0), released: RefCell::new(Vec::new()) } };
}

/// A reference that, if dropped during a call, is released only once the call has ended.
#[derive(Default)]
pub struct DeferredRef(Option<Py<PyAny>>);

impl DeferredRef {
    pub fn new(object: Bound<'_, PyAny>) -> Self {
        Self(Some(object.unbind()))
    }

    pub fn bind<'py>(&self, py: Python<'py>) -> Bound<'py, PyAny> {
        self.0.as_ref().map_or_else(|| py.None(), |object| object.clone_ref(py)).into_bound(py)
    }

    pub fn traverse(&self, visit: &PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.0)
    }
}

impl Clone for DeferredRef {
    fn clone(&self) -> Self {
        Python::attach(|py| Self::new(self.bind(py)))
    }
}

impl Drop for DeferredRef {
    fn drop(&mut self) {
        // If the thread is ending and its state is gone, it is in no call.
        _ = CALLS.try_with(|calls| {
            if calls.depth.get() > 0 {
                calls.released.borrow_mut().extend(self.0.take());
            }
        });
    }
}

/// Lasts as long as a call into an archive.
pub struct Call {
    /// Nonzero, and different on each thread.
    pub thread: usize,
}

impl Call {
    #[inline]
    pub fn begin() -> Self {
        CALLS.with(|calls| {
            calls.depth.set(calls.depth.get() + 1);
            Self { thread: std::ptr::from_ref(calls).addr() }
        })
    }
}

impl Drop for Call {
    #[inline]
    fn drop(&mut self) {
        CALLS.with(|calls| {
            calls.depth.set(calls.depth.get() - 1);
            while calls.depth.get() == 0 {
                let Some(object) = calls.released.borrow_mut().pop() else { break };
                drop(object);
            }
        });
    }
}
