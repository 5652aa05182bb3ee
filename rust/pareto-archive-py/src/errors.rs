//! The one place where the core's errors become Python's.

use pareto_archive::Error;
use pyo3::exceptions::{PyOverflowError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;

use crate::signals;

pub fn raised(error: Error) -> PyErr {
    match error {
        Error::Interrupted => signals::take_raised(),
        Error::Caller(cause) => match cause.downcast::<PyErr>() {
            Ok(original) => *original,
            Err(other) => PyRuntimeError::new_err(other.to_string()),
        },
        Error::Io(cause) => cause.into(),
        Error::Overflow { .. } => PyOverflowError::new_err(error.to_string()),
        _ => PyValueError::new_err(error.to_string()),
    }
}

/// For offers, where an invalid point has one more remedy.
pub fn raised_by_offer(error: Error) -> PyErr {
    match error {
        Error::InvalidValue { .. } | Error::InvalidViolation { .. } => {
            PyValueError::new_err(format!("{error}, or pass on_invalid=\"skip\" to Archive"))
        }
        _ => raised(error),
    }
}

/// For files, where Python's `OSError` carries the number and the path.
pub fn raised_by_file(error: Error, path: &std::path::Path) -> PyErr {
    let Error::Io(cause) = &error else { return raised(error) };
    let Some(number) = cause.raw_os_error().filter(|_| cfg!(unix)) else { return raised(error) };
    let message = cause.to_string().replace(&format!(" (os error {number})"), "");
    pyo3::exceptions::PyOSError::new_err((number, message, path.as_os_str().to_owned()))
}
