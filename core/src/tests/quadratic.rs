use super::sample::*;
use crate::support::geometry::{Triangle, dot};
use crate::*;
use std::prelude::rust_2024::*;
use std::vec;

/// The stiffness is assembled here from the gradients of the six basis functions, by the rule of the
/// three midpoints, which is exact for them. The load of a constant is a third at each midpoint.
#[test]
fn the_solution_solves_plain_quadratic_assembly() {
    for seed in 0..100 {
        let sample = Sample::new(seed);
        let material = Group::region(&sample.regions[0]);
        let terms = [TORSION[0], TORSION[1], Term::conductivity(material, sample.conductivity)];
        let terms = &terms[..if sample.regions[0].is_empty() { 2 } else { 3 }];
        let problem = Problem::new(Mesh::new(&sample.points, &sample.triangles), terms).levels(sample.levels);
        solve(problem.kappa(0.2).quadratic(), Settings::new().tolerance(1e-12), |_, solution| {
            let mesh = solution.mesh(sample.levels);
            let nodes: Vec<_> = mesh.nodes().collect();
            let (mut residual, mut size) = (vec![0.0; nodes.len()], vec![0.0; nodes.len()]);
            for cell in mesh.graded().quadratic_cells() {
                let own = cell.nodes.map(|node| node as usize);
                let shape = Triangle([0, 1, 2].map(|corner| nodes[own[corner]].position));
                let k = if sample.regions[0].contains(&cell.triangle) { sample.conductivity } else { 1.0 };
                for side in 0..3 {
                    let hat = |corner: usize| if corner == (side + 2) % 3 { 0.0 } else { 0.5 };
                    let gradients = [0, 1, 2, 3, 4, 5].map(|node: usize| {
                        let (mut slopes, [a, b]) = ([0.0; 3], [node % 3, (node + 1) % 3]);
                        (slopes[a], slopes[b]) =
                            if node < 3 { (4.0 * hat(a) - 1.0, 0.0) } else { (4.0 * hat(b), 4.0 * hat(a)) };
                        shape.gradient(slopes)
                    });
                    residual[own[3 + side]] += shape.area() / 3.0;
                    for (row, column) in (0..36).map(|entry| (entry / 6, entry % 6)) {
                        let part = k * shape.area() / 3.0
                            * dot(gradients[row], gradients[column])
                            * nodes[own[column]].value;
                        residual[own[row]] -= part;
                        size[own[row]] += part.abs();
                    }
                }
            }
            let free = (0..nodes.len()).filter(|&node| nodes[node].value != 0.0);
            let count = free
                .inspect(|&node| assert!(residual[node].abs() <= 1e-8 * size[node], "seed {seed}"))
                .count();
            assert_eq!(count as u64, solution.size().unknowns);
        });
    }
}

/// The values are NGSolve's on the same meshes.
#[test]
fn the_graded_l_shape_has_the_known_galerkin_energies() {
    for (levels, unknowns, energy) in [(0, 5, 0.177_884_615_384_613_6), (3, 705, 0.213_750_746_152_766_65)] {
        solve(
            Problem::new(L_SHAPE, &TORSION).levels(levels).kappa(0.05).quadratic(),
            Settings::new().tolerance(1e-11),
            |_, solution| {
                assert_eq!(solution.size().unknowns, unknowns);
                assert_close(solution.energy(), energy, 1e-10);
            },
        );
    }
}

#[test]
fn a_quadratic_is_exact_under_every_condition_and_on_coarser_meshes() {
    let u = |x: f64, y: f64| x * x + x * y + 2.0 * y * y;
    let (inflow, ambient, one) =
        (|x: f64, y: f64| 2.0 * x + y, |x, y| u(x, y) + (x + 4.0 * y) / 3.0, |_, _| 1.0);
    let terms = [
        Term::dirichlet(Group::BOUNDARY, 1.0).times(&u),
        Term::source(Group::DOMAIN, -6.0),
        Term::source(Group::region(&[1, 4]), -6.0).times(&one),
        Term::neumann(Group::curve(&[[1, 2]]), 1.0).times(&inflow),
        Term::robin(Group::curve(&[[2, 3], [3, 4]]), 3.0, 1.0).times(&ambient),
        Term::dirichlet(Group::curve(&[[4, 5]]), 1.0).times(&u),
    ];
    solve(
        Problem::new(L_SHAPE, &terms).levels(2).quadratic(),
        Settings::new().tolerance(1e-13),
        |_, solution| {
            assert!(solution.error(&|x, y| (u(x, y), [2.0 * x + y, x + 4.0 * y])).h1 < 1e-10);
            assert_close(solution.probe([-0.3, 0.45]).unwrap().gradient[1], 1.5, 1e-10);
            assert_close(solution.flux(TermId::new(5)), 1.5, 1e-10);
            for Node { position: [x, y], value } in solution.mesh(0).nodes().chain(solution.mesh(1).nodes()) {
                assert!((value - u(x, y)).abs() < 1e-11);
            }
        },
    );
}

#[test]
fn convex_corners_wider_than_a_right_angle_are_graded() {
    let points = [[0.0, 0.0], [2.0, 0.0], [1.0, 1.0], [0.0, 1.0], [1.0, 0.0]];
    let problem = Problem::new(Mesh::new(&points, &[[0, 4, 2], [4, 1, 2], [0, 2, 3]]), &TORSION).quadratic();
    solve(problem, Settings::new(), |plan, _| {
        let corners: Vec<_> = plan.corners().collect();
        assert_eq!((corners.len(), corners[0].position, corners[0].rate()), (1, [1.0; 2], 2.0));
        assert_close(corners[0].exponent, 4.0 / 3.0, 1e-12);
    });
}
