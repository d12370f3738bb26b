//! Distances from a solution to the exact one, and to the solution one level coarser.

use super::Solution;
use crate::lattice::patch::{Element, Node, PatchView};
use crate::support::access::{Access, NONE};
use crate::support::geometry::{Point, Triangle, between, dot, minus, plus, weighted};
use crate::support::quadrature::TRIANGLE;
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
            let mut sampler = Sampler::new(exact, view.apex);
            let is_singular = (view.patch.vertices).map(|v| view.layout.vertices.at(v).singularity != NONE);
            for element in view.elements_of(band) {
                let linear = Linear::new(&element, self.u);
                match nearest_singularity(view, is_singular, &element) {
                    (0, corner) => sampler.add_rings(element.shape, corner, linear),
                    (rows, _) if rows < NEAR => sampler.add_sixteenths(element.shape, linear),
                    _ => sampler.add(element.shape, linear),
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
        let coarse_value = |view: &PatchView<'_>, node: Node| {
            if !is_bisected {
                return coarser.u.at(view.on(coarser.lattice).slot(node)).wide();
            }
            let vertex = view.layout.vertices.at(view.patch.vertices.at(node[0] + node[1]));
            let known = |&parent: &u32| (parent < other.vertices).then(|| coarser.at_vertex(parent).wide());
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
                let (gradient, area) = (element.shape.gradient(change), element.shape.area());
                let sum = weighted(change, [1.0; 3]);
                [
                    h1 + area * dot(gradient, gradient),
                    l2 + area * (weighted(change, change) + sum * sum) / 12.0,
                ]
            })
        }))
    }

    /// `squares` gives the squared H1 and L2 norms over one band of a patch.
    fn sum_over_bands(&self, squares: &(dyn Fn(&PatchView<'_>, usize) -> [f64; 2] + Sync)) -> Norms {
        let (layout, lattice) = (&self.plan.system.layout, self.lattice);
        let bands = layout.patches.len() * lattice.n;
        #[allow(clippy::manual_clamp, reason = "`clamp` has a panic, which a build for size may keep")]
        let jobs = (8 * (lattice.slots / MIN_JOB)).min(MAX_JOBS).max(1);
        let share = bands.div_ceil(jobs);
        let work = |job: usize| {
            (job * share..bands.min((job + 1) * share)).fold([0.0; 2], |sum, index| {
                let view = PatchView::new(layout, lattice, index >> lattice.level);
                plus(sum, squares(&view, index & (lattice.n - 1)))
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

/// The discrete solution on an element.
#[derive(Clone, Copy, Default)]
struct Linear {
    origin: Point,
    value: f64,
    gradient: Point,
}

impl Linear {
    fn new<T: Real>(element: &Element, u: &[T]) -> Self {
        let values = element.values(u);
        Self { origin: element.shape.0[0], value: values[0], gradient: element.shape.gradient(values) }
    }
}

/// Collects triangles, and evaluates the exact solution on a batch of them at a time.
struct Sampler<'a, T> {
    exact: &'a dyn Exact<T>,
    apex: Point,
    pieces: heapless::Vec<(Triangle, Linear), BATCH>,
    squares: [f64; 2],
}

impl<'a, T: Real> Sampler<'a, T> {
    fn new(exact: &'a dyn Exact<T>, apex: Point) -> Self {
        Self { exact, apex, pieces: heapless::Vec::new(), squares: [0.0; 2] }
    }

    fn add(&mut self, triangle: Triangle, linear: Linear) {
        if self.pieces.push((triangle, linear)).is_ok() && self.pieces.is_full() {
            self.flush();
        }
    }

    fn add_sixteenths(&mut self, triangle: Triangle, linear: Linear) {
        for piece in quarters(triangle).into_iter().flat_map(quarters) {
            self.add(piece, linear);
        }
    }

    fn add_rings(&mut self, Triangle([a, b, c]): Triangle, corner: usize, linear: Linear) {
        let mut tip = Triangle([[a, b, c], [b, c, a], [c, a, b]].at(corner));
        for _ in 0..RINGS {
            let [inner, ring @ ..] = quarters(tip);
            ring.into_iter().flat_map(quarters).for_each(|piece| self.add(piece, linear));
            tip = inner;
        }
    }

    fn flush(&mut self) -> [f64; 2] {
        let [mut xs, mut ys, mut values, mut by_x, mut by_y] = [[[T::ZERO; 6]; BATCH]; 5];
        for (((triangle, _), xs), ys) in self.pieces.iter().zip(&mut xs).zip(&mut ys) {
            for ((x, y), (point, _)) in xs.iter_mut().zip(ys).zip(TRIANGLE) {
                let point = plus(self.apex, triangle.at(point));
                (*x, *y) = (T::of(point[0]), T::of(point[1]));
            }
        }
        let len = 6 * self.pieces.len();
        let [xs, ys, values, by_x, by_y] = [&mut xs, &mut ys, &mut values, &mut by_x, &mut by_y]
            .map(|array| array.as_flattened_mut().span_mut(0, len));
        self.exact.fill(xs, ys, values, by_x, by_y);
        for (index, (triangle, linear)) in self.pieces.iter().enumerate() {
            let [a, b, _] = triangle.0;
            // Rounding could move a point of so small a piece onto the singular vertex itself.
            let (size, place) = (minus(a, b), plus(self.apex, a));
            let resolution = 1024.0 * T::ULP;
            if dot(size, size) <= resolution * resolution * dot(place, place) {
                continue;
            }
            for (sample, (point, weight)) in (6 * index..len).zip(TRIANGLE) {
                let discrete = linear.value + dot(linear.gradient, minus(triangle.at(point), linear.origin));
                let off = values.at(sample).wide() - discrete;
                let slope = minus([by_x.at(sample).wide(), by_y.at(sample).wide()], linear.gradient);
                let weight = weight * triangle.area();
                self.squares = plus(self.squares, [weight * dot(slope, slope), weight * off * off]);
            }
        }
        self.pieces.clear();
        self.squares
    }
}

/// The first is at the first corner.
fn quarters(Triangle([a, b, c]): Triangle) -> [Triangle; 4] {
    let (ab, bc, ca) = (between(a, b, 0.5), between(b, c, 0.5), between(c, a, 0.5));
    [Triangle([a, ab, ca]), Triangle([ab, b, bc]), Triangle([ca, bc, c]), Triangle([bc, ca, ab])]
}
