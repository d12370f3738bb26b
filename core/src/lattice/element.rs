//! The elements of one patch on one level. The *band* between rows i and i + 1 has 2i + 1 of them:
//!
//! ```text
//!   row 1      0-------1
//!             / \  1  / \
//!            / 0 \   / 2 \
//!   row 2   0------1------2
//! ```

use super::patch::{Node, PatchView};
use crate::grading::row::Row;
use crate::support::access::Access;
use crate::support::geometry::Triangle;
use crate::support::quadrature::CurvedTriangle;
use crate::support::real::Real;

impl<'a> PatchView<'a> {
    /// The element at the point with these weights of the left and the right corner, and the
    /// triangle of its own corners' weights.
    pub(crate) fn element_at(&self, [left, right]: [f64; 2]) -> (Element, Triangle) {
        let radius = left + right;
        let band = self.band(search(self.lattice.n, |row| self.row(row).radius <= radius));
        let [above, below] = band.rows;
        let depth = (radius - above.radius) / (below.radius - above.radius);
        let left_edge = |k: usize| (1.0 - depth) * above.across(k / 2) + depth * below.across(k.div_ceil(2));
        let element = self.element(&band, search(band.len(), |k| left_edge(k) <= right));
        (element, Triangle(element.nodes.map(|node| self.weights_at(node))))
    }

    /// An element of the level before, through its six nodes on this one.
    pub(crate) fn curved(&self, coarse: &Element) -> CurvedTriangle {
        let ([a, b, c], [.., d, e, f]) = (coarse.shape.0, coarse.six_nodes());
        CurvedTriangle::new([a, b, c, self.node_offset(d), self.node_offset(e), self.node_offset(f)])
    }

    #[inline]
    pub(crate) fn band(&self, index: usize) -> Band {
        Band {
            index,
            rows: [self.row(index), self.row(index + 1)],
            starts: [self.slot([index, 0]), self.slot([index + 1, 0])],
        }
    }

    /// Element `k` of a band. Its corners turn the same way as the patch's.
    #[inline]
    pub(crate) fn element(&self, band: &Band, k: usize) -> Element {
        let (i, j, [above, below]) = (band.index, k / 2, &band.rows);
        let (middle, middle_slot, middle_offset) = match k % 2 {
            0 => ([i + 1, j], band.starts[1] + j, self.offset(below, j)),
            _ => ([i, j + 1], band.starts[0] + j + 1, self.offset(above, j + 1)),
        };
        let mut element = Element {
            nodes: [[i, j], middle, [i + 1, j + 1]],
            slots: [band.starts[0] + j, middle_slot, band.starts[1] + j + 1],
            shape: Triangle([self.offset(above, j), middle_offset, self.offset(below, j + 1)]),
        };
        if k % 2 == 1 {
            element.swap_last_corners();
        }
        element
    }

    pub(crate) fn elements_of(self, band: usize) -> impl Iterator<Item = Element> + use<'a> {
        let band = self.band(band);
        (0..band.len()).map(move |k| self.element(&band, k))
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Band {
    pub(crate) index: usize,
    pub(crate) rows: [Row; 2],
    starts: [usize; 2],
}

impl Band {
    pub(crate) fn len(&self) -> usize {
        2 * self.index + 1
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Element {
    pub(crate) nodes: [Node; 3],
    pub(crate) slots: [usize; 3],
    /// Relative to the patch's apex.
    pub(crate) shape: Triangle,
}

impl Element {
    #[inline]
    pub(crate) fn swap_last_corners(&mut self) {
        self.nodes.swap(1, 2);
        self.slots.swap(1, 2);
        self.shape.0.swap(1, 2);
    }

    /// Its corners and the midpoints of its sides, on the next level.
    #[inline]
    pub(crate) fn six_nodes(&self) -> [Node; 6] {
        let [a, b, c] = self.nodes;
        let sum = |a: Node, b: Node| [a[0] + b[0], a[1] + b[1]];
        [sum(a, a), sum(b, b), sum(c, c), sum(b, c), sum(a, c), sum(a, b)]
    }

    #[inline]
    pub(crate) fn values<T: Real>(&self, vector: &[T]) -> [f64; 3] {
        let [a, b, c] = self.slots;
        [vector.at(a).wide(), vector.at(b).wide(), vector.at(c).wide()]
    }
}

/// The last index below `len` at which `has_begun` holds, or 0.
fn search(len: usize, has_begun: impl Fn(usize) -> bool) -> usize {
    let (mut low, mut high) = (0, len);
    while low + 1 < high {
        let middle = low + (high - low) / 2;
        *(if has_begun(middle) { &mut low } else { &mut high }) = middle;
    }
    low
}
