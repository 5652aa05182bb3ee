//! The paper's formulas, and its sets of regions.

use numpy::PyArray2;
use pareto_archive::{Error, Options, Points, theory};
use pyo3::prelude::*;

use crate::convert::{self, Rows};
use crate::errors::raised;

type Argument<'a, 'py> = &'a Bound<'py, PyAny>;
type Regions<'py> = PyResult<Bound<'py, PyArray2<i64>>>;

fn count(
    formula: fn(usize, usize) -> Result<u128, Error>,
    n_objectives: Argument<'_, '_>,
    divisions: Argument<'_, '_>,
) -> PyResult<u128> {
    let n_objectives = convert::count(n_objectives, "n_objectives")?;
    formula(n_objectives, convert::count(divisions, "divisions")?).map_err(raised)
}

#[pyfunction]
fn max_noninferior_regions(
    n_objectives: Argument<'_, '_>,
    divisions: Argument<'_, '_>,
) -> PyResult<u128> {
    count(theory::max_noninferior_regions, n_objectives, divisions)
}

#[pyfunction]
fn guaranteed_capacity(
    n_objectives: Argument<'_, '_>,
    divisions: Argument<'_, '_>,
) -> PyResult<u128> {
    count(theory::guaranteed_capacity, n_objectives, divisions)
}

#[pyfunction]
fn max_critical_regions(
    n_objectives: Argument<'_, '_>,
    divisions: Argument<'_, '_>,
) -> PyResult<u128> {
    count(theory::max_critical_regions, n_objectives, divisions)
}

#[pyfunction]
fn divisions_for(capacity: Argument<'_, '_>, n_objectives: Argument<'_, '_>) -> PyResult<usize> {
    let capacity = convert::count(capacity, "capacity")?;
    theory::divisions_for(capacity, convert::count(n_objectives, "n_objectives")?).map_err(raised)
}

fn regions<'py>(
    points: Argument<'_, 'py>,
    divisions: Argument<'_, 'py>,
    maximize: Argument<'_, 'py>,
    find: impl FnOnce(Points<'_>, usize, &Options) -> Result<Vec<Vec<usize>>, Error> + Send,
) -> Regions<'py> {
    let (py, options) = (points.py(), convert::options(maximize, None, None)?);
    let (rows, divisions) = (Rows::new(points, "Z")?, convert::count(divisions, "divisions")?);
    let points = rows.points()?;
    let found = py.detach(|| find(points, divisions, &options)).map_err(raised)?;
    let indices = found.into_iter().flatten().map(|index| index as i64);
    convert::table(py, indices.collect(), points.n_objectives())
}

#[pyfunction]
fn occupied_regions<'py>(
    points: Argument<'_, 'py>,
    divisions: Argument<'_, 'py>,
    maximize: Argument<'_, 'py>,
) -> Regions<'py> {
    regions(points, divisions, maximize, |z, div, how| theory::occupied_regions(z, div, how))
}

#[pyfunction]
fn critical_regions<'py>(
    points: Argument<'_, 'py>,
    divisions: Argument<'_, 'py>,
    maximize: Argument<'_, 'py>,
) -> Regions<'py> {
    regions(points, divisions, maximize, |z, div, how| theory::critical_regions(z, div, how))
}

#[pyfunction]
fn noninferior_regions<'py>(
    points: Argument<'_, 'py>,
    divisions: Argument<'_, 'py>,
    maximize: Argument<'_, 'py>,
) -> Regions<'py> {
    regions(points, divisions, maximize, |z, div, how| theory::noninferior_regions(z, div, how))
}

#[pyfunction]
fn upper_bounds_converge(points: Argument<'_, '_>, maximize: Argument<'_, '_>) -> PyResult<bool> {
    let (rows, options) = (Rows::new(points, "Z")?, convert::options(maximize, None, None)?);
    let points = rows.points()?;
    maximize.py().detach(|| theory::upper_bounds_converge(points, &options)).map_err(raised)
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(max_noninferior_regions, module)?)?;
    module.add_function(wrap_pyfunction!(guaranteed_capacity, module)?)?;
    module.add_function(wrap_pyfunction!(max_critical_regions, module)?)?;
    module.add_function(wrap_pyfunction!(divisions_for, module)?)?;
    module.add_function(wrap_pyfunction!(occupied_regions, module)?)?;
    module.add_function(wrap_pyfunction!(critical_regions, module)?)?;
    module.add_function(wrap_pyfunction!(noninferior_regions, module)?)?;
    module.add_function(wrap_pyfunction!(upper_bounds_converge, module)?)
}
