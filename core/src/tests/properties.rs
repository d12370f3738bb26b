use super::sample::*;
use crate::problem::Kind;
use crate::*;
use std::prelude::rust_2024::*;
use std::vec;

const SEEDS: u64 = 150;

#[test]
fn refinement_conforms_and_keeps_area() {
    for sample in (0..SEEDS).map(Sample::new) {
        let coarse_area =
            |triangle: [u32; 3]| area(triangle.map(|point| sample.points[point as usize])).abs();
        let length = |[a, b]: [[f64; 2]; 2]| support::geometry::distance(a, b);
        let boundary = |edges: std::collections::BTreeMap<[u32; 2], u32>, points: &[[f64; 2]]| -> f64 {
            assert!(edges.values().all(|&count| count <= 2));
            let outer = edges.into_iter().filter(|&(_, count)| count == 1);
            outer.map(|(edge, _)| length(edge.map(|point| points[point as usize]))).sum()
        };
        sample.solve(|_, solution| {
            let mesh = solution.mesh(sample.levels);
            let points: Vec<_> = mesh.nodes().map(|node| node.position).collect();
            assert_eq!(
                (points.len() as u64, mesh.cells().count() as u64),
                (mesh.size().nodes, mesh.size().triangles)
            );
            let mut areas = vec![0.0; sample.triangles.len()];
            for cell in mesh.cells() {
                let own = area(cell.nodes.map(|node| points[node as usize]));
                assert!(own > 0.0);
                areas[cell.triangle as usize] += own;
            }
            for (&triangle, &found) in sample.triangles.iter().zip(&areas) {
                assert_close(found, coarse_area(triangle), 1e-11);
            }
            // A hanging node would show as boundary inside the domain.
            let perimeter = boundary(edges(sample.triangles.iter().copied()), &sample.points);
            assert_close(boundary(edges(mesh.cells().map(|cell| cell.nodes)), &points), perimeter, 1e-11);
            let coarse = edges(sample.triangles.iter().copied());
            let outer = mesh.segments(|[a, b]| coarse[&[a.min(b), a.max(b)]] == 1);
            assert_close(
                outer.map(|s| length(s.nodes.map(|node| points[node as usize]))).sum(),
                perimeter,
                1e-11,
            );
        });
    }
}

/// The stencils and loads can only have solved the assembled system if they equal it.
#[test]
fn the_solution_solves_the_assembled_system() {
    for (seed, sample) in Sample::both(SEEDS) {
        sample.solve(|plan, solution| {
            assert_eq!(solution.stop(), Stop::Converged, "seed {seed}");
            let mut tied = std::collections::BTreeMap::new();
            let u: Vec<_> = solution.mesh(plan.levels()).nodes().map(|node| node.value).collect();
            let (mut residual, mut size, mut is_free) =
                (vec![0.0; u.len()], vec![0.0; u.len()], vec![true; u.len()]);
            let mut visit = |entry| {
                let (row, part) = match entry {
                    Entry::Matrix { row, column, value } => (row as usize, -value * u[column as usize]),
                    Entry::Load { row, value } => (row as usize, value),
                    Entry::Fixed { node, value } => {
                        assert_eq!(u[node as usize], value, "seed {seed}");
                        return is_free[node as usize] = false;
                    }
                    Entry::Tied { node, term } => {
                        assert_eq!(Some(u[node as usize]), solution.potential(term), "seed {seed}");
                        tied.insert(node as usize, term.index());
                        return;
                    }
                };
                residual[row] += part;
                size[row] += part.abs();
            };
            plan.assemble(&mut visit).unwrap();
            let mut homes = std::collections::BTreeMap::new();
            for (&node, &term) in &tied {
                let home = *homes.entry(term).or_insert(node);
                if home != node {
                    (residual[home], size[home]) = (residual[home] + residual[node], size[home] + size[node]);
                    (residual[node], is_free[node]) = (0.0, false);
                }
            }
            assert_eq!(is_free.iter().filter(|&&free| free).count() as u64, solution.size().unknowns);
            for node in (0..u.len()).filter(|&node| is_free[node]) {
                assert!(residual[node].abs() <= 1e-8 * size[node], "seed {seed}, node {node}");
            }
            let reactions = (0..u.len()).filter(|&node| !is_free[node]).map(|node| -residual[node]);
            let held = plan.system.terms.iter().filter(|(_, term)| term.kind == problem::Kind::Dirichlet);
            let mismatch = held.map(|(id, _)| solution.flux(id)).sum::<f64>() - reactions.sum::<f64>();
            assert!(mismatch.abs() <= 1e-10 * size.iter().sum::<f64>(), "seed {seed}");
        });
    }
}

#[test]
fn the_results_agree_with_the_fine_mesh() {
    for seed in 0..SEEDS {
        Sample::new(seed).solve(|plan, solution| {
            let mesh = solution.mesh(plan.levels());
            let nodes: Vec<_> = mesh.nodes().collect();
            let (mut energy, mut integral, scale) = (0.0, 0.0, solution.max().max(-solution.min()));
            for (index, (cell, density)) in mesh.cells().zip(mesh.flux_densities()).enumerate() {
                let corners = cell.nodes.map(|node| nodes[node as usize]);
                let shape = support::geometry::Triangle(corners.map(|node| node.position));
                let values = corners.map(|node| node.value);
                energy -= shape.area() * support::geometry::dot(density, shape.gradient(values));
                integral += shape.area() * values.iter().sum::<f64>() / 3.0;
                if index % 7 == 0 {
                    let probe = solution.probe(shape.at([0.2, 0.3, 0.5])).unwrap();
                    assert!(
                        (probe.value - support::geometry::weighted([0.2, 0.3, 0.5], values)).abs()
                            < 1e-8 * scale
                    );
                }
            }
            assert!((solution.energy() - energy).abs() <= 1e-9 * energy + 1e-20, "seed {seed}");
            assert!((solution.integral() - integral).abs() < 1e-11 * scale, "seed {seed}");
            assert_eq!(solution.max(), nodes.iter().map(|node| node.value).fold(f64::MIN, f64::max));
            assert_eq!(solution.min(), nodes.iter().map(|node| node.value).fold(f64::MAX, f64::min));
        });
    }
}

#[test]
fn fluxes_balance_the_source() {
    for seed in 0..SEEDS {
        let sample = Sample { has_fields: false, ..Sample::new(seed) };
        let heat = |(index, triangle): (u32, &[u32; 3])| {
            let source = if sample.regions[0].contains(&index) { -1.0 } else { 2.0 };
            source * area(triangle.map(|point| sample.points[point as usize])).abs()
        };
        sample.solve(|plan, solution| {
            let fluxes: Vec<_> = plan.system.terms.iter().map(|(id, _)| solution.flux(id)).collect();
            let net = fluxes.iter().sum::<f64>() + (0..).zip(&sample.triangles).map(heat).sum::<f64>();
            assert!(
                net.abs() < 1e-8 * fluxes.iter().map(|flux| flux.abs()).sum::<f64>(),
                "seed {seed}: {net}"
            );
        });
    }
}

#[test]
fn the_dissipation_gives_the_flux_that_the_residual_does() {
    let mut checked = 0;
    for (seed, sample) in Sample::both(100) {
        sample.with_problem(|problem| {
            with_solver::<f64, f64, _>(problem, Settings::new().tolerance(1e-12), |plan, solver| {
                for (term, _) in plan.system.terms.iter().filter(|(_, term)| !term.is_material()) {
                    solver.drive(Some(term)).unwrap();
                    // A driven inflow may have no way out.
                    let Ok(solution) = solver.solve() else { continue };
                    let (reading, flux) = (solution.gauge().read(Quantity::Flux(term)), solution.flux(term));
                    if reading.curvature.is_some() {
                        assert!(
                            (reading.value - flux).abs() < 1e-8 * (1.0 + flux.abs()),
                            "seed {seed}: {reading:?}, {flux}"
                        );
                        checked += 1;
                    }
                }
            });
        });
    }
    assert!(checked > 100, "only {checked} fluxes follow from it");
}

#[test]
fn the_work_of_a_load_has_the_square_of_the_algebraic_error() {
    let mut checked = 0;
    for (seed, sample) in Sample::both(250) {
        let readings = |tolerance| {
            let mut found = Vec::new();
            sample.with_problem(|problem| {
                with_solver::<f64, f64, _>(problem, Settings::new().tolerance(tolerance), |plan, solver| {
                    for (term, _) in plan.system.terms.iter().filter(|(_, term)| term.kind == Kind::Source) {
                        solver.drive(Some(term)).unwrap();
                        let Ok(solution) = solver.solve() else { continue };
                        found.extend(
                            [Quantity::Energy, Quantity::Integral].map(|what| solution.gauge().read(what)),
                        );
                    }
                });
            });
            found
        };
        for (rough, exact) in readings(1e-3).into_iter().zip(readings(1e-12)) {
            if rough.curvature.is_some() {
                let error = (rough.value - exact.value).abs();
                assert!(
                    error <= rough.noises()[0] + 1e-11 * exact.value.abs(),
                    "seed {seed}: {rough:?}, {error}"
                );
                assert!(rough.noises()[0] <= 1e-5 * exact.value.abs(), "seed {seed}: {rough:?}");
                checked += 1;
            }
        }
    }
    assert!(checked > 50, "only {checked} readings are stationary");
}

#[test]
fn results_do_not_depend_on_numbering_rotation_or_shift() {
    for seed in 0..SEEDS {
        let sample = Sample { has_fields: false, ..Sample::new(seed) };
        let results = |sample: &Sample| sample.solve(|_, s| (s.size(), s.energy(), s.integral()));
        let (size, energy, integral) = results(&sample);

        let (mut rng, mut renumbered) = (fastrand::Rng::with_seed(seed), sample.clone());
        let mut names: Vec<_> = (0..sample.points.len() as u32).collect();
        rng.shuffle(&mut names);
        (names.iter().zip(&sample.points))
            .for_each(|(&name, &point)| renumbered.points[name as usize] = point);
        renumbered.triangles.reverse();
        for triangle in &mut renumbered.triangles {
            *triangle = triangle.map(|point| names[point as usize]);
            rng.shuffle(triangle);
        }
        renumbered.curves.iter_mut().flatten().flatten().for_each(|point| *point = names[*point as usize]);
        renumbered
            .regions
            .iter_mut()
            .flatten()
            .for_each(|index| *index = sample.triangles.len() as u32 - 1 - *index);

        let moved = |change: &dyn Fn([f64; 2]) -> [f64; 2]| Sample {
            points: sample.points.iter().map(|&point| change(point)).collect(),
            ..sample.clone()
        };
        let rotated = moved(&|[x, y]| [0.6 * x - 0.8 * y, 0.8 * x + 0.6 * y]);
        let shifted = moved(&|[x, y]| [x + 1e6, y - 1e6]);
        for (other, tolerance) in [(renumbered, 1e-8), (rotated, 1e-8), (shifted, 1e-6)] {
            let found = results(&other);
            assert_eq!(found.0, size, "seed {seed}");
            assert!((found.1 - energy).abs() <= tolerance * energy + 1e-20, "seed {seed}");
            assert_close(found.2, integral, tolerance);
        }
    }
}

#[test]
fn the_stated_workspace_is_exactly_enough() {
    for (seed, sample) in Sample::both(SEEDS) {
        let (census, energy) = sample.solve(|plan, solution| (plan.census(), solution.energy()));
        let attempt = |words: usize| {
            sample.with_problem(|problem| {
                let mut words = garbage(words);
                let mut workspace = Workspace::new(&mut words);
                let plan = Plan::new(&problem, &mut workspace)?;
                let mut solver = Solver::<f64>::new(&plan, Settings::new().tolerance(1e-11), &mut workspace)?;
                Ok(solver.solve()?.energy())
            })
        };
        let words = Census::from_counts(&census.counts().collect::<Vec<_>>()).words::<f64>(sample.levels);
        assert_eq!(attempt(words), Ok(energy));
        assert!(matches!(attempt(words - 1), Err(Error::Workspace { needed, .. }) if needed >= words));
        let bound = Census::at_most(sample.points.len() as u32, sample.triangles.len() as u32, 8);
        assert!(seed >= SEEDS || bound.words::<f64>(sample.levels) >= words);
    }
}

#[test]
fn pausing_does_not_change_the_result() {
    for (_, sample) in Sample::both(SEEDS / 3) {
        let energy = sample.solve(|_, solution| solution.energy());
        sample.with_problem(|problem| {
            with_solver::<f64, f32, _>(problem, Settings::new().tolerance(1e-11), |_, solver| {
                let calls =
                    (0..1000).take_while(|_| solver.advance(1).unwrap().stop() == Stop::Paused).count();
                let solution = solver.solution().unwrap();
                assert_eq!((solution.stop(), solution.level()), (Stop::Converged, sample.levels));
                assert!(calls + 1 >= solution.iterations() as usize);
                assert!((solution.energy() - energy).abs() <= 1e-9 * energy + 1e-20);
            });
        });
    }
}

/// Large enough for many jobs on the finest levels.
#[test]
fn threads_and_vector_width_do_not_change_a_bit() {
    for (_, mut sample) in Sample::both(5) {
        sample.levels = if sample.triangles.len() > 8 { 6 } else { 7 } - u32::from(sample.is_quadratic);
        let bits = |settings: Settings| {
            sample.with_problem(|problem| {
                solve(problem, settings, |plan, solution| {
                    let values = solution.mesh(plan.levels()).nodes().map(|node| node.value);
                    let sums = [solution.energy(), solution.integral(), solution.flux(TermId::new(0))];
                    values.chain(sums).map(f64::to_bits).collect::<Vec<_>>()
                })
            })
        };
        let plain = bits(Settings::new().parallel(false).vectorized(false));
        assert!(bits(Settings::new().parallel(false)) == plain);
        #[cfg(feature = "rayon")]
        for threads in [2, 5] {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            assert!(pool.install(|| bits(Settings::new())) == plain);
        }
    }
}
