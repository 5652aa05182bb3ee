//! The calls that set up, copy, save and restore the whole archive.

use std::path::PathBuf;

use pareto_archive::{Archive, ArchiveOptions};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyBytes, PyDict};
use serde_json::value::RawValue;

use super::class::PyArchive;
use crate::errors::{raised, raised_by_file};
use crate::input::arguments::{self, Argument};
use crate::input::rules;
use crate::runtime::deferred::DeferredRef;

/// Each payload put through a Python function of its id and itself.
fn mapped(
    archive: Archive<DeferredRef>,
    function: &Bound<'_, PyAny>,
) -> PyResult<Archive<DeferredRef>> {
    archive.map_payloads(|id, held| {
        function.call1((id, held.bind(function.py()))).map(DeferredRef::new)
    })
}

#[pymethods]
impl PyArchive {
    #[pyo3(signature = (rule, maximize, seed, on_invalid, keep_duplicates, force=None))]
    fn _start(
        &self,
        rule: &Bound<'_, PyDict>,
        maximize: Argument<'_, '_>,
        seed: Argument<'_, '_>,
        on_invalid: Argument<'_, '_>,
        keep_duplicates: bool,
        force: Option<Vec<String>>,
    ) -> PyResult<()> {
        let options = ArchiveOptions::new()
            .on_invalid(arguments::on_invalid(on_invalid)?)
            .maximize(arguments::maximize(maximize)?)
            .seed(arguments::count(seed, "seed")?)
            .keep_duplicates(keep_duplicates)
            .tuning(arguments::tuning(force)?);
        let (py, (rule, function)) = (rule.py(), rules::build(rule)?);
        self.replace(py, Archive::with_options(rule, options).map_err(raised)?, function)
    }

    fn _copy_from(
        &self,
        py: Python<'_>,
        other: &Self,
        each: Option<Argument<'_, '_>>,
    ) -> PyResult<()> {
        let (copy, function) = (other.read(py, Clone::clone)?, other.rule().function.clone());
        self.replace(py, if let Some(each) = each { mapped(copy, each)? } else { copy }, function)
    }

    /// Becomes the archive of one table, given those of its earlier and its later rows.
    fn _join(&self, py: Python<'_>, earlier: &Self, later: &Self) -> PyResult<()> {
        let (first, next) = (earlier.read(py, Clone::clone)?, later.read(py, Clone::clone)?);
        let function = if first.offered() > 0 { earlier } else { later }.rule().function.clone();
        self.replace(py, first.followed_by(&next).map_err(raised)?, function)
    }

    /// For pickle: the state as bytes, and the payloads by id.
    fn _dump<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyBytes>, Bound<'py, PyDict>)> {
        let (bytes, payloads) = self.read(py, |archive| {
            let payloads: Vec<_> =
                archive.payloads().map(|(id, held)| (id, held.bind(py))).collect();
            (archive.to_bare_bytes(), payloads)
        })?;
        Ok((PyBytes::new(py, &bytes.map_err(raised)?), payloads.into_py_dict(py)?))
    }

    fn _undump(
        &self,
        rule: &Bound<'_, PyDict>,
        bytes: &[u8],
        payloads: &Bound<'_, PyAny>,
    ) -> PyResult<()> {
        let (py, (rule, function)) = (rule.py(), rules::build(rule)?);
        let bare = match function {
            Some(_) => Archive::<()>::from_bytes_with(bytes, rule),
            None => Archive::from_bytes(bytes),
        };
        let held = |id, ()| payloads.get_item(id).map(DeferredRef::new);
        self.replace(py, bare.map_err(raised)?.map_payloads(held)?, function)
    }

    /// `encode` turns an id and its payload into JSON text.
    fn _save(&self, path: PathBuf, encode: Argument<'_, '_>) -> PyResult<()> {
        let py = encode.py();
        let encoded = self.read(py, Clone::clone)?.map_payloads(|id, held| {
            let text = encode.call1((id, held.bind(py)))?.extract()?;
            RawValue::from_string(text).map_err(|error| PyValueError::new_err(error.to_string()))
        })?;
        py.detach(|| encoded.save(&path)).map_err(|error| raised_by_file(py, error, &path))
    }

    /// `decode` turns an id and its JSON text into a payload. Returns the rule's settings.
    fn _load<'py>(&self, path: PathBuf, decode: Argument<'_, 'py>) -> PyResult<Bound<'py, PyDict>> {
        let py = decode.py();
        let loaded = py.detach(|| Archive::<Box<RawValue>>::load(&path));
        let loaded = loaded.map_err(|error| raised_by_file(py, error, &path))?;
        let settings = rules::describe(py, &loaded.rule().settings().unwrap_or_default())?;
        let decoded =
            |id, text: Box<RawValue>| decode.call1((id, text.get())).map(DeferredRef::new);
        self.replace(py, loaded.map_payloads(decoded)?, None)?;
        Ok(settings)
    }
}
