//! A rule by itself, outside an archive.

use pareto_archive::Tuning;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::input::arguments::{self, Argument, options};
use crate::input::rules::build;
use crate::input::table::on_points;
use crate::output::{self, Matrix};
use crate::runtime::long_calls::{has_estimate, watch_offers};

#[pyfunction]
pub fn check_rule(settings: &Bound<'_, PyDict>) -> PyResult<()> {
    build(settings).map(drop)
}

#[pyfunction]
#[pyo3(signature = (settings, members, point, maximize, seed, step, force=None))]
pub fn reduce<'py>(
    settings: &Bound<'py, PyDict>,
    members: Argument<'_, 'py>,
    point: Argument<'_, 'py>,
    maximize: Argument<'_, 'py>,
    seed: Argument<'_, 'py>,
    step: Argument<'_, 'py>,
    force: Option<Vec<String>>,
) -> PyResult<Matrix<'py>> {
    let (rule, options) = (build(settings)?.0, options(maximize, None, force)?);
    let (seed, step) = (arguments::count(seed, "seed")?, arguments::count(step, "step")?);
    let point = arguments::point(point, "z")?;
    let _watch = watch_offers(has_estimate(&*rule), point.len());
    let next = on_points([("M", members)], |[members]| {
        pareto_archive::reduce(rule, members, &point, seed, step, &options)
    })?;
    output::matrix(settings.py(), next, point.len())
}

#[pyfunction]
pub fn instruction_sets() -> Vec<&'static str> {
    Tuning::instruction_sets()
}
