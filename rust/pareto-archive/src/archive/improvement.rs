//! What a candidate would add to an archive's volume.

use super::Archive;
use crate::points::{IntoPoints, Points};
use crate::support::Error;
use crate::support::error::same_length;
use crate::volume::hypervolume_improvement;

impl<P> Archive<P> {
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
    pub fn improvement<'a>(
        &self,
        candidates: impl IntoPoints<'a>,
        reference: Option<&[f64]>,
    ) -> Result<Vec<f64>, Error> {
        let reference = reference.map(<[f64]>::to_vec).or_else(|| self.reference());
        let reference = reference.ok_or(Error::NoReference)?;
        let (values, width) = (self.points(), self.n_objectives().unwrap_or(reference.len()));
        same_length("the reference", width, reference.len())?;
        hypervolume_improvement(
            candidates.into_points()?.as_points(),
            Points::new(&values, width)?,
            &reference,
            &self.function_options(),
        )
    }
}
