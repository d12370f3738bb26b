//! What a job was opened from.

use super::error::Result;
use super::options::Options;
use super::problem_file::{self, ProblemFile};
use crate::model::Model;
use crate::read;
use crate::write::STANDARD_STREAM;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

#[derive(Debug, Clone)]
pub(super) struct Input {
    pub(super) model: Arc<Model>,
    problem_file: Option<PathBuf>,
    /// What a problem file has a solve write, unless the caller names other files.
    pub(super) outputs: Vec<PathBuf>,
    pub(super) seconds: f64,
}

impl Input {
    pub(super) fn new(model: Model) -> Self {
        Self { model: Arc::new(model), problem_file: None, outputs: Vec::new(), seconds: 0.0 }
    }

    /// With the options of a problem file.
    pub(super) fn open(path: &Path) -> Result<(Self, Options)> {
        let start = Instant::now();
        let bytes = match path == Path::new(STANDARD_STREAM) {
            true => read::load_standard_input(path)?,
            false => read::load_file(path)?,
        };
        let (input, options) = if problem_file::recognises(path, &bytes) {
            let ProblemFile { mesh, mut options } = problem_file::parse(path, &bytes)?;
            let (problem_file, outputs) = (Some(path.to_owned()), std::mem::take(&mut options.outputs));
            (Self { problem_file, outputs, ..Self::new(Model::read(mesh)?) }, options)
        } else {
            (Self::new(Model::parse_file(path, &bytes)?), Options::default())
        };
        Ok((Self { seconds: start.elapsed().as_secs_f64(), ..input }, options))
    }

    /// All that were read, the one that the user named first.
    pub(super) fn files(&self) -> impl Iterator<Item = &Path> {
        self.problem_file.iter().chain(&self.model.files).map(PathBuf::as_path)
    }
}
