//! The volumes of a table. A reference is one number for all objectives, or one for each.

use super::subset::Subset;
use super::{Allowed, Table, Wanted, least};
use crate::points::space::FINITE;
use crate::points::{Options, PerObjective};
use crate::support::Error;
use crate::volume::estimate::{Estimate, estimate_hypervolume};
use crate::volume::{
    Selection, hypervolume, hypervolume_contributions, hypervolume_history, normalized_hypervolume,
    reference_point, select_with,
};

impl Table<'_> {
    /// The volume that the feasible rows dominate.
    ///
    /// # Errors
    ///
    /// Those of [`feasible_rows`](Table::feasible_rows), and of the function
    /// [`hypervolume`](crate::hypervolume()).
    pub fn hypervolume(
        &self,
        reference: impl Into<PerObjective<f64>>,
        options: &Options,
    ) -> Result<f64, Error> {
        let reference = self.corner("the reference", reference.into(), options)?;
        self.answer(Wanted::Feasible, |rows| hypervolume(rows.points(), &reference, options))
    }

    /// That volume, as a share of the box between `ideal` and the reference.
    ///
    /// # Errors
    ///
    /// Those of [`feasible_rows`](Table::feasible_rows), and of the function
    /// [`normalized_hypervolume`](crate::normalized_hypervolume()).
    pub fn normalized_hypervolume(
        &self,
        reference: impl Into<PerObjective<f64>>,
        ideal: impl Into<PerObjective<f64>>,
        options: &Options,
    ) -> Result<f64, Error> {
        let reference = self.corner("the reference", reference.into(), options)?;
        let ideal = ideal.into().expand("the ideal", reference.len())?;
        self.answer(Wanted::Feasible, |rows| {
            normalized_hypervolume(rows.points(), &reference, &ideal, options)
        })
    }

    /// An estimate of that volume, with its standard error.
    ///
    /// # Errors
    ///
    /// Those of [`feasible_rows`](Table::feasible_rows), and of the function
    /// [`estimate_hypervolume`](crate::estimate_hypervolume()).
    pub fn estimate_hypervolume(
        &self,
        reference: impl Into<PerObjective<f64>>,
        rays: Option<usize>,
        seed: u64,
        options: &Options,
    ) -> Result<Estimate, Error> {
        let reference = self.corner("the reference", reference.into(), options)?;
        self.answer(Wanted::Feasible, |rows| {
            estimate_hypervolume(rows.points(), &reference, rays, seed, options)
        })
    }

    /// The volume that each row alone adds, which is 0 for one that is infeasible or skipped.
    ///
    /// # Errors
    ///
    /// Those of [`feasible_rows`](Table::feasible_rows), and of the function
    /// [`hypervolume_contributions`](crate::hypervolume_contributions()).
    pub fn hypervolume_contributions(
        &self,
        reference: impl Into<PerObjective<f64>>,
        options: &Options,
    ) -> Result<Vec<f64>, Error> {
        let reference = self.corner("the reference", reference.into(), options)?;
        self.answer(Wanted::Feasible, |rows| {
            Ok(rows.spread(hypervolume_contributions(rows.points(), &reference, options)?, 0.0))
        })
    }

    /// The volume after each row. It stays level at one that is infeasible or skipped.
    ///
    /// # Errors
    ///
    /// Those of [`feasible_rows`](Table::feasible_rows), and of the function
    /// [`hypervolume_history`](crate::hypervolume_history()).
    pub fn hypervolume_history(
        &self,
        reference: impl Into<PerObjective<f64>>,
        options: &Options,
    ) -> Result<Vec<f64>, Error> {
        let reference = self.corner("the reference", reference.into(), options)?;
        let mut volumes = self.answer(Wanted::Feasible, |rows| {
            Ok(rows.spread(hypervolume_history(rows.points(), &reference, options)?, 0.0))
        })?;
        (1..volumes.len()).for_each(|row| volumes[row] = volumes[row].max(volumes[row - 1]));
        Ok(volumes)
    }

    /// The numbers, rising, of the `count` contenders that [`select_with`] chooses; or of all the
    /// contenders, if there are fewer.
    ///
    /// # Errors
    ///
    /// Those of [`feasible_rows`](Table::feasible_rows), and of the function
    /// [`select_with`](crate::select_with()).
    pub fn select(
        &self,
        count: usize,
        reference: Option<PerObjective<f64>>,
        selection: Selection,
        options: &Options,
    ) -> Result<Vec<usize>, Error> {
        let reference = reference.map(|r| self.corner("the reference", r, options)).transpose()?;
        self.answer(Wanted::Contenders, |rows| {
            let chosen =
                select_with(rows.points(), count, reference.as_deref(), selection, options)?;
            Ok(chosen.into_iter().map(|row| rows.number(row)).collect())
        })
    }

    /// One [`reference_point`] for several tables, from the contenders among all their rows.
    ///
    /// # Errors
    ///
    /// Those of [`feasible_rows`](Table::feasible_rows), and of the function
    /// [`reference_point`](crate::reference_point()).
    pub fn reference_point(
        tables: &[Table<'_>],
        margin: f64,
        options: &Options,
    ) -> Result<Vec<f64>, Error> {
        let tables = tables.iter().filter(|table| !table.points.is_empty());
        let screened: Vec<_> = tables
            .map(|table| Ok((table.points, table.shortfalls(Allowed::Finite)?)))
            .collect::<Result<_, Error>>()?;
        let most = screened.iter().map(|(_, all)| least(all.as_deref())).fold(f64::NAN, f64::min);
        let subsets: Vec<_> = screened
            .iter()
            .map(|(all, amounts)| Subset::within(*all, amounts.as_deref(), most))
            .collect();
        for subset in &subsets {
            let space = options.space(subset.points().n_objectives())?.allowing(|_| FINITE);
            space.check_rows(subset.points()).map_err(|error| subset.located(error))?;
        }
        let sets: Vec<_> = subsets.iter().map(Subset::points).collect();
        if !sets.is_empty() && sets.iter().all(|set| set.is_empty()) {
            return Err(Error::NoValidRows);
        }
        reference_point(&sets, margin, options)
    }

    /// A reference or an ideal, called `name`, with a value for each objective. If nothing tells
    /// their number, as there are no rows, it is taken to be one.
    ///
    /// # Errors
    ///
    /// If it has a value for each of another number of objectives.
    pub fn corner(
        &self,
        name: &'static str,
        given: PerObjective<f64>,
        options: &Options,
    ) -> Result<Vec<f64>, Error> {
        let known = (!self.points.is_empty()).then(|| self.points.n_objectives());
        let n_objectives = known.or(given.n_objectives()).or(options.maximize.n_objectives());
        given.expand(name, n_objectives.unwrap_or(1))
    }
}
