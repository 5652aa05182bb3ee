//! The core's outcomes as members of Python's enum, which the package hands over on import.

use pareto_archive::Outcome;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;

static MEMBERS: PyOnceLock<Vec<Py<PyAny>>> = PyOnceLock::new();

#[pyfunction]
pub fn set_outcome_class(outcomes: &Bound<'_, PyAny>) -> PyResult<()> {
    let member = |outcome: &Outcome| Ok(outcomes.getattr(outcome.name())?.unbind());
    MEMBERS.get_or_try_init(outcomes.py(), || Outcome::ALL.iter().map(member).collect()).map(drop)
}

#[inline]
pub fn python_outcome(py: Python<'_>, outcome: Outcome) -> PyResult<Py<PyAny>> {
    let members = MEMBERS.get(py).ok_or_else(|| PyRuntimeError::new_err("Outcome is not set"))?;
    Ok(members[outcome.position()].clone_ref(py))
}
