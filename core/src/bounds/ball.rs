//! Numbers that know how far rounding may have moved them.

use crate::support::lanes::Floats;
use bytemuck::{Pod, Zeroable};
use core::ops::{Add, AddAssign, Mul, Neg, Sub};

/// The exact result lies within `radius` of `middle`, but for the rounding of the radius itself.
#[derive(Debug, Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Ball {
    pub(crate) middle: f64,
    pub(crate) radius: f64,
}

/// Those of several elements at once. Each is worked out as it would be alone.
#[derive(Clone, Copy, Zeroable)]
pub(crate) struct Balls {
    middle: Floats,
    radius: Floats,
}

/// An operation errs by at most this share of its rounded result.
const ROUNDING: f64 = 0.5 * f64::EPSILON;
/// Or, if a product underflows, by far less than this. Its own square is still a normal number.
const UNDERFLOW: f64 = 1e-150;
/// A radius is made of sums and products of positive numbers, so each operation leaves it short by a few
/// roundings at most. This makes up for a chain of 10^11 operations, which no mesh comes near.
const RADIUS_MARGIN: f64 = 1.001;

/// A [`Ball`], or an `f64` where nothing is to be proved.
pub trait Number:
    Copy
    + Zeroable
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Neg<Output = Self>
    + AddAssign
{
    /// A value with no doubt.
    fn exact(value: f64) -> Self;
    /// With as much of its doubt as this type keeps.
    fn from_ball(ball: Ball) -> Self;
    /// Not finite unless it is surely positive.
    fn inverse(self) -> Self;
    /// The product with an exact value.
    fn times(self, factor: f64) -> Self;
    /// With so much more doubt.
    fn widened(self, by: f64) -> Self;

    /// The difference of two exact values.
    #[inline(always)]
    fn step(from: f64, to: f64) -> Self {
        Self::from_ball(Ball::rounded(to - from, 0.0))
    }
}

/// A [`Number`] for several elements.
pub(crate) trait Wide: Number {
    /// Values with no doubt.
    fn exacts(values: Floats) -> Self;
    fn middles(self) -> Floats;

    /// The differences of exact values.
    #[inline(always)]
    fn steps(from: Floats, to: Floats) -> Self {
        Self::exacts(to) - Self::exacts(from)
    }
}

impl Ball {
    /// The likeliest value.
    pub fn middle(self) -> f64 {
        self.middle
    }

    /// The square root.
    pub fn root(self) -> Self {
        let root = libm::sqrt(self.middle);
        Self::rounded(root, if self.radius == 0.0 { 0.0 } else { self.radius / root })
    }

    /// A lower and an upper bound.
    pub fn ends(self) -> [f64; 2] {
        let radius = RADIUS_MARGIN * self.radius;
        if radius == 0.0 {
            [self.middle; 2]
        } else {
            [(self.middle - radius).next_down(), (self.middle + radius).next_up()]
        }
    }
}

impl Balls {
    #[inline(always)]
    pub(crate) fn at(self, lane: usize) -> Ball {
        Ball { middle: self.middle.at(lane), radius: self.radius.at(lane) }
    }
}

/// With the radius under a quarter of the middle, the slope of 1 / x is under twice that at the middle.
#[inline(always)]
fn sure_inverse(middle: f64, radius: f64) -> f64 {
    if middle > 4.0 * radius { 1.0 / middle } else { f64::NAN }
}

#[inline(always)]
fn sure_inverses(middles: Floats, radii: Floats) -> Floats {
    Floats::each(
        #[inline(always)]
        |lane| sure_inverse(middles.at(lane), radii.at(lane)),
    )
}

/// The arithmetic of a ball whose parts are of a plain type, and of that type itself.
macro_rules! arithmetic {
    ($ball:ty, $plain:ty, $all:path, $inverse:path) => {
        impl $ball {
            #[inline(always)]
            pub(crate) fn rounded(middle: $plain, radius: $plain) -> Self {
                Self { middle, radius: radius + $all(ROUNDING) * middle.abs() }
            }
        }

        impl Add for $ball {
            type Output = Self;

            #[inline(always)]
            fn add(self, other: Self) -> Self {
                Self::rounded(self.middle + other.middle, self.radius + other.radius)
            }
        }

        impl AddAssign for $ball {
            #[inline(always)]
            fn add_assign(&mut self, other: Self) {
                *self = *self + other;
            }
        }

        impl Neg for $ball {
            type Output = Self;

            #[inline(always)]
            fn neg(self) -> Self {
                Self { middle: -self.middle, ..self }
            }
        }

        impl Sub for $ball {
            type Output = Self;

            #[inline(always)]
            fn sub(self, other: Self) -> Self {
                Self::rounded(self.middle - other.middle, self.radius + other.radius)
            }
        }

        impl Mul for $ball {
            type Output = Self;

            #[inline(always)]
            fn mul(self, other: Self) -> Self {
                let carried =
                    self.middle.abs() * other.radius + self.radius * (other.middle.abs() + other.radius);
                Self::rounded(self.middle * other.middle, carried + $all(UNDERFLOW))
            }
        }

        impl Number for $ball {
            #[inline(always)]
            fn widened(self, by: f64) -> Self {
                Self { radius: self.radius + $all(by), ..self }
            }

            #[inline(always)]
            fn exact(middle: f64) -> Self {
                Self { middle: $all(middle), radius: $all(0.0) }
            }

            #[inline(always)]
            fn from_ball(ball: Ball) -> Self {
                Self { middle: $all(ball.middle), radius: $all(ball.radius) }
            }

            #[inline(always)]
            fn inverse(self) -> Self {
                let inverse = $inverse(self.middle, self.radius);
                Self::rounded(inverse, $all(2.0) * (self.radius * inverse) * inverse + $all(UNDERFLOW))
            }

            #[inline(always)]
            fn times(self, factor: f64) -> Self {
                Self::rounded(self.middle * $all(factor), self.radius * $all(factor.abs()) + $all(UNDERFLOW))
            }
        }

        impl Number for $plain {
            #[inline(always)]
            fn widened(self, _: f64) -> Self {
                self
            }

            #[inline(always)]
            fn exact(value: f64) -> Self {
                $all(value)
            }

            #[inline(always)]
            fn from_ball(ball: Ball) -> Self {
                $all(ball.middle)
            }

            #[inline(always)]
            fn inverse(self) -> Self {
                $all(1.0) / self
            }

            #[inline(always)]
            fn times(self, factor: f64) -> Self {
                self * $all(factor)
            }
        }
    };
}

arithmetic!(Ball, f64, core::convert::identity, sure_inverse);
arithmetic!(Balls, Floats, Floats::all, sure_inverses);

impl Wide for Balls {
    #[inline(always)]
    fn exacts(middle: Floats) -> Self {
        Self { middle, radius: Floats::zeroed() }
    }

    #[inline(always)]
    fn middles(self) -> Floats {
        self.middle
    }
}

impl Wide for Floats {
    #[inline(always)]
    fn exacts(values: Floats) -> Self {
        values
    }

    #[inline(always)]
    fn middles(self) -> Floats {
        self
    }
}

#[inline(always)]
pub(crate) fn dot<N: Number>(a: [N; 2], b: [N; 2]) -> N {
    a[0] * b[0] + a[1] * b[1]
}

#[inline(always)]
pub(crate) fn cross<N: Number>(a: [N; 2], b: [N; 2]) -> N {
    a[0] * b[1] - a[1] * b[0]
}

/// s a + t b.
#[inline(always)]
pub(crate) fn combined<N: Number>(s: N, a: [N; 2], t: N, b: [N; 2]) -> [N; 2] {
    [s * a[0] + t * b[0], s * a[1] + t * b[1]]
}
