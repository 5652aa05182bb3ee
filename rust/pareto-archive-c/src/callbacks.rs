//! The caller's functions, which the library calls back.
//!
//! Each runs isolated, so that whatever it does to the floating-point environment ends with it.

use std::ffi::{c_int, c_void};

use pareto_archive::{Error, Interrupt, Points, Quality};

use crate::float_environment::isolated;

/// The quality of a set of points, where more is better. NaN fails the offer.
///
/// It runs on the thread that offers. It must not use that archive, throw, or call longjmp.
pub type ParetoQuality = Option<
    unsafe extern "C" fn(
        points: *const f64,
        n_points: usize,
        n_objectives: usize,
        context: *mut c_void,
    ) -> f64,
>;

/// Whether to stop a long call, which then returns PARETO_STATUS_STOPPED. 0 lets it go on.
///
/// It is asked often, on the thread that made the call, so it should be quick. It must not use the
/// archive of that call, throw, or call longjmp.
pub type ParetoStop = Option<unsafe extern "C" fn(context: *mut c_void) -> c_int>;

#[derive(Clone, Copy)]
pub(crate) struct Callback<F> {
    pub function: F,
    pub context: *mut c_void,
}

// SAFETY: the context is only ever handed back to the caller's function, on the calling thread.
unsafe impl<F: Send> Send for Callback<F> {}
// SAFETY: as above.
unsafe impl<F: Sync> Sync for Callback<F> {}

pub(crate) type QualityCallback =
    Callback<unsafe extern "C" fn(*const f64, usize, usize, *mut c_void) -> f64>;

impl Quality for QualityCallback {
    fn quality(&self, points: Points<'_>) -> Result<f64, Error> {
        let (values, width) = (points.values().as_ptr(), points.n_objectives());
        // SAFETY: the rows are valid for this call, and the caller vouched for the rest.
        Ok(isolated(|| unsafe { (self.function)(values, points.len(), width, self.context) }))
    }
}

impl Callback<unsafe extern "C" fn(*mut c_void) -> c_int> {
    fn says_stop(&self) -> bool {
        // SAFETY: the caller vouched for the function and its context.
        isolated(|| unsafe { (self.function)(self.context) }) != 0
    }
}

pub(crate) fn interrupt(stop: ParetoStop, context: *mut c_void) -> Interrupt {
    let callback = stop.map(|function| Callback { function, context });
    callback.map(|callback| Interrupt::when(move || callback.says_stop())).unwrap_or_default()
}
