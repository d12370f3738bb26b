use crate::lattice::Lattice;
use crate::support::runner::dot;
use crate::tests::sample::{Sample, with_solver};
use crate::{Real, Settings};
use std::prelude::rust_2024::*;

fn check_preconditioner<P: Real>(tolerance: f64) {
    for (seed, mut sample) in Sample::both(100) {
        sample.levels = sample.levels.max(1);
        let mut rng = fastrand::Rng::with_seed(seed);
        sample.with_problem(|problem| {
            with_solver::<f64, P, _>(problem, Settings::new(), |plan, solver| {
                let context = super::context(plan, &solver.settings);
                let lattice = Lattice::of_elements(&plan.system.layout, plan.levels);
                let slots = lattice.slots;
                assert_eq!(solver.solve().unwrap().level(), plan.levels);
                let [(a, image_a), (b, image_b)] = [(); 2].map(|()| {
                    let residual: Vec<_> = (0..slots).map(|_| rng.f64() - 0.5).collect();
                    let multigrid = solver.preconditioner.cycle().unwrap();
                    multigrid.cycle(context, lattice, &residual, 1.0);
                    (residual, multigrid.top(context, lattice).0.z.to_vec())
                });
                let (own_a, own_b) = (dot(&a, &image_a), dot(&b, &image_b));
                assert_eq!(
                    own_a > 0.0 && own_b > 0.0,
                    plan.system.layout.census.size(plan.levels).unknowns > 0,
                    "seed {seed}"
                );
                let asymmetry = dot(&a, &image_b) - dot(&b, &image_a);
                assert!(asymmetry.abs() <= tolerance * libm::sqrt(own_a * own_b), "seed {seed}: {asymmetry}");
            });
        });
    }
}

#[test]
fn the_preconditioner_is_symmetric_and_positive() {
    check_preconditioner::<f64>(1e-10);
    check_preconditioner::<f32>(1e-2);
}
