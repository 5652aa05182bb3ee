//! The fronts of a table: ranks, spacing within a front, and the one row to pick.

use numpy::{PyArray1, PyReadonlyArray1};
use pareto_archive::{FrontFilter, OnInvalid};
use pyo3::prelude::*;

use crate::convert::{self, Rows};
use crate::errors::raised;

#[pyfunction]
#[pyo3(signature = (points, violations, enough, maximize, threads, force=None))]
fn pareto_ranks<'py>(
    points: &Bound<'py, PyAny>,
    violations: Option<PyReadonlyArray1<'py, f64>>,
    enough: Option<&Bound<'py, PyAny>>,
    maximize: &Bound<'py, PyAny>,
    threads: Option<&Bound<'py, PyAny>>,
    force: Option<Vec<String>>,
) -> PyResult<Bound<'py, PyArray1<i64>>> {
    let (py, options) = (points.py(), convert::options(maximize, threads, force)?);
    let enough = enough.map(|enough| convert::count(enough, "enough")).transpose()?;
    let violations = violations.as_ref().map(|array| array.as_slice()).transpose()?;
    let rows = Rows::new(points, "points")?;
    let rows = rows.points()?;
    let ranks = py.detach(|| pareto_archive::pareto_ranks(rows, violations, enough, &options));
    Ok(PyArray1::from_vec(py, ranks.map_err(raised)?.into_iter().map(|rank| rank as i64).collect()))
}

#[pyfunction]
fn mark_fronts<'py>(
    points: &Bound<'py, PyAny>,
    violations: Option<PyReadonlyArray1<'py, f64>>,
    groups: Option<PyReadonlyArray1<'py, u64>>,
    skip: bool,
    keep_duplicates: bool,
    maximize: &Bound<'py, PyAny>,
    threads: Option<&Bound<'py, PyAny>>,
) -> PyResult<Bound<'py, PyArray1<bool>>> {
    let (py, options) = (points.py(), convert::options(maximize, threads, None)?);
    let on_invalid = if skip { OnInvalid::Skip } else { OnInvalid::Raise };
    let mut filter = FrontFilter::new().on_invalid(on_invalid).keep_duplicates(keep_duplicates);
    if let Some(violations) = &violations {
        filter = filter.violations(violations.as_slice()?);
    }
    if let Some(groups) = &groups {
        filter = filter.groups(groups.as_slice()?);
    }
    let rows = Rows::new(points, "points")?;
    let rows = rows.points()?;
    Ok(PyArray1::from_vec(py, py.detach(|| filter.mark(rows, &options)).map_err(raised)?))
}

#[pyfunction]
fn crowding_distances<'py>(
    points: &Bound<'py, PyAny>,
    maximize: &Bound<'py, PyAny>,
) -> PyResult<Bound<'py, PyArray1<f64>>> {
    let (py, options) = (points.py(), convert::options(maximize, None, None)?);
    let rows = Rows::new(points, "points")?;
    let rows = rows.points()?;
    let distances = py.detach(|| pareto_archive::crowding_distances(rows, &options));
    Ok(PyArray1::from_vec(py, distances.map_err(raised)?))
}

#[pyfunction]
fn knee(
    points: &Bound<'_, PyAny>,
    maximize: &Bound<'_, PyAny>,
    threads: Option<&Bound<'_, PyAny>>,
) -> PyResult<usize> {
    let (rows, options) =
        (Rows::new(points, "points")?, convert::options(maximize, threads, None)?);
    let rows = rows.points()?;
    points.py().detach(|| pareto_archive::knee(rows, &options)).map_err(raised)
}

#[pyfunction]
fn compromise(
    points: &Bound<'_, PyAny>,
    weights: Option<&Bound<'_, PyAny>>,
    maximize: &Bound<'_, PyAny>,
    threads: Option<&Bound<'_, PyAny>>,
) -> PyResult<usize> {
    let (rows, options) =
        (Rows::new(points, "points")?, convert::options(maximize, threads, None)?);
    let weights = weights.map(|weights| convert::point(weights, "weights")).transpose()?;
    let (py, rows) = (points.py(), rows.points()?);
    py.detach(|| pareto_archive::compromise(rows, weights.as_deref(), &options)).map_err(raised)
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(pareto_ranks, module)?)?;
    module.add_function(wrap_pyfunction!(mark_fronts, module)?)?;
    module.add_function(wrap_pyfunction!(crowding_distances, module)?)?;
    module.add_function(wrap_pyfunction!(knee, module)?)?;
    module.add_function(wrap_pyfunction!(compromise, module)?)
}
