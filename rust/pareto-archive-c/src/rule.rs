//! A rule, described by its name and its settings, so that a new rule needs no new function.

use std::ffi::{c_char, c_void};

use pareto_archive::{Field, Fields, Indicator, Points, Reduce, rule_from_settings};

use crate::pointers::{Output, exclusive, release, text, vector};
use crate::status::ParetoStatus::BadSetting;
use crate::status::{ParetoStatus, Result, fail, guarded};

/// The name and the settings of a rule. They are checked when an archive is made from them.
pub struct ParetoRule {
    settings: Fields,
    quality: Option<Quality>,
}

/// The quality of a set of points, where more is better. NaN fails the offer.
///
/// It runs on the thread that offers. It must not use that archive, throw, or call longjmp.
pub type ParetoQuality = Option<
    unsafe extern "C" fn(
        points: *const f64,
        n_points: usize,
        n_objectives: usize,
        context: *mut c_void,
    ) -> f64,
>;

#[derive(Clone, Copy)]
struct Quality {
    function: unsafe extern "C" fn(*const f64, usize, usize, *mut c_void) -> f64,
    context: *mut c_void,
}

// SAFETY: the context is only ever handed back to the caller's function, on the calling thread.
unsafe impl Send for Quality {}
// SAFETY: as above.
unsafe impl Sync for Quality {}

impl Quality {
    fn of(&self, points: Points<'_>) -> f64 {
        let (values, width) = (points.values().as_ptr(), points.n_objectives());
        // SAFETY: the rows are valid for this call, and the caller vouched for the rest.
        unsafe { (self.function)(values, points.len(), width, self.context) }
    }
}

impl ParetoRule {
    pub(crate) fn build(&self) -> Result<Box<dyn Reduce>> {
        let name: String = self.settings.require("name")?;
        match (name == "indicator", self.quality) {
            (false, None) => Ok(rule_from_settings(&self.settings)?),
            (false, Some(_)) => fail(BadSetting, format!("{name} takes no quality function")),
            (true, None) => fail(BadSetting, "indicator needs a quality function"),
            (true, Some(quality)) => {
                let mut given = self.settings.iter().map(|(setting, _)| setting);
                if let Some(unknown) = given.find(|given| !["name", "capacity"].contains(given)) {
                    return fail(BadSetting, format!("indicator has no setting {unknown:?}"));
                }
                let measure = move |points: Points<'_>| quality.of(points);
                Ok(Indicator::new(self.settings.require("capacity")?, measure)?.into())
            }
        }
    }
}

unsafe fn set(rule: *mut ParetoRule, setting: *const c_char, value: impl Into<Field>) -> Result {
    let rule = exclusive("rule", rule)?;
    rule.settings = rule.settings.clone().with(text("setting", setting)?, value);
    Ok(())
}

/// Starts to describe the rule with this name, such as "adaptive-grid" or "hypervolume".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_rule_new(
    name: *const c_char,
    rule: *mut *mut ParetoRule,
) -> ParetoStatus {
    guarded(|| {
        let output = Output::one("rule", rule)?;
        let settings = Fields::new().with("name", text("name", name)?);
        output.set(Box::into_raw(Box::new(ParetoRule { settings, quality: None })))
    })
}

/// Sets a whole number, such as "capacity" or "divisions".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_rule_set_count(
    rule: *mut ParetoRule,
    setting: *const c_char,
    value: u64,
) -> ParetoStatus {
    guarded(|| set(rule, setting, value))
}

/// Sets one number for all objectives, such as "epsilon" or "reference".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_rule_set_number(
    rule: *mut ParetoRule,
    setting: *const c_char,
    value: f64,
) -> ParetoStatus {
    guarded(|| set(rule, setting, value))
}

/// Sets a number for each objective, such as "reference", "epsilon", or a grid's "low" and "high".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_rule_set_numbers(
    rule: *mut ParetoRule,
    setting: *const c_char,
    values: *const f64,
    n_objectives: usize,
) -> ParetoStatus {
    guarded(|| set(rule, setting, vector("values", values, n_objectives)?.to_vec()))
}

/// Sets a choice, such as "scale" to "multiplicative", or "within_box" to "corner".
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
        exclusive("rule", rule)?.quality = Some(Quality { function, context });
        Ok(())
    })
}

/// Releases a rule. Archives that were made from it go on. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_rule_free(rule: *mut ParetoRule) {
    guarded(|| {
        release(rule);
        Ok(())
    });
}
