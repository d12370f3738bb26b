//! What a picture of a solve shows.

use super::PictureFormat;
use super::domain::DomainPicture;
use super::flow::Flow;
use super::samples::Samples;
use crate::geometry::{bits, bounds};
use crate::model::Part;
use crate::write::Within;
use crate::write::level::Level;
use crate::write::presentation::{Presentation, Show};
use crate::write::solved::Opened;
use hashbrown::HashSet;
use std::io::{self, Write};

pub(crate) struct SolutionPicture<'a> {
    pub(crate) solution: Opened<'a>,
    /// What of the model is shown, if not all.
    pub(crate) part: Option<&'a Part>,
    pub(crate) presentation: &'a Presentation,
}

impl SolutionPicture<'_> {
    /// It shows the finest level with at most so many triangles, which is finer than its pixels.
    pub(crate) const MOST_TRIANGLES: u64 = 400_000;
    /// Drawing so many takes less than this.
    pub(crate) const BYTES: u64 = 48 << 20;

    pub(crate) fn write(&self, format: PictureFormat, out: impl Write) -> io::Result<()> {
        let Self { solution: solution @ Opened { solved, plan }, part, presentation } = *self;
        let level = |level| Level::new(&solved.model, solution.mesh(level));
        let shown = (0..=presentation.written(solved.level))
            .rev()
            .find(|&level| plan.census().size(level).triangles <= Self::MOST_TRIANGLES);
        let drawn = presentation.drawn_mesh.map(|drawn| drawn.min(solved.level));
        let model = part.map_or(&*solved.model, |part| &part.model);
        let points: HashSet<_> = model.points.iter().copied().map(bits).collect();
        let graded =
            plan.corners().filter(|corner| corner.kappa < 0.5 && points.contains(&bits(corner.position)));
        let picture = DomainPicture {
            title: &self.title(drawn),
            model,
            solution: Samples::of(&Within::new(level(shown.unwrap_or(0)), part)),
            show: presentation.show,
            flow: solved.inlets.as_deref().map(|inlets| Flow { solution, part, inlets }),
            mesh: drawn.map(|drawn| Samples::of(&Within::new(level(drawn).by_elements(), part))),
            graded: &Vec::from_iter(graded.map(|corner| corner.position)),
            window: presentation.window.map(|corners| bounds(&corners)),
        };
        format.write(&picture.scene(), out)
    }

    fn title(&self, drawn: Option<u32>) -> String {
        let mut title = if self.presentation.show == Show::U { "u" } else { "|grad u|" }.to_owned();
        title.extend(
            self.presentation
                .inputs
                .first()
                .and_then(|input| input.file_name())
                .map(|name| format!(" on {}", name.display())),
        );
        title.extend(self.solution.solved.driven.as_ref().map(|terminal| format!(" with {terminal} at 1")));
        title += &format!(", level {}", self.solution.solved.level);
        title.extend(drawn.map(|drawn| format!(", with the mesh of level {drawn}")));
        title.extend((!self.solution.solved.is_converged).then_some(", NOT CONVERGED"));
        title
    }
}
