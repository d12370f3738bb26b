//! The files that a solve writes.

use super::files::{Kinds, Pending};
use super::planning::Planned;
use super::quadratic::Quadratic;
use super::sampled::Level;
use super::session::Session;
use crate::job::Job;
use crate::job::error::{Cause, Result};
use crate::report::{NodalField, Report};
use crate::write::*;
use kondra_core::{Census, Size, Solution};
use std::io::Write;
use std::path::PathBuf;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Kind {
    Vtu,
    Vtk,
    Csv,
    Msh,
    #[cfg(feature = "pictures")]
    Picture(PictureFormat),
    Matrix,
    Load,
    Terminals,
}

const KINDS: Kinds<Kind> = Kinds {
    command: "solve",
    for_streams: Kind::Csv,
    described: if cfg!(feature = "pictures") {
        ".vtu, .vtk, .png, .svg, .csv or .msh"
    } else {
        ".vtu, .vtk, .csv or .msh"
    },
    by_extension: &[
        ("vtu", Kind::Vtu),
        ("vtk", Kind::Vtk),
        ("csv", Kind::Csv),
        ("msh", Kind::Msh),
        #[cfg(feature = "pictures")]
        ("png", Kind::Picture(PictureFormat::Png)),
        #[cfg(feature = "pictures")]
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
            #[cfg(feature = "pictures")]
            Kind::Picture(_) if self.job.max_memory.is_none() => super::pictures::BYTES,
            _ => 0,
        };
        let kept =
            self.job.files.keeps_field.then(|| written.nodes.saturating_mul(NodalField::BYTES_PER_NODE));
        self.files.0.iter().map(need).chain(kept).max().unwrap_or(0)
    }

    pub(super) fn field(&self, solution: &Solution<'_, f64>) -> Option<NodalField> {
        self.job
            .files
            .keeps_field
            .then(|| NodalField::of(solution.mesh(self.written_level(solution.level()))))
    }

    /// Refuses what a format cannot hold.
    pub(super) fn check(&self, census: &Census, level: u32) -> Result<()> {
        for (path, kind) in &self.files.0 {
            let written = census.size(self.written_level(level));
            let (triangles, cure) = match (kind, self.job.files.drawn_mesh) {
                (Kind::Vtk, _) if self.vtk_bytes(written).is_none() => {
                    (written.triangles, "write .vtu, or a coarser output level")
                }
                #[cfg(feature = "pictures")]
                (Kind::Picture(_), Some(drawn @ 1..))
                    if census.size(drawn.min(level)).triangles > super::pictures::MOST_TRIANGLES =>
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
        let (job, model) = (self.job, &*self.job.model);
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
            #[cfg(feature = "pictures")]
            Kind::Picture(format) => super::pictures::draw(job, planned, solution, written, format, file),
            Kind::Matrix => system.iter().try_for_each(|system| system.write_matrix(&mut *file)),
            Kind::Load => system.iter().try_for_each(|system| system.write_load(&mut *file)),
        })
    }
}
