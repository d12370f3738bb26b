//! A small solution for the writers' tests.

use super::Sampled;
use crate::model::{Group, Members, Model, Plane};

/// The plane x = 5.
pub(super) const UPRIGHT: Plane = Plane { origin: [5.0, 0.0, 0.0], axes: [[0.0, 1.0, 0.0], [0.0, 0.0, 1.0]] };

/// A function on the unit square, cut into `n` by `n` pairs of triangles.
pub(super) struct Grid {
    n: u32,
    u: fn(f64, f64) -> f64,
}

impl Grid {
    pub(super) fn new(n: u32, u: fn(f64, f64) -> f64) -> Self {
        Self { n, u }
    }

    /// The mesh that every grid refines, with overlapping groups in both dimensions.
    pub(super) fn model() -> Model {
        let group = |name: Option<&str>, tag, members| Group::new(name.map(String::from), tag, members);
        let points = vec![[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]];
        Model {
            groups: vec![
                group(None, 1, Members::Edges(vec![[0, 1], [1, 3]])),
                group(Some("base"), 2, Members::Edges(vec![[0, 1]])),
                group(Some("steel"), 7, Members::Triangles(vec![0])),
                group(Some("all of it"), 8, Members::Triangles(vec![0, 1])),
            ],
            ..Model::bare(points, vec![[0, 1, 3], [0, 3, 2]], crate::model::Origin::Mesh)
        }
        .with_curves(Vec::new())
    }

    fn node(&self, i: u32, j: u32) -> u32 {
        j * (self.n + 1) + i
    }

    fn position(&self, i: u32, j: u32) -> [f64; 2] {
        [i, j].map(|k| f64::from(k) / f64::from(self.n))
    }

    fn value(&self, i: u32, j: u32) -> f64 {
        let [x, y] = self.position(i, j);
        (self.u)(x, y)
    }
}

fn for_each_pair(count: u32, mut f: impl FnMut(u32, u32)) {
    (0..count).for_each(|j| (0..count).for_each(|i| f(i, j)));
}

impl Sampled for Grid {
    fn node_count(&self) -> usize {
        (self.n as usize + 1).pow(2)
    }

    fn cell_count(&self) -> usize {
        2 * (self.n as usize).pow(2)
    }

    fn for_each_node(&self, mut f: impl FnMut([f64; 2], f64)) {
        for_each_pair(self.n + 1, |i, j| f(self.position(i, j), self.value(i, j)));
    }

    fn for_each_cell(&self, mut f: impl FnMut([u32; 3], u32)) {
        for_each_pair(self.n, |i, j| {
            let (low, high) = (self.node(i, j), self.node(i + 1, j + 1));
            f([low, low + 1, high], u32::from(j > i));
            f([low, high, high - 1], u32::from(j >= i));
        });
    }

    fn for_each_flux_density(&self, mut f: impl FnMut([f64; 2])) {
        let n = f64::from(self.n);
        for_each_pair(self.n, |i, j| {
            let (low, high) = (self.value(i, j), self.value(i + 1, j + 1));
            let (right, above) = (self.value(i + 1, j), self.value(i, j + 1));
            f([n * (low - right), n * (right - high)]);
            f([n * (above - high), n * (low - above)]);
        });
    }

    fn for_each_curve_edge(&self, [a, b]: [u32; 2], mut f: impl FnMut([u32; 2])) {
        let along = |k: u32| {
            let blend = |from: u32, to: u32| from * (self.n - k) + to * k;
            self.node(blend(a % 2, b % 2), blend(a / 2, b / 2))
        };
        (0..self.n).for_each(|k| f([along(k), along(k + 1)]));
    }
}
