//! What a job was opened from, and the model that it gives.

use super::error::{Cause, Error, FileFault, Result};
use super::options::{Fault, Key, Misfit, Options, Parameters, Spelled, Unbound, Value, shapes};
use super::problem_file::{self, Geometry, ProblemFile};
use super::progress::Watcher;
use crate::diagnostic::Allowance;
use crate::meshing::shapes::{self, Shape};
use crate::model::{Model, Origin, Walls};
use crate::read::{self, Recipe, Script, Source};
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

#[derive(Debug, Clone)]
pub(super) struct Input {
    pub(super) model: Arc<Model>,
    maker: Maker,
    problem_file: Option<PathBuf>,
    /// What a problem file has a solve write, unless the caller names other files.
    pub(super) outputs: Vec<PathBuf>,
    /// Where a problem file has the terminals' matrix written.
    pub(super) terminal_csv: Option<PathBuf>,
    pub(super) seconds: f64,
}

/// What makes the model, and what the present one was made from, if there is one yet.
#[derive(Debug, Clone)]
enum Maker {
    Fixed,
    Script(Arc<Script>, Option<Recipe>),
    Shapes(Arc<Value>, Option<Arc<[Shape]>>),
}

impl Input {
    pub(super) fn new(model: Model) -> Self {
        Self {
            model: Arc::new(model),
            maker: Maker::Fixed,
            problem_file: None,
            outputs: Vec::new(),
            terminal_csv: None,
            seconds: 0.0,
        }
    }

    fn unmade(maker: Maker) -> Self {
        Self { maker, ..Self::new(Model::bare(Vec::new(), Vec::new(), Origin::Outline)) }
    }

    pub(super) fn of_shapes(list: Value) -> Self {
        Self::unmade(Maker::Shapes(Arc::new(list), None))
    }

    /// With a problem file's options. A script or shapes have no model until they are [bound](Self::bound). `memory` is
    /// what the caller allows, which overrides a problem file's limit.
    pub(super) fn open(path: &Path, memory: Option<u64>) -> Result<(Self, Options)> {
        let (start, allowance) = (Instant::now(), Allowance::on_heap(memory));
        let of_source = |source| match source {
            Source::Fixed(model) => Self::new(*model),
            Source::Drawing(script) => Self::unmade(Maker::Script(Arc::new(script), None)),
        };
        let bytes = match path == Path::new(STANDARD_STREAM) {
            true => read::load_standard_input(path, allowance)?,
            false => read::load_file(path, allowance)?,
        };
        // A script may begin by assigning to a name that is also a key.
        if read::is_script(path, &bytes, memory) || !problem_file::recognises(path, &bytes) {
            let input = of_source(Source::of(path, &bytes, memory)?);
            return Ok((Self { seconds: start.elapsed().as_secs_f64(), ..input }, Options::default()));
        }
        let ProblemFile { geometry, mut options } = problem_file::parse(path, &bytes, allowance)?;
        let memory = memory.or(options.given_memory());
        let input = match geometry {
            Geometry::File(mesh) => {
                of_source(Source::of(&mesh, &read::load_file(&mesh, Allowance::on_heap(memory))?, memory)?)
            }
            Geometry::Shapes(list) => Self::of_shapes(list),
        };
        let (outputs, terminal_csv) =
            (std::mem::take(&mut options.outputs), options.export_terminals.clone());
        let (problem_file, seconds) = (Some(path.to_owned()), start.elapsed().as_secs_f64());
        Ok((Self { problem_file, outputs, terminal_csv, seconds, ..input }, options))
    }

    /// The input and the options for the values of their parameters. The model is made only if it is another.
    pub(super) fn bound(&self, options: &Options, watcher: &Watcher) -> Result<(Self, Options)> {
        let blame = |key: Option<Key>, unbound| self.blame(key.map(|key| options.spelled(key)), unbound);
        let mut parameters =
            Parameters::of(&options.parameters).map_err(|unbound| blame(Some(Key::Parameters), unbound))?;
        let drawn = match &self.maker {
            Maker::Shapes(list, _) => shapes(list, &mut parameters),
            _ => Ok(Vec::new()),
        };
        let drawn = drawn.map_err(|Misfit { offset, fault }| blame(None, Unbound(Some(offset), fault)))?;
        let bound = options.bound(&mut parameters).map_err(|(key, unbound)| blame(key, unbound))?;
        let input = match (&self.maker, parameters.idle()) {
            (Maker::Script(script, made), _)
                if made.as_ref().is_none_or(|made| made.parameters != bound.values) =>
            {
                self.meshed(script, Recipe::new(&bound.values), watcher)?
            }
            (Maker::Fixed | Maker::Shapes(..), Some((name, nearest))) => {
                return Err(Cause::IdleParameter {
                    name,
                    nearest,
                    is_fixed: matches!(self.maker, Maker::Fixed),
                }
                .into());
            }
            (Maker::Shapes(list, made), _) if made.as_deref() != Some(&drawn) => {
                self.drawn(list, drawn, options)?
            }
            _ => self.clone(),
        };
        Ok((input, bound))
    }

    fn blame(&self, option: Option<Spelled>, Unbound(line, fault): Unbound) -> Error {
        match (line.zip(self.problem_file.clone()), option, fault) {
            (Some((line, path)), _, fault) => {
                Cause::ProblemFile { path, line, fault: FileFault::Value(fault) }
            }
            (None, Some(option), fault) => Cause::Option { option, fault },
            (None, None, fault) => match (line, fault) {
                (None, Fault::Expression(error)) => Cause::Expression(error),
                (index, fault) => Cause::Shape { index: index.unwrap_or(0), fault },
            },
        }
        .into()
    }

    fn drawn(&self, list: &Arc<Value>, drawn: Vec<Shape>, options: &Options) -> Result<Self> {
        let (start, files) = (Instant::now(), Vec::from_iter(self.problem_file.clone()));
        let model = shapes::model(&drawn, Allowance::on_heap(options.given_memory()));
        let model = model.map_err(|error| files.iter().fold(error, |error, file| error.in_file(file)))?;
        Ok(self.remade(Model { files, ..model }, Maker::Shapes(Arc::clone(list), Some(drawn.into())), start))
    }

    fn meshed(&self, script: &Arc<Script>, recipe: Recipe, watcher: &Watcher) -> Result<Self> {
        let start = Instant::now();
        watcher.tell(format_args!("meshing with Gmsh"), 0.0);
        let model = script.mesh(&recipe, &|| watcher.is_stopped());
        if watcher.is_stopped() {
            return Err(Cause::Stopped.into());
        }
        Ok(self.remade(model?, Maker::Script(Arc::clone(script), Some(recipe)), start))
    }

    fn remade(&self, model: Model, maker: Maker, start: Instant) -> Self {
        Self {
            model: Arc::new(model),
            maker,
            seconds: self.seconds + start.elapsed().as_secs_f64(),
            ..self.clone()
        }
    }

    fn script(&self) -> Option<(&Arc<Script>, &Recipe)> {
        if let Maker::Script(script, Some(recipe)) = &self.maker { Some((script, recipe)) } else { None }
    }

    /// The most by which the edges of its curves may be multiplied; under 2 if they cannot be refined.
    pub(super) fn room_to_refine(&self) -> u32 {
        let Some((_, recipe)) = self.script().filter(|_| !self.model.curves.is_empty()) else {
            return 1;
        };
        let by_edges = MOST_EDGES / Walls::of(&self.model).edges().count().max(1);
        (by_edges as u32).min(MOST_FINENESS / recipe.fineness).min(LARGEST_STEP)
    }

    /// The same drawing with curves whose doubt is about `gain` times less. `None` if Gmsh gives no
    /// better ones.
    pub(super) fn refined(&self, gain: f64, watcher: &Watcher) -> Option<Self> {
        let (script, recipe) = self.script()?;
        let step = (gain.powf(DOUBT_ORDER.recip()).ceil() as u32).max(2).min(self.room_to_refine());
        let recipe = Recipe { fineness: recipe.fineness * step, ..recipe.clone() };
        let doubt = |model: &Model| model.curves.iter().map(|curve| curve.doubt.abs()).fold(0.0, f64::max);
        self.meshed(script, recipe, watcher).ok().filter(|finer| doubt(&finer.model) < doubt(&self.model))
    }

    /// All that were read, the one that the user named first.
    pub(super) fn files(&self) -> impl Iterator<Item = &Path> {
        self.problem_file.iter().chain(&self.model.files).map(PathBuf::as_path)
    }
}
