//! The hypervolume rule's scheme, with any measure of quality in place of the volume.
//!
//! A swap is made only if it raises the quality. Nothing is known about the measure, so an offer to a
//! full archive calls it once for the members, and once for each possible swap.
//!
//! Source: Knowles and Corne (2002), Figure 8 and Note A.1.

use crate::contract::{Members, Offer, Outcome, Reduce};
use crate::index::Slot;
use crate::points::{Points, Space};
use crate::support::{Error, limits};

/// A measure of a set of points, larger being better. Any fitting closure is one.
pub trait Quality: Clone + Send + Sync + 'static {
    /// The quality of some points, which are in the user's signs and in order of arrival.
    ///
    /// # Errors
    ///
    /// Any, such as [`Error::Caller`]. The offer then fails with it, and changes nothing.
    fn quality(&self, points: Points<'_>) -> Result<f64, Error>;
}

impl<F: Fn(Points<'_>) -> f64 + Clone + Send + Sync + 'static> Quality for F {
    fn quality(&self, points: Points<'_>) -> Result<f64, Error> {
        Ok(self(points))
    }
}

/// Keeps at most `capacity` points. When full, it makes the swap that most raises a [`Quality`].
///
/// Among equally good swaps it draws uniformly, with the members oldest first. A contested offer
/// costs `capacity + 1` calls. The archive converges if the quality is bounded, depends on the set
/// alone, and is greater for a set that weakly outperforms another.
#[derive(Clone, Debug)]
pub struct Indicator<Q> {
    capacity: usize,
    quality: Q,
    space: Space,
}

impl<Q: PartialEq> PartialEq for Indicator<Q> {
    fn eq(&self, other: &Self) -> bool {
        self.capacity == other.capacity && self.quality == other.quality
    }
}

impl<Q: Quality> Indicator<Q> {
    /// A rule that keeps at most `capacity` points.
    ///
    /// # Errors
    ///
    /// If `capacity` is 0, or past its [limit](crate::limits).
    pub fn new(capacity: usize, quality: Q) -> Result<Self, Error> {
        Ok(Self { capacity: limits::capacity(capacity)?, quality, space: Space::default() })
    }

    /// The measure.
    pub fn quality(&self) -> &Q {
        &self.quality
    }

    fn measure(&self, values: &[f64]) -> Result<f64, Error> {
        match self.quality.quality(Points::trusted(values, self.space.n_objectives()))? {
            quality if quality.is_nan() => Err(Error::BadAnswer("gave NaN as a quality".into())),
            quality => Ok(quality),
        }
    }
}

impl<Q: Quality> Reduce for Indicator<Q> {
    fn reduce(
        &mut self,
        offer: &Offer<'_>,
        members: &Members,
        evict: &mut Vec<Slot>,
    ) -> Result<Outcome, Error> {
        if let Some(outcome) = offer.uncontested(members, self.capacity) {
            return Ok(outcome);
        }
        let (slots, n_objectives) = (members.in_order(), self.space.n_objectives());
        let mut values = self.space.oriented(&members.gather(&slots));
        let mut best = self.measure(&values)?;
        values.extend(self.space.oriented(offer.point()));
        let mut candidates = Vec::new();
        for (row, &slot) in slots.iter().enumerate() {
            offer.interrupt().check()?;
            let (before, after) = values.split_at(row * n_objectives);
            let quality = self.measure(&[before, &after[n_objectives..]].concat())?;
            if quality > best {
                (best, candidates) = (quality, vec![slot]);
            } else if quality == best && !candidates.is_empty() {
                candidates.push(slot);
            }
        }
        if candidates.is_empty() {
            return Ok(Outcome::SteadyState);
        }
        evict.push(candidates[offer.draws().below(candidates.len())]);
        Ok(Outcome::Size)
    }

    fn capacity(&self) -> Option<usize> {
        Some(self.capacity)
    }

    fn start(&mut self, space: &Space) -> Result<(), Error> {
        self.space = space.clone();
        Ok(())
    }

    fn valid_values(&self, _: usize) -> std::ops::RangeInclusive<f64> {
        crate::points::space::FINITE
    }

    fn may_fail(&self) -> bool {
        true
    }

    fn may_be_slow(&self) -> bool {
        true
    }
}
