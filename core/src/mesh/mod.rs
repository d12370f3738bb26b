//! The coarse mesh: checked, with each triangle's neighbours and the terms that hold on it.

pub(crate) mod bend;
pub(crate) mod cells;
pub(crate) mod edges;
pub(crate) mod paint;
pub(crate) mod seams;
pub(crate) mod vertex;
pub(crate) mod wells;
