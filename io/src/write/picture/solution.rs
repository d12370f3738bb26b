//! What a picture of a solve shows.

use super::PictureFormat;
use super::domain::DomainPicture;
use crate::model::{Model, Part};
use crate::write::Within;
use crate::write::level::Level;
use kondra_core::{Plan, Solution};
use std::io::{self, Write};
use std::path::Path;

pub(crate) struct SolutionPicture<'a> {
    pub(crate) model: &'a Model,
    /// What of it is shown, if not all.
    pub(crate) part: Option<&'a Part>,
    pub(crate) plan: &'a Plan<'a, f64>,
    pub(crate) solution: &'a Solution<'a, f64>,
    /// The finest level that may be shown.
    pub(crate) written: u32,
    pub(crate) drawn_mesh: Option<u32>,
    pub(crate) input: Option<&'a Path>,
}

impl SolutionPicture<'_> {
    /// It shows the finest level with at most so many triangles, which is finer than its pixels.
    pub(crate) const MOST_TRIANGLES: u64 = 400_000;
    /// Drawing so many takes less than this.
    pub(crate) const BYTES: u64 = 40 << 20;

    pub(crate) fn write(&self, format: PictureFormat, out: impl Write) -> io::Result<()> {
        let Self { model, part, solution, .. } = *self;
        let level = |level| Level::new(model, solution.mesh(level));
        let shown = (0..=self.written)
            .rev()
            .find(|&level| solution.mesh(level).size().triangles <= Self::MOST_TRIANGLES);
        let drawn = self.drawn_mesh.map(|drawn| drawn.min(solution.level()));
        let on = self.input.and_then(Path::file_name).map(|name| format!(" on {}", name.display()));
        let mut title = format!("u{}, level {}", on.unwrap_or_default(), solution.level());
        title.extend(drawn.map(|drawn| format!(", with the mesh of level {drawn}")));
        let mut graded: Vec<_> =
            self.plan.corners().filter(|corner| corner.kappa < 0.5).map(|corner| corner.position).collect();
        graded.retain(|point| part.is_none_or(|part| part.model.points.contains(point)));
        let (shown, drawn) = (
            Within::new(level(shown.unwrap_or(0)), part),
            drawn.map(|drawn| Within::new(level(drawn).by_elements(), part)),
        );
        let model = part.map_or(model, |part| &part.model);
        DomainPicture { title: &title, solution: Some(&shown), mesh: drawn.as_ref(), graded: &graded }
            .write(model, format, out)
    }
}
