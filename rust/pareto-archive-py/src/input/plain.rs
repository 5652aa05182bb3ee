//! Plain data: lists, tuples and NumPy arrays of numbers that a float holds exactly.
//!
//! It has no labels, no missing values and no digits to lose, so it can be read here at once. For
//! anything else these functions decline, and the package's reader decides what it means.

use numpy::ndarray::{Dimension, Ix1};
use numpy::prelude::*;
use numpy::{Element, PyArray, PyArray1, PyArray2, PyUntypedArray};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyFloat, PyInt, PyList, PyTuple};
use smallvec::SmallVec;

pub type Point = SmallVec<[f64; 16]>;

/// A float holds every whole number up to here.
const LAST_EXACT: u64 = 1 << 53;

pub fn point(value: &Bound<'_, PyAny>) -> Option<Point> {
    let mut point = Point::new();
    read_vector(value, |number| point.push(number)).then_some(point)
}

/// Like `point`, for a sequence of any length.
pub fn vector(value: &Bound<'_, PyAny>) -> Option<Vec<f64>> {
    if let Some(values) = value.cast_exact::<PyArray1<f64>>().ok().and_then(|a| a.to_vec().ok()) {
        return Some(values);
    }
    let mut values = Vec::new();
    read_vector(value, |number| values.push(number)).then_some(values)
}

/// A flat sequence as float64 in C order: the array itself if it is that already.
#[pyfunction]
pub fn plain_vector<'py>(value: &Bound<'py, PyAny>) -> Option<Bound<'py, PyArray1<f64>>> {
    match value.cast_exact::<PyArray1<f64>>() {
        Ok(array) if array.is_c_contiguous() && array.is_aligned() => Some(array.clone()),
        _ => vector(value).map(|values| PyArray1::from_vec(value.py(), values)),
    }
}

/// Gives each value of a flat sequence to `push`. False if it is not plain, perhaps after some.
#[inline(always)]
pub fn read_vector(value: &Bound<'_, PyAny>, mut push: impl FnMut(f64)) -> bool {
    let mut take = |number: Option<f64>| number.map(&mut push).is_some();
    if let Ok(list) = value.cast_exact::<PyList>() {
        list.iter().all(|item| take(number(&item)))
    } else if let Ok(tuple) = value.cast_exact::<PyTuple>() {
        tuple.iter_borrowed().all(|item| take(number(&item)))
    } else if let Ok(array) = value.cast_exact::<PyArray1<f64>>() {
        all_items(array, take)
    } else if let Ok(array) = value.cast_exact::<PyArray1<f32>>() {
        all_items(array, |item| take(item.map(f64::from)))
    } else if let Ok(array) = value.cast_exact::<PyArray1<i64>>() {
        all_items(array, |item| take(item.and_then(exact)))
    } else if let Ok(array) = value.cast_exact::<PyArray1<i32>>() {
        all_items(array, |item| take(item.map(f64::from)))
    } else {
        converted::<Ix1>(value).is_some_and(|array| all_items(&array, take))
    }
}

#[inline(always)]
fn all_items<T: Element>(
    array: &Bound<'_, PyArray1<T>>,
    mut take: impl FnMut(Option<T>) -> bool,
) -> bool {
    array.is_aligned() && (0..array.len()).all(|index| take(array.get_owned(index)))
}

/// An array of real numbers, of any type and layout, as a new one of float64 in C order.
#[inline(never)]
fn converted<'py, D: Dimension>(value: &Bound<'py, PyAny>) -> Option<Bound<'py, PyArray<f64, D>>> {
    let (py, array) = (value.py(), value.cast_exact::<PyUntypedArray>().ok()?);
    let (kind, size) = (array.dtype().kind(), array.dtype().itemsize());
    if Some(array.ndim()) != D::NDIM || !b"biuf".contains(&kind) || size > 8 {
        return None;
    }
    let floats = value.call_method1(intern!(py, "astype"), (f64::get_dtype(py), intern!(py, "C")));
    let floats = floats.ok()?.cast_into::<PyArray<f64, D>>().ok()?;
    // A larger whole number may have been rounded to the limit itself, so that is declined too.
    let are_exact = |all: &[f64]| all.iter().fold(true, |so, v| so & (v.abs() < LAST_EXACT as f64));
    let is_exact =
        kind == b'f' || size < 8 || are_exact(floats.try_readonly().ok()?.as_slice().ok()?);
    is_exact.then_some(floats)
}

/// A table that has values, as float64 in C order: the array itself if it is that already.
#[pyfunction]
pub fn plain_table<'py>(value: &Bound<'py, PyAny>) -> Option<Bound<'py, PyArray2<f64>>> {
    if value.is_exact_instance_of::<PyUntypedArray>() {
        let usable = value.cast::<PyArray2<f64>>().ok();
        let usable = usable.filter(|array| array.is_c_contiguous() && array.is_aligned());
        return usable.cloned().or_else(|| converted(value)).filter(|array| !array.is_empty());
    }
    let (values, width) = match value.cast_exact::<PyList>() {
        Ok(list) => stacked(list.iter())?,
        Err(_) => stacked(value.cast_exact::<PyTuple>().ok()?.iter())?,
    };
    crate::output::matrix(value.py(), values, width).ok()
}

/// Whether the arguments of a small call can go to the core as they are. Reading them in the package
/// would add a quarter to its time.
#[pyfunction]
#[pyo3(signature = (points, maximize, reference=None))]
pub fn are_plain(
    points: &Bound<'_, PyAny>,
    maximize: &Bound<'_, PyAny>,
    reference: Option<&Bound<'_, PyAny>>,
) -> bool {
    points.cast_exact::<PyArray2<f64>>().is_ok_and(|table| !table.is_empty())
        && maximize.is_exact_instance_of::<PyBool>()
        && reference.is_none_or(|corner| read_vector(corner, drop))
}

/// The rows laid end to end, and their common length.
fn stacked<'py>(
    mut rows: impl ExactSizeIterator<Item = Bound<'py, PyAny>>,
) -> Option<(Vec<f64>, usize)> {
    let mut values = Vec::new();
    read_vector(&rows.next()?, |number| values.push(number)).then_some(())?;
    let width = values.len();
    values.try_reserve_exact(rows.len().checked_mul(width)?).ok()?;
    let are_alike = rows.all(|row| {
        let end = values.len() + width;
        read_vector(&row, |number| values.push(number)) && values.len() == end
    });
    (are_alike && width > 0).then_some((values, width))
}

#[inline]
pub fn number(item: &Bound<'_, PyAny>) -> Option<f64> {
    match item.cast::<PyFloat>() {
        Ok(float) => Some(float.value()),
        Err(_) if item.is_instance_of::<PyInt>() => exact(item.extract().ok()?),
        Err(_) => numpy_number(item),
    }
}

#[inline(never)]
fn numpy_number(item: &Bound<'_, PyAny>) -> Option<f64> {
    let (py, kind) = (item.py(), item.get_type());
    if kind.is(f32::get_dtype(py).typeobj()) {
        item.extract().ok()
    } else if kind.is(i64::get_dtype(py).typeobj()) || kind.is(i32::get_dtype(py).typeobj()) {
        exact(item.extract().ok()?)
    } else {
        None
    }
}

#[inline]
fn exact(whole: i64) -> Option<f64> {
    (whole.unsigned_abs() <= LAST_EXACT).then_some(whole as f64)
}
