//! Vectors in the plane, and the P1 element.

use super::linked::TENSORS;

/// A point or a vector.
pub type Point = [f64; 2];

/// a - b.
#[inline]
pub fn minus(a: Point, b: Point) -> Point {
    [a[0] - b[0], a[1] - b[1]]
}

#[inline]
pub(crate) fn plus(a: Point, b: Point) -> Point {
    [a[0] + b[0], a[1] + b[1]]
}

/// A multiple of a vector.
#[inline]
pub fn times(factor: f64, a: Point) -> Point {
    [factor * a[0], factor * a[1]]
}

/// The scalar product.
#[inline]
pub fn dot(a: Point, b: Point) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

/// Positive if b lies to the left of a.
#[inline]
pub fn cross(a: Point, b: Point) -> f64 {
    a[0] * b[1] - a[1] * b[0]
}

/// The length of a - b.
pub fn distance(a: Point, b: Point) -> f64 {
    let side = minus(a, b);
    libm::sqrt(dot(side, side))
}

/// The point a fraction `t` of the way from `a` to `b`. A coordinate that they share is kept exactly.
#[inline]
pub fn between(a: Point, b: Point, t: f64) -> Point {
    plus(a, times(t, minus(b, a)))
}

/// A symmetric tensor, as its size and a form of determinant 1.
///
/// After the map K^(-1/2), which keeps areas, a material is isotropic. So only lengths and angles
/// need the form, and they take it through [`dot`](Self::dot).
#[derive(Debug, Clone, Copy)]
pub(crate) struct Conductivity {
    pub(crate) size: f64,
    /// xx, xy and yy.
    form: [f64; 3],
}

impl Conductivity {
    pub(crate) const fn isotropic(size: f64) -> Self {
        Self { size, form: [1.0, 0.0, 1.0] }
    }

    /// The size is not positive unless the tensor is positive definite.
    pub(crate) fn tensor([xx, xy, yy]: [f64; 3]) -> Self {
        let size = xx * libm::sqrt(yy / xx - (xy / xx) * (xy / xx));
        Self { size, form: [xx / size, xy / size, yy / size] }
    }

    #[inline]
    pub(crate) fn dot(&self, a: Point, b: Point) -> f64 {
        if !TENSORS.is_linked() {
            return dot(a, b);
        }
        let [xx, xy, yy] = self.form;
        dot(a, [yy * b[0] - xy * b[1], xx * b[1] - xy * b[0]])
    }

    /// -K grad u.
    #[inline]
    pub(crate) fn flux_density(&self, gradient: Point) -> Point {
        let [xx, xy, yy] = self.form;
        times(-self.size, [dot([xx, xy], gradient), dot([xy, yy], gradient)])
    }
}

/// Three corners. Side k is the one opposite corner k.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Triangle(pub(crate) [Point; 3]);

impl Triangle {
    #[inline]
    pub(crate) fn sides(&self) -> [Point; 3] {
        let [a, b, c] = self.0;
        [minus(c, b), minus(a, c), minus(b, a)]
    }

    /// Twice the area, negative if the corners run clockwise.
    #[inline]
    pub(crate) fn doubled_area(&self) -> f64 {
        let [_, b, c] = self.sides();
        cross(b, c)
    }

    #[inline]
    pub(crate) fn area(&self) -> f64 {
        0.5 * self.doubled_area().abs()
    }

    #[inline]
    pub(crate) fn squared_sides(&self) -> [f64; 3] {
        let [a, b, c] = self.sides();
        [dot(a, a), dot(b, b), dot(c, c)]
    }

    /// The element matrix as a weight on each side, times `factor`: the energy is the sum of
    /// w (u_i - u_j)^2.
    #[inline]
    pub(crate) fn weights(&self, k: &Conductivity, factor: f64) -> [f64; 3] {
        let [a, b, c] = self.sides();
        let factor = -0.5 * (factor * k.size) / cross(b, c).abs();
        [factor * k.dot(b, c), factor * k.dot(c, a), factor * k.dot(a, b)]
    }

    /// The gradient of the linear function with these values at the corners.
    #[inline]
    pub(crate) fn gradient(&self, [u, v, w]: [f64; 3]) -> Point {
        let [_, b, c] = self.sides();
        let [x, y] = plus(times(v - u, b), times(w - u, c));
        times(1.0 / cross(b, c), [-y, x])
    }

    /// The point with these barycentric coordinates.
    #[inline]
    pub(crate) fn at(&self, [_, s, t]: [f64; 3]) -> Point {
        let [_, b, c] = self.sides();
        plus(self.0[0], minus(times(s, c), times(t, b)))
    }

    #[inline]
    pub(crate) fn barycentric(&self, point: Point) -> [f64; 3] {
        let [_, b, c] = self.sides();
        let (offset, whole) = (minus(point, self.0[0]), cross(b, c));
        let (s, t) = (cross(b, offset) / whole, cross(c, offset) / whole);
        [1.0 - s - t, s, t]
    }
}

#[inline]
pub(crate) fn weighted(weights: [f64; 3], values: [f64; 3]) -> f64 {
    weights[0] * values[0] + weights[1] * values[1] + weights[2] * values[2]
}
