//! The calls that only read.

use numpy::PyArray1;
use pareto_archive::{Archive, OnInvalid, Outcome};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use super::class::PyArchive;
use super::outcomes::python_outcome;
use crate::errors::{Context, raised, raised_in};
use crate::input::arguments::{self, Argument};
use crate::input::plain;
use crate::output::{self, Floats, Indices, Matrix};
use crate::runtime::deferred::DeferredRef;
use crate::runtime::long_calls::{Exact, watch};

type Payloads<'py> = Vec<Option<Bound<'py, PyAny>>>;
/// The lower and upper edges, the divisions, the occupied regions, and their populations.
type GridParts<'py> = (Floats<'py>, Floats<'py>, usize, Matrix<'py, i64>, Indices<'py>);

fn payloads_of<'py>(py: Python<'py>, archive: &Archive<DeferredRef>, ids: &[u64]) -> Payloads<'py> {
    ids.iter().map(|&id| archive.payload(id).map(|payload| payload.bind(py))).collect()
}

/// As in `add`, the package reads a point that is not plain.
fn asked_about(slf: &Bound<'_, PyArchive>, point: Argument<'_, '_>) -> PyResult<plain::Point> {
    match plain::point(point) {
        Some(values) => Ok(values),
        None => {
            arguments::point(&slf.call_method1("_read_point", (point,))?, "point").map(Into::into)
        }
    }
}

impl PyArchive {
    fn vector<'py>(
        &self,
        py: Python<'py>,
        report: fn(&Archive<DeferredRef>) -> Option<Vec<f64>>,
    ) -> PyResult<Option<Floats<'py>>> {
        Ok(self.read(py, report)?.map(|values| PyArray1::from_vec(py, values)))
    }
}

#[pymethods]
impl PyArchive {
    fn __len__(&self, py: Python<'_>) -> PyResult<usize> {
        self.read(py, Archive::len)
    }

    /// The members' points in order of arrival, as a new array with a row for each.
    #[getter]
    fn points<'py>(&self, py: Python<'py>) -> PyResult<Matrix<'py>> {
        let (values, width) =
            self.read(py, |archive| (archive.points(), archive.n_objectives()))?;
        output::matrix(py, values, width.unwrap_or(0))
    }

    /// The members' ids in order of arrival. An id is the offer's position, from 0.
    #[getter]
    fn ids<'py>(&self, py: Python<'py>) -> PyResult<Indices<'py>> {
        Ok(output::ids(py, self.read(py, Archive::ids)?))
    }

    /// The members' payloads in order of arrival, as a new list.
    #[getter]
    fn payloads<'py>(&self, py: Python<'py>) -> PyResult<Payloads<'py>> {
        self.read(py, |archive| payloads_of(py, archive, &archive.ids()))
    }

    /// The ids, twins too, that left during the last `add`, `extend` or `merge`.
    #[getter]
    fn evicted<'py>(&self, py: Python<'py>) -> PyResult<Indices<'py>> {
        Ok(output::ids(py, self.read(py, |archive| archive.evicted().to_vec())?))
    }

    /// The number of offers so far, which is the next one's id.
    #[getter]
    fn offered(&self, py: Python<'_>) -> PyResult<u64> {
        self.read(py, Archive::offered)
    }

    /// The number of offers that had each `Outcome`.
    #[getter]
    fn counts<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let counts: Vec<u64> =
            self.read(py, |a| Outcome::ALL.iter().map(|&o| a.count(o)).collect())?;
        let by_outcome = PyDict::new(py);
        for (&outcome, count) in Outcome::ALL.iter().zip(counts) {
            by_outcome.set_item(python_outcome(py, outcome)?, count)?;
        }
        Ok(by_outcome)
    }

    /// The violation that all members share: the least offered so far, or 0 before any.
    #[getter]
    fn violation(&self, py: Python<'_>) -> PyResult<f64> {
        self.read(py, Archive::violation)
    }

    /// For each member that has twins, by its id, their `(id, payload)` pairs.
    #[getter]
    fn duplicates<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let families = self.read(py, |archive| {
            let with_twins =
                archive.ids().into_iter().filter(|&id| !archive.duplicates(id).is_empty());
            let family = |id| {
                let twins = archive.duplicates(id);
                (id, twins.iter().copied().zip(payloads_of(py, archive, twins)).collect::<Vec<_>>())
            };
            with_twins.map(family).collect::<Vec<_>>()
        })?;
        pyo3::types::IntoPyDict::into_py_dict(families, py)
    }

    /// The number of objectives, or None until a setting or the first offer fixes it.
    #[getter]
    fn n_objectives(&self, py: Python<'_>) -> PyResult<Option<usize>> {
        self.read(py, Archive::n_objectives)
    }

    /// The seed of the rule's random choices.
    #[getter]
    fn seed(&self, py: Python<'_>) -> PyResult<u64> {
        self.read(py, Archive::seed)
    }

    /// What happens to an invalid point: "raise" or "skip".
    #[getter]
    fn on_invalid(&self, py: Python<'_>) -> PyResult<&'static str> {
        self.read(
            py,
            |archive| if archive.on_invalid() == OnInvalid::Skip { "skip" } else { "raise" },
        )
    }

    /// Whether an offer that equals a member is kept as its twin.
    #[getter]
    fn keep_duplicates(&self, py: Python<'_>) -> PyResult<bool> {
        self.read(py, Archive::keeps_duplicates)
    }

    /// The rule's present reference point, or None if it has none.
    #[getter]
    fn reference<'py>(&self, py: Python<'py>) -> PyResult<Option<Floats<'py>>> {
        self.vector(py, Archive::reference)
    }

    /// The present epsilon of each objective, or None if the rule has none.
    #[getter]
    fn epsilon<'py>(&self, py: Python<'py>) -> PyResult<Option<Floats<'py>>> {
        self.vector(py, Archive::epsilon)
    }

    /// Under an epsilon rule, the epsilon within which a member covers each point offered.
    ///
    /// That includes the offers to any archive that was merged into this one.
    #[getter]
    fn error_bound<'py>(&self, py: Python<'py>) -> PyResult<Option<Floats<'py>>> {
        self.vector(py, Archive::error_bound)
    }

    /// Under an epsilon rule, how many offers were an improvement by its measure.
    #[getter]
    fn progress(&self, py: Python<'_>) -> PyResult<Option<u64>> {
        self.read(py, Archive::progress)
    }

    fn _hypervolume(&self, py: Python<'_>, reference: Option<Argument<'_, '_>>) -> PyResult<f64> {
        let reference = reference.map(|point| arguments::corner(point, "reference")).transpose()?;
        let _watch = watch(Exact::Volume);
        let volume = self.read(py, |archive| {
            let n_objectives =
                archive.n_objectives().or(reference.as_ref().and_then(|r| r.n_objectives()));
            let reference = reference.map(|r| r.expand("the reference", n_objectives.unwrap_or(1)));
            py.detach(|| archive.hypervolume(reference.transpose()?.as_deref()))
        });
        volume?.map_err(raised)
    }

    fn _feasible_points<'py>(&self, py: Python<'py>) -> PyResult<Matrix<'py>> {
        let (values, width) = self.read(py, |a| (a.feasible_points(), a.n_objectives()))?;
        output::matrix(py, values, width.unwrap_or(0))
    }

    /// The least and the greatest value that the rule can take in each objective.
    fn _valid_values(&self, py: Python<'_>) -> PyResult<Vec<(f64, f64)>> {
        let ranges = self.read(py, Archive::valid_values)?;
        Ok(ranges.into_iter().map(|range| range.into_inner()).collect())
    }

    /// Whether a member is no worse than the point in every objective.
    ///
    /// Parameters
    /// ----------
    /// point : array_like or mapping
    ///     A value for each objective. It is not offered.
    ///
    /// Returns
    /// -------
    /// bool
    ///     True if a member dominates or equals it.
    ///
    /// Examples
    /// --------
    /// >>> from pareto_archive import Archive
    /// >>> archive = Archive()
    /// >>> outcome = archive.add([1, 2])
    /// >>> archive.covers([1, 3]), archive.covers([0, 3])
    /// (True, False)
    fn covers(slf: &Bound<'_, Self>, point: &Bound<'_, PyAny>) -> PyResult<bool> {
        let values = asked_about(slf, point)?;
        slf.get().read(slf.py(), |archive| {
            let context = Context { names: Some(archive.names()), ..Context::default() };
            archive.covers(&values).map_err(|error| raised_in(error, context))
        })?
    }

    fn _contains(slf: &Bound<'_, Self>, point: &Bound<'_, PyAny>) -> PyResult<bool> {
        let values = asked_about(slf, point)?;
        slf.get().read(slf.py(), |archive| archive.contains(&values))
    }

    /// The payloads of the member that equals the point, and of its twins.
    fn _payloads_at<'py>(
        slf: &Bound<'py, Self>,
        point: &Bound<'py, PyAny>,
    ) -> PyResult<Payloads<'py>> {
        let (py, values) = (slf.py(), asked_about(slf, point)?);
        slf.get().read(py, |archive| {
            let family = archive.id_of(&values).map(|id| [&[id], archive.duplicates(id)].concat());
            payloads_of(py, archive, &family.unwrap_or_default())
        })
    }

    /// Ids, points and payloads from one moment, whatever other threads do.
    fn _members<'py>(&self, py: Python<'py>) -> PyResult<(Vec<u64>, Matrix<'py>, Payloads<'py>)> {
        let (payloads, ids, values, width) = self.read(py, |archive| {
            let ids = archive.ids();
            (payloads_of(py, archive, &ids), ids, archive.points(), archive.n_objectives())
        })?;
        Ok((ids, output::matrix(py, values, width.unwrap_or(0))?, payloads))
    }

    fn _grid<'py>(&self, py: Python<'py>) -> PyResult<Option<GridParts<'py>>> {
        let Some(grid) = self.read(py, Archive::grid)? else { return Ok(None) };
        let indices = grid.regions.keys().flatten().map(|&index| index as i64).collect();
        let regions = output::matrix(py, indices, grid.low.len())?;
        let populations = output::ids(py, grid.regions.values().map(|&count| count as u64));
        let (low, high) = (PyArray1::from_vec(py, grid.low), PyArray1::from_vec(py, grid.high));
        Ok(Some((low, high, grid.divisions, regions, populations)))
    }

    fn _self_check(&self, py: Python<'_>) -> PyResult<()> {
        self.read(py, Archive::self_check)?.map_err(raised)
    }
}
