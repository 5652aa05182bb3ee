//! A lock that threads get in the order in which they ask, and wait for without the interpreter lock.
//!
//! It is acquired and released only by a thread that has the interpreter lock. So whether it is free
//! cannot change during a pass of the garbage collector, which skips a locked value. A wait that
//! could never end is an error: for this thread itself, for a thread that waits for this one, or for
//! a thread that a fork left behind.

use std::collections::VecDeque;
use std::ops::{Deref, DerefMut};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, MutexGuard, PoisonError, TryLockError};
use std::thread::{self, Thread};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::IntoPyDict;

use super::deferred::Call;

/// How often a waiting thread looks for Ctrl-C.
const PATIENCE: Duration = Duration::from_millis(50);

/// The number of forks between the first process and this one.
static FORKS: AtomicUsize = AtomicUsize::new(0);

/// Every thread that is waiting, at any lock.
static WAITS: Mutex<Vec<Wait>> = Mutex::new(Vec::new());

/// `thread` waits for the lock at this address, which `owner` holds.
struct Wait {
    thread: usize,
    owner: usize,
    address: usize,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Has Python tell this module of each fork, on the systems that have them.
pub fn watch_forks(module: &Bound<'_, PyModule>) -> PyResult<()> {
    if let Some(register) = module.py().import("os")?.getattr_opt("register_at_fork")? {
        let hooks = [("after_in_child", wrap_pyfunction!(count_fork, module)?)];
        register.call((), Some(&hooks.into_py_dict(module.py())?))?;
    }
    Ok(())
}

#[pyfunction]
fn count_fork() {
    FORKS.fetch_add(1, Relaxed);
    locked(&WAITS).clear();
}

#[derive(Default)]
pub struct FairLock<T> {
    value: Mutex<T>,
    owner: AtomicUsize,
    /// The value of `FORKS` when the lock was last acquired.
    forks: AtomicUsize,
    waiting: AtomicUsize,
    queue: Mutex<VecDeque<Thread>>,
}

/// Fields drop in order, so finalisers run after the value is free.
pub struct Guard<'a, T> {
    value: MutexGuard<'a, T>,
    lock: &'a FairLock<T>,
    _call: Call,
}

impl<T> FairLock<T> {
    /// The value, if no call is using it.
    #[inline]
    pub fn try_acquire(&self) -> Option<MutexGuard<'_, T>> {
        match self.value.try_lock() {
            Ok(value) => Some(value),
            Err(TryLockError::Poisoned(poisoned)) => Some(poisoned.into_inner()),
            Err(TryLockError::WouldBlock) => None,
        }
    }

    #[inline]
    pub fn acquire(&self, py: Python<'_>) -> PyResult<Guard<'_, T>> {
        let call = Call::begin();
        let value = match (self.waiting.load(Relaxed) == 0).then(|| self.try_acquire()).flatten() {
            Some(value) => value,
            None => self.wait(py, call.thread)?,
        };
        self.owner.store(call.thread, Relaxed);
        self.forks.store(FORKS.load(Relaxed), Relaxed);
        Ok(Guard { value, lock: self, _call: call })
    }

    #[cold]
    fn wait(&self, py: Python<'_>, thread: usize) -> PyResult<MutexGuard<'_, T>> {
        if self.forks.load(Relaxed) != FORKS.load(Relaxed) {
            // Any holder and any waiters are threads of the parent, which do not exist here.
            self.queue().clear();
            self.waiting.store(0, Relaxed);
            return self.try_acquire().ok_or_else(|| {
                PyRuntimeError::new_err(
                    "this process was forked while a thread was in the middle of a call on the \
                     archive, so its copy may be half changed; fork between calls, or use the \
                     \"spawn\" start method",
                )
            });
        }
        let me = thread::current();
        let is_me = |waiter: &Thread| waiter.id() == me.id();
        // A signal handler that runs while this thread waits would queue behind it for ever.
        if self.owner.load(Relaxed) == thread || self.queue().iter().any(is_me) {
            return Err(PyRuntimeError::new_err(
                "the archive is in the middle of a call, so its own rule cannot use it, and a \
                 signal handler can only read or save it, and only during extend",
            ));
        }
        self.queue().push_back(me.clone());
        self.waiting.fetch_add(1, Relaxed);
        let result = loop {
            let first = self.queue().front().is_some_and(is_me);
            if let Some(value) = first.then(|| self.try_acquire()).flatten() {
                break Ok(value);
            }
            if !self.note_wait(thread) {
                break Err(PyRuntimeError::new_err(
                    "the rules of two archives each wait for the other archive, on two threads",
                ));
            }
            py.detach(|| thread::park_timeout(PATIENCE));
            locked(&WAITS).retain(|wait| wait.thread != thread);
            if let Err(error) = py.check_signals() {
                break Err(error);
            }
        };
        self.queue().retain(|waiter| !is_me(waiter));
        self.waiting.store(self.queue().len(), Relaxed);
        result
    }

    /// False if the owner, directly or through others, waits for this thread.
    fn note_wait(&self, thread: usize) -> bool {
        let (mut waits, owner) = (locked(&WAITS), self.owner.load(Relaxed));
        let awaited = |&waiter: &usize| waits.iter().find(|w| w.thread == waiter).map(|w| w.owner);
        let can_end = std::iter::successors(Some(owner), awaited).all(|other| other != thread);
        if can_end {
            waits.push(Wait { thread, owner, address: std::ptr::from_ref(self).addr() });
        }
        can_end
    }

    #[cold]
    fn hand_over(&self) {
        locked(&WAITS).retain(|wait| wait.address != std::ptr::from_ref(self).addr());
        self.queue().front().into_iter().for_each(Thread::unpark);
    }

    fn queue(&self) -> MutexGuard<'_, VecDeque<Thread>> {
        locked(&self.queue)
    }
}

impl<T> Drop for Guard<'_, T> {
    #[inline]
    fn drop(&mut self) {
        self.lock.owner.store(0, Relaxed);
        if self.lock.waiting.load(Relaxed) > 0 {
            self.lock.hand_over();
        }
    }
}

impl<T> Deref for Guard<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T> DerefMut for Guard<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.value
    }
}
