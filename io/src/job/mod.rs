//! A model with everything that is asked of it.
//!
//! A job is stated in Rust or by a `problem_file`, as a list of `statement`s and some settings.
//! `run` carries it out, and `error` says why that failed.

mod error;
mod goal;
mod problem_file;
mod progress;
mod run;
mod statement;
mod stating;

pub use error::{Error, ErrorKind};
pub use goal::{Goal, GoalError};
pub use progress::Progress;

use crate::expression::Expression;
use crate::model::Model;
use crate::read;
use crate::report::{Embedding, Info, Report, Study};
use crate::write::STANDARD_STREAM;
use progress::Watcher;
use statement::Statement;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

/// The problem `-div(k grad u) = f` on a [`Model`], how to solve it, and what to report.
///
/// A group is given by its name or its number; `all` is the whole boundary. Where groups overlap,
/// the later statement holds. With no boundary condition, u = 0 on the whole boundary and f
/// defaults to 1. With any, f defaults to 0 and the boundary not named is insulated.
///
/// Nothing is checked until the job is run.
#[derive(Debug, Clone)]
#[must_use = "a job does nothing until it is run"]
pub struct Job {
    model: Arc<Model>,
    problem_file: Option<PathBuf>,
    read_seconds: f64,
    fit_seconds: f64,
    /// The share of the data that fitting left unresolved, and so a relative doubt of every result.
    data_doubt: f64,
    statements: Vec<Statement>,
    terminals: Vec<String>,
    is_axisymmetric: bool,
    is_torsion: bool,
    degree: u32,
    /// Whether the limits count for more than the rate of any one level.
    seeks_limits: bool,
    follows_curves: bool,
    remesh: Option<bool>,
    depth: Depth,
    kappas: Vec<Kappa>,
    tolerance: Option<f64>,
    max_iterations: Option<u32>,
    max_memory: Option<u64>,
    threads: Option<NonZero<usize>>,
    probes: Vec<[f64; 2]>,
    peaks: Vec<String>,
    means: Vec<String>,
    goals: Vec<Goal>,
    exact: Option<Expression>,
    files: Files,
    watcher: Watcher,
    stop: Option<Arc<AtomicBool>>,
}

/// The grading at the singular vertices.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Kappa {
    /// For each vertex, by its exponent.
    Auto,
    /// One value in (0, 0.5] for all; 0.5 is uniform refinement.
    Fixed(f64),
}

impl Kappa {
    fn fixed(self) -> Option<f64> {
        if let Self::Fixed(kappa) = self { Some(kappa) } else { None }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Depth {
    Default,
    Levels(u32),
    Accuracy(f64),
}

#[derive(Debug, Clone, Default)]
struct Files {
    outputs: Option<Vec<PathBuf>>,
    /// A problem file's outputs, which are for solving only.
    stored_outputs: Vec<PathBuf>,
    matrix: Option<PathBuf>,
    load: Option<PathBuf>,
    terminal_csv: Option<PathBuf>,
    compress: bool,
    keeps_field: bool,
    level: Option<u32>,
    drawn_mesh: Option<u32>,
}

impl Job {
    /// The default problem on a model.
    pub fn new(model: Model) -> Self {
        Self {
            problem_file: None,
            model: Arc::new(model),
            read_seconds: 0.0,
            fit_seconds: 0.0,
            data_doubt: 0.0,
            statements: Vec::new(),
            terminals: Vec::new(),
            is_axisymmetric: false,
            is_torsion: false,
            degree: 1,
            seeks_limits: false,
            follows_curves: true,
            remesh: None,
            depth: Depth::Default,
            kappas: Vec::new(),
            tolerance: None,
            max_iterations: None,
            max_memory: None,
            threads: None,
            probes: Vec::new(),
            peaks: Vec::new(),
            means: Vec::new(),
            goals: Vec::new(),
            exact: None,
            files: Files::default(),
            stop: None,
            watcher: Watcher::default(),
        }
    }

    /// Reads a mesh, a polygon, or a TOML problem file with the mesh that it names. The path `-` is
    /// standard input.
    ///
    /// # Errors
    /// If a file cannot be read or is not sound.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let (path, start) = (path.as_ref(), Instant::now());
        let bytes = match path == Path::new(STANDARD_STREAM) {
            true => read::load_standard_input(path)?,
            false => read::load_file(path)?,
        };
        let mut job = match problem_file::recognises(path, &bytes) {
            true => problem_file::open(path, &bytes)?,
            false => Self::new(Model::parse_file(path, &bytes)?),
        };
        job.read_seconds = start.elapsed().as_secs_f64();
        Ok(job)
    }

    /// The mesh and its groups.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Whether refinement follows the curves that the input describes, as it does by default.
    /// If not, the problem is solved on the polygon that the nodes make.
    pub fn follow_curves(self, follow: bool) -> Self {
        Self { follows_curves: follow, ..self }
    }

    /// Whether the coarse mesh is first fitted to the problem. By default only [`solve`](Self::solve)
    /// fits it, and not if levels, an output level, a matrix or a load are asked for.
    pub fn remesh(self, remesh: bool) -> Self {
        Self { remesh: Some(remesh), ..self }
    }

    /// The number of refinements, in place of an accuracy. The default is the fewest that give
    /// 100,000 unknowns.
    pub fn levels(self, levels: u32) -> Self {
        Self { depth: Depth::Levels(levels), ..self }
    }

    /// Refines until the [goals](Self::goals) have an estimated relative error under `accuracy`, in
    /// place of a number of levels.
    pub fn accuracy(self, accuracy: f64) -> Self {
        Self { depth: Depth::Accuracy(accuracy), ..self }
    }

    /// What the accuracy is for. The default is all that is reported and finite, except the probes,
    /// the range of u, and the peak that [`torsion`](Self::torsion) adds.
    pub fn goals(self, goals: impl IntoIterator<Item = Goal>) -> Self {
        Self { goals: goals.into_iter().collect(), ..self }
    }

    /// The degree of the elements: 1, the default, or 2.
    pub fn degree(self, degree: u32) -> Self {
        Self { degree, ..self }
    }

    /// The grading: one kappa to solve, or several to study. The default is [`Kappa::Auto`].
    pub fn kappas(self, kappas: impl IntoIterator<Item = Kappa>) -> Self {
        Self { kappas: kappas.into_iter().collect(), ..self }
    }

    /// The relative algebraic error, in the energy norm, at which CG stops. The default is 1e-8, or
    /// with an accuracy as little as that needs.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    /// Bounds the iterations on each level. The default is 500.
    pub fn max_iterations(self, iterations: u32) -> Self {
        Self { max_iterations: Some(iterations), ..self }
    }

    /// Bounds the memory, in bytes. The default is what the machine has free.
    pub fn max_memory(self, bytes: u64) -> Self {
        Self { max_memory: Some(bytes), ..self }
    }

    /// Bounds the threads. The default is one for each core.
    pub fn threads(self, threads: NonZero<usize>) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// The points at which to report u and its gradient.
    pub fn probes(self, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self { probes: points.into_iter().collect(), ..self }
    }

    /// The curves or regions on which to report the greatest length of grad u; `all` is the domain.
    pub fn peaks(self, groups: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { peaks: groups.into_iter().map(Into::into).collect(), ..self }
    }

    /// The curves or regions on which to report the mean of u; `all` is the domain.
    pub fn means(self, groups: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { means: groups.into_iter().map(Into::into).collect(), ..self }
    }

    /// A known solution, against which the true errors are reported.
    pub fn exact(self, u: impl Into<Expression>) -> Self {
        Self { exact: Some(u.into()), ..self }
    }

    /// The files to write, by their extensions. A solve writes `.vtu`, `.vtk`, `.png`, `.svg`, `.csv`
    /// and, for the coarse mesh, `.msh`; a study `.png`, `.svg` and `.csv`; and
    /// [`embed`](Self::embed) `.rs` and `.h`.
    ///
    /// Devices and pipes are streamed to, and `-` is standard output. Without an extension they get
    /// `.csv`, or `.rs` from `embed`.
    pub fn outputs(mut self, paths: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        self.files.outputs = Some(paths.into_iter().map(Into::into).collect());
        self
    }

    /// Whether `.vtu` files are compressed.
    pub fn compress(mut self, compress: bool) -> Self {
        self.files.compress = compress;
        self
    }

    /// Writes the solution at the nodes of a coarser level only.
    pub fn output_level(mut self, level: u32) -> Self {
        self.files.level = Some(level);
        self
    }

    /// Draws the mesh of a level in pictures.
    pub fn draw_mesh(mut self, level: u32) -> Self {
        self.files.drawn_mesh = Some(level);
        self
    }

    /// Makes a solve write the finest level's matrix in Matrix Market format.
    pub fn export_matrix(mut self, path: impl Into<PathBuf>) -> Self {
        self.files.matrix = Some(path.into());
        self
    }

    /// Makes a solve write the right-hand side that goes with that matrix.
    pub fn export_load(mut self, path: impl Into<PathBuf>) -> Self {
        self.files.load = Some(path.into());
        self
    }

    /// Makes a solve write the [terminals'](Self::terminals) matrix as CSV.
    pub fn export_terminals(mut self, path: impl Into<PathBuf>) -> Self {
        self.files.terminal_csv = Some(path.into());
        self
    }

    /// Whether the report holds the [solution at the nodes](Report::field), at 48 bytes for each.
    pub fn keep_field(mut self, keep: bool) -> Self {
        self.files.keeps_field = keep;
        self
    }

    /// A flag that is looked at after each level. Once it is set, the job ends as
    /// [unfinished](ErrorKind::Unfinished), and writes no file.
    pub fn stop_when(self, flag: Arc<AtomicBool>) -> Self {
        Self { stop: Some(flag), ..self }
    }

    /// Calls `watch` now and then while the job runs.
    pub fn on_progress(self, watch: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { watcher: Watcher::new(watch), ..self }
    }

    /// Solves once, and writes the files.
    ///
    /// # Errors
    /// If the problem is refused, or the solve is unfinished. Unless only the accuracy was missed,
    /// no file is then written.
    pub fn solve(&self) -> Result<Report, Error> {
        let seeks_limits = self.degree == 1 && !matches!(self.depth, Depth::Levels(_));
        run::solve(&Self { seeks_limits, ..self.prepared(self.solve_fits())? })
    }

    /// Solves every level for each kappa, to show errors and rates.
    ///
    /// # Errors
    /// If the problem is refused, or a solve is unfinished.
    pub fn study(&self) -> Result<Study, Error> {
        run::study(&self.prepared(self.remesh == Some(true))?)
    }

    /// Finds the singular vertices and the size of each level, without solving.
    ///
    /// # Errors
    /// If the problem is refused.
    pub fn info(&self) -> Result<Info, Error> {
        let mut info = run::info(&self.prepared(self.remesh == Some(true))?)?;
        if self.remesh.is_none() && self.solve_fits() {
            info.fitted = Some(self.prepared(true)?.model);
        }
        Ok(info)
    }

    /// Writes the problem and its exact sizes as Rust or C constants, for firmware. The default
    /// level is the first with 500 nodes. The problem is solved once, to check it.
    ///
    /// # Errors
    /// If the problem is refused, or a file cannot be written.
    pub fn embed(&self) -> Result<Embedding, Error> {
        run::embed(&self.prepared(self.remesh == Some(true))?)
    }
}
