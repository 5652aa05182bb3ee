//! Living inside the interpreter: its threads, its signals, its garbage collector and its memory.

pub mod deferred;
pub mod lock;
pub mod long_calls;
pub mod memory;
pub mod signals;
