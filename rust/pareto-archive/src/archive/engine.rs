//! The way of an offer: check and orient, ask the index, ask the rule, change the members.

use rustc_hash::FxHashMap;

use crate::archive::ArchiveOptions;
use crate::index::{Relation, Slot};
use crate::points::{OnInvalid, Points, Space};
use crate::rule::{Members, Offer, Outcome, Reduce};
use crate::support::error::{ensure, same_length};
use crate::support::limits::{self, MAX_CAPACITY};
use crate::support::simd::unrolled;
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
    /// Added to an offer's id for its draws. Only the paper's form needs one.
    pub step_offset: u64,
    point: Vec<f64>,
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
            point: Vec::new(),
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
        if let Some(fixed) = self.n_objectives() {
            same_length("the point", fixed, n_objectives)?;
        }
        let mut engine = self.emptied();
        let space = Space::new(n_objectives, &self.options.maximize, self.options.tuning)?;
        engine.rule.start(&space)?;
        engine.space = space.allowing(|objective| engine.rule.valid_values(objective));
        engine.members = Members::new(&engine.space);
        engine.point = vec![0.0; n_objectives];
        Ok(engine)
    }

    /// Runs `offers` on a copy, which is kept if they succeed or are interrupted part of the way.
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
        self.on_copy(self.started(point.len())?, |engine| engine.add(point, violation))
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
            if let Some(row) = violations.and_then(|all| all.iter().position(|v| v.is_nan())) {
                return Err(Error::InvalidViolation { row: Some(row) });
            }
        }
        self.evicted.clear();
        outcomes.reserve(points.len());
        let interrupt = self.interrupt.clone();
        let mut pacer = interrupt.pacer();
        let is_slow = self.rule.may_be_slow() || self.rule.may_fail();
        for (row, point) in points.rows().enumerate() {
            if is_slow && outcomes.last() != Some(&Outcome::Dominated) {
                pause(self, outcomes)?;
            }
            // At worst an offer visits every member, but most cost too little to ask after each.
            pacer.advance_with(self.members.len().clamp(16, 4096), || pause(self, outcomes))?;
            let violation = violations.map_or(0.0, |all| all[row]);
            outcomes.push(self.offer(point, violation).map_err(|error| error.in_row(row))?);
        }
        Ok(())
    }

    #[inline(always)]
    fn offer(&mut self, point: &[f64], violation: f64) -> Result<Outcome, Error> {
        let outcome = if !unrolled!(point => self.space.admit(point, &mut self.point))
            || violation.is_nan()
        {
            self.invalid(point)?
        } else {
            let violation = if violation > 0.0 { violation } else { 0.0 };
            match self.violation {
                Some(least) if violation == least => self.contest()?,
                Some(least) if violation > least => Outcome::Infeasible,
                _ => self.start_over(violation)?,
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

    /// The point violates less than any before it, so it is offered to an empty archive.
    #[cold]
    fn start_over(&mut self, violation: f64) -> Result<Outcome, Error> {
        let mut rule = self.rule.clone();
        rule.restart(&self.space)?;
        let rule = std::mem::replace(&mut self.rule, rule);
        let members = std::mem::replace(&mut self.members, Members::new(&self.space));
        let outcome = match self.contest() {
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

    #[inline(always)]
    fn contest(&mut self) -> Result<Outcome, Error> {
        self.dominated.clear();
        match self.members.compare(&self.point, &mut self.dominated) {
            Relation::Dominated => Ok(Outcome::Dominated),
            Relation::Equal(slot) => {
                if self.options.keep_duplicates {
                    self.twins.entry(self.members.id(slot)).or_default().push(self.offered);
                }
                Ok(Outcome::Duplicate)
            }
            Relation::Nondominated => self.reduce(),
        }
    }

    #[inline(always)]
    fn reduce(&mut self) -> Result<Outcome, Error> {
        if self.members.len() == MAX_CAPACITY && self.rule.capacity().is_none() {
            limits::rows(MAX_CAPACITY + 1 - self.dominated.len())?;
        }
        let offer = Offer {
            point: &self.point,
            dominated: &self.dominated,
            seed: self.options.seed,
            step: self.offered.wrapping_add(self.step_offset),
            interrupt: &self.interrupt,
        };
        self.leaving.clear();
        let outcome = self.rule.reduce(&offer, &self.members, &mut self.leaving)?;
        if outcome.entered() {
            if let ([slot], []) | ([], [slot]) = (&self.leaving[..], &self.dominated[..])
                && self.members.is_occupied(*slot)
                && self.twins.is_empty()
            {
                self.swap_into(*slot);
                return Ok(outcome);
            }
            self.leaving.extend_from_slice(&self.dominated);
        }
        if !self.leaving.is_empty() {
            self.evict_leaving();
        }
        if outcome.entered() {
            let slot = self.members.insert(self.offered, &self.point);
            self.rule.entered(slot, &self.members);
        }
        Ok(outcome)
    }

    /// The usual change to a full archive: the point takes one member's place.
    #[inline(always)]
    fn swap_into(&mut self, slot: Slot) {
        self.evicted.push(self.members.id(slot));
        self.rule.leaving(slot, &self.members);
        self.members.replace(slot, self.offered, &self.point);
        self.rule.entered(slot, &self.members);
    }

    fn evict_leaving(&mut self) {
        let first = self.evicted.len();
        for index in 0..self.leaving.len() {
            let slot = self.leaving[index];
            // A rule may name a member twice, one that is dominated too, or a vacant slot.
            if self.members.is_occupied(slot) {
                let id = self.members.id(slot);
                self.evicted.push(id);
                if let Some(twins) = self.remove(slot) {
                    self.evicted.extend(twins);
                }
            }
        }
        if self.evicted.len() > first + 1 {
            self.evicted[first..].sort_unstable();
        }
    }

    /// Takes a member out, and returns the ids of its twins.
    #[inline(always)]
    pub fn remove(&mut self, slot: Slot) -> Option<Vec<u64>> {
        let id = self.members.id(slot);
        self.rule.leaving(slot, &self.members);
        self.members.remove(slot);
        if self.twins.is_empty() { None } else { self.twins.remove(&id) }
    }

    /// Makes a point a member with no say for the rule, if it is valid and keeps the invariant.
    pub fn seat(&mut self, id: u64, point: &[f64]) -> Result<(), Error> {
        self.space.check(point)?;
        self.space.admit(point, &mut self.point);
        self.dominated.clear();
        let relation = self.members.compare(&self.point, &mut self.dominated);
        let apart = relation == Relation::Nondominated && self.dominated.is_empty();
        ensure(apart, "one of its points dominates or equals another")?;
        let room = self.members.len() < self.rule.capacity().unwrap_or(MAX_CAPACITY);
        ensure(room, "it has more points than the capacity")?;
        self.members.insert(id, &self.point);
        Ok(())
    }
}
