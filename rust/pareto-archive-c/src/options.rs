//! The options of archives and functions.
//!
//! `ParetoOptions` is compiled into callers, so it can gain no field. Later options are kept here,
//! under the address of a struct that the library made. No caller's struct is then ever misread.

use std::collections::BTreeMap;
use std::ffi::c_void;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{PoisonError, RwLock};

use pareto_archive::{ArchiveOptions, Interrupt, OnInvalid, Options};

use crate::callbacks::{ParetoStop, interrupt};
use crate::pointers::{Flag, construct, objectives, optional, release, shared};
use crate::status::{ParetoStatus, Result, fail, guarded};

/// Options. All zeros are the defaults, and so is NULL in place of a pointer to them.
///
/// This struct will never change. Any other option is set by a `pareto_options_set_` function, on
/// options from pareto_options_new().
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct ParetoOptions {
    /// For each objective, whether it is maximised. If it is NULL, all are minimised.
    pub maximize: *const Flag,
    /// The seed of a rule's random choices, or of an estimate.
    pub seed: u64,
    /// The most threads that a long call uses, or 0 for every core. With 1, none is started. No
    /// result depends on it.
    pub threads: usize,
    /// Whether an invalid point is passed over and not refused: by an archive, and by each function
    /// that has a form for a ParetoTable.
    pub skip_invalid: Flag,
    /// Whether an archive keeps an offer that equals a member as its twin, and whether
    /// pareto_is_nondominated() passes all equal rows and not just the first.
    pub keep_duplicates: Flag,
}

/// The options that have no field.
#[derive(Clone, Default)]
pub(crate) struct LaterOptions {
    pub interrupt: Interrupt,
}

static MADE: RwLock<BTreeMap<usize, LaterOptions>> = RwLock::new(BTreeMap::new());
/// The length of `MADE`, so that the threads of a program that makes none share no lock.
static N_MADE: AtomicUsize = AtomicUsize::new(0);

fn change_made<T>(change: impl FnOnce(&mut BTreeMap<usize, LaterOptions>) -> T) -> T {
    let mut made = MADE.write().unwrap_or_else(PoisonError::into_inner);
    let result = change(&mut made);
    N_MADE.store(made.len(), Ordering::Relaxed);
    result
}

impl LaterOptions {
    pub fn of(options: *const ParetoOptions) -> Self {
        if options.is_null() || N_MADE.load(Ordering::Relaxed) == 0 {
            return Self::default();
        }
        let made = MADE.read().unwrap_or_else(PoisonError::into_inner);
        made.get(&options.addr()).cloned().unwrap_or_default()
    }
}

impl ParetoOptions {
    pub(crate) unsafe fn read(options: *const Self) -> Result<Self> {
        Ok(optional("options", options, 1)?.map(|given| given[0]).unwrap_or_default())
    }

    unsafe fn flags(&self, n_objectives: usize) -> Result<Vec<bool>> {
        let flags = optional("maximize", self.maximize, objectives(n_objectives)?)?;
        Ok((0..n_objectives).map(|at| flags.is_some_and(|flags| flags[at].is_set())).collect())
    }

    pub(crate) fn on_invalid(&self) -> OnInvalid {
        if self.skip_invalid.is_set() { OnInvalid::Skip } else { OnInvalid::Raise }
    }

    pub(crate) unsafe fn for_archive(&self, n_objectives: usize) -> Result<ArchiveOptions> {
        Ok(ArchiveOptions::new()
            .maximize(self.flags(n_objectives)?)
            .seed(self.seed)
            .on_invalid(self.on_invalid())
            .keep_duplicates(self.keep_duplicates.is_set()))
    }
}

pub(crate) unsafe fn for_function(
    options: *const ParetoOptions,
    n_objectives: usize,
) -> Result<Options> {
    let given = ParetoOptions::read(options)?;
    let LaterOptions { interrupt } = LaterOptions::of(options);
    let options = Options::new().maximize(given.flags(n_objectives)?).interrupt(interrupt);
    Ok(if given.threads == 0 { options } else { options.threads(given.threads) })
}

/// Makes default options, whose fields you may set, and which take further options too.
///
/// Pass on the pointer itself: a copy of the struct has only its fields.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_options_new(options: *mut *mut ParetoOptions) -> ParetoStatus {
    guarded(|| {
        construct("options", options, || Ok(ParetoOptions::default()))?;
        let address = shared("options", options)?.addr();
        change_made(|made| made.insert(address, LaterOptions::default()));
        Ok(())
    })
}

/// Lets the calls that take these options be stopped, and the archives that are made with them.
///
/// `context` is passed on to `stop`, and both must outlive those. Either may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_options_set_stop(
    options: *mut ParetoOptions,
    stop: ParetoStop,
    context: *mut c_void,
) -> ParetoStatus {
    guarded(|| {
        shared("options", options)?;
        change_made(|made| match made.get_mut(&options.addr()) {
            Some(later) => {
                later.interrupt = interrupt(stop, context);
                Ok(())
            }
            None => fail(ParetoStatus::BadPointer, "options must come from pareto_options_new()"),
        })
    })
}

/// Releases options from pareto_options_new(). NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pareto_options_free(options: *mut ParetoOptions) {
    guarded(|| {
        if change_made(|made| made.remove(&options.addr())).is_some() {
            release(options);
        }
        Ok(())
    });
}
