//! How a solution is to be written.

use crate::geometry::Point;
use std::path::PathBuf;

/// What a picture is coloured by.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Show {
    /// The solution.
    #[default]
    U,
    /// The length of its gradient.
    Field,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Presentation {
    /// No finer one is written.
    pub(crate) level: Option<u32>,
    pub(crate) is_compressed: bool,
    pub(crate) drawn_mesh: Option<u32>,
    /// Opposite corners of what a picture shows.
    pub(crate) window: Option<[Point; 2]>,
    pub(crate) show: Show,
    /// The files that were read. The first gives a picture its title.
    pub(crate) inputs: Vec<PathBuf>,
}

impl Presentation {
    /// The level that is written when `level` is solved.
    pub(crate) fn written(&self, level: u32) -> u32 {
        self.level.map_or(level, |coarser| coarser.min(level))
    }
}
