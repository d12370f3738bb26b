//! Files in and out for the kondra solver: read a mesh or a polygon, solve, and write the result.
//!
//! ```
//! use kondra_io::{Job, Model};
//!
//! # let folder = tempfile::tempdir()?;
//! # std::env::set_current_dir(&folder)?;
//! # std::fs::write("plate.txt", "0 0\n2 0\n2 1\n0 1")?;
//! let model = Model::read("plate.txt")?; // A Gmsh mesh, a .poly file, WKT or a list of points.
//! let report = Job::new(model)
//!     .conductivity(None, 50.0)
//!     .dirichlet("4", 100.0) // Groups go by name or number; here, the fourth edge.
//!     .dirichlet("2", 0.0)
//!     .accuracy(1e-6)
//!     .outputs(["plate.vtu"])
//!     .solve()?;
//! let (heat_flow, error) = report.extrapolated_flux("4").unwrap();
//! assert!((heat_flow - 2500.0).abs() <= error && error < 2.5e-3);
//! println!("{report}");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A model can also be drawn from [`Shape`]s. [`MeshArrays`] takes a mesh from memory, [`Expression::from_fn`] a
//! closure, and [`Report::solution`] gives values, pictures and files after the solve.
//!
//! For many solves on one set-up, hand the model to the kernel:
//!
//! ```
//! use kondra_io::kondra_core::*;
//!
//! let model = kondra_io::Model::parse(b"POLYGON ((0 0, 2 0, 2 1, 0 1, 0 0))")?;
//! let edge = |index: usize| model.groups()[index].to_kernel();
//! let (terms, curves) = ([Term::dirichlet(edge(3), 1.0), Term::dirichlet(edge(1), 0.0)], model.kernel_curves());
//! let problem = Problem::new(Mesh::new(model.points(), model.triangles()).curves(&curves), &terms).levels(3);
//!
//! let mut memory = vec![0; 100_000];
//! let mut workspace = Workspace::new(&mut memory);
//! let plan = Plan::new(&problem, &mut workspace)?;
//! let mut solver = Solver::<f64>::new(&plan, Settings::new(), &mut workspace)?;
//! for voltage in [1.0, 2.0, 3.0] {
//!     solver.set_value(TermId::new(0), voltage)?;
//!     assert!((solver.solve()?.flux(TermId::new(0)) - voltage / 2.0).abs() < 1e-6);
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Features
//! - `pictures`, on by default, writes `.png` and `.svg`.

#![cfg_attr(not(feature = "pictures"), allow(dead_code, reason = "pictures use more of the model"))]

mod diagnostic;
mod expression;
mod geometry;
mod job;
mod meshing;
mod model;
mod read;
mod report;
mod write;

pub use diagnostic::{ReadError, ReadErrorKind};
pub use expression::{Expression, ExpressionError};
pub use job::{Error, ErrorKind, Goal, GoalError, Job, Kappa, Progress};
pub use kondra_core;
pub use meshing::shapes::Shape;
pub use model::{Dimension, Group, Model};
pub use read::MeshArrays;
pub use report::{
    Bounds, Embedding, Info, LevelInfo, LineQuantity, NodalField, OwnedSolution, Report, Study, StudyLevel,
    StudyRun,
};
pub use write::{Show, discard_pending_files};

/// What the command line and the Python package fill a job with. No release promises any of it.
#[doc(hidden)]
pub mod front_end {
    pub use crate::job::options::{Heading, Key, Kind, Spec, Spelling, Value};
}
