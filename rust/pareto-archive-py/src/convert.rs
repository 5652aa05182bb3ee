//! Python's values as the core's, and back. Unusual arrays go through `pareto_archive._arrays`.

use numpy::ndarray::Array2;
use numpy::prelude::*;
use numpy::{PyArray1, PyArray2, PyReadonlyArray2};
use pareto_archive::{Options, PerObjective, Points, Tuning};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyFloat, PyInt, PyList, PyTuple};
use smallvec::SmallVec;

use crate::errors::raised;
use crate::signals;

pub type Point = SmallVec<[f64; 16]>;

fn python_side<'py>(
    function: &str,
    value: &Bound<'py, PyAny>,
    name: &str,
) -> PyResult<Bound<'py, PyAny>> {
    value.py().import("pareto_archive._arrays")?.call_method1(function, (value, name))
}

/// A table of points, read in place if it is already float64 in C order.
pub struct Rows<'py>(PyReadonlyArray2<'py, f64>);

impl<'py> Rows<'py> {
    /// `name` is the argument's, for errors.
    pub fn new(value: &Bound<'py, PyAny>, name: &str) -> PyResult<Self> {
        let array = match value.cast_exact::<PyArray2<f64>>() {
            Ok(array) if array.is_c_contiguous() && array.is_aligned() && !array.is_empty() => {
                array.clone()
            }
            _ => python_side("as_rows", value, name)?.cast_into()?,
        };
        Ok(Self(array.try_readonly()?))
    }

    pub fn points(&self) -> PyResult<Points<'_>> {
        Points::new(self.0.as_slice()?, self.0.shape()[1]).map_err(raised)
    }
}

/// Any flat sequence of numbers. `name` is the argument's, for errors.
pub fn point(value: &Bound<'_, PyAny>, name: &str) -> PyResult<Point> {
    let mut point = Point::new();
    read_point(value, name, &mut point).map(|()| point)
}

/// Like `point`, into an empty one that need not then be moved.
#[inline(always)]
pub fn read_point(value: &Bound<'_, PyAny>, name: &str, point: &mut Point) -> PyResult<()> {
    let mut take = |number: Option<f64>| number.map(|number| point.push(number)).is_some();
    let plain = if let Ok(list) = value.cast_exact::<PyList>() {
        list.iter().all(|item| take(plain_number(&item)))
    } else if let Ok(tuple) = value.cast_exact::<PyTuple>() {
        tuple.iter_borrowed().all(|item| take(plain_number(&item)))
    } else if let Ok(array) = value.cast_exact::<PyArray1<f64>>() {
        array.is_aligned() && (0..array.len()).all(|index| take(array.get_owned(index)))
    } else {
        false
    };
    if !plain {
        *point = Point::from_vec(vector(value, name)?);
    }
    Ok(())
}

#[inline]
fn plain_number(item: &Bound<'_, PyAny>) -> Option<f64> {
    match item.cast::<PyFloat>() {
        Ok(float) => Some(float.value()),
        Err(_) => item.cast_exact::<PyInt>().ok()?.extract().ok(),
    }
}

pub fn vector(value: &Bound<'_, PyAny>, name: &str) -> PyResult<Vec<f64>> {
    Ok(python_side("as_vector", value, name)?.cast_into::<PyArray1<f64>>()?.to_vec()?)
}

/// A whole number from 0, with errors that name the argument.
pub fn count<T: TryFrom<u64>>(value: &Bound<'_, PyAny>, name: &str) -> PyResult<T> {
    if value.is_instance_of::<PyBool>() || !value.hasattr("__index__")? {
        return Err(wrong_type(value, name, "a whole number"));
    }
    match value.extract::<u64>().ok().and_then(|count| T::try_from(count).ok()) {
        Some(count) => Ok(count),
        None if value.lt(0)? => Err(PyValueError::new_err(format!("{name} must not be negative"))),
        None => Err(PyValueError::new_err(format!("{name} is too large: it must be below 2**64"))),
    }
}

pub fn wrong_type(value: &Bound<'_, PyAny>, name: &str, expected: &str) -> PyErr {
    match value.get_type().name() {
        Ok(found) => PyTypeError::new_err(format!("{name} must be {expected}, not {found}")),
        Err(error) => error,
    }
}

/// Indices would be misread as flags, so only booleans pass.
pub fn maximize(value: &Bound<'_, PyAny>) -> PyResult<PerObjective<bool>> {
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

/// The paths that a test forces, by the names of `Tuning::force`.
pub fn tuning(force: Option<Vec<String>>) -> PyResult<Tuning> {
    force
        .iter()
        .flatten()
        .try_fold(Tuning::default(), |so_far, name| so_far.force(name))
        .map_err(raised)
}

/// The options of a free function, which then answers Ctrl-C.
pub fn options(
    maximized: &Bound<'_, PyAny>,
    threads: Option<&Bound<'_, PyAny>>,
    force: Option<Vec<String>>,
) -> PyResult<Options> {
    let options = Options::new().maximize(maximize(maximized)?).tuning(tuning(force)?);
    let options = options.interrupt(signals::interrupt());
    Ok(match threads {
        Some(threads) => options.threads(count(threads, "threads")?),
        None => options,
    })
}

/// Rows laid end to end, as an array that owns them.
pub fn table<T: numpy::Element>(
    py: Python<'_>,
    values: Vec<T>,
    width: usize,
) -> PyResult<Bound<'_, PyArray2<T>>> {
    let table = Array2::from_shape_vec((values.len() / width.max(1), width), values);
    Ok(table.map_err(|error| PyValueError::new_err(error.to_string()))?.into_pyarray(py))
}

/// Ids or row numbers, in the type that NumPy indexes with.
pub fn indices(py: Python<'_>, ids: impl IntoIterator<Item = u64>) -> Bound<'_, PyArray1<i64>> {
    PyArray1::from_iter(py, ids.into_iter().map(u64::cast_signed))
}
