//! The calls that change the members.

use numpy::PyArray1;
use pareto_archive::{Archive, Error, Outcome};
use pyo3::intern;
use pyo3::prelude::*;

use super::PyArchive;
use super::checkpoint::Checkpoints;
use crate::convert::{self, Rows};
use crate::deferred::DeferredRef;
use crate::errors::{raised, raised_by_offer};
use crate::long_calls::watch_offers;
use crate::outcomes::python_outcome;
use crate::plain;

/// A batch's payloads. The batch runs without the interpreter lock, so it only reserves a place for
/// the payload of each row that it keeps, and those are filled afterwards.
pub struct BatchPayloads {
    items: Py<PyAny>,
    are_views: bool,
    first_id: u64,
}

impl BatchPayloads {
    pub fn reserver(rows: &mut Vec<usize>) -> impl FnMut(usize) -> Option<DeferredRef> {
        |row| {
            rows.push(row);
            Some(DeferredRef::default())
        }
    }

    pub fn fill(
        &self,
        py: Python<'_>,
        archive: &mut Archive<DeferredRef>,
        rows: Vec<usize>,
    ) -> PyResult<()> {
        for row in rows {
            let item = self.items.bind(py).get_item(row)?;
            let item = if self.are_views { item.call_method0(intern!(py, "copy"))? } else { item };
            if let Some(reserved) = archive.payload_mut(self.first_id + row as u64) {
                *reserved = DeferredRef::new(item);
            }
        }
        Ok(())
    }
}

#[inline(always)]
fn offer(
    py: Python<'_>,
    archive: &mut Archive<DeferredRef>,
    point: &[f64],
    payload: Option<Bound<'_, PyAny>>,
    violation: f64,
) -> Result<Outcome, Error> {
    let payload = payload.map(DeferredRef::new);
    if archive.rule().may_be_slow() {
        let _watch = watch_offers(archive.rule(), point.len());
        py.detach(|| archive.add_with(point, payload, violation))
    } else {
        archive.add_with(point, payload, violation)
    }
}

fn codes(py: Python<'_>, outcomes: Vec<Outcome>) -> Bound<'_, PyArray1<i8>> {
    PyArray1::from_vec(py, outcomes.into_iter().map(|outcome| outcome as i8).collect())
}

#[pymethods]
impl PyArchive {
    /// Offer one point.
    ///
    /// Parameters
    /// ----------
    /// point : array_like or mapping
    ///     A value for each objective. It is copied.
    /// payload : object, optional
    ///     Anything to keep with the point. It is kept by reference, and never compared.
    /// violation : float, default 0
    ///     The constraint violation. 0 or less is feasible, and a lesser one beats any values.
    ///
    /// Returns
    /// -------
    /// Outcome
    ///     What became of the point. It is true if the point entered.
    ///
    /// Examples
    /// --------
    /// >>> from pareto_archive import Archive
    /// >>> Archive().add([3.0, 7.5], payload="first")
    /// <Outcome.FILL: 1>
    #[pyo3(signature = (point, payload=None, violation=0.0))]
    fn add(
        slf: &Bound<'_, Self>,
        point: &Bound<'_, PyAny>,
        payload: Option<Bound<'_, PyAny>>,
        violation: f64,
    ) -> PyResult<Py<PyAny>> {
        let (py, mut values) = (slf.py(), convert::Point::new());
        if plain::read_vector(point, |number| values.push(number)) {
            let mut guard = slf.get().lock.acquire(py)?;
            if slf.get().takes_plain_offers(&guard) {
                let outcome = offer(py, &mut guard, &values, payload, violation);
                drop(guard);
                return python_outcome(py, outcome.map_err(raised_by_offer)?);
            }
        }
        // The subclass reads any other data, and settles the objectives' names at the first offer.
        Ok(slf.call_method1(intern!(py, "_read_and_add"), (point, payload, violation))?.unbind())
    }

    /// `add`, for a point that has been read.
    fn _add(
        &self,
        point: &Bound<'_, PyAny>,
        payload: Option<Bound<'_, PyAny>>,
        violation: f64,
    ) -> PyResult<Py<PyAny>> {
        let (py, values) = (point.py(), convert::point(point, "point")?);
        let outcome = offer(py, &mut *self.lock.acquire(py)?, &values, payload, violation);
        python_outcome(py, outcome.map_err(raised_by_offer)?)
    }

    /// Indexing `payloads` must not fail. With `are_views`, its items are copied if they are kept.
    ///
    /// Unless `is_read`, it declines with None where `add` would turn to the subclass.
    #[pyo3(signature = (points, payloads, are_views, violations, is_read=true))]
    fn _extend<'py>(
        &self,
        points: &Bound<'py, PyAny>,
        payloads: Option<Bound<'py, PyAny>>,
        are_views: bool,
        violations: Option<&Bound<'py, PyAny>>,
        is_read: bool,
    ) -> PyResult<Option<Bound<'py, PyArray1<i8>>>> {
        let py = points.py();
        let rows =
            if is_read { Some(Rows::new(points, "points")?) } else { Rows::if_plain(points)? };
        let (Some(rows), violations @ (None | Some(Some(_)))) =
            (rows, violations.map(convert::vector_if_plain))
        else {
            return Ok(None);
        };
        let (points, violations) = (rows.points()?, violations.flatten());
        let expected = points.len();
        if let Some(found) = payloads.as_ref().map(|all| all.len()).transpose()?
            && found != expected
        {
            return Err(raised(Error::WrongLength { name: "payloads", expected, found }));
        }
        let mut guard = self.lock.acquire(py)?;
        if !is_read && !self.takes_plain_offers(&guard) {
            return Ok(None);
        }
        let (first_id, archive, mut held_rows) = (guard.offered(), &mut *guard, Vec::new());
        let payloads =
            payloads.map(|items| BatchPayloads { items: items.unbind(), are_views, first_id });
        let _watch = watch_offers(archive.rule(), points.n_objectives());
        let outcomes = py.detach(|| {
            let mut checkpoints = Checkpoints::new(self, points.n_objectives(), payloads.as_ref());
            archive.extend_with_pauses(
                points,
                payloads.is_some().then_some(&mut BatchPayloads::reserver(&mut held_rows)),
                violations.as_deref(),
                &mut |so_far| checkpoints.pause(so_far),
            )
        });
        let filled = payloads.as_ref().map(|payloads| payloads.fill(py, archive, held_rows));
        drop(guard);
        filled.transpose()?;
        Ok(Some(codes(py, outcomes.map_err(raised_by_offer)?)))
    }

    /// `order` gives, for each objective here, its position in the other archive.
    fn _merge<'py>(
        &self,
        py: Python<'py>,
        other: &Self,
        order: Option<Vec<usize>>,
    ) -> PyResult<Bound<'py, PyArray1<i8>>> {
        // With a copy, no thread holds two locks, and an archive can be merged with itself.
        let other = other.read(py, Clone::clone)?;
        let mut guard = self.lock.acquire(py)?;
        let archive = &mut *guard;
        // The other's payloads are cloned, which needs the interpreter lock for each.
        let stays_attached = other.payloads().next().is_some() && !archive.rule().may_be_slow();
        let _watch = watch_offers(archive.rule(), other.n_objectives().unwrap_or(0));
        let mut merge = || match &order {
            Some(order) => archive.merge_in_order(&other, order),
            None => archive.merge(&other),
        };
        let outcomes = if stays_attached { merge() } else { py.detach(merge) };
        drop(guard);
        Ok(codes(py, outcomes.map_err(raised_by_offer)?))
    }

    /// Take out the member with this id, and its twins. What it displaced stays gone.
    ///
    /// Parameters
    /// ----------
    /// id : int
    ///     One of `ids`.
    ///
    /// Examples
    /// --------
    /// >>> from pareto_archive import Archive
    /// >>> archive = Archive()
    /// >>> outcomes = archive.extend([[1, 2], [2, 1]])
    /// >>> archive.remove(0)
    /// >>> archive.ids.tolist()
    /// [1]
    fn remove(&self, id: &Bound<'_, PyAny>) -> PyResult<()> {
        let member = convert::count(id, "id")?;
        self.lock.acquire(id.py())?.remove(member).map(drop).map_err(raised)
    }

    fn clear(&self, py: Python<'_>) -> PyResult<()> {
        self.lock.acquire(py).map(|mut guard| guard.clear())
    }
}
