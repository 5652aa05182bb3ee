//! The calls on the names, and on the settings that go by them.

use numpy::PyArray1;
use pareto_archive::{MaximizeByName, Names, Naming};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use super::class::PyArchive;
use crate::errors::raised;
use crate::input::arguments::Argument;
use crate::input::names::{self, PyNames, python_flags, python_labels, warning_of};
use crate::output::Floats;

#[pymethods]
impl PyArchive {
    /// Gives the archive the fields of the core's `Naming`.
    fn _set_naming(
        &self,
        labels: Argument<'_, '_>,
        are_fixed: bool,
        maximize: Option<Argument<'_, '_>>,
        setting_labels: Argument<'_, '_>,
    ) -> PyResult<()> {
        let mut naming = Naming::default();
        (naming.names, naming.are_fixed) = (Names::new(names::labels(labels)?), are_fixed);
        naming.maximize = maximize.map(names::maximize_by_name).transpose()?;
        naming.setting_labels = names::labels(setting_labels)?;
        let mut archive = self.lock.acquire(labels.py())?;
        *archive = archive.clone().named(naming).map_err(raised)?;
        Ok(())
    }

    /// A copy of the names, to which a reader can match its arguments.
    fn _names(&self, py: Python<'_>) -> PyResult<PyNames> {
        self.read(py, |archive| PyNames(archive.names().clone()))
    }

    fn _setting_labels<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        python_labels(py, &self.read(py, |archive| archive.naming().setting_labels.clone())?)
    }

    /// The directions and the reference as they would be under these names, and any warning.
    fn _settings_under<'py>(
        &self,
        py: Python<'py>,
        names: PyRef<'_, PyNames>,
    ) -> PyResult<(Bound<'py, PyAny>, Option<Floats<'py>>, Option<String>)> {
        let settings = self.read(py, |archive| match archive.offered() {
            0 => archive.clone().by_name(names.0.labels(), |named, matching| {
                Ok((named.maximized().clone(), named.reference(), matching.mismatch))
            }),
            _ => Ok((archive.maximized().clone(), archive.reference(), None)),
        });
        let (flags, reference, mismatch) = settings?.map_err(raised)?;
        let reference = reference.map(|values| PyArray1::from_vec(py, values));
        Ok((python_flags(py, flags)?, reference, warning_of(mismatch)))
    }

    /// Which objectives are maximised: one flag for all, or a tuple with one for each.
    ///
    /// If it was given as names, it is those names until the first offer.
    #[getter]
    fn maximize<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        match self
            .read(py, |archive| (archive.naming().maximize.clone(), archive.maximized().clone()))?
        {
            (Some(MaximizeByName::Listed(labels)), _) => Ok(python_labels(py, &labels)?.into_any()),
            (Some(MaximizeByName::Flagged(pairs)), _) => {
                Ok(PyTuple::new(py, pairs.iter().map(|pair| pair.1))?.into_any())
            }
            (_, flags) => python_flags(py, flags),
        }
    }
}
