//! Keeping the host's floating-point environment and the library's apart.
//!
//! A host may trap on exceptions, round in another direction, or flush tiny values to zero. Rust
//! assumes none of these, and the core computes with infinities and NaN on purpose.

use std::hint::black_box;

/// Runs `body` in the default environment, and then puts back the one that it found, flags too.
#[inline(always)]
pub(crate) fn isolated<T>(mut body: impl FnOnce() -> T) -> T {
    let _found = Saved::replace();
    // The compiler sees no link between arithmetic and the environment. Hiding the inputs and the
    // result from it keeps the arithmetic between the two changes.
    black_box(&mut body);
    black_box(body())
}

#[cfg(target_arch = "x86_64")]
use sse::Saved;

/// All of Rust's arithmetic here is SSE's, so one register is the whole environment. `fenv.h` would
/// also save that of the x87, which takes longer than most offers.
#[cfg(target_arch = "x86_64")]
mod sse {
    use std::arch::asm;

    const DEFAULT: u32 = 0x1f80;
    const FLAGS: u32 = 0x3f;

    pub struct Saved(u32);

    impl Saved {
        #[inline(always)]
        pub fn replace() -> Self {
            let mut found = 0_u32;
            // SAFETY: this stores four bytes in `found`.
            unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut found, options(nostack)) };
            if found & !FLAGS != DEFAULT {
                load(DEFAULT | found & FLAGS);
            }
            Self(found)
        }
    }

    impl Drop for Saved {
        #[inline(always)]
        fn drop(&mut self) {
            load(self.0);
        }
    }

    #[inline(always)]
    fn load(value: u32) {
        // SAFETY: the value is valid, and no arithmetic of ours runs under any but the default.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const value, options(nostack)) };
    }
}

#[cfg(target_arch = "aarch64")]
use arm::Saved;

#[cfg(target_arch = "aarch64")]
mod arm {
    use std::arch::asm;

    const DEFAULT: u64 = 0;

    pub struct Saved {
        control: u64,
        flags: u64,
    }

    impl Saved {
        #[inline(always)]
        pub fn replace() -> Self {
            let flags: u64;
            // SAFETY: this only reads a register.
            unsafe { asm!("mrs {}, fpsr", out(reg) flags) };
            Self { control: replace_control(DEFAULT), flags }
        }
    }

    impl Drop for Saved {
        #[inline(always)]
        fn drop(&mut self) {
            // SAFETY: these are the flags that were found.
            unsafe { asm!("msr fpsr, {}", in(reg) self.flags) };
            replace_control(self.control);
        }
    }

    /// Writing this register is slow, and seldom needed.
    #[inline(always)]
    fn replace_control(value: u64) -> u64 {
        let found: u64;
        // SAFETY: this only reads a register.
        unsafe { asm!("mrs {}, fpcr", out(reg) found) };
        if found != value {
            // SAFETY: the value is valid, and no arithmetic of ours runs under any but the default.
            unsafe { asm!("msr fpcr, {}", in(reg) value) };
        }
        found
    }
}

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
use fenv::Saved;

/// Any other processor, through the C library.
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
mod fenv {
    use std::ffi::c_int;

    /// `FE_TONEAREST` in glibc and musl, on every processor that Rust supports.
    const TO_NEAREST: c_int = 0;

    /// More room than any `fenv_t` takes.
    #[repr(C, align(16))]
    pub struct Saved([u8; 128]);

    unsafe extern "C" {
        fn feholdexcept(saved: *mut Saved) -> c_int;
        fn fesetround(direction: c_int) -> c_int;
        fn fesetenv(saved: *const Saved) -> c_int;
    }

    impl Saved {
        pub fn replace() -> Self {
            let mut found = Self([0; 128]);
            // SAFETY: `found` has room for the environment.
            unsafe {
                feholdexcept(&raw mut found);
                fesetround(TO_NEAREST);
            }
            found
        }
    }

    impl Drop for Saved {
        fn drop(&mut self) {
            // SAFETY: `feholdexcept` filled it.
            unsafe { fesetenv(self) };
        }
    }
}
