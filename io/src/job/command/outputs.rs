//! The files that a solve writes.

use crate::diagnostic::Task;
use crate::job::error::Result;
use crate::job::input::Input;
use crate::job::kernel::{Planned, Run};
use crate::job::options::Options;
use crate::report::{NodalField, Report};
use crate::write::*;
use kondra_core::Solution;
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

/// A problem file may come from anyone, so it cannot have a file of another kind replaced.
const TERMINAL_KINDS: Kinds<Kind> = Kinds {
    command: "a problem file's terminal-csv",
    for_streams: Kind::Terminals,
    described: ".csv",
    by_extension: &[("csv", Kind::Terminals)],
};

pub(super) struct Outputs<'a> {
    input: &'a Input,
    options: &'a Options,
    files: Pending<Kind>,
}

impl<'a> Outputs<'a> {
    /// Also makes sure that each file can be created, and that the probes can be reported.
    pub(super) fn new(input: &'a Input, run @ Run { options, .. }: Run<'a>) -> Result<Self> {
        if !options.probes.is_empty() {
            run.heap().afford(Task::Probe, options.probes.len())?;
        }
        if input.terminal_csv == options.export_terminals {
            TERMINAL_KINDS.classify(input.terminal_csv.as_slice())?;
        }
        let mut files = KINDS.classify(&[&input.outputs[..], &options.outputs].concat())?;
        files.extend(options.export_matrix.clone().map(|path| (path, Kind::Matrix)));
        files.extend(options.export_load.clone().map(|path| (path, Kind::Load)));
        files.extend(options.export_terminals.clone().map(|path| (path, Kind::Terminals)));
        Ok(Self { input, options, files: Pending::new(input.files(), files)? })
    }

    pub(super) fn shows_gap(&self) -> bool {
        self.files.0.iter().any(|(_, kind)| *kind == Kind::Vtu)
    }

    fn written_level(&self, level: u32) -> u32 {
        self.options.output_level.map_or(level, |coarser| coarser.min(level))
    }

    /// The memory that reporting and writing take beside the kernel's, when `level` is solved.
    pub(super) fn bytes(&self, planned: &Planned<'_>, level: u32) -> u64 {
        let (census, degree) = (planned.plan.census(), self.options.degree());
        let written = census.size(self.written_level(level));
        let quadratic = if degree == 2 { written.nodes.saturating_mul(Quadratic::BYTES_PER_NODE) } else { 0 };
        let need = |(_, kind): &(PathBuf, Kind)| match kind {
            Kind::Vtu => quadratic,
            Kind::Vtk => {
                legacy_vtk_memory(&self.input.model, written.nodes as usize, written.triangles as usize)
                    .unwrap_or(0)
                    .saturating_add(quadratic)
            }
            Kind::Matrix | Kind::Load => {
                LinearSystem::bytes(census.size(level)).saturating_mul(degree.into())
            }
            // It must fit in what is free, but a bound that the user gives is on what grows with the level.
            #[cfg(feature = "pictures")]
            Kind::Picture(_) if self.options.max_memory.is_none() => SolutionPicture::BYTES,
            _ => 0,
        };
        let kept = self.options.keep_field.then(|| written.nodes.saturating_mul(NodalField::BYTES_PER_NODE));
        let files = self.files.0.iter().map(need).chain(kept).max().unwrap_or(0);
        files.saturating_add(Task::Probe.bytes(self.options.probes.len()))
    }

    pub(super) fn field(&self, planned: &Planned<'_>, solution: &Solution<'_, f64>) -> Option<NodalField> {
        let problem = planned.planner.problem;
        let level = Level::new(&problem.model, solution.mesh(self.written_level(solution.level())));
        self.options.keep_field.then(|| NodalField::of(&Within::new(level, problem.drawn_part().as_ref())))
    }

    /// Refuses what a format cannot hold.
    pub(super) fn check(&self, planned: &Planned<'_>, level: u32) -> Result<()> {
        let size = |level| planned.plan.census().size(level);
        let written = size(self.written_level(level));
        for (path, kind) in &self.files.0 {
            let (triangles, cure) = match (kind, self.options.draw_mesh) {
                (Kind::Vtk, _)
                    if legacy_vtk_memory(
                        &self.input.model,
                        written.nodes as usize,
                        written.triangles as usize,
                    )
                    .is_none() =>
                {
                    (written.triangles, "write .vtu, or a coarser output level")
                }
                #[cfg(feature = "pictures")]
                (Kind::Picture(_), Some(drawn @ 1..))
                    if size(drawn.min(level)).triangles > SolutionPicture::MOST_TRIANGLES =>
                {
                    (size(drawn.min(level)).triangles, "draw the mesh of a coarser level")
                }
                _ => continue,
            };
            return Err(FileError::TooLarge { path: path.clone(), triangles, cure }.into());
        }
        Ok(())
    }

    pub(super) fn write(
        &self,
        planned: &Planned<'_>,
        solution: &Solution<'_, f64>,
        report: &Report,
        gaps: &[f64],
    ) -> Result<Vec<PathBuf>> {
        let (whole, written) = (&*planned.planner.problem.model, self.written_level(solution.level()));
        let part = planned.planner.problem.drawn_part();
        let (part, mesh) = (part.as_ref(), solution.mesh(written));
        let model = part.map_or(whole, |part| &part.model);
        let linear = || Within::new(Level::new(whole, mesh), part);
        let quadratic = || Within::new(Quadratic::new(whole, mesh), part);
        let mut gaps = gaps.to_vec();
        if let Some(part) = part.filter(|_| !gaps.is_empty()) {
            let mut shares = vec![0.0; model.triangles.len()];
            part.triangles
                .iter()
                .zip(gaps)
                .filter_map(|(own, gap)| Some(((*own)?, gap)))
                .for_each(|(own, gap)| shares[own as usize] = gap);
            gaps = shares;
        }
        let is_quadratic = self.options.degree() == 2;
        let compression = if self.options.compress { Compression::Zlib } else { Compression::None };
        let assemble = |planned: Planned<'_>| {
            LinearSystem::assemble(&planned.plan).map_err(|error| planned.planner.explain(error))
        };
        let system = self
            .options
            .exports_system()
            .then(|| planned.at_level(solution.level(), assemble))
            .transpose()?;
        Ok(self.files.write(&planned.planner.run.watcher.writing(), |kind, file| match kind {
            Kind::Vtu if is_quadratic => {
                file.with_seeking(|file| write_vtu(model, &quadratic(), &gaps, compression, file))
            }
            Kind::Vtk if is_quadratic => write_legacy_vtk(model, &quadratic(), file),
            Kind::Vtu => file.with_seeking(|file| write_vtu(model, &linear(), &gaps, compression, file)),
            Kind::Vtk => write_legacy_vtk(model, &linear(), file),
            Kind::Csv => write_csv(model, &linear(), file),
            Kind::Msh => write_msh(model, file),
            #[cfg(feature = "pictures")]
            Kind::Picture(format) => {
                let (input, drawn_mesh) = (self.input.files().next(), self.options.draw_mesh);
                SolutionPicture {
                    model: whole,
                    part,
                    plan: &planned.plan,
                    solution,
                    written,
                    drawn_mesh,
                    input,
                }
                .write(format, file)
            }
            Kind::Matrix => system.iter().try_for_each(|system| system.write_matrix(&mut *file)),
            Kind::Load => system.iter().try_for_each(|system| system.write_load(&mut *file)),
            Kind::Terminals => file.write_all(report.terminals_csv().as_bytes()),
        })?)
    }
}
