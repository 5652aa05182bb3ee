//! What an archive tells about itself.

use crate::archive::{ParetoArchive, read};
use crate::pointers::{Output, list, objectives, optional, vector};
use crate::status::{ParetoStatus, fail, guarded};

/// The number of members. Twins do not count.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_archive_size(
    archive: *const ParetoArchive,
    size: *mut usize,
) -> ParetoStatus {
    guarded(|| Output::one("size", size)?.set(read("archive", archive)?.len()))
}

/// The number of objectives. It is 0 for a loaded archive in which nothing has fixed it yet.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_archive_n_objectives(
    archive: *const ParetoArchive,
    n_objectives: *mut usize,
) -> ParetoStatus {
    guarded(|| {
        let known = read("archive", archive)?.n_objectives();
        Output::one("n_objectives", n_objectives)?.set(known.unwrap_or(0))
    })
}

/// The number of offers so far, which is the next one's id.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_archive_offered(
    archive: *const ParetoArchive,
    offered: *mut u64,
) -> ParetoStatus {
    guarded(|| Output::one("offered", offered)?.set(read("archive", archive)?.offered()))
}

/// The violation that all members share. It is 0 if they are feasible.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_archive_violation(
    archive: *const ParetoArchive,
    violation: *mut f64,
) -> ParetoStatus {
    guarded(|| Output::one("violation", violation)?.set(read("archive", archive)?.violation()))
}

/// The members' points, oldest first, row after row. `capacity` and `count` are in doubles.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_archive_points(
    archive: *const ParetoArchive,
    points: *mut f64,
    capacity: usize,
    count: *mut usize,
) -> ParetoStatus {
    guarded(|| list(&read("archive", archive)?.points(), points, capacity, count))
}

/// The members' ids, in the same order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_archive_ids(
    archive: *const ParetoArchive,
    ids: *mut u64,
    capacity: usize,
    count: *mut usize,
) -> ParetoStatus {
    guarded(|| list(&read("archive", archive)?.ids(), ids, capacity, count))
}

/// The ids, of twins too, that left during the last add, extend or merge.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_archive_evicted(
    archive: *const ParetoArchive,
    ids: *mut u64,
    capacity: usize,
    count: *mut usize,
) -> ParetoStatus {
    guarded(|| list(read("archive", archive)?.evicted(), ids, capacity, count))
}

/// The ids of a member's twins, under `keep_duplicates`. An id that is no member's has none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_archive_duplicates(
    archive: *const ParetoArchive,
    id: u64,
    ids: *mut u64,
    capacity: usize,
    count: *mut usize,
) -> ParetoStatus {
    guarded(|| list(read("archive", archive)?.duplicates(id), ids, capacity, count))
}

/// Whether a member is no worse than the point in every objective.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_archive_covers(
    archive: *const ParetoArchive,
    point: *const f64,
    n_objectives: usize,
    covers: *mut bool,
) -> ParetoStatus {
    guarded(|| {
        let point = vector("point", point, n_objectives)?;
        Output::one("covers", covers)?.set(read("archive", archive)?.covers(point)?)
    })
}

/// The volume that the members dominate, which is 0 while they are infeasible.
///
/// If `reference` is NULL, the rule's own is used.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_archive_hypervolume(
    archive: *const ParetoArchive,
    reference: *const f64,
    n_objectives: usize,
    volume: *mut f64,
) -> ParetoStatus {
    guarded(|| {
        let reference = optional("reference", reference, objectives(n_objectives)?)?;
        Output::one("volume", volume)?.set(read("archive", archive)?.hypervolume(reference)?)
    })
}

/// The rule's present reference point. The count is 0 if there is none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_archive_reference(
    archive: *const ParetoArchive,
    values: *mut f64,
    capacity: usize,
    count: *mut usize,
) -> ParetoStatus {
    guarded(|| {
        list(&read("archive", archive)?.reference().unwrap_or_default(), values, capacity, count)
    })
}

/// The rule's present epsilon in each objective. The count is 0 if there is none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_archive_epsilon(
    archive: *const ParetoArchive,
    values: *mut f64,
    capacity: usize,
    count: *mut usize,
) -> ParetoStatus {
    guarded(|| {
        list(&read("archive", archive)?.epsilon().unwrap_or_default(), values, capacity, count)
    })
}

/// The epsilon within which a member covers each offer so far. The count is 0 if there is none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_archive_error_bound(
    archive: *const ParetoArchive,
    values: *mut f64,
    capacity: usize,
    count: *mut usize,
) -> ParetoStatus {
    guarded(|| {
        list(&read("archive", archive)?.error_bound().unwrap_or_default(), values, capacity, count)
    })
}

/// How many offers were an improvement by an epsilon rule's measure. Other rules are refused.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_archive_progress(
    archive: *const ParetoArchive,
    progress: *mut u64,
) -> ParetoStatus {
    guarded(|| match read("archive", archive)?.progress() {
        Some(count) => Output::one("progress", progress)?.set(count),
        None => fail(ParetoStatus::BadSetting, "only an epsilon rule counts its progress"),
    })
}

/// The edges of an adaptive grid in each objective, and the number of equal parts between them.
///
/// An archive with another rule, or with no members, is refused.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_archive_grid(
    archive: *const ParetoArchive,
    n_objectives: usize,
    low: *mut f64,
    high: *mut f64,
    divisions: *mut usize,
) -> ParetoStatus {
    guarded(|| {
        let (low, high) = (
            Output::array("low", low, objectives(n_objectives)?)?,
            Output::array("high", high, n_objectives)?,
        );
        let divisions = Output::one("divisions", divisions)?;
        let Some(grid) = read("archive", archive)?.grid() else {
            return fail(ParetoStatus::BadSetting, "only an adaptive grid with members has edges");
        };
        low.fill(&grid.low)?;
        high.fill(&grid.high)?;
        divisions.set(grid.divisions)
    })
}
