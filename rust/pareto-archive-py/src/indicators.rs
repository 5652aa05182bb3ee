//! Distances from a set of points to a front.

use pareto_archive::{Error, Options, Points};
use pyo3::prelude::*;

use crate::convert::{self, Rows};
use crate::errors::raised;

fn measure(
    points: &Bound<'_, PyAny>,
    front: &Bound<'_, PyAny>,
    maximize: &Bound<'_, PyAny>,
    threads: Option<&Bound<'_, PyAny>>,
    indicator: for<'a> fn(Points<'a>, Points<'a>, &Options) -> Result<f64, Error>,
) -> PyResult<f64> {
    let options = convert::options(maximize, threads, None)?;
    let (points, front) = (Rows::new(points, "points")?, Rows::new(front, "front")?);
    let (points, front) = (points.points()?, front.points()?);
    maximize.py().detach(|| indicator(points, front, &options)).map_err(raised)
}

#[pyfunction]
#[pyo3(signature = (points, front, maximize, threads=None))]
fn additive_epsilon(
    points: &Bound<'_, PyAny>,
    front: &Bound<'_, PyAny>,
    maximize: &Bound<'_, PyAny>,
    threads: Option<&Bound<'_, PyAny>>,
) -> PyResult<f64> {
    measure(points, front, maximize, threads, |a, b, options| {
        pareto_archive::additive_epsilon(a, b, options)
    })
}

#[pyfunction]
#[pyo3(signature = (points, front, maximize, threads=None))]
fn multiplicative_epsilon(
    points: &Bound<'_, PyAny>,
    front: &Bound<'_, PyAny>,
    maximize: &Bound<'_, PyAny>,
    threads: Option<&Bound<'_, PyAny>>,
) -> PyResult<f64> {
    measure(points, front, maximize, threads, |a, b, options| {
        pareto_archive::multiplicative_epsilon(a, b, options)
    })
}

#[pyfunction]
#[pyo3(signature = (points, front, maximize, threads=None))]
fn igd(
    points: &Bound<'_, PyAny>,
    front: &Bound<'_, PyAny>,
    maximize: &Bound<'_, PyAny>,
    threads: Option<&Bound<'_, PyAny>>,
) -> PyResult<f64> {
    measure(points, front, maximize, threads, |a, b, options| pareto_archive::igd(a, b, options))
}

#[pyfunction]
#[pyo3(signature = (points, front, maximize, threads=None))]
fn igd_plus(
    points: &Bound<'_, PyAny>,
    front: &Bound<'_, PyAny>,
    maximize: &Bound<'_, PyAny>,
    threads: Option<&Bound<'_, PyAny>>,
) -> PyResult<f64> {
    measure(points, front, maximize, threads, |a, b, options| {
        pareto_archive::igd_plus(a, b, options)
    })
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(additive_epsilon, module)?)?;
    module.add_function(wrap_pyfunction!(multiplicative_epsilon, module)?)?;
    module.add_function(wrap_pyfunction!(igd, module)?)?;
    module.add_function(wrap_pyfunction!(igd_plus, module)?)
}
