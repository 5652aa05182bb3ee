//! The options of [`Table::is_nondominated`], as a value that can be used on several tables.

use super::Table;
use crate::points::{IntoPoints, OnInvalid, Options};
use crate::support::Error;

/// [`is_nondominated`](crate::is_nondominated), with violations, groups and rows to pass over.
///
/// ```
/// use pareto_archive::{FrontFilter, OnInvalid, Options};
///
/// let points = [[0.0, 0.0], [1.0, f64::NAN], [2.0, 2.0], [3.0, 3.0]];
/// let filter = FrontFilter::new().violations(&[0.5, 0.0, 0.0, 0.0]).on_invalid(OnInvalid::Skip);
/// assert_eq!(filter.mark(&points, &Options::new())?, [false, false, true, false]);
/// let filter = filter.groups(&[7, 7, 7, 8]);
/// assert_eq!(filter.mark(&points, &Options::new())?, [false, false, true, true]);
/// # Ok::<(), pareto_archive::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct FrontFilter<'a> {
    violations: Option<&'a [f64]>,
    groups: Option<&'a [u64]>,
    on_invalid: OnInvalid,
    keep_duplicates: bool,
}

impl<'a> FrontFilter<'a> {
    /// One group of feasible rows, in which NaN is an error and only the first of equal rows counts.
    pub fn new() -> Self {
        Self::default()
    }

    /// One for each row, at most 0 where it is feasible. A row with a lesser violation dominates
    /// one with a greater, so if none is feasible the front is of those that come nearest.
    #[must_use]
    pub fn violations(self, violations: &'a [f64]) -> Self {
        Self { violations: Some(violations), ..self }
    }

    /// A label for each row. Rows are compared only with those of the same label.
    #[must_use]
    pub fn groups(self, groups: &'a [u64]) -> Self {
        Self { groups: Some(groups), ..self }
    }

    /// Whether NaN, in a row or as its violation, is an error or only leaves that row unmarked.
    #[must_use]
    pub fn on_invalid(self, on_invalid: OnInvalid) -> Self {
        Self { on_invalid, ..self }
    }

    /// Whether all of some equal rows are marked, or only the first.
    #[must_use]
    pub fn keep_duplicates(self, keep_duplicates: bool) -> Self {
        Self { keep_duplicates, ..self }
    }

    /// Marks the rows that no other of their group dominates.
    ///
    /// # Errors
    ///
    /// Those of [`Table::is_nondominated`].
    pub fn mark<'p>(
        &self,
        points: impl IntoPoints<'p>,
        options: &Options,
    ) -> Result<Vec<bool>, Error> {
        Table::new(points.into_points_for(None, options)?.as_points())
            .violations(self.violations)
            .on_invalid(self.on_invalid)
            .is_nondominated(self.groups, self.keep_duplicates, options)
    }
}
