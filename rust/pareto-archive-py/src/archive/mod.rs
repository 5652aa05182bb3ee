//! The native base of `pareto_archive.Archive`.
//!
//! Python objects are made after a turn has ended where that is possible, because making one can
//! start the garbage collector, and with it a finaliser that wants the archive.

mod offers;
mod reports;
mod state;

use pareto_archive::{Archive, Custom, Indicator};
use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit};

use crate::held::Held;
use crate::rules::Function;
use crate::signals;
use crate::turns::Turns;

#[derive(Default)]
#[pyclass(name = "Archive", module = "pareto_archive._core", frozen, subclass)]
pub struct PyArchive {
    turns: Turns<Archive<Held>>,
}

impl PyArchive {
    fn read<T>(&self, py: Python<'_>, read: impl FnOnce(&Archive<Held>) -> T) -> PyResult<T> {
        self.turns.take(py).map(|turn| read(&turn))
    }

    fn replace(&self, py: Python<'_>, mut archive: Archive<Held>) -> PyResult<()> {
        archive.set_interrupt(signals::interrupt());
        *self.turns.take(py)? = archive;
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

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        let Some(archive) = self.turns.if_free() else { return Ok(()) };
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
