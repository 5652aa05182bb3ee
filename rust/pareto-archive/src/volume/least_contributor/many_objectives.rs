//! Contributions in any number of objectives, each measured against the few members near it.
//!
//! When a member is measured, two summaries of the region that it alone dominates are kept: the
//! *outer box* around it, and the largest of the *inner boxes* that it is made of. A new point
//! changes only the members whose outer boxes it overlaps, and the inner boxes then bound what it
//! takes from each. Few members are ever measured again. Both searches are vector scans in a small
//! archive, and walks down a tree in a large one.
//!
//! Invariant: a member's value is at most what is left of its region as it was last measured.

use fearless_simd::Level;

use super::inner_boxes::InnerBoxes;
use super::lazy::Geometry;
use super::margins::{SLACK, reduced};
use super::ranking::{Accuracy, Ranking};
use super::units::Units;
use crate::index::{PointSet, Slot};
use crate::support::scalar::{higher, lower};
use crate::support::{Error, Interrupt, Tuning};
use crate::volume::Exclusive;

/// Up to this many members, a vector scan of them all beats a tree.
const FLAT_MAX: usize = 256;

/// All values are in the given units.
#[derive(Clone, Debug)]
pub(super) struct ManyObjectives {
    /// The stored points, row after row.
    rows: Vec<f64>,
    spare: Vec<usize>,
    joined: PointSet,
    /// The upper corner of each region that has been measured. The lower one is the member.
    upper_corners: PointSet,
    regions: Vec<InnerBoxes>,
    /// The members whose regions the latest point reaches.
    reached: Vec<Slot>,
    /// Those of them that an offer might bring below its own contribution, each with a bound.
    at_risk: Vec<(f64, usize)>,
    reference: Vec<f64>,
    units: Units,
    exclusive: Exclusive,
    level: Level,
}

impl ManyObjectives {
    pub fn new(count: usize, reference: &[f64], units: &Units, tuning: Tuning) -> Self {
        let (rows, spare, regions, reached, at_risk) = Default::default();
        Self {
            rows,
            spare,
            joined: PointSet::new(count > FLAT_MAX, reference.len(), tuning),
            upper_corners: PointSet::new(count > FLAT_MAX, reference.len(), tuning),
            regions,
            reached,
            at_risk,
            reference: units.scaled(reference).collect(),
            units: units.clone(),
            exclusive: Exclusive::new(tuning),
            level: tuning.level,
        }
    }

    fn span(&self, position: usize) -> std::ops::Range<usize> {
        position * self.reference.len()..(position + 1) * self.reference.len()
    }

    /// An upper bound on the part of a region's outer box that a point dominates.
    #[inline]
    fn outer_loss(&self, position: usize, point: &[f64]) -> f64 {
        let lows = self.rows[self.span(position)].iter().zip(point).map(|(&a, &b)| higher(a, b));
        let sides =
            self.upper_corners.get(position).zip(lows).map(|(high, low)| higher(high - low, 0.0));
        sides.product::<f64>() * (1.0 + SLACK)
    }

    /// A bound on a member's contribution beside an offer, if it is below a limit.
    #[inline]
    fn bound_below(
        &self,
        limit: f64,
        position: usize,
        offer: usize,
        ranking: &Ranking,
    ) -> Option<f64> {
        let (point, bound) = (&self.rows[self.span(offer)], ranking.bound(position));
        let outer = self.outer_loss(position, point);
        if reduced(bound, outer) >= limit {
            return None;
        }
        let inner = self.regions[position].loss_to(point, self.level);
        Some(reduced(bound, lower(inner, outer))).filter(|&left| left < limit)
    }

    /// A point's contribution, with nothing kept of its region.
    fn measure(&mut self, position: usize, interrupt: &Interrupt) -> Result<f64, Error> {
        let point = &self.rows[self.span(position)];
        let (rows, own) = self.joined.rows_near(point, position, &self.reference);
        self.exclusive.volume(point, own, rows, &self.reference, interrupt)
    }

    /// Lowers each member's value by the most that a point can take from it.
    fn subtract_losses(&mut self, point: &[f64], ranking: &mut Ranking) {
        self.upper_corners.find_at_least(point, &mut self.reached);
        for position in self.reached.iter().map(|slot| slot.index()) {
            let mut loss = self.outer_loss(position, point);
            let (region, bound) = (&mut self.regions[position], ranking.bound(position));
            if loss > 0.0 && bound > 0.0 {
                let inner = region.loss_to(point, self.level);
                if inner <= loss {
                    (loss, region.rest) = (inner, 0.0);
                }
            }
            ranking.set(position, reduced(bound, loss), Accuracy::Bound);
        }
    }

    fn outdate_reached(&mut self, point: &[f64], ranking: &mut Ranking) {
        self.upper_corners.find_at_least(point, &mut self.reached);
        self.reached.iter().for_each(|slot| ranking.outdate(slot.index()));
    }

    /// Copies a stored point, so that `action` can read it while it changes `self`.
    fn with_point(&mut self, position: usize, action: impl FnOnce(&mut Self, &[f64])) {
        let point: smallvec::SmallVec<[f64; 16]> = self.rows[self.span(position)].into();
        action(self, &point);
    }
}

impl Geometry for ManyObjectives {
    fn store(&mut self, point: &[f64]) -> usize {
        let position = self.spare.pop().unwrap_or_else(|| {
            self.rows.extend_from_slice(point);
            self.regions.push(InnerBoxes::default());
            self.regions.len() - 1
        });
        let span = self.span(position);
        self.rows[span].iter_mut().zip(self.units.scaled(point)).for_each(|(to, x)| *to = x);
        position
    }

    fn join_all(&mut self, positions: &[usize], _: &Interrupt) -> Result<(), Error> {
        for &position in positions {
            self.joined.set(position, &self.rows[self.span(position)]);
        }
        Ok(())
    }

    fn measure_offer(&mut self, offer: usize, interrupt: &Interrupt) -> Result<f64, Error> {
        self.measure(offer, interrupt)
    }

    fn may_lower(
        &mut self,
        offer: usize,
        limit: f64,
        ranking: &mut Ranking,
        interrupt: &Interrupt,
    ) -> Result<bool, Error> {
        let mut at_risk = std::mem::take(&mut self.at_risk);
        self.upper_corners.find_at_least(&self.rows[self.span(offer)], &mut self.reached);
        at_risk.clear();
        at_risk.extend(self.reached.iter().filter_map(|slot| {
            Some((self.bound_below(limit, slot.index(), offer, ranking)?, slot.index()))
        }));
        at_risk.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        self.at_risk = at_risk;
        while let Some((_, position)) = self.at_risk.pop() {
            if ranking.accuracy(position) == Accuracy::Bound {
                ranking.set_close(position, self.closely(position, interrupt)?);
            }
            let Some(left) = self.bound_below(limit, position, offer, ranking) else { continue };
            let InnerBoxes { rest, slack, .. } = self.regions[position];
            if left + rest + 4.0 * slack < limit {
                return Ok(true);
            }
            self.joined.set(offer, &self.rows[self.span(offer)]);
            let beside = self.measure(position, interrupt);
            self.joined.remove(offer);
            if beside? * (1.0 - SLACK) < limit {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn join_offer(&mut self, offer: usize, ranking: &mut Ranking) -> bool {
        self.join(offer, ranking);
        false
    }

    fn join(&mut self, position: usize, ranking: &mut Ranking) {
        self.with_point(position, |this, point| {
            this.subtract_losses(point, ranking);
            this.joined.set(position, point);
        });
    }

    fn discard(&mut self, position: usize, ranking: &mut Ranking) {
        if self.joined.contains(position) {
            self.joined.remove(position);
            self.upper_corners.remove(position);
            self.with_point(position, |this, point| this.outdate_reached(point, ranking));
        }
        self.spare.push(position);
    }

    /// In each objective, the reference limits a region just as a point would that had the
    /// reference's value there and was infinitely good elsewhere. So moving the reference in is
    /// like adding such a point, and moving it out is like removing one.
    fn move_reference(
        &mut self,
        reference: &[f64],
        _: impl Iterator<Item = usize>,
        ranking: &mut Ranking,
    ) {
        let reference: Vec<f64> = self.units.scaled(reference).collect();
        let old_reference = std::mem::replace(&mut self.reference, reference.clone());
        let mut side = vec![f64::MIN; reference.len()];
        for (objective, (&old, &new)) in old_reference.iter().zip(&reference).enumerate() {
            side[objective] = lower(old, new);
            if new < old {
                self.subtract_losses(&side, ranking);
            } else if new > old {
                self.outdate_reached(&side, ranking);
            }
            side[objective] = f64::MIN;
        }
    }

    fn closely(&mut self, position: usize, interrupt: &Interrupt) -> Result<f64, Error> {
        interrupt.check()?;
        let point = &self.rows[self.span(position)];
        let (rows, own) = self.joined.rows_near(point, position, &self.reference);
        let (volume, upper_corner, boxes) =
            self.exclusive.region(point, own, rows, &self.reference, interrupt)?;
        self.upper_corners.set(position, upper_corner);
        self.regions[position].refill(volume, boxes, point.len());
        Ok(volume)
    }

    fn exactly(&mut self, position: usize, interrupt: &Interrupt) -> Result<f64, Error> {
        let (point, (rows, own)) = (&self.rows[self.span(position)], self.joined.rows(position));
        self.exclusive.volume(point, own, rows, &self.reference, interrupt)
    }

    fn holds(&self, position: usize, point: &[f64]) -> bool {
        self.units.scaled(point).eq(self.rows[self.span(position)].iter().copied())
    }

    fn is_consistent(&self) -> bool {
        let is_joined = |&position: &usize| self.joined.contains(position);
        (0..self.regions.len()).filter(is_joined).count() + self.spare.len() == self.regions.len()
    }
}
