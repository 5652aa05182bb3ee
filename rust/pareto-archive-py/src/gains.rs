//! Volumes in relation to something: to other points, to earlier rows, or to an ideal.

use numpy::PyArray1;
use pyo3::prelude::*;

use crate::convert::{self, Rows};
use crate::errors::raised;
use crate::long_calls::{Exact, watch};

#[pyfunction]
#[pyo3(signature = (candidates, points, reference, maximize, threads, force=None))]
fn hypervolume_improvement<'py>(
    candidates: &Bound<'py, PyAny>,
    points: &Bound<'py, PyAny>,
    reference: &Bound<'py, PyAny>,
    maximize: &Bound<'py, PyAny>,
    threads: Option<&Bound<'py, PyAny>>,
    force: Option<Vec<String>>,
) -> PyResult<Bound<'py, PyArray1<f64>>> {
    let (py, options) = (points.py(), convert::options(maximize, threads, force)?);
    let (candidates, points) = (Rows::new(candidates, "candidates")?, Rows::new(points, "points")?);
    let (candidates, points) = (candidates.points()?, points.points()?);
    let reference = convert::point(reference, "reference")?;
    let _watch = watch(Exact::Volume);
    let gains = py.detach(|| {
        pareto_archive::hypervolume_improvement(candidates, points, &reference, &options)
    });
    Ok(PyArray1::from_vec(py, gains.map_err(raised)?))
}

#[pyfunction]
#[pyo3(signature = (points, reference, maximize, threads, force=None))]
fn hypervolume_history<'py>(
    points: &Bound<'py, PyAny>,
    reference: &Bound<'py, PyAny>,
    maximize: &Bound<'py, PyAny>,
    threads: Option<&Bound<'py, PyAny>>,
    force: Option<Vec<String>>,
) -> PyResult<Bound<'py, PyArray1<f64>>> {
    let (py, options) = (points.py(), convert::options(maximize, threads, force)?);
    let (rows, reference) = (Rows::new(points, "points")?, convert::point(reference, "reference")?);
    let rows = rows.points()?;
    let _watch = watch(Exact::Volume);
    let volumes = py.detach(|| pareto_archive::hypervolume_history(rows, &reference, &options));
    Ok(PyArray1::from_vec(py, volumes.map_err(raised)?))
}

#[pyfunction]
fn normalized_hypervolume(
    points: &Bound<'_, PyAny>,
    reference: &Bound<'_, PyAny>,
    ideal: &Bound<'_, PyAny>,
    maximize: &Bound<'_, PyAny>,
    threads: Option<&Bound<'_, PyAny>>,
) -> PyResult<f64> {
    let (py, options) = (points.py(), convert::options(maximize, threads, None)?);
    let (rows, reference) = (Rows::new(points, "points")?, convert::point(reference, "reference")?);
    let (rows, ideal) = (rows.points()?, convert::point(ideal, "ideal")?);
    let _watch = watch(Exact::Volume);
    py.detach(|| pareto_archive::normalized_hypervolume(rows, &reference, &ideal, &options))
        .map_err(raised)
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(hypervolume_improvement, module)?)?;
    module.add_function(wrap_pyfunction!(hypervolume_history, module)?)?;
    module.add_function(wrap_pyfunction!(normalized_hypervolume, module)?)
}
