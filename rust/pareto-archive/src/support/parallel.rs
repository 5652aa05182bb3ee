//! Sharing the independent tasks of one call among threads.
//!
//! The threads belong to the call and end with it, so a process may fork at any other time.

use crate::support::{Error, Interrupt};

/// Runs tasks on the calling thread until the call has proved long, and then on several.
pub(crate) struct Workers<'a> {
    interrupt: &'a Interrupt,
    #[cfg(feature = "rayon")]
    pool: pool::LazyPool,
}

impl<'a> Workers<'a> {
    #[cfg_attr(not(feature = "rayon"), expect(unused_variables))]
    pub fn new(threads: Option<usize>, interrupt: &'a Interrupt) -> Self {
        Self {
            interrupt,
            #[cfg(feature = "rayon")]
            pool: pool::LazyPool::new(threads),
        }
    }

    /// The results of tasks `0..count`, in order. Each thread works on its own clone of `scratch`,
    /// so a result must not depend on what earlier tasks left there.
    pub fn map<S: Clone + Send + Sync, R: Send>(
        &mut self,
        count: usize,
        scratch: &mut S,
        task: impl Fn(&mut S, usize, &Interrupt) -> Result<R, Error> + Sync,
    ) -> Result<Vec<R>, Error> {
        let mut results = Vec::with_capacity(count);
        for index in 0..count {
            #[cfg(feature = "rayon")]
            if let Some(pool) = self.pool.once_worthwhile(count - index) {
                results.extend(pool::map(pool, index..count, scratch, &task, self.interrupt)?);
                break;
            }
            self.interrupt.check()?;
            results.push(task(scratch, index, self.interrupt)?);
        }
        Ok(results)
    }
}

#[cfg(feature = "rayon")]
mod pool {
    use std::num::NonZero;
    use std::ops::Range;
    use std::sync::Arc;
    use std::sync::atomic::{AtomicBool, Ordering};
    use std::sync::mpsc::{self, RecvTimeoutError};
    use std::thread::{self, JoinHandle};
    use std::time::{Duration, Instant};

    use rayon::prelude::*;
    use rayon::{ThreadPool, ThreadPoolBuilder};

    use crate::support::{Error, Interrupt};

    /// A shorter call would spend much of its time on starting threads.
    const SHORT_CALL: Duration = Duration::from_millis(2);
    const BETWEEN_CHECKS: Duration = Duration::from_millis(10);

    pub enum LazyPool {
        Never,
        Waiting {
            since: Instant,
            threads: usize,
        },
        /// The pool is dropped first, which tells its threads to end.
        Started {
            pool: ThreadPool,
            _threads: Threads,
        },
    }

    /// Waits for the threads, which rayon does not. One that outlived its call would crash a host
    /// that then unloaded the library.
    pub struct Threads(Vec<JoinHandle<()>>);

    impl Drop for Threads {
        fn drop(&mut self) {
            self.0.drain(..).for_each(|thread| _ = thread.join());
        }
    }

    impl LazyPool {
        pub fn new(threads: Option<usize>) -> Self {
            match threads.unwrap_or(usize::MAX) {
                1 => Self::Never,
                threads => Self::Waiting { since: Instant::now(), threads },
            }
        }

        pub fn once_worthwhile(&mut self, tasks: usize) -> Option<&ThreadPool> {
            if let Self::Waiting { since, threads } = *self
                && tasks > 1
                && since.elapsed() > SHORT_CALL
            {
                let threads = threads.min(thread::available_parallelism().map_or(1, NonZero::get));
                *self = if threads > 1 { Self::start(threads) } else { Self::Never };
            }
            match self {
                Self::Started { pool, .. } => Some(pool),
                _ => None,
            }
        }

        fn start(count: usize) -> Self {
            let mut threads = Threads(Vec::new());
            let builder = ThreadPoolBuilder::new().num_threads(count).spawn_handler(|worker| {
                threads.0.push(thread::Builder::new().spawn(|| worker.run())?);
                Ok(())
            });
            // Where threads cannot be had, the calling one does all the work.
            builder.build().map_or(Self::Never, |pool| Self::Started { pool, _threads: threads })
        }
    }

    /// The calling thread only waits and checks the interrupt, which no other thread may do.
    pub fn map<S: Clone + Send + Sync, R: Send>(
        pool: &ThreadPool,
        indices: Range<usize>,
        scratch: &S,
        task: &(impl Fn(&mut S, usize, &Interrupt) -> Result<R, Error> + Sync),
        interrupt: &Interrupt,
    ) -> Result<Vec<R>, Error> {
        let fired = Arc::new(AtomicBool::new(false));
        let relay = Interrupt::when({
            let fired = Arc::clone(&fired);
            move || fired.load(Ordering::Relaxed)
        });
        let (sender, receiver) = mpsc::channel();
        pool.in_place_scope(|scope| {
            scope.spawn(move |_| {
                let run = |scratch: &mut S, index| {
                    relay.check()?;
                    task(scratch, index, &relay)
                };
                _ = sender
                    .send(indices.into_par_iter().map_init(|| scratch.clone(), run).collect());
            });
            while interrupt.check().is_ok() {
                match receiver.recv_timeout(BETWEEN_CHECKS) {
                    Ok(results) => return results,
                    Err(RecvTimeoutError::Timeout) => {}
                    Err(RecvTimeoutError::Disconnected) => break,
                }
            }
            fired.store(true, Ordering::Relaxed);
            Err(Error::Interrupted)
        })
    }
}
