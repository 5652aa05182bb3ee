//! Hypervolume, and what is built on it.

use numpy::PyArray1;
use pareto_archive::{Error, Options, Points};
use pyo3::prelude::*;

use crate::convert::{self, Rows};
use crate::errors::raised;
use crate::long_calls::{Exact, watch};

/// Runs a function of some points and a reference without the interpreter lock.
fn measure<T: Send>(
    points: &Bound<'_, PyAny>,
    reference: &Bound<'_, PyAny>,
    options: &Options,
    function: impl FnOnce(Points<'_>, &[f64], &Options) -> Result<T, Error> + Send,
) -> PyResult<T> {
    let (rows, reference) = (Rows::new(points, "points")?, convert::point(reference, "reference")?);
    let rows = rows.points()?;
    let _watch = watch(Exact::Volume);
    points.py().detach(|| function(rows, &reference, options)).map_err(raised)
}

#[pyfunction]
#[pyo3(signature = (points, reference, maximize, threads, force=None))]
fn hypervolume(
    points: &Bound<'_, PyAny>,
    reference: &Bound<'_, PyAny>,
    maximize: &Bound<'_, PyAny>,
    threads: Option<&Bound<'_, PyAny>>,
    force: Option<Vec<String>>,
) -> PyResult<f64> {
    let options = convert::options(maximize, threads, force)?;
    measure(points, reference, &options, |rows, r, o| pareto_archive::hypervolume(rows, r, o))
}

#[pyfunction]
#[pyo3(signature = (points, reference, maximize, threads, force=None))]
fn hypervolume_contributions<'py>(
    points: &Bound<'py, PyAny>,
    reference: &Bound<'py, PyAny>,
    maximize: &Bound<'py, PyAny>,
    threads: Option<&Bound<'py, PyAny>>,
    force: Option<Vec<String>>,
) -> PyResult<Bound<'py, PyArray1<f64>>> {
    let options = convert::options(maximize, threads, force)?;
    let contributions = measure(points, reference, &options, |rows, reference, options| {
        pareto_archive::hypervolume_contributions(rows, reference, options)
    })?;
    Ok(PyArray1::from_vec(points.py(), contributions))
}

#[pyfunction]
fn hypervolume_losses(
    sets: Vec<Bound<'_, PyAny>>,
    front: &Bound<'_, PyAny>,
    reference: &Bound<'_, PyAny>,
    maximize: &Bound<'_, PyAny>,
) -> PyResult<(Vec<f64>, bool)> {
    let (sets, options) = (each_as_rows(&sets)?, convert::options(maximize, None, None)?);
    let sets: Vec<Points<'_>> = sets.iter().map(Rows::points).collect::<PyResult<_>>()?;
    let losses = measure(front, reference, &options, |front, reference, options| {
        pareto_archive::hypervolume_losses(&sets, front, reference, options)
    })?;
    Ok((losses.shares, losses.are_exact))
}

fn each_as_rows<'py>(sets: &[Bound<'py, PyAny>]) -> PyResult<Vec<Rows<'py>>> {
    sets.iter().map(|set| Rows::new(set, "each set of points")).collect()
}

#[pyfunction]
fn reference_point<'py>(
    sets: Vec<Bound<'py, PyAny>>,
    margin: &Bound<'py, PyAny>,
    maximize: &Bound<'py, PyAny>,
) -> PyResult<Bound<'py, PyArray1<f64>>> {
    let options = convert::options(maximize, None, None)?;
    let share = margin.extract().map_err(|_| convert::wrong_type(margin, "margin", "a number"))?;
    let sets = each_as_rows(&sets)?;
    let sets: Vec<Points<'_>> = sets.iter().map(Rows::points).collect::<PyResult<_>>()?;
    let reference = pareto_archive::reference_point(&sets, share, &options).map_err(raised)?;
    Ok(PyArray1::from_vec(margin.py(), reference))
}

#[pyfunction]
#[pyo3(signature = (points, k, reference, maximize, threads=None))]
fn select<'py>(
    points: &Bound<'py, PyAny>,
    k: &Bound<'py, PyAny>,
    reference: Option<&Bound<'py, PyAny>>,
    maximize: &Bound<'py, PyAny>,
    threads: Option<&Bound<'py, PyAny>>,
) -> PyResult<Bound<'py, PyArray1<i64>>> {
    let (py, options) = (points.py(), convert::options(maximize, threads, None)?);
    let (rows, count) = (Rows::new(points, "points")?, convert::count(k, "k")?);
    let reference = reference.map(|point| convert::point(point, "reference")).transpose()?;
    let rows = rows.points()?;
    // In two objectives the estimate would make the same, exact choice.
    let _watch = (rows.n_objectives() > 2).then(|| watch(Exact::Selection));
    let chosen = py.detach(|| pareto_archive::select(rows, count, reference.as_deref(), &options));
    Ok(convert::indices(py, chosen.map_err(raised)?.into_iter().map(|row| row as u64)))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(hypervolume, module)?)?;
    module.add_function(wrap_pyfunction!(hypervolume_contributions, module)?)?;
    module.add_function(wrap_pyfunction!(hypervolume_losses, module)?)?;
    module.add_function(wrap_pyfunction!(reference_point, module)?)?;
    module.add_function(wrap_pyfunction!(select, module)?)
}
