//! The largest sizes accepted. A greater one gives [`Error::Limit`].

use crate::support::Error;

/// The most objectives that a point may have.
pub const MAX_OBJECTIVES: usize = 1024;
/// The greatest capacity, and the most members of an archive that has none.
pub const MAX_CAPACITY: usize = 1_000_000_000;
/// The most divisions of a grid in each objective.
pub const MAX_DIVISIONS: usize = 1_000_000_000;
/// The most rays of an [`EstimatedHypervolume`](crate::EstimatedHypervolume), which stores them.
pub const MAX_RAYS: usize = 1 << 24;

fn within(name: &'static str, found: usize, least: usize, limit: usize) -> Result<usize, Error> {
    if found < least {
        Err(Error::setting(name, found, format!("at least {least}")))
    } else if found > limit {
        Err(Error::Limit { name, found: found as u64, limit: limit as u64 })
    } else {
        Ok(found)
    }
}

pub(crate) fn objectives(found: usize) -> Result<usize, Error> {
    within("the number of objectives", found, 1, MAX_OBJECTIVES)
}

pub(crate) fn capacity(found: usize) -> Result<usize, Error> {
    within("capacity", found, 1, MAX_CAPACITY)
}

pub(crate) fn divisions(found: usize) -> Result<usize, Error> {
    within("divisions", found, 2, MAX_DIVISIONS)
}

pub(crate) fn fixed_rays(found: usize) -> Result<usize, Error> {
    within("rays", found, 1, MAX_RAYS)
}

/// A single ray would give no estimate of the error, so the least is two.
pub(crate) fn sampled_rays(found: usize) -> Result<usize, Error> {
    within("rays", found, 2, usize::MAX / 4)
}

pub(crate) fn rows(found: usize) -> Result<usize, Error> {
    within("the number of points", found, 0, MAX_CAPACITY)
}
