//! An archive's reference, its volume, and what a candidate would add to that.

use super::Archive;
use crate::contract::report;
use crate::points::{CowPoints, IntoPoints, Options, Points};
use crate::support::Error;
use crate::support::error::same_length;
use crate::volume::reference::MARGIN;
use crate::volume::{hypervolume, hypervolume_improvement, reference_point};

impl<P> Archive<P> {
    /// The rule's present reference point, if it has one.
    ///
    /// Until a [`Hypervolume`](crate::Hypervolume) that finds its own has needed one, it is
    /// [`reference_point`] of the members, with a margin of a tenth.
    pub fn reference(&self) -> Option<Vec<f64>> {
        self.reference_with(self.n_objectives()?)
    }

    /// The same, if there turn out to be so many objectives.
    fn reference_with(&self, n_objectives: usize) -> Option<Vec<f64>> {
        let state = self.state_with(n_objectives);
        match state.require::<Vec<f64>>(report::REFERENCE) {
            Ok(reference) if reference.is_empty() => {
                let values = self.points();
                let points = Points::trusted(&values, n_objectives);
                reference_point(&[points], MARGIN, &self.function_options()).ok()
            }
            reported => reported.or_else(|_| state.require("reference")).ok(),
        }
    }

    /// Whether the rule measures from a reference, even if it has not set one yet.
    fn uses_reference(&self) -> bool {
        // This does not depend on the number of objectives, so any number will do.
        let state = self.state_with(self.n_objectives().unwrap_or(1));
        state.require::<Vec<f64>>(report::REFERENCE).is_ok()
    }

    /// Like [`points`](Archive::points) if the members are feasible. Otherwise it is empty, since
    /// no infeasible point has volume.
    pub fn feasible_points(&self) -> Vec<f64> {
        if self.violation() > 0.0 { Vec::new() } else { self.points() }
    }

    /// The volume that the members dominate, by default up to the rule's reference. It is 0 while
    /// they are infeasible.
    ///
    /// # Errors
    ///
    /// [`Error::NoReference`], if neither the call nor the rule has one. Otherwise those of the
    /// function [`hypervolume`].
    pub fn hypervolume(&self, reference: Option<&[f64]>) -> Result<f64, Error> {
        let reference = match reference.map(<[f64]>::to_vec).or_else(|| self.reference()) {
            Some(reference) => reference,
            None if self.uses_reference() => return Ok(0.0),
            None => return Err(Error::NoReference),
        };
        let (values, width) =
            (self.feasible_points(), self.n_objectives().unwrap_or(reference.len()));
        same_length("the reference", width, reference.len())?;
        hypervolume(Points::new(&values, width)?, &reference, &self.function_options())
    }

    fn function_options(&self) -> Options {
        let threads = self.engine.options.threads.map(Into::into);
        let options = Options { threads, ..Options::new() }.maximize(self.maximized().clone());
        options.interrupt(self.interrupt().clone()).tuning(self.engine.options.tuning)
    }

    /// For each candidate, the volume that it alone would add to that of the members, by default up
    /// to the rule's reference. Nothing is offered, and no member is assumed to leave.
    ///
    /// ```
    /// use pareto_archive::{Archive, Unbounded};
    ///
    /// let mut archive: Archive = Archive::new(Unbounded);
    /// archive.extend(&[[1.0, 3.0], [3.0, 1.0]])?;
    /// assert_eq!(archive.improvement(&[[2.0, 2.0], [3.0, 3.0]], Some(&[4.0, 4.0]))?, [1.0, 0.0]);
    /// # Ok::<(), pareto_archive::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::NoReference`], if neither the call nor the rule has one. Otherwise those of
    /// [`hypervolume_improvement`].
    pub fn improvement<'a>(
        &self,
        candidates: impl IntoPoints<'a>,
        reference: Option<&[f64]>,
    ) -> Result<Vec<f64>, Error> {
        let candidates = candidates.into_points_for(reference, &self.function_options())?;
        if self.must_settle() {
            // The directions may still wait for names.
            let (engine, notes) = (self.engine.clone(), self.notes.clone());
            let mut named = Archive::<()> { notes, ..Archive::around(engine) };
            return named.by_name(&[], |named, _| named.gains(candidates.as_points(), reference));
        }
        self.gains(candidates.as_points(), reference)
    }

    fn gains(&self, candidates: Points<'_>, reference: Option<&[f64]>) -> Result<Vec<f64>, Error> {
        let own = || self.reference_with(self.n_objectives().unwrap_or(candidates.n_objectives()));
        let reference = reference.map(<[f64]>::to_vec).or_else(own).ok_or(Error::NoReference)?;
        let (values, width) =
            (self.feasible_points(), self.n_objectives().unwrap_or(reference.len()));
        same_length("the reference", width, reference.len())?;
        hypervolume_improvement(
            candidates,
            Points::new(&values, width)?,
            &reference,
            &self.function_options(),
        )
    }
}

impl<'a, P> IntoPoints<'a> for &Archive<P> {
    fn into_points(self) -> Result<CowPoints<'a>, Error> {
        CowPoints::new(self.feasible_points(), self.n_objectives().unwrap_or(0))
    }

    fn into_points_for(self, _: Option<&[f64]>, options: &Options) -> Result<CowPoints<'a>, Error> {
        if let Some(n_objectives) = self.n_objectives().filter(|_| !self.is_empty()) {
            let own = self.maximized().expand("maximize", n_objectives)?;
            let given = options.maximize.expand("maximize", n_objectives)?;
            if given != own {
                return Err(Error::setting("maximize", given, format!("the archive's {own:?}")));
            }
        }
        self.into_points()
    }
}
