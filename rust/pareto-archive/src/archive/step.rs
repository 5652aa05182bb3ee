//! A rule as Knowles and Corne (2002) define it: a function from an archive and a point to the next
//! archive.

use super::Archive;
use super::engine::Engine;
use crate::archive::ArchiveOptions;
use crate::contract::{Fields, Reduce};
use crate::points::{IntoPoints, Options};
use crate::support::Error;
use crate::support::error::same_length;

/// One step of the paper's Figure 1: the archive that follows `members` once `point` is offered.
///
/// The survivors keep their order, and the point comes last. With the same `seed`, and the offer's
/// id as `step`, the rule draws as it does in an [`Archive`]. `members` must be an archive that the
/// rule could hold. This rebuilds the rule's structures for each call, so an `Archive` is faster.
///
/// ```
/// use pareto_archive::{Options, Unbounded, reduce};
///
/// let next = reduce(Unbounded, &[[1.0, 4.0], [3.0, 3.0]], &[2.0, 2.0], 0, 0, &Options::new())?;
/// assert_eq!(next, [1.0, 4.0, 2.0, 2.0]);
/// # Ok::<(), pareto_archive::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::NeedsArchive`], if the rule has a memory. If the members cannot be an archive of this
/// rule, or an archive would refuse the point.
pub fn reduce<'a>(
    rule: impl Into<Box<dyn Reduce>>,
    members: impl IntoPoints<'a>,
    point: &[f64],
    seed: u64,
    step: u64,
    options: &Options,
) -> Result<Vec<f64>, Error> {
    let members = members.into_points_for(None, options)?;
    let (rule, members) = (rule.into(), members.as_points());
    if rule.has_memory() {
        return Err(Error::NeedsArchive);
    }
    if !members.is_empty() {
        same_length("the point", members.n_objectives(), point.len())?;
    }
    let settings = ArchiveOptions::new().maximize(options.maximize.clone()).tuning(options.tuning);
    let mut engine = Engine::new(rule, settings.seed(seed)).started(point.len())?;
    for (row, member) in members.rows().enumerate() {
        engine.seat(row as u64, member).map_err(|error| error.in_row(row))?;
    }
    engine.rule.restore(&Fields::new(), &engine.members)?;
    engine.interrupt = options.interrupt.clone();
    engine.violation = Some(0.0);
    engine.offered = members.len() as u64;
    engine.step_offset = step.wrapping_sub(engine.offered);
    engine.add(point, 0.0)?;
    Ok(Archive::<()>::around(engine).points())
}
