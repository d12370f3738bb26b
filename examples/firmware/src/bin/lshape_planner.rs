//! The L-shape at level 4 in `f64`, planned on the board, to measure its flash and RAM.

#![cfg_attr(target_os = "none", no_std, no_main)]

use firmware::generated::lshape::in_f64::{PROBLEM, WORDS};
use kondra_core::{Plan, Solver};

firmware::main!(run());

fn run() -> firmware::Outcome {
    firmware::solve_lshape(
        "f64",
        firmware::memory!(WORDS)?,
        |workspace| Plan::new(&PROBLEM, workspace),
        Solver::new,
    )
}
