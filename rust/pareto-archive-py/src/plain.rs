//! Plain data: lists, tuples and NumPy arrays of numbers that a float holds exactly.
//!
//! It has no labels, no missing values and no digits to lose, so it can be read here at once. For
//! anything else these functions decline, and the package's reader decides what it means.

use numpy::prelude::*;
use numpy::{Element, PyArray1, PyArray2};
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyInt, PyList, PyTuple};

/// A float holds every whole number up to here.
const LAST_EXACT: u64 = 1 << 53;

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
    } else {
        false
    }
}

#[inline(always)]
fn all_items<T: Element>(
    array: &Bound<'_, PyArray1<T>>,
    mut take: impl FnMut(Option<T>) -> bool,
) -> bool {
    array.is_aligned() && (0..array.len()).all(|index| take(array.get_owned(index)))
}

/// A table that has values, as float64 in C order: the array itself if it is that already.
pub fn table<'py>(value: &Bound<'py, PyAny>) -> Option<Bound<'py, PyArray2<f64>>> {
    if let Ok(array) = value.cast_exact::<PyArray2<f64>>() {
        let is_usable = array.is_c_contiguous() && array.is_aligned() && !array.is_empty();
        return is_usable.then(|| array.clone());
    }
    let (values, width) = match value.cast_exact::<PyList>() {
        Ok(list) => stacked(list.iter())?,
        Err(_) => stacked(value.cast_exact::<PyTuple>().ok()?.iter())?,
    };
    crate::convert::table(value.py(), values, width).ok()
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
fn number(item: &Bound<'_, PyAny>) -> Option<f64> {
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
