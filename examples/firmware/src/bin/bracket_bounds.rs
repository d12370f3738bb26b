//! The bracket's guaranteed heat flow from solves in `f32`. Bounds need constant data, so its heater is even here.

#![cfg_attr(target_os = "none", no_std, no_main)]

use firmware::generated::even_bracket::in_f32::{BOUNDS_WORDS, PROBLEM, STORED_PLAN, conjugate};
use firmware::generated::even_bracket::terms::DIRICHLET_SINK;
use firmware::{Outcome, expect, show_interval};
use kondra_core::{Bounded, Plan, Prover, Workspace};

/// The heat that leaves through the foot, in W/m, from `kondra solve --bounds --accuracy 1e-8`.
const TRUE_HEAT: f64 = 133.829_012;

firmware::main!(run());

fn run() -> Outcome {
    let restore = |problem, stored| {
        Plan::restore(problem, stored, &mut Workspace::new(&mut [])).map_err(|_| "a plan is refused")
    };
    let (plan, other) =
        (restore(&PROBLEM, &STORED_PLAN)?, restore(&conjugate::PROBLEM, &conjugate::STORED_PLAN)?);
    let found = Prover::new(&PROBLEM, &plan, &other)
        .find(Bounded::Flux(&[DIRICHLET_SINK]), firmware::memory!(BOUNDS_WORDS)?);
    let [lower, upper] = found.map_err(|_| "the check refuses")?;
    show_interval("heat through the foot, in W/m:", [-upper, -lower]);
    firmware::show("f32", "lower", lower.to_bits());
    expect(lower, upper, 1e-3, "the interval is wide")?;
    (-upper..=-lower).contains(&TRUE_HEAT).then_some(()).ok_or("the interval misses the truth")
}
