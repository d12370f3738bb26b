//! Keeps what a program does not use out of its firmware.
//!
//! The constructor that asks for a feature leaves a [`Link`] in the problem, and planning calls it,
//! which raises a flag. All code for that feature asks for the flag first. If a program never names
//! the constructor, nothing can raise the flag, and link-time optimisation drops all that it guards.
//! A flag never changes a result: code that it lets through still looks at the problem in hand.

use super::target::IS_BARE_METAL;
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};

pub(crate) struct Feature(AtomicBool);

pub(crate) static FIELDS: Feature = Feature::new();
pub(crate) static CURVES: Feature = Feature::new();
pub(crate) static AXIS: Feature = Feature::new();
pub(crate) static QUADRATIC: Feature = Feature::new();
pub(crate) static TENSORS: Feature = Feature::new();
pub(crate) static CONDUCTORS: Feature = Feature::new();
pub(crate) static SEAMS: Feature = Feature::new();
pub(crate) static WELLS: Feature = Feature::new();
/// Neumann and Robin conditions.
pub(crate) static NATURAL: Feature = Feature::new();
/// The two preconditioners, which the solver's constructors raise.
pub(crate) static CYCLE: Feature = Feature::new();
pub(crate) static DIAGONAL: Feature = Feature::new();

impl Feature {
    const fn new() -> Self {
        Self(AtomicBool::new(false))
    }

    #[inline(always)]
    pub(crate) fn raise(&'static self) {
        #[cfg(any(test, fuzzing))]
        live::raise(self);
        self.0.store(true, Relaxed);
    }

    #[inline(always)]
    pub(crate) fn is_linked(&'static self) -> bool {
        #[cfg(any(test, fuzzing))]
        if live::is_lowered(self) {
            return false;
        }
        !IS_BARE_METAL || self.0.load(Relaxed)
    }
}

/// Lets the tests and the fuzzer take the branches that firmware takes.
#[cfg(any(test, fuzzing))]
pub(crate) mod live {
    use super::Feature;
    use core::cell::RefCell;
    use std::vec::Vec;

    std::thread_local! {
        static RAISED: RefCell<Option<Vec<*const Feature>>> = const { RefCell::new(None) };
    }

    /// From now on this thread has only the features that it names, as new firmware does.
    pub fn lower_flags() {
        RAISED.set(Some(Vec::new()));
    }

    pub(super) fn raise(feature: *const Feature) {
        RAISED.with_borrow_mut(|raised| {
            raised.iter_mut().filter(|all| !all.contains(&feature)).for_each(|all| all.push(feature))
        });
    }

    pub(super) fn is_lowered(feature: *const Feature) -> bool {
        RAISED.with_borrow(|raised| raised.as_ref().is_some_and(|all| !all.contains(&feature)))
    }
}

/// Curves and the axis both need weights that vary.
#[inline(always)]
pub(crate) fn weights_can_vary() -> bool {
    CURVES.is_linked() || AXIS.is_linked()
}

/// Raises the flags that a statement needs.
pub(crate) type Link = Option<fn()>;
