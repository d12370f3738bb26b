//! Gauss rules on triangles and edges. All points are interior; the weights add up to 1.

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
