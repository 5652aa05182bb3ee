//! Compiling a kernel for each instruction set and each common number of objectives.

/// Compiles `$code` separately for each common length of `$point`, so that loops over objectives
/// unroll.
macro_rules! unrolled {
    ($point:ident => $code:expr) => {
        crate::support::simd::unrolled!($point => $code; 2 3 4 5)
    };
    ($point:ident => $code:expr; $($length:literal)+) => {
        match $point.len() {
            $($length => {
                let $point = &$point[..$length];
                $code
            })+
            _ => $code,
        }
    };
}

/// Runs `$code` with `$simd` standing for one instruction set, whose token is `$token`.
macro_rules! with_token {
    ($token:ident, $simd:ident => $code:expr) => {
        fearless_simd::Simd::vectorize(
            $token,
            #[inline(always)]
            || {
                let $simd = $token;
                $code
            },
        )
    };
}

/// Runs a kernel on the chosen instruction set. With a `$point`, it is [`unrolled`] for its length.
///
/// Every copy of a kernel is compiled by itself, and these copies are most of the time that the
/// crate takes to build. So only AVX2, AVX-512 and NEON get the unrolled forms. Older processors
/// share one SSE2 copy, since SSE4.2 adds nothing that the kernels need.
macro_rules! vectorised {
    ($level:expr, $simd:ident, $point:ident => $kernel:expr) => {
        crate::support::simd::vectorised!(
            @either $level, $simd, crate::support::simd::unrolled!($point => $kernel), $kernel
        )
    };
    ($level:expr, $simd:ident => $kernel:expr) => {
        crate::support::simd::vectorised!(@either $level, $simd, $kernel, $kernel)
    };
    (@either $level:expr, $simd:ident, $fast:expr, $plain:expr) => {{
        use crate::support::simd::{InstructionSet, out_of_line, with_token};
        match InstructionSet::of($level) {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            InstructionSet::Avx2(token) => with_token!(token, $simd => $fast),
            #[cfg(all(any(target_arch = "x86", target_arch = "x86_64"), not(disable_dispatch_avx512)))]
            InstructionSet::Avx512(token) => with_token!(token, $simd => $fast),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            InstructionSet::Sse2(token) => out_of_line(|| with_token!(token, $simd => $plain)),
            #[cfg(target_arch = "aarch64")]
            InstructionSet::Neon(token) => with_token!(token, $simd => $fast),
            InstructionSet::Portable(token) => out_of_line(|| with_token!(token, $simd => $plain)),
        }
    }};
}
pub(crate) use {unrolled, vectorised, with_token};

/// Keeps a seldom used copy of a kernel out of its caller, which then has no registers to save.
#[inline(never)]
pub(crate) fn out_of_line<R>(kernel: impl FnOnce() -> R) -> R {
    kernel()
}

/// The instruction sets that kernels are compiled for. Each holds a token that exists only if the
/// processor supports it.
pub(crate) enum InstructionSet {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    Avx2(fearless_simd::Avx2),
    #[cfg(all(any(target_arch = "x86", target_arch = "x86_64"), not(disable_dispatch_avx512)))]
    Avx512(fearless_simd::Avx512),
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    Sse2(fearless_simd::Sse2),
    #[cfg(target_arch = "aarch64")]
    Neon(fearless_simd::Neon),
    Portable(fearless_simd::Fallback),
}

impl InstructionSet {
    /// The widest that a level includes.
    #[inline(always)]
    pub fn of(level: fearless_simd::Level) -> Self {
        #[cfg(all(any(target_arch = "x86", target_arch = "x86_64"), not(disable_dispatch_avx512)))]
        if let Some(token) = level.as_avx512() {
            return Self::Avx512(token);
        }
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        if let Some(token) = level.as_avx2() {
            return Self::Avx2(token);
        } else if let Some(token) = level.as_sse2() {
            return Self::Sse2(token);
        }
        #[cfg(target_arch = "aarch64")]
        if let Some(token) = level.as_neon() {
            return Self::Neon(token);
        }
        Self::Portable(fearless_simd::Fallback::new())
    }
}
