//! The caller's pointers, checked as far as they can be.
//!
//! A function checks its outputs before it does anything, so that a refusal changes nothing.

use std::ffi::{CStr, c_char};
use std::{ptr, slice};

use pareto_archive::Points;
use pareto_archive::limits::MAX_OBJECTIVES;

use crate::status::ParetoStatus::{BadLength, BadPointer, BadSetting};
use crate::status::{Result, fail};

/// A `bool` from the caller. Rust's own would make any byte but 0 and 1 undefined behaviour, and
/// some Fortran compilers write true as 255. The header calls this `bool`.
#[repr(transparent)]
#[derive(Clone, Copy, Default)]
pub struct Flag(u8);

impl Flag {
    pub(crate) fn is_set(self) -> bool {
        self.0 != 0
    }
}

#[inline(always)]
fn check<T>(name: &str, pointer: *const T, length: usize) -> Result {
    if length > isize::MAX as usize / size_of::<T>() {
        too_long(name, length)
    } else if length > 0 && pointer.is_null() {
        unusable(name, "is NULL")
    } else if length > 0 && !pointer.is_aligned() {
        unusable(name, "is not aligned for its type")
    } else {
        Ok(())
    }
}

#[cold]
fn too_long(name: &str, length: usize) -> Result {
    fail(BadLength, format!("{name} cannot have {length} items"))
}

#[cold]
fn unusable(name: &str, fault: &str) -> Result {
    fail(BadPointer, format!("{name} {fault}"))
}

pub(crate) unsafe fn shared<'a, T>(name: &str, pointer: *const T) -> Result<&'a T> {
    check(name, pointer, 1).map(|()| &*pointer)
}

pub(crate) unsafe fn exclusive<'a, T>(name: &str, pointer: *mut T) -> Result<&'a mut T> {
    check(name, pointer, 1).map(|()| &mut *pointer)
}

pub(crate) unsafe fn array<'a, T>(name: &str, pointer: *const T, length: usize) -> Result<&'a [T]> {
    check(name, pointer, length)?;
    Ok(if length == 0 { &[] } else { slice::from_raw_parts(pointer, length) })
}

pub(crate) unsafe fn optional<'a, T>(
    name: &str,
    pointer: *const T,
    length: usize,
) -> Result<Option<&'a [T]>> {
    (!pointer.is_null()).then(|| array(name, pointer, length)).transpose()
}

pub(crate) fn objectives(n_objectives: usize) -> Result<usize> {
    if !(1..=MAX_OBJECTIVES).contains(&n_objectives) {
        let message = format!("n_objectives is {n_objectives}, but must be 1 to {MAX_OBJECTIVES}");
        return fail(BadLength, message);
    }
    Ok(n_objectives)
}

pub(crate) unsafe fn vector<'a>(name: &str, values: *const f64, width: usize) -> Result<&'a [f64]> {
    array(name, values, objectives(width)?)
}

pub(crate) unsafe fn table<'a>(
    name: &str,
    values: *const f64,
    n_points: usize,
    n_objectives: usize,
) -> Result<Points<'a>> {
    let Some(length) = n_points.checked_mul(objectives(n_objectives)?) else {
        return fail(BadLength, format!("{name} cannot have {n_points} rows"));
    };
    Ok(Points::new(array(name, values, length)?, n_objectives)?)
}

pub(crate) unsafe fn text<'a>(name: &str, pointer: *const c_char) -> Result<&'a str> {
    check(name, pointer, 1)?;
    CStr::from_ptr(pointer).to_str().or_else(|_| fail(BadSetting, format!("{name} is not UTF-8")))
}

/// Gives the caller a handle to what `make` returns, or NULL if that fails.
pub(crate) unsafe fn construct<T>(
    name: &str,
    handle: *mut *mut T,
    make: impl FnOnce() -> Result<T>,
) -> Result {
    Output::one(name, handle)?.set(ptr::null_mut())?;
    Output::one(name, handle)?.set(Box::into_raw(Box::new(make()?)))
}

/// Gives a handle back to the allocator.
pub(crate) unsafe fn release<T>(handle: *mut T) {
    if !handle.is_null() {
        drop(Box::from_raw(handle));
    }
}

/// Room for results. It may be uninitialised, so no reference to it is ever made.
pub(crate) struct Output<'a, T> {
    name: &'a str,
    start: *mut T,
    capacity: usize,
}

impl<'a, T: Copy> Output<'a, T> {
    pub(crate) unsafe fn array(name: &'a str, start: *mut T, capacity: usize) -> Result<Self> {
        check(name, start, capacity).map(|()| Self { name, start, capacity })
    }

    pub(crate) unsafe fn one(name: &'a str, start: *mut T) -> Result<Self> {
        Self::array(name, start, 1)
    }

    /// If the pointer is NULL, the caller does not want the results.
    pub(crate) unsafe fn optional(name: &'a str, start: *mut T, capacity: usize) -> Result<Self> {
        Self::array(name, start, if start.is_null() { 0 } else { capacity })
    }

    pub(crate) fn set(self, value: T) -> Result {
        self.fill(&[value])
    }

    #[inline(always)]
    pub(crate) fn fill(self, values: &[T]) -> Result {
        if self.start.is_null() || values.is_empty() {
            return Ok(());
        }
        if values.len() > self.capacity {
            let (name, needed, capacity) = (self.name, values.len(), self.capacity);
            let message = format!("{name}: there are {needed} items, but room for {capacity}");
            return fail(BadLength, message);
        }
        // SAFETY: whoever made this promised `capacity` items of their own, and `values` is ours.
        unsafe { ptr::copy_nonoverlapping(values.as_ptr(), self.start, values.len()) };
        Ok(())
    }
}

/// Writes a result of unknown length, as the header describes.
pub(crate) unsafe fn list<T: Copy>(
    name: &str,
    values: &[T],
    buffer: *mut T,
    capacity: usize,
    count: *mut usize,
) -> Result {
    let buffer = Output::array(name, buffer, capacity)?;
    Output::one("count", count)?.set(values.len())?;
    buffer.fill(values)
}

/// Writes text as a list of bytes that ends in NUL. If there is no text, the list is empty.
pub(crate) unsafe fn list_text(
    name: &str,
    text: Option<&str>,
    buffer: *mut c_char,
    capacity: usize,
    count: *mut usize,
) -> Result {
    let bytes = text.map(|text| [text.as_bytes(), &[0]].concat()).unwrap_or_default();
    list(name, &bytes, buffer.cast(), capacity, count)
}
