//! The calls that change the members.

use std::rc::Rc;

use numpy::PyArray1;
use pareto_archive::{Archive, Error, Names, Outcome, Points};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyFloat;

use super::checkpoint::Checkpoints;
use super::class::PyArchive;
use super::outcomes::python_outcome;
use super::payloads::BatchPayloads;
use super::penalties::warn_of;
use crate::errors::{Context, raised, raised_in};
use crate::input::arguments::{self, Argument};
use crate::input::names::PyNames;
use crate::input::plain;
use crate::input::table::{Borrowed, PyTable};
use crate::runtime::deferred::DeferredRef;
use crate::runtime::long_calls::watch_offers;

/// `given` has the names if the refused offer would have been the first to bring them.
#[cold]
fn refusal(error: Error, archive: &Archive<DeferredRef>, given: &Names) -> PyErr {
    let names = if archive.names().are_positions() { given } else { archive.names() };
    let way_to_skip = Some("pass on_invalid=\"skip\" to Archive");
    raised_in(error, Context { argument: None, names: Some(names), way_to_skip })
}

impl PyArchive {
    #[inline(always)]
    fn offer(
        &self,
        py: Python<'_>,
        archive: &mut Archive<DeferredRef>,
        point: &[f64],
        payload: Option<Bound<'_, PyAny>>,
        violation: f64,
    ) -> Result<Outcome, Error> {
        let payload = payload.map(DeferredRef::new);
        // A rule that is Python code would only have to wait for the interpreter lock again.
        if archive.rule().may_be_slow() && self.rule().function.is_none() {
            let _watch = watch_offers(self.rule().has_estimate, point.len());
            py.detach(|| archive.add_with(point, payload, violation))
        } else {
            archive.add_with(point, payload, violation)
        }
    }

    /// `add` is native for speed, so it asks the package to turn any data that is not plain into
    /// numbers and labels. That happens once, before the archive is touched.
    #[cold]
    fn add_other(
        slf: &Bound<'_, Self>,
        point: Argument<'_, '_>,
        payload: Option<Bound<'_, PyAny>>,
        violation: Option<Argument<'_, '_>>,
    ) -> PyResult<Outcome> {
        let (py, this) = (slf.py(), slf.get());
        let violation = violation.cloned().unwrap_or_else(|| PyFloat::new(py, 0.0).into_any());
        let read = slf.call_method1(intern!(py, "_read_offer"), (point, violation))?;
        let (values, names, violation): (Bound<'_, PyAny>, PyRef<'_, PyNames>, f64) =
            read.extract()?;
        let (values, mut guard) = (arguments::point(&values, "point")?, this.lock.acquire(py)?);
        let outcome = guard.by_name(names.0.labels(), |archive, matching| {
            let point = matching.arranged(&values);
            let outcome = this.offer(py, archive, &point, payload, violation)?;
            Ok((outcome, this.penalties.after(archive, &point, 1)))
        });
        let (outcome, distant) = outcome.map_err(|error| refusal(error, &guard, &names.0))?;
        drop(guard);
        warn_of(slf, distant).map(|()| outcome)
    }
}

/// A violation as it was passed. Unlike an `Option`, this tells None from no argument at all.
struct Violation<'py>(Option<Bound<'py, PyAny>>);

impl<'py> FromPyObject<'_, 'py> for Violation<'py> {
    type Error = std::convert::Infallible;

    fn extract(value: pyo3::Borrowed<'_, 'py, PyAny>) -> Result<Self, Self::Error> {
        Ok(Self(Some(value.to_owned())))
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
    /// violation : float or sequence of float, default 0
    ///     The constraint violation. 0 or less is feasible, and a lesser one beats any values. Of
    ///     a sequence of several, those above 0 are summed.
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
    #[pyo3(
        signature = (point, payload=None, violation=Violation(None)),
        text_signature = "($self, point, payload=None, violation=0.0)"
    )]
    fn add(
        slf: &Bound<'_, Self>,
        point: Argument<'_, '_>,
        payload: Option<Bound<'_, PyAny>>,
        violation: Violation<'_>,
    ) -> PyResult<Py<PyAny>> {
        let (py, this, mut values) = (slf.py(), slf.get(), plain::Point::new());
        let outcome = match violation.0.as_ref().map_or(Some(0.0), plain::number) {
            Some(amount) if plain::read_vector(point, |number| values.push(number)) => {
                let mut guard = this.lock.acquire(py)?;
                let outcome = this.offer(py, &mut guard, &values, payload, amount);
                let outcome = outcome.map_err(|error| refusal(error, &guard, &Names::default()))?;
                let distant = this.penalties.after(&guard, &values, 1);
                drop(guard);
                warn_of(slf, distant)?;
                outcome
            }
            _ => Self::add_other(slf, point, payload, violation.0.as_ref())?,
        };
        python_outcome(py, outcome)
    }

    /// It declines with None unless the points are a `Table`, or they and any violations are plain and
    /// the rule is not Python code.
    fn _extend<'py>(
        slf: &Bound<'py, Self>,
        points: Argument<'_, 'py>,
        payloads: Option<Bound<'py, PyAny>>,
        are_views: bool,
        violations: Option<Argument<'_, 'py>>,
    ) -> PyResult<Option<Bound<'py, PyArray1<i8>>>> {
        let (Some(table), violations @ (None | Some(Some(_)))) =
            (Borrowed::if_plain(points)?, violations.map(plain::vector))
        else {
            return Ok(None);
        };
        let (this, rule) = (slf.get(), slf.get().rule().clone());
        if rule.function.is_some() && !points.is_exact_instance_of::<PyTable>() {
            return Ok(None);
        }
        let (py, points, names) = (points.py(), table.points()?, table.names());
        let violations = violations.as_ref().and_then(Option::as_deref).or(table.violations()?);
        let (expected, width) = (points.len(), points.n_objectives());
        if let Some(found) = payloads.as_ref().map(|all| all.len()).transpose()?
            && found != expected
        {
            return Err(raised(Error::WrongLength { name: "payloads", expected, found }));
        }
        let mut guard = this.lock.acquire(py)?;
        let (first_id, archive, mut held_rows) = (guard.offered(), &mut *guard, Vec::new());
        let payloads =
            payloads.map(|items| BatchPayloads { items: items.unbind(), are_views, first_id });
        let earlier = payloads.as_ref().filter(|p| p.are_made_later(py)).map(|_| archive.clone());
        let _watch = watch_offers(rule.has_estimate, width);
        let new_checkpoints =
            || Checkpoints::new(this.address(), width, rule.function.is_some(), payloads.as_ref());
        let mut batch = |archive: &mut Archive<DeferredRef>, values: &[f64]| {
            let mut checkpoints = new_checkpoints();
            let outcomes = archive.extend_with_pauses(
                Points::new(values, width)?,
                payloads.is_some().then_some(&mut BatchPayloads::reserver(&mut held_rows)),
                violations,
                &mut |so_far| checkpoints.pause(so_far),
            )?;
            Ok((this.penalties.after(archive, values, outcomes.len()), outcomes))
        };
        // A table with no rows fixes nothing, unless its columns have names.
        let outcomes = py.detach(|| match points.is_empty() && names.are_positions() {
            true => batch(archive, &[]),
            false => archive.by_name(names.labels(), |archive, matching| {
                batch(archive, &matching.arranged(points.values()))
            }),
        });
        if let Some(earlier) = earlier {
            // Until the payloads are made, the archive is as it was before the batch.
            let (earlier, mut checkpoints) = (Rc::new(earlier), new_checkpoints());
            checkpoints.show(Some(earlier.clone()));
            let filled = payloads.as_ref().map(|payloads| payloads.fill(py, archive, held_rows));
            filled.transpose().inspect_err(|_| *archive = Archive::clone(&earlier))?;
        } else if let Some(payloads) = &payloads {
            payloads.fill(py, archive, held_rows)?;
        }
        let (distant, outcomes) = outcomes.map_err(|error| refusal(error, archive, &names))?;
        drop(guard);
        warn_of(slf, distant)?;
        Ok(Some(codes(py, outcomes)))
    }

    /// The package has warned if the other's names are not the same as these.
    fn _merge<'py>(&self, py: Python<'py>, other: &Self) -> PyResult<Bound<'py, PyArray1<i8>>> {
        // With a copy, no thread holds two locks, and an archive can be merged with itself.
        let other = other.read(py, Clone::clone)?;
        let mut guard = self.lock.acquire(py)?;
        let archive = &mut *guard;
        // The other's payloads are cloned, which needs the interpreter lock for each.
        let stays_attached = other.payloads().next().is_some() && !archive.rule().may_be_slow();
        let _watch = watch_offers(self.rule().has_estimate, other.n_objectives().unwrap_or(0));
        let mut merge = || archive.merge_whatever_the_names(&other);
        let outcomes = if stays_attached { merge() } else { py.detach(merge) };
        let outcomes = outcomes.map_err(|error| refusal(error, &guard, other.names()))?;
        drop(guard);
        Ok(codes(py, outcomes))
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
        let member = arguments::count(id, "id")?;
        self.lock.acquire(id.py())?.remove(member).map(drop).map_err(raised)
    }

    fn clear(&self, py: Python<'_>) -> PyResult<()> {
        self.lock.acquire(py)?.clear();
        self.penalties.start_over();
        Ok(())
    }
}
