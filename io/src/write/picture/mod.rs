//! Pictures. Each is described once, as a scene, which is then written as PNG or SVG.

mod axis;
mod colour_bar;
mod convergence;
mod domain;
mod field;
mod flow;
mod font;
mod image;
mod lines;
mod outline;
mod png;
mod samples;
mod scene;
mod solution;
mod style;
mod svg;
#[cfg(test)]
mod tests;
mod ticks;
mod view;

use std::io::{self, Write};

pub(crate) use convergence::{ConvergencePlot, Panel, Series};
use scene::Scene;
pub(crate) use solution::SolutionPicture;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum PictureFormat {
    Png,
    Svg,
}

impl PictureFormat {
    fn write(self, scene: &Scene, mut out: impl Write) -> io::Result<()> {
        let bytes = match self {
            Self::Png => png::render(scene)?,
            Self::Svg => svg::render(scene)?.into_bytes(),
        };
        out.write_all(&bytes)?;
        out.flush()
    }
}
