//! Dominance between points and between sets.

use numpy::PyArray1;
use pyo3::prelude::*;

use crate::convert::{self, Rows};
use crate::errors::raised;

/// None unless both points are plain. Programs call this in loops, so plain ones skip the reader.
#[pyfunction]
fn dominates(
    a: &Bound<'_, PyAny>,
    b: &Bound<'_, PyAny>,
    maximize: &Bound<'_, PyAny>,
) -> PyResult<Option<bool>> {
    let options = convert::options(maximize, None, None)?;
    let points = convert::point_if_plain(a).zip(convert::point_if_plain(b));
    points.map(|(a, b)| pareto_archive::dominates(&a, &b, &options)).transpose().map_err(raised)
}

#[pyfunction]
fn weakly_outperforms(
    a: &Bound<'_, PyAny>,
    b: &Bound<'_, PyAny>,
    maximize: &Bound<'_, PyAny>,
) -> PyResult<bool> {
    let options = convert::options(maximize, None, None)?;
    let (a, b) = (Rows::new(a, "A")?, Rows::new(b, "B")?);
    let (a, b) = (a.points()?, b.points()?);
    maximize.py().detach(|| pareto_archive::weakly_outperforms(a, b, &options)).map_err(raised)
}

#[pyfunction]
#[pyo3(signature = (points, keep_duplicates, maximize, threads, force=None))]
fn is_nondominated<'py>(
    points: &Bound<'py, PyAny>,
    keep_duplicates: bool,
    maximize: &Bound<'py, PyAny>,
    threads: Option<&Bound<'py, PyAny>>,
    force: Option<Vec<String>>,
) -> PyResult<Bound<'py, PyArray1<bool>>> {
    let (py, options) = (points.py(), convert::options(maximize, threads, force)?);
    let rows = Rows::new(points, "points")?;
    let points = rows.points()?;
    let marks = py.detach(|| pareto_archive::is_nondominated(points, keep_duplicates, &options));
    Ok(PyArray1::from_vec(py, marks.map_err(raised)?))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(dominates, module)?)?;
    module.add_function(wrap_pyfunction!(weakly_outperforms, module)?)?;
    module.add_function(wrap_pyfunction!(is_nondominated, module)?)
}
