//! Python's values as the core's, and back. The package reads users' data before it gets here.

use numpy::ndarray::Array2;
use numpy::prelude::*;
use numpy::{PyArray1, PyArray2, PyReadonlyArray2, PyUntypedArray};
use pareto_archive::{Options, PerObjective, Points, Tuning};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyList, PyTuple};
use smallvec::SmallVec;

use crate::errors::raised;
use crate::{plain, signals};

pub type Point = SmallVec<[f64; 16]>;

/// A table of points, read in place if it is already float64 in C order.
pub struct Rows<'py>(PyReadonlyArray2<'py, f64>);

impl<'py> Rows<'py> {
    /// None unless the table is plain and has values.
    pub fn if_plain(value: &Bound<'py, PyAny>) -> PyResult<Option<Self>> {
        plain::table(value).map(|array| Ok(Self(array.try_readonly()?))).transpose()
    }

    /// A table that the package has read, or made itself. `name` is the argument's, for errors.
    pub fn new(value: &Bound<'py, PyAny>, name: &str) -> PyResult<Self> {
        if let Some(rows) = Self::if_plain(value)? {
            return Ok(rows);
        }
        let array = match as_float_array(value, name)? {
            array if array.len()? == 0 && array.cast::<PyArray2<f64>>().is_err() => {
                table(value.py(), Vec::new(), 0)?
            }
            array => array.cast_into().map_err(|_| wrong_type(value, name, "a table"))?,
        };
        Ok(Self(array.try_readonly()?))
    }

    pub fn points(&self) -> PyResult<Points<'_>> {
        Points::new(self.0.as_slice()?, self.0.shape()[1]).map_err(raised)
    }
}

/// NumPy's own conversion, which is safe only for data that has no labels and no mask.
fn as_float_array<'py>(value: &Bound<'py, PyAny>, name: &str) -> PyResult<Bound<'py, PyAny>> {
    let is_bare = value.is_exact_instance_of::<PyUntypedArray>()
        || value.is_exact_instance_of::<PyList>()
        || value.is_exact_instance_of::<PyTuple>();
    if !is_bare {
        return Err(wrong_type(value, name, "a plain list or array"));
    }
    value.py().import("numpy")?.call_method1("require", (value, "float64", "CAE"))
}

/// A flat sequence that the package has read, or made itself. `name` is the argument's, for errors.
pub fn point(value: &Bound<'_, PyAny>, name: &str) -> PyResult<Point> {
    match point_if_plain(value) {
        Some(point) => Ok(point),
        None => vector(value, name).map(Point::from_vec),
    }
}

pub fn point_if_plain(value: &Bound<'_, PyAny>) -> Option<Point> {
    let mut point = Point::new();
    plain::read_vector(value, |number| point.push(number)).then_some(point)
}

/// Like `point`, for a long sequence.
pub fn vector(value: &Bound<'_, PyAny>, name: &str) -> PyResult<Vec<f64>> {
    match vector_if_plain(value) {
        Some(values) => Ok(values),
        None => vector_if_plain(&as_float_array(value, name)?)
            .ok_or_else(|| wrong_type(value, name, "a flat sequence of numbers")),
    }
}

pub fn vector_if_plain(value: &Bound<'_, PyAny>) -> Option<Vec<f64>> {
    if let Some(values) = value.cast_exact::<PyArray1<f64>>().ok().and_then(|a| a.to_vec().ok()) {
        return Some(values);
    }
    let mut values = Vec::new();
    plain::read_vector(value, |number| values.push(number)).then_some(values)
}

#[pyfunction]
fn plain_table<'py>(value: &Bound<'py, PyAny>) -> Option<Bound<'py, PyArray2<f64>>> {
    plain::table(value)
}

#[pyfunction]
fn plain_vector<'py>(value: &Bound<'py, PyAny>) -> Option<Bound<'py, PyArray1<f64>>> {
    vector_if_plain(value).map(|values| PyArray1::from_vec(value.py(), values))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(plain_table, module)?)?;
    module.add_function(wrap_pyfunction!(plain_vector, module)?)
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
