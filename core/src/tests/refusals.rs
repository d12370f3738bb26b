use super::sample::*;
use crate::*;

fn refusal(problem: Problem<'_, f64>) -> Option<Error> {
    let mut words = garbage(20_000);
    let mut workspace = Workspace::new(&mut words);
    let plan = Plan::new(&problem, &mut workspace);
    plan.and_then(|plan| Solver::<f64>::new(&plan, Settings::new(), &mut workspace)?.solve().map(|_| ()))
        .err()
}

#[test]
fn unsound_meshes_are_refused() {
    let points = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [2.0, 0.0], [f64::NAN, 0.0], [0.5, 2.0]];
    let of = |triangles: &[[u32; 3]]| refusal(Problem::new(Mesh::new(&points, triangles), &TORSION));
    assert_eq!(of(&[[0, 1, 2]]), None);
    assert_eq!(of(&[]), Some(Error::EmptyMesh));
    assert_eq!(of(&[[0, 1, 2], [0, 1, 9]]), Some(Error::MissingPoint { triangle: 1 }));
    assert_eq!(of(&[[0, 1, 3]]), Some(Error::DegenerateTriangle { triangle: 0 }));
    assert_eq!(of(&[[0, 1, 4]]), Some(Error::NonFinitePoint { point: 4 }));
    assert!(matches!(of(&[[0, 1, 2], [1, 0, 5]]), Some(Error::Overlap { .. })));
}

#[test]
fn unsound_terms_are_refused() {
    let (inner, outer) = (Group::curve(&[[0, 2]]), Group::curve(&[[1, 2]]));
    for (term, fault) in [
        (Term::conductivity(Group::DOMAIN, 0.0), Fault::Conductivity),
        (Term::robin(outer, -1.0, 0.0), Fault::TransferCoefficient),
        (Term::robin(inner, 1.0, 0.0), Fault::InteriorEdge),
        (Term::neumann(Group::DOMAIN, 1.0), Fault::WrongDimension),
        (Term::source(outer, 1.0), Fault::WrongDimension),
        (Term::dirichlet(Group::curve(&[]), 1.0), Fault::EmptyGroup),
        (Term::dirichlet(Group::curve(&[[1, 5]]), 1.0), Fault::MissingMember),
        (Term::source(Group::region(&[6]), 1.0), Fault::MissingMember),
    ] {
        let wanted = Error::Term { term: TermId::new(1), fault };
        assert_eq!(refusal(Problem::new(L_SHAPE, &[TORSION[0], term])), Some(wanted));
    }
}

#[test]
fn unsound_values_are_refused() {
    let root = |x: f64, _: f64| libm::sqrt(x);
    let terms = [TORSION[0], TORSION[1].times(&root)];
    assert!(
        matches!(refusal(Problem::new(L_SHAPE, &terms)), Some(Error::NonFiniteValue { at: [x, _], .. }) if x < 0.0)
    );
    let unbalanced = refusal(Problem::new(L_SHAPE, &[TORSION[1], Term::neumann(Group::BOUNDARY, -0.25)]));
    assert!(
        matches!(unbalanced, Some(Error::Unbalanced { imbalance, .. }) if (imbalance - 1.0).abs() < 1e-12)
    );
    for kappa in [0.0, 0.51, f64::NAN] {
        assert_eq!(refusal(Problem::new(L_SHAPE, &TORSION).kappa(kappa)), Some(Error::Kappa));
    }
    for levels in [16, 31, 64, u32::MAX] {
        assert_eq!(refusal(Problem::new(L_SHAPE, &TORSION).levels(levels)), Some(Error::TooLarge));
    }
    assert_eq!(Census::at_most(u32::MAX, u32::MAX, u32::MAX).words::<f64>(u32::MAX), usize::MAX);
}
