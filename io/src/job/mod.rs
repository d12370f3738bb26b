//! A model with everything that is asked of it.
//!
//! It is stated by the `builder`'s methods, or by a front end or a `problem_file`, in `options`. Each
//! `command` is then a short line of steps: `resolve` finds what the options mean on the model, `prepare`
//! makes the coarse mesh, `kernel` plans and solves, and `accuracy` decides how far to go.

mod accuracy;
mod bounds;
mod builder;
mod command;
mod error;
mod input;
mod kernel;
pub(crate) mod options;
mod prepare;
mod problem_file;
mod progress;
mod resolve;

pub use error::{Error, ErrorKind};
pub use options::{Goal, GoalError, Kappa};
pub use progress::Progress;

use crate::model::Model;
use crate::report::{Embedding, Info, Report, Study};
use error::Cause;
use input::Input;
use kernel::Run;
use options::{Fault, Key, Options, Spelling, Value};
use progress::Watcher;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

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
    input: Input,
    options: Options,
    watcher: Watcher,
}

impl Job {
    /// The default problem on a model.
    pub fn new(model: Model) -> Self {
        Self { input: Input::new(model), options: Options::default(), watcher: Watcher::default() }
    }

    /// Reads a mesh, a polygon, a `.geo` script, or a TOML problem file with its shapes or its mesh. The
    /// path `-` is standard input.
    ///
    /// A script is run by the `gmsh` on the PATH. It can run any command, so open only scripts, and
    /// problem files, that you trust.
    ///
    /// # Errors
    /// If a file cannot be read or is not sound.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::open_filled(path.as_ref(), Spelling::Method, &[], None)
    }

    /// Opens a file with a front end's options, so that a script is meshed once, with their parameters.
    #[doc(hidden)]
    pub fn open_filled(
        path: &Path,
        caller: Spelling,
        entries: &[(Key, Value)],
        stop: Option<Arc<AtomicBool>>,
    ) -> Result<Self, Error> {
        // Reading needs this one option. A fault in it is told below, with any others.
        let mut own = Options::default();
        let _ = own.fill(&Vec::from_iter(entries.iter().filter(|(key, _)| *key == Key::MaxMemory).cloned()));
        let (input, options) = Input::open(path, own.given_memory())?;
        let job = Self { input, options, watcher: Watcher { watch: None, stop } }.filled(caller, entries)?;
        Ok(Self { input: job.input.bound(&job.options, &job.watcher)?.0, ..job })
    }

    /// Draws a front end's list of shapes, with the parameters among its options.
    #[doc(hidden)]
    pub fn draw(shapes: Value, entries: &[(Key, Value)]) -> Result<Model, Error> {
        let (caller, input) = (shapes.spelling, Input::of_shapes(shapes));
        let job = Self { input, options: Options::default(), watcher: Watcher::default() }
            .filled(caller, entries)?;
        Ok(Arc::unwrap_or_clone(job.input.bound(&job.options, &job.watcher)?.0.model))
    }

    /// Takes a front end's options, and spells them its way in messages.
    #[doc(hidden)]
    pub fn filled(mut self, caller: Spelling, entries: &[(Key, Value)]) -> Result<Self, Error> {
        self.options.caller = caller;
        self.options.fill(entries).map_err(|(option, misfit)| match misfit.fault {
            Fault::Expression(error) => Cause::Expression(error),
            fault => Cause::Option { option, fault },
        })?;
        // A problem file's files give way to the caller's.
        let has = |wanted| entries.iter().any(|(key, _)| *key == wanted);
        self.input.outputs.retain(|_| !has(Key::Outputs));
        self.input.terminal_csv.take_if(|_| has(Key::TerminalCsv));
        Ok(self)
    }

    /// The mesh and its groups, as they were when the job was made.
    pub fn model(&self) -> &Model {
        &self.input.model
    }

    /// Solves once, and writes the files.
    ///
    /// # Errors
    /// If the problem is refused, or the solve is unfinished. Unless only the accuracy was missed,
    /// no file is then written.
    pub fn solve(&self) -> Result<Report, Error> {
        self.run(command::solve)
    }

    /// Solves every level for each kappa, to show errors and rates.
    ///
    /// # Errors
    /// If the problem is refused, or a solve is unfinished.
    pub fn study(&self) -> Result<Study, Error> {
        self.run(command::study)
    }

    /// Finds the singular vertices and the size of each level, without solving.
    ///
    /// # Errors
    /// If the problem is refused.
    pub fn info(&self) -> Result<Info, Error> {
        self.run(command::info)
    }

    /// Writes the problem and its exact sizes as Rust or C constants, for firmware. The default
    /// level is the first with 500 nodes. The problem is solved once, to check it.
    ///
    /// # Errors
    /// If the problem is refused, or a file cannot be written.
    pub fn embed(&self) -> Result<Embedding, Error> {
        self.run(command::embed)
    }

    fn run<R: Send>(&self, command: fn(&Input, Run<'_>) -> Result<R, Error>) -> Result<R, Error> {
        resolve::check(&self.options)?;
        let (input, options) = self.input.bound(&self.options, &self.watcher)?;
        let run = Run { options: &options, watcher: &self.watcher };
        run.on_threads(|| command(&input, run)).map_err(|error| error.with_warnings(input.model.warnings()))
    }
}
