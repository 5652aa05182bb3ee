//! The rules, and the list that finds one by name.

mod adaptive_reference;
mod bounded;
mod custom;
mod epsilon;
mod estimated_hypervolume;
mod extremes;
mod grid;
mod hypervolume;
mod indicator;
mod spread;
mod unbounded;

pub use bounded::Bounded;
pub use custom::{Custom, ReduceFunction};
pub use epsilon::{EpsilonApproximate, EpsilonPareto, Scale, WithinBox};
pub use estimated_hypervolume::EstimatedHypervolume;
pub use grid::AdaptiveGrid;
pub use hypervolume::Hypervolume;
pub use indicator::{Indicator, Quality};
pub use spread::{CrowdingDistance, MultiLevelGrid, NearestNeighbor};
pub use unbounded::Unbounded;

use crate::rule::{Fields, Reduce};
use crate::support::Error;

const RULES: &[Entry] = &[
    entry::<Unbounded>(),
    entry::<Bounded>(),
    entry::<AdaptiveGrid>(),
    entry::<Hypervolume>(),
    entry::<EstimatedHypervolume>(),
    entry::<EpsilonApproximate>(),
    entry::<EpsilonPareto>(),
    entry::<MultiLevelGrid>(),
    entry::<CrowdingDistance>(),
    entry::<NearestNeighbor>(),
];

/// A rule that files, traces and other languages can name.
trait Listed: Reduce + Sized {
    const NAME: &'static str;

    /// The inverse of [`Reduce::settings`].
    fn from_settings(settings: &Fields) -> Result<Self, Error>;
}

struct Entry {
    name: &'static str,
    build: fn(&Fields) -> Result<Box<dyn Reduce>, Error>,
}

const fn entry<R: Listed>() -> Entry {
    Entry { name: R::NAME, build: |settings| Ok(Box::new(R::from_settings(settings)?)) }
}

/// The settings that every rule starts from: its name and any capacity.
fn named<R: Listed>(rule: &R) -> Fields {
    Fields::new().with("name", R::NAME).with_some("capacity", rule.capacity())
}

/// Builds one of this crate's rules from its [`settings`](Reduce::settings).
///
/// ```
/// use pareto_archive::{Fields, rule_from_settings};
///
/// let settings = Fields::new().with("name", "adaptive-grid").with("capacity", 100_usize);
/// assert_eq!(rule_from_settings(&settings)?.settings(), Some(settings));
/// # Ok::<(), pareto_archive::Error>(())
/// ```
pub fn rule_from_settings(settings: &Fields) -> Result<Box<dyn Reduce>, Error> {
    let name: String = settings.require("name")?;
    let Some(entry) = RULES.iter().find(|entry| entry.name == name) else {
        let names: Vec<&str> = RULES.iter().map(|entry| entry.name).collect();
        return Err(Error::setting("the rule", name, format!("one of {}", names.join(", "))));
    };
    (entry.build)(settings)
}
