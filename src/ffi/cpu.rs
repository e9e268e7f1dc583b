//! The processor's level, as the C entry points find it.
//!
//! `Level::best` waits on a lock during the first call. A child forked at that instant would wait
//! for ever, and the lock can panic. Here callers that race each detect the level, and store the
//! same answer.

use crate::arith::simd::Level;

#[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
#[inline(always)]
pub fn level() -> Level {
    Level::best() // known at compile time
}

#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
#[inline(always)]
pub fn level() -> Level {
    use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

    /// Tests for a list of features, and makes a token from the same list. The inner call compiles
    /// only if the list holds every feature that the token stands for.
    macro_rules! requires {
        ($module:ident, $token:ident: $($feature:tt)*) => {
            mod $module {
                pub fn is_present() -> bool {
                    $(std::arch::is_x86_feature_detected!($feature))&&*
                }

                $(#[target_feature(enable = $feature)])*
                #[inline]
                pub fn level() -> crate::arith::simd::Level {
                    crate::arith::simd::Level::$token(fearless_simd::$token::assume_supported())
                }
            }
        };
    }
    requires!(avx512, Avx512: "adx" "aes" "avx512bitalg" "avx512bw" "avx512cd" "avx512dq" "avx512f" "avx512ifma"
        "avx512vbmi" "avx512vbmi2" "avx512vl" "avx512vnni" "avx512vpopcntdq" "bmi1" "bmi2" "cmpxchg16b" "fma"
        "fxsr" "gfni" "lzcnt" "movbe" "pclmulqdq" "popcnt" "rdrand" "rdseed" "sha" "vaes" "vpclmulqdq" "xsave"
        "xsavec" "xsaveopt" "xsaves");
    requires!(avx2, Avx2: "avx2" "bmi1" "bmi2" "cmpxchg16b" "f16c" "fma" "fxsr" "lzcnt" "movbe" "popcnt" "xsave");

    const UNKNOWN: u8 = 0;
    const SSE2: u8 = 1;
    const AVX2: u8 = 2;
    const AVX512: u8 = 3;
    static DETECTED: AtomicU8 = AtomicU8::new(UNKNOWN);

    #[cold]
    fn detect() -> u8 {
        let below_avx512 = if avx2::is_present() { AVX2 } else { SSE2 };
        let found = if avx512::is_present() { AVX512 } else { below_avx512 };
        DETECTED.store(found, Relaxed);
        found
    }

    let known = DETECTED.load(Relaxed);
    match if known == UNKNOWN { detect() } else { known } {
        // SAFETY: `detect` found each feature that the function enables.
        AVX512 => unsafe { avx512::level() },
        // SAFETY: likewise.
        AVX2 => unsafe { avx2::level() },
        // SAFETY: the crate does not compile for a target without SSE2.
        _ => Level::Sse2(unsafe { fearless_simd::Sse2::assume_supported() }),
    }
}

#[test]
fn agrees_with_the_safe_detection() {
    assert_eq!(level().name(), Level::best().name());
}
