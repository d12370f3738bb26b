//! What a caller asks for. The command line, a problem file and Python all fill one [`Options`].
//!
//! Each front end turns what it is given into a `value`. The `table` defines every option once: its
//! type, its spellings and its help. Formulas wait for the `binding` of their parameters, until a job is run.

mod binding;
mod coordinates;
mod geometry;
mod goal;
mod parameter;
mod shapes;
mod spec;
mod statement;
mod table;
mod value;

pub use goal::{Goal, GoalError};
pub(crate) use parameter::{Definition, Parameters, Unbound};
pub(crate) use shapes::shapes;
pub use spec::{Heading, Spec};
pub(crate) use statement::{Statement, Subject, in_force};
pub use table::Key;
pub(crate) use table::{Options, Spelled};
pub(crate) use value::{Fault, FromValue, Misfit};
pub use value::{Kappa, Kind, Spelling, Value};
