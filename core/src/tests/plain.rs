//! The solver without the cycle, held against the one with it.

use super::sample::{L_POINTS, L_TRIANGLES, Sample, garbage};
use crate::support::linked::live::lower_flags;
use crate::support::linked::{CYCLE, DIAGONAL};
use crate::*;
use std::vec::Vec;

fn with_plain<T: Real, R>(
    problem: Problem<'_, T>,
    settings: Settings,
    then: impl FnOnce(Result<Solver<'_, T>, Error>) -> R,
) -> R {
    lower_flags();
    let mut words = garbage(Plan::words(&problem));
    let plan = Plan::new(&problem, &mut Workspace::new(&mut words)).unwrap();
    let mut words = garbage(Solver::<T>::plain_words(&plan.census(), plan.levels()));
    then(Solver::plain(&plan, settings, &mut Workspace::new(&mut words)))
}

fn values(solution: &Solution<'_, f64>) -> Vec<f64> {
    solution.mesh(solution.level()).nodes().map(|node| node.value).collect()
}

#[test]
fn it_finds_what_the_cycle_does_and_knows_its_error() {
    let mut checked = 0;
    for (seed, sample) in Sample::both(60) {
        let (wanted, energy) = sample.solve(|_, solution| (values(&solution), solution.energy()));
        let settings = Settings::new().max_iterations(20_000);
        sample.with_problem(|problem| {
            with_plain(problem, settings.tolerance(1e-10), |solver| {
                let mut solver = match solver {
                    Err(Error::Ungrounded) => return,
                    solver => solver.unwrap(),
                };
                assert!(DIAGONAL.is_linked() && !CYCLE.is_linked());
                let solution = solver.solve().unwrap();
                let size = wanted.iter().fold(0.0, |size, value| value.abs().max(size));
                assert!(
                    values(&solution)
                        .iter()
                        .zip(&wanted)
                        .all(|(own, other)| (own - other).abs() <= 1e-5 * size),
                    "seed {seed}"
                );
                assert!((solution.energy() - energy).abs() <= 1e-8 * energy, "seed {seed}");
                checked += 1;
            });
        });
    }
    assert!(checked > 100, "only {checked} were solved");
}

#[test]
fn its_tolerance_holds_for_the_true_error() {
    let terms = [Term::dirichlet(Group::BOUNDARY, 0.0), Term::source(Group::DOMAIN, 1.0)];
    let problem = Problem::new(Mesh::new(&L_POINTS, &L_TRIANGLES), &terms).levels(5);
    let exact =
        super::sample::solve(problem, Settings::new().tolerance(1e-12), |_, solution| solution.energy());
    for tolerance in [1e-1, 1e-2, 1e-3, 1e-4] {
        with_plain(problem, Settings::new().tolerance(tolerance), |solver| {
            let mut solver = solver.unwrap();
            for source in [1.0, 1.2] {
                solver.set_value(TermId::new(1), source).unwrap();
                let solution = solver.solve().unwrap();
                // The error's energy is what the load's work, taken twice and less the energy, lacks.
                let exact = source * source * exact;
                let error =
                    libm::sqrt(1.0 - (2.0 * source * solution.integral() - solution.energy()) / exact);
                assert!(solution.stop() == Stop::Converged && error <= tolerance, "{error} for {tolerance}");
            }
        });
    }
}

#[test]
fn its_iterations_about_double_with_each_level() {
    let terms = [Term::dirichlet(Group::BOUNDARY, 0.0), Term::source(Group::DOMAIN, 1.0)];
    let problem = Problem::new(Mesh::new(&L_POINTS, &L_TRIANGLES), &terms);
    let counts = [3, 4, 5, 6].map(|level| {
        let settings = Settings::new().tolerance(1e-5).max_iterations(5000);
        with_plain(problem.levels(level), settings, |solver| solver.unwrap().solve().unwrap().iterations())
    });
    assert!(counts.windows(2).all(|pair| (3 * pair[0]..=5 * pair[0]).contains(&(2 * pair[1]))), "{counts:?}");
}

#[test]
fn it_refuses_a_part_with_no_ground() {
    let problem = Problem::<f64>::new(Mesh::new(&L_POINTS, &L_TRIANGLES), &[]).levels(1);
    with_plain(problem, Settings::new(), |solver| assert_eq!(solver.err(), Some(Error::Ungrounded)));
}
