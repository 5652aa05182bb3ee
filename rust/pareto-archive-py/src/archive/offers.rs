//! The calls that change the members.

use numpy::PyArray1;
use pareto_archive::{Error, Outcome};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;

use super::PyArchive;
use crate::convert::{self, Rows};
use crate::errors::{raised, raised_by_offer};
use crate::held::Held;

/// The member of Python's enum.
pub fn python_outcome(py: Python<'_>, outcome: Outcome) -> PyResult<Py<PyAny>> {
    static MEMBERS: PyOnceLock<Vec<Py<PyAny>>> = PyOnceLock::new();
    let members = MEMBERS.get_or_try_init(py, || {
        let class = py.import("pareto_archive._outcome")?.getattr("Outcome")?;
        Outcome::ALL
            .iter()
            .map(|outcome| Ok(class.getattr(outcome.name())?.unbind()))
            .collect::<PyResult<_>>()
    })?;
    Ok(members[outcome.position()].clone_ref(py))
}

fn codes(py: Python<'_>, outcomes: Vec<Outcome>) -> Bound<'_, PyArray1<i8>> {
    PyArray1::from_vec(py, outcomes.into_iter().map(|outcome| outcome as i8).collect())
}

#[pymethods]
impl PyArchive {
    /// Offer one point, and return its `Outcome`, which is true if it entered.
    ///
    /// The point is copied. The payload is kept by reference, and never compared.
    /// A violation of 0 or less is feasible; a lesser one beats any objective values.
    #[pyo3(signature = (point, payload=None, violation=0.0))]
    fn add(
        &self,
        py: Python<'_>,
        point: &Bound<'_, PyAny>,
        payload: Option<Bound<'_, PyAny>>,
        violation: f64,
    ) -> PyResult<Py<PyAny>> {
        let mut values = convert::Point::new();
        convert::read_point(point, "point", &mut values)?;
        let mut turn = self.turns.take(py)?;
        let (archive, payload) = (&mut *turn, payload.map(Held::new));
        let outcome = if archive.rule().may_be_slow() {
            py.detach(|| archive.add_with(&values, payload, violation))
        } else {
            archive.add_with(&values, payload, violation)
        };
        drop(turn);
        python_outcome(py, outcome.map_err(raised_by_offer)?)
    }

    /// Indexing `payloads` must not fail. With `copy`, its items are views that must not be kept.
    fn _extend<'py>(
        &self,
        points: &Bound<'py, PyAny>,
        payloads: Option<&Bound<'py, PyAny>>,
        copy: bool,
        violations: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyArray1<i8>>> {
        let (py, rows) = (points.py(), Rows::new(points, "points")?);
        let points = rows.points()?;
        let violations = violations.map(|all| convert::vector(all, "violations")).transpose()?;
        if let Some(found) =
            payloads.map(|all| all.len()).transpose()?.filter(|&n| n != points.len())
        {
            return Err(raised(Error::WrongLength {
                name: "payloads",
                expected: points.len(),
                found,
            }));
        }
        let mut turn = self.turns.take(py)?;
        let (archive, wanted) = (&mut *turn, payloads.is_some());
        let (first, mut held_rows) = (archive.offered(), Vec::new());
        let outcomes = py.detach(|| {
            let mut reserve = |row| {
                held_rows.push(row);
                Some(Held::default())
            };
            archive.extend_with(points, wanted.then_some(&mut reserve), violations.as_deref())
        });
        for (payloads, row) in payloads.into_iter().cycle().zip(held_rows) {
            let item = payloads.get_item(row)?;
            let item = if copy { item.call_method0(pyo3::intern!(py, "copy"))? } else { item };
            if let Some(reserved) = archive.payload_mut(first + row as u64) {
                *reserved = Held::new(item);
            }
        }
        drop(turn);
        Ok(codes(py, outcomes.map_err(raised_by_offer)?))
    }

    fn _merge<'py>(&self, py: Python<'py>, other: &Self) -> PyResult<Bound<'py, PyArray1<i8>>> {
        // With a copy, no thread holds two turns, and an archive can be merged with itself.
        let other = other.read(py, Clone::clone)?;
        let mut turn = self.turns.take(py)?;
        let archive = &mut *turn;
        // The other's payloads are cloned, which needs the interpreter lock for each.
        let outcomes = if other.payloads().next().is_some() && !archive.rule().may_be_slow() {
            archive.merge(&other)
        } else {
            py.detach(|| archive.merge(&other))
        };
        drop(turn);
        Ok(codes(py, outcomes.map_err(raised_by_offer)?))
    }

    /// Take out the member with this id, and its twins. What it displaced stays gone.
    fn remove(&self, id: &Bound<'_, PyAny>) -> PyResult<()> {
        let member = convert::count(id, "id")?;
        self.turns.take(id.py())?.remove(member).map(drop).map_err(raised)
    }

    /// Start again, with the same rule and options. Ids start from 0.
    fn clear(&self, py: Python<'_>) -> PyResult<()> {
        self.turns.take(py).map(|mut turn| turn.clear())
    }
}
