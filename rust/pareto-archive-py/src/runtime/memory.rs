//! Lets the command line end with an error, and not a crash, when memory runs out.
//!
//! Rust aborts the process when an allocation fails, and an allocator may not unwind, so the failure
//! cannot become a `MemoryError`. Only the command line asks for the exit: a program that uses the
//! library keeps Rust's usual behaviour.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ffi::c_int;
use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};

use pyo3::prelude::*;

static EXITS: AtomicBool = AtomicBool::new(false);

unsafe extern "C" {
    /// Ends the process at once. Exit handlers would need memory, and may wait for other threads.
    safe fn _exit(status: c_int) -> !;
}

/// The system's allocator, with a check of each result.
struct Checked;

#[global_allocator]
static ALLOCATOR: Checked = Checked;

// SAFETY: Each call goes to `System` unchanged, and so does its result.
unsafe impl GlobalAlloc for Checked {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: The caller has met the same conditions.
        checked(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: The caller has met the same conditions.
        checked(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        // SAFETY: The caller has met the same conditions.
        checked(unsafe { System.realloc(pointer, layout, new_size) })
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: The caller has met the same conditions.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[inline]
fn checked(pointer: *mut u8) -> *mut u8 {
    if pointer.is_null() {
        exit_if_asked();
    }
    pointer
}

#[cold]
fn exit_if_asked() {
    if EXITS.load(Ordering::Relaxed) {
        // Standard error has no buffer, so this needs no memory. The lock keeps a second thread
        // from repeating the message.
        let mut stderr = std::io::stderr().lock();
        let _ = stderr.write_all(b"pareto-archive: error: out of memory\n");
        _exit(1);
    }
}

/// Says whether a failed allocation ends the process with a message and status 1.
#[pyfunction]
pub fn exit_when_out_of_memory(exits: bool) {
    EXITS.store(exits, Ordering::Relaxed);
}
