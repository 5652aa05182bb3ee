//! A table of results as runs leave it: with failed and infeasible rows among the others.
//!
//! This layer alone says which rows a function sees. It hands those rows to the plain function
//! below it, and gives the answer in terms of all the rows.

mod front_filter;
mod fronts;
mod groups;
mod subset;
mod volumes;

pub use front_filter::FrontFilter;

use crate::points::violations::{check_violations, shortfall};
use crate::points::{OnInvalid, Options, Points};
use crate::support::error::same_length;
use crate::support::{Error, limits};
use subset::Subset;

/// Points with their constraint violations, of which some may be invalid. Each method is the
/// function of that name, and answers in terms of all the rows.
///
/// - A row is *invalid* if it or its violation holds NaN, or if it holds an infinity that the
///   function cannot take. That is an error, unless such rows are [skipped](Table::on_invalid).
/// - A row is *feasible* if its violation is at most 0. Only feasible rows have volume.
/// - The *contenders* are the valid rows of least violation: the feasible ones, if there are any.
///   Only they can be on the front, be picked, or set a scale or a reference.
///
/// ```
/// use pareto_archive::{OnInvalid, Options, Table};
///
/// let points = [[0.0, 0.0], [1.0, f64::NAN], [1.0, 2.0], [2.0, 1.0]];
/// let table = Table::new(&points).violations(Some(&[0.5, 0.0, 0.0, 0.0]));
/// let table = table.on_invalid(OnInvalid::Skip);
/// assert_eq!(table.pareto_ranks(None, None, &Options::new())?, [1, 2, 0, 0]);
/// assert_eq!(table.hypervolume_history(3.0, &Options::new())?, [0.0, 0.0, 2.0, 3.0]);
/// # Ok::<(), pareto_archive::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Table<'a> {
    points: Points<'a>,
    violations: Option<&'a [f64]>,
    on_invalid: OnInvalid,
}

/// The rows that a function is to see.
#[derive(Clone, Copy)]
enum Wanted {
    Feasible,
    Contenders,
}

/// The values that a skipping table lets through.
#[derive(Clone, Copy)]
enum Allowed {
    AllButNan,
    Finite,
}

impl<'a> Table<'a> {
    /// Feasible rows, in which an invalid value is an error.
    pub fn new(points: impl Into<Points<'a>>) -> Self {
        Self { points: points.into(), violations: None, on_invalid: OnInvalid::Raise }
    }

    /// One for each row, at most 0 where it is feasible. For several constraints, see
    /// [`total_violations`](crate::total_violations).
    #[must_use]
    pub fn violations(self, violations: Option<&'a [f64]>) -> Self {
        Self { violations, ..self }
    }

    /// Whether an invalid row is an error, or is skipped.
    #[must_use]
    pub fn on_invalid(self, on_invalid: OnInvalid) -> Self {
        Self { on_invalid, ..self }
    }

    /// All the rows.
    pub fn points(&self) -> Points<'a> {
        self.points
    }

    /// The numbers of the valid rows that are feasible.
    ///
    /// # Errors
    ///
    /// Like every method, if the violations are not one for each row, or if a row is invalid and
    /// is not skipped.
    pub fn feasible_rows(&self) -> Result<Vec<usize>, Error> {
        self.subset(Wanted::Feasible, Allowed::AllButNan).map(Subset::into_numbers)
    }

    /// The numbers of the valid rows of least violation.
    ///
    /// # Errors
    ///
    /// Those of [`feasible_rows`](Table::feasible_rows).
    pub fn contenders(&self) -> Result<Vec<usize>, Error> {
        self.subset(Wanted::Contenders, Allowed::AllButNan).map(Subset::into_numbers)
    }

    fn skips(&self) -> bool {
        self.on_invalid == OnInvalid::Skip
    }

    /// Refuses what a function would not notice, as it may not see every row.
    fn check(&self) -> Result<(), Error> {
        let count = limits::rows(self.points.len())?;
        match self.violations {
            Some(violations) if self.skips() => same_length("violations", count, violations.len())?,
            Some(violations) => check_violations(violations, count)?,
            None => {}
        }
        if self.skips() || count == 0 {
            return Ok(());
        }
        Options::new().space(self.points.n_objectives())?.check_rows(self.points)
    }

    /// How far each row is from feasible, and NaN for one that is skipped. It is `None` if no row
    /// has a violation or is skipped.
    fn shortfalls(&self, allowed: Allowed) -> Result<Option<Vec<f64>>, Error> {
        let is_skipped = |values: &[f64]| match allowed {
            Allowed::AllButNan => values.iter().fold(false, |any, x| any | x.is_nan()),
            Allowed::Finite => values.iter().fold(false, |any, x| any | !x.is_finite()),
        };
        let has_skipped = self.skips() && is_skipped(self.points.values());
        if self.violations.is_none() && !has_skipped {
            return Ok(None);
        }
        self.check()?;
        let mut shortfalls = match self.violations {
            Some(violations) => violations.iter().copied().map(shortfall).collect(),
            None => vec![0.0; self.points.len()],
        };
        if has_skipped {
            let rows = shortfalls.iter_mut().zip(self.points.rows());
            rows.filter(|(_, row)| is_skipped(row)).for_each(|(amount, _)| *amount = f64::NAN);
        }
        Ok(Some(shortfalls))
    }

    fn subset(&self, wanted: Wanted, allowed: Allowed) -> Result<Subset<'a>, Error> {
        let shortfalls = self.shortfalls(allowed)?;
        let most = match wanted {
            Wanted::Feasible => 0.0,
            Wanted::Contenders => least(shortfalls.as_deref()),
        };
        Ok(Subset::within(self.points, shortfalls.as_deref(), most))
    }

    /// Puts a question to some of the rows.
    fn answer<T>(
        &self,
        wanted: Wanted,
        question: impl Fn(&Subset<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let ask = |allowed| {
            let subset = self.subset(wanted, allowed)?;
            question(&subset).map_err(|error| subset.located(error))
        };
        // Each function knows which infinities it can take, so they are skipped only if it objects.
        match ask(Allowed::AllButNan) {
            Err(Error::InvalidValue { .. }) if self.skips() => ask(Allowed::Finite),
            answer => answer,
        }
    }
}

/// The least of what `Table::shortfalls` gave, passing over NaN.
fn least(shortfalls: Option<&[f64]>) -> f64 {
    shortfalls.map_or(0.0, |all| all.iter().fold(f64::INFINITY, |least, &next| least.min(next)))
}
