//! Points, counts and options.

use pareto_archive::{OnInvalid, Options, PerObjective, Tuning};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyFloat};

use super::plain;
use crate::errors::raised;
use crate::runtime::signals;

/// An argument whose type is checked here, so that the error can name it.
pub type Argument<'a, 'py> = &'a Bound<'py, PyAny>;

/// A flat sequence that the package has read, or made itself. `name` is the argument's, for errors.
pub fn point(value: Argument<'_, '_>, name: &str) -> PyResult<Vec<f64>> {
    plain::vector(value).ok_or_else(|| wrong_type(value, name, "a flat sequence of numbers"))
}

/// A point, or one number for all objectives.
pub fn corner(value: Argument<'_, '_>, name: &str) -> PyResult<PerObjective<f64>> {
    match value.cast::<PyFloat>() {
        Ok(number) => Ok(number.value().into()),
        Err(_) => point(value, name).map(PerObjective::Each),
    }
}

/// A whole number from 0, with errors that name the argument.
pub fn count<T: TryFrom<u64>>(value: Argument<'_, '_>, name: &str) -> PyResult<T> {
    if value.is_instance_of::<PyBool>() || !value.hasattr(pyo3::intern!(value.py(), "__index__"))? {
        return Err(wrong_type(value, name, "a whole number"));
    }
    match value.extract::<u64>().ok().and_then(|count| T::try_from(count).ok()) {
        Some(count) => Ok(count),
        None if value.lt(0)? => Err(PyValueError::new_err(format!("{name} must not be negative"))),
        None => Err(PyValueError::new_err(format!("{name} is too large: it must be below 2**64"))),
    }
}

pub fn optional_count(value: Option<Argument<'_, '_>>, name: &str) -> PyResult<Option<usize>> {
    value.map(|value| count(value, name)).transpose()
}

pub fn wrong_type(value: Argument<'_, '_>, name: &str, expected: &str) -> PyErr {
    match value.get_type().name() {
        Ok(found) => PyTypeError::new_err(format!("{name} must be {expected}, not {found}")),
        Err(error) => error,
    }
}

/// Indices would be misread as flags, so only booleans pass.
pub fn maximize(value: Argument<'_, '_>) -> PyResult<PerObjective<bool>> {
    if let Ok(all) = value.extract::<bool>() {
        return Ok(PerObjective::All(all));
    }
    let each =
        value.try_iter().and_then(|flags| flags.map(|flag| flag?.extract::<bool>()).collect());
    each.map(PerObjective::Each).map_err(|_| {
        PyTypeError::new_err(format!(
            "maximize must be True, False, or one of them for each objective, not {value:?}"
        ))
    })
}

pub fn on_invalid(value: Argument<'_, '_>) -> PyResult<OnInvalid> {
    match value.extract() {
        Ok("raise") => Ok(OnInvalid::Raise),
        Ok("skip") => Ok(OnInvalid::Skip),
        _ => Err(PyValueError::new_err(format!(
            "on_invalid must be 'raise' or 'skip', not {value:?}"
        ))),
    }
}

/// The paths that a test forces, by the names of `Tuning::force`.
pub fn tuning(force: Option<Vec<String>>) -> PyResult<Tuning> {
    force
        .iter()
        .flatten()
        .try_fold(Tuning::default(), |so_far, name| so_far.force(name))
        .map_err(raised)
}

/// The options of a function, which then answers Ctrl-C.
pub fn options(
    maximized: Argument<'_, '_>,
    threads: Option<Argument<'_, '_>>,
    force: Option<Vec<String>>,
) -> PyResult<Options> {
    let options = Options::new().maximize(maximize(maximized)?).tuning(tuning(force)?);
    let options = options.interrupt(signals::interrupt());
    Ok(match optional_count(threads, "threads")? {
        Some(threads) => options.threads(threads),
        None => options,
    })
}
