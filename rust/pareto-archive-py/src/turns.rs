//! Threads take turns at a value, first come first served, and never wait with the interpreter lock.
//!
//! A turn begins and ends only while its thread has the interpreter lock. So whether the value is
//! free cannot change during a pass of the garbage collector, which skips a value that is not.

use std::collections::VecDeque;
use std::ops::{Deref, DerefMut};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, MutexGuard, PoisonError, TryLockError};
use std::thread::{self, Thread};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::held::Call;

/// How often a waiting thread looks for Ctrl-C.
const PATIENCE: Duration = Duration::from_millis(50);

/// Every thread that is waiting, at any value.
static WAITS: Mutex<Vec<Wait>> = Mutex::new(Vec::new());

/// `thread` waits for the turn that `owner` has at the value with this address.
struct Wait {
    thread: usize,
    owner: usize,
    address: usize,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[derive(Default)]
pub struct Turns<T> {
    value: Mutex<T>,
    owner: AtomicUsize,
    waiting: AtomicUsize,
    queue: Mutex<VecDeque<Thread>>,
}

/// Fields drop in order, so finalisers run after the value is free.
pub struct Turn<'a, T> {
    value: MutexGuard<'a, T>,
    turns: &'a Turns<T>,
    _call: Call,
}

impl<T> Turns<T> {
    /// The value, if no call is using it.
    #[inline]
    pub fn if_free(&self) -> Option<MutexGuard<'_, T>> {
        match self.value.try_lock() {
            Ok(value) => Some(value),
            Err(TryLockError::Poisoned(poisoned)) => Some(poisoned.into_inner()),
            Err(TryLockError::WouldBlock) => None,
        }
    }

    #[inline]
    pub fn take(&self, py: Python<'_>) -> PyResult<Turn<'_, T>> {
        let call = Call::begin();
        let value = match (self.waiting.load(Relaxed) == 0).then(|| self.if_free()).flatten() {
            Some(value) => value,
            None => self.wait(py, call.thread)?,
        };
        self.owner.store(call.thread, Relaxed);
        Ok(Turn { value, turns: self, _call: call })
    }

    #[cold]
    fn wait(&self, py: Python<'_>, thread: usize) -> PyResult<MutexGuard<'_, T>> {
        let me = thread::current();
        let is_me = |waiter: &Thread| waiter.id() == me.id();
        // A signal handler that runs while this thread waits would queue behind it for ever.
        if self.owner.load(Relaxed) == thread || self.queue().iter().any(is_me) {
            return Err(PyRuntimeError::new_err(
                "the archive is in the middle of a call, so its own rule, or a signal handler, \
                 cannot use it",
            ));
        }
        self.queue().push_back(me.clone());
        self.waiting.fetch_add(1, Relaxed);
        let result = loop {
            let first = self.queue().front().is_some_and(is_me);
            if let Some(value) = first.then(|| self.if_free()).flatten() {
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
        self.waiting.fetch_sub(1, Relaxed);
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

impl<T> Drop for Turn<'_, T> {
    #[inline]
    fn drop(&mut self) {
        self.turns.owner.store(0, Relaxed);
        if self.turns.waiting.load(Relaxed) > 0 {
            self.turns.hand_over();
        }
    }
}

impl<T> Deref for Turn<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T> DerefMut for Turn<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.value
    }
}
