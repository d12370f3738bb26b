//! The L-shape at level 4 in `f32`, from a stored plan, to measure its flash and RAM.

#![cfg_attr(target_os = "none", no_std, no_main)]

use firmware::generated::lshape::in_f32::{PROBLEM, SOLVER_WORDS, STORED_PLAN};
use kondra_core::{Plan, Solver};

firmware::main!(run());

fn run() -> firmware::Outcome {
    firmware::solve_lshape(
        "f32",
        firmware::memory!(SOLVER_WORDS)?,
        |workspace| Plan::restore(&PROBLEM, &STORED_PLAN, workspace),
        Solver::new,
    )
}
