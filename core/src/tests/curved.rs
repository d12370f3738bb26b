use super::sample::*;
use crate::support::geometry::{Triangle, distance, weighted};
use crate::*;
use core::f64::consts::{FRAC_PI_2, LN_2, PI, TAU};
use std::prelude::rust_2024::*;

const FAN: [[u32; 3]; 4] = [[4, 0, 1], [4, 1, 2], [4, 2, 3], [4, 3, 0]];
const DISC: [[f64; 2]; 5] = [[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0], [0.0, 0.0]];
const RIM: [Curve; 4] = [
    Curve::arc([0, 1], FRAC_PI_2),
    Curve::arc([2, 1], -FRAC_PI_2),
    Curve::arc([2, 3], FRAC_PI_2),
    Curve::arc([3, 0], FRAC_PI_2),
];
const ROUND: Mesh<f64> = Mesh::new(&DISC, &FAN).curves(&RIM);

#[test]
fn a_disc_and_an_annulus_keep_the_optimal_rates() {
    let bowl = |x: f64, y: f64| (0.25 * (1.0 - x * x - y * y), [-0.5 * x, -0.5 * y]);
    assert_rates(Problem::new(ROUND, &TORSION), &bowl, 4, [1.0, 2.0]);
    let (ring, square) = (Ring::new([1.0, 2.0], 16), |x: f64, y: f64| x * x + y * y);
    let logarithm =
        |x, y| (1.0 - 0.5 * libm::log2(square(x, y)), [x, y].map(|along| -along / (LN_2 * square(x, y))));
    let terms = ring.capacitor();
    assert_rates(Problem::new(ring.mesh(), &terms), &logarithm, 4, [1.0, 2.0]);
    assert_rates(Problem::new(ring.mesh(), &terms).quadratic(), &logarithm, 3, [2.0, 3.0]);
}

#[test]
fn graded_vertices_on_an_arc_keep_them_too() {
    // The real part of sqrt(w), with w = i (1 - z) / (1 + z) the map onto a half plane, is zero on
    // the lower rim and insulated on the upper one. Its pole at z = -1 is kept out of the domain.
    let exact = |x: f64, y: f64| {
        let u = |x: f64, y: f64| {
            let (real, imaginary) = (2.0 * y, 1.0 - x * x - y * y);
            libm::sqrt(0.5 * (libm::hypot(real, imaginary) + real).abs() / ((1.0 + x) * (1.0 + x) + y * y))
        };
        let step = 1e-5 * libm::hypot(x - 1.0, y);
        (
            u(x, y),
            [u(x + step, y) - u(x - step, y), u(x, y + step) - u(x, y - step)]
                .map(|rise| rise / (2.0 * step)),
        )
    };
    let (triangles, curves, value) = ([FAN[0], FAN[3]], [RIM[0], RIM[3]], |x, y| exact(x, y).0);
    let terms = [
        Term::dirichlet(Group::curve(&[[1, 4], [4, 3]]), 1.0).times(&value),
        Term::dirichlet(Group::curve(&[[3, 0]]), 0.0),
    ];
    let problem = Problem::new(Mesh::new(&DISC, &triangles).curves(&curves), &terms);
    solve(problem, Settings::new(), |plan, _| {
        let corner = plan.corners().find(|corner| corner.position == [1.0, 0.0]).unwrap();
        assert_close(corner.exponent, 0.5, 1e-12);
    });
    assert_rates(problem, &exact, 6, [1.0, 2.0]);
}

#[test]
fn a_smooth_joint_is_no_corner_and_level_0_is_the_mesh_as_given() {
    let ring = Ring::new([1.0, 2.0], 16);
    solve(Problem::new(ring.mesh(), &ring.capacitor()).levels(5), Settings::new(), |plan, solution| {
        assert_eq!(plan.corners().len(), 0);
        assert_limit(&solution, Quantity::Energy, TAU / LN_2, 1e-5);
        assert_close(solution.mesh(0).area(), 24.0 * libm::sin(PI / 8.0), 1e-14);
        assert_close(solution.mesh(5).area(), 3.0 * PI, 1e-4);
        let rim = solution.mesh(5).nodes().filter(|node| node.value == 0.0);
        assert_eq!(
            rim.inspect(|node| assert_close(distance(node.position, [0.0; 2]), 2.0, 1e-15)).count(),
            512
        );
        // Between a chord and its arc, and just beyond that.
        let at = |radius: f64| solution.probe([radius * libm::cos(0.2), radius * libm::sin(0.2)]);
        assert!(
            at(1.99999).is_some_and(|probe| probe.value < 1e-4) && at(2.0001).is_none() && at(0.99).is_none()
        );
    });
}

#[test]
fn a_bezier_curve_gives_its_parabola() {
    let (points, control) =
        ([[-1.0, 0.0], [1.0, 0.0], [0.0, -2.0]], [[1.0 / 3.0, 2.0 / 3.0], [-1.0 / 3.0, 2.0 / 3.0]]);
    let curves = [Curve::bezier([1, 0], &control)];
    solve(
        Problem::new(Mesh::new(&points, &[[0, 1, 2]]).curves(&curves), &TORSION).levels(3),
        Settings::new(),
        |_, solution| {
            let top = solution.mesh(3).nodes().filter(|node| node.position[1] > 0.0 && node.value == 0.0);
            let on_parabola =
                |&Node { position: [x, y], .. }: &Node<f64>| assert_close(y, 0.5 * (1.0 - x * x), 1e-14);
            assert_eq!(top.inspect(on_parabola).count(), 7);
        },
    );
}

#[test]
fn a_curved_mesh_conforms_and_no_triangle_folds() {
    let curved = (0..300).map(Sample::rich).filter(|sample| !sample.arcs.is_empty());
    let count = curved
        .inspect(|sample| {
            sample.solve(|plan, solution| {
                let mesh = solution.mesh(plan.levels());
                let nodes: Vec<_> = mesh.nodes().collect();
                let mut whole = 0.0;
                for (index, cell) in mesh.cells().enumerate() {
                    let corners = cell.nodes.map(|node| nodes[node as usize]);
                    let shape = Triangle(corners.map(|node| node.position));
                    assert!(shape.doubled_area() > 0.0);
                    whole += shape.area();
                    let probe = (index % 7 == 0 && !sample.is_quadratic)
                        .then(|| solution.probe(shape.at([0.2, 0.3, 0.5])));
                    let wanted = weighted([0.2, 0.3, 0.5], corners.map(|node| node.value));
                    probe.flatten().iter().for_each(|probe| {
                        assert!((probe.value - wanted).abs() < 1e-7 * (1.0 + wanted.abs()))
                    });
                }
                // Triangles that overlapped, or left a gap, would not add up to what the boundary encloses.
                assert_close(mesh.area(), whole, if sample.is_quadratic { 0.02 } else { 1e-11 });
                let outer = |edges: std::collections::BTreeMap<_, u32>| {
                    edges.values().filter(|&&count| count == 1).count()
                };
                let coarse = edges(sample.triangles.iter().copied());
                let rim = mesh.segments(|[a, b]| coarse[&[a.min(b), a.max(b)]] == 1).count();
                assert_eq!(outer(edges(mesh.cells().map(|cell| cell.nodes))), rim);
            })
        })
        .count();
    assert!(count > 40);
}

#[test]
fn a_thin_coating_is_solved_only_if_its_diagonals_bend_with_it() {
    let ring = Ring::new([1.0, 1.002], 16);
    let terms = ring.capacitor();
    solve(Problem::new(ring.mesh(), &terms).levels(5), Settings::new(), |_, solution| {
        assert_limit(&solution, Quantity::Energy, TAU / libm::log(1.002), 1e-4);
    });
    let rims_alone = Problem::new(ring.mesh().curves(&ring.curves[..32]), &terms).levels(3);
    let outcome = with_solver::<f64, f32, _>(rims_alone, Settings::new(), |_, solver| solver.solve().err());
    assert!(matches!(outcome, Some(Error::Folded { .. })));
}

#[test]
fn unsound_curves_are_refused() {
    let wild = [
        Curve::arc([0, 2], 0.1),
        Curve::arc([0, 9], 0.1),
        Curve::arc([0, 1], 2.2),
        Curve::arc([0, 1], f64::NAN),
    ];
    for curve in wild
        .into_iter()
        .chain([Curve::bezier([0, 1], &[[0.5; 2]; 9]), Curve::bezier([0, 1], &[[f64::INFINITY; 2]])])
    {
        let (curves, mut words) = ([RIM[2], curve], garbage(10_000));
        let plan = Plan::new(&Problem::new(ROUND.curves(&curves), &TORSION), &mut Workspace::new(&mut words));
        assert_eq!(plan.err(), Some(Error::Curve { curve: 1 }));
    }
}

#[test]
fn curved_patches_take_as_few_iterations_as_straight_ones() {
    let ring = Ring::new([1.0, 2.0], 12);
    let terms = ring.capacitor();
    let [curved, straight] = [ring.mesh(), ring.mesh().curves(&[])].map(|mesh| {
        solve(Problem::new(mesh, &terms).levels(5), Settings::new(), |_, solution| solution.iterations())
    });
    assert!(curved <= straight + 1, "{curved} iterations, and {straight} if straight");
}
