//! Distances from a solution to the exact one, and to the solution one level coarser.

use super::Solution;
use super::element::{Local, Sample};
use crate::lattice::element::Element;
use crate::lattice::patch::{Node, PatchView};
use crate::support::access::{Access, NONE};
use crate::support::geometry::{Point, Triangle, between, dot, minus, plus, times, weighted};
use crate::support::quadrature::{Quadratic, TRIANGLE};
use crate::support::real::Real;
use crate::support::runner::{MAX_JOBS, MIN_JOB};
use crate::support::target::BATCH;

/// The size of a difference between two functions.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Norms {
    /// The H1 seminorm, without the conductivity.
    pub h1: f64,
    /// The L2 norm.
    pub l2: f64,
}

/// A known solution. Closures `|x, y| (u, [du_dx, du_dy])` are such.
pub trait Exact<T: Real>: Sync {
    /// The value and the gradient at a point inside a triangle.
    fn at(&self, x: T, y: T) -> (T, [T; 2]);

    /// The values and the derivatives by x and y at many points. Override it if a batch is quicker.
    fn fill(&self, x: &[T], y: &[T], values: &mut [T], by_x: &mut [T], by_y: &mut [T]) {
        let outputs = values.iter_mut().zip(by_x).zip(by_y);
        for (((value, by_x), by_y), (&x, &y)) in outputs.zip(x.iter().zip(y)) {
            (*value, [*by_x, *by_y]) = self.at(x, y);
        }
    }
}

impl<T: Real, F: Fn(T, T) -> (T, [T; 2]) + Sync> Exact<T> for F {
    fn at(&self, x: T, y: T) -> (T, [T; 2]) {
        self(x, y)
    }
}

/// An element at a singular vertex is integrated in so many rings, each half as wide as the last.
const RINGS: usize = 40;
/// Elements within so many rows of a singular vertex are integrated in sixteen pieces.
const NEAR: usize = 6;

impl<T: Real> Solution<'_, T> {
    /// The true error. It is not finite if `exact` is not.
    pub fn error(&self, exact: &dyn Exact<T>) -> Norms {
        self.sum_over_bands(&|view, band| {
            let (mut sampler, elements) = (Sampler::new(exact, view), view.elements());
            let is_singular = (view.patch.vertices).map(|v| view.layout.vertices.at(v).singularity != NONE);
            let starts =
                [0, 1, 2].map(|below| view.slot([view.lattice.n.min(self.first_row(band) + below), 0]));
            let value =
                |[row, column]: Node| self.u.at(starts.at(row - self.first_row(band)) + column).wide();
            for element in elements.elements_of(band) {
                let local = Local::new(view, &element, value);
                match nearest_singularity(&elements, is_singular, &element) {
                    (0, corner) => sampler.add_rings(&local, corner),
                    (rows, _) if rows < NEAR => {
                        sampler.add_all(&local, quarters(WHOLE).into_iter().flat_map(quarters))
                    }
                    // The square of a quadratic element's error is beyond the rule's degree.
                    _ if view.lattice.is_halved() => sampler.add_all(&local, quarters(WHOLE)),
                    _ => sampler.add_all(&local, [WHOLE]),
                }
            }
            sampler.flush()
        })
    }

    /// The distance to the solution of the same problem with one level less; `None` if `coarser`
    /// is on another level or mesh.
    pub fn step_from(&self, coarser: &Solution<'_, T>) -> Option<Norms> {
        let (own, other) = (&self.plan.system.layout.census, &coarser.plan.system.layout.census);
        let is_bisected =
            coarser.level() == 0 && own.triangles == other.patches && own.patches > other.patches;
        if self.level() != coarser.level() + 1 || !(own == other || is_bisected) {
            return None;
        }
        if self.lattice.is_halved() {
            return (own == other).then(|| self.quadratic_step(coarser));
        }
        let coarse_value = |view: &PatchView<'_>, node: Node| {
            if !is_bisected {
                return coarser.u.at(view.on(coarser.lattice).slot(node)).wide();
            }
            let vertex = view.layout.vertices.at(view.patch.vertices.at(node[0] + node[1]));
            let known = |&parent: &u32| {
                (parent < other.vertices).then(|| coarser.mesh(coarser.level()).at_vertex(parent).wide())
            };
            0.5 * vertex.parents.iter().filter_map(known).sum::<f64>()
        };
        Some(self.sum_over_bands(&|view, band| {
            view.elements_of(band).fold([0.0; 2], |[h1, l2], element| {
                let mut change = element.values(self.u);
                for (change, node) in change.iter_mut().zip(element.nodes) {
                    let ([near, far], share) = view.parents(node);
                    let near = coarse_value(view, near);
                    *change -= near + share * (coarse_value(view, far) - near);
                }
                let (gradient, area) = (
                    element.shape.gradient(change),
                    element.shape.area() * view.circumference(&element.shape),
                );
                let sum = weighted(change, [1.0; 3]);
                [
                    h1 + area * dot(gradient, gradient),
                    l2 + area * (weighted(change, change) + sum * sum) / 12.0,
                ]
            })
        }))
    }

    fn quadratic_step(&self, coarser: &Solution<'_, T>) -> Norms {
        self.sum_over_bands(&|view, band| {
            let (elements, before) = (view.elements(), view.on(coarser.lattice));
            elements.elements_of(band).fold([0.0; 2], |sum, element| {
                let own = Triangle(element.nodes.map(|node| elements.weights_at(node)));
                let (parent, corners) = before.elements().element_at(own.at([1.0 / 3.0; 3]));
                let coarse = Quadratic(parent.six_nodes().map(|node| coarser.u.at(before.slot(node)).wide()));
                let change = |node| {
                    self.u.at(view.slot(node)).wide() - coarse.at(corners.barycentric(view.weights_at(node)))
                };
                let local = Local::new(view, &element, change);
                TRIANGLE.into_iter().fold(sum, |sum, (point, weight)| {
                    let Sample { offset, value, gradient, tangent } = local.at(point);
                    let weight =
                        weight * tangent.area() * view.layout.circumference(view.apex[0] + offset[0]);
                    plus(sum, times(weight, [dot(gradient, gradient), value * value]))
                })
            })
        })
    }

    /// The row of nodes at which a band of elements starts.
    fn first_row(&self, band: usize) -> usize {
        band << u32::from(self.lattice.is_halved())
    }

    /// `squares` gives the squared H1 and L2 norms over one band of a patch's elements.
    fn sum_over_bands(&self, squares: &(dyn Fn(&PatchView<'_>, usize) -> [f64; 2] + Sync)) -> Norms {
        let (layout, lattice) = (&self.plan.system.layout, self.lattice);
        let level = self.level();
        let bands = layout.patches.len() << level;
        #[allow(clippy::manual_clamp, reason = "`clamp` has a panic, which a build for size may keep")]
        let jobs = (8 * (lattice.slots / MIN_JOB)).min(MAX_JOBS).max(1);
        let share = bands.div_ceil(jobs);
        let work = |job: usize| {
            (job * share..bands.min((job + 1) * share)).fold([0.0; 2], |sum, index| {
                let view = PatchView::new(layout, lattice, index >> level);
                plus(sum, squares(&view, index & ((1 << level) - 1)))
            })
        };
        let [h1, l2] = self.runner.fold(0..jobs, work, [0.0; 2], plus);
        Norms { h1: libm::sqrt(h1), l2: libm::sqrt(l2) }
    }
}

/// How many rows lie between an element and a singular vertex, and its corner nearest to that.
fn nearest_singularity(view: &PatchView<'_>, is_singular: [bool; 3], element: &Element) -> (usize, usize) {
    let (n, mut nearest) = (view.lattice.n, (usize::MAX, 0));
    for (corner, [row, column]) in element.nodes.into_iter().enumerate() {
        for (rows, is_singular) in [row, n - (row - column), n - column].into_iter().zip(is_singular) {
            if is_singular && rows < nearest.0 {
                nearest = (rows, corner);
            }
        }
    }
    nearest
}

/// An element, as the weights of its second and third corner. A piece of it is a triangle in those.
const WHOLE: Triangle = Triangle([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]]);

/// Collects points, and evaluates the exact solution on a batch of them at a time.
struct Sampler<'a, T> {
    exact: &'a dyn Exact<T>,
    view: &'a PatchView<'a>,
    /// The position, the weight, and the discrete value and gradient.
    points: heapless::Vec<([T; 2], f64, f64, Point), { 6 * BATCH }>,
    squares: [f64; 2],
}

impl<'a, T: Real> Sampler<'a, T> {
    fn new(exact: &'a dyn Exact<T>, view: &'a PatchView<'a>) -> Self {
        Self { exact, view, points: heapless::Vec::new(), squares: [0.0; 2] }
    }

    #[inline]
    fn add_all(&mut self, local: &Local, pieces: impl IntoIterator<Item = Triangle>) {
        for piece in pieces {
            for (point, weight) in TRIANGLE {
                let [s, t] = piece.at(point);
                let Sample { offset, value, gradient, tangent } = local.at([1.0 - s - t, s, t]);
                let (at, area) = (plus(self.view.apex, offset), 2.0 * piece.area() * tangent.area());
                // Rounding could move a point of so small a piece onto the singular vertex itself.
                let resolution = 1024.0 * T::ULP;
                if area > resolution * resolution * dot(at, at) {
                    let _ = self.points.push((
                        at.map(T::of),
                        weight * area * self.view.layout.circumference(at[0]),
                        value,
                        gradient,
                    ));
                }
            }
            if self.points.len() + 6 > self.points.capacity() {
                self.flush();
            }
        }
    }

    fn add_rings(&mut self, local: &Local, corner: usize) {
        let [a, b, c] = WHOLE.0;
        let mut tip = Triangle([[a, b, c], [b, c, a], [c, a, b]].at(corner));
        for _ in 0..RINGS {
            let [inner, ring @ ..] = quarters(tip);
            self.add_all(local, ring.into_iter().flat_map(quarters));
            tip = inner;
        }
    }

    fn flush(&mut self) -> [f64; 2] {
        let [mut xs, mut ys, mut values, mut by_x, mut by_y] = [[T::ZERO; 6 * BATCH]; 5];
        for ((x, y), (at, ..)) in xs.iter_mut().zip(&mut ys).zip(&self.points) {
            [*x, *y] = *at;
        }
        let [xs, ys, values, by_x, by_y] = [&mut xs, &mut ys, &mut values, &mut by_x, &mut by_y]
            .map(|array| array.span_mut(0, self.points.len()));
        self.exact.fill(xs, ys, values, by_x, by_y);
        for (index, &(_, weight, value, gradient)) in self.points.iter().enumerate() {
            let off = values.at(index).wide() - value;
            let slope = minus([by_x.at(index).wide(), by_y.at(index).wide()], gradient);
            self.squares = plus(self.squares, [weight * dot(slope, slope), weight * off * off]);
        }
        self.points.clear();
        self.squares
    }
}

/// The first is at the first corner.
fn quarters(Triangle([a, b, c]): Triangle) -> [Triangle; 4] {
    let (ab, bc, ca) = (between(a, b, 0.5), between(b, c, 0.5), between(c, a, 0.5));
    [Triangle([a, ab, ca]), Triangle([ab, b, bc]), Triangle([ca, bc, c]), Triangle([bc, ca, ab])]
}
