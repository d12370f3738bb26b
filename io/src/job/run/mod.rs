//! Carries out a [`Job`](super::Job): from statements to the kernel's terms, plans and solutions.

mod breaks;
mod checks;
mod climb;
mod embed;
mod explain;
mod files;
mod fitting;
mod free_memory;
mod groups;
mod info;
mod memory;
mod outputs;
#[cfg(feature = "pictures")]
mod pictures;
mod planning;
mod pursuit;
mod quadratic;
mod questions;
mod sampled;
mod session;
mod solve;
mod solving;
mod study;
mod terms;
mod torsion;
mod warnings;

pub(super) use embed::embed;
pub(super) use info::info;
pub(super) use solve::solve;
pub(super) use study::study;
