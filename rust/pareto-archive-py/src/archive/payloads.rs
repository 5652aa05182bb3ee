//! A batch's payloads.
//!
//! The batch runs without the interpreter lock, so it only reserves a place for the payload of each
//! row that it keeps, and those are filled afterwards.

use pareto_archive::Archive;
use pyo3::intern;
use pyo3::prelude::*;

use crate::runtime::deferred::DeferredRef;

pub struct BatchPayloads {
    /// A sequence, or a function that makes the items of the rows in a list.
    pub items: Py<PyAny>,
    /// Whether an item must be copied if it is kept.
    pub are_views: bool,
    pub first_id: u64,
}

impl BatchPayloads {
    pub fn reserver(rows: &mut Vec<usize>) -> impl FnMut(usize) -> Option<DeferredRef> {
        |row| {
            rows.push(row);
            Some(DeferredRef::default())
        }
    }

    /// Whether Python code makes the items, so that `fill` may fail or be interrupted.
    pub fn are_made_later(&self, py: Python<'_>) -> bool {
        self.items.bind(py).is_callable()
    }

    pub fn fill(
        &self,
        py: Python<'_>,
        archive: &mut Archive<DeferredRef>,
        rows: Vec<usize>,
    ) -> PyResult<()> {
        let items = self.items.bind(py);
        let made = self.are_made_later(py).then(|| items.call1((&rows,))).transpose()?;
        for (at, row) in rows.into_iter().enumerate() {
            let item = made.as_ref().map_or_else(|| items.get_item(row), |all| all.get_item(at))?;
            let item = if self.are_views { item.call_method0(intern!(py, "copy"))? } else { item };
            if let Some(reserved) = archive.payload_mut(self.first_id + row as u64) {
                *reserved = DeferredRef::new(item);
            }
        }
        Ok(())
    }
}
