//! The paper's formulas, and its sets of regions.

use pareto_archive::theory;
use pyo3::prelude::*;

use crate::errors::raised;
use crate::input::arguments::{Argument, count, options};
use crate::input::table::on_points;
use crate::output::{self, Matrix};

macro_rules! formulas {
    ($($name:ident),+) => {$(
        #[pyfunction]
        pub fn $name(n_objectives: Argument<'_, '_>, divisions: Argument<'_, '_>) -> PyResult<u128> {
            theory::$name(count(n_objectives, "n_objectives")?, count(divisions, "divisions")?)
                .map_err(raised)
        }
    )+};
}

formulas!(max_noninferior_regions, guaranteed_capacity, max_critical_regions);

#[pyfunction]
pub fn divisions_for(
    capacity: Argument<'_, '_>,
    n_objectives: Argument<'_, '_>,
) -> PyResult<usize> {
    theory::divisions_for(count(capacity, "capacity")?, count(n_objectives, "n_objectives")?)
        .map_err(raised)
}

macro_rules! sets_of_regions {
    ($($name:ident),+) => {$(
        #[pyfunction]
        pub fn $name<'py>(
            points: Argument<'_, 'py>,
            divisions: Argument<'_, 'py>,
            maximize: Argument<'_, 'py>,
        ) -> PyResult<Matrix<'py, i64>> {
            let (options, divisions) = (options(maximize, None, None)?, count(divisions, "divisions")?);
            let (regions, width) = on_points([("Z", points)], |[points]| {
                Ok((theory::$name(points, divisions, &options)?, points.n_objectives()))
            })?;
            let indices = regions.into_iter().flatten().map(|index| index as i64);
            output::matrix(points.py(), indices.collect(), width)
        }
    )+};
}

sets_of_regions!(occupied_regions, critical_regions, noninferior_regions);

#[pyfunction]
pub fn upper_bounds_converge(
    points: Argument<'_, '_>,
    maximize: Argument<'_, '_>,
) -> PyResult<bool> {
    let options = options(maximize, None, None)?;
    on_points([("Z", points)], |[points]| theory::upper_bounds_converge(points, &options))
}
