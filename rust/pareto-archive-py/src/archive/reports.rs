//! The calls that only read.

use numpy::{PyArray1, PyArray2};
use pareto_archive::{Archive, OnInvalid, Outcome, PerObjective};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};

use super::PyArchive;
use crate::convert;
use crate::deferred::DeferredRef;
use crate::errors::raised;
use crate::long_calls::{Exact, watch};
use crate::outcomes::python_outcome;

type Vector<'py> = Bound<'py, PyArray1<f64>>;
type Table<'py, T> = Bound<'py, PyArray2<T>>;
type Indices<'py> = Bound<'py, PyArray1<i64>>;
type Payloads<'py> = Vec<Option<Bound<'py, PyAny>>>;
/// The lower and upper edges, the divisions, the occupied regions, and their populations.
type GridParts<'py> = (Vector<'py>, Vector<'py>, usize, Table<'py, i64>, Indices<'py>);

fn payloads_of<'py>(py: Python<'py>, archive: &Archive<DeferredRef>, ids: &[u64]) -> Payloads<'py> {
    ids.iter().map(|&id| archive.payload(id).map(|payload| payload.bind(py))).collect()
}

/// The subclass reads a point that is not plain, as it knows the objectives' names.
fn asked_about(slf: &Bound<'_, PyArchive>, point: &Bound<'_, PyAny>) -> PyResult<convert::Point> {
    match convert::point_if_plain(point) {
        Some(values) => Ok(values),
        None => convert::point(&slf.call_method1("_read_point", (point,))?, "point"),
    }
}

impl PyArchive {
    fn vector<'py>(
        &self,
        py: Python<'py>,
        report: fn(&Archive<DeferredRef>) -> Option<Vec<f64>>,
    ) -> PyResult<Option<Vector<'py>>> {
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
    fn points<'py>(&self, py: Python<'py>) -> PyResult<Table<'py, f64>> {
        let (values, width) =
            self.read(py, |archive| (archive.points(), archive.n_objectives()))?;
        convert::table(py, values, width.unwrap_or(0))
    }

    /// The members' ids in order of arrival. An id is the offer's position, from 0.
    #[getter]
    fn ids<'py>(&self, py: Python<'py>) -> PyResult<Indices<'py>> {
        Ok(convert::indices(py, self.read(py, Archive::ids)?))
    }

    /// The members' payloads in order of arrival, as a new list.
    #[getter]
    fn payloads<'py>(&self, py: Python<'py>) -> PyResult<Payloads<'py>> {
        self.read(py, |archive| payloads_of(py, archive, &archive.ids()))
    }

    /// The ids, twins too, that left during the last `add`, `extend` or `merge`.
    #[getter]
    fn evicted<'py>(&self, py: Python<'py>) -> PyResult<Indices<'py>> {
        Ok(convert::indices(py, self.read(py, |archive| archive.evicted().to_vec())?))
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

    /// Which objectives are maximised: one flag for all, or a tuple with one for each.
    #[getter]
    fn maximize<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        match self.read(py, |archive| archive.maximized().clone())? {
            PerObjective::All(all) => all.into_bound_py_any(py),
            PerObjective::Each(each) => Ok(PyTuple::new(py, each)?.into_any()),
        }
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
    fn reference<'py>(&self, py: Python<'py>) -> PyResult<Option<Vector<'py>>> {
        self.vector(py, Archive::reference)
    }

    /// The present epsilon of each objective, or None if the rule has none.
    #[getter]
    fn epsilon<'py>(&self, py: Python<'py>) -> PyResult<Option<Vector<'py>>> {
        self.vector(py, Archive::epsilon)
    }

    /// Under an epsilon rule, the epsilon within which a member covers each point offered.
    ///
    /// That includes the offers to any archive that was merged into this one.
    #[getter]
    fn error_bound<'py>(&self, py: Python<'py>) -> PyResult<Option<Vector<'py>>> {
        self.vector(py, Archive::error_bound)
    }

    /// Under an epsilon rule, how many offers were an improvement by its measure.
    #[getter]
    fn progress(&self, py: Python<'_>) -> PyResult<Option<u64>> {
        self.read(py, Archive::progress)
    }

    /// The volume that the members dominate, by default up to the rule's reference.
    #[pyo3(signature = (reference=None))]
    fn hypervolume(&self, py: Python<'_>, reference: Option<&Bound<'_, PyAny>>) -> PyResult<f64> {
        let reference = reference.map(|point| convert::point(point, "reference")).transpose()?;
        let _watch = watch(Exact::Volume);
        self.read(py, |archive| py.detach(|| archive.hypervolume(reference.as_deref())))?
            .map_err(raised)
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
        slf.get().read(slf.py(), |archive| archive.covers(&values))?.map_err(raised)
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
    fn _members<'py>(
        &self,
        py: Python<'py>,
    ) -> PyResult<(Vec<u64>, Table<'py, f64>, Payloads<'py>)> {
        let (payloads, ids, values, width) = self.read(py, |archive| {
            let ids = archive.ids();
            (payloads_of(py, archive, &ids), ids, archive.points(), archive.n_objectives())
        })?;
        Ok((ids, convert::table(py, values, width.unwrap_or(0))?, payloads))
    }

    fn _grid<'py>(&self, py: Python<'py>) -> PyResult<Option<GridParts<'py>>> {
        let Some(grid) = self.read(py, Archive::grid)? else { return Ok(None) };
        let indices = grid.regions.keys().flatten().map(|&index| index as i64).collect();
        let regions = convert::table(py, indices, grid.low.len())?;
        let populations = convert::indices(py, grid.regions.values().map(|&count| count as u64));
        let (low, high) = (PyArray1::from_vec(py, grid.low), PyArray1::from_vec(py, grid.high));
        Ok(Some((low, high, grid.divisions, regions, populations)))
    }

    fn _self_check(&self, py: Python<'_>) -> PyResult<()> {
        self.read(py, Archive::self_check)?.map_err(raised)
    }
}
