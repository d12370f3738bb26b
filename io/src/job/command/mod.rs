//! What can be done with a job. Each command is a short line of steps.

mod attempt;
mod embed;
mod info;
mod line;
mod outputs;
mod solve;
mod study;
mod warnings;

pub(super) use embed::embed;
pub(super) use info::info;
pub(super) use solve::solve;
pub(super) use study::study;
