//! A table on its way to the core, and calling the core on it.

use numpy::prelude::*;
use numpy::{PyArray1, PyArray2, PyReadonlyArray1, PyReadonlyArray2};
use pareto_archive::{Error, Names, OnInvalid, Points, Table};
use pyo3::prelude::*;

use super::arguments::{self, Argument, wrong_type};
use super::names::PyNames;
use super::plain;
use crate::errors::{Context, raised, raised_in};
use crate::output::{self, Indices};

/// All that the package has read of a table. Where one is taken, a plain array also serves.
#[pyclass(name = "Table", module = "pareto_archive._core", frozen)]
pub struct PyTable {
    #[pyo3(get)]
    points: Py<PyArray2<f64>>,
    names: Option<Py<PyNames>>,
    on_invalid: OnInvalid,
    #[pyo3(get)]
    violations: Option<Py<PyArray1<f64>>>,
    groups: Option<Py<PyArray1<u64>>>,
}

#[pymethods]
impl PyTable {
    #[new]
    #[pyo3(signature = (points, names, on_invalid, violations=None, groups=None))]
    fn new(
        points: Py<PyArray2<f64>>,
        names: Option<Py<PyNames>>,
        on_invalid: Argument<'_, '_>,
        violations: Option<Py<PyArray1<f64>>>,
        groups: Option<Py<PyArray1<u64>>>,
    ) -> PyResult<Self> {
        Ok(Self {
            points,
            names,
            on_invalid: arguments::on_invalid(on_invalid)?,
            violations,
            groups,
        })
    }

    fn feasible_rows<'py>(slf: &Bound<'py, Self>) -> PyResult<Indices<'py>> {
        Ok(output::indices(slf.py(), on_table(slf, |table| table.feasible_rows())?))
    }

    fn contenders<'py>(slf: &Bound<'py, Self>) -> PyResult<Indices<'py>> {
        Ok(output::indices(slf.py(), on_table(slf, |table| table.contenders())?))
    }
}

/// A table's arrays, borrowed for the length of a call.
pub struct Borrowed<'py> {
    points: PyReadonlyArray2<'py, f64>,
    violations: Option<PyReadonlyArray1<'py, f64>>,
    groups: Option<PyReadonlyArray1<'py, u64>>,
    names: Option<Bound<'py, PyNames>>,
    on_invalid: OnInvalid,
}

impl<'py> Borrowed<'py> {
    /// None unless the value is a `Table`, or is plain and has rows.
    pub fn if_plain(value: Argument<'_, 'py>) -> PyResult<Option<Self>> {
        let py = value.py();
        let Ok(table) = value.cast_exact::<PyTable>().map(Bound::get) else {
            return plain::plain_table(value).map(|points| Self::of_points(&points)).transpose();
        };
        Ok(Some(Self {
            points: table.points.bind(py).try_readonly()?,
            violations: table.violations.as_ref().map(|v| v.bind(py).try_readonly()).transpose()?,
            groups: table.groups.as_ref().map(|all| all.bind(py).try_readonly()).transpose()?,
            names: table.names.as_ref().map(|names| names.bind(py).clone()),
            on_invalid: table.on_invalid,
        }))
    }

    /// `name` is the argument's, for errors.
    pub fn new(value: Argument<'_, 'py>, name: &str) -> PyResult<Self> {
        match (Self::if_plain(value)?, value.cast::<PyArray2<f64>>()) {
            (Some(table), _) => Ok(table),
            (None, Ok(empty)) => Self::of_points(empty),
            _ if value.is_empty()? => Self::of_points(&output::matrix(value.py(), Vec::new(), 0)?),
            _ => Err(wrong_type(value, name, "a table")),
        }
    }

    fn of_points(points: &Bound<'py, PyArray2<f64>>) -> PyResult<Self> {
        let (points, on_invalid) = (points.try_readonly()?, OnInvalid::Raise);
        Ok(Self { points, violations: None, groups: None, names: None, on_invalid })
    }

    pub fn points(&self) -> PyResult<Points<'_>> {
        Points::new(self.points.as_slice()?, self.points.shape()[1]).map_err(raised)
    }

    pub fn violations(&self) -> PyResult<Option<&[f64]>> {
        Ok(self.violations.as_ref().map(|array| array.as_slice()).transpose()?)
    }

    pub fn groups(&self) -> PyResult<Option<&[u64]>> {
        Ok(self.groups.as_ref().map(|array| array.as_slice()).transpose()?)
    }

    pub fn table(&self) -> PyResult<Table<'_>> {
        Ok(Table::new(self.points()?).violations(self.violations()?).on_invalid(self.on_invalid))
    }

    pub fn names(&self) -> Names {
        self.names.as_ref().map(|names| names.borrow().0.clone()).unwrap_or_default()
    }

    /// An error of a function that has the option `on_invalid`.
    pub fn raised(&self, error: Error) -> PyErr {
        let way_to_skip =
            (self.on_invalid == OnInvalid::Raise).then_some("pass on_invalid=\"skip\"");
        raised_in(error, Context { argument: None, names: Some(&self.names()), way_to_skip })
    }

    /// Whether the value that the error names stands here, in its row and objective.
    pub fn holds(&self, error: &Error) -> bool {
        let &Error::InvalidValue { row: Some(row), objective, value, .. } = error else {
            return false;
        };
        self.points.get([row, objective]).is_some_and(|held| held.total_cmp(&value).is_eq())
    }
}

/// Puts a question to a table, without the interpreter lock.
pub fn on_table<T: Send>(
    points: Argument<'_, '_>,
    question: impl FnOnce(Table<'_>) -> Result<T, Error> + Send,
) -> PyResult<T> {
    let borrowed = Borrowed::new(points, "points")?;
    let table = borrowed.table()?;
    points.py().detach(|| question(table)).map_err(|error| borrowed.raised(error))
}

/// The same for functions that take only valid, feasible points. Each argument comes with its name.
pub fn on_points<const N: usize, T: Send>(
    arguments: [(&str, Argument<'_, '_>); N],
    question: impl FnOnce([Points<'_>; N]) -> Result<T, Error> + Send,
) -> PyResult<T> {
    let borrowed: Vec<_> = arguments
        .iter()
        .map(|(name, value)| Borrowed::new(value, name))
        .collect::<PyResult<_>>()?;
    let points: Vec<_> = borrowed.iter().map(Borrowed::points).collect::<PyResult<_>>()?;
    arguments[0].1.py().detach(|| question(std::array::from_fn(|at| points[at]))).map_err(|error| {
        let holder = borrowed.iter().position(|table| table.holds(&error));
        let names = borrowed[holder.unwrap_or(0)].names();
        let argument = holder.map(|at| arguments[at].0);
        raised_in(error, Context { argument, names: Some(&names), way_to_skip: None })
    })
}
