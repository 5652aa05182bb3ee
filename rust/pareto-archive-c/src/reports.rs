//! What an archive tells about itself.

use std::ffi::c_char;

use pareto_archive::Label;

use crate::handle::{CoreArchive, ParetoArchive, read, whole};
use crate::pointers::{Output, construct, list, list_text, objectives, optional, vector};
use crate::rule::ParetoRule;
use crate::status::{ParetoStatus, Result, fail, guarded, guarded_without_floats};

/// Refuses a number of objectives that is not the archive's.
fn own_objectives(archive: &CoreArchive, n_objectives: usize) -> Result<usize> {
    match (archive.n_objectives(), objectives(n_objectives)?) {
        (Some(own), given) if own != given => {
            let message = format!("n_objectives is {given}, but the archive has {own}");
            fail(ParetoStatus::BadLength, message)
        }
        (_, given) => Ok(given),
    }
}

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

/// The archive's rule, with its settings. Release it with pareto_rule_free().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_archive_rule(
    archive: *const ParetoArchive,
    rule: *mut *mut ParetoRule,
) -> ParetoStatus {
    guarded(|| construct("rule", rule, || Ok(ParetoRule::of(read("archive", archive)?))))
}

/// For each objective, whether it is maximised.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_archive_maximized(
    archive: *const ParetoArchive,
    n_objectives: usize,
    flags: *mut bool,
) -> ParetoStatus {
    guarded(|| {
        let archive = read("archive", archive)?;
        let output = Output::array("flags", flags, own_objectives(archive, n_objectives)?)?;
        if archive.naming().maximize.is_some() {
            let message = "the archive's directions go by name, and its objectives have none yet";
            return fail(ParetoStatus::BadSetting, message);
        }
        output.fill(&archive.maximized().expand("maximize", n_objectives)?)
    })
}

/// The name of an objective, which an archive from a file may have. The count is 0 if it has none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_archive_objective_name(
    archive: *const ParetoArchive,
    objective: usize,
    name: *mut c_char,
    capacity: usize,
    count: *mut usize,
) -> ParetoStatus {
    guarded(|| {
        let archive = read("archive", archive)?;
        if let Some(own) = archive.n_objectives().filter(|&own| objective >= own) {
            let message = format!("objective is {objective}, but the archive has only {own}");
            return fail(ParetoStatus::BadSetting, message);
        }
        let text = archive.names().labels().get(objective).map(|label| match label {
            Label::Text(text) => text.clone(),
            other => other.to_string(),
        });
        list_text("name", text.as_deref(), name, capacity, count)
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
    guarded(|| list("points", &read("archive", archive)?.points(), points, capacity, count))
}

/// The members' ids, in the same order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_archive_ids(
    archive: *const ParetoArchive,
    ids: *mut u64,
    capacity: usize,
    count: *mut usize,
) -> ParetoStatus {
    guarded(|| list("ids", &read("archive", archive)?.ids(), ids, capacity, count))
}

/// The ids of the members and their twins, rising.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_archive_held(
    archive: *const ParetoArchive,
    ids: *mut u64,
    capacity: usize,
    count: *mut usize,
) -> ParetoStatus {
    guarded(|| {
        let handle = whole("archive", archive)?;
        list("ids", &handle.with_twins(handle.archive.ids()), ids, capacity, count)
    })
}

/// The ids, rising, that the last add, extend, merge, remove or clear left with no place: those of
/// its offers that were not kept, and those of the members and twins that went.
///
/// Ask once after each such call, whatever its status, and release your data for these ids. Every id
/// is then either named once, or still in pareto_archive_held().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_archive_released(
    archive: *const ParetoArchive,
    ids: *mut u64,
    capacity: usize,
    count: *mut usize,
) -> ParetoStatus {
    guarded_without_floats(|| {
        list("ids", &whole("archive", archive)?.released(), ids, capacity, count)
    })
}

/// The ids of the members and twins that left during the last add, extend or merge. There are none
/// if that call was refused. To release your own data, use pareto_archive_released().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_archive_evicted(
    archive: *const ParetoArchive,
    ids: *mut u64,
    capacity: usize,
    count: *mut usize,
) -> ParetoStatus {
    guarded(|| list("ids", whole("archive", archive)?.evicted(), ids, capacity, count))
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
    guarded(|| list("ids", read("archive", archive)?.duplicates(id), ids, capacity, count))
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
        list(
            "values",
            &read("archive", archive)?.reference().unwrap_or_default(),
            values,
            capacity,
            count,
        )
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
        list(
            "values",
            &read("archive", archive)?.epsilon().unwrap_or_default(),
            values,
            capacity,
            count,
        )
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
        list(
            "values",
            &read("archive", archive)?.error_bound().unwrap_or_default(),
            values,
            capacity,
            count,
        )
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
