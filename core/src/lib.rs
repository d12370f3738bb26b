//! Solves `-div(k grad u) = f` on a triangle mesh, with no heap and no panic.
//!
//! A [`Plan`] finds the corners, crack tips and meetings of materials where the solution is
//! singular. A [`Solver`] refines the mesh toward them and solves by multigrid, without ever
//! storing the fine mesh or its matrix.
//!
//! ```
//! use kondra_core::*;
//!
//! // An L-shaped plate, heated evenly and held at zero all round.
//! const POINTS: [[f32; 2]; 8] =
//!     [[0., 0.], [1., 0.], [1., 1.], [0., 1.], [-1., 1.], [-1., 0.], [-1., -1.], [0., -1.]];
//! const TRIANGLES: [[u32; 3]; 6] = [[0, 1, 2], [0, 2, 3], [0, 3, 4], [0, 4, 5], [0, 5, 6], [0, 6, 7]];
//! const TERMS: [Term<f32>; 2] = [Term::dirichlet(Group::BOUNDARY, 0.0), Term::source(Group::DOMAIN, 1.0)];
//! const PROBLEM: Problem<f32> = Problem::new(Mesh::new(&POINTS, &TRIANGLES), &TERMS).levels(4);
//!
//! // `kondra embed` writes these counts. For a mesh that comes at run time, see `Solver::words`.
//! const CENSUS: Census = Census::from_counts(&[8, 6, 2, 1, 8, 0, 0, 0, 13, 8, 0, 0, 0, 6, 6, 0, 0, 1, 6]);
//! const WORDS: usize = CENSUS.words::<f32>(4);
//! assert!(size_of::<[Word; WORDS]>() < 28_000);
//! static MEMORY: std::sync::Mutex<[Word; WORDS]> = std::sync::Mutex::new([0; WORDS]);
//!
//! let mut memory = MEMORY.lock().unwrap(); // In firmware: `cortex_m::singleton!` or a `StaticCell`.
//! let mut workspace = Workspace::new(&mut *memory);
//! let plan = Plan::new(&PROBLEM, &mut workspace)?;
//! let mut solver = Solver::<f32>::new(&plan, Settings::new(), &mut workspace)?;
//! let solution = solver.solve()?;
//!
//! assert_eq!(solution.stop(), Stop::Converged);
//! assert!((solution.probe([-0.5, 0.5]).unwrap().value - 0.131).abs() < 0.002);
//! assert!((solution.flux(TermId::new(0)) + 3.0).abs() < 0.001); // All the heat leaves.
//! # Ok::<(), Error>(())
//! ```
//!
//! # Promises
//! 1. The caller owns all memory. [`Census::words`] tells the size beforehand, at compile time too.
//! 2. Nothing panics or recurses, and every loop has a bound. Bad input is an [`Error`].
//! 3. Everything is generic over `f32` and `f64`.
//! 4. Results have the same bits on every target, vector width and thread count.
//!
//! # Features
//! - `alloc` adds `allocate`, for a workspace on the heap.
//! - `rayon` runs large passes on the current rayon pool.

#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc;

// The layers, from the bottom. Each imports only from those before it.
mod support;

mod problem;

mod mesh;

mod grading;

mod bounds;

mod lattice;

mod assembly;

mod multigrid;

mod cg;

mod plan;

mod extrapolation;

mod solution;

mod solver;

mod pairing;

pub use assembly::plain::Entry;
pub use bounds::data::Refusal;
pub use bounds::quantity::Bounded;
pub use extrapolation::{Estimate, Reading, Series};
pub use grading::Corner;
pub use lattice::census::{Census, Size};
pub use lattice::graded::{Cell, GradedMesh, QuadraticCell, Segment};
pub use lattice::locate::Place;
pub use pairing::whole::Prover;
pub use plan::Plan;
pub use problem::{Curve, Error, Fault, Field, Group, Mesh, Problem, Term, TermId};
pub use solution::{Exact, FineMesh, Gauge, Node, Norms, Part, Peak, Probe, Quantity, Solution, Stop};
pub use solver::{Settings, Solver, Status};
pub use support::real::Real;
#[cfg(feature = "alloc")]
pub use support::workspace::allocate;
pub use support::workspace::{Word, Workspace};

/// What `kondra-io` shares with the kernel. No release promises any of it.
#[doc(hidden)]
pub mod internal {
    pub use crate::bounds::admit::{Candidate, Check, Pair};
    pub use crate::bounds::balance::Flow;
    pub use crate::bounds::ball::{Ball, Number};
    pub use crate::bounds::data::Data;
    pub use crate::bounds::domain::Apex;
    pub use crate::bounds::product::{Product, Share};
    pub use crate::bounds::quantity::{Partner, Route};
    pub use crate::mesh::bend::Bend;
    pub use crate::support::geometry::{Point, between, cross, distance, dot, minus, times};
    #[cfg(fuzzing)]
    pub use crate::support::linked::live::lower_flags;
}

#[cfg(any(test, fuzzing))]
extern crate std;
#[cfg(test)]
mod tests;
