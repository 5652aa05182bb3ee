//! Setting aside failed evaluations, before they can move the reference.
//!
//! The members cannot tell which points are distant, since they are chosen under the reference that
//! is in question. So the latest offers are kept. When some are distant in an objective, a *limit*
//! is put in the gap, and later offers beyond it are *failed*. The limit outlasts an outage of any
//! length, because failed offers do not count among the latest.
//!
//! Invariant: a limit only falls until it is lifted. It is never below the objective's *admitted*
//! value, and each lifting raises that. So in a finite space the limits stop changing.

use crate::contract::{Fields, Members};
use crate::points::Space;
use crate::points::distant::{TAIL_COUNT, WIDE_GAP, count_usual, is_wide, is_within, last_usual};
use crate::points::space::extent;
use crate::rules::shared::adaptive_reference::GAIN_FOR_DISTANCE;
use crate::rules::shared::reference::{LARGEST, saved_point};
use crate::support::Error;
use crate::support::error::ensure;
use crate::support::scalar::{higher, lower};

/// How many of the latest offers are kept, and how many it takes to set a limit.
const MOST_RECENT: usize = 64;
const LEAST_RECENT: usize = 32;
/// These stand for no limit and no admitted value, as a saved file cannot hold an infinity.
const NO_LIMIT: f64 = f64::MAX;
const NONE_ADMITTED: f64 = f64::MIN;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    Usual,
    Failed,
    /// The limits have changed in a way that outdates the reference and the best values.
    StartAfresh,
}

/// All values are oriented.
#[derive(Clone, Debug)]
pub(super) struct FailureScreen {
    limits: Vec<f64>,
    admitted: Vec<f64>,
    /// Offers within the limits, oldest first. Only the last `MOST_RECENT` count.
    offers: Vec<f64>,
    /// For each objective, the values that have been beyond its limit since that was last reviewed.
    suspects: Vec<Vec<f64>>,
}

impl FailureScreen {
    pub fn new(n_objectives: usize) -> Self {
        Self {
            limits: vec![NO_LIMIT; n_objectives],
            admitted: vec![NONE_ADMITTED; n_objectives],
            offers: Vec::new(),
            suspects: vec![Vec::new(); n_objectives],
        }
    }

    pub fn limits(&self) -> &[f64] {
        &self.limits
    }

    /// `reference` is the present one, and may be empty.
    pub fn judge(&mut self, z: &[f64], members: &Members, reference: &[f64]) -> Verdict {
        if !is_within(z, &self.limits) {
            return if self.review(z, members) { Verdict::StartAfresh } else { Verdict::Failed };
        }
        if self.offers.len() >= 2 * MOST_RECENT * z.len() {
            self.forget_old_offers();
        }
        self.offers.extend_from_slice(z);
        let (count, mut has_new_limit) = (self.recent().len(), false);
        for objective in (0..z.len()).filter(|_| count >= LEAST_RECENT) {
            has_new_limit |= self.set_limit(objective, members);
        }
        if !has_new_limit {
            return Verdict::Usual;
        }
        let is_first_failure = self.recent().len() + 1 == count && !is_within(z, &self.limits);
        match is_first_failure && is_within(reference, &self.limits) {
            true => Verdict::Failed,
            false => Verdict::StartAfresh,
        }
    }

    /// Takes back the latest offer, which was judged usual, and whose contest was interrupted.
    pub fn take_back(&mut self) {
        self.offers.truncate(self.offers.len().saturating_sub(self.limits.len()));
    }

    fn recent(&self) -> std::slice::ChunksExact<'_, f64> {
        let start = self.offers.len().saturating_sub(MOST_RECENT * self.limits.len());
        self.offers[start..].chunks_exact(self.limits.len())
    }

    fn forget_old_offers(&mut self) {
        self.offers.drain(..self.offers.len() - self.recent().len() * self.limits.len());
    }

    /// The extent of the latest offers and the members that are within some limits.
    fn usual_extent(&self, members: &Members, limits: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let all = self.recent().chain(members.points());
        extent(all.filter(|point| is_within(point, limits)), limits.len())
    }

    /// Sets a limit if some of the latest offers are distant, also from the members, and drops those.
    fn set_limit(&mut self, objective: usize, members: &Members) -> bool {
        let values = self.recent().map(|offer| offer[objective]);
        let Some(last) = last_usual(values.clone()) else { return false };
        let next_after = |floor| values.clone().filter(|&x| x > floor).fold(NO_LIMIT, lower);
        let mut limits = self.limits.clone();
        limits[objective] = higher(last.midpoint(next_after(last)), self.admitted[objective]);
        let (next, (low, high)) =
            (next_after(limits[objective]), self.usual_extent(members, &limits));
        if next == NO_LIMIT || !is_wide(WIDE_GAP, [low[objective], high[objective]], next) {
            return false;
        }
        let distant = self.recent().filter(|offer| offer[objective] > limits[objective]);
        let trade_offs = distant.filter(|offer| is_trade_off(offer, &low, &high));
        if let Some(value) = trade_offs.map(|offer| offer[objective]).reduce(higher) {
            self.admitted[objective] = value;
            return false;
        }
        self.offers = self.recent().filter(|z| is_within(z, &limits)).flatten().copied().collect();
        self.suspects[objective].clear();
        self.limits = limits;
        true
    }

    /// Notes a failed offer, and tells whether it has lifted a limit. That happens if it is a real
    /// trade-off, or if the values beyond the limit turn out to be a tail of the usual ones.
    fn review(&mut self, z: &[f64], members: &Members) -> bool {
        let (low, high) = self.usual_extent(members, &self.limits);
        let (is_real, mut has_lifted) = (is_trade_off(z, &low, &high), false);
        for (at, suspects) in self.suspects.iter_mut().enumerate() {
            if z[at] <= self.limits[at] {
                continue;
            }
            suspects.push(z[at]);
            let mut admitted = is_real.then_some(z[at]);
            if !is_real && suspects.len() == TAIL_COUNT {
                // The box stands for many values that fill their range.
                let mut rising = vec![high[at]; MOST_RECENT];
                rising[0] = low[at];
                suspects.sort_unstable_by(f64::total_cmp);
                rising.append(suspects);
                let usual = count_usual(&rising, MOST_RECENT);
                admitted = (usual > MOST_RECENT).then(|| rising[usual - 1]);
            }
            if let Some(value) = admitted {
                (self.admitted[at], self.limits[at], has_lifted) = (value, NO_LIMIT, true);
                suspects.clear();
            }
        }
        has_lifted
    }

    pub fn saved(&self, mut state: Fields, space: &Space) -> Fields {
        let recent: Vec<f64> = self.recent().flatten().copied().collect();
        state = state.with_some("recent", (!recent.is_empty()).then(|| space.oriented(&recent)));
        let is_untouched = self.limits.iter().all(|&limit| limit == NO_LIMIT)
            && self.admitted.iter().all(|&value| value == NONE_ADMITTED);
        if is_untouched {
            return state;
        }
        let pairs = self.suspects.iter().enumerate().flat_map(|(at, values)| {
            let sign = if space.is_maximized(at) { -1.0 } else { 1.0 };
            values.iter().flat_map(move |value| [at as f64, sign * value])
        });
        state
            .with("limits", space.oriented(&self.limits))
            .with("admitted", space.oriented(&self.admitted))
            .with("suspects", pairs.collect::<Vec<_>>())
    }

    /// Files of earlier releases have none of these fields.
    pub fn restored(state: &Fields, space: &Space) -> Result<Self, Error> {
        let (width, mut screen) = (space.n_objectives(), Self::new(space.n_objectives()));
        screen.offers = space.oriented(&state.get::<Vec<f64>>("recent")?.unwrap_or_default());
        let are_valid = screen.offers.iter().all(|value| value.abs() <= LARGEST);
        let are_whole = screen.offers.len().is_multiple_of(width);
        ensure(are_valid && are_whole, "its recent offers are damaged")?;
        let Some(pairs) = state.get::<Vec<f64>>("suspects")? else { return Ok(screen) };
        screen.limits = saved_point(state, "limits", f64::MAX, space)?;
        screen.admitted = saved_point(state, "admitted", f64::MAX, space)?;
        for &[objective, value] in pairs.as_chunks().0 {
            let at = objective as usize;
            let has_room = screen.suspects.get(at).is_some_and(|all| all.len() + 1 < TAIL_COUNT);
            ensure(has_room && value.abs() <= LARGEST, "its suspects are damaged")?;
            screen.suspects[at].push(if space.is_maximized(at) { -value } else { value });
        }
        let is_usual = screen.recent().all(|offer| is_within(offer, &screen.limits));
        ensure(is_usual && screen.recent().len() > 0, "its limits do not suit its recent offers")?;
        Ok(screen)
    }
}

/// Whether a distant point is so much better than all the usual ones, in some objective, that it
/// must be a part of the front.
fn is_trade_off(point: &[f64], low: &[f64], high: &[f64]) -> bool {
    let spans = (0..point.len()).filter(|&at| high[at] > low[at]);
    let shares = spans.map(|at| (point[at] - low[at]) / (high[at] - low[at]));
    let (best, distance) =
        shares.fold((0.0, 0.0), |(a, b), share| (lower(a, share), higher(b, share)));
    -best > higher(distance, WIDE_GAP) * GAIN_FOR_DISTANCE
}
