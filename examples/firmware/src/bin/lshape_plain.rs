//! The L-shape at level 4 in `f32`, from a stored plan and with plain CG: the smallest image.

#![cfg_attr(target_os = "none", no_std, no_main)]

use firmware::generated::lshape::in_f32::{PLAIN_WORDS, PROBLEM, STORED_PLAN};
use kondra_core::{Plan, Solver};

firmware::main!(run());

fn run() -> firmware::Outcome {
    firmware::solve_lshape(
        "f32",
        firmware::memory!(PLAIN_WORDS)?,
        |workspace| Plan::restore(&PROBLEM, &STORED_PLAN, workspace),
        Solver::plain,
    )
}
