//! Seeded property tests on random meshes, and tests against exact solutions.

mod bounds;
mod curved;
mod engineering;
mod exact;
mod plain;
mod properties;
mod quadratic;
mod refusals;
pub(crate) mod sample;
mod seams;
mod stored;
