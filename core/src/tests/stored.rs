use super::sample::*;
use crate::*;
use std::vec::Vec;

fn store(problem: &Problem<'_, f64>) -> Option<Vec<Word>> {
    let mut words = garbage(Plan::words(problem));
    Plan::new(problem, &mut Workspace::new(&mut words)).unwrap().stored(problem).map(Iterator::collect)
}

fn values(plan: &Plan<'_, f64>) -> Vec<u64> {
    let mut words = garbage(Solver::<f64>::words(&plan.census(), plan.levels()));
    let mut solver = Solver::<f64>::new(plan, Settings::new(), &mut Workspace::new(&mut words)).unwrap();
    solver.solve().unwrap().mesh(plan.levels()).nodes().map(|node| node.value.to_bits()).collect()
}

#[test]
fn a_restored_plan_gives_the_same_bits_with_other_data() {
    let stored = store(&Problem::new(L_SHAPE, &TORSION).levels(3)).unwrap();
    let field = |x: f64, y: f64| x - y;
    let terms = [Term::dirichlet(Group::BOUNDARY, 2.0), TORSION[1].times(&field)];
    let problem = Problem::new(L_SHAPE, &terms).levels(3);
    let mut words = garbage(Plan::words(&problem));
    let planned = Plan::new(&problem, &mut Workspace::new(&mut words)).unwrap();
    assert_eq!(
        values(&Plan::restore(&problem, &stored, &mut Workspace::new(&mut [])).unwrap()),
        values(&planned)
    );
}

#[test]
fn a_plan_with_any_feature_is_restored_and_tells_its_problem() {
    for sample in (0..60).map(Sample::rich) {
        let stored = sample.with_problem(|problem| store(&problem)).unwrap();
        let restore = |sample: &Sample| {
            sample.with_problem(|problem| {
                Plan::restore(&problem, &stored, &mut Workspace::new(&mut [])).map(|plan| values(&plan))
            })
        };
        assert_eq!(restore(&sample), Ok(sample.solve(|plan, _| values(plan))));
        assert_eq!(restore(&Sample { has_axis: !sample.has_axis, ..sample.clone() }), Err(Error::StoredPlan));
    }
}

#[test]
fn a_damaged_plan_is_refused() {
    let problem = Problem::new(L_SHAPE, &TORSION).levels(3);
    let stored = store(&problem).unwrap();
    for index in 0..stored.len() {
        let mut flipped = stored.clone();
        flipped[index] ^= 1 << (index % 64);
        for words in [&flipped, &stored[..index]] {
            assert_eq!(
                Plan::restore(&problem, words, &mut Workspace::new(&mut [])).err(),
                Some(Error::StoredPlan)
            );
        }
    }
}

#[test]
fn the_plan_of_another_problem_is_refused() {
    let terms =
        |k, h, edges| [Term::conductivity(Group::DOMAIN, k), Term::robin(Group::curve(edges), h, 0.0)];
    let (own, others) = (
        terms(1.0, 1.0, &[[1, 2]]),
        [terms(2.0, 1.0, &[[1, 2]]), terms(1.0, 2.0, &[[1, 2]]), terms(1.0, 1.0, &[[2, 3]])],
    );
    let problem = Problem::new(L_SHAPE, &own);
    let stored = store(&problem).unwrap();
    assert!(Plan::restore(&problem, &stored, &mut Workspace::new(&mut [])).is_ok());
    let moved: Vec<_> = L_SHAPE.points.iter().map(|&[x, y]| [x + 1.0, y]).collect();
    let changed =
        [problem.levels(1), problem.kappa(0.3), Problem::new(Mesh::new(&moved, L_SHAPE.triangles), &own)];
    for other in changed.into_iter().chain(others.iter().map(|terms| Problem::new(L_SHAPE, terms))) {
        assert_eq!(
            Plan::restore(&other, &stored, &mut Workspace::new(&mut [])).err(),
            Some(Error::StoredPlan)
        );
    }
}

#[test]
fn a_plan_that_needs_coarsening_is_not_stored() {
    for (columns, is_stored) in [(1500_u32, true), (1501, false)] {
        let points: Vec<_> = (0..2 * columns).map(|point| [point / 2, point % 2].map(f64::from)).collect();
        let triangles: Vec<_> = (0..2 * columns - 2).map(|first| [first, first + 1, first + 2]).collect();
        let terms = [Term::robin(Group::BOUNDARY, 1.0, 0.0)];
        assert_eq!(store(&Problem::new(Mesh::new(&points, &triangles), &terms)).is_some(), is_stored);
    }
}
