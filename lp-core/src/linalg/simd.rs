//! Choosing vector instructions at run time.

/// Runs `work`, compiled for wider vectors if the processor has them. Mark the closure `#[inline(always)]`.
///
/// The compiler neither fuses nor reorders arithmetic, so the result is the same on every processor.
#[inline(always)]
pub fn vectorized<R>(work: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    if std::arch::is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn wide<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: the processor has AVX2.
        return unsafe { wide(work) };
    }
    work()
}
