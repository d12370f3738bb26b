//! What is wrong or suspect in an input, and where.

mod allowance;
mod cause;
mod drawing;
mod error;
mod foreign;
mod free_memory;
mod limits;
mod location;
mod names;
pub(crate) mod number;
mod shape;
mod warning;

pub(crate) use allowance::{Allowance, Shortage, Task};
pub(crate) use cause::{Cause, Excerpt, check_coordinate};
pub(crate) use drawing::DrawingFault;
pub use error::{ReadError, ReadErrorKind};
pub(crate) use foreign::Foreign;
pub(crate) use limits::{Limit, SMALLEST_POLYGON};
pub(crate) use location::{Location, Spot};
pub(crate) use names::{Suggestion, listed, printable};
pub(crate) use shape::ShapeFault;
pub(crate) use warning::{Warning, worded};

pub(crate) type Result<T, E = ReadError> = std::result::Result<T, E>;
