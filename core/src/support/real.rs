//! The two floating-point types that the kernel computes in.

use super::access::Access;
use core::fmt::Debug;
use core::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

/// `f32` or `f64`.
///
/// Vectors and stencils use this type. Planning, and sums over a whole mesh, use `f64` either way.
pub trait Real: sealed::Float {}

impl Real for f32 {}
impl Real for f64 {}

pub(crate) mod sealed {
    use super::*;

    pub trait Float:
        bytemuck::Pod
        + Debug
        + PartialOrd
        + Send
        + Sync
        + Add<Output = Self>
        + Sub<Output = Self>
        + Mul<Output = Self>
        + Div<Output = Self>
        + Neg<Output = Self>
        + AddAssign
        + SubAssign
    {
        #[doc(hidden)]
        const ZERO: Self;
        #[doc(hidden)]
        const HALF: Self;
        #[doc(hidden)]
        const ONE: Self;
        #[doc(hidden)]
        const ULP: f64;
        /// Nine ones, then eight zeros.
        #[doc(hidden)]
        const RAMP: &'static [Self; 17];

        #[doc(hidden)]
        fn of(value: f64) -> Self;
        #[doc(hidden)]
        fn wide(self) -> f64;
        #[doc(hidden)]
        fn has_minus_sign(self) -> bool;
        #[doc(hidden)]
        fn magnitude(self) -> Self;

        #[doc(hidden)]
        #[inline(always)]
        fn cast<U: Float>(self) -> U {
            U::of(self.wide())
        }
    }

    macro_rules! float {
        ($type:ty) => {
            impl Float for $type {
                const ZERO: Self = 0.0;
                const HALF: Self = 0.5;
                const ONE: Self = 1.0;
                const ULP: f64 = <$type>::EPSILON as f64;
                const RAMP: &'static [Self; 17] =
                    &[1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0];

                #[inline(always)]
                fn of(value: f64) -> Self {
                    value as Self
                }
                #[inline(always)]
                fn wide(self) -> f64 {
                    self.into()
                }
                #[inline(always)]
                fn has_minus_sign(self) -> bool {
                    self.is_sign_negative()
                }
                #[inline(always)]
                fn magnitude(self) -> Self {
                    self.abs()
                }
            }
        };
    }
    float!(f32);
    float!(f64);
}

/// The larger of two numbers. Unlike `f64::max`, it treats signed zeros alike on every target.
#[inline(always)]
pub(crate) fn larger<T: PartialOrd>(a: T, b: T) -> T {
    if b > a { b } else { a }
}

#[inline(always)]
pub(crate) fn smaller<T: PartialOrd>(a: T, b: T) -> T {
    if b < a { b } else { a }
}

/// False for NaN and infinity.
pub(crate) fn is_positive(value: f64) -> bool {
    value > 0.0 && value.is_finite()
}

/// Numbers of either precision, so that one copy of some code can read both.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Values<'a> {
    Single(&'a [f32]),
    Double(&'a [f64]),
}

impl<'a> Values<'a> {
    #[inline]
    pub(crate) fn of<T: Real>(values: &'a [T]) -> Self {
        match size_of::<T>() {
            4 => Self::Single(bytemuck::try_cast_slice(values).unwrap_or_default()),
            _ => Self::Double(bytemuck::try_cast_slice(values).unwrap_or_default()),
        }
    }

    #[inline]
    pub(crate) fn get(self, index: usize) -> f64 {
        match self {
            Self::Single(values) => values.at(index).into(),
            Self::Double(values) => values.at(index),
        }
    }
}
