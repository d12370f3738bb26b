//! Results, as values, as text and as JSON.

mod embed;
mod info;
mod mesh;
pub(crate) mod number;
mod setting;
mod solve;
mod study;
mod summary;
mod table;

pub use embed::Embedding;
pub use info::Info;
pub use solve::Report;
pub use study::Study;

pub(crate) use info::LevelInfo;
pub(crate) use setting::Setting;
pub(crate) use solve::{Measured, Probed, Seconds};
pub(crate) use study::{Row, Run};
pub(crate) use table::printable;
