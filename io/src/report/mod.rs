//! Results, as values, as text and as JSON.

mod answer;
mod bounds;
mod embed;
mod field;
mod info;
mod json;
mod line;
mod mesh;
mod setting;
mod solution;
mod solve;
#[cfg(feature = "stored")]
mod stored;
mod study;
mod summary;
mod table;
mod telegraph;
mod terminals;

pub use answer::LineQuantity;
pub use bounds::Bounds;
pub use embed::Embedding;
pub use field::NodalField;
pub use info::{Info, LevelInfo};
pub use solution::OwnedSolution;
pub use solve::Report;
pub use study::{Study, StudyLevel, StudyRun};

pub(crate) use answer::{Answer, Topic};
pub(crate) use setting::Setting;
pub(crate) use solve::{Probed, Seconds};
