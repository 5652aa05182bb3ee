//! Dominance, and the fronts of a table: their rows, the room around each, and the one to pick.

use numpy::{PyArray1, PyReadonlyArray2, PyUntypedArrayMethods};
use pyo3::prelude::*;

use crate::errors::{Context, raised, raised_in};
use crate::input::arguments::{self, Argument, optional_count, options};
use crate::input::names::PyNames;
use crate::input::plain;
use crate::input::table::{Borrowed, on_points, on_table};
use crate::output::{self, Floats, Indices};

/// None unless both points are plain. Programs call this in loops, so plain ones skip the reader.
#[pyfunction]
#[pyo3(signature = (a, b, maximize, names=None))]
pub fn dominates(
    a: Argument<'_, '_>,
    b: Argument<'_, '_>,
    maximize: Argument<'_, '_>,
    names: Option<PyRef<'_, PyNames>>,
) -> PyResult<Option<bool>> {
    let options = options(maximize, None, None)?;
    let context = Context { names: names.as_deref().map(|names| &names.0), ..Context::default() };
    let points = plain::point(a).zip(plain::point(b));
    let answer = points.map(|(a, b)| pareto_archive::dominates(&a, &b, &options));
    answer.transpose().map_err(|error| raised_in(error, context))
}

#[pyfunction]
pub fn weakly_outperforms(
    a: Argument<'_, '_>,
    b: Argument<'_, '_>,
    maximize: Argument<'_, '_>,
) -> PyResult<bool> {
    let options = options(maximize, None, None)?;
    on_points([("A", a), ("B", b)], |[a, b]| pareto_archive::weakly_outperforms(a, b, &options))
}

#[pyfunction]
pub fn total_violations(constraints: PyReadonlyArray2<'_, f64>) -> PyResult<Floats<'_>> {
    let totals = pareto_archive::total_violations(constraints.as_slice()?, constraints.shape()[0]);
    Ok(PyArray1::from_vec(constraints.py(), totals.map_err(raised)?))
}

#[pyfunction]
#[pyo3(signature = (points, keep_duplicates, maximize, threads, force=None))]
pub fn is_nondominated<'py>(
    points: Argument<'_, 'py>,
    keep_duplicates: bool,
    maximize: Argument<'_, 'py>,
    threads: Option<Argument<'_, 'py>>,
    force: Option<Vec<String>>,
) -> PyResult<Bound<'py, PyArray1<bool>>> {
    let (py, options) = (points.py(), options(maximize, threads, force)?);
    let borrowed = Borrowed::new(points, "points")?;
    let (table, groups) = (borrowed.table()?, borrowed.groups()?);
    let marks = py.detach(|| table.is_nondominated(groups, keep_duplicates, &options));
    Ok(PyArray1::from_vec(py, marks.map_err(|error| borrowed.raised(error))?))
}

#[pyfunction]
#[pyo3(signature = (points, enough, maximize, threads, force=None))]
pub fn pareto_ranks<'py>(
    points: Argument<'_, 'py>,
    enough: Option<Argument<'_, 'py>>,
    maximize: Argument<'_, 'py>,
    threads: Option<Argument<'_, 'py>>,
    force: Option<Vec<String>>,
) -> PyResult<Indices<'py>> {
    let (py, options) = (points.py(), options(maximize, threads, force)?);
    let (borrowed, enough) = (Borrowed::new(points, "points")?, optional_count(enough, "enough")?);
    let (table, groups) = (borrowed.table()?, borrowed.groups()?);
    let ranks = py.detach(|| table.pareto_ranks(groups, enough, &options));
    Ok(output::indices(py, ranks.map_err(|error| borrowed.raised(error))?))
}

#[pyfunction]
pub fn sorted_fronts(
    points: Argument<'_, '_>,
    enough: Argument<'_, '_>,
    maximize: Argument<'_, '_>,
) -> PyResult<Vec<Vec<usize>>> {
    let (options, enough) = (options(maximize, None, None)?, arguments::count(enough, "enough")?);
    on_points([("points", points)], |[rows]| {
        pareto_archive::sorted_fronts(rows, Some(enough), &options)
    })
}

#[pyfunction]
pub fn crowding_distances<'py>(
    points: Argument<'_, 'py>,
    maximize: Argument<'_, 'py>,
) -> PyResult<Floats<'py>> {
    let options = options(maximize, None, None)?;
    Ok(PyArray1::from_vec(points.py(), on_table(points, |all| all.crowding_distances(&options))?))
}

#[pyfunction]
pub fn knee(
    points: Argument<'_, '_>,
    maximize: Argument<'_, '_>,
    threads: Option<Argument<'_, '_>>,
) -> PyResult<usize> {
    let options = options(maximize, threads, None)?;
    on_table(points, |table| table.knee(&options))
}

#[pyfunction]
pub fn compromise(
    points: Argument<'_, '_>,
    weights: Option<Argument<'_, '_>>,
    maximize: Argument<'_, '_>,
    threads: Option<Argument<'_, '_>>,
) -> PyResult<usize> {
    let options = options(maximize, threads, None)?;
    let weights = weights.map(|weights| arguments::point(weights, "weights")).transpose()?;
    on_table(points, |table| table.compromise(weights.as_deref(), &options))
}

#[pyfunction]
pub fn usual_worst<'py>(
    points: Argument<'_, 'py>,
    maximize: Argument<'_, 'py>,
) -> PyResult<Floats<'py>> {
    let options = options(maximize, None, None)?;
    let worst =
        on_points([("points", points)], |[rows]| pareto_archive::usual_worst(rows, &options))?;
    Ok(PyArray1::from_vec(points.py(), worst))
}
