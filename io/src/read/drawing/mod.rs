//! Gmsh's `.geo` scripts, which the `gmsh` on the PATH meshes so that their curves show.
//!
//! `script` copies a script with the edits that make it serve, for which it needs its `tokens`, what it
//! does with the `parameters`, and the `commands` that mesh it. `process` runs Gmsh, and `log` reads
//! what it said.

mod commands;
mod log;
mod parameters;
mod process;
mod recipe;
mod script;
mod tokens;

use super::file::load_file;
use super::format::is_named_geo;
use super::gmsh;
use super::text::decode_text;
use crate::diagnostic::{Allowance, DrawingFault, ReadError, Result};
use crate::model::Model;
use log::Log;
use process::Session;
use script::Copies;
use std::path::{Path, PathBuf};

pub(crate) use parameters::Parameter;
pub(crate) use process::end_gmsh;
pub(crate) use recipe::Recipe;

/// A script, as it was when it was opened.
#[derive(Debug)]
pub(crate) struct Script {
    /// As the user gave it.
    name: PathBuf,
    /// The same, whatever the working directory becomes.
    path: PathBuf,
    text: String,
    /// What the user allows for reading its mesh.
    memory: Option<u64>,
}

impl Script {
    pub(super) fn new(name: &Path, bytes: &[u8], memory: Option<u64>) -> Self {
        let path = std::path::absolute(name).unwrap_or_else(|_| name.to_owned());
        Self { name: name.to_owned(), path, text: decode_text(bytes).to_string(), memory }
    }

    pub(crate) fn mesh(&self, recipe: &Recipe, is_stopped: &dyn Fn() -> bool) -> Result<Model> {
        self.run(recipe, is_stopped).map_err(|error| error.in_file(&self.name))
    }

    fn run(&self, recipe: &Recipe, is_stopped: &dyn Fn() -> bool) -> Result<Model> {
        let session = Session::new()?;
        let copies = Copies::of(&self.name, &self.path, &self.text, recipe, session.folder())?;
        session.write(&copies.files)?;
        let (status, said) = session.run(&copies.driver, is_stopped)?;
        let log = Log::parse(&said, session.folder(), &copies.originals);
        if !log.errors.is_empty() {
            return Err(DrawingFault::Reported(log.errors).into());
        }
        if !status.success() || !copies.mesh.exists() {
            return Err(DrawingFault::NoMesh { status, last_words: log.last_words }.into());
        }
        parameters::check_unedited(&recipe.parameters, &log.files)?;
        let allowance = Allowance::on_heap(self.memory);
        // A place in the temporary file would tell the user nothing.
        let mut model =
            gmsh::read(&load_file(&copies.mesh, allowance)?, allowance).map_err(ReadError::without_place)?;
        if model.curves.is_empty() && log.files.iter().all(|file| is_named_geo(file)) {
            // Any bend would have shown, so a polygon that looks like a curve is still a polygon.
            model = model.straightened();
        }
        model.warnings.splice(..0, log.warnings);
        model.files = [self.name.clone()].into_iter().chain(copies.inputs).chain(log.files).collect();
        Ok(model)
    }
}
