//! An archive as plain data, for serde. `docs/internals/saved-format.md` describes each field.

use std::collections::BTreeMap;
use std::fmt;

use serde::de::{self, Unexpected, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer, ser};

use super::labels;
use crate::archive::engine::{Engine, MAX_OFFERS};
use crate::archive::{Archive, ArchiveOptions, Notes};
use crate::contract::{Field, Fields, Outcome, Reduce, report};
use crate::rules::build_rule;
use crate::support::Error;
use crate::support::error::ensure;

/// Rises with any change that an earlier release could not read, or would misread.
pub(super) const FORMAT_VERSION: u64 = 1;

// The archive's notes are saved among the rule's state, where any release passes over a key that it
// does not know. So they need no new format version.
const NOTES: &str = "archive.";
const LABELS: &str = "archive.labels";
const MERGED_LOSSES: &str = "archive.merged_losses";
const INHERITED_ERROR: &str = "archive.inherited_error";

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "P: Deserialize<'de>"))]
pub(super) struct Snapshot<P> {
    version: u64,
    rule: Option<Fields>,
    options: ArchiveOptions,
    n_objectives: Option<usize>,
    offered: u64,
    counts: BTreeMap<String, u64>,
    violation: Option<Real>,
    state: Fields,
    ids: Vec<u64>,
    points: Vec<Real>,
    duplicates: Vec<(u64, Vec<u64>)>,
    evicted: Vec<u64>,
    payloads: Vec<(u64, P)>,
}

impl<P> Archive<P> {
    pub(super) fn snapshot<'a, Q>(&'a self, payload: impl Fn(&'a P) -> Option<Q>) -> Snapshot<Q> {
        let engine = &self.engine;
        let mut duplicates: Vec<_> = engine.twins.clone().into_iter().collect();
        duplicates.sort_unstable();
        let mut payloads: Vec<_> =
            self.payloads().filter_map(|(id, held)| Some((id, payload(held)?))).collect();
        payloads.sort_unstable_by_key(|entry| entry.0);
        let state = if engine.is_started() { engine.rule.state() } else { Fields::new() };
        let inherited_error = Some(self.notes.inherited_error.clone()).filter(|e| !e.is_empty());
        Snapshot {
            version: FORMAT_VERSION,
            rule: engine.rule.settings(),
            options: engine.options.clone(),
            n_objectives: engine.is_started().then(|| engine.space.n_objectives()),
            offered: engine.offered,
            counts: Outcome::ALL.iter().map(|&o| (o.name().into(), self.count(o))).collect(),
            violation: engine.violation.map(Real),
            state: state
                .without_prefix(report::PREFIX)
                .with_some(INHERITED_ERROR, inherited_error)
                .with_some(LABELS, labels::to_text(self.naming(), engine.offered > 0))
                .with_some(MERGED_LOSSES, self.notes.has_merged_losses.then_some(1_u64)),
            ids: self.ids(),
            points: self.points().into_iter().map(Real).collect(),
            duplicates,
            evicted: engine.evicted.clone(),
            payloads,
        }
    }

    /// Refuses an archive whose rule or names a reader could not build again.
    pub(super) fn check_savable(&self) -> Result<(), Error> {
        let names = labels::to_text(self.naming(), true);
        if names.is_some_and(|text| labels::from_text(&text, true, &[]).is_none()) {
            return Err(Error::Unsavable("one of its names is nested too deeply".into()));
        }
        let cause = "its rule is the caller's own code, which a file cannot hold";
        self.rule().settings().map(drop).ok_or_else(|| Error::Unsavable(cause.into()))
    }
}

impl<P> Snapshot<P> {
    /// Trusts nothing: whatever this accepts upholds every invariant of an archive.
    pub fn restore(self, rule: Option<Box<dyn Reduce>>) -> Result<Archive<P>, Error> {
        if self.version > FORMAT_VERSION {
            return Err(Error::NewerFormat { found: self.version, supported: FORMAT_VERSION });
        }
        self.build(rule).map_err(|error| Error::BadFile(error.to_string()))
    }

    fn build(mut self, rule: Option<Box<dyn Reduce>>) -> Result<Archive<P>, Error> {
        let mut notes = self.take_notes()?;
        let mut naming = std::mem::take(&mut notes.naming);
        if rule.is_some() && !naming.setting_labels.is_empty() {
            // Only a built-in rule can be built again in another order, so the order must stay.
            naming.names.matching("the rule's setting", &naming.setting_labels)?;
            naming.are_fixed = true;
        }
        let rule = match rule {
            Some(rule) => rule,
            None => build_rule(&self.rule.clone().unwrap_or_default())?,
        };
        ensure(self.version > 0, "there is no format version 0")?;
        ensure(rule.settings() == self.rule, "the rule's settings differ from those saved")?;
        let mut engine = Archive::<P>::with_options(rule, self.options.clone())?.engine;
        if let Some(n_objectives) = self.n_objectives {
            engine = engine.started(n_objectives)?;
        }
        ensure(engine.is_started() == (self.offered > 0), "its offers and objectives disagree")?;
        self.restore_counts(&mut engine)?;
        self.restore_members(&mut engine)?;

        let twins = self.duplicates.iter().flat_map(|(_, twins)| twins);
        let mut held: Vec<u64> = self.ids.iter().chain(twins).copied().collect();
        held.sort_unstable();
        ensure(held.is_sorted_by(|a, b| a < b), "an id is used twice")?;
        let past = held.iter().chain(&self.evicted).all(|&id| id < self.offered);
        ensure(past, "an id has not been offered yet")?;
        let gone = self.evicted.iter().all(|id| held.binary_search(id).is_err());
        ensure(gone, "an id is both held and evicted")?;
        ensure(self.payloads.is_sorted_by(|a, b| a.0 < b.0), "its payloads are out of order")?;
        let owned = self.payloads.iter().all(|(id, _)| held.binary_search(id).is_ok());
        ensure(owned, "a payload belongs to no member")?;
        engine.twins = self.duplicates.into_iter().collect();
        engine.evicted = self.evicted;
        Archive { engine, payloads: self.payloads.into_iter().collect(), notes }
            .named(naming)
            .map_err(|_| unfit_names())
    }

    /// Leaves only the rule's own values in the state.
    fn take_notes(&mut self) -> Result<Notes, Error> {
        let text: Option<String> = self.state.get(LABELS)?;
        let flags = self.options.maximize.values();
        let naming = text
            .map(|text| labels::from_text(&text, self.offered > 0, flags).ok_or_else(unfit_names))
            .transpose()?;
        let notes = Notes {
            naming: naming.unwrap_or_default(),
            has_merged_losses: self.state.get::<u64>(MERGED_LOSSES)?.is_some(),
            inherited_error: self.state.get(INHERITED_ERROR)?.unwrap_or_default(),
        };
        let errors = &notes.inherited_error;
        let sound = self.n_objectives == Some(errors.len()) && errors.iter().all(|&e| e >= 0.0);
        ensure(errors.is_empty() || sound, "its inherited error is out of range")?;
        self.state = std::mem::take(&mut self.state).without_prefix(NOTES);
        Ok(notes)
    }

    fn restore_counts(&self, engine: &mut Engine) -> Result<(), Error> {
        for (name, &count) in &self.counts {
            let outcome = Outcome::ALL.iter().find(|outcome| outcome.name() == name);
            let outcome = outcome.ok_or_else(|| Error::setting("a count", name, "an outcome's"))?;
            engine.counts[outcome.position()] = count;
        }
        let total = engine.counts.iter().try_fold(0, |sum: u64, &count| sum.checked_add(count));
        ensure(total == Some(self.offered), "the counts do not add up to the offers")?;
        ensure(self.offered < MAX_OFFERS, "it has more offers than ids")?;
        engine.offered = self.offered;
        engine.violation = self.violation.map(|violation| violation.0);
        let sound = engine.violation.map_or(self.ids.is_empty(), |violation| violation >= 0.0);
        ensure(sound, "the violation is missing or negative")
    }

    fn restore_members(&self, engine: &mut Engine) -> Result<(), Error> {
        let n_objectives = engine.space.n_objectives();
        ensure(self.points.len() == self.ids.len() * n_objectives, "its ids and points disagree")?;
        ensure(self.ids.is_sorted(), "its ids are out of order")?;
        let attached = self.duplicates.is_sorted_by(|a, b| a.0 < b.0)
            && self.duplicates.iter().all(|(id, _)| self.ids.binary_search(id).is_ok());
        ensure(attached, "a duplicate belongs to no member")?;
        let follow = |(id, twins): &(u64, Vec<u64>)| {
            twins.first().is_some_and(|first| first > id) && twins.is_sorted()
        };
        ensure(self.duplicates.iter().all(follow), "its duplicates are out of order")?;
        let wanted = engine.options.keep_duplicates || self.duplicates.is_empty();
        ensure(wanted, "it has duplicates, but does not keep them")?;
        if !engine.is_started() {
            let blank = self.ids.is_empty() && self.violation.is_none();
            return ensure(blank && self.state == Fields::new(), "it has a state but no offers");
        }
        let mut point = Vec::new();
        for (row, (&id, values)) in
            self.ids.iter().zip(self.points.chunks(n_objectives)).enumerate()
        {
            ensure(id < self.offered, "an id has not been offered yet")?;
            point.clear();
            point.extend(values.iter().map(|value| value.0));
            engine.seat(id, &point).map_err(|error| error.in_row(row))?;
        }
        engine.rule.restore(&self.state, &engine.members)
    }
}

fn unfit_names() -> Error {
    Error::Inconsistent("its names do not fit its objectives".into())
}

/// Needs a self-describing format, such as JSON or CBOR, and a rule that has settings.
impl<P: Serialize> Serialize for Archive<P> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.check_savable().map_err(ser::Error::custom)?;
        self.snapshot(Some).serialize(serializer)
    }
}

impl<'de, P: Deserialize<'de>> Deserialize<'de> for Archive<P> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Snapshot::deserialize(deserializer)?.restore(None).map_err(de::Error::custom)
    }
}

/// A float. JSON has no infinities, so they are the strings `inf` and `-inf`.
#[derive(Clone, Copy)]
struct Real(f64);

impl Serialize for Real {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            f64::INFINITY => serializer.serialize_str("inf"),
            f64::NEG_INFINITY => serializer.serialize_str("-inf"),
            // JSON would write `null`, and so replace a good file with one that cannot be read.
            value if value.is_nan() => Err(ser::Error::custom("its rule holds NaN")),
            value => serializer.serialize_f64(value),
        }
    }
}

impl<'de> Deserialize<'de> for Real {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(RealVisitor).map(Real)
    }
}

struct RealVisitor;

impl Visitor<'_> for RealVisitor {
    type Value = f64;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(r#"a number, "inf" or "-inf""#)
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<f64, E> {
        if value.is_nan() {
            Err(E::invalid_value(Unexpected::Float(value), &self))
        } else {
            Ok(value)
        }
    }

    fn visit_i64<E>(self, value: i64) -> Result<f64, E> {
        Ok(value as f64)
    }

    fn visit_u64<E>(self, value: u64) -> Result<f64, E> {
        Ok(value as f64)
    }

    fn visit_str<E: de::Error>(self, word: &str) -> Result<f64, E> {
        match word {
            "inf" => Ok(f64::INFINITY),
            "-inf" => Ok(f64::NEG_INFINITY),
            _ => Err(E::invalid_value(Unexpected::Str(word), &self)),
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(untagged, expecting = "a rule's value is not a number, a list of numbers or a name")]
enum FieldForm {
    Count(u64),
    Number(Real),
    Numbers(Vec<Real>),
    Word(String),
}

impl Serialize for Field {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Count(count) => FieldForm::Count(*count),
            Self::Number(number) => FieldForm::Number(Real(*number)),
            Self::Numbers(all) => FieldForm::Numbers(all.iter().copied().map(Real).collect()),
            Self::Word(word) => FieldForm::Word(word.clone()),
        }
        .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Field {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(match FieldForm::deserialize(deserializer)? {
            FieldForm::Count(count) => Self::Count(count),
            FieldForm::Number(number) => Self::Number(number.0),
            FieldForm::Numbers(all) => Self::Numbers(all.into_iter().map(|real| real.0).collect()),
            FieldForm::Word(word) => Self::Word(word),
        })
    }
}
