//! Stopping a long call.

use std::fmt;
use std::sync::Arc;

use crate::support::Error;

/// Lets a caller stop a long call, which then returns [`Error::Interrupted`].
///
/// The default never fires.
#[derive(Clone, Default)]
pub struct Interrupt(Option<Arc<dyn Fn() -> bool + Send + Sync>>);

impl Interrupt {
    /// Fires once `stop` returns true. That is called often, and only on the calling thread.
    pub fn when(stop: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Self(Some(Arc::new(stop)))
    }

    /// Asks whether to stop. A slow [`Reduce`](crate::Reduce) should, every few milliseconds.
    ///
    /// # Errors
    ///
    /// [`Error::Interrupted`], if it has fired.
    pub fn check(&self) -> Result<(), Error> {
        match &self.0 {
            Some(stop) if stop() => Err(Error::Interrupted),
            _ => Ok(()),
        }
    }

    pub(crate) fn pacer(&self) -> Pacer<'_> {
        Pacer { interrupt: self, work: 0 }
    }
}

impl fmt::Debug for Interrupt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Interrupt")
    }
}

/// Checks an interrupt only after a set amount of work, so that checking takes no noticeable time.
pub(crate) struct Pacer<'a> {
    interrupt: &'a Interrupt,
    work: usize,
}

impl Pacer<'_> {
    const WORK_BETWEEN_CHECKS: usize = 1 << 15;

    /// `work` is roughly a number of points visited.
    #[inline(always)]
    pub fn advance(&mut self, work: usize) -> Result<(), Error> {
        self.advance_with(work, || Ok(()))
    }

    /// Like `advance`, and calls `before_checking` each time that a check is due.
    #[inline(always)]
    pub fn advance_with(
        &mut self,
        work: usize,
        before_checking: impl FnOnce() -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.work += work;
        if self.work < Self::WORK_BETWEEN_CHECKS {
            return Ok(());
        }
        self.work = 0;
        before_checking()?;
        self.interrupt.check()
    }
}
