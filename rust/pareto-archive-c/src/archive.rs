//! Making an archive, changing it, and saving it.

use std::ffi::{c_char, c_void};
use std::num::NonZero;

use pareto_archive::Outcome;

use crate::callbacks::{ParetoStop, interrupt};
use crate::handle::{Change, CoreArchive, ParetoArchive, change, read, whole};
use crate::options::{LaterOptions, ParetoOptions};
use crate::outcome::ParetoOutcome;
use crate::pointers::{
    Output, construct, exclusive, optional, release, shared, table, text, vector,
};
use crate::rule::ParetoRule;
use crate::status::{Failure, ParetoStatus, fail, guarded};

fn codes(outcomes: Vec<Outcome>) -> Vec<i8> {
    outcomes.into_iter().map(|outcome| outcome as i8).collect()
}

fn set_threads(archive: &mut CoreArchive, threads: usize) {
    archive.set_threads(NonZero::new(threads).unwrap_or(NonZero::<usize>::MAX));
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
        construct("archive", archive, || {
            let given = ParetoOptions::read(options)?;
            let for_archive = given.for_archive(n_objectives)?;
            let rule = shared("rule", rule)?.build(n_objectives)?;
            let mut archive = CoreArchive::with_options(rule, for_archive)?;
            set_threads(&mut archive, given.threads);
            archive.set_interrupt(LaterOptions::of(options).interrupt);
            Ok(ParetoArchive::new(archive))
        })
    })
}

/// Makes an independent copy, which goes on exactly as the original would.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_archive_copy(
    archive: *const ParetoArchive,
    copy: *mut *mut ParetoArchive,
) -> ParetoStatus {
    guarded(|| construct("copy", copy, || Ok(whole("archive", archive)?.copied())))
}

/// Releases an archive. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_archive_free(archive: *mut ParetoArchive) {
    guarded(|| {
        release(archive);
        Ok(())
    });
}

/// Sets the option `threads`. A file does not hold it, so a loaded archive starts with 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_archive_set_threads(
    archive: *mut ParetoArchive,
    threads: usize,
) -> ParetoStatus {
    guarded(|| {
        set_threads(&mut exclusive("archive", archive)?.archive, threads);
        Ok(())
    })
}

/// Lets the archive's batches, slow offers and volumes be stopped, and those of its later copies.
///
/// `context` is passed on to `stop`, and both must outlive those archives. Either may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_archive_set_stop(
    archive: *mut ParetoArchive,
    stop: ParetoStop,
    context: *mut c_void,
) -> ParetoStatus {
    guarded(|| {
        exclusive("archive", archive)?.archive.set_interrupt(interrupt(stop, context));
        Ok(())
    })
}

/// Offers a point. `outcome` may be NULL. If the call fails, the point gets no id.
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
    change(archive, move |handle| {
        let is_held = handle.offering(|archive| {
            let output = Output::optional("outcome", outcome.cast::<i8>(), 1)?;
            let outcome =
                archive.add_with(vector("point", point, n_objectives)?, None, violation)?;
            output.set(outcome as i8)?;
            Ok(outcome.entered() || outcome == Outcome::Duplicate && archive.keeps_duplicates())
        })?;
        handle.last_change =
            Change::Offer { dropped: (!is_held).then(|| handle.archive.offered() - 1) };
        Ok(())
    })
}

/// Checks all rows, and then offers them in order.
///
/// `violations` and `outcomes` have an item for each row. Either may be NULL. A batch that is
/// stopped writes no outcomes, and keeps the rows that pareto_archive_offered() then counts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_archive_extend(
    archive: *mut ParetoArchive,
    points: *const f64,
    n_points: usize,
    n_objectives: usize,
    violations: *const f64,
    outcomes: *mut ParetoOutcome,
) -> ParetoStatus {
    change(archive, |handle| {
        handle.offering(|archive| {
            let points = table("points", points, n_points, n_objectives)?;
            let violations = optional("violations", violations, n_points)?;
            let output = Output::optional("outcomes", outcomes.cast::<i8>(), n_points)?;
            output.fill(&codes(archive.extend_with(points, None, violations)?))
        })
    })
}

/// Takes out a member with its twins. What it displaced stays gone.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_archive_remove(
    archive: *mut ParetoArchive,
    id: u64,
) -> ParetoStatus {
    change(archive, |handle| {
        let ids = handle.with_twins(vec![id]);
        handle.archive.remove(id)?;
        handle.last_change = Change::Removal(ids);
        Ok(())
    })
}

/// Starts again with the same rule and options. Ids start from 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_archive_clear(archive: *mut ParetoArchive) -> ParetoStatus {
    change(archive, |handle| {
        handle.last_change = Change::Removal(handle.with_twins(handle.archive.ids()));
        handle.archive.clear();
        Ok(())
    })
}

/// Offers the members and twins of another archive, which must maximise the same objectives.
///
/// If both were loaded from files with the same names, the objectives are matched by name. The
/// offers come in the order of pareto_archive_held(), and get new ids that go on from
/// pareto_archive_offered(). A merge that is stopped keeps those that it has made.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_archive_merge(
    archive: *mut ParetoArchive,
    other: *const ParetoArchive,
) -> ParetoStatus {
    change(archive, |handle| {
        handle.offering(|ours| {
            if other == archive {
                return fail(ParetoStatus::BadSetting, "an archive cannot merge with itself");
            }
            Ok(ours.merge(read("other", other)?).map(drop)?)
        })
    })
}

/// Saves an archive, for C, Rust or Python. If this fails, any file already there stays whole.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_archive_save(
    archive: *const ParetoArchive,
    path: *const c_char,
) -> ParetoStatus {
    guarded(|| {
        let (archive, path) = (read("archive", archive)?, text("path", path)?);
        archive.save(path).map_err(|error| Failure::from(error).about(path))
    })
}

/// Loads a saved archive, which goes on exactly as the original would.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_archive_load(
    path: *const c_char,
    archive: *mut *mut ParetoArchive,
) -> ParetoStatus {
    guarded(|| {
        construct("archive", archive, || {
            let path = text("path", path)?;
            let loaded = CoreArchive::load(path).map_err(|error| Failure::from(error).about(path));
            loaded.map(ParetoArchive::new)
        })
    })
}
