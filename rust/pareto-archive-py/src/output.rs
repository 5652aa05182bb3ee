//! The core's results as NumPy arrays.

use numpy::ndarray::Array2;
use numpy::{Element, IntoPyArray, PyArray1, PyArray2};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

pub type Floats<'py> = Bound<'py, PyArray1<f64>>;
pub type Indices<'py> = Bound<'py, PyArray1<i64>>;
pub type Matrix<'py, T = f64> = Bound<'py, PyArray2<T>>;

/// Rows laid end to end, as an array that owns them.
pub fn matrix<T: Element>(py: Python<'_>, values: Vec<T>, width: usize) -> PyResult<Matrix<'_, T>> {
    let rows = Array2::from_shape_vec((values.len() / width.max(1), width), values);
    Ok(rows.map_err(|error| PyValueError::new_err(error.to_string()))?.into_pyarray(py))
}

/// Ids, in the type that NumPy indexes with.
pub fn ids(py: Python<'_>, ids: impl IntoIterator<Item = u64>) -> Indices<'_> {
    PyArray1::from_iter(py, ids.into_iter().map(u64::cast_signed))
}

/// The same, for row numbers and ranks.
pub fn indices(py: Python<'_>, numbers: Vec<usize>) -> Indices<'_> {
    ids(py, numbers.into_iter().map(|number| number as u64))
}
