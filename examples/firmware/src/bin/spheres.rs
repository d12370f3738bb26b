//! The capacitance of concentric spheres: curves, an axis and quadratic elements.

#![cfg_attr(target_os = "none", no_std, no_main)]

use firmware::generated::spheres::in_f32::{PROBLEM, SOLVER_WORDS, STORED_PLAN};
use firmware::generated::spheres::terms::DIRICHLET_INNER;
use firmware::{Outcome, expect, show, show_nodes};
use kondra_core::{Plan, Settings, Solver, Workspace};

/// 4 pi a b / (b - a), for the radii 1 and 3.5.
const CAPACITANCE: f64 = 17.592_918_86;

firmware::main!(run());

fn run() -> Outcome {
    let mut workspace = Workspace::new(firmware::memory!(SOLVER_WORDS)?);
    let plan = Plan::restore(&PROBLEM, &STORED_PLAN, &mut workspace).map_err(|_| "the plan is refused")?;
    let mut solver = Solver::<f32>::new(&plan, Settings::new(), &mut workspace);
    let solver = solver.as_mut().map_err(|_| "the solver is refused")?;
    let solution = solver.solve().map_err(|_| "the data are refused")?;
    show_nodes("f32", &solution);
    show("f32", "flux", solution.flux(DIRICHLET_INNER).to_bits());
    expect(solution.flux(DIRICHLET_INNER), CAPACITANCE, 1e-3, "the capacitance is wrong")
}
