//! Random problems, and ways to solve them.

use crate::problem::Members;
use crate::support::linked::live::lower_flags;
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
    pub(crate) arcs: Vec<([u32; 2], f64)>,
    pub(crate) has_axis: bool,
    pub(crate) is_quadratic: bool,
    /// The off-diagonal entry of the second material, over its conductivity.
    pub(crate) skew: f64,
    pub(crate) wells: Vec<u32>,
    /// A floating curve and a floating region.
    pub(crate) conductors: (Vec<[u32; 2]>, Vec<u32>),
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
            arcs: vec![],
            has_axis: false,
            is_quadratic: false,
            skew: 0.0,
            wells: vec![],
            conductors: (vec![], vec![]),
        }
    }

    /// The same, with each further feature by chance.
    pub(crate) fn rich(seed: u64) -> Self {
        let (mut rng, mut sample) = (Rng::with_seed(!seed), Self::new(seed));
        let height = sample.points.iter().map(|point| point[1]).fold(0.0, f64::max);
        let all = edges(sample.triangles.iter().copied());
        if rng.bool() && height > 0.9 {
            sample.arcs = all
                .keys()
                .filter_map(|&edge| if rng.bool() { Some((edge, 0.2 * (rng.f64() - 0.5))) } else { None })
                .collect();
        }
        (sample.has_axis, sample.is_quadratic) = (rng.bool(), rng.bool());
        sample.points.iter_mut().for_each(|point| point[0] += 0.1);
        sample.skew = if rng.bool() { 1.8 * (rng.f64() - 0.5) } else { 0.0 };
        sample.wells =
            sample.triangles.iter().filter(|_| rng.f64() < 0.1).map(|triangle| triangle[0]).collect();
        let held = sample.regions[1].iter().flat_map(|&triangle| sample.triangles[triangle as usize]);
        let mut taken: Vec<_> = sample.curves[0].iter().flatten().copied().chain(held).collect();
        let is_inside =
            |&triangle: &[u32; 3]| edges([triangle]).keys().filter(|edge| all[*edge] == 2).count() > 1;
        let is_free = |points: &[u32], taken: &[u32]| points.iter().all(|point| !taken.contains(point));
        sample.conductors.0 =
            all.keys().copied().filter(|edge| rng.f64() < 0.3 && is_free(edge, &taken)).take(2).collect();
        taken.extend(sample.conductors.0.iter().flatten());
        let free = (0..)
            .zip(&sample.triangles)
            .filter(|(_, triangle)| is_free(*triangle, &taken) && is_inside(triangle));
        sample.conductors.1 = free.map(|(index, _)| index).take(rng.usize(..3)).collect();
        sample
    }

    /// So many plain samples, and as many rich ones, with their seeds.
    pub(crate) fn both(count: u64) -> impl Iterator<Item = (u64, Self)> {
        (0..2 * count).map(move |seed| (seed, if seed < count { Self::new(seed) } else { Self::rich(seed) }))
    }

    pub(crate) fn terms(&self) -> Vec<Term<'_, f64>> {
        let vary = |term| if self.has_fields { Term::times(term, &quadratic) } else { term };
        let [fixed, inflow, robin] = self.curves.each_ref().map(|edges| Group::curve(edges));
        let [material, held] = self.regions.each_ref().map(|triangles| Group::region(triangles));
        let k = self.conductivity;
        // The first term keeps every part grounded, unless later ones cover all its boundary.
        let terms = [
            Term::robin(Group::BOUNDARY, 0.1, 0.0),
            Term::source(Group::DOMAIN, 2.0),
            vary(Term::source(material, -1.0)),
            if self.skew == 0.0 {
                Term::conductivity(material, k)
            } else {
                Term::anisotropic(material, [k, self.skew * k, k])
            },
            vary(Term::dirichlet(fixed, 0.5)),
            vary(Term::robin(inflow, 1e-2, 70.0)),
            vary(Term::robin(robin, 3.0, 1.5)),
            vary(Term::dirichlet(held, 0.5)),
            Term::source(Group::points(&self.wells), 0.7),
            Term::floating(Group::curve(&self.conductors.0), 0.3),
            Term::floating(Group::region(&self.conductors.1), -0.2),
        ];
        let is_empty = |term: &Term<'_, f64>| {
            matches!(term.members(), Members::Edges([]) | Members::Triangles([]) | Members::Points([]))
        };
        terms.into_iter().filter(|term| !is_empty(term)).collect()
    }

    pub(crate) fn with_problem<R>(&self, then: impl FnOnce(Problem<'_, f64>) -> R) -> R {
        let terms = self.terms();
        let curves: Vec<_> = self.arcs.iter().map(|&(ends, angle)| Curve::arc(ends, angle)).collect();
        let mesh = Mesh::new(&self.points, &self.triangles).curves(&curves);
        let problem = Problem::new(mesh, &terms).levels(self.levels);
        let problem = if self.has_axis { problem.axisymmetric() } else { problem };
        let problem = if self.is_quadratic { problem.quadratic() } else { problem };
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
    lower_flags();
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

/// A ring between two radii, or a part of one, with arcs along both rims and for its diagonals.
pub(crate) struct Ring {
    pub(crate) points: Vec<[f64; 2]>,
    pub(crate) triangles: Vec<[u32; 3]>,
    pub(crate) curves: Vec<Curve<'static>>,
    /// The inner and the outer one.
    pub(crate) rims: [Vec<[u32; 2]>; 2],
}

impl Ring {
    /// It starts at the negative y axis, and is cut into sectors of 22.5 degrees.
    pub(crate) fn new(radii: [f64; 2], sectors: u32) -> Self {
        let step = core::f64::consts::TAU / 16.0;
        let ray = |index: u32| {
            let angle = f64::from(index) * step;
            radii.map(|r| {
                [if index.is_multiple_of(8) { 0.0 } else { r * libm::sin(angle) }, -r * libm::cos(angle)]
            })
        };
        let quads = (0..sectors).map(|sector| [0, 1, 2, 3].map(|corner| (2 * sector + corner) % 32));
        let rims = [0, 1].map(|rim| quads.clone().map(|quad| [quad[rim], quad[rim + 2]]).collect::<Vec<_>>());
        let diagonals = quads.clone().map(|[a, .., d]| [a, d]);
        Self {
            points: (0..=sectors.min(15)).flat_map(ray).collect(),
            triangles: quads.flat_map(|[a, b, c, d]| [[a, b, d], [a, d, c]]).collect(),
            curves: rims
                .iter()
                .flatten()
                .copied()
                .chain(diagonals)
                .map(|ends| Curve::arc(ends, step))
                .collect(),
            rims,
        }
    }

    pub(crate) fn mesh(&self) -> Mesh<'_, f64> {
        Mesh::new(&self.points, &self.triangles).curves(&self.curves)
    }

    /// The inner rim at 1, and the outer one at 0.
    pub(crate) fn capacitor(&self) -> [Term<'_, f64>; 2] {
        [Term::dirichlet(Group::curve(&self.rims[0]), 1.0), Term::dirichlet(Group::curve(&self.rims[1]), 0.0)]
    }
}

/// Checks the rates in H1 and L2 from `level` to the next, and that iterations stay few.
#[track_caller]
pub(crate) fn assert_rates(problem: Problem<'_, f64>, exact: &dyn Exact<f64>, level: u32, wanted: [f64; 2]) {
    let [coarse, fine] = [level, level + 1].map(|level| {
        solve(problem.levels(level), Settings::new().tolerance(1e-11), |_, solution| {
            assert!(solution.iterations() <= 20, "{} iterations", solution.iterations());
            solution.error(exact)
        })
    });
    let rates = [libm::log2(coarse.h1 / fine.h1), libm::log2(coarse.l2 / fine.l2)];
    assert!((rates[0] - wanted[0]).abs() < 0.1 && (rates[1] - wanted[1]).abs() < 0.2, "rates {rates:?}");
}

/// Checks that a quantity's estimate holds, and is within a share of it.
#[track_caller]
pub(crate) fn assert_limit(solution: &Solution<'_, f64>, quantity: Quantity, truth: f64, within: f64) {
    let Estimate { value, error } = solution.extrapolated(quantity).unwrap();
    assert!(
        (value - truth).abs() <= error && error <= within * truth.abs(),
        "{value} ± {error:e} for {truth}"
    );
}
