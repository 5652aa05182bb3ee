//! What lies behind a `ParetoArchive`: the core's archive, and what the last change to it did.

use std::borrow::Cow;

use serde_json::value::RawValue;

use crate::pointers::{exclusive, shared};
use crate::status::{ParetoStatus, Result, fail, guarded};

/// C has ids in place of payloads. Those in a loaded file are kept as they are, to be saved again.
pub(crate) type CoreArchive = pareto_archive::Archive<Box<RawValue>>;

/// Points of which none dominates or equals another, kept by a rule. Of equal points the first stays.
///
/// An offer's id is its position among all offers. Keep your own data by that id.
pub struct ParetoArchive {
    pub(crate) archive: CoreArchive,
    pub(crate) last_change: Change,
    /// Whether the last call that offers made no offer. The core then still has the evictions of
    /// the call before, which a caller would release twice.
    offered_nothing: bool,
    /// It is set during each change, so it stays set if a panic cuts one short.
    is_half_changed: bool,
}

/// As much as it takes to work out, when asked, which ids the archive let go.
pub(crate) enum Change {
    Nothing,
    /// One offer, with its id if it was not kept.
    Offer {
        dropped: Option<u64>,
    },
    Batch {
        first_id: u64,
    },
    Removal(Vec<u64>),
}

impl ParetoArchive {
    pub(crate) fn new(archive: CoreArchive) -> Self {
        Self {
            archive,
            last_change: Change::Nothing,
            offered_nothing: false,
            is_half_changed: false,
        }
    }

    /// The same archive, with nothing to release.
    pub(crate) fn copied(&self) -> Self {
        Self { offered_nothing: self.offered_nothing, ..Self::new(self.archive.clone()) }
    }

    /// Makes any number of offers. A batch that is stopped has made some, although it fails.
    #[inline(always)]
    pub(crate) fn offering<T>(
        &mut self,
        offers: impl FnOnce(&mut CoreArchive) -> Result<T>,
    ) -> Result<T> {
        let first_id = self.archive.offered();
        let result = offers(&mut self.archive);
        self.offered_nothing = self.archive.offered() == first_id;
        if !self.offered_nothing {
            self.last_change = Change::Batch { first_id };
        }
        result
    }

    pub(crate) fn evicted(&self) -> &[u64] {
        if self.offered_nothing { &[] } else { self.archive.evicted() }
    }

    /// These members and their twins, by rising id.
    pub(crate) fn with_twins(&self, mut ids: Vec<u64>) -> Vec<u64> {
        for at in 0..ids.len() {
            ids.extend(self.archive.duplicates(ids[at]));
        }
        ids.sort_unstable();
        ids
    }

    pub(crate) fn released(&self) -> Cow<'_, [u64]> {
        let (evicted, next_id) = (self.archive.evicted(), self.archive.offered());
        match self.last_change {
            Change::Nothing => Cow::Borrowed(&[]),
            Change::Removal(ref ids) => ids.into(),
            Change::Offer { dropped: None } => evicted.into(),
            Change::Offer { ref dropped } if evicted.is_empty() => dropped.as_slice().into(),
            Change::Offer { dropped: Some(id) } => [evicted, &[id]].concat().into(),
            Change::Batch { first_id } => {
                let held = self.with_twins(self.archive.ids());
                let mut ids: Vec<_> = evicted.iter().copied().filter(|&id| id < first_id).collect();
                ids.sort_unstable();
                ids.extend((first_id..next_id).filter(|id| held.binary_search(id).is_err()));
                ids.into()
            }
        }
    }
}

#[inline(always)]
pub(crate) unsafe fn whole<'a>(
    name: &str,
    handle: *const ParetoArchive,
) -> Result<&'a ParetoArchive> {
    let handle = shared(name, handle)?;
    if handle.is_half_changed {
        return fail(ParetoStatus::Internal, format!("an earlier call left {name} half changed"));
    }
    Ok(handle)
}

pub(crate) unsafe fn read<'a>(name: &str, handle: *const ParetoArchive) -> Result<&'a CoreArchive> {
    whole(name, handle).map(|handle| &handle.archive)
}

/// Runs the body of an exported function that changes an archive.
#[inline(always)]
pub(crate) unsafe fn change(
    handle: *mut ParetoArchive,
    body: impl FnOnce(&mut ParetoArchive) -> Result,
) -> ParetoStatus {
    guarded(move || {
        whole("archive", handle)?;
        let handle = exclusive("archive", handle)?;
        handle.last_change = Change::Nothing;
        handle.is_half_changed = true;
        let result = body(handle);
        handle.is_half_changed = false;
        result
    })
}

#[cfg(test)]
mod tests {
    use std::ffi::CStr;

    use super::*;
    use crate::status::pareto_last_error;

    #[test]
    fn a_panic_becomes_a_status_and_closes_the_archive() {
        let archive = &mut ParetoArchive::new(CoreArchive::default());
        // SAFETY: the archive is live, and so is the message until the next failure.
        unsafe {
            assert_eq!(change(archive, |_| panic!("a broken index")), ParetoStatus::Internal);
            let message = CStr::from_ptr(pareto_last_error());
            assert_eq!(message, c"a fault in pareto-archive: a broken index");
            assert_eq!(change(archive, |_| Ok(())), ParetoStatus::Internal);
        }
    }
}
