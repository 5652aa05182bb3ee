//! Estimated volumes, and the choice of rows by them.

use numpy::PyArray1;
use pyo3::prelude::*;

use crate::convert::{self, Rows};
use crate::errors::raised;

#[pyfunction]
#[pyo3(signature = (points, reference, rays, seed, maximize, threads, force=None))]
fn estimate_hypervolume(
    points: &Bound<'_, PyAny>,
    reference: &Bound<'_, PyAny>,
    rays: Option<&Bound<'_, PyAny>>,
    seed: &Bound<'_, PyAny>,
    maximize: &Bound<'_, PyAny>,
    threads: Option<&Bound<'_, PyAny>>,
    force: Option<Vec<String>>,
) -> PyResult<(f64, f64)> {
    let (py, options) = (points.py(), convert::options(maximize, threads, force)?);
    let rays = rays.map(|rays| convert::count(rays, "rays")).transpose()?;
    let seed = convert::count(seed, "seed")?;
    let (rows, reference) = (Rows::new(points, "points")?, convert::point(reference, "reference")?);
    let rows = rows.points()?;
    let estimate = py
        .detach(|| pareto_archive::estimate_hypervolume(rows, &reference, rays, seed, &options))
        .map_err(raised)?;
    Ok((estimate.value, estimate.error))
}

#[pyfunction]
#[pyo3(signature = (points, k, reference, maximize, threads, force=None))]
fn select_by_estimate<'py>(
    points: &Bound<'py, PyAny>,
    k: &Bound<'py, PyAny>,
    reference: Option<&Bound<'py, PyAny>>,
    maximize: &Bound<'py, PyAny>,
    threads: Option<&Bound<'py, PyAny>>,
    force: Option<Vec<String>>,
) -> PyResult<Bound<'py, PyArray1<i64>>> {
    let (py, options) = (points.py(), convert::options(maximize, threads, force)?);
    let (rows, count) = (Rows::new(points, "points")?, convert::count(k, "k")?);
    let reference = reference.map(|point| convert::point(point, "reference")).transpose()?;
    let rows = rows.points()?;
    let chosen = py
        .detach(|| pareto_archive::select_by_estimate(rows, count, reference.as_deref(), &options))
        .map_err(raised)?;
    Ok(convert::indices(py, chosen.into_iter().map(|row| row as u64)))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(estimate_hypervolume, module)?)?;
    module.add_function(wrap_pyfunction!(select_by_estimate, module)?)
}
