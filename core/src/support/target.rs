//! All that differs between targets. None of it changes a bit of any result.

/// Bare metal has little flash and stack, and no vector instructions to gain from copies of code.
/// So it calls where other targets inline, and loops plainly where they work in blocks.
pub(crate) const IS_BARE_METAL: bool = cfg!(target_os = "none");

/// Wraps a function of the inner loops that has several callers.
macro_rules! inline_unless_bare_metal {
    ($function:item) => {
        #[cfg_attr(not(target_os = "none"), inline(always))]
        #[cfg_attr(target_os = "none", inline(never))]
        $function
    };
}
pub(crate) use inline_unless_bare_metal;

/// The elements whose samples of a function are taken in one call.
pub(crate) const BATCH: usize = if IS_BARE_METAL { 1 } else { 16 };

/// Runs `work`, compiled for AVX2 as far as it is inlined, if that is wanted and the processor has it.
#[inline(always)]
pub(crate) fn with_vectors<R>(is_wanted: bool, work: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = pulp::x86::V3::try_new().filter(|_| is_wanted) {
        return avx2.vectorize(work);
    }
    let _ = is_wanted;
    work()
}
