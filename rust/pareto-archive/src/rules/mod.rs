//! The rules, and the list that finds one by name.
//!
//! "The paper" and "Knowles and Corne (2002)" mean their "Properties of an Adaptive Archiving
//! Algorithm for Storing Nondominated Vectors": a manuscript of 2002, published in IEEE
//! Transactions on Evolutionary Computation 7(2), 2003. Figures and sections are numbered as in the
//! manuscript.

mod bounded;
mod custom;
mod epsilon;
mod estimated_hypervolume;
mod grid;
mod hypervolume;
mod indicator;
mod shared;
mod spread;
mod unbounded;

pub use bounded::Bounded;
pub use custom::{Custom, ReduceFunction};
pub use epsilon::{EpsilonApproximate, EpsilonPareto, WithinBox};
pub use estimated_hypervolume::EstimatedHypervolume;
pub use grid::AdaptiveGrid;
pub use hypervolume::Hypervolume;
pub use indicator::{Indicator, Quality};
pub use spread::{CrowdingDistance, MultiLevelGrid, NearestNeighbor};
pub use unbounded::Unbounded;

use crate::contract::{Fields, Reduce};
use crate::support::Error;

/// Lists the rules, and lets each be compared.
macro_rules! listed {
    ($($rule:ty),+ $(,)?) => {
        const RULES: &[Listing] = &[$(listing::<$rule>()),+];

        $(
            /// Rules are equal if their settings are, whatever they have seen.
            impl PartialEq for $rule {
                fn eq(&self, other: &Self) -> bool {
                    self.settings() == other.settings()
                }
            }
        )+
    };
}

listed![
    Unbounded,
    Bounded,
    AdaptiveGrid,
    Hypervolume,
    EstimatedHypervolume,
    EpsilonApproximate,
    EpsilonPareto,
    MultiLevelGrid,
    CrowdingDistance,
    NearestNeighbor,
];

/// A rule that files, traces and other languages can name.
trait Listed: Reduce + Sized {
    const NAME: &'static str;

    /// The inverse of [`Reduce::settings`].
    fn from_settings(settings: &Fields) -> Result<Self, Error>;
}

struct Listing {
    name: &'static str,
    build: fn(&Fields) -> Result<Box<dyn Reduce>, Error>,
}

const fn listing<R: Listed>() -> Listing {
    Listing { name: R::NAME, build: |settings| Ok(Box::new(R::from_settings(settings)?)) }
}

/// The settings that every rule starts from: its name and any capacity.
fn named<R: Listed>(rule: &R) -> Fields {
    Fields::new().with("name", R::NAME).with_some("capacity", rule.capacity())
}

/// The names that [`rule_from_settings`] knows.
pub fn rule_names() -> impl Iterator<Item = &'static str> {
    RULES.iter().map(|listed| listed.name)
}

/// Builds one of this crate's rules from its [`settings`](Reduce::settings).
///
/// A setting that the rule does not read, such as a misspelt one, is an error.
///
/// ```
/// use pareto_archive::{Fields, rule_from_settings};
///
/// let settings = Fields::new().with("name", "adaptive-grid").with("capacity", 100_usize);
/// assert_eq!(rule_from_settings(&settings)?.settings(), Some(settings.clone()));
/// assert!(rule_from_settings(&settings.with("divisons", 8_usize)).is_err());
/// # Ok::<(), pareto_archive::Error>(())
/// ```
///
/// # Errors
///
/// If the name is not one of [`rule_names`], or a setting is missing, unknown, of the wrong kind or
/// out of range.
pub fn rule_from_settings(settings: &Fields) -> Result<Box<dyn Reduce>, Error> {
    let rule = build_rule(settings)?;
    // A rule gives back every setting that it has read, so any other is misspelt or misplaced.
    let read = rule.settings().unwrap_or_default();
    match settings.iter().find(|(key, _)| read.iter().all(|(known, _)| known != *key)) {
        Some((key, _)) => Err(Error::setting("a setting", key, "one that this rule reads")),
        None => Ok(rule),
    }
}

/// Ignores settings that the rule does not read, so the caller must check for those.
pub(crate) fn build_rule(settings: &Fields) -> Result<Box<dyn Reduce>, Error> {
    let name: String = settings.require("name")?;
    let Some(listed) = RULES.iter().find(|listed| listed.name == name) else {
        let names: Vec<&str> = rule_names().collect();
        return Err(Error::setting("the rule", name, format!("one of {}", names.join(", "))));
    };
    (listed.build)(settings)
}
