//! Distances from a set of points to a front, and between them.

use pyo3::prelude::*;

use crate::input::arguments::{Argument, options};
use crate::input::table::on_points;

macro_rules! indicators {
    ($($name:ident),+) => {$(
        #[pyfunction]
        pub fn $name(
            points: Argument<'_, '_>,
            front: Argument<'_, '_>,
            maximize: Argument<'_, '_>,
            threads: Option<Argument<'_, '_>>,
        ) -> PyResult<f64> {
            let options = options(maximize, threads, None)?;
            on_points([("points", points), ("front", front)], |[points, front]| {
                pareto_archive::$name(points, front, &options)
            })
        }
    )+};
}

indicators!(additive_epsilon, multiplicative_epsilon, igd, igd_plus, gd, gd_plus);

#[pyfunction]
pub fn spacing(
    points: Argument<'_, '_>,
    maximize: Argument<'_, '_>,
    threads: Option<Argument<'_, '_>>,
) -> PyResult<f64> {
    let options = options(maximize, threads, None)?;
    on_points([("points", points)], |[points]| pareto_archive::spacing(points, &options))
}
