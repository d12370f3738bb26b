//! Random problems, and ways to solve them.

use crate::*;
use fastrand::Rng;
use std::collections::BTreeMap;
use std::prelude::rust_2024::*;
use std::vec;

pub(crate) const L_POINTS: [[f64; 2]; 8] =
    [[0., 0.], [1., 0.], [1., 1.], [0., 1.], [-1., 1.], [-1., 0.], [-1., -1.], [0., -1.]];
pub(crate) const L_TRIANGLES: [[u32; 3]; 6] =
    [[0, 1, 2], [0, 2, 3], [0, 3, 4], [0, 4, 5], [0, 5, 6], [0, 6, 7]];
pub(crate) const L_SHAPE: Mesh<f64> = Mesh::new(&L_POINTS, &L_TRIANGLES);
pub(crate) const TORSION: [Term<f64>; 2] =
    [Term::dirichlet(Group::BOUNDARY, 0.0), Term::source(Group::DOMAIN, 1.0)];

/// A grid of squares, each cut along one of its diagonals.
pub(crate) fn grid(
    columns: u32,
    rows: u32,
    mut keep: impl FnMut() -> Option<bool>,
) -> (Vec<[f64; 2]>, Vec<[u32; 3]>) {
    let points = (0..=rows).flat_map(|j| (0..=columns).map(move |i| [f64::from(i), f64::from(j)])).collect();
    let mut triangles = Vec::new();
    for a in (0..rows).flat_map(|j| (0..columns).map(move |i| j * (columns + 1) + i)) {
        let [b, c, d] = [a + 1, a + columns + 2, a + columns + 1];
        match keep() {
            Some(true) => triangles.extend([[a, b, c], [a, c, d]]),
            Some(false) => triangles.extend([[a, b, d], [b, d, c]]),
            None => {}
        }
    }
    (points, triangles)
}

/// How many triangles each edge has.
pub(crate) fn edges(triangles: impl IntoIterator<Item = [u32; 3]>) -> BTreeMap<[u32; 2], u32> {
    let mut counts = BTreeMap::new();
    for [a, b, c] in triangles {
        for (a, b) in [(a, b), (b, c), (c, a)] {
            *counts.entry([a.min(b), a.max(b)]).or_default() += 1;
        }
    }
    counts
}

pub(crate) fn area(points: [[f64; 2]; 3]) -> f64 {
    0.5 * support::geometry::Triangle(points).doubled_area()
}

/// A distorted grid with holes, two materials and every kind of condition.
#[derive(Debug, Clone)]
pub(crate) struct Sample {
    pub(crate) points: Vec<[f64; 2]>,
    pub(crate) triangles: Vec<[u32; 3]>,
    /// For Dirichlet, Neumann and Robin data.
    pub(crate) curves: [Vec<[u32; 2]>; 3],
    /// For a second material, and for Dirichlet data.
    pub(crate) regions: [Vec<u32>; 2],
    pub(crate) conductivity: f64,
    pub(crate) kappa: Option<f64>,
    pub(crate) levels: u32,
    pub(crate) has_fields: bool,
}

fn quadratic(x: f64, y: f64) -> f64 {
    1.0 + 0.3 * x - 0.2 * x * y + 0.1 * y * y
}

impl Sample {
    pub(crate) fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let (columns, rows, mut is_first) = (rng.u32(1..5), rng.u32(1..4), true);
        let keep = || (core::mem::take(&mut is_first) || rng.f64() < 0.8).then(|| rng.bool());
        let (mut points, triangles) = grid(columns, rows, keep);
        let (jitter, squeeze) = (0.4 * rng.f64(), [1.0, 1.0, 0.2, 0.02][rng.usize(..4)]);
        for [x, y] in &mut points {
            (*x, *y) = (*x + jitter * rng.f64(), squeeze * (*y + jitter * rng.f64()));
        }
        let mut curves = [vec![], vec![], vec![]];
        for (edge, count) in edges(triangles.iter().copied()) {
            match (count, rng.usize(..8)) {
                (1, 0..=2) | (2, 0) => curves[0].push(edge),
                (1, 3) => curves[1].push(edge),
                (1, 4 | 5) => curves[2].push(edge),
                _ => {}
            }
        }
        let mut pick = |share: f64| (0..triangles.len() as u32).filter(|_| rng.f64() < share).collect();
        let regions = [pick(0.4), pick(0.05)];
        Self {
            points,
            triangles,
            curves,
            regions,
            conductivity: [1.0, 5.0, 1e-3][rng.usize(..3)],
            kappa: rng.bool().then(|| 0.05 + 0.45 * rng.f64()),
            levels: rng.u32(0..4),
            has_fields: true,
        }
    }

    pub(crate) fn terms(&self) -> Vec<Term<'_, f64>> {
        let vary = |term: Term<'static, f64>| if self.has_fields { term.times(&quadratic) } else { term };
        let [fixed, inflow, robin] = self.curves.each_ref().map(|edges| Group::curve(edges));
        let [material, held] = self.regions.each_ref().map(|triangles| Group::region(triangles));
        let all = Group::BOUNDARY;
        let on = |group, term: Term<'static, f64>| Term { group, ..vary(term) };
        // The first term keeps every part from floating, unless later ones cover all its boundary.
        let terms = [
            Term::robin(all, 0.1, 0.0),
            Term::source(Group::DOMAIN, 2.0),
            on(material, Term::source(all, -1.0)),
            Term::conductivity(material, self.conductivity),
            on(fixed, Term::dirichlet(all, 0.5)),
            on(inflow, Term::robin(all, 1e-2, 70.0)),
            on(robin, Term::robin(all, 3.0, 1.5)),
            on(held, Term::dirichlet(all, 0.5)),
        ];
        let is_empty = |term: &Term<'_, f64>| {
            matches!(term.group.0, problem::Members::Edges([]) | problem::Members::Triangles([]))
        };
        terms.into_iter().filter(|term| !is_empty(term)).collect()
    }

    pub(crate) fn with_problem<R>(&self, then: impl FnOnce(Problem<'_, f64>) -> R) -> R {
        let terms = self.terms();
        let problem = Problem::new(Mesh::new(&self.points, &self.triangles), &terms).levels(self.levels);
        then(self.kappa.map_or(problem, |kappa| problem.kappa(kappa)))
    }

    pub(crate) fn solve<R>(&self, then: impl FnOnce(&Plan<'_, f64>, Solution<'_, f64>) -> R) -> R {
        self.with_problem(|problem| solve(problem, Settings::new().tolerance(1e-11), then))
    }
}

pub(crate) fn garbage(words: usize) -> Vec<Word> {
    let mut rng = Rng::with_seed(words as u64);
    (0..words).map(|_| if rng.bool() { u64::MAX } else { rng.u64(..) }).collect()
}

pub(crate) fn with_solver<T: Real, P: Real, R>(
    problem: Problem<'_, T>,
    settings: Settings,
    then: impl FnOnce(&Plan<'_, T>, &mut Solver<'_, T, P>) -> R,
) -> R {
    let mut words = garbage(Plan::words(&problem));
    let plan = Plan::new(&problem, &mut Workspace::new(&mut words)).unwrap();
    let mut words = garbage(Solver::<T, P>::words(&plan.census(), plan.levels()));
    then(&plan, &mut Solver::new(&plan, settings, &mut Workspace::new(&mut words)).unwrap())
}

pub(crate) fn solve<T: Real, R>(
    problem: Problem<'_, T>,
    settings: Settings,
    then: impl FnOnce(&Plan<'_, T>, Solution<'_, T>) -> R,
) -> R {
    with_solver::<T, f32, R>(problem, settings, |plan, solver| then(plan, solver.solve().unwrap()))
}

#[track_caller]
pub(crate) fn assert_close(found: f64, wanted: f64, tolerance: f64) {
    assert!((found - wanted).abs() <= tolerance * wanted.abs(), "{found} is not {wanted} to {tolerance:e}");
}
