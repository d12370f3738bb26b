//! Solvers for assembled matrices, within a fixed amount of memory.

pub(crate) mod aggregation;
pub(crate) mod amg;
pub(crate) mod cholesky;
pub(crate) mod matrix;
