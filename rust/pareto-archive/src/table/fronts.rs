//! The front of a table, its ranks, and the row to pick.

use super::subset::Subset;
use super::{Allowed, Table, Wanted};
use crate::analysis::{compromise, crowding_distances, knee};
use crate::fronts::{is_nondominated, pareto_ranks};
use crate::points::{Options, Points};
use crate::support::Error;

impl Table<'_> {
    /// Marks the contenders that no other dominates: all of some equal ones, or only the first.
    ///
    /// `groups` has a label for each row, and a row is compared only with those of the same label.
    ///
    /// # Errors
    ///
    /// Those of [`feasible_rows`](Table::feasible_rows), and of the function
    /// [`is_nondominated`](crate::is_nondominated()). Also if the groups are not one for each row.
    pub fn is_nondominated(
        &self,
        groups: Option<&[u64]>,
        keep_duplicates: bool,
        options: &Options,
    ) -> Result<Vec<bool>, Error> {
        self.in_each_group(groups, options, |group| {
            group.answer(Wanted::Contenders, |rows| {
                Ok(rows.spread(is_nondominated(rows.points(), keep_duplicates, options)?, false))
            })
        })
    }

    /// The number of each row's front, within its group if there are `groups`.
    ///
    /// Infeasible rows follow the feasible ones, by violation and then by dominance. Skipped rows
    /// share the rank after those, which is never 0.
    ///
    /// # Errors
    ///
    /// Those of [`feasible_rows`](Table::feasible_rows), and of the function
    /// [`pareto_ranks`](crate::pareto_ranks()). Also if the groups are not one for each row.
    pub fn pareto_ranks(
        &self,
        groups: Option<&[u64]>,
        enough: Option<usize>,
        options: &Options,
    ) -> Result<Vec<usize>, Error> {
        self.in_each_group(groups, options, |group| {
            let mut shortfalls = group.shortfalls(Allowed::AllButNan)?;
            let valid = Subset::within(group.points, shortfalls.as_deref(), f64::INFINITY);
            shortfalls.iter_mut().for_each(|all| all.retain(|shortfall| !shortfall.is_nan()));
            let violations = group.violations.and(shortfalls.as_deref());
            let ranks = pareto_ranks(valid.points(), violations, enough, options)?;
            let last = ranks.iter().max().unwrap_or(&0) + 1;
            Ok(valid.spread(ranks, last))
        })
    }

    /// Each contender's crowding distance among the contenders, and NaN for the other rows.
    ///
    /// # Errors
    ///
    /// Those of [`feasible_rows`](Table::feasible_rows), and of the function
    /// [`crowding_distances`](crate::crowding_distances()).
    pub fn crowding_distances(&self, options: &Options) -> Result<Vec<f64>, Error> {
        self.answer(Wanted::Contenders, |rows| {
            Ok(rows.spread(crowding_distances(rows.points(), options)?, f64::NAN))
        })
    }

    /// The number of the row at the [`knee`] of the contenders' front.
    ///
    /// # Errors
    ///
    /// Those of [`feasible_rows`](Table::feasible_rows), and of the function
    /// [`knee`](crate::knee()).
    pub fn knee(&self, options: &Options) -> Result<usize, Error> {
        self.answer(Wanted::Contenders, |rows| {
            Ok(rows.number(knee(self.unless_all_skipped(rows)?, options)?))
        })
    }

    /// The number of the row that is the best [`compromise`] among the contenders.
    ///
    /// # Errors
    ///
    /// Those of [`feasible_rows`](Table::feasible_rows), and of the function
    /// [`compromise`](crate::compromise()).
    pub fn compromise(&self, weights: Option<&[f64]>, options: &Options) -> Result<usize, Error> {
        self.answer(Wanted::Contenders, |rows| {
            Ok(rows.number(compromise(self.unless_all_skipped(rows)?, weights, options)?))
        })
    }

    fn unless_all_skipped<'s>(&self, contenders: &'s Subset<'_>) -> Result<Points<'s>, Error> {
        let are_all_skipped = contenders.points().is_empty() && !self.points.is_empty();
        if are_all_skipped { Err(Error::NoValidRows) } else { Ok(contenders.points()) }
    }
}
