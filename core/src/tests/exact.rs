use super::sample::*;
use crate::*;
use core::f64::consts::PI;
use std::prelude::rust_2024::*;

const L_ENERGY: f64 = 0.214_075_802_686_5;

/// The discrete values are from an independent SciPy implementation with a direct solver.
#[test]
fn the_graded_l_shape_has_the_known_discrete_energies() {
    for (levels, unknowns, energy) in [(1, 5, 0.057_647_789_514_867_06), (4, 705, 0.210_077_593_417_623_9)] {
        let problem = Problem::new(L_SHAPE, &TORSION).levels(levels).kappa(0.1);
        solve(problem, Settings::new().tolerance(1e-11), |_, solution| {
            assert_eq!(solution.size().unknowns, unknowns);
            assert_close(solution.energy(), energy, 1e-10);
        });
    }
}

#[test]
fn the_estimate_covers_the_true_error_at_every_level() {
    for (levels, kappa) in (3..8).flat_map(|levels| [(levels, 0.1), (levels, 0.23), (levels, 0.5)]) {
        solve(Problem::new(L_SHAPE, &TORSION).levels(levels).kappa(kappa), Settings::new(), |_, solution| {
            let estimate = solution.extrapolated(Quantity::Energy).unwrap();
            assert!((estimate.value - L_ENERGY).abs() <= estimate.error, "level {levels}, kappa {kappa}");
            assert!(levels < 7 || estimate.error < 0.5 * (L_ENERGY - solution.energy()));
        });
    }
}

#[test]
fn a_large_coarse_mesh_takes_few_iterations() {
    let mut rng = fastrand::Rng::with_seed(7);
    let (mut points, triangles) = grid(150, 150, || Some(rng.bool()));
    points.iter_mut().flatten().for_each(|x| *x = (*x + 0.3 * rng.f64()) / 150.0);
    let linear = |x: f64, y: f64| 1.0 + 2.0 * x - y;
    let terms = [Term::dirichlet(Group::BOUNDARY, 1.0).times(&linear)];
    solve(Problem::new(Mesh::new(&points, &triangles), &terms), Settings::new(), |_, solution| {
        assert!(solution.iterations() <= 30, "{} iterations", solution.iterations());
        assert_close(solution.probe([0.3, 0.6]).unwrap().value, 1.0, 1e-7);
    });
}

#[test]
fn level_0_takes_little_memory_and_needles_still_get_enough() {
    let (square, triangles) = grid(330, 330, || Some(true));
    for (stretch, most_bytes) in [(1.0, 600), (100.0, 720)] {
        let points: Vec<_> = square.iter().map(|&[x, y]| [stretch * x, y]).collect();
        solve(Problem::new(Mesh::new(&points, &triangles), &TORSION), Settings::new(), |plan, solution| {
            let bytes = 8 * plan.census().words::<f64>(0) as u64 / solution.size().unknowns;
            assert!(bytes <= most_bytes, "{bytes} bytes for each unknown");
            assert!(solution.iterations() <= 15, "{} iterations", solution.iterations());
        });
    }
}

#[test]
fn thin_layers_of_very_different_materials_take_few_iterations() {
    let (mut points, triangles) = grid(2, 5, || Some(true));
    let heights = [0.0, 1.0, 2.0, 3.0, 303.0, 304.0].map(|height| height / 300.0);
    points.iter_mut().for_each(|[_, y]| *y = heights[*y as usize]);
    let metal: Vec<_> = (4..8).chain(16..20).collect();
    let (bottom, left) = ([[0, 1], [1, 2]], [[12, 15]]);
    let terms = [
        Term::conductivity(Group::region(&metal), 1e4),
        Term::source(Group::DOMAIN, 1.0),
        Term::robin(Group::curve(&bottom), 10.0, 0.0),
        Term::dirichlet(Group::curve(&left), 1.0),
    ];
    for levels in [3, 5, 6] {
        solve(
            Problem::new(Mesh::new(&points, &triangles), &terms).levels(levels),
            Settings::new(),
            |_, solution| {
                assert_eq!(solution.stop(), Stop::Converged);
                assert!(solution.iterations() <= 20, "level {levels}: {} iterations", solution.iterations());
            },
        );
    }
}

#[test]
fn a_floating_part_has_mean_zero_beside_a_held_one() {
    let mut keep = [Some(true), None, Some(false)].into_iter();
    let (points, triangles) = grid(3, 1, || keep.next().flatten());
    let source = |x: f64, y: f64| 2.0 * PI * PI * libm::cos(PI * x) * libm::cos(PI * y);
    let terms = [
        Term::source(Group::region(&[0, 1]), 1.0).times(&source),
        Term::dirichlet(Group::curve(&[[2, 3]]), 5.0),
    ];
    solve(
        Problem::new(Mesh::new(&points, &triangles), &terms).levels(6),
        Settings::new(),
        |plan, solution| {
            assert_eq!((plan.floating_parts(), solution.stop()), (1, Stop::Converged));
            assert_close(solution.integral(), 5.0, 1e-8);
            assert_close(solution.extrapolated(Quantity::Energy).unwrap().value, PI * PI / 2.0, 1e-6);
        },
    );
}

#[test]
fn a_huge_robin_coefficient_keeps_the_flux() {
    let terms = [Term::robin(Group::BOUNDARY, 1e10, 20.0), TORSION[1]];
    solve(Problem::new(L_SHAPE, &terms).levels(6), Settings::new(), |_, solution| {
        assert_close(solution.flux(TermId::new(0)), -3.0, 1e-4);
    });
}

#[test]
fn data_whose_squares_underflow_do_not_pass_for_zero() {
    let terms = [TORSION[0], Term::source(Group::DOMAIN, 1e-200)];
    solve(Problem::new(L_SHAPE, &terms).levels(2), Settings::new(), |_, solution| {
        assert_eq!(solution.stop(), Stop::Breakdown);
    });
}

#[test]
fn a_constant_solution_converges() {
    let terms = [Term::robin(Group::BOUNDARY, 3.0, 20.0)];
    solve(Problem::new(L_SHAPE, &terms).levels(6), Settings::new().accuracy(1e-6), |_, solution| {
        assert_eq!(solution.stop(), Stop::Converged);
        assert_close(solution.min(), 20.0, 1e-12);
    });
}

#[test]
fn each_dirichlet_side_gets_its_own_flux_at_second_order() {
    let (points, triangles) = grid(1, 1, || Some(true));
    let harmonic = |x: f64, y: f64| libm::exp(x) * libm::cos(y);
    let terms =
        [Group::BOUNDARY, Group::curve(&[[1, 3]])].map(|group| Term::dirichlet(group, 1.0).times(&harmonic));
    let error = |levels| {
        let problem = Problem::new(Mesh::new(&points, &triangles), &terms).levels(levels);
        solve(problem, Settings::new(), |_, s| s.flux(TermId::new(1)) - libm::exp(1.0) * libm::sin(1.0))
    };
    assert_close(error(5) / error(6), 4.0, 0.05);
}

#[test]
fn true_errors_are_integrated_well_beside_a_corner() {
    // The solution is zero, so the errors are the norms of r^(1/2), which have closed forms.
    let terms = [Term::dirichlet(Group::BOUNDARY, 0.0)];
    let root = |x: f64, y: f64| {
        let r = libm::hypot(x, y);
        (libm::sqrt(r), [x, y].map(|along| 0.5 * along / (r * libm::sqrt(r))))
    };
    for kappa in [0.1, 0.5] {
        solve(Problem::new(L_SHAPE, &terms).levels(3).kappa(kappa), Settings::new(), |_, solution| {
            let (norms, asinh) = (solution.error(&root), libm::asinh(1.0));
            assert_close(norms.h1 * norms.h1, 1.5 * asinh, 1e-5);
            assert_close(norms.l2 * norms.l2, libm::sqrt(2.0) + asinh, 1e-6);
        });
    }
}

#[test]
fn new_values_are_solved_from_the_last_solution() {
    let problem = Problem::new(L_SHAPE, &TORSION).levels(4);
    with_solver::<f64, f32, _>(problem, Settings::new(), |_, solver| {
        let energy = solver.solve().unwrap().energy();
        solver.set_value(TermId::new(1), 1.0).unwrap();
        assert_eq!(solver.solve().unwrap().iterations(), 0);
        solver.set_value(TermId::new(1), 3.0).unwrap();
        solver.set_value(TermId::new(0), 7.0).unwrap();
        let solution = solver.solve().unwrap();
        assert_close(solution.energy(), 9.0 * energy, 1e-7);
        assert_eq!((solution.min(), solution.extrapolated(Quantity::Energy)), (7.0, None));
        solver.restart();
        assert_close(
            solver.solve().unwrap().extrapolated(Quantity::Energy).unwrap().value,
            9.0 * L_ENERGY,
            5e-3,
        );
    });
}

#[test]
fn single_precision_stops_at_its_limit_with_the_best_solution() {
    let points = L_POINTS.map(|point| point.map(|x| x as f32));
    let terms = [Term::dirichlet(Group::BOUNDARY, 0.0), Term::source(Group::DOMAIN, 1.0)];
    let problem = Problem::new(Mesh::new(&points, &L_TRIANGLES), &terms).levels(4).kappa(0.1);
    solve(problem, Settings::new().tolerance(1e-12), |_, solution| {
        assert_eq!(solution.stop(), Stop::PrecisionLimit);
        assert!(solution.iterations() < 15 && solution.algebraic_error() < 1e-6);
        assert_close(solution.energy(), 0.210_077_593_417_623_9, 2e-6);
    });
}

#[test]
fn a_jump_in_dirichlet_data_is_found() {
    let terms =
        [Term::dirichlet(Group::BOUNDARY, 0.0), Term::dirichlet(Group::curve(&[[2, 3], [3, 4]]), 1.0)];
    solve(Problem::new(L_SHAPE, &terms).levels(5), Settings::new(), |_, solution| {
        assert!(matches!(solution.dirichlet_jump(), Some([1.0 | -1.0, 1.0])));
        assert_eq!(solution.extrapolated(Quantity::Energy), None);
    });
}

#[test]
fn a_solution_that_drowns_in_rounding_is_not_taken_for_a_constant() {
    let points: std::vec::Vec<_> = L_SHAPE.points.iter().map(|point| point.map(|x| x as f32)).collect();
    let terms = [Term::dirichlet(Group::BOUNDARY, 5000.0), Term::source(Group::DOMAIN, 1.0)];
    let problem = Problem::new(Mesh::new(&points, L_SHAPE.triangles), &terms).levels(6);
    let mut words = garbage(100_000);
    let mut workspace = Workspace::new(&mut words);
    let plan = Plan::new(&problem, &mut workspace).unwrap();
    let mut solver = Solver::<f32>::new(&plan, Settings::new(), &mut workspace).unwrap();
    let solution = solver.solve().unwrap();
    assert!(solution.algebraic_error() > 0.032, "the rounding is too small for this test");
    assert_eq!(solution.stop(), Stop::PrecisionLimit);
}

#[test]
fn a_sweep_keeps_its_accuracy_at_a_steady_cost() {
    let problem = Problem::new(L_SHAPE, &TORSION).levels(9);
    let mut words = vec![0; Census::at_most(8, 6, 2).words::<f64>(9)];
    let mut workspace = Workspace::new(&mut words);
    let plan = Plan::new(&problem, &mut workspace).unwrap();
    let mut solver = Solver::<f64>::new(&plan, Settings::new().accuracy(1e-4), &mut workspace).unwrap();
    let level = solver.solve().unwrap().level();
    assert!(level < 8);
    for source in [2.0, 3.0, -1.0, 50.0, 0.1, 7.0] {
        solver.set_value(TermId::new(1), source).unwrap();
        let solution = solver.solve().unwrap();
        assert_eq!((solution.stop(), solution.level()), (Stop::Converged, level));
        assert_limit(&solution, Quantity::Energy, source * source * L_ENERGY, 1e-4);
    }
}
