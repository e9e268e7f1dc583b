//! The choice of instruction set at run time.
//!
//! Every kernel is written once, for eight lanes and an exactly rounded multiply-add, so every
//! level gives the same bits. Kernels are `#[inline(always)]` because only code inlined into
//! [`compiled!`] is built with the level's instructions. Elsewhere a multiply-add is a call to the
//! platform's `fma`, which is slow, and in MinGW's library inexact.
//!
//! An unoptimised build gives every inlined temporary its own stack slot, megabytes in all. So the
//! attribute depends on `optimized`, which `build.rs` sets. Helpers with many callers are
//! `#[inline(never)]`, which keeps the shared library within its size.

use fearless_simd::Simd;

/// An instruction set that the kernels are compiled for.
pub trait Isa: Simd {
    /// Whether the processor has a fused multiply-add. Without one it is emulated.
    const FUSED: bool;
}

/// Evaluates an expression in a function of its own, built for the instruction set.
///
/// However many callers inline the surrounding function, the expression's code exists once a level.
macro_rules! compiled {
    ($simd:expr, $body:expr) => {
        fearless_simd::Simd::vectorize(
            $simd,
            #[inline(always)]
            move || $body,
        )
    };
}
pub(crate) use compiled;

macro_rules! levels {
    ($d:tt $(#[$target:meta] $variant:ident($token:path, $name:literal, fused: $fused:literal, $find:expr),)*) => {
        /// An instruction set that this processor has.
        #[derive(Clone, Copy, Debug)]
        pub enum Level {
            $(#[$target] $variant($token),)*
        }

        $(#[$target] impl Isa for $token {
            const FUSED: bool = $fused;
        })*

        impl Level {
            pub fn name(self) -> &'static str {
                match self {
                    $(#[$target] Self::$variant(_) => $name,)*
                }
            }

            /// The levels of this processor, fastest first.
            #[inline(always)]
            pub fn available() -> impl Iterator<Item = Self> {
                let cpu = fearless_simd::Level::new();
                [$(#[$target] $find(cpu).map(Self::$variant),)*].into_iter().flatten()
            }
        }

        /// Evaluates an expression with the level's [`Isa`] token.
        macro_rules! dispatch {
            ($d level:expr, $d simd:ident => $d body:expr) => {
                match $d level {
                    $(#[$target] $crate::arith::simd::Level::$variant($d simd) => $d body,)*
                }
            };
        }
        pub(crate) use dispatch;
    };
}

levels! { $
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    Avx512(fearless_simd::Avx512, "avx512", fused: true, fearless_simd::Level::as_avx512),
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    Avx2(fearless_simd::Avx2, "avx2", fused: true, fearless_simd::Level::as_avx2),
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    Sse2(fearless_simd::Sse2, "sse2", fused: false, fearless_simd::Level::as_sse2),
    #[cfg(target_arch = "aarch64")]
    Neon(fearless_simd::Neon, "neon", fused: true, fearless_simd::Level::as_neon),
    #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
    Simd128(fearless_simd::WasmSimd128, "simd128", fused: false, fearless_simd::Level::as_wasm_simd128),
    #[cfg(not(any(
        target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64",
        all(target_arch = "wasm32", target_feature = "simd128"),
    )))]
    Portable(fearless_simd::Fallback, "portable", fused: false, (|_| Some(fearless_simd::Fallback::new()))),
}

#[cfg(all(target_arch = "x86", not(target_feature = "sse2")))]
compile_error!("double-double arithmetic needs SSE2: the x87 unit rounds twice");

impl Level {
    #[inline(always)]
    pub fn best() -> Self {
        Self::available().next().expect("each target's last level is part of its baseline")
    }
}
