//! The files that a solve writes.

use super::files::{Kinds, Pending};
use super::planning::Planned;
use super::quadratic::Quadratic;
use super::sampled::Level;
use super::session::Session;
use crate::job::Job;
use crate::job::error::{Cause, Result};
use crate::report::Report;
use crate::write::*;
use kondra_core::{Census, Size, Solution};
use std::io::Write;
use std::path::PathBuf;

/// A picture shows the finest level with at most so many triangles, which is finer than its pixels.
const PICTURE_TRIANGLES: u64 = 400_000;
/// Drawing so many takes less than this.
const PICTURE_BYTES: u64 = 40 << 20;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Kind {
    Vtu,
    Vtk,
    Csv,
    Msh,
    Picture(PictureFormat),
    Matrix,
    Load,
    Terminals,
}

const KINDS: Kinds<Kind> = Kinds {
    command: "solve",
    for_streams: Kind::Csv,
    described: ".vtu, .vtk, .png, .svg, .csv or .msh",
    by_extension: &[
        ("vtu", Kind::Vtu),
        ("vtk", Kind::Vtk),
        ("csv", Kind::Csv),
        ("msh", Kind::Msh),
        ("png", Kind::Picture(PictureFormat::Png)),
        ("svg", Kind::Picture(PictureFormat::Svg)),
    ],
};

pub(super) struct Outputs<'a> {
    job: &'a Job,
    files: Pending<Kind>,
}

impl<'a> Outputs<'a> {
    /// Also makes sure that each file can be created.
    pub(super) fn new(job: &'a Job) -> Result<Self> {
        let mut files = KINDS.classify(job.files.outputs.as_ref().unwrap_or(&job.files.stored_outputs))?;
        files.extend(job.files.matrix.clone().map(|path| (path, Kind::Matrix)));
        files.extend(job.files.load.clone().map(|path| (path, Kind::Load)));
        files.extend(job.files.terminal_csv.clone().map(|path| (path, Kind::Terminals)));
        Ok(Self { job, files: Pending::new(job, &files)? })
    }

    fn written_level(&self, level: u32) -> u32 {
        self.job.files.level.map_or(level, |coarser| coarser.min(level))
    }

    /// `None` if the legacy format cannot hold so much.
    fn vtk_bytes(&self, size: Size) -> Option<u64> {
        legacy_vtk_memory(&self.job.model, size.nodes as usize, size.triangles as usize)
    }

    /// The flux densities at the nodes are summed in memory, and a `.vtk` holds them once more.
    fn quadratic_bytes(&self, size: Size) -> u64 {
        if self.job.degree == 2 { size.nodes.saturating_mul(56) } else { 0 }
    }

    /// The memory that writing takes beside the kernel's, when `level` is solved.
    pub(super) fn bytes(&self, census: &Census, level: u32) -> u64 {
        let written = census.size(self.written_level(level));
        let need = |(_, kind): &(PathBuf, Kind)| match kind {
            Kind::Vtu => self.quadratic_bytes(written),
            Kind::Vtk => self.vtk_bytes(written).unwrap_or(0).saturating_add(self.quadratic_bytes(written)),
            Kind::Matrix | Kind::Load => {
                LinearSystem::bytes(census.size(level)).saturating_mul(self.job.degree.into())
            }
            // It must fit in what is free, but a bound that the user gives is on what grows with the level.
            Kind::Picture(_) if self.job.max_memory.is_none() => PICTURE_BYTES,
            _ => 0,
        };
        self.files.0.iter().map(need).max().unwrap_or(0)
    }

    /// Refuses what a format cannot hold.
    pub(super) fn check(&self, census: &Census, level: u32) -> Result<()> {
        for (path, kind) in &self.files.0 {
            let written = census.size(self.written_level(level));
            let (triangles, cure) = match (kind, self.job.files.drawn_mesh) {
                (Kind::Vtk, _) if self.vtk_bytes(written).is_none() => {
                    (written.triangles, "write .vtu, or a coarser output level")
                }
                (Kind::Picture(_), Some(drawn @ 1..))
                    if census.size(drawn.min(level)).triangles > PICTURE_TRIANGLES =>
                {
                    (census.size(drawn.min(level)).triangles, "draw the mesh of a coarser level")
                }
                _ => continue,
            };
            return Err(Cause::OutputTooLarge { path: path.clone(), triangles, cure }.into());
        }
        Ok(())
    }

    pub(super) fn write(
        &self,
        session: &Session<'_>,
        planned: &Planned<'_>,
        solution: &Solution<'_, f64>,
        report: &Report,
    ) -> Result<Vec<PathBuf>> {
        let (job, model, census) = (self.job, &*self.job.model, planned.plan.census());
        let written = self.written_level(solution.level());
        let level = |level| Level::new(model, solution.mesh(level));
        let quadratic = || Quadratic::new(model, solution.mesh(written));
        let compression = if job.files.compress { Compression::Zlib } else { Compression::None };
        let system = match job.files.matrix.is_some() || job.files.load.is_some() {
            true => Some(session.at_level(*planned, solution.level(), |planned| {
                LinearSystem::assemble(&planned.plan).map_err(|error| session.explain(error))
            })?),
            false => None,
        };
        let picture = |format, file: &mut Output| {
            let shown = (0..=written)
                .rev()
                .find(|&level| census.size(level + job.degree - 1).triangles <= PICTURE_TRIANGLES);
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
            let graded: Vec<_> = planned
                .plan
                .corners()
                .filter(|corner| corner.kappa < 0.5)
                .map(|corner| corner.position)
                .collect();
            let (shown, drawn) = (level(shown.unwrap_or(0)), drawn.map(|drawn| level(drawn).by_elements()));
            DomainPicture { title: &title, solution: Some(&shown), mesh: drawn.as_ref(), graded: &graded }
                .write(model, format, file)
        };
        self.files.write(job, |kind, file| match kind {
            Kind::Vtu if job.degree == 2 => {
                file.with_seeking(|file| write_vtu(model, &quadratic(), compression, file))
            }
            Kind::Vtk if job.degree == 2 => write_legacy_vtk(model, &quadratic(), file),
            Kind::Terminals => file.write_all(report.terminals_csv().as_bytes()),
            Kind::Vtu => file.with_seeking(|file| write_vtu(model, &level(written), compression, file)),
            Kind::Vtk => write_legacy_vtk(model, &level(written), file),
            Kind::Csv => write_csv(model, &level(written), file),
            Kind::Msh => write_msh(model, file),
            Kind::Picture(format) => picture(format, file),
            Kind::Matrix => system.iter().try_for_each(|system| system.write_matrix(&mut *file)),
            Kind::Load => system.iter().try_for_each(|system| system.write_load(&mut *file)),
        })
    }
}
