//! Hypervolume, and what is built on it.

use numpy::PyArray1;
use pareto_archive::{Selection, SelectionMethod, Table};
use pyo3::prelude::*;
use pyo3::types::PyBool;

use crate::errors::raised;
use crate::input::arguments::{Argument, corner, count, optional_count, options, wrong_type};
use crate::input::plain;
use crate::input::table::{Borrowed, on_points, on_table};
use crate::output::{self, Floats, Indices};
use crate::runtime::long_calls::{Exact, watch};

#[pyfunction]
#[pyo3(signature = (points, reference, maximize, threads, force=None))]
pub fn hypervolume(
    points: Argument<'_, '_>,
    reference: Argument<'_, '_>,
    maximize: Argument<'_, '_>,
    threads: Option<Argument<'_, '_>>,
    force: Option<Vec<String>>,
) -> PyResult<f64> {
    let (options, reference) =
        (options(maximize, threads, force)?, corner(reference, "reference")?);
    let _watch = watch(Exact::Volume);
    on_table(points, |table| table.hypervolume(reference, &options))
}

/// None unless every argument is plain, and so needs no reading by the package.
#[pyfunction]
pub fn hypervolume_if_plain(
    points: Argument<'_, '_>,
    reference: Argument<'_, '_>,
    maximize: Argument<'_, '_>,
    threads: Option<Argument<'_, '_>>,
) -> PyResult<Option<f64>> {
    /// The volume of so few rows takes microseconds, so the interpreter lock is kept.
    const FEW_ROWS: usize = 12;
    let corner = plain::point(reference).filter(|_| maximize.is_exact_instance_of::<PyBool>());
    let Some((corner, points)) =
        corner.and_then(|corner| Some((corner, plain::plain_table(points)?)))
    else {
        return Ok(None);
    };
    let (options, _watch) = (options(maximize, threads, None)?, watch(Exact::Volume));
    let borrowed = Borrowed::new(&points, "points")?;
    let rows = borrowed.points()?;
    let measure = || pareto_archive::hypervolume(rows, &corner, &options);
    let volume = if rows.len() <= FEW_ROWS { measure() } else { points.py().detach(measure) };
    volume.map(Some).map_err(|error| borrowed.raised(error))
}

macro_rules! volumes_by_row {
    ($($name:ident),+) => {$(
        #[pyfunction]
        #[pyo3(signature = (points, reference, maximize, threads, force=None))]
        pub fn $name<'py>(
            points: Argument<'_, 'py>,
            reference: Argument<'_, 'py>,
            maximize: Argument<'_, 'py>,
            threads: Option<Argument<'_, 'py>>,
            force: Option<Vec<String>>,
        ) -> PyResult<Floats<'py>> {
            let options = options(maximize, threads, force)?;
            let reference = corner(reference, "reference")?;
            let _watch = watch(Exact::Volume);
            let volumes = on_table(points, |table| table.$name(reference, &options))?;
            Ok(PyArray1::from_vec(points.py(), volumes))
        }
    )+};
}

volumes_by_row!(hypervolume_contributions, hypervolume_history);

#[pyfunction]
pub fn normalized_hypervolume(
    points: Argument<'_, '_>,
    reference: Argument<'_, '_>,
    ideal: Argument<'_, '_>,
    maximize: Argument<'_, '_>,
    threads: Option<Argument<'_, '_>>,
) -> PyResult<f64> {
    let options = options(maximize, threads, None)?;
    let (reference, ideal) = (corner(reference, "reference")?, corner(ideal, "ideal")?);
    let _watch = watch(Exact::Volume);
    on_table(points, |table| table.normalized_hypervolume(reference, ideal, &options))
}

#[pyfunction]
#[pyo3(signature = (points, reference, rays, seed, maximize, threads, force=None))]
pub fn estimate_hypervolume(
    points: Argument<'_, '_>,
    reference: Argument<'_, '_>,
    rays: Option<Argument<'_, '_>>,
    seed: Argument<'_, '_>,
    maximize: Argument<'_, '_>,
    threads: Option<Argument<'_, '_>>,
    force: Option<Vec<String>>,
) -> PyResult<(f64, f64)> {
    let (options, reference) =
        (options(maximize, threads, force)?, corner(reference, "reference")?);
    let (rays, seed) = (optional_count(rays, "rays")?, count(seed, "seed")?);
    let estimate =
        on_table(points, |all| all.estimate_hypervolume(reference, rays, seed, &options))?;
    Ok((estimate.value, estimate.error))
}

#[pyfunction]
#[pyo3(signature = (candidates, points, reference, maximize, threads, force=None))]
pub fn hypervolume_improvement<'py>(
    candidates: Argument<'_, 'py>,
    points: Argument<'_, 'py>,
    reference: Argument<'_, 'py>,
    maximize: Argument<'_, 'py>,
    threads: Option<Argument<'_, 'py>>,
    force: Option<Vec<String>>,
) -> PyResult<Floats<'py>> {
    let (options, reference) =
        (options(maximize, threads, force)?, corner(reference, "reference")?);
    let _watch = watch(Exact::Volume);
    let gains = on_points([("candidates", candidates), ("points", points)], |[tried, points]| {
        let with_rows = Table::new(if points.is_empty() { tried } else { points });
        let reference = with_rows.corner("the reference", reference, &options)?;
        pareto_archive::hypervolume_improvement(tried, points, &reference, &options)
    })?;
    Ok(PyArray1::from_vec(points.py(), gains))
}

#[pyfunction]
#[pyo3(signature = (mean, std, points, reference, maximize, threads, force=None))]
pub fn expected_improvement<'py>(
    mean: Argument<'_, 'py>,
    std: Argument<'_, 'py>,
    points: Argument<'_, 'py>,
    reference: Argument<'_, 'py>,
    maximize: Argument<'_, 'py>,
    threads: Option<Argument<'_, 'py>>,
    force: Option<Vec<String>>,
) -> PyResult<Floats<'py>> {
    let (options, reference) =
        (options(maximize, threads, force)?, corner(reference, "reference")?);
    let arguments = [("std", std), ("mean", mean), ("points", points)];
    let gains = on_points(arguments, |[std, mean, points]| {
        let with_rows = Table::new(if points.is_empty() { mean } else { points });
        let reference = with_rows.corner("the reference", reference, &options)?;
        pareto_archive::expected_improvement(mean, std, points, &reference, &options)
    })?;
    Ok(PyArray1::from_vec(points.py(), gains))
}

#[pyfunction]
pub fn hypervolume_losses(
    sets: Vec<Bound<'_, PyAny>>,
    front: Argument<'_, '_>,
    reference: Argument<'_, '_>,
    maximize: Argument<'_, '_>,
) -> PyResult<(Vec<f64>, bool)> {
    let (options, reference) = (options(maximize, None, None)?, corner(reference, "reference")?);
    let sets = each_borrowed(&sets)?;
    let sets: Vec<_> = sets.iter().map(Borrowed::points).collect::<PyResult<_>>()?;
    let _watch = watch(Exact::Volume);
    let losses = on_points([("points", front)], |[front]| {
        let reference = Table::new(front).corner("the reference", reference, &options)?;
        pareto_archive::hypervolume_losses(&sets, front, &reference, &options)
    })?;
    Ok((losses.shares, losses.are_exact))
}

fn each_borrowed<'py>(sets: &[Bound<'py, PyAny>]) -> PyResult<Vec<Borrowed<'py>>> {
    sets.iter().map(|set| Borrowed::new(set, "each set of points")).collect()
}

#[pyfunction]
pub fn reference_point<'py>(
    sets: Vec<Bound<'py, PyAny>>,
    margin: Argument<'_, 'py>,
    maximize: Argument<'_, 'py>,
) -> PyResult<Floats<'py>> {
    let options = options(maximize, None, None)?;
    let share = margin.extract().map_err(|_| wrong_type(margin, "margin", "a number"))?;
    let sets = each_borrowed(&sets)?;
    let tables: Vec<_> = sets.iter().map(Borrowed::table).collect::<PyResult<_>>()?;
    // All the sets have been read by the time of the last, so it knows any names.
    let reference =
        Table::reference_point(&tables, share, &options).map_err(|e| match sets.last() {
            Some(set) => set.raised(e),
            None => raised(e),
        })?;
    Ok(PyArray1::from_vec(margin.py(), reference))
}

macro_rules! selections {
    ($($name:ident: $estimate:literal),+) => {$(
        #[pyfunction]
        #[pyo3(signature = (
            points, k, reference, maximize, threads, force=None, method="greedy", keep_extremes=false
        ))]
        #[expect(clippy::too_many_arguments, reason = "they are those of the Python function")]
        pub fn $name<'py>(
            points: Argument<'_, 'py>,
            k: Argument<'_, 'py>,
            reference: Option<Argument<'_, 'py>>,
            maximize: Argument<'_, 'py>,
            threads: Option<Argument<'_, 'py>>,
            force: Option<Vec<String>>,
            method: &str,
            keep_extremes: bool,
        ) -> PyResult<Indices<'py>> {
            let method: SelectionMethod = method.parse().map_err(raised)?;
            let selection = Selection::new().method(method).keep_extremes(keep_extremes);
            let (options, k) = (options(maximize, threads, force)?, count(k, "k")?);
            let reference = reference.map(|point| corner(point, "reference")).transpose()?;
            let chosen = on_table(points, |table| {
                // In two objectives the estimate would make the same, exact choice.
                let has_estimate = !$estimate && table.points().n_objectives() > 2;
                let has_volumes = method != SelectionMethod::Spread;
                let _watch = (has_estimate && has_volumes).then(|| watch(Exact::Selection));
                table.select(k, reference, selection.estimate($estimate), &options)
            })?;
            Ok(output::indices(points.py(), chosen))
        }
    )+};
}

selections!(select: false, select_by_estimate: true);
