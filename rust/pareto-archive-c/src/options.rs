//! The options of archives and functions.

use pareto_archive::{ArchiveOptions, OnInvalid, Options};

use crate::pointers::{objectives, optional};
use crate::status::Result;

/// Options. All zeros are the defaults, and so is NULL in place of a pointer to them.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct ParetoOptions {
    /// For each objective, whether it is maximised. If it is NULL, all are minimised.
    pub maximize: *const bool,
    /// The seed of a rule's random choices, or of an estimate.
    pub seed: u64,
    /// The most threads that a long function uses, or 0 for every core. No result depends on it.
    pub threads: usize,
    /// Whether an invalid point is passed over and not refused: by an archive, and by each function
    /// that has a form for a ParetoTable.
    pub skip_invalid: bool,
    /// Whether an archive keeps an offer that equals a member as its twin, and whether
    /// pareto_is_nondominated() passes all equal rows and not just the first.
    pub keep_duplicates: bool,
}

impl ParetoOptions {
    pub(crate) unsafe fn read(options: *const Self) -> Result<Self> {
        Ok(optional("options", options, 1)?.map(|given| given[0]).unwrap_or_default())
    }

    unsafe fn flags(&self, n_objectives: usize) -> Result<Vec<bool>> {
        // They are read as bytes, since some Fortran compilers write true as 255.
        let bytes = optional("maximize", self.maximize.cast::<u8>(), objectives(n_objectives)?)?;
        Ok((0..n_objectives).map(|at| bytes.is_some_and(|bytes| bytes[at] != 0)).collect())
    }

    pub(crate) fn on_invalid(&self) -> OnInvalid {
        if self.skip_invalid { OnInvalid::Skip } else { OnInvalid::Raise }
    }

    pub(crate) unsafe fn for_archive(&self, n_objectives: usize) -> Result<ArchiveOptions> {
        Ok(ArchiveOptions::new()
            .maximize(self.flags(n_objectives)?)
            .seed(self.seed)
            .on_invalid(self.on_invalid())
            .keep_duplicates(self.keep_duplicates))
    }
}

pub(crate) unsafe fn for_function(
    options: *const ParetoOptions,
    n_objectives: usize,
) -> Result<Options> {
    let given = ParetoOptions::read(options)?;
    let options = Options::new().maximize(given.flags(n_objectives)?);
    Ok(if given.threads == 0 { options } else { options.threads(given.threads) })
}
