//! Gauss rules on triangles and edges. All points are interior; the weights add up to 1.

use super::geometry::{Point, Triangle};

const NEAR_SIDE: f64 = 0.445_948_490_915_964_9;
const NEAR_CORNER: f64 = 0.091_576_213_509_770_74;
const SIDE_WEIGHT: f64 = 0.223_381_589_678_011_47;
const CORNER_WEIGHT: f64 = 0.109_951_743_655_321_87;

/// Barycentric points and weights, exact to degree 4.
pub(crate) const TRIANGLE: [([f64; 3], f64); 6] = {
    let (a, b) = (NEAR_SIDE, NEAR_CORNER);
    let (c, d) = (1.0 - 2.0 * a, 1.0 - 2.0 * b);
    [
        ([c, a, a], SIDE_WEIGHT),
        ([a, c, a], SIDE_WEIGHT),
        ([a, a, c], SIDE_WEIGHT),
        ([d, b, b], CORNER_WEIGHT),
        ([b, d, b], CORNER_WEIGHT),
        ([b, b, d], CORNER_WEIGHT),
    ]
};

/// Fractions of an edge and weights, exact to degree 5.
pub(crate) const EDGE: [(f64, f64); 3] =
    [(0.112_701_665_379_258_31, 5.0 / 18.0), (0.5, 8.0 / 18.0), (0.887_298_334_620_741_7, 5.0 / 18.0)];

/// The means of f times each corner's hat function, from f at the points of [`TRIANGLE`].
pub(crate) fn corner_loads(values: [f64; 6]) -> [f64; 3] {
    let mut loads = [0.0; 3];
    for ((point, weight), value) in TRIANGLE.iter().zip(values) {
        for (load, hat) in loads.iter_mut().zip(point) {
            *load += weight * hat * value;
        }
    }
    loads
}

/// The same for the hats of a triangle cut into four: the corners, then the midpoints of the
/// sides. It integrates the quadratic through the six values, so four triangles cost one's samples.
#[inline]
pub(crate) fn split_loads([a, b, c, d, e, f]: [f64; 6]) -> [f64; 6] {
    const CORNER: [f64; 4] = [
        -0.002_273_666_868_602_045,
        0.010_091_581_963_120_076,
        0.065_842_764_825_882_97,
        -0.000_209_464_275_093_878,
    ];
    const MIDPOINT: [f64; 4] = [
        0.152_628_310_788_420_32,
        0.026_421_890_915_976_5,
        -0.003_414_192_868_245_757,
        0.023_971_050_123_936_2,
    ];
    let groups = [[a, b + c, d, e + f], [b, a + c, e, d + f], [c, a + b, f, d + e]];
    let load = |w: [f64; 4], g: [f64; 4]| w[0] * g[0] + w[1] * g[1] + w[2] * g[2] + w[3] * g[3];
    let [p, q, r] = groups;
    [
        load(CORNER, p),
        load(CORNER, q),
        load(CORNER, r),
        load(MIDPOINT, p),
        load(MIDPOINT, q),
        load(MIDPOINT, r),
    ]
}

/// The quadratic basis at a barycentric point: the corners, then the midpoints of the sides.
#[inline]
pub(crate) fn quadratics([a, b, c]: [f64; 3]) -> [f64; 6] {
    [a * (2.0 * a - 1.0), b * (2.0 * b - 1.0), c * (2.0 * c - 1.0), 4.0 * b * c, 4.0 * a * c, 4.0 * a * b]
}

/// The means of f times each function of [`quadratics`].
#[inline]
pub(crate) fn quadratic_loads(values: [f64; 6]) -> [f64; 6] {
    let mut loads = [0.0; 6];
    for ((point, weight), value) in TRIANGLE.into_iter().zip(values) {
        loads.iter_mut().zip(quadratics(point)).for_each(|(load, basis)| *load += weight * basis * value);
    }
    loads
}

/// The quadratic through values at the six nodes of a triangle.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Quadratic(pub(crate) [f64; 6]);

impl Quadratic {
    #[inline]
    pub(crate) fn at(&self, point: [f64; 3]) -> f64 {
        quadratics(point).into_iter().zip(self.0).fold(0.0, |sum, (basis, value)| sum + basis * value)
    }

    /// Its tangent plane at a point, as values at the corners, up to a constant.
    #[inline]
    pub(crate) fn tangent(&self, [a, b, c]: [f64; 3]) -> [f64; 3] {
        let [first, ..] = self.0;
        let [_, v, w, vw, uw, uv] = self.0.map(|value| value - first);
        [
            4.0 * (b * uv + c * uw),
            (4.0 * b - 1.0) * v + 4.0 * (a * uv + c * vw),
            (4.0 * c - 1.0) * w + 4.0 * (a * uw + b * vw),
        ]
    }
}

/// A triangle with a node on each side, through which the side runs as a parabola.
#[derive(Debug, Clone, Copy)]
pub(crate) struct CurvedTriangle([Quadratic; 2]);

impl CurvedTriangle {
    #[inline]
    pub(crate) fn new(nodes: [Point; 6]) -> Self {
        Self([Quadratic(nodes.map(|node| node[0])), Quadratic(nodes.map(|node| node[1]))])
    }

    #[inline]
    pub(crate) fn at(&self, point: [f64; 3]) -> Point {
        [self.0[0].at(point), self.0[1].at(point)]
    }

    /// The straight triangle that has the same Jacobian as this has at a point.
    #[inline]
    pub(crate) fn tangent(&self, point: [f64; 3]) -> Triangle {
        let [[a, b, c], [d, e, f]] = [self.0[0].tangent(point), self.0[1].tangent(point)];
        Triangle([[a, d], [b, e], [c, f]])
    }
}
