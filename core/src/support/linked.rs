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

impl Feature {
    const fn new() -> Self {
        Self(AtomicBool::new(false))
    }

    #[inline(always)]
    pub(crate) fn raise(&self) {
        self.0.store(true, Relaxed);
    }

    #[inline(always)]
    pub(crate) fn is_linked(&self) -> bool {
        !IS_BARE_METAL || self.0.load(Relaxed)
    }
}

/// Curves and the axis both need weights that vary.
#[inline(always)]
pub(crate) fn weights_can_vary() -> bool {
    CURVES.is_linked() || AXIS.is_linked()
}

/// Raises the flags that a statement needs.
pub(crate) type Link = Option<fn()>;
