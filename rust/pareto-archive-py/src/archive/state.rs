//! The calls that set up, copy, save and restore the whole archive.

use std::path::PathBuf;

use pareto_archive::{Archive, ArchiveOptions, OnInvalid};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyBytes, PyDict};
use serde_json::value::RawValue;

use super::PyArchive;
use crate::deferred::DeferredRef;
use crate::errors::{raised, raised_by_file};
use crate::{convert, rules, signals};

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
        maximize: &Bound<'_, PyAny>,
        seed: &Bound<'_, PyAny>,
        on_invalid: &Bound<'_, PyAny>,
        keep_duplicates: bool,
        force: Option<Vec<String>>,
    ) -> PyResult<()> {
        let on_invalid = match on_invalid.extract() {
            Ok("raise") => OnInvalid::Raise,
            Ok("skip") => OnInvalid::Skip,
            _ => {
                let message = format!("on_invalid must be 'raise' or 'skip', not {on_invalid:?}");
                return Err(PyValueError::new_err(message));
            }
        };
        let options = ArchiveOptions::new()
            .maximize(convert::maximize(maximize)?)
            .seed(convert::count(seed, "seed")?)
            .on_invalid(on_invalid)
            .keep_duplicates(keep_duplicates)
            .tuning(convert::tuning(force)?);
        self.replace(
            rule.py(),
            Archive::with_options(rules::build(rule)?, options).map_err(raised)?,
        )
    }

    /// Takes another rule and other directions, unless there has been an offer meanwhile.
    fn _restart(&self, rule: &Bound<'_, PyDict>, maximize: &Bound<'_, PyAny>) -> PyResult<()> {
        let (py, rule, maximize) = (rule.py(), rules::build(rule)?, convert::maximize(maximize)?);
        let mut archive = self.lock.acquire(py)?;
        if archive.offered() == 0 {
            let options = ArchiveOptions::new()
                .maximize(maximize)
                .seed(archive.seed())
                .on_invalid(archive.on_invalid())
                .keep_duplicates(archive.keeps_duplicates());
            *archive = Archive::with_options(rule, options).map_err(raised)?;
            archive.set_interrupt(signals::interrupt());
        }
        Ok(())
    }

    fn _copy_from(
        &self,
        py: Python<'_>,
        other: &Self,
        each: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<()> {
        let copy = other.read(py, Clone::clone)?;
        self.replace(py, if let Some(each) = each { mapped(copy, each)? } else { copy })
    }

    /// Becomes the archive of one table, given those of its earlier and its later rows.
    fn _join(&self, py: Python<'_>, earlier: &Self, later: &Self) -> PyResult<()> {
        let (earlier, later) = (earlier.read(py, Clone::clone)?, later.read(py, Clone::clone)?);
        self.replace(py, earlier.followed_by(&later).map_err(raised)?)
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
        let bare = Archive::<()>::from_bytes_with(bytes, rules::build(rule)?).map_err(raised)?;
        self.replace(
            rule.py(),
            bare.map_payloads(|id, ()| payloads.get_item(id).map(DeferredRef::new))?,
        )
    }

    /// `encode` turns an id and its payload into JSON text.
    fn _save(
        &self,
        path: PathBuf,
        encode: &Bound<'_, PyAny>,
        labels: Option<String>,
    ) -> PyResult<()> {
        let py = encode.py();
        let mut encoded = self.read(py, Clone::clone)?.map_payloads(|id, held| {
            let text = encode.call1((id, held.bind(py)))?.extract()?;
            RawValue::from_string(text).map_err(|error| PyValueError::new_err(error.to_string()))
        })?;
        *encoded.labels_mut() = labels;
        py.detach(|| encoded.save(&path)).map_err(|error| raised_by_file(error, &path))
    }

    /// `decode` turns an id and its JSON text into a payload. Returns the rule's settings, and labels.
    fn _load<'py>(
        &self,
        path: PathBuf,
        decode: &Bound<'py, PyAny>,
    ) -> PyResult<(Bound<'py, PyDict>, Option<String>)> {
        let py = decode.py();
        let loaded = py.detach(|| Archive::<Box<RawValue>>::load(&path));
        let mut loaded = loaded.map_err(|error| raised_by_file(error, &path))?;
        let labels = loaded.labels_mut().take();
        let settings = rules::describe(py, &loaded.rule().settings().unwrap_or_default())?;
        self.replace(
            py,
            loaded.map_payloads(|id, text| decode.call1((id, text.get())).map(DeferredRef::new))?,
        )?;
        Ok((settings, labels))
    }
}
