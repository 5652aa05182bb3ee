//! Rules, which cross over as dictionaries of settings, and callers' own functions.

use std::sync::Arc;

use numpy::PyArray1;
use pareto_archive::{
    Custom, Error, Field, Fields, Indicator, Points, Quality, Reduce, ReduceFunction,
};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyFloat, PyString, PyTuple};
use pyo3::{PyTraverseError, PyVisit};

use super::arguments;
use super::table::Borrowed;
use crate::errors::raised;
use crate::output::{self, Matrix};
use crate::runtime::deferred::DeferredRef;

/// A caller's function. All copies of a rule share one reference to it.
#[derive(Clone)]
struct Function(Arc<DeferredRef>);

/// Shows that one reference to the garbage collector. Each archive with the rule holds this object.
#[pyclass(frozen, module = "pareto_archive._core")]
pub struct FunctionOwner(Function);

#[pymethods]
impl FunctionOwner {
    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        self.0.0.traverse(&visit)
    }
}

impl Function {
    fn call<T>(&self, call: impl FnOnce(Bound<'_, PyAny>) -> PyResult<T>) -> Result<T, Error> {
        Python::attach(|py| call(self.0.bind(py))).map_err(|error| Error::Caller(Box::new(error)))
    }
}

fn array<'py>(py: Python<'py>, points: Points<'_>) -> PyResult<Matrix<'py>> {
    output::matrix(py, points.values().to_vec(), points.n_objectives())
}

impl ReduceFunction for Function {
    fn next_archive(&self, members: Points<'_>, point: &[f64]) -> Result<Vec<f64>, Error> {
        let (values, width) = self.call(|function| {
            let py = function.py();
            let answer = function.call1((array(py, members)?, PyArray1::from_slice(py, point)))?;
            let rows = Borrowed::new(&answer, "the result of the reduce function")?;
            rows.points().map(|rows| (rows.values().to_vec(), rows.n_objectives()))
        })?;
        if values.is_empty() || width == point.len() {
            return Ok(values);
        }
        Err(Error::WrongLength { name: "each returned row", expected: point.len(), found: width })
    }
}

impl Quality for Function {
    fn quality(&self, points: Points<'_>) -> Result<f64, Error> {
        self.call(|function| {
            let answer = function.call1((array(function.py(), points)?,))?;
            answer.extract().map_err(|_| arguments::wrong_type(&answer, "a quality", "a number"))
        })
    }
}

/// The rule, and the owner of its function if it calls one of the caller's.
pub fn build(settings: &Bound<'_, PyDict>) -> PyResult<(Box<dyn Reduce>, Option<DeferredRef>)> {
    let (mut fields, mut function) = (Fields::new(), None);
    for (name, value) in settings {
        let name: String = name.extract()?;
        let field = match name.as_str() {
            "reduce" | "quality" => {
                function = Some(Function(Arc::new(DeferredRef::new(value))));
                continue;
            }
            _ if value.is_instance_of::<PyString>() => Field::Word(value.extract()?),
            _ if value.is_instance_of::<PyFloat>() => Field::Number(value.extract()?),
            _ if value.is_instance_of::<PyTuple>() => Field::Numbers(value.extract()?),
            _ => Field::Count(arguments::count(&value, &name)?),
        };
        fields = fields.with(&name, field);
    }
    let Some(function) = function else {
        return Ok((pareto_archive::rule_from_settings(&fields).map_err(raised)?, None));
    };
    let owner = Bound::new(settings.py(), FunctionOwner(function.clone()))?;
    let rule = if settings.contains("reduce")? {
        Custom::new(function).into()
    } else {
        fields.require("capacity").and_then(|c| Indicator::new(c, function)).map_err(raised)?.into()
    };
    Ok((rule, Some(DeferredRef::new(owner.into_any()))))
}

pub fn describe<'py>(py: Python<'py>, fields: &Fields) -> PyResult<Bound<'py, PyDict>> {
    let settings = PyDict::new(py);
    for (name, field) in fields.iter() {
        match field {
            Field::Count(count) => settings.set_item(name, count)?,
            Field::Number(number) => settings.set_item(name, number)?,
            Field::Numbers(numbers) => settings.set_item(name, numbers)?,
            Field::Word(word) => settings.set_item(name, word)?,
            _ => {}
        }
    }
    Ok(settings)
}
