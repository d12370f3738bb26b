//! A few numbers that go through the same steps, in vector instructions where there are any. No result depends on how many.

use super::access::Access;
use bytemuck::Zeroable;
use core::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

#[cfg(not(target_os = "none"))]
type Register = wide::f64x4;
#[cfg(target_os = "none")]
type Register = f64;

pub(crate) const WIDTH: usize = size_of::<Register>() / size_of::<f64>();

#[derive(Debug, Clone, Copy, Zeroable)]
pub(crate) struct Floats(Register);

impl Floats {
    #[inline(always)]
    pub(crate) fn of(values: [f64; WIDTH]) -> Self {
        Self(bytemuck::must_cast(values))
    }

    #[inline(always)]
    pub(crate) fn each(value: impl Fn(usize) -> f64) -> Self {
        let mut values = [0.0; WIDTH];
        for lane in 0..WIDTH {
            values.put(lane, value(lane));
        }
        Self::of(values)
    }

    #[inline(always)]
    pub(crate) fn all(value: f64) -> Self {
        Self::of([value; WIDTH])
    }

    #[inline(always)]
    pub(crate) fn at(self, lane: usize) -> f64 {
        bytemuck::must_cast::<_, [f64; WIDTH]>(self.0).at(lane)
    }

    #[inline(always)]
    pub(crate) fn abs(self) -> Self {
        Self(self.0.abs())
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident $sign:tt),*) => {$(
        impl $trait for Floats {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0 $sign other.0)
            }
        }
    )*};
}

operators!(Add add +, Sub sub -, Mul mul *, Div div /);

impl Neg for Floats {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        self * Self::all(-1.0)
    }
}

impl AddAssign for Floats {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}
