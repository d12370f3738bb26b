//! Tools that know nothing of the method: memory, numbers, the plane, threads and the target.

pub(crate) mod access;
pub(crate) mod geometry;
pub(crate) mod lanes;
pub(crate) mod linked;
pub(crate) mod quadrature;
pub(crate) mod real;
pub(crate) mod runner;
pub(crate) mod target;
pub(crate) mod vector;
pub(crate) mod workspace;
