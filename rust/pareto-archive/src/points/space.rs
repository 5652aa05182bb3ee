//! Checking values, and turning every objective into one to minimise.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use crate::points::{PerObjective, Points};
use crate::support::error::same_length;
use crate::support::scalar::{higher, lower};
use crate::support::{Error, Tuning, limits};

/// Everything but NaN.
pub(crate) const ANY_VALUE: RangeInclusive<f64> = f64::NEG_INFINITY..=f64::INFINITY;
pub(crate) const FINITE: RangeInclusive<f64> = f64::MIN..=f64::MAX;

/// The objectives: how many, and which are maximised.
///
/// Rules see *oriented* points, in which a maximised objective is negated, so they always minimise.
#[derive(Clone, Debug, Default)]
pub struct Space {
    objectives: Vec<Objective>,
    pub(crate) tuning: Tuning,
}

#[derive(Clone, Debug)]
struct Objective {
    /// -1 if it is maximised, and otherwise 1.
    sign: f64,
    /// The valid values, in the user's signs.
    least: f64,
    greatest: f64,
}

impl Objective {
    #[inline(always)]
    fn allows(&self, value: f64) -> bool {
        (self.least <= value) & (value <= self.greatest)
    }

    /// Adding zero turns -0.0 into 0.0, so that bit patterns sort as values do.
    #[inline(always)]
    fn orient(&self, value: f64) -> f64 {
        value * self.sign + 0.0
    }
}

impl Space {
    pub(crate) fn new(
        n_objectives: usize,
        maximize: &PerObjective<bool>,
        tuning: Tuning,
    ) -> Result<Self, Error> {
        limits::objectives(n_objectives)?;
        same_length("maximize", n_objectives, maximize.n_objectives().unwrap_or(n_objectives))?;
        let flags = maximize.values();
        let objectives = (0..n_objectives).map(|objective| Objective {
            sign: if flags[objective.min(flags.len() - 1)] { -1.0 } else { 1.0 },
            least: f64::NEG_INFINITY,
            greatest: f64::INFINITY,
        });
        Ok(Self { objectives: objectives.collect(), tuning })
    }

    /// Narrows the valid values of each objective, in the user's signs.
    pub(crate) fn allowing(mut self, range: impl Fn(usize) -> RangeInclusive<f64>) -> Self {
        for (index, objective) in self.objectives.iter_mut().enumerate() {
            (objective.least, objective.greatest) = range(index).into_inner();
        }
        self
    }

    /// The number of objectives.
    pub fn n_objectives(&self) -> usize {
        self.objectives.len()
    }

    /// Whether the user maximises this objective.
    pub fn is_maximized(&self, objective: usize) -> bool {
        self.objectives.get(objective).is_some_and(|objective| objective.sign < 0.0)
    }

    /// Negates the maximised objectives of one or more rows. Doing so again gives them back.
    pub fn oriented(&self, values: &[f64]) -> Vec<f64> {
        let mut oriented = values.to_vec();
        self.orient(&mut oriented);
        oriented
    }

    /// The same, in place.
    pub(crate) fn orient(&self, values: &mut [f64]) {
        for row in values.chunks_mut(self.n_objectives().max(1)) {
            for (value, objective) in row.iter_mut().zip(&self.objectives) {
                *value = objective.orient(*value);
            }
        }
    }

    /// The low and the high corner of a box once oriented. Negating an objective swaps its ends.
    pub(crate) fn oriented_box(&self, low: &[f64], high: &[f64]) -> (Vec<f64>, Vec<f64>) {
        extent([&self.oriented(low)[..], &self.oriented(high)[..]], low.len())
    }

    /// Orients a point of the right length into `oriented`, and tells whether it is valid.
    #[inline(always)]
    pub(crate) fn admit(&self, point: &[f64], oriented: &mut [f64]) -> bool {
        let mut valid = true;
        let (objectives, oriented) =
            (&self.objectives[..point.len()], &mut oriented[..point.len()]);
        for ((&value, objective), target) in point.iter().zip(objectives).zip(oriented) {
            valid &= objective.allows(value);
            *target = objective.orient(value);
        }
        valid
    }

    /// Refuses a point of the wrong length, or with a value that is not valid.
    #[inline]
    pub(crate) fn check(&self, point: &[f64]) -> Result<(), Error> {
        same_length("the point", self.n_objectives(), point.len())?;
        for (index, (&value, objective)) in point.iter().zip(&self.objectives).enumerate() {
            if !objective.allows(value) {
                let Objective { least, greatest, .. } = *objective;
                return Err(Error::InvalidValue {
                    row: None,
                    objective: index,
                    value,
                    least,
                    greatest,
                });
            }
        }
        Ok(())
    }

    /// Like `check`, with an error that names the first bad row.
    pub(crate) fn check_rows(&self, points: Points<'_>) -> Result<(), Error> {
        if points.is_empty() {
            return Ok(());
        }
        same_length("each point", self.n_objectives(), points.n_objectives())?;
        // One branch-free pass over the range common to all objectives settles nearly every batch.
        let least = self.objectives.iter().map(|o| o.least).fold(f64::NEG_INFINITY, f64::max);
        let greatest = self.objectives.iter().map(|o| o.greatest).fold(f64::INFINITY, f64::min);
        if points.values().iter().fold(true, |all, &x| all & (least <= x) & (x <= greatest)) {
            return Ok(());
        }
        let mut rows = points.rows().enumerate();
        rows.try_for_each(|(index, row)| self.check(row).map_err(|error| error.in_row(index)))
    }

    /// Checks and orients rows, with no copy if nothing is maximised. -0.0 may then remain.
    pub(crate) fn checked_rows<'a>(&self, points: Points<'a>) -> Result<Cow<'a, [f64]>, Error> {
        self.check_rows(points)?;
        Ok(if self.objectives.iter().all(|objective| objective.sign > 0.0) {
            Cow::Borrowed(points.values())
        } else {
            Cow::Owned(self.oriented(points.values()))
        })
    }
}

/// Checks a point that is a setting, such as a reference or a corner of the grid.
pub(crate) fn finite_point(name: &'static str, point: &[f64]) -> Result<Vec<f64>, Error> {
    if point.is_empty() || point.iter().any(|value| !value.is_finite()) {
        return Err(Error::setting(name, point, "one finite number for each objective"));
    }
    limits::objectives(point.len())?;
    Ok(point.to_vec())
}

/// The least and the greatest value of each objective.
pub(crate) fn extent<'a>(
    rows: impl IntoIterator<Item = &'a [f64]>,
    n_objectives: usize,
) -> (Vec<f64>, Vec<f64>) {
    let mut low = vec![f64::INFINITY; n_objectives];
    let mut high = vec![f64::NEG_INFINITY; n_objectives];
    for row in rows {
        for ((&value, low), high) in row.iter().zip(&mut low).zip(&mut high) {
            *low = lower(*low, value);
            *high = higher(*high, value);
        }
    }
    (low, high)
}
