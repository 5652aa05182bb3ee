//! A reference that follows the members, and yet settles. `docs/hypervolume.md` has the argument.
//!
//! It may move in at any time, but out only a few times after each *record*: a contest in which an
//! objective has a better or a worse value than in any before.

use smallvec::SmallVec;

use super::LARGEST;
use crate::error::{ensure, same_length};
use crate::lanes::{higher, lower};
use crate::space::extent;
use crate::volume::reference::{MARGIN, beyond};
use crate::{Error, Fields, Members, Space};

/// How often the reference may move out after a record.
const RISES: u64 = 32;
/// A difference of less than this share of an objective's range counts as none.
const NEAR: f64 = 1.0 / 32.0;
/// Outliers are among the worst quarter in some objective, and among so many.
const MOST_OUTLIERS: usize = 32;

/// What is remembered about one objective.
#[derive(Clone, Copy, Debug)]
struct Axis {
    /// The records.
    best: f64,
    worst: f64,
    /// The extent from which the reference was last set.
    low: f64,
    high: f64,
}

impl Axis {
    const UNSEEN: Self = Self { best: f64::INFINITY, worst: -f64::INFINITY, low: 0.0, high: 0.0 };
    const NAMES: [&str; 4] = ["best", "worst", "last_best", "last_worst"];

    #[inline(always)]
    fn is_record(&self, low: f64, high: f64) -> bool {
        (low < self.best) | (high > self.worst)
    }

    #[inline(always)]
    fn has_moved(&self, low: f64, high: f64) -> bool {
        higher((low - self.low).abs(), (high - self.high).abs()) > NEAR * (self.high - self.low)
    }
}

/// The oriented reference, with its history unless it is fixed. It is empty before any contest.
#[derive(Clone, Debug, Default)]
pub(super) struct Guide {
    reference: Vec<f64>,
    axes: Vec<Axis>,
    rises: u64,
    column: Vec<f64>,
}

type Point = SmallVec<[f64; 8]>;

impl Guide {
    pub fn fixed(reference: Vec<f64>) -> Self {
        Self { reference, ..Self::default() }
    }

    #[inline(always)]
    pub fn reference(&self) -> &[f64] {
        &self.reference
    }

    #[inline(always)]
    fn any(&self, low: &[f64], high: &[f64], test: impl Fn(&Axis, f64, f64) -> bool) -> bool {
        let sides = self.axes.iter().zip(low.iter().zip(high));
        sides.fold(false, |any, (axis, (&low, &high))| any | test(axis, low, high))
    }

    /// Whether a contest with this extent would change nothing.
    #[inline]
    pub fn holds_for(&self, low: &[f64], high: &[f64]) -> bool {
        !self.axes.is_empty()
            && !self.any(low, high, |a, l, h| a.is_record(l, h) | a.has_moved(l, h))
    }

    /// Becomes what `last` is after a contest of the members and `z`, which have this extent.
    pub fn follow(&mut self, last: &Self, low: &[f64], high: &[f64], members: &Members, z: &[f64]) {
        self.reference.clone_from(&last.reference);
        self.reference.resize(z.len(), f64::INFINITY);
        self.axes.clone_from(&last.axes);
        self.axes.resize(z.len(), Axis::UNSEEN);
        let is_record = self.any(low, high, Axis::is_record);
        self.rises = if is_record { RISES } else { last.rises };
        for (axis, (&low, &high)) in self.axes.iter_mut().zip(low.iter().zip(high)) {
            (axis.best, axis.worst) = (lower(axis.best, low), higher(axis.worst, high));
        }
        let was_held_back = is_record && last.rises == 0;
        if !was_held_back && !self.any(low, high, Axis::has_moved) {
            return;
        }
        let mut proposal = self.worst_but_for_outliers(low, high, members, z);
        for (objective, (axis, worst)) in self.axes.iter_mut().zip(&mut proposal).enumerate() {
            (axis.low, axis.high) = (low[objective], high[objective]);
            let range = if *worst > axis.low { *worst - axis.low } else { axis.worst - axis.best };
            *worst = beyond(*worst, range, MARGIN);
        }
        let may_rise = self.rises > 0;
        if may_rise
            && !is_record
            && proposal.iter().zip(&self.reference).any(|(new, old)| new > old)
        {
            self.rises -= 1;
        }
        for (edge, new) in self.reference.iter_mut().zip(proposal) {
            *edge = if may_rise { new } else { lower(*edge, new) };
        }
    }

    /// An outlier is *far* in some objective, and nearly dominated by a point that is far in none.
    fn worst_but_for_outliers(
        &mut self,
        low: &[f64],
        high: &[f64],
        members: &Members,
        z: &[f64],
    ) -> Point {
        let points = || members.points().chain([z]);
        let mut limits = Point::from_slice(high);
        for (objective, limit) in limits.iter_mut().enumerate() {
            self.column.clear();
            self.column.extend(points().map(|point| point[objective]));
            *limit = before_wide_gap(&mut self.column, low[objective], *limit);
        }
        let is_near = |point: &&[f64]| point.iter().zip(&limits).all(|(x, limit)| x <= limit);
        if limits[..] == *high || !points().any(|point| is_near(&point)) {
            return Point::from_slice(high);
        }
        let near_high = extent(points().filter(is_near), z.len()).1;
        let mut worst = Point::from_slice(&near_high);
        for far in points().filter(|point| !is_near(point)) {
            let slack = |at: usize| NEAR * (near_high[at] - low[at]);
            let covers = |near: &[f64]| (0..z.len()).all(|at| near[at] <= far[at] + slack(at));
            if !points().any(|point| covers(point) && is_near(&point)) {
                worst.iter_mut().zip(far).for_each(|(worst, &x)| *worst = higher(*worst, x));
            }
        }
        worst
    }

    pub fn state(&self, space: &Space) -> Fields {
        let reference = (!self.reference.is_empty()).then(|| space.oriented(&self.reference));
        let mut state = Fields::new().with_some("reference", reference);
        if !self.axes.is_empty() {
            for (index, name) in Axis::NAMES.into_iter().enumerate() {
                let values = self.axes.iter().map(|a| [a.best, a.worst, a.low, a.high][index]);
                state = state.with(name, space.oriented(&values.collect::<Vec<_>>()));
            }
            state = state.with("rises", self.rises);
        }
        state
    }

    pub fn restored(state: &Fields, space: &Space) -> Result<Self, Error> {
        if *state == Fields::new() {
            return Ok(Self::default());
        }
        let read = |name, largest: f64| {
            let values: Vec<f64> = state.require(name)?;
            same_length(name, space.n_objectives(), values.len())?;
            ensure(values.iter().all(|x| x.abs() <= largest), "its reference is out of range")?;
            Ok::<_, Error>(space.oriented(&values))
        };
        let [best, worst, low, high] = Axis::NAMES.map(|name| read(name, LARGEST));
        let (best, worst, low, high) = (best?, worst?, low?, high?);
        let axes = (0..space.n_objectives()).map(|at| Axis {
            best: best[at],
            worst: worst[at],
            low: low[at],
            high: high[at],
        });
        let (axes, rises): (Vec<Axis>, _) = (axes.collect(), state.require("rises")?);
        let ordered =
            axes.iter().all(|axis| [axis.best, axis.low, axis.high, axis.worst].is_sorted());
        ensure(ordered && rises <= RISES, "its records are out of order")?;
        Ok(Self { reference: read("reference", 2.0 * LARGEST)?, axes, rises, column: Vec::new() })
    }
}

/// The least of the highest values that has a gap above it wider than the range below it, or `high`.
fn before_wide_gap(values: &mut Vec<f64>, low: f64, high: f64) -> f64 {
    let most_beyond = (values.len() / 4).min(MOST_OUTLIERS);
    // Such a gap starts in the lower half, which settles most cases with no sorting.
    let in_upper_half = values.iter().filter(|&&value| high - value <= value - low).count();
    if in_upper_half > most_beyond {
        return high;
    }
    values.select_nth_unstable_by(most_beyond, |a, b| b.total_cmp(a));
    values.truncate(most_beyond + 1);
    values.sort_unstable_by(f64::total_cmp);
    let gap = values.windows(2).find(|pair| pair[0] > low && pair[1] - pair[0] > pair[0] - low);
    gap.map_or(high, |pair| pair[0])
}
