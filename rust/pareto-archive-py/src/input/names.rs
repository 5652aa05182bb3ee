//! Labels, and the core's matching of them by name.

use pareto_archive::{Error, Label, MaximizeByName, Names, PerObjective};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyFloat, PyInt, PyString, PyTuple};

use super::arguments::Argument;
use crate::errors::raised;

/// A header has a few levels. The limit keeps a tuple of any depth from overflowing the stack.
const MOST_LEVELS_OF_TUPLES: usize = 8;

/// A label of a type that the core lacks, such as a date, counts as its text.
fn label(value: Argument<'_, '_>, depth: usize) -> PyResult<Label> {
    Ok(if let Ok(text) = value.cast::<PyString>() {
        Label::Text(text.to_string_lossy().into())
    } else if let Ok(flag) = value.cast::<PyBool>() {
        Label::Flag(flag.is_true())
    } else if let Some(whole) = value.cast::<PyInt>().ok().and_then(|int| int.extract().ok()) {
        Label::Whole(whole)
    } else if let Ok(real) = value.cast::<PyFloat>() {
        Label::Real(real.value())
    } else if value.is_none() {
        Label::Missing
    } else if let Some(levels) = value.cast::<PyTuple>().ok().filter(|_| depth > 0) {
        Label::Tuple(levels.iter().map(|level| label(&level, depth - 1)).collect::<PyResult<_>>()?)
    } else {
        Label::Text(value.str()?.to_string_lossy().into())
    })
}

pub fn labels(values: Argument<'_, '_>) -> PyResult<Vec<Label>> {
    values.try_iter()?.map(|value| label(&value?, MOST_LEVELS_OF_TUPLES)).collect()
}

pub fn python_labels<'py>(py: Python<'py>, labels: &[Label]) -> PyResult<Bound<'py, PyTuple>> {
    let python_label = |label: &Label| match label {
        Label::Text(text) => text.into_bound_py_any(py),
        Label::Whole(whole) => whole.into_bound_py_any(py),
        Label::Real(real) => real.into_bound_py_any(py),
        Label::Flag(flag) => flag.into_bound_py_any(py),
        Label::Tuple(levels) => python_labels(py, levels).map(Bound::into_any),
        _ => Ok(py.None().into_bound(py)),
    };
    PyTuple::new(py, labels.iter().map(python_label).collect::<PyResult<Vec<_>>>()?)
}

/// A tuple of names, or a dict from names to flags.
pub fn maximize_by_name(value: Argument<'_, '_>) -> PyResult<MaximizeByName> {
    let Ok(flags) = value.cast::<PyDict>() else {
        return labels(value).map(MaximizeByName::Listed);
    };
    let flags: Vec<bool> = flags.values().extract()?;
    Ok(MaximizeByName::Flagged(labels(value)?.into_iter().zip(flags).collect()))
}

/// One flag for all objectives, or a tuple with one for each.
pub fn python_flags(py: Python<'_>, flags: PerObjective<bool>) -> PyResult<Bound<'_, PyAny>> {
    match flags {
        PerObjective::All(all) => all.into_bound_py_any(py),
        PerObjective::Each(each) => Ok(PyTuple::new(py, each)?.into_any()),
    }
}

/// The warning for labels that are other than the names.
pub fn warning_of(mismatch: Option<Error>) -> Option<String> {
    mismatch.map(|cause| {
        format!("{cause} and go by position; rename them, or pass an array without labels")
    })
}

/// The names to which the arguments of one call are matched.
#[pyclass(name = "Names", module = "pareto_archive._core")]
pub struct PyNames(pub Names);

#[pymethods]
impl PyNames {
    #[new]
    fn new(names: Argument<'_, '_>) -> PyResult<Self> {
        Ok(Self(Names::new(labels(names)?)))
    }

    #[getter]
    fn labels<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        python_labels(py, self.0.labels())
    }

    #[getter]
    fn are_positions(&self) -> bool {
        self.0.are_positions()
    }

    /// The order that puts values with these labels under the names, and any warning.
    fn matching(
        &mut self,
        name: &str,
        given: Argument<'_, '_>,
    ) -> PyResult<(Option<Vec<usize>>, Option<String>)> {
        let matching = self.0.matching(name, &labels(given)?).map_err(raised)?;
        Ok((matching.order, warning_of(matching.mismatch)))
    }

    /// The flags for a `maximize` that goes by name, and any warning.
    fn maximized<'py>(
        &mut self,
        by_name: Argument<'_, 'py>,
    ) -> PyResult<(Bound<'py, PyAny>, Option<String>)> {
        let (flags, mismatch) = self.0.maximized(&maximize_by_name(by_name)?).map_err(raised)?;
        Ok((python_flags(by_name.py(), flags)?, warning_of(mismatch)))
    }
}
