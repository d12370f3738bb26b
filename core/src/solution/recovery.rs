//! u and its gradient at higher order than the elements'.
//!
//! Within a *block* the nodes form a regular lattice: a block is an ungraded patch, or one of the
//! three triangles of a layer. The error at those nodes is a smooth function times h^2, so the
//! polynomial through the nodes around a point has an error that can be extrapolated, wherever the
//! point lies in its element.

use crate::lattice::patch::{Node, PatchView};
use crate::support::access::{Access, NONE};
use crate::support::geometry::{Point, Triangle, distance, minus, plus, times};
use crate::support::real::{Real, larger, smaller};

const DEGREE: usize = 6;

#[derive(Debug, Clone, Copy)]
pub(super) struct Recovered {
    pub(super) value: f64,
    pub(super) gradient: Point,
}

pub(super) struct Block<'a> {
    view: &'a PatchView<'a>,
    nodes: [Node; 3],
    /// The weights of the patch's left and right corner at those nodes.
    corners: Triangle,
    divisions: usize,
}

impl<'a> Block<'a> {
    /// The block at the point with these weights.
    pub(super) fn at(view: &'a PatchView<'a>, weights: [f64; 2]) -> Self {
        let block = |nodes: [Node; 3], divisions: usize| {
            // The two kinds of node of quadratic elements have errors of their own, so one is used.
            let stride = u32::from(view.lattice.is_halved() && divisions > DEGREE);
            Self {
                view,
                nodes,
                corners: Triangle(nodes.map(|node| view.weights_at(node))),
                divisions: divisions >> stride,
            }
        };
        let whole = |n| block([[0, 0], [n, 0], [n, n]], n);
        if !view.strip.is_graded() {
            return whole(view.lattice.n);
        }
        let has_begun = |&layer: &u32| view.row(1 << layer).radius <= weights[0] + weights[1];
        let core = u32::from(view.lattice.is_halved());
        let Some(n) = (core..view.lattice.level).rev().find(has_begun).map(|layer| 1 << layer) else {
            return whole(1 << core);
        };
        let middle = block([[2 * n, n], [n, 0], [n, n]], n);
        match middle.corners.barycentric(weights) {
            [_, _, right] if right < 0.0 => block([[n, 0], [2 * n, 0], [2 * n, n]], n),
            [_, left, _] if left < 0.0 => block([[n, n], [2 * n, n], [2 * n, 2 * n]], n),
            _ => middle,
        }
    }

    /// How many steps of the lattice lie between a point and the nearest corner, where the error is
    /// not smooth.
    pub(super) fn steps_from_corner(&self, weights: [f64; 2]) -> f64 {
        (1.0 - self.corners.barycentric(weights).into_iter().fold(0.0, larger)) * self.divisions as f64
    }

    /// What the nodal error's kinks, at the nearest corner and along the axis, may do to a value and to a
    /// slope at a point.
    ///
    /// A kink keeps its width in steps, so each level finds the point at another place on it, and that
    /// part of the error follows no rate. Its height shows in the high differences of u at the kink itself.
    pub(super) fn kinks<T: Real>(&self, u: &[T], weights: [f64; 2]) -> [f64; 2] {
        let shares = self.corners.barycentric(weights);
        let nearest = (1..3).fold(0, |best, k: usize| if shares.at(k) > shares.at(best) { k } else { best });
        let is_off_axis = |&k: &usize| self.view.apex[0] + self.view.node_offset(self.nodes.at(k))[0] != 0.0;
        let mut off_axis = (0..3).filter(is_off_axis);
        let axis = off_axis
            .next()
            .filter(|&k| self.view.layout.census.axes > 0 && off_axis.next().is_none() && k != nearest)
            .map(|k| {
                (
                    plus(
                        weights,
                        times(shares.at(k), minus(self.corners.0.at(nearest), self.corners.0.at(k))),
                    ),
                    shares.at(k),
                )
            });
        let mut slope = [0.0; 2];
        for (site, share) in axis.into_iter().chain([(self.corners.0.at(nearest), 1.0 - shares.at(nearest))])
        {
            let steps = share * self.divisions as f64;
            if steps < DEGREE as f64 {
                let degree = DEGREE.min(self.divisions);
                let [finer, rougher] = [0, degree / 2].map(|less| self.recover(u, site, less).gradient);
                let own = degree as f64 * distance(finer, rougher) / ((1.0 + steps) * (1.0 + steps));
                slope = [larger(slope[0], own * steps), larger(slope[1], own * smaller(steps, 1.0))];
            }
        }
        [slope[0] * self.spacing(), slope[1]]
    }

    /// The least height of its elements.
    pub(super) fn spacing(&self) -> f64 {
        let shape = Triangle(self.nodes.map(|node| self.view.node_offset(node)));
        2.0 * shape.area()
            / libm::sqrt(shape.squared_sides().into_iter().fold(0.0, larger))
            / self.divisions as f64
    }

    /// From the polynomial of the highest degree that the block allows, less `less`.
    pub(super) fn recover<T: Real>(&self, u: &[T], weights: [f64; 2], less: usize) -> Recovered {
        let degree = DEGREE.min(self.divisions).saturating_sub(less);
        let point = self.corners.barycentric(weights).map(|weight| weight * self.divisions as f64);
        let origin = centred(point, self.divisions - degree, degree);
        let [first, second, third] = [0, 1, 2].map(|k: usize| binomials(point.at(k) - origin.at(k) as f64));
        let shift = self.divisions.trailing_zeros();
        let at = |steps: [usize; 3]| {
            let along = |axis: usize| {
                (0..3).map(|k: usize| (origin.at(k) + steps.at(k)) * self.nodes.at(k).at(axis)).sum::<usize>()
            };
            u.at(self.view.slot([along(0) >> shift, along(1) >> shift])).wide()
        };
        let (base, mut value, mut slopes) = (at([degree, 0, 0]), 0.0, [0.0; 3]);
        for j in 0..=degree {
            for k in 0..=degree - j {
                let own = at([degree - j - k, j, k]) - base;
                let ([a, da], [b, db], [c, dc]) = (first.at(degree - j - k), second.at(j), third.at(k));
                value += own * a * b * c;
                slopes = [
                    slopes[0] + own * da * b * c,
                    slopes[1] + own * a * db * c,
                    slopes[2] + own * a * b * dc,
                ];
            }
        }
        Recovered {
            value: base + value,
            gradient: times(self.divisions as f64, self.tangent(weights).gradient(slopes)),
        }
    }

    /// The straight triangle that is mapped as the block is at a point.
    fn tangent(&self, weights: [f64; 2]) -> Triangle {
        let step = if self.view.warp().is_some() { 1.0 / 65_536.0 } else { 1.0 };
        let [first, second, third] = self.corners.0;
        let slope = |corner: Point| {
            let at = |step: f64| self.view.place(plus(weights, times(step, minus(corner, first))));
            times(0.5 / step, minus(at(step), at(-step)))
        };
        Triangle([[0.0; 2], slope(second), slope(third)])
    }
}

/// The steps toward each corner, `total` in all, at which a triangle of `degree` steps starts that
/// has a point near its centre.
fn centred(point: [f64; 3], total: usize, degree: usize) -> [usize; 3] {
    let mut origin = point.map(|steps| (steps - degree as f64) as usize);
    for _ in 0..=3 * (DEGREE + 1) {
        let left = |k: usize| point.at(k) - origin.at(k) as f64;
        if origin.iter().sum::<usize>() < total {
            let furthest = (1..3).fold(0, |best, k| if left(k) > left(best) { k } else { best });
            origin.add(furthest, 1);
        }
    }
    // Only a point outside the block, by rounding or by mistake, can be left over.
    if origin.iter().sum::<usize>() == total { origin } else { [total, 0, 0] }
}

/// x choose i, and its derivative, for each i.
fn binomials(x: f64) -> [[f64; 2]; DEGREE + 1] {
    let (mut all, mut last) = ([[1.0, 0.0]; DEGREE + 1], [1.0, 0.0]);
    for (i, own) in (0..NONE).map(f64::from).zip(all.iter_mut().skip(1)) {
        last = times(1.0 / (i + 1.0), [last[0] * (x - i), last[1] * (x - i) + last[0]]);
        *own = last;
    }
    all
}
