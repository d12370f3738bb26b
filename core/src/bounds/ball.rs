//! Numbers that know how far rounding may have moved them.

use bytemuck::{Pod, Zeroable};
use core::ops::{Add, AddAssign, Mul, Neg, Sub};

/// The exact result lies within `radius` of `middle`, but for the rounding of the radius itself.
#[derive(Debug, Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Ball {
    pub(crate) middle: f64,
    pub(crate) radius: f64,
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
    /// The likeliest value.
    fn middle(self) -> f64;
    /// Not finite unless it is surely positive.
    fn inverse(self) -> Self;
    /// The square root.
    fn root(self) -> Self;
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

impl Ball {
    #[inline(always)]
    pub(crate) fn rounded(middle: f64, radius: f64) -> Self {
        Self { middle, radius: radius + ROUNDING * middle.abs() }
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

impl Add for Ball {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self::rounded(self.middle + other.middle, self.radius + other.radius)
    }
}

impl AddAssign for Ball {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Neg for Ball {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self { middle: -self.middle, ..self }
    }
}

impl Sub for Ball {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Ball {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let carried = self.middle.abs() * other.radius + self.radius * (other.middle.abs() + other.radius);
        Self::rounded(self.middle * other.middle, carried + UNDERFLOW)
    }
}

impl Number for Ball {
    #[inline(always)]
    fn widened(self, by: f64) -> Self {
        Self { radius: self.radius + by, ..self }
    }

    #[inline(always)]
    fn exact(middle: f64) -> Self {
        Self { middle, radius: 0.0 }
    }

    #[inline(always)]
    fn from_ball(ball: Ball) -> Self {
        ball
    }

    #[inline(always)]
    fn middle(self) -> f64 {
        self.middle
    }

    /// With the radius under a quarter of the middle, the slope is under twice that at the middle.
    #[inline(always)]
    fn inverse(self) -> Self {
        let inverse = if self.middle > 4.0 * self.radius { 1.0 / self.middle } else { f64::NAN };
        Self::rounded(inverse, 2.0 * (self.radius * inverse) * inverse + UNDERFLOW)
    }

    fn root(self) -> Self {
        let root = libm::sqrt(self.middle);
        Self::rounded(root, if self.radius == 0.0 { 0.0 } else { self.radius / root })
    }

    #[inline(always)]
    fn times(self, factor: f64) -> Self {
        Self::rounded(self.middle * factor, self.radius * factor.abs() + UNDERFLOW)
    }
}

impl Number for f64 {
    #[inline(always)]
    fn widened(self, _: f64) -> Self {
        self
    }

    #[inline(always)]
    fn exact(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn from_ball(ball: Ball) -> Self {
        ball.middle
    }

    #[inline(always)]
    fn middle(self) -> f64 {
        self
    }

    #[inline(always)]
    fn inverse(self) -> Self {
        1.0 / self
    }

    fn root(self) -> Self {
        libm::sqrt(self)
    }

    #[inline(always)]
    fn times(self, factor: f64) -> Self {
        self * factor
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
