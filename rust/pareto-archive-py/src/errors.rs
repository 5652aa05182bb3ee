//! The one place where the core's errors become Python's.

use pareto_archive::{Error, Names};
use pyo3::exceptions::{PyOSError, PyOverflowError, PyRuntimeError, PyTypeError, PyValueError};
use pyo3::prelude::*;

use crate::runtime::signals;

/// What a call knows that helps to word an invalid value.
#[derive(Clone, Copy, Default)]
pub struct Context<'a> {
    /// The argument that holds the value, if several could.
    pub argument: Option<&'a str>,
    pub names: Option<&'a Names>,
    /// How the caller can have such a point skipped, if there is a way.
    pub way_to_skip: Option<&'static str>,
}

pub fn raised(error: Error) -> PyErr {
    raised_in(error, Context::default())
}

pub fn raised_in(error: Error, context: Context<'_>) -> PyErr {
    match error {
        Error::InvalidValue { .. } | Error::InvalidViolation { .. } => {
            let names = context.names.filter(|names| !names.are_positions());
            let cause = error.with_names(names.map_or(&[], Names::labels));
            let argument = context.argument.map(|name| format!("{name}: ")).unwrap_or_default();
            let remedy = context.way_to_skip.map(|way| format!(", or {way}")).unwrap_or_default();
            PyValueError::new_err(format!("{argument}{cause}{remedy}"))
        }
        Error::Interrupted => signals::take_raised(),
        Error::Caller(cause) => match cause.downcast::<PyErr>() {
            Ok(original) => *original,
            Err(other) => PyRuntimeError::new_err(other.to_string()),
        },
        Error::Io(cause) => cause.into(),
        Error::Overflow { .. } => PyOverflowError::new_err(error.to_string()),
        Error::UnknownName { ref names, .. } if names.is_empty() => {
            PyTypeError::new_err(error.to_string())
        }
        _ => PyValueError::new_err(error.to_string()),
    }
}

/// For files, where Python's `OSError` carries the number and the path.
pub fn raised_by_file(py: Python<'_>, error: Error, path: &std::path::Path) -> PyErr {
    let Error::Io(cause) = &error else { return raised(error) };
    let Some(number) = cause.raw_os_error() else { return raised(error) };
    let path = path.as_os_str().to_owned();
    let (module, function) =
        if cfg!(windows) { ("ctypes", "FormatError") } else { ("os", "strerror") };
    match py.import(module).and_then(|module| module.call_method1(function, (number,))) {
        // Windows has numbers of its own. From one in the fourth place, Python works out the errno.
        Ok(message) if cfg!(windows) => PyOSError::new_err((0, message.unbind(), path, number)),
        Ok(message) => PyOSError::new_err((number, message.unbind(), path)),
        Err(failure) => failure,
    }
}
