//! An archive's names, and the settings that wait for them.
//!
//! The engine knows objectives only by position. The first labelled offer fixes their order, so
//! directions and settings that were given by name are put in that order just before it.

use super::{Archive, checked_engine};
use crate::contract::{Field, Fields};
use crate::points::{Matching, MaximizeByName, Names};
use crate::rules::build_rule;
use crate::support::error::{ensure, same_length};
use crate::support::{Error, Label};

/// All that an archive knows by name. See [`Archive::named`].
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Naming {
    /// The objectives' names. If there are none, the first labelled offer gives them.
    pub names: Names,
    /// Whether the names outlast [`clear`](Archive::clear).
    pub are_fixed: bool,
    /// Directions that wait for the names. They then replace those of the options.
    pub maximize: Option<MaximizeByName>,
    /// The labels of a built-in rule's reference, bounds or epsilon, in the order of their values.
    pub setting_labels: Vec<Label>,
}

impl Naming {
    /// These names, which outlast [`clear`](Archive::clear).
    pub fn new(names: impl IntoIterator<Item = impl Into<Label>>) -> Self {
        Self { names: Names::new(names), are_fixed: true, ..Self::default() }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.names.labels().is_empty() && self.maximize.is_none() && self.setting_labels.is_empty()
    }

    /// What is left of it when the archive starts again.
    pub(super) fn cleared(self) -> Self {
        if self.are_fixed { self } else { Self { names: Names::default(), ..self } }
    }
}

impl<P> Archive<P> {
    /// The same archive with names, or with settings that go by name.
    ///
    /// ```
    /// use pareto_archive::{Archive, Naming, Unbounded};
    ///
    /// let mut ours: Archive = Archive::new(Unbounded).named(Naming::new(["cost", "mass"]))?;
    /// let mut theirs: Archive = Archive::new(Unbounded).named(Naming::new(["mass", "cost"]))?;
    /// theirs.add(&[1.0, 90.0])?;
    /// ours.merge(&theirs)?;
    /// assert_eq!(ours.points(), [90.0, 1.0]);
    /// # Ok::<(), pareto_archive::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the names are not one for each objective, if `maximize` has a name that is not among
    /// them, or if it comes after the first offer.
    pub fn named(mut self, naming: Naming) -> Result<Self, Error> {
        let is_late = self.offered() > 0 && naming.maximize.is_some();
        ensure(!is_late, "its directions cannot change once it has had an offer")?;
        if let n_labels @ 1.. = naming.setting_labels.len() {
            same_length("setting_labels", self.rule().n_objectives().unwrap_or(0), n_labels)?;
        }
        let are_final = naming.are_fixed || self.offered() > 0;
        self.notes.naming = naming;
        if are_final && !self.names().labels().is_empty() {
            self.settle(&[])?;
        }
        Ok(self)
    }

    /// The objectives' names, in the order of each point's values.
    pub fn names(&self) -> &Names {
        &self.notes.naming.names
    }

    /// The names, and whatever still waits for them.
    pub fn naming(&self) -> &Naming {
        &self.notes.naming
    }

    /// Calls `offer` with the matching of values that have these labels. If the archive has no names
    /// yet, the labels become its names, unless `offer` fails without having made an offer.
    ///
    /// ```
    /// use pareto_archive::{Archive, Unbounded};
    ///
    /// let mut archive: Archive = Archive::new(Unbounded);
    /// for (labels, point) in [(["cost", "mass"], [100.0, 2.0]), (["mass", "cost"], [1.0, 90.0])] {
    ///     archive.by_name(&labels.map(Into::into), |archive, matching| {
    ///         archive.add(&matching.arranged(&point))
    ///     })?;
    /// }
    /// assert_eq!(archive.points(), [90.0, 1.0]);
    /// # Ok::<(), pareto_archive::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of `offer`, of [`Names::matching`] and of [`Names::maximized`].
    pub fn by_name<T>(
        &mut self,
        labels: &[Label],
        offer: impl FnOnce(&mut Self, Matching) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let offered = self.offered();
        if offered > 0 && (labels.is_empty() || labels == self.names().labels()) {
            return offer(self, Matching::default());
        }
        let (naming, engine) = (self.naming().clone(), (offered == 0).then(|| self.engine.clone()));
        let result = self.settle(labels).and_then(|matching| offer(self, matching));
        if result.is_err() && self.offered() == offered {
            self.notes.naming = naming;
            engine.into_iter().for_each(|earlier| self.engine = earlier);
        }
        result
    }

    /// Whether the next offer is the first, and must be held to the names before it is made.
    #[inline(always)]
    pub(super) fn must_settle(&self) -> bool {
        self.offered() == 0 && !self.naming().is_empty()
    }

    /// Makes a first offer of this many values, which have no labels.
    #[cold]
    pub(super) fn settling<T>(
        &mut self,
        n_values: usize,
        offer: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.by_name(&[], |archive, _| {
            same_length("each point", archive.n_objectives().unwrap_or(n_values), n_values)?;
            offer(archive)
        })
    }

    /// Takes the labels as names if there are none. Before the first offer, it also puts the rule's
    /// settings and the directions in the order of the names.
    fn settle(&mut self, labels: &[Label]) -> Result<Matching, Error> {
        let Naming { names, are_fixed, maximize, setting_labels } = &mut self.notes.naming;
        let mut matching = names.matching("each point", labels)?;
        if self.engine.offered == 0 {
            let (mut rule, mut options) = (self.engine.rule.clone(), self.engine.options.clone());
            let of_settings = names.matching("the rule's setting", setting_labels)?;
            if of_settings.order.is_some() {
                rule = build_rule(&arranged(&rule.settings().unwrap_or_default(), &of_settings))?;
                *setting_labels = names.labels().into();
            }
            matching.mismatch = matching.mismatch.or(of_settings.mismatch);
            if let Some(by_name) = maximize.take() {
                let (flags, mismatch) = names.maximized(&by_name)?;
                // The flags are now by position, so they mean nothing without these names.
                (options.maximize, *are_fixed) = (flags, true);
                matching.mismatch = matching.mismatch.or(mismatch);
            }
            let interrupt = self.engine.interrupt.clone();
            self.engine = checked_engine(rule, options)?;
            self.engine.interrupt = interrupt;
        }
        if let (Some(n_objectives), n_names @ 1..) =
            (self.engine.n_objectives(), names.labels().len())
        {
            let is_offer = !labels.is_empty();
            let (expected, found) =
                if is_offer { (n_objectives, n_names) } else { (n_names, n_objectives) };
            same_length(
                if is_offer { "each point" } else { "the rule or maximize" },
                expected,
                found,
            )?;
        }
        Ok(matching)
    }
}

/// A rule's settings, with each list of values in the order of the names.
fn arranged(settings: &Fields, matching: &Matching) -> Fields {
    settings.iter().fold(Fields::new(), |all, (name, field)| match field {
        Field::Numbers(values) => all.with(name, matching.arranged(values).into_owned()),
        other => all.with(name, other.clone()),
    })
}
