//! The nondominated rows of a table that has failed runs, constraints or groups.
//!
//! Within each group, only the valid rows of least violation can be nondominated. They are gathered
//! and passed to the plain filter, so the cost is that filter's, plus a sort if there are groups.

use super::filter;
use super::violations::{check_violations, shortfall};
use crate::points::{IntoPoints, OnInvalid, Options, Points};
use crate::support::error::same_length;
use crate::support::{Error, limits};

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
    pub fn mark<'p>(
        &self,
        points: impl IntoPoints<'p>,
        options: &Options,
    ) -> Result<Vec<bool>, Error> {
        self.mark_rows(points.into_points()?.as_points(), options)
    }

    fn mark_rows(&self, points: Points<'_>, options: &Options) -> Result<Vec<bool>, Error> {
        let (count, skips) = (limits::rows(points.len())?, self.on_invalid == OnInvalid::Skip);
        match self.violations {
            Some(violations) if skips => same_length("violations", count, violations.len())?,
            Some(violations) => check_violations(violations, count)?,
            None => {}
        }
        self.groups.map_or(Ok(()), |groups| same_length("groups", count, groups.len()))?;
        let has_nan = |values: &[f64]| values.iter().fold(false, |any, x| any | x.is_nan());
        let is_plain = self.violations.is_none() && self.groups.is_none();
        if count == 0 || is_plain && !(skips && has_nan(points.values())) {
            return filter::is_nondominated(points, self.keep_duplicates, options);
        }
        let space = options.space(points.n_objectives())?;
        if !skips {
            space.check_rows(points)?;
        }
        let violation = |row: usize| self.violations.map_or(0.0, |all| all[row]);
        let group = |row: usize| self.groups.map_or(0, |all| all[row]);
        let is_valid = |&row: &usize| !has_nan(points.row(row)) && !violation(row).is_nan();
        let mut valid: Vec<usize> = (0..count).filter(is_valid).collect();
        valid.sort_by_key(|&row| group(row));

        let (mut marks, mut pacer) = (vec![false; count], options.interrupt.pacer());
        for rows in valid.chunk_by(|&a, &b| group(a) == group(b)) {
            pacer.advance(rows.len())?;
            let shortfall = |row: usize| shortfall(violation(row));
            let least = rows.iter().map(|&row| shortfall(row)).fold(f64::INFINITY, f64::min);
            let nearest = || rows.iter().copied().filter(|&row| shortfall(row) == least);
            let values = points.gather(nearest());
            let nearest_rows = Points::trusted(&values, points.n_objectives());
            let within = filter::is_nondominated(nearest_rows, self.keep_duplicates, options)?;
            nearest().zip(within).for_each(|(row, mark)| marks[row] = mark);
        }
        Ok(marks)
    }
}
