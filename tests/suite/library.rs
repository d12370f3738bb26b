//! What a program gets from the crates, beside the command line's results.

use crate::{assert_limit, assert_near};
use kondra_io::kondra_core::{
    self, Fault, Group, Mesh, Plan, Problem, Settings, Solver, Term, TermId, Workspace,
};
use kondra_io::{ErrorKind, Expression, Job, Kappa, MeshArrays};
use kondra_tests::open;
use std::error::Error;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

const SQUARE: [[f64; 2]; 4] = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
const HALVES: [[u32; 3]; 2] = [[0, 1, 2], [0, 2, 3]];

#[test]
fn faulty_arrays_are_refused_by_place() {
    let mut infinite = SQUARE;
    infinite[2][0] = f64::INFINITY;
    let faults = [
        (MeshArrays::new(&SQUARE, &[[1, 2, 4]]), "index 4 in the triangles"),
        (MeshArrays::new(&SQUARE, &[[0, 1, 2], [0, 1, 1]]), "triangle 1"),
        (MeshArrays::new(&infinite, &HALVES), "point 2"),
        (MeshArrays::new(&SQUARE, &HALVES).region("steel", &[2]), "\"steel\" is beyond the 2 triangles"),
        (MeshArrays::new(&SQUARE, &HALVES).curve("rim", &[[0, 9]]), "\"rim\" is beyond the 4 points"),
    ];
    for (arrays, words) in faults {
        let error = arrays.into_model().unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
}

#[test]
fn a_closure_with_a_hot_spot_or_a_step_keeps_an_honest_estimate() {
    let square = Job::new(MeshArrays::new(&SQUARE, &HALVES).into_model().unwrap()).dirichlet("all", 0.0);
    let spot =
        Expression::from_fn(|x, y| (-((x - 0.3).powi(2) + (y - 0.6).powi(2)) / 0.03_f64.powi(2)).exp());
    let heat = -std::f64::consts::PI * 0.03_f64.powi(2);
    assert_limit(square.clone().source(None, spot).solve().unwrap().extrapolated_flux("all"), heat, 1e-3);
    let step = Expression::from_fn(|x, _| f64::from(x < 0.3));
    let report = square.source(None, step).solve().unwrap();
    assert_near(report.flux("all"), -0.3, 0.01);
    assert!(report.extrapolated_flux("all").is_none_or(|(limit, error)| (limit + 0.3).abs() <= error));
}

#[test]
fn the_default_problem_has_a_flux_through_all() {
    assert_near(open("examples/lshape.msh").levels(3).solve().unwrap().flux("all"), -3.0, 1e-6);
}

#[test]
fn a_study_and_an_info_give_their_numbers() {
    let job = open("examples/lshape.msh").levels(4).kappas([Kappa::Fixed(0.1)]);
    let (study, info) = (job.study().unwrap(), job.info().unwrap());
    assert_near(study.runs()[0].levels[4].energy, 0.210_077_593_417_6, 1e-8);
    assert_eq!(info.levels()[4].size.unknowns, 705);
    assert_near(info.corners()[0].exponent, 2.0 / 3.0, 1e-12);
}

#[test]
fn a_missing_file_has_its_source() {
    let error = Job::open("no such file").unwrap_err();
    assert_eq!(
        error.source().unwrap().downcast_ref::<std::io::Error>().unwrap().kind(),
        std::io::ErrorKind::NotFound
    );
}

#[test]
fn a_stopped_job_writes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let job = open("examples/lshape.msh").outputs([folder.path().join("u.vtu")]);
    assert_eq!(
        job.stop_when(Arc::new(AtomicBool::new(true))).solve().unwrap_err().kind(),
        ErrorKind::Unfinished
    );
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

#[test]
fn the_kernel_gives_its_mesh_without_a_solve_and_no_flux_for_no_term() {
    let job = open("examples/lshape.msh");
    let terms = [Term::dirichlet(Group::BOUNDARY, 1.0)];
    let problem = Problem::new(Mesh::new(job.model().points(), job.model().triangles()), &terms).levels(3);
    let mut memory = vec![0; 50_000];
    let mut workspace = Workspace::new(&mut memory);
    let plan = Plan::new(&problem, &mut workspace).unwrap();
    let nearest =
        plan.mesh(6).unwrap().positions().map(|[x, y]| x.hypot(y)).filter(|&r| r > 0.0).fold(1.0, f64::min);
    assert_near(nearest, plan.corners().next().unwrap().kappa.powi(6), 1e-15);
    assert!(plan.mesh(40).is_none());

    let mut solver = Solver::<f64>::new(&plan, Settings::new(), &mut workspace).unwrap();
    let solution = solver.solve().unwrap();
    assert!(solution.mesh(3).nodes().map(|node| node.position).eq(plan.mesh(3).unwrap().positions()));
    assert!(solution.flux(TermId::new(1)).is_nan());
    assert_eq!(solution.extrapolated(kondra_core::Quantity::Flux(TermId::new(1))), None);
}

#[test]
fn a_second_field_is_refused() {
    let field = |x: f64, _: f64| x;
    let terms = [Term::dirichlet(Group::BOUNDARY, 1.0).times(&field).times(&field)];
    let problem = Problem::new(Mesh::new(&SQUARE, &HALVES), &terms);
    let error = Plan::new(&problem, &mut Workspace::new(&mut [0; 1000])).unwrap_err();
    assert!(matches!(error, kondra_core::Error::Term { fault: Fault::SecondField, .. }));
}
