//! What a job was opened from, and the model that it gives.

use super::error::{Cause, Result};
use super::options::Options;
use super::problem_file::{self, ProblemFile};
use super::progress::Watcher;
use crate::diagnostic::{Allowance, DrawingFault, ReadError};
use crate::model::{Model, Walls};
use crate::read::{self, Parameter, Recipe, Script, Source};
use crate::write::STANDARD_STREAM;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

/// The doubt of a smooth curve's peak falls as this power of its edges' length, and that of others faster.
const DOUBT_ORDER: f64 = 4.0;
/// The first meshes tell little of that rate, so no step refines by more.
const LARGEST_STEP: u32 = 8;
/// Beyond this fineness, the rounding of the nodes spoils more than their number gains.
const MOST_FINENESS: u32 = 128;
/// Gmsh takes some seconds for so many edges on curves.
const MOST_EDGES: usize = 20_000;

/// An input that is read, but not yet meshed.
pub(super) struct Opened {
    source: Source,
    problem_file: Option<PathBuf>,
    /// Those of a problem file.
    pub(super) options: Options,
    start: Instant,
}

#[derive(Debug, Clone)]
pub(super) struct Input {
    pub(super) model: Arc<Model>,
    /// What the model was made from, and how, unless it is fixed.
    drawing: Option<(Arc<Script>, Recipe)>,
    problem_file: Option<PathBuf>,
    /// What a problem file has a solve write, unless the caller names other files.
    pub(super) outputs: Vec<PathBuf>,
    /// Where a problem file has the terminals' matrix written.
    pub(super) terminal_csv: Option<PathBuf>,
    pub(super) seconds: f64,
}

impl Opened {
    /// `memory` is what the caller allows, which overrides a problem file's limit.
    pub(super) fn new(path: &Path, memory: Option<u64>) -> Result<Self> {
        let (start, allowance) = (Instant::now(), Allowance::on_heap(memory));
        let bytes = match path == Path::new(STANDARD_STREAM) {
            true => read::load_standard_input(path, allowance)?,
            false => read::load_file(path, allowance)?,
        };
        // A script may begin by assigning to a name that is also a key.
        if read::is_script(path, &bytes, memory) || !problem_file::recognises(path, &bytes) {
            let source = Source::of(path, &bytes, memory)?;
            return Ok(Self { source, problem_file: None, options: Options::default(), start });
        }
        let ProblemFile { mesh, options } = problem_file::parse(path, &bytes, allowance)?;
        let memory = memory.or(options.given_memory());
        let source = Source::of(&mesh, &read::load_file(&mesh, Allowance::on_heap(memory))?, memory)?;
        Ok(Self { source, problem_file: Some(path.to_owned()), options, start })
    }

    /// Meshes a drawing with the parameters of the options.
    pub(super) fn finish(self, outputs: Vec<PathBuf>, watcher: &Watcher) -> Result<(Input, Options)> {
        let input = match self.source {
            Source::Fixed(model) => Input::new(*model),
            Source::Drawing(script) => {
                let recipe = Recipe::new(&self.options.parameters);
                let model = mesh(&script, &recipe, watcher)?;
                Input { drawing: Some((Arc::new(script), recipe)), ..Input::new(model) }
            }
        };
        let seconds = self.start.elapsed().as_secs_f64();
        Ok((Input { problem_file: self.problem_file, outputs, seconds, ..input }, self.options))
    }
}

fn mesh(script: &Script, recipe: &Recipe, watcher: &Watcher) -> Result<Model> {
    watcher.tell(format_args!("meshing with Gmsh"), 0.0);
    let model = script.mesh(recipe, &|| watcher.is_stopped());
    if watcher.is_stopped() { Err(Cause::Stopped.into()) } else { Ok(model?) }
}

impl Input {
    pub(super) fn new(model: Model) -> Self {
        Self {
            model: Arc::new(model),
            drawing: None,
            problem_file: None,
            outputs: Vec::new(),
            terminal_csv: None,
            seconds: 0.0,
        }
    }

    /// The same input with the model of these parameters, which is made only if it is another.
    pub(super) fn with(&self, parameters: &[Parameter], watcher: &Watcher) -> Result<Self> {
        match (&self.drawing, parameters) {
            (Some((script, made)), _) if made.parameters != parameters => {
                self.remade(script, Recipe::new(parameters), watcher)
            }
            (None, [first, ..]) => Err(ReadError::from(DrawingFault::Fixed(first.name.clone())).into()),
            _ => Ok(self.clone()),
        }
    }

    fn remade(&self, script: &Arc<Script>, recipe: Recipe, watcher: &Watcher) -> Result<Self> {
        let start = Instant::now();
        let model = Arc::new(mesh(script, &recipe, watcher)?);
        let seconds = self.seconds + start.elapsed().as_secs_f64();
        Ok(Self { model, drawing: Some((Arc::clone(script), recipe)), seconds, ..self.clone() })
    }

    /// The most by which the edges of its curves may be multiplied; under 2 if they cannot be refined.
    pub(super) fn room_to_refine(&self) -> u32 {
        let Some((_, recipe)) = self.drawing.as_ref().filter(|_| !self.model.curves.is_empty()) else {
            return 1;
        };
        let by_edges = MOST_EDGES / Walls::of(&self.model).edges().count().max(1);
        (by_edges as u32).min(MOST_FINENESS / recipe.fineness).min(LARGEST_STEP)
    }

    /// The same drawing with curves whose doubt is about `gain` times less. `None` if Gmsh gives no
    /// better ones.
    pub(super) fn refined(&self, gain: f64, watcher: &Watcher) -> Option<Self> {
        let (script, recipe) = self.drawing.as_ref()?;
        let step = (gain.powf(DOUBT_ORDER.recip()).ceil() as u32).max(2).min(self.room_to_refine());
        let recipe = Recipe { fineness: recipe.fineness * step, ..recipe.clone() };
        let doubt = |model: &Model| model.curves.iter().map(|curve| curve.doubt.abs()).fold(0.0, f64::max);
        self.remade(script, recipe, watcher).ok().filter(|finer| doubt(&finer.model) < doubt(&self.model))
    }

    /// All that were read, the one that the user named first.
    pub(super) fn files(&self) -> impl Iterator<Item = &Path> {
        self.problem_file.iter().chain(&self.model.files).map(PathBuf::as_path)
    }
}
