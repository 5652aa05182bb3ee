//! Making an archive, changing it, and saving it.

use std::ffi::c_char;

use pareto_archive::Outcome;
use serde_json::value::RawValue;

use crate::options::ParetoOptions;
use crate::pointers::{Output, exclusive, optional, release, shared, table, text, vector};
use crate::rule::ParetoRule;
use crate::status::{ParetoStatus, Result, fail, guarded};

/// C has ids in place of payloads. Those in a loaded file are kept as they are, to be saved again.
type CoreArchive = pareto_archive::Archive<Box<RawValue>>;

/// Points of which none dominates or equals another, kept by a rule. Of equal points the first stays.
///
/// An offer's id is its position among all offers. Keep your own data by that id.
pub struct ParetoArchive {
    archive: CoreArchive,
    /// It is set during each change, so it stays set if a panic cuts one short.
    is_half_changed: bool,
}

/// What became of an offer. It is positive if the point entered.
#[repr(i8)]
#[derive(Clone, Copy, Debug)]
pub enum ParetoOutcome {
    /// It holds a value that the rule cannot take, and was skipped.
    Invalid = -5,
    /// It violates the constraints more than the members do.
    Infeasible = -4,
    /// The archive is full, and the rule prefers its members.
    SteadyState = -3,
    /// A member is within epsilon of it.
    Covered = -2,
    /// It equals a member.
    Duplicate = -1,
    /// A member dominates it.
    Dominated = 0,
    /// It entered, as there was room.
    Fill = 1,
    /// It entered in place of the members that it, or its box, dominates.
    Dominates = 2,
    /// It entered because it widens the grid, and a crowded member left.
    Extends = 3,
    /// It entered, and a more crowded member left.
    ReduceCrowding = 4,
    /// It entered, and the member that added least to the volume or quality left.
    Size = 5,
}

fn codes(outcomes: Vec<Outcome>) -> Vec<i8> {
    outcomes.into_iter().map(|outcome| outcome as i8).collect()
}

fn handle(archive: CoreArchive) -> *mut ParetoArchive {
    Box::into_raw(Box::new(ParetoArchive { archive, is_half_changed: false }))
}

pub(crate) unsafe fn read<'a>(name: &str, handle: *const ParetoArchive) -> Result<&'a CoreArchive> {
    let handle = shared(name, handle)?;
    if handle.is_half_changed {
        return fail(ParetoStatus::Internal, format!("an earlier call left {name} half changed"));
    }
    Ok(&handle.archive)
}

unsafe fn change(
    handle: *mut ParetoArchive,
    body: impl FnOnce(&mut CoreArchive) -> Result,
) -> ParetoStatus {
    guarded(|| {
        read("archive", handle)?;
        let handle = exclusive("archive", handle)?;
        handle.is_half_changed = true;
        let result = body(&mut handle.archive);
        handle.is_half_changed = false;
        result
    })
}

/// Makes an empty archive. `options` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_archive_new(
    rule: *const ParetoRule,
    n_objectives: usize,
    options: *const ParetoOptions,
    archive: *mut *mut ParetoArchive,
) -> ParetoStatus {
    guarded(|| {
        let output = Output::one("archive", archive)?;
        let options = ParetoOptions::read(options)?.for_archive(n_objectives)?;
        output.set(handle(CoreArchive::with_options(shared("rule", rule)?.build()?, options)?))
    })
}

/// Makes an independent copy, which goes on exactly as the original would.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_archive_copy(
    archive: *const ParetoArchive,
    copy: *mut *mut ParetoArchive,
) -> ParetoStatus {
    guarded(|| Output::one("copy", copy)?.set(handle(read("archive", archive)?.clone())))
}

/// Releases an archive. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_archive_free(archive: *mut ParetoArchive) {
    guarded(|| {
        release(archive);
        Ok(())
    });
}

/// Offers a point. `outcome` may be NULL.
///
/// A `violation` of 0 or less is feasible, and a lesser violation beats any objective values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_archive_add(
    archive: *mut ParetoArchive,
    point: *const f64,
    n_objectives: usize,
    violation: f64,
    outcome: *mut ParetoOutcome,
) -> ParetoStatus {
    change(archive, |archive| {
        let output = Output::optional("outcome", outcome.cast::<i8>(), 1)?;
        output.set(archive.add_with(vector("point", point, n_objectives)?, None, violation)? as i8)
    })
}

/// Checks all rows, and then offers them in order.
///
/// `violations` and `outcomes` have an item for each row. Either may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_archive_extend(
    archive: *mut ParetoArchive,
    points: *const f64,
    n_points: usize,
    n_objectives: usize,
    violations: *const f64,
    outcomes: *mut ParetoOutcome,
) -> ParetoStatus {
    change(archive, |archive| {
        let points = table("points", points, n_points, n_objectives)?;
        let violations = optional("violations", violations, n_points)?;
        let output = Output::optional("outcomes", outcomes.cast::<i8>(), n_points)?;
        output.fill(&codes(archive.extend_with(points, None, violations)?))
    })
}

/// Takes out a member with its twins. What it displaced stays gone.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_archive_remove(
    archive: *mut ParetoArchive,
    id: u64,
) -> ParetoStatus {
    change(archive, |archive| Ok(archive.remove(id).map(drop)?))
}

/// Starts again with the same rule and options. Ids start from 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_archive_clear(archive: *mut ParetoArchive) -> ParetoStatus {
    change(archive, |archive| {
        archive.clear();
        Ok(())
    })
}

/// Offers the members and twins of another archive, which must maximise the same objectives.
///
/// If both were loaded from files with the same names, the objectives are matched by name. The
/// members come by rising id, and get new ids that go on from pareto_archive_offered().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_archive_merge(
    archive: *mut ParetoArchive,
    other: *const ParetoArchive,
) -> ParetoStatus {
    if !other.is_null() && other == archive {
        return guarded(|| fail(ParetoStatus::BadSetting, "an archive cannot merge with itself"));
    }
    change(archive, |archive| Ok(archive.merge(read("other", other)?).map(drop)?))
}

/// Saves an archive, for C, Rust or Python. If this fails, any file already there stays whole.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_archive_save(
    archive: *const ParetoArchive,
    path: *const c_char,
) -> ParetoStatus {
    guarded(|| Ok(read("archive", archive)?.save(text("path", path)?)?))
}

/// Loads a saved archive, which goes on exactly as the original would.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_archive_load(
    path: *const c_char,
    archive: *mut *mut ParetoArchive,
) -> ParetoStatus {
    guarded(|| {
        Output::one("archive", archive)?.set(handle(CoreArchive::load(text("path", path)?)?))
    })
}

#[cfg(test)]
mod tests {
    use std::ffi::CStr;

    use super::*;
    use crate::status::pareto_last_error;

    #[test]
    fn a_panic_becomes_a_status_and_closes_the_archive() {
        let archive = handle(CoreArchive::default());
        // SAFETY: the handle is live until it is freed, and the message until the next failure.
        unsafe {
            assert_eq!(change(archive, |_| panic!("a broken index")), ParetoStatus::Internal);
            let message = CStr::from_ptr(pareto_last_error());
            assert_eq!(message, c"a fault in pareto-archive: a broken index");
            assert_eq!(pareto_archive_clear(archive), ParetoStatus::Internal);
            pareto_archive_free(archive);
        }
    }
}
