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
//!     .levels(5)
//!     .outputs(["plate.vtu"])
//!     .solve()?;
//! assert!((report.flux("4").unwrap() - 2500.0).abs() < 1e-3);
//! println!("{report}");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! To work on the solution itself, hand a [`Model`]'s points and triangles to [`kondra_core`].

mod expression;
mod fit;
mod geometry;
mod job;
mod model;
mod read;
mod report;
mod write;

pub use expression::{Expression, ExpressionError};
pub use job::{Error, ErrorKind, Goal, GoalError, Job, Kappa, Progress};
pub use model::{Dimension, Group, Model};
pub use read::{ReadError, ReadErrorKind};
pub use report::{Embedding, Info, Report, Study};
pub use write::discard_pending_files;
