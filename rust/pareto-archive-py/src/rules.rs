//! Rules, which cross over as dictionaries of settings, and callers' own functions.

use numpy::{PyArray1, PyArray2};
use pareto_archive::{
    Custom, Error, Field, Fields, Indicator, Points, Quality, Reduce, ReduceFunction, Tuning,
};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyFloat, PyString, PyTuple};

use crate::convert::{self, Rows};
use crate::deferred::DeferredRef;
use crate::errors::raised;
use crate::long_calls::watch_offers;

#[derive(Clone)]
pub struct Function(pub DeferredRef);

impl Function {
    fn call<T>(&self, call: impl FnOnce(Bound<'_, PyAny>) -> PyResult<T>) -> Result<T, Error> {
        Python::attach(|py| call(self.0.bind(py))).map_err(|error| Error::Caller(Box::new(error)))
    }
}

fn array<'py>(py: Python<'py>, points: Points<'_>) -> PyResult<Bound<'py, PyArray2<f64>>> {
    convert::table(py, points.values().to_vec(), points.n_objectives())
}

impl ReduceFunction for Function {
    fn next_archive(&self, members: Points<'_>, point: &[f64]) -> Result<Vec<f64>, Error> {
        let (values, width) = self.call(|function| {
            let py = function.py();
            let answer = function.call1((array(py, members)?, PyArray1::from_slice(py, point)))?;
            let rows = Rows::new(&answer, "the result of the reduce function")?;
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
            answer.extract().map_err(|_| convert::wrong_type(&answer, "a quality", "a number"))
        })
    }
}

pub fn build(settings: &Bound<'_, PyDict>) -> PyResult<Box<dyn Reduce>> {
    let (mut fields, mut quality) = (Fields::new(), None);
    for (name, value) in settings {
        let name: String = name.extract()?;
        let field = match name.as_str() {
            "reduce" => return Ok(Custom::new(Function(DeferredRef::new(value))).into()),
            "quality" => {
                quality = Some(Function(DeferredRef::new(value)));
                continue;
            }
            _ if value.is_instance_of::<PyString>() => Field::Word(value.extract()?),
            _ if value.is_instance_of::<PyFloat>() => Field::Number(value.extract()?),
            _ if value.is_instance_of::<PyTuple>() => Field::Numbers(value.extract()?),
            _ => Field::Count(convert::count(&value, &name)?),
        };
        fields = fields.with(&name, field);
    }
    match quality {
        Some(quality) => {
            fields.require("capacity").and_then(|c| Ok(Indicator::new(c, quality)?.into()))
        }
        None => pareto_archive::rule_from_settings(&fields),
    }
    .map_err(raised)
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

#[pyfunction]
fn check_rule(settings: &Bound<'_, PyDict>) -> PyResult<()> {
    build(settings).map(drop)
}

#[pyfunction]
#[pyo3(signature = (settings, members, point, maximize, seed, step, force=None))]
fn reduce<'py>(
    settings: &Bound<'py, PyDict>,
    members: &Bound<'py, PyAny>,
    point: &Bound<'py, PyAny>,
    maximize: &Bound<'py, PyAny>,
    seed: &Bound<'py, PyAny>,
    step: &Bound<'py, PyAny>,
    force: Option<Vec<String>>,
) -> PyResult<Bound<'py, PyArray2<f64>>> {
    let (rule, options) = (build(settings)?, convert::options(maximize, None, force)?);
    let (seed, step) = (convert::count(seed, "seed")?, convert::count(step, "step")?);
    let (members, point) = (Rows::new(members, "M")?, convert::point(point, "z")?);
    let members = members.points()?;
    let _watch = watch_offers(&*rule, point.len());
    let next = settings
        .py()
        .detach(|| pareto_archive::reduce(rule, members, &point, seed, step, &options));
    convert::table(settings.py(), next.map_err(raised)?, point.len())
}

#[pyfunction]
fn instruction_sets() -> Vec<&'static str> {
    Tuning::instruction_sets()
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(check_rule, module)?)?;
    module.add_function(wrap_pyfunction!(reduce, module)?)?;
    module.add_function(wrap_pyfunction!(instruction_sets, module)?)
}
