//! How a failure, or a panic, becomes a status and a message.

use std::any::Any;
use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

use pareto_archive::Error;

use crate::float_environment::isolated;

/// Whether a call succeeded. Later releases may add kinds of failure.
#[repr(i32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ParetoStatus {
    /// It succeeded.
    Ok = 0,
    /// A pointer is NULL or misaligned.
    BadPointer = 1,
    /// Two lengths disagree, an array cannot be that long, or a buffer is too small.
    BadLength = 2,
    /// A value is NaN, or one that the rule or function cannot take.
    BadValue = 3,
    /// A setting or another argument makes no sense, or is missing.
    BadSetting = 4,
    /// A size or a result is past a limit.
    Limit = 5,
    /// No member has this id.
    UnknownId = 6,
    /// The file is not a whole saved archive that this release can read.
    BadFile = 7,
    /// A file could not be read or written.
    Io = 8,
    /// A fault in the library. An archive that the call was changing can then only be freed.
    Internal = 9,
    /// Your ParetoStop function stopped the call.
    Stopped = 10,
}

/// A status and its message. They are boxed, so that a `Result` fits in a register.
#[derive(Debug)]
pub(crate) struct Failure(Box<(ParetoStatus, String)>);

impl Failure {
    /// Puts the name of what failed before the message.
    pub fn about(self, subject: &str) -> Self {
        let (status, message) = *self.0;
        Self(Box::new((status, format!("{subject}: {message}"))))
    }
}

pub(crate) type Result<T = ()> = std::result::Result<T, Failure>;

#[cold]
pub(crate) fn fail<T>(status: ParetoStatus, message: impl Into<String>) -> Result<T> {
    Err(Failure(Box::new((status, message.into()))))
}

impl From<Error> for Failure {
    #[cold]
    fn from(error: Error) -> Self {
        let status = match error {
            Error::InvalidValue { .. }
            | Error::InvalidViolation { .. }
            | Error::BadAnswer(_)
            | Error::NoValidRows => ParetoStatus::BadValue,
            Error::WrongLength { .. } => ParetoStatus::BadLength,
            Error::Limit { .. } | Error::Overflow { .. } => ParetoStatus::Limit,
            Error::UnknownId(_) => ParetoStatus::UnknownId,
            Error::BadFile(_) | Error::NewerFormat { .. } => ParetoStatus::BadFile,
            Error::Io(_) => ParetoStatus::Io,
            Error::Interrupted => ParetoStatus::Stopped,
            _ => ParetoStatus::BadSetting,
        };
        Self(Box::new((status, error.to_string())))
    }
}

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

/// Runs the body of an exported function. No panic, and no change to the floating-point
/// environment, gets past it.
#[inline(always)]
pub(crate) fn guarded(body: impl FnOnce() -> Result) -> ParetoStatus {
    isolated(|| guarded_without_floats(body))
}

/// The same for a body that has no floating-point number, where each nanosecond counts.
#[inline(always)]
pub(crate) fn guarded_without_floats(body: impl FnOnce() -> Result) -> ParetoStatus {
    let result = catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(panicked);
    result.map_or_else(recorded, |()| ParetoStatus::Ok)
}

#[cold]
fn panicked(panic: Box<dyn Any + Send>) -> Result {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let text = text.or_else(|| panic.downcast_ref::<&str>().copied()).unwrap_or("a panic");
    fail(ParetoStatus::Internal, format!("a fault in pareto-archive: {text}"))
}

#[cold]
fn recorded(failure: Failure) -> ParetoStatus {
    let (status, message) = *failure.0;
    let message = CString::new(message.replace('\0', " ")).unwrap_or_default();
    // While a thread ends, its message may be gone already.
    let _ = LAST_ERROR.try_with(|last| last.replace(message));
    status
}

/// Why this thread's last failed call failed, or "". The text is valid until the next one fails.
#[unsafe(no_mangle)]
pub extern "C" fn pareto_last_error() -> *const c_char {
    LAST_ERROR.try_with(|last| last.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

/// The library's version, which may be later than the header's PARETO_VERSION. The text is always
/// valid.
#[unsafe(no_mangle)]
pub extern "C" fn pareto_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
