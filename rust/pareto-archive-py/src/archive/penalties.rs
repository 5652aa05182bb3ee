//! When to ask whether a penalty has set the rule's scale: seldom enough that offers get no slower.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};

use pareto_archive::Archive;
use pyo3::intern;
use pyo3::prelude::*;

use crate::runtime::deferred::DeferredRef;

/// The offers that are sampled for one check.
const SAMPLE: usize = 32;
/// The offers between two checks double, up to this many and this many for each member.
const LONGEST_WAIT: u64 = 4096;
const WAIT_PER_MEMBER: u64 = 64;
/// A batch of this many rows, and of more than the members, is always followed by a check.
const LONG_BATCH: usize = 256;

#[derive(Default)]
pub(super) struct PenaltyChecks {
    /// The number of offers from which they are sampled again.
    next: AtomicU64,
    sample: Mutex<Vec<f64>>,
}

impl PenaltyChecks {
    /// Takes note of offers that have been made, and gives the answer if a check was due.
    #[inline(always)]
    pub fn after(
        &self,
        archive: &Archive<DeferredRef>,
        offers: &[f64],
        count: usize,
    ) -> Option<(usize, f64)> {
        let is_due = archive.offered() >= self.next.load(Ordering::Relaxed)
            || (count >= LONG_BATCH && count > archive.len());
        if is_due && count > 0 { self.sample(archive, offers, count) } else { None }
    }

    #[cold]
    fn sample(
        &self,
        archive: &Archive<DeferredRef>,
        offers: &[f64],
        count: usize,
    ) -> Option<(usize, f64)> {
        if archive.rule().capacity().is_none() {
            self.next.store(u64::MAX, Ordering::Relaxed);
            return None;
        }
        let (mut sample, width) =
            (self.sample.lock().unwrap_or_else(PoisonError::into_inner), offers.len() / count);
        sample.extend(offers.chunks(width).step_by(count.div_ceil(8 * SAMPLE)).flatten());
        if sample.len() < SAMPLE * width {
            return None;
        }
        let wait = archive.offered().min(LONGEST_WAIT + WAIT_PER_MEMBER * archive.len() as u64);
        self.next.store(archive.offered() + wait, Ordering::Relaxed);
        archive.distant_scale(&std::mem::take(&mut *sample))
    }

    pub fn start_over(&self) {
        self.next.store(0, Ordering::Relaxed);
        self.sample.lock().unwrap_or_else(PoisonError::into_inner).clear();
    }
}

/// The archive must not be locked, since a warning can run any code.
#[inline(always)]
pub(super) fn warn_of(archive: &Bound<'_, PyAny>, found: Option<(usize, f64)>) -> PyResult<()> {
    let Some(found) = found else { return Ok(()) };
    archive.call_method1(intern!(archive.py(), "_warn_of_distant_scale"), found).map(drop)
}
