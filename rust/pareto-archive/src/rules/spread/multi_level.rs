//! The multi-level grid: the finest boxes at which some point is redundant decide who leaves.
//!
//! At each level, boxes have twice the side of the level before. A member's *mark* is the finest
//! level at which another member's box weakly dominates its own, and the loser is drawn among those
//! with the finest mark. Marks are kept only up to `max_level`, which is near the finest mark,
//! where a box dominates few members. An offer then costs a few searches of a dominance index. When
//! no member has a mark left, one search for each member sets them afresh.
//!
//! Source: Laumanns and Zenklusen, "Stochastic Convergence of Random Search Methods to Fixed Size
//! Pareto Front Approximations", 2011.

use std::mem::take;
use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use super::levels::{COARSEST, Level, NEVER, covering_level, edges};
use super::outcome_of;
use crate::contract::{Fields, Members, Offer, Outcome, Reduce};
use crate::index::{Index, Slot};
use crate::points::Space;
use crate::points::space::FINITE;
use crate::rules::{Listed, named};
use crate::support::error::ensure;
use crate::support::simd::unrolled;
use crate::support::sorted_list::SortedList;
use crate::support::{Error, Interrupt, limits};

/// Once keeping the marks has visited each member this often on average, they are set afresh.
const MOST_VISITS: usize = 64;

/// Keeps at most `capacity` points, by dominance between boxes whose sides are powers of two.
///
/// When full, it takes the finest level at which some point's box is weakly dominated by another's.
/// If the offer is such a point, or there is no such level, it stays out. Otherwise one such member
/// leaves, drawn uniformly with the oldest first. It converges, and depends on the units.
///
/// ```
/// use pareto_archive::{Archive, MultiLevelGrid};
///
/// let mut archive: Archive = Archive::new(MultiLevelGrid::new(2)?);
/// archive.extend(&[[0.0, 9.0], [2.0, 8.0], [8.0, 0.0]])?;
/// assert_eq!(archive.ids(), [0, 2]);
/// # Ok::<(), pareto_archive::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct MultiLevelGrid {
    capacity: usize,
    space: Space,
    dominance: Option<BoxDominance>,
}

impl MultiLevelGrid {
    /// A rule that keeps at most `capacity` points.
    ///
    /// # Errors
    ///
    /// If `capacity` is 0, or past its [limit](crate::limits).
    pub fn new(capacity: usize) -> Result<Self, Error> {
        Ok(Self { capacity: limits::capacity(capacity)?, space: Space::default(), dominance: None })
    }
}

/// For some members, the finest level at which another's box weakly dominates theirs.
#[derive(Clone, Debug, Default)]
struct Marks {
    level_of: Vec<Option<Level>>,
    by_level_and_id: SortedList<(Level, u64), Slot>,
    counts: FxHashMap<Level, usize>,
    finest: Option<Level>,
}

impl Marks {
    #[inline(always)]
    fn level(&self, slot: Slot) -> Level {
        self.level_of.get(slot.index()).copied().flatten().unwrap_or(NEVER)
    }

    fn set(&mut self, slot: Slot, id: u64, level: Option<Level>) {
        let list = &mut self.by_level_and_id;
        if let Some(old) = std::mem::replace(slot.entry(&mut self.level_of), level) {
            list.remove(list.seek((old, id)));
            *self.counts.entry(old).or_default() -= 1;
        }
        if let Some(new) = level {
            list.insert(list.seek((new, id)), (new, id), slot);
            *self.counts.entry(new).or_default() += 1;
        }
        self.finest = list.iter().next().map(|((level, _), _)| level);
    }

    /// Marks the members whose boxes a point's box weakly dominates, where that is finer.
    #[inline]
    fn lower(&mut self, point: &[f64], covered: &[Slot], members: &Members) {
        for &slot in covered {
            let level = covering_level(point, members.point(slot));
            if level < self.level(slot) {
                self.set(slot, members.id(slot), Some(level));
            }
        }
    }

    /// Draws by age among the members that are marked at `level`, and the `others`, which are not.
    /// No member is marked at a finer level.
    fn draw(
        &self,
        level: Level,
        others: &mut Vec<Slot>,
        offer: &Offer<'_>,
        members: &Members,
    ) -> Option<Slot> {
        let (n_marked, n_others) = (self.counts.get(&level).copied().unwrap_or(0), others.len());
        let rank = offer.draws().below(n_marked + n_others);
        // Sorting the others in moves a marked member back by at most their number, so only those
        // just before `rank` can be drawn.
        let skipped = rank.saturating_sub(n_others);
        let marked = self.by_level_and_id.iter().take(n_marked.min(rank + 1)).skip(skipped);
        others.extend(marked.map(|(_, slot)| slot));
        members.sort(others);
        others.get(rank - skipped).copied()
    }
}

/// Every member whose box is weakly dominated at the level `max_level` has its mark.
///
/// A box weakly dominates the boxes of exactly those members that its best corner weakly dominates,
/// so dominance indexes answer every question. `max_level` stays near the finest mark, where few
/// members are involved.
#[derive(Clone, Debug)]
struct BoxDominance {
    max_level: Level,
    marks: Marks,
    /// The members, negated. An index finds all that a point dominates, so this one finds all that
    /// dominate a point.
    negated_members: Index,
    visits: usize,
    corner: Vec<f64>,
    covered: Vec<Slot>,
    covering: Vec<Slot>,
}

impl BoxDominance {
    #[cold]
    fn of(members: &Members, space: &Space) -> Self {
        let mut dominance = Self {
            max_level: 0,
            marks: Marks::default(),
            negated_members: Index::new(space),
            visits: 0,
            corner: vec![0.0; space.n_objectives()],
            covered: Vec::new(),
            covering: Vec::new(),
        };
        members.slots().for_each(|slot| dominance.insert_negated(slot, members));
        dominance
    }

    #[inline(always)]
    fn set_corner(&mut self, point: &[f64], edge: impl Fn(f64) -> f64) {
        self.corner.iter_mut().zip(point).for_each(|(corner, &value)| *corner = edge(value));
    }

    fn insert_negated(&mut self, slot: Slot, members: &Members) {
        self.set_corner(members.point(slot), |value| -value);
        self.negated_members.insert(slot, &self.corner);
    }

    /// Lists the members whose boxes the point's box weakly dominates.
    #[inline(always)]
    fn find_covered(&mut self, point: &[f64], level: Level, members: &Members) {
        self.set_corner(point, |value| edges(value, level).0);
        self.covered.clear();
        members.find_dominated(&self.corner, &mut self.covered);
    }

    /// The same for a member, which is left out.
    fn find_covered_by(&mut self, slot: Slot, level: Level, members: &Members) {
        self.find_covered(members.point(slot), level, members);
        self.covered.retain(|&other| other != slot);
        self.visits += self.covered.len();
    }

    #[inline(always)]
    fn finest_covering(&self, point: &[f64], members: &Members) -> Level {
        let levels = self.covered.iter().map(|&slot| covering_level(point, members.point(slot)));
        levels.fold(NEVER, Level::min)
    }

    /// The mark that a member should have.
    fn mark_of(&mut self, slot: Slot, members: &Members) -> Option<Level> {
        let (point, max_level) = (members.point(slot), self.max_level);
        self.set_corner(point, |value| -edges(value, max_level).1);
        self.covering.clear();
        self.negated_members.compare(&self.corner, &mut self.covering);
        self.visits += self.covering.len();
        let others = self.covering.iter().filter(|&&other| other != slot);
        others.map(|&other| covering_level(members.point(other), point)).min()
    }

    /// Sets `max_level` to 0, where no member has a mark.
    #[cold]
    fn clear_marks(&mut self, members: &Members) {
        (self.max_level, self.visits) = (0, 0);
        members.slots().for_each(|slot| self.marks.set(slot, members.id(slot), None));
    }

    /// Clears the marks once keeping them has cost more than setting them afresh would, as when the
    /// front has shrunk.
    #[inline(always)]
    fn limit_visits(&mut self, members: &Members, capacity: usize) {
        if self.visits / MOST_VISITS > capacity {
            self.clear_marks(members);
        }
    }

    /// Sets `max_level` to the finest level at which any member has a mark, and finds the marks
    /// there.
    #[cold]
    fn mark_afresh(&mut self, members: &Members, interrupt: &Interrupt) -> Result<(), Error> {
        let (mut max_level, mut pacer) = (COARSEST, interrupt.pacer());
        for slot in members.slots() {
            self.find_covered_by(slot, max_level.saturating_sub(1), members);
            max_level = max_level.min(self.finest_covering(members.point(slot), members));
            pacer.advance(members.len().min(4096))?;
        }
        self.clear_marks(members);
        let marked = members.slots().try_for_each(|slot| {
            self.find_covered_by(slot, max_level, members);
            self.marks.lower(members.point(slot), &self.covered, members);
            pacer.advance(members.len().min(4096))
        });
        match marked {
            Ok(()) => (self.max_level, self.visits) = (max_level, 0),
            Err(_) => self.clear_marks(members),
        }
        marked
    }

    /// The member that the point replaces, if any.
    #[inline(always)]
    fn loser(&mut self, offer: &Offer<'_>, members: &Members) -> Result<Option<Slot>, Error> {
        if self.marks.finest.is_none() && self.max_level < COARSEST {
            self.mark_afresh(members, offer.interrupt())?;
        }
        let (point, among_members) = (offer.point(), self.marks.finest.unwrap_or(COARSEST));
        let finest = unrolled!(point => {
            self.find_covered(point, among_members, members);
            let finest = among_members.min(self.finest_covering(point, members));
            self.set_corner(point, |value| edges(value, finest).1);
            finest
        });
        if members.cover(&self.corner).is_some() {
            return Ok(None);
        }
        self.covered.retain(|&slot| {
            covering_level(point, members.point(slot)) == finest && self.marks.level(slot) != finest
        });
        Ok(self.marks.draw(finest, &mut self.covered, offer, members))
    }

    fn entered(&mut self, slot: Slot, members: &Members) {
        let mark = self.mark_of(slot, members);
        self.marks.set(slot, members.id(slot), mark);
        self.insert_negated(slot, members);
        self.find_covered_by(slot, self.max_level, members);
        self.marks.lower(members.point(slot), &self.covered, members);
    }

    fn leaving(&mut self, slot: Slot, members: &Members) {
        let point = members.point(slot);
        self.marks.set(slot, members.id(slot), None);
        self.set_corner(point, |value| -value);
        self.negated_members.remove(slot, &self.corner);
        self.find_covered_by(slot, self.max_level, members);
        let covered = take(&mut self.covered);
        for &other in &covered {
            if covering_level(point, members.point(other)) == self.marks.level(other) {
                let mark = self.mark_of(other, members);
                self.marks.set(other, members.id(other), mark);
            }
        }
        self.covered = covered;
    }

    fn self_check(&self, members: &Members) -> Result<(), Error> {
        let (mut scratch, mut marks) = (self.clone(), Marks::default());
        for slot in members.slots() {
            scratch.find_covered_by(slot, self.max_level, members);
            marks.lower(members.point(slot), &scratch.covered, members);
        }
        let kept = &self.marks;
        let is_counted = |(level, &count)| count == marks.counts.get(level).copied().unwrap_or(0);
        let sound = kept.by_level_and_id.iter().eq(marks.by_level_and_id.iter())
            && members.slots().all(|slot| kept.level(slot) == marks.level(slot))
            && kept.counts.iter().all(is_counted)
            && kept.finest == marks.finest;
        ensure(sound, "the levels of the boxes are out of date")?;
        let negated: Vec<f64> = members.points().flatten().map(|value| -value).collect();
        self.negated_members
            .self_check(members.slots().zip(negated.chunks_exact(self.corner.len())))
    }
}

impl Listed for MultiLevelGrid {
    const NAME: &'static str = "multi-level-grid";

    fn from_settings(settings: &Fields) -> Result<Self, Error> {
        Self::new(settings.require("capacity")?)
    }
}

impl Reduce for MultiLevelGrid {
    fn reduce(
        &mut self,
        offer: &Offer<'_>,
        members: &Members,
        evict: &mut Vec<Slot>,
    ) -> Result<Outcome, Error> {
        if let Some(outcome) = offer.uncontested(members, self.capacity) {
            return Ok(outcome);
        }
        let dominance =
            self.dominance.get_or_insert_with(|| BoxDominance::of(members, &self.space));
        Ok(outcome_of(dominance.loser(offer, members)?, evict))
    }

    fn capacity(&self) -> Option<usize> {
        Some(self.capacity)
    }

    fn start(&mut self, space: &Space) -> Result<(), Error> {
        (self.space, self.dominance) = (space.clone(), None);
        Ok(())
    }

    fn valid_values(&self, _: usize) -> RangeInclusive<f64> {
        FINITE
    }

    fn entered(&mut self, slot: Slot, members: &Members) {
        if let Some(dominance) = &mut self.dominance {
            dominance.entered(slot, members);
            dominance.limit_visits(members, self.capacity);
        }
    }

    fn leaving(&mut self, slot: Slot, members: &Members) {
        if let Some(dominance) = &mut self.dominance {
            dominance.limit_visits(members, self.capacity);
            dominance.leaving(slot, members);
        }
    }

    fn settings(&self) -> Option<Fields> {
        Some(named(self))
    }

    fn self_check(&self, members: &Members) -> Result<(), Error> {
        self.dominance.as_ref().map_or(Ok(()), |dominance| dominance.self_check(members))
    }
}
