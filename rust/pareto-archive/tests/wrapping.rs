//! A rule of another crate may hold any of ours, pass on the calls of `Reduce`, and overrule it.

use std::ops::RangeInclusive;

use fastrand::Rng;
use pareto_archive::{
    AdaptiveGrid, Archive, ArchiveOptions, Bounded, CrowdingDistance, Custom, EpsilonApproximate,
    EpsilonPareto, Error, EstimatedHypervolume, Fields, Hypervolume, Indicator, Members, Merged,
    MultiLevelGrid, NearestNeighbor, Offer, Outcome, Points, Reduce, ReduceFunction, Scale, Slot,
    Space, Unbounded, WithinBox,
};

const CAPACITY: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Manner {
    Faithful,
    /// Leaves `widen_error_bound` to its default.
    IgnoresMerges,
    /// Refuses some offers, after it has asked the inner rule about them.
    Vetoes,
    /// Refuses the same offers without asking.
    Screens,
    /// For those offers, evicts the oldest member in place of the inner rule's choice.
    PicksAnother,
    /// Admits those offers without asking, even beyond the capacity.
    Admits,
}

#[derive(Clone)]
struct Wrapper {
    inner: Box<dyn Reduce>,
    manner: Manner,
}

impl Reduce for Wrapper {
    fn reduce(
        &mut self,
        offer: &Offer<'_>,
        members: &Members,
        evict: &mut Vec<Slot>,
    ) -> Result<Outcome, Error> {
        let is_overruled = offer.point()[0].to_bits().count_ones().is_multiple_of(4);
        match self.manner {
            Manner::Vetoes if is_overruled => {
                self.inner.reduce(offer, members, &mut Vec::new())?;
                Ok(Outcome::SteadyState)
            }
            Manner::Screens if is_overruled => Ok(Outcome::SteadyState),
            Manner::PicksAnother if is_overruled => {
                let outcome = self.inner.reduce(offer, members, evict)?;
                if !evict.is_empty() && outcome != Outcome::Dominates {
                    *evict = members.in_order()[..1].to_vec();
                }
                Ok(outcome)
            }
            Manner::Admits if is_overruled => Ok(Outcome::Fill),
            _ => self.inner.reduce(offer, members, evict),
        }
    }

    fn widen_error_bound(&mut self, other: &Merged<'_>, members: &Members) -> bool {
        self.manner != Manner::IgnoresMerges && self.inner.widen_error_bound(other, members)
    }

    fn n_objectives(&self) -> Option<usize> {
        self.inner.n_objectives()
    }

    fn capacity(&self) -> Option<usize> {
        self.inner.capacity()
    }

    fn start(&mut self, space: &Space) -> Result<(), Error> {
        self.inner.start(space)
    }

    fn restart(&mut self, space: &Space) -> Result<(), Error> {
        self.inner.restart(space)
    }

    fn valid_values(&self, objective: usize) -> RangeInclusive<f64> {
        self.inner.valid_values(objective)
    }

    fn entered(&mut self, slot: Slot, members: &Members) {
        self.inner.entered(slot, members);
    }

    fn leaving(&mut self, slot: Slot, members: &Members) {
        self.inner.leaving(slot, members);
    }

    fn may_fail(&self) -> bool {
        self.inner.may_fail()
    }

    fn may_be_slow(&self) -> bool {
        self.inner.may_be_slow()
    }

    fn has_memory(&self) -> bool {
        self.inner.has_memory()
    }

    fn settings(&self) -> Option<Fields> {
        self.inner.settings()
    }

    fn state(&self) -> Fields {
        self.inner.state()
    }

    fn restore(&mut self, state: &Fields, members: &Members) -> Result<(), Error> {
        self.inner.restore(state, members)
    }

    fn self_check(&self, members: &Members) -> Result<(), Error> {
        self.inner.self_check(members)
    }
}

#[derive(Clone)]
struct Newest;

impl ReduceFunction for Newest {
    fn next_archive(&self, members: Points<'_>, point: &[f64]) -> Result<Vec<f64>, Error> {
        let dropped = (members.len() + 1).saturating_sub(CAPACITY);
        Ok([&members.values()[dropped * point.len()..], point].concat())
    }
}

/// Each built-in rule in each of its forms, for points from `stream`.
fn every_rule(k: usize) -> Result<Vec<Box<dyn Reduce>>, Error> {
    let mut reference = vec![2.2; k];
    reference[1] = 0.5;
    let (exact, estimated) =
        (Hypervolume::new(CAPACITY)?, EstimatedHypervolume::new(CAPACITY)?.with_rays(256)?);
    let mut rules: Vec<Box<dyn Reduce>> = vec![
        Unbounded.into(),
        Bounded::new(CAPACITY)?.into(),
        AdaptiveGrid::new(CAPACITY)?.into(),
        AdaptiveGrid::new(CAPACITY)?
            .with_divisions(5)?
            .with_bounds(&vec![1.0; k], &vec![2.0; k])?
            .into(),
        exact.clone().with_reference(&reference)?.into(),
        exact.into(),
        estimated.clone().with_reference(&reference)?.into(),
        estimated.into(),
        MultiLevelGrid::new(CAPACITY)?.into(),
        CrowdingDistance::new(CAPACITY)?.into(),
        NearestNeighbor::new(CAPACITY)?.into(),
        Indicator::new(CAPACITY, |points: Points<'_>| points.values().iter().sum())?.into(),
        Custom::new(Newest).into(),
    ];
    for scale in [Scale::Additive, Scale::Multiplicative] {
        let fine = EpsilonApproximate::new(0.001)?.with_capacity(CAPACITY)?;
        for rule in [EpsilonApproximate::new(0.05)?, EpsilonApproximate::adaptive(CAPACITY)?, fine]
        {
            rules.push(rule.with_scale(scale)?.into());
        }
        let fine = EpsilonPareto::new(0.001)?.with_capacity(CAPACITY)?;
        for rule in [EpsilonPareto::new(0.05)?, EpsilonPareto::adaptive(CAPACITY)?, fine] {
            let rule = rule.with_scale(scale)?;
            rules.extend([rule.clone().into(), rule.within_box(WithinBox::Corner).into()]);
        }
    }
    Ok(rules)
}

fn for_every_rule(check: impl Fn(&dyn Reduce, usize) -> Result<(), Error>) {
    for k in 2..=4 {
        for rule in every_rule(k).unwrap() {
            println!("{:?} in {k} objectives", rule.settings());
            check(&*rule, k).unwrap();
        }
    }
}

fn setting(rule: &dyn Reduce, name: &'static str) -> String {
    rule.settings().and_then(|settings| settings.require(name).ok()).unwrap_or_default()
}

/// Positive points near a front. The second objective is maximised, and the last half is sorted.
fn stream(k: usize, seed: u64) -> Vec<Vec<f64>> {
    let mut random = Rng::with_seed(seed);
    let point = |_| {
        let mut point: Vec<f64> = (0..k).map(|_| 1.0 + random.f64()).collect();
        point[1] = (point.iter().sum::<f64>() - point[1]) / (k - 1) as f64 + 0.02 * random.f64();
        point
    };
    let mut points: Vec<Vec<f64>> = (0..300).map(point).collect();
    points[150..].sort_by(|a, b| a[0].total_cmp(&b[0]));
    points
}

fn empty(rule: &dyn Reduce, manner: Option<Manner>, k: usize) -> Result<Archive, Error> {
    let inner = rule.clone_rule();
    let rule = match manner {
        Some(manner) => Wrapper { inner, manner }.into(),
        None => inner,
    };
    let maximize: Vec<bool> = (0..k).map(|objective| objective == 1).collect();
    Archive::with_options(rule, ArchiveOptions::new().maximize(maximize).seed(7))
}

fn filled(
    rule: &dyn Reduce,
    manner: Option<Manner>,
    k: usize,
    seed: u64,
) -> Result<Archive, Error> {
    let mut archive = empty(rule, manner, k)?;
    archive.extend(Points::new(&stream(k, seed).concat(), k)?)?;
    Ok(archive)
}

fn assert_alike(a: &Archive, b: &Archive) {
    assert_eq!((a.ids(), a.evicted()), (b.ids(), b.evicted()));
    assert_eq!((a.grid(), a.reference()), (b.grid(), b.reference()));
    assert_eq!(a.hypervolume(None).ok(), b.hypervolume(None).ok());
    assert_eq!(
        (a.epsilon(), a.error_bound(), a.progress()),
        (b.epsilon(), b.error_bound(), b.progress())
    );
    #[cfg(feature = "serde")]
    assert_eq!(a.to_bytes().ok(), b.to_bytes().ok());
}

/// That some member covers each of the points within the archive's error bound.
fn assert_bound_holds(archive: &Archive, points: &[Vec<f64>]) {
    let bound = archive.error_bound().unwrap();
    let is_ratio = setting(archive.rule(), "scale") == "multiplicative";
    for point in points {
        let is_within = |member: &[f64], at: usize| {
            let (worse, better) =
                if at == 1 { (point[at], member[at]) } else { (member[at], point[at]) };
            (if is_ratio { worse / better - 1.0 } else { worse - better }) <= bound[at] + 1e-12
        };
        assert!(
            archive.iter().any(|member| (0..point.len()).all(|at| is_within(&member.point, at)))
        );
    }
}

#[test]
fn decisions_reports_and_files_are_the_same_inside_another_rule() {
    for_every_rule(|rule, k| {
        let (mut bare, mut wrapped) =
            (empty(rule, None, k)?, empty(rule, Some(Manner::IgnoresMerges), k)?);
        assert_alike(&bare, &wrapped);
        for (row, point) in stream(k, 1).iter().enumerate() {
            // The first feasible point restarts the rule.
            let violation = f64::from(row < 30);
            assert_eq!(
                bare.add_with(point, None, violation)?,
                wrapped.add_with(point, None, violation)?
            );
            if row % 50 == 49 {
                let oldest = bare.ids()[0];
                bare.remove(oldest)?;
                wrapped.remove(oldest)?;
            }
            if row % 5 == 0 {
                assert_alike(&bare, &wrapped);
            }
        }
        Ok(())
    });
}

#[test]
fn a_merge_is_the_same_with_either_rule_inside_another() {
    for_every_rule(|rule, k| {
        let merged = |own, other| {
            let mut archive = filled(rule, own, k, 1)?;
            archive.merge(&filled(rule, other, k, 2)?).map(|_| archive)
        };
        let (bare, wrapped) = (merged(None, None)?, Some(Manner::Faithful));
        assert_alike(&bare, &merged(wrapped, None)?);
        assert_alike(&bare, &merged(None, wrapped)?);
        Ok(())
    });
}

#[test]
fn the_bound_holds_after_merges_that_the_rule_ignores() {
    for_every_rule(|rule, k| {
        let mut archive = filled(rule, Some(Manner::IgnoresMerges), k, 1)?;
        let Some(before) = archive.error_bound() else { return Ok(()) };
        let scale = if setting(rule, "scale") == "additive" {
            Scale::Additive
        } else {
            Scale::Multiplicative
        };
        // These offers are far better than the archive's own, and most are dropped.
        let mut offers = stream(k, 2);
        offers.iter_mut().for_each(|point| point[1] += 3.0);
        let mut coarse = empty(&EpsilonApproximate::new(2.0)?.with_scale(scale)?, None, k)?;
        coarse.extend(Points::new(&offers.concat(), k)?)?;
        archive.merge(&coarse)?;
        assert_bound_holds(&archive, &offers);
        let after = archive.error_bound().unwrap();
        assert!(
            after.iter().zip(before).all(|(after, before)| *after > before && after.is_finite())
        );

        let mut next = empty(rule, None, k)?;
        next.merge(&archive)?;
        assert_bound_holds(&next, &offers);
        #[cfg(feature = "serde")]
        assert_alike(
            &archive,
            &Archive::from_bytes_with(&archive.to_bytes()?, archive.rule().clone_rule())?,
        );
        Ok(())
    });
}

#[test]
fn a_bound_on_no_named_scale_is_infinite_after_a_merge_with_losses() -> Result<(), Error> {
    #[derive(Clone)]
    struct KeepsAll;

    impl Reduce for KeepsAll {
        fn reduce(
            &mut self,
            _: &Offer<'_>,
            _: &Members,
            _: &mut Vec<Slot>,
        ) -> Result<Outcome, Error> {
            Ok(Outcome::Fill)
        }

        fn state(&self) -> Fields {
            Fields::new().with("error_bound", vec![0.0; 2])
        }
    }

    let mut archive = filled(&KeepsAll, None, 2, 1)?;
    archive.merge(&filled(&Unbounded, None, 2, 2)?)?;
    assert_eq!(archive.error_bound(), Some(vec![0.0; 2]));
    archive.merge(&filled(&EpsilonPareto::new(0.1)?, None, 2, 3)?)?;
    assert_eq!(archive.error_bound(), Some(vec![f64::INFINITY; 2]));
    Ok(())
}

#[test]
fn a_rule_that_is_overruled_stays_consistent() {
    for_every_rule(|rule, k| {
        // Admitting any point would break the invariant of one member to a box.
        let may_admit = setting(rule, "name") != "epsilon-pareto";
        let manners = [Manner::Vetoes, Manner::PicksAnother].into_iter();
        for manner in manners.chain(may_admit.then_some(Manner::Admits)) {
            let mut archive = empty(rule, Some(manner), k)?;
            for (row, point) in stream(k, 1).iter().enumerate() {
                archive.add(point)?;
                if row % 40 == 39 {
                    archive.remove(archive.ids()[0])?;
                }
                archive.self_check()?;
            }
        }
        Ok(())
    });
}

#[test]
fn a_veto_leaves_no_trace_in_a_rule_without_memory() {
    for_every_rule(|rule, k| {
        if !rule.has_memory() {
            let asked = filled(rule, Some(Manner::Vetoes), k, 1)?;
            let unasked = filled(rule, Some(Manner::Screens), k, 1)?;
            assert_eq!((asked.ids(), asked.progress()), (unasked.ids(), unasked.progress()));
        }
        Ok(())
    });
}
