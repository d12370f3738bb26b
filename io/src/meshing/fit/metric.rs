//! The linear map under which an anisotropic material is isotropic, and in which shapes are judged.

use crate::geometry::{Point, dot};

/// Symmetric, with determinant 1.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Metric([Point; 2]);

impl Metric {
    pub(crate) const ISOTROPIC: Self = Self([[1.0, 0.0], [0.0, 1.0]]);

    /// For a positive definite conductivity `[k_xx, k_xy, k_yy]`: its inverse square root, scaled.
    pub(crate) fn of([xx, xy, yy]: [f64; 3]) -> Self {
        let size = xx.max(yy);
        let [xx, xy, yy] = [xx / size, xy / size, yy / size];
        let root = (xx * yy - xy * xy).sqrt();
        let scale = (root * (xx + yy + 2.0 * root)).sqrt();
        let rows = [[yy + root, -xy], [-xy, xx + root]].map(|row| row.map(|entry| entry / scale));
        // The kernel refuses any other tensor, in its own words.
        if rows.as_flattened().iter().all(|entry| entry.is_finite()) { Self(rows) } else { Self::ISOTROPIC }
    }

    pub(super) fn map(self, step: Point) -> Point {
        self.0.map(|row| dot(row, step))
    }

    pub(super) fn unmap(self, step: Point) -> Point {
        let [[a, b], [_, d]] = self.0;
        Self([[d, -b], [-b, a]]).map(step)
    }
}
