//! What a picture of a solve shows.

use super::planning::Planned;
use super::sampled::Level;
use crate::job::Job;
use crate::write::{DomainPicture, Output, PictureFormat};
use kondra_core::Solution;

/// A picture shows the finest level with at most so many triangles, which is finer than its pixels.
pub(super) const MOST_TRIANGLES: u64 = 400_000;
/// Drawing so many takes less than this.
pub(super) const BYTES: u64 = 40 << 20;

pub(super) fn draw(
    job: &Job,
    planned: &Planned<'_>,
    solution: &Solution<'_, f64>,
    written: u32,
    format: PictureFormat,
    file: &mut Output,
) -> std::io::Result<()> {
    let (model, census) = (&*job.model, planned.plan.census());
    let level = |level| Level::new(model, solution.mesh(level));
    let shown =
        (0..=written).rev().find(|&level| census.size(level + job.degree - 1).triangles <= MOST_TRIANGLES);
    let drawn = job.files.drawn_mesh.map(|drawn| drawn.min(solution.level()));
    let name = job
        .problem_file
        .as_ref()
        .or(model.files.first())
        .and_then(|path| path.file_name())
        .map(|name| name.to_string_lossy());
    let mut title = format!(
        "u{}, level {}",
        name.map_or_else(String::new, |name| format!(" on {name}")),
        solution.level()
    );
    title.extend(drawn.map(|drawn| format!(", with the mesh of level {drawn}")));
    let graded: Vec<_> =
        planned.plan.corners().filter(|corner| corner.kappa < 0.5).map(|corner| corner.position).collect();
    let (shown, drawn) = (level(shown.unwrap_or(0)), drawn.map(|drawn| level(drawn).by_elements()));
    DomainPicture { title: &title, solution: Some(&shown), mesh: drawn.as_ref(), graded: &graded }
        .write(model, format, file)
}
