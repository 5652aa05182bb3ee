//! The way of an offer: check and orient, ask the index, ask the rule, change the members.

use rustc_hash::FxHashMap;

use crate::archive::ArchiveOptions;
use crate::contract::{Members, Offer, Outcome, Reduce};
use crate::index::{Relation, Slot};
use crate::points::violations::{check_violations, shortfall};
use crate::points::{OnInvalid, Points, Space};
use crate::support::error::{ensure, same_length};
use crate::support::limits::{self, MAX_CAPACITY};
use crate::support::{Error, Interrupt};

/// Ids stay below this, so that they fit the signed integers that NumPy indexes with.
pub(super) const MAX_OFFERS: u64 = 1 << 62;

/// Called between two offers of a batch, with the engine and the outcomes so far.
pub(super) type Pause<'a> = dyn FnMut(&Engine, &[Outcome]) -> Result<(), Error> + 'a;

/// An archive without its payloads, which is all that an offer needs to touch.
#[derive(Clone)]
pub(super) struct Engine {
    pub rule: Box<dyn Reduce>,
    pub options: ArchiveOptions,
    pub interrupt: Interrupt,
    /// It has no objectives until the rule has started.
    pub space: Space,
    pub members: Members,
    /// The ids of the later offers that equalled a member, by that member's id.
    pub twins: FxHashMap<u64, Vec<u64>>,
    pub offered: u64,
    pub counts: [u64; Outcome::ALL.len()],
    /// The least violation offered so far.
    pub violation: Option<f64>,
    pub evicted: Vec<u64>,
    /// Added to an offer's id to seed its random numbers. Only [`reduce`](crate::reduce()) sets it.
    pub step_offset: u64,
    /// Scratch space for an oriented point that is too long for the stack.
    oriented: Vec<f64>,
    dominated: Vec<Slot>,
    leaving: Vec<Slot>,
}

impl Engine {
    pub fn new(rule: Box<dyn Reduce>, options: ArchiveOptions) -> Self {
        let space = Space::default();
        Self {
            rule,
            options,
            interrupt: Interrupt::default(),
            members: Members::new(&space),
            space,
            twins: FxHashMap::default(),
            offered: 0,
            counts: Default::default(),
            violation: None,
            evicted: Vec::new(),
            step_offset: 0,
            oriented: Vec::new(),
            dominated: Vec::new(),
            leaving: Vec::new(),
        }
    }

    pub fn emptied(&self) -> Self {
        let fresh = Self::new(self.rule.clone(), self.options.clone());
        Self { interrupt: self.interrupt.clone(), step_offset: self.step_offset, ..fresh }
    }

    #[inline(always)]
    pub fn is_started(&self) -> bool {
        self.space.n_objectives() > 0
    }

    pub fn n_objectives(&self) -> Option<usize> {
        let started = self.is_started().then(|| self.space.n_objectives());
        started.or(self.rule.n_objectives()).or(self.options.maximize.n_objectives())
    }

    /// An empty engine whose rule has started with this many objectives.
    pub fn started(&self, n_objectives: usize) -> Result<Self, Error> {
        self.check_width(n_objectives)?;
        let mut engine = self.emptied();
        engine.start(n_objectives).map(|()| engine)
    }

    fn check_width(&self, n_objectives: usize) -> Result<(), Error> {
        same_length("the point", self.n_objectives().unwrap_or(n_objectives), n_objectives)
    }

    /// Fixes the number of objectives of an empty engine.
    fn start(&mut self, n_objectives: usize) -> Result<(), Error> {
        let space = Space::new(n_objectives, &self.options.maximize, self.options.tuning)?;
        self.rule.start(&space)?;
        self.space = space.allowing(|objective| self.rule.valid_values(objective));
        self.members = Members::new(&self.space);
        Ok(())
    }

    /// Runs `offers` on a copy, which replaces this engine if they succeed, or are interrupted
    /// after at least one offer.
    fn on_copy<T>(
        &mut self,
        mut copy: Self,
        offers: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let result = offers(&mut copy);
        if matches!(result, Ok(_) | Err(Error::Interrupted)) && copy.offered > self.offered {
            *self = copy;
        }
        result
    }

    #[inline]
    pub fn add(&mut self, point: &[f64], violation: f64) -> Result<Outcome, Error> {
        if !self.is_started() {
            return self.add_first(point, violation);
        }
        same_length("the point", self.space.n_objectives(), point.len())?;
        let outdated = self.evicted.len();
        let outcome = self.offer(point, violation)?;
        match self.evicted[outdated..] {
            [] => self.evicted.clear(),
            [id] => {
                self.evicted[0] = id;
                self.evicted.truncate(1);
            }
            _ => drop(self.evicted.drain(..outdated)),
        }
        Ok(outcome)
    }

    #[cold]
    fn add_first(&mut self, point: &[f64], violation: f64) -> Result<Outcome, Error> {
        self.check_width(point.len())?;
        let unstarted = self.rule.clone();
        let result = self.start(point.len()).and_then(|()| self.add(point, violation));
        if result.is_err() {
            // A refused point must not fix the number of objectives.
            self.rule = unstarted;
            *self = self.emptied();
        }
        result
    }

    /// Appends to `outcomes` as it goes, so that an interrupted batch tells how far it came.
    pub fn extend(
        &mut self,
        points: Points<'_>,
        violations: Option<&[f64]>,
        outcomes: &mut Vec<Outcome>,
        pause: &mut Pause<'_>,
    ) -> Result<(), Error> {
        if let Some(violations) = violations {
            same_length("violations", points.len(), violations.len())?;
        }
        if points.is_empty() {
            self.evicted.clear();
            return Ok(());
        }
        let mut offers = |engine: &mut Self| engine.offer_rows(points, violations, outcomes, pause);
        if !self.is_started() {
            self.on_copy(self.started(points.n_objectives())?, offers)
        } else if self.rule.may_fail() {
            self.on_copy(self.clone(), offers)
        } else {
            offers(self)
        }
    }

    fn offer_rows(
        &mut self,
        points: Points<'_>,
        violations: Option<&[f64]>,
        outcomes: &mut Vec<Outcome>,
        pause: &mut Pause<'_>,
    ) -> Result<(), Error> {
        same_length("each point", self.space.n_objectives(), points.n_objectives())?;
        if self.options.on_invalid == OnInvalid::Raise {
            self.space.check_rows(points)?;
            violations.map_or(Ok(()), |all| check_violations(all, points.len()))?;
        }
        self.evicted.clear();
        outcomes.reserve(points.len());
        let interrupt = self.interrupt.clone();
        let mut pacer = interrupt.pacer();
        let is_slow = self.rule.may_be_slow();
        for (row, point) in points.rows().enumerate() {
            if is_slow && outcomes.last() != Some(&Outcome::Dominated) {
                pause(self, outcomes)?;
            }
            // At worst an offer visits every member, but most are too quick to check for an
            // interrupt after each.
            pacer.advance_with(self.members.len().clamp(16, 4096), || pause(self, outcomes))?;
            let violation = violations.map_or(0.0, |all| all[row]);
            outcomes.push(self.offer(point, violation).map_err(|error| error.in_row(row))?);
        }
        Ok(())
    }

    /// All the steps of an offer are compiled separately for each common number of objectives, so
    /// that their loops unroll and their length checks disappear.
    #[inline(always)]
    fn offer(&mut self, point: &[f64], violation: f64) -> Result<Outcome, Error> {
        match *point {
            [a, b] => self.offer_short(&[a, b], violation),
            [a, b, c] => self.offer_short(&[a, b, c], violation),
            [a, b, c, d] => self.offer_short(&[a, b, c, d], violation),
            [a, b, c, d, e] => self.offer_short(&[a, b, c, d, e], violation),
            _ => self.offer_long(point, violation),
        }
    }

    #[inline(never)]
    fn offer_short<const K: usize>(
        &mut self,
        point: &[f64; K],
        violation: f64,
    ) -> Result<Outcome, Error> {
        self.offer_using(point, &mut [0.0; K], violation)
    }

    #[inline(never)]
    fn offer_long(&mut self, point: &[f64], violation: f64) -> Result<Outcome, Error> {
        let mut oriented = std::mem::take(&mut self.oriented);
        oriented.resize(point.len(), 0.0);
        let result = self.offer_using(point, &mut oriented, violation);
        self.oriented = oriented;
        result
    }

    #[inline(always)]
    fn offer_using(
        &mut self,
        point: &[f64],
        oriented: &mut [f64],
        violation: f64,
    ) -> Result<Outcome, Error> {
        let outcome = if !self.space.admit(point, oriented) || violation.is_nan() {
            self.invalid(point)?
        } else {
            let violation = shortfall(violation);
            match self.violation {
                Some(least) if violation == least => self.contest(oriented)?,
                Some(least) if violation > least => Outcome::Infeasible,
                _ => self.start_over(oriented, violation)?,
            }
        };
        self.offered += 1;
        self.counts[outcome.position()] += 1;
        Ok(outcome)
    }

    #[cold]
    fn invalid(&self, point: &[f64]) -> Result<Outcome, Error> {
        if self.options.on_invalid == OnInvalid::Skip {
            return Ok(Outcome::Invalid);
        }
        self.space.check(point)?;
        Err(Error::InvalidViolation { row: None })
    }

    /// The point has a smaller violation than any before it, so it is offered to an empty archive.
    #[cold]
    fn start_over(&mut self, point: &[f64], violation: f64) -> Result<Outcome, Error> {
        if self.violation.is_none() && self.members.is_empty() {
            // This is the first valid offer, so there is nothing to go back to after an error.
            self.rule.restart(&self.space)?;
            return self.contest_rarely(point).inspect(|_| self.violation = Some(violation));
        }
        let mut rule = self.rule.clone();
        rule.restart(&self.space)?;
        let rule = std::mem::replace(&mut self.rule, rule);
        let members = std::mem::replace(&mut self.members, Members::new(&self.space));
        let outcome = match self.contest_rarely(point) {
            Ok(outcome) => outcome,
            Err(error) => {
                (self.rule, self.members) = (rule, members);
                return Err(error);
            }
        };
        self.violation = Some(violation);
        let first = self.evicted.len();
        self.evicted.extend(members.slots().map(|slot| members.id(slot)));
        self.evicted.extend(self.twins.drain().flat_map(|(_, twins)| twins));
        self.evicted[first..].sort_unstable();
        Ok(if outcome.entered() && !members.is_empty() { Outcome::Dominates } else { outcome })
    }

    #[inline(never)]
    fn contest_rarely(&mut self, point: &[f64]) -> Result<Outcome, Error> {
        self.contest(point)
    }

    #[inline(always)]
    fn contest(&mut self, point: &[f64]) -> Result<Outcome, Error> {
        self.dominated.clear();
        match self.members.compare(point, &mut self.dominated) {
            Relation::Dominated => Ok(Outcome::Dominated),
            Relation::Equal(slot) => {
                if self.options.keep_duplicates {
                    self.twins.entry(self.members.id(slot)).or_default().push(self.offered);
                }
                Ok(Outcome::Duplicate)
            }
            Relation::Nondominated => self.reduce(point),
        }
    }

    #[inline(always)]
    fn reduce(&mut self, point: &[f64]) -> Result<Outcome, Error> {
        if self.members.len() == MAX_CAPACITY && self.rule.capacity().is_none() {
            limits::rows(MAX_CAPACITY + 1 - self.dominated.len())?;
        }
        self.leaving.clear();
        let offer = Offer {
            point,
            dominated: &self.dominated,
            seed: self.options.seed,
            step: self.offered.wrapping_add(self.step_offset),
            interrupt: &self.interrupt,
        };
        let outcome = self.rule.reduce(&offer, &self.members, &mut self.leaving)?;
        if outcome.entered() {
            if let ([slot], []) | ([], [slot]) = (&self.leaving[..], &self.dominated[..])
                && self.members.is_occupied(*slot)
                && self.twins.is_empty()
            {
                self.swap_into(*slot, point);
                return Ok(outcome);
            }
            if !self.dominated.is_empty() {
                self.leaving.extend_from_slice(&self.dominated);
            }
        }
        if !self.leaving.is_empty() {
            self.evict_leaving();
        }
        if outcome.entered() {
            let slot = self.members.insert(self.offered, point);
            self.rule.entered(slot, &self.members);
        }
        Ok(outcome)
    }

    /// The usual change to a full archive: the point takes one member's slot. A small index then
    /// overwrites it in place, which is quicker than a removal and an insertion.
    #[inline(always)]
    fn swap_into(&mut self, slot: Slot, point: &[f64]) {
        self.evicted.push(self.members.id(slot));
        self.rule.leaving(slot, &self.members);
        self.members.replace(slot, self.offered, point);
        self.rule.entered(slot, &self.members);
    }

    #[inline(never)]
    fn evict_leaving(&mut self) {
        let first = self.evicted.len();
        for index in 0..self.leaving.len() {
            let slot = self.leaving[index];
            // A rule may name a member twice, one that is dominated too, or a vacant slot.
            if self.members.is_occupied(slot) {
                let id = self.members.id(slot);
                self.evicted.push(id);
                if let Some(twins) = self.take_out(slot) {
                    self.evicted.extend(twins);
                }
            }
        }
        if self.evicted.len() > first + 1 {
            self.evicted[first..].sort_unstable();
        }
    }

    /// Takes a member out at the caller's request, and returns the ids of its twins.
    pub fn remove(&mut self, slot: Slot) -> Option<Vec<u64>> {
        self.members.is_removal = true;
        let twins = self.take_out(slot);
        self.members.is_removal = false;
        twins
    }

    #[inline(always)]
    fn take_out(&mut self, slot: Slot) -> Option<Vec<u64>> {
        let id = self.members.id(slot);
        self.rule.leaving(slot, &self.members);
        self.members.remove(slot);
        if self.twins.is_empty() { None } else { self.twins.remove(&id) }
    }

    /// Makes a point a member without consulting the rule, if it is valid, fits the capacity, and
    /// is mutually nondominated with the members.
    pub fn seat(&mut self, id: u64, point: &[f64]) -> Result<(), Error> {
        self.space.check(point)?;
        self.oriented.resize(point.len(), 0.0);
        self.space.admit(point, &mut self.oriented);
        self.dominated.clear();
        let relation = self.members.compare(&self.oriented, &mut self.dominated);
        let apart = relation == Relation::Nondominated && self.dominated.is_empty();
        ensure(apart, "one of its points dominates or equals another")?;
        let room = self.members.len() < self.rule.capacity().unwrap_or(MAX_CAPACITY);
        ensure(room, "it has more points than the capacity")?;
        self.members.insert(id, &self.oriented);
        Ok(())
    }
}
