//! A rule, described by its name and its settings, so that a new rule needs no new function.

use std::ffi::{c_char, c_void};

use pareto_archive::{
    Field, Fields, FromField, Indicator, PerObjective, Reduce, rule_from_settings, rule_names,
};

use crate::callbacks::{Callback, ParetoQuality, QualityCallback};
use crate::handle::CoreArchive;
use crate::pointers::{
    Output, construct, exclusive, list, list_text, release, shared, text, vector,
};
use crate::status::ParetoStatus::{BadLength, BadSetting};
use crate::status::{ParetoStatus, Result, fail, guarded};

/// The core cannot build this rule by name, since its quality is code.
const INDICATOR: &str = "indicator";

/// The name and the settings of a rule. The settings are checked when an archive is made from them.
pub struct ParetoRule {
    settings: Fields,
    quality: Option<QualityCallback>,
}

impl ParetoRule {
    pub(crate) fn of(archive: &CoreArchive) -> Self {
        let indicator = archive.rule_as::<Indicator<QualityCallback>>();
        let settings = archive.rule().settings().unwrap_or_else(|| {
            Fields::new().with("name", INDICATOR).with_some("capacity", archive.rule().capacity())
        });
        Self { settings, quality: indicator.map(|rule| *rule.quality()) }
    }

    pub(crate) fn build(&self, n_objectives: usize) -> Result<Box<dyn Reduce>> {
        let rule = self.build_for_any_objectives()?;
        // Left to the core, this would be blamed on the directions, which carry the number.
        for (setting, field) in self.settings.iter() {
            if let Field::Numbers(values) = field
                && let found = values.len()
                && found != n_objectives
            {
                let message =
                    format!("{setting} has length {found}, but n_objectives is {n_objectives}");
                return fail(BadLength, message);
            }
        }
        Ok(rule)
    }

    fn build_for_any_objectives(&self) -> Result<Box<dyn Reduce>> {
        let name: String = self.settings.require("name")?;
        match (name == INDICATOR, self.quality) {
            (false, None) => Ok(rule_from_settings(&self.settings)?),
            (false, Some(_)) => fail(BadSetting, format!("{name} takes no quality function")),
            (true, None) => fail(BadSetting, "indicator needs a quality function"),
            (true, Some(quality)) => {
                let mut given = self.settings.iter().map(|(setting, _)| setting);
                if let Some(unknown) = given.find(|given| !["name", "capacity"].contains(given)) {
                    return fail(BadSetting, format!("indicator has no setting {unknown:?}"));
                }
                Ok(Indicator::new(self.settings.require("capacity")?, quality)?.into())
            }
        }
    }
}

/// A setting that may be absent, but not of another kind.
unsafe fn get<T: FromField>(rule: *const ParetoRule, setting: *const c_char) -> Result<Option<T>> {
    let (rule, setting) = (shared("rule", rule)?, text("setting", setting)?);
    let Some((_, field)) = rule.settings.iter().find(|(name, _)| *name == setting) else {
        return Ok(None);
    };
    let refusal = || fail(BadSetting, format!("{setting} is not {}", T::KIND));
    T::from_field(field).map_or_else(refusal, |value| Ok(Some(value)))
}

unsafe fn set(rule: *mut ParetoRule, setting: *const c_char, value: impl Into<Field>) -> Result {
    let rule = exclusive("rule", rule)?;
    rule.settings = rule.settings.clone().with(text("setting", setting)?, value);
    Ok(())
}

/// Starts to describe one of these rules. A setting in brackets may be left out.
///
///     unbounded
///     bounded                 capacity
///     adaptive-grid           capacity [divisions] [low] [high]
///     hypervolume             capacity [reference]
///     estimated-hypervolume   capacity [reference] [rays]
///     epsilon-approximate     [epsilon] [capacity] [scale]
///     epsilon-pareto          [epsilon] [capacity] [scale] [within_box]
///     multi-level-grid        capacity
///     crowding-distance       capacity
///     nearest-neighbor        capacity
///     indicator               capacity
///
/// An epsilon rule needs an epsilon, a capacity or both. A grid takes `low` and `high` together.
/// "indicator" needs pareto_rule_set_quality() too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_rule_new(
    name: *const c_char,
    rule: *mut *mut ParetoRule,
) -> ParetoStatus {
    guarded(|| {
        construct("rule", rule, || {
            let (name, names) =
                (text("name", name)?, Vec::from_iter(rule_names().chain([INDICATOR])));
            if !names.contains(&name) {
                let message = format!("name must be one of {}, not {name:?}", names.join(", "));
                return fail(BadSetting, message);
            }
            Ok(ParetoRule { settings: Fields::new().with("name", name), quality: None })
        })
    })
}

/// Sets "capacity", "divisions" or "rays".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_rule_set_count(
    rule: *mut ParetoRule,
    setting: *const c_char,
    value: u64,
) -> ParetoStatus {
    guarded(|| set(rule, setting, value))
}

/// Sets "epsilon" or "reference" to one number for all objectives.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_rule_set_number(
    rule: *mut ParetoRule,
    setting: *const c_char,
    value: f64,
) -> ParetoStatus {
    guarded(|| set(rule, setting, value))
}

/// Sets "epsilon", "reference", "low" or "high" to a number for each objective.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_rule_set_numbers(
    rule: *mut ParetoRule,
    setting: *const c_char,
    values: *const f64,
    n_objectives: usize,
) -> ParetoStatus {
    guarded(|| set(rule, setting, vector("values", values, n_objectives)?.to_vec()))
}

/// Sets "scale" to "additive" or "multiplicative", or "within_box" to "dominance" or "corner". The
/// first of each is the default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_rule_set_word(
    rule: *mut ParetoRule,
    setting: *const c_char,
    value: *const c_char,
) -> ParetoStatus {
    guarded(|| set(rule, setting, text("value", value)?))
}

/// Sets the function that the rule "indicator" maximises. Its archives cannot be saved.
///
/// `context` is passed on to it, and may be NULL. Both must outlive the archives of this rule.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_rule_set_quality(
    rule: *mut ParetoRule,
    quality: ParetoQuality,
    context: *mut c_void,
) -> ParetoStatus {
    guarded(|| {
        let Some(function) = quality else {
            return fail(ParetoStatus::BadPointer, "quality is NULL");
        };
        exclusive("rule", rule)?.quality = Some(Callback { function, context });
        Ok(())
    })
}

/// A setting that is a whole number, or 0 if the rule lacks it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_rule_get_count(
    rule: *const ParetoRule,
    setting: *const c_char,
    value: *mut u64,
) -> ParetoStatus {
    guarded(|| Output::one("value", value)?.set(get(rule, setting)?.unwrap_or(0)))
}

/// A setting's one number for all objectives, or its number for each. The count is 0 if the rule
/// lacks it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_rule_get_numbers(
    rule: *const ParetoRule,
    setting: *const c_char,
    values: *mut f64,
    capacity: usize,
    count: *mut usize,
) -> ParetoStatus {
    guarded(|| {
        let numbers = match get(rule, setting)? {
            Some(PerObjective::All(number)) => vec![number],
            Some(PerObjective::Each(numbers)) => numbers,
            None => Vec::new(),
        };
        list("values", &numbers, values, capacity, count)
    })
}

/// A setting that is a word, or with "name" the rule's name. The count is 0 if the rule lacks it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_rule_get_word(
    rule: *const ParetoRule,
    setting: *const c_char,
    word: *mut c_char,
    capacity: usize,
    count: *mut usize,
) -> ParetoStatus {
    guarded(|| list_text("word", get::<String>(rule, setting)?.as_deref(), word, capacity, count))
}

/// Releases a rule. Archives that were made from it go on. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_rule_free(rule: *mut ParetoRule) {
    guarded(|| {
        release(rule);
        Ok(())
    });
}
