use super::sample::*;
use crate::*;
use core::f64::consts::{LN_2, PI, TAU};
use std::prelude::rust_2024::*;

const FIRST: TermId = TermId::new(0);

#[test]
fn concentric_spheres_have_their_capacitance_in_few_iterations() {
    let ring = Ring::new([1.0, 2.0], 8);
    let terms = ring.capacitor();
    let problem = Problem::new(ring.mesh(), &terms).axisymmetric();
    for levels in [4, 7] {
        solve(problem.levels(levels), Settings::new(), |plan, solution| {
            assert!(
                plan.corners().len() == 0 && solution.iterations() <= 8,
                "{} iterations",
                solution.iterations()
            );
            assert_limit(&solution, Quantity::Flux(FIRST), 8.0 * PI, 1e-3);
        });
    }
    let coulomb = |x: f64, y: f64| {
        let r = libm::hypot(x, y);
        (2.0 / r - 1.0, [x, y].map(|along| -2.0 * along / (r * r * r)))
    };
    assert_rates(problem.quadratic(), &coulomb, 3, [2.0, 3.0]);
}

#[test]
fn the_axis_takes_no_condition_and_may_not_be_crossed() {
    // Inside a ball of radius 2 with f = 1, u is (4 - r^2) / 6.
    let ring = Ring::new([0.0, 2.0], 8);
    let triangles: Vec<_> = ring.rims[1].iter().map(|&[a, b]| [0, a, b]).collect();
    let ball = Mesh::new(&ring.points, &triangles).curves(&ring.curves[8..16]);
    solve(Problem::new(ball, &TORSION).axisymmetric().levels(6), Settings::new(), |_, solution| {
        assert_limit(&solution, Quantity::Integral, 128.0 * PI / 45.0, 1e-5);
    });
    let refusal = |problem: Problem<'_, f64>| {
        Plan::new(&problem.axisymmetric(), &mut Workspace::new(&mut garbage(9999))).err()
    };
    assert!(matches!(refusal(Problem::new(L_SHAPE, &TORSION)), Some(Error::CrossesAxis { .. })));
    let on_axis = [Term::dirichlet(Group::curve(&[[0, 1]]), 1.0)];
    assert_eq!(
        refusal(Problem::new(ball, &on_axis)),
        Some(Error::Term { term: FIRST, fault: Fault::OnAxis })
    );
}

#[test]
fn the_tip_of_a_cone_has_the_root_of_a_legendre_function() {
    // Taylor's cone: P_(1/2) vanishes at 130.7099 degrees.
    let (sin, cos) = libm::sincos(130.7099_f64.to_radians());
    let points = [[0.0, 0.0], [0.0, 1.0], [1.0, 0.3], [sin, cos]];
    let terms = [Term::dirichlet(Group::curve(&[[0, 3]]), 1.0)];
    let problem = Problem::new(Mesh::new(&points, &[[0, 1, 2], [0, 2, 3]]), &terms).axisymmetric();
    solve(problem, Settings::new(), |plan, _| {
        assert_close(plan.corners().find(|corner| corner.position == [0.0; 2]).unwrap().exponent, 0.5, 1e-3);
    });
}

#[test]
fn turning_an_anisotropic_model_with_its_material_changes_nothing() {
    let results = |degrees: f64| {
        let (sin, cos) = libm::sincos(degrees.to_radians());
        let points = L_POINTS.map(|[x, y]| [cos * x - sin * y, sin * x + cos * y]);
        let (sin, cos) = libm::sincos((degrees + 45.0).to_radians());
        let tensor = [3.0 * cos * cos + sin * sin, 2.0 * sin * cos, 3.0 * sin * sin + cos * cos];
        let terms = [TORSION[0], TORSION[1], Term::anisotropic(Group::DOMAIN, tensor)];
        solve(
            Problem::new(Mesh::new(&points, &L_TRIANGLES), &terms).levels(4),
            Settings::new().tolerance(1e-12),
            |plan, solution| {
                // The map K^(-1/2) opens the corner from 270 to 300 degrees.
                assert_close(plan.corners().next().unwrap().exponent, 0.6, 1e-12);
                solution.energy()
            },
        )
    };
    assert_close(results(17.0), results(0.0), 1e-11);
}

#[test]
fn a_floating_core_takes_the_potential_of_its_inflow() {
    let ring = Ring::new([1.0, 2.0], 16);
    let terms = [Term::floating(Group::curve(&ring.rims[0]), 3.0), ring.capacitor()[1]];
    for levels in [4, 6] {
        solve(Problem::new(ring.mesh(), &terms).levels(levels), Settings::new(), |_, solution| {
            assert!(solution.iterations() <= 8, "{} iterations", solution.iterations());
            assert_limit(&solution, Quantity::Potential(FIRST), 3.0 * LN_2 / TAU, 1e-3);
            assert_close(solution.flux(TermId::new(1)), -solution.flux(FIRST), 1e-7);
        });
    }
    let touching = [terms[0], Term::dirichlet(Group::curve(&[[0, 1]]), 0.0)];
    let plan =
        Plan::new(&Problem::new(ring.mesh(), &touching), &mut Workspace::new(&mut garbage(99_999))).err();
    assert_eq!(plan, Some(Error::Term { term: FIRST, fault: Fault::Conductor }));
}

#[test]
fn driving_each_terminal_gives_a_symmetric_matrix_and_leaves_the_data() {
    let ramp = |x: f64, _: f64| x;
    let terms = [
        Term::dirichlet(Group::curve(&[[1, 2]]), 5.0).times(&ramp),
        Term::dirichlet(Group::curve(&[[4, 5]]), 0.0),
        Term::robin(Group::curve(&[[6, 7]]), 2.0, 9.0),
        TORSION[1].times(&ramp),
    ];
    with_solver::<f64, f32, _>(
        Problem::new(L_SHAPE, &terms).levels(4),
        Settings::new().tolerance(1e-12),
        |_, solver| {
            let mut fluxes = |driven: Option<u32>| {
                solver.drive(driven.map(TermId::new)).unwrap();
                let solution = solver.solve().unwrap();
                ([0, 1].map(|term| solution.flux(TermId::new(term))), solution.max())
            };
            let [before, first, second, after] = [None, Some(0), Some(1), None].map(&mut fluxes);
            assert_close(first.0[1], second.0[0], 1e-10);
            assert_eq!((before, first.1), (after, 1.0));
        },
    );
}

#[test]
fn a_source_along_an_interior_curve_makes_a_roof() {
    let (points, triangles) = grid(1, 2, || Some(true));
    let terms =
        [Term::dirichlet(Group::curve(&[[0, 1], [4, 5]]), 0.0), Term::neumann(Group::curve(&[[2, 3]]), 3.0)];
    solve(Problem::new(Mesh::new(&points, &triangles), &terms).levels(3), Settings::new(), |_, solution| {
        assert_close(solution.probe([0.3, 0.5]).unwrap().value, 0.75, 1e-8);
        assert_close(solution.flux(TermId::new(1)), 3.0, 1e-14);
    });
}

#[test]
fn a_well_has_no_finite_energy_but_the_rest_converges() {
    // By reciprocity, the integral of u is the well's strength times the torsion function there.
    let (points, triangles) = grid(2, 2, || Some(true));
    let terms = [TORSION[0], Term::source(Group::points(&[4]), 5.0)];
    solve(
        Problem::new(Mesh::new(&points, &triangles), &terms).levels(7),
        Settings::new(),
        |plan, solution| {
            assert_eq!(
                (plan.corners().next().unwrap().exponent, solution.extrapolated(Quantity::Energy)),
                (0.0, None)
            );
            assert_limit(&solution, Quantity::Integral, 10.0 * 0.147_342_706_563_027_6, 1e-4);
        },
    );
}
