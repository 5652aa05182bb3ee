//! A borrowed table of points.

use std::slice::ChunksExact;

use crate::support::simd::unrolled;
use crate::support::{Error, limits};

/// Rows of equal length, laid end to end in one slice.
///
/// A slice, array or vector of `[f64; K]` converts with `into`, so most calls need not name it.
#[derive(Clone, Copy, Debug)]
pub struct Points<'a> {
    values: &'a [f64],
    n_objectives: usize,
}

impl<'a> Points<'a> {
    /// Reads `values` as rows of `n_objectives`. With no values, 0 means "not known".
    ///
    /// # Errors
    ///
    /// If the values are not whole rows, or `n_objectives` is past its [limit](crate::limits).
    pub fn new(values: &'a [f64], n_objectives: usize) -> Result<Self, Error> {
        if !values.is_empty() && !values.len().is_multiple_of(limits::objectives(n_objectives)?) {
            let expected = format!("a multiple of {n_objectives}");
            return Err(Error::setting("the number of values", values.len(), expected));
        }
        Ok(Self { values, n_objectives })
    }

    /// For values that are known to be whole rows.
    pub(crate) fn trusted(values: &'a [f64], n_objectives: usize) -> Self {
        Self { values, n_objectives }
    }

    /// The length of a row.
    pub fn n_objectives(&self) -> usize {
        self.n_objectives
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.values.len() / self.n_objectives.max(1)
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    /// The rows, in order.
    pub fn rows(&self) -> ChunksExact<'a, f64> {
        self.values.chunks_exact(self.n_objectives.max(1))
    }

    /// All values, row after row.
    pub fn values(&self) -> &'a [f64] {
        self.values
    }

    #[inline(always)]
    pub(crate) fn row(&self, index: usize) -> &'a [f64] {
        &self.values[index * self.n_objectives..][..self.n_objectives]
    }

    /// A copy of the rows with these numbers, laid end to end.
    pub(crate) fn gather(&self, indices: impl Iterator<Item = usize>) -> Vec<f64> {
        let mut values = Vec::with_capacity(indices.size_hint().0 * self.n_objectives);
        for row in indices.map(|index| self.row(index)) {
            unrolled!(row => values.extend_from_slice(row));
        }
        values
    }
}

impl<'a, const K: usize> From<&'a [[f64; K]]> for Points<'a> {
    fn from(rows: &'a [[f64; K]]) -> Self {
        const { assert!(K > 0, "a point needs an objective") };
        Self { values: rows.as_flattened(), n_objectives: K }
    }
}

impl<'a, const K: usize, const N: usize> From<&'a [[f64; K]; N]> for Points<'a> {
    fn from(rows: &'a [[f64; K]; N]) -> Self {
        rows.as_slice().into()
    }
}

impl<'a, const K: usize> From<&'a Vec<[f64; K]>> for Points<'a> {
    fn from(rows: &'a Vec<[f64; K]>) -> Self {
        rows.as_slice().into()
    }
}
