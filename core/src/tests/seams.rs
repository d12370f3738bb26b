//! Periodic pairs and contacts, as firmware has them: in both precisions, and from a stored plan.

use crate::*;
use std::vec;
use std::vec::Vec;

/// Two unit squares side by side.
const POINTS: [[f64; 2]; 6] = [[0.0, 0.0], [1.0, 0.0], [2.0, 0.0], [0.0, 1.0], [1.0, 1.0], [2.0, 1.0]];
const TRIANGLES: [[u32; 3]; 4] = [[0, 1, 4], [0, 4, 3], [1, 2, 5], [1, 5, 4]];

fn resistances_add<T: Real>(tolerance: f64) {
    let points = POINTS.map(|point| point.map(T::of));
    let terms = [
        Term::periodic(Group::curve(&[[0, 3], [2, 5]]), T::of(3.0)),
        Term::contact(Group::curve(&[[1, 4]]), T::of(4.0)),
        Term::conductivity(Group::region(&[2, 3]), T::of(2.0)),
    ];
    for (levels, is_quadratic) in [(0, false), (1, false), (4, false), (0, true), (3, true)] {
        let problem = Problem::new(Mesh::new(&points, &TRIANGLES), &terms).levels(levels);
        let problem = if is_quadratic { problem.quadratic() } else { problem };
        let mut memory = vec![0; Plan::words(&problem)];
        let plan = Plan::new(&problem, &mut Workspace::new(&mut memory)).unwrap();
        let (stored, mut exact) =
            (plan.stored(&problem).unwrap().collect::<Vec<_>>(), vec![0; plan.census().words::<T>(levels)]);
        assert!(Plan::new(&problem, &mut Workspace::new(&mut exact)).is_ok());
        let workspace = &mut Workspace::new(&mut exact);
        let plan = Plan::restore(&problem, &stored, workspace).unwrap();
        let mut solver = Solver::<T>::new(&plan, Settings::new(), workspace).unwrap();
        for jump in [3.0, -1.0] {
            solver.set_value(TermId::new(0), T::of(jump)).unwrap();
            let solution = solver.solve().unwrap();
            let flux = solution.flux(TermId::new(0));
            assert!((flux - jump / (1.0 + 0.25 + 0.5)).abs() < tolerance, "level {levels}: {flux}");
            assert!(solution.integral().abs() < tolerance && solution.iterations() < 20);
        }
    }
}

#[test]
fn a_contact_and_two_materials_are_resistances_in_series() {
    resistances_add::<f64>(1e-6);
    resistances_add::<f32>(2e-3);
}

#[test]
fn edges_that_make_no_seam_are_refused() {
    let periodic = |edges| Term::periodic(Group::curve(edges), 0.0);
    for (term, fault) in [
        (periodic(&[[0, 3]]), Fault::Periodic),
        (periodic(&[[0, 3], [1, 4]]), Fault::Periodic),
        (periodic(&[[0, 3], [2, 5], [0, 3], [0, 1]]), Fault::Periodic),
        (periodic(&[[0, 3], [0, 5]]), Fault::MissingMember),
        (Term::contact(Group::curve(&[[0, 3]]), 1.0), Fault::Contact),
        (Term::contact(Group::DOMAIN, 1.0), Fault::WrongDimension),
    ] {
        let terms = [term];
        let problem = Problem::new(Mesh::new(&POINTS, &TRIANGLES), &terms);
        let refusal = Plan::new(&problem, &mut Workspace::new(&mut vec![0; Plan::words(&problem)])).err();
        assert_eq!(refusal, Some(Error::Term { term: TermId::new(0), fault }));
    }
}
