//! The files that a solve writes.

use crate::diagnostic::Task;
use crate::geometry::{Point, bounds, distance};
use crate::job::error::{Cause, Error, Result};
use crate::job::input::Input;
use crate::job::kernel::{Planned, Run};
use crate::job::options::{Key, Options, Spelled, Spelling};
use crate::job::progress::Watcher;
use crate::model::Model;
use crate::report::{NodalField, OwnedSolution, Report};
use crate::write::*;
use kondra_core::Plan;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// A window may be so many times smaller or larger than the model, before rounding spoils the picture.
const MOST_ZOOM: f64 = 1e6;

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

#[derive(Default)]
pub(super) struct Outputs {
    files: Pending<Kind>,
    pub(super) presentation: Presentation,
    /// Whether the caller can ask the report for more.
    keeps_solution: bool,
}

/// What the files are made of. Only a solve's own files have more than the solution.
pub(super) struct Sources<'a> {
    pub(super) solution: &'a OwnedSolution,
    pub(super) report: Option<&'a Report>,
    pub(super) system: Option<&'a LinearSystem>,
}

impl OwnedSolution {
    /// Writes a file as [`Job::outputs`](crate::Job::outputs) would have, by its extension.
    ///
    /// # Errors
    /// If the extension is unknown, the window misses the model, or the file is an input or cannot be written.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.write_for(path.as_ref(), Spelling::Method)
    }

    /// The same, with messages in a front end's terms.
    #[doc(hidden)]
    pub fn write_for(&self, path: &Path, caller: Spelling) -> Result<(), Error> {
        let presentation = self.presentation.clone();
        let view = Spelled::new(Key::View, caller);
        presentation.window.map(|window| check_window(window, &self.solved.model, view)).transpose()?;
        let files =
            Pending::new(presentation.inputs.iter().map(PathBuf::as_path), KINDS.classify(&[path.into()])?)?;
        let (outputs, options) = (Outputs { files, presentation, keeps_solution: true }, Options::default());
        let run = Run { options: &options, watcher: &Watcher::default() };
        run.on_threads(|| {
            outputs.write(Sources { solution: self, report: None, system: None }, run.watcher).map(drop)
        })
    }
}

impl Outputs {
    /// Also makes sure that each file can be created, and that the probes can be reported.
    pub(super) fn new(input: &Input, run @ Run { options, .. }: Run<'_>) -> Result<Self> {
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
        let window = options.view.first().map(|&[x0, y0, x1, y1]| [[x0, y0], [x1, y1]]);
        window.map(|window| check_window(window, &input.model, options.spelled(Key::View))).transpose()?;
        let presentation = Presentation {
            level: options.output_level,
            is_compressed: options.compress,
            drawn_mesh: options.draw_mesh,
            window,
            show: options.show,
            inputs: input.files().map(PathBuf::from).collect(),
        };
        let keeps_solution = options.caller != Spelling::Flag;
        Ok(Self { files: Pending::new(input.files(), files)?, presentation, keeps_solution })
    }

    pub(super) fn needs_solution(&self) -> bool {
        self.keeps_solution || !self.files.0.is_empty()
    }

    pub(super) fn shows_gap(&self) -> bool {
        self.keeps_solution || self.files.0.iter().any(|(_, kind)| *kind == Kind::Vtu)
    }

    /// The memory that reporting and writing take beside the kernel's, when `level` is solved.
    pub(super) fn bytes(&self, planned: &Planned<'_>, level: u32) -> u64 {
        let (census, options) = (planned.plan.census(), planned.planner.run.options);
        let (written, degree) = (census.size(self.presentation.written(level)), options.degree());
        let quadratic = if degree == 2 { written.nodes.saturating_mul(Quadratic::BYTES_PER_NODE) } else { 0 };
        let need = |(_, kind): &(PathBuf, Kind)| match kind {
            Kind::Vtu => quadratic,
            Kind::Vtk => legacy_vtk_memory(
                &planned.planner.problem.model,
                written.nodes as usize,
                written.triangles as usize,
            )
            .unwrap_or(0)
            .saturating_add(quadratic),
            Kind::Matrix | Kind::Load => {
                LinearSystem::bytes(census.size(level)).saturating_mul(degree.into())
            }
            // It must fit in what is free, but a bound that the user gives is on what grows with the level.
            #[cfg(feature = "pictures")]
            Kind::Picture(_) if options.max_memory.is_none() => SolutionPicture::BYTES,
            _ => 0,
        };
        let kept = options.keep_field.then(|| written.nodes.saturating_mul(NodalField::BYTES_PER_NODE));
        let files = self.files.0.iter().map(need).chain(kept).max().unwrap_or(0);
        files.saturating_add(Task::Probe.bytes(options.probes.len()))
    }

    /// Refuses what a format cannot hold.
    pub(super) fn check(&self, model: &Model, plan: &Plan<'_, f64>, level: u32) -> Result<()> {
        let size = |level| plan.census().size(level);
        let written = size(self.presentation.written(level));
        for (path, kind) in &self.files.0 {
            let (triangles, cure) = match (kind, self.presentation.drawn_mesh) {
                (Kind::Vtk, _)
                    if legacy_vtk_memory(model, written.nodes as usize, written.triangles as usize)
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
        Sources { solution, report, system }: Sources<'_>,
        watcher: &Watcher,
    ) -> Result<Vec<PathBuf>> {
        if self.files.0.is_empty() {
            return Ok(Vec::new());
        }
        let solved = &solution.solved;
        let (whole, part, presentation) = (&*solved.model, solved.part(), &self.presentation);
        let (part, gaps) =
            (part.as_ref(), part.as_ref().map_or_else(|| solved.gaps.clone(), |part| part.own(&solved.gaps)));
        let model = part.map_or(whole, |part| &part.model);
        let compression = if presentation.is_compressed { Compression::Zlib } else { Compression::None };
        solved.with(|solution| {
            self.check(whole, solution.plan, solved.level)?;
            let mesh = solution.mesh(presentation.written(solved.level));
            let linear = || Within::new(Level::new(whole, mesh), part);
            let quadratic = || Within::new(Quadratic::new(whole, mesh), part);
            Ok(self.files.write(&watcher.writing(), |kind, file| -> io::Result<()> {
                match kind {
                    Kind::Vtu if solved.is_quadratic => {
                        file.with_seeking(|file| write_vtu(model, &quadratic(), &gaps, compression, file))
                    }
                    Kind::Vtk if solved.is_quadratic => write_legacy_vtk(model, &quadratic(), file),
                    Kind::Vtu => {
                        file.with_seeking(|file| write_vtu(model, &linear(), &gaps, compression, file))
                    }
                    Kind::Vtk => write_legacy_vtk(model, &linear(), file),
                    Kind::Csv => write_csv(model, &linear(), file),
                    Kind::Msh => write_msh(model, file),
                    #[cfg(feature = "pictures")]
                    Kind::Picture(format) => {
                        SolutionPicture { solution, part, presentation }.write(format, file)
                    }
                    Kind::Matrix => system.iter().try_for_each(|system| system.write_matrix(&mut *file)),
                    Kind::Load => system.iter().try_for_each(|system| system.write_load(&mut *file)),
                    Kind::Terminals => {
                        report.iter().try_for_each(|report| file.write_all(report.terminals_csv().as_bytes()))
                    }
                }
            })?)
        })
    }
}

fn check_window(corners: [Point; 2], model: &Model, option: Spelled) -> Result<()> {
    let ([low, high], span) = (bounds(&corners), model.span());
    let sizes = distance(span[0], span[1]) / MOST_ZOOM..distance(span[0], span[1]) * MOST_ZOOM;
    let fits = |k: usize| low[k] < span[1][k] && high[k] > span[0][k] && sizes.contains(&(high[k] - low[k]));
    if fits(0) && fits(1) { Ok(()) } else { Err(Cause::View { option, span }.into()) }
}
