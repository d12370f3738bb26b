//! Copies of a script and of those that it includes, edited line for line.
//!
//! The copies take the parameters, leave meshing and saving to kondra, and find their files from where
//! the originals lie.

use super::commands::{self, quoted};
use super::parameters::Variables;
use super::recipe::Recipe;
use super::tokens::{Tokens, is_name};
use crate::diagnostic::{Allowance, DrawingFault};
use crate::read::file::load_file;
use crate::read::format::is_named_geo;
use crate::read::text::decode_text;
use std::ops::Range;
use std::path::{Path, PathBuf};

type Result<T> = std::result::Result<T, DrawingFault>;

/// Commands that write a mesh, or would undo its order.
const SKIPPED: [&str; 7] =
    ["Save", "Print", "RefineMesh", "SetOrder", "OptimizeMesh", "RecombineMesh", "PartitionMesh"];
/// Options of `General` that could hide an error.
const SILENCERS: [&str; 3] = ["Verbosity", "Terminal", "AbortOnError"];
/// Functions of a path.
const OF_PATHS: [&str; 4] = ["ShapeFromFile", "ListFromFile", "FileExists", "FixRelativePath"];
/// A script that includes more runs the others as they are. This bounds the recursion.
const MOST_COPIES: usize = 200;

/// All that Gmsh is to be given.
pub(super) struct Copies {
    /// Each path in the temporary folder, and its text.
    pub(super) files: Vec<(PathBuf, String)>,
    /// The one that runs the others.
    pub(super) driver: PathBuf,
    /// Where it saves.
    pub(super) mesh: PathBuf,
    /// Each copy, and what to call it in messages.
    pub(super) originals: Vec<(PathBuf, PathBuf)>,
    /// The files that the scripts name.
    pub(super) inputs: Vec<PathBuf>,
}

/// What takes the place of some text.
enum Edit {
    Text(String),
    /// The script's own `Mesh`, and its `Exit`. What they become depends on the rest of it.
    Mesh,
    Exit,
}

struct Original {
    name: PathBuf,
    path: PathBuf,
    text: String,
    edits: Vec<(Range<usize>, Edit)>,
}

struct Editor<'a> {
    folder: &'a Path,
    variables: Variables<'a>,
    originals: Vec<Original>,
    inputs: Vec<PathBuf>,
    has_meshed: bool,
    /// Whether the script works on the mesh that it has made, as to open a crack. That one is then kept.
    alters_mesh: bool,
}

impl Copies {
    pub(super) fn of(name: &Path, path: &Path, text: &str, recipe: &Recipe, folder: &Path) -> Result<Self> {
        let mut editor = Editor {
            folder,
            variables: Variables::new(&recipe.parameters),
            originals: Vec::new(),
            inputs: Vec::new(),
            has_meshed: false,
            alters_mesh: false,
        };
        let main = editor.copy(name, path, text)?;
        let (driver, mesh) = (folder.join("driver.geo"), folder.join("mesh.msh"));
        let meshing = commands::mesh(recipe.fineness);
        let (early, late) = if editor.alters_mesh { (&*meshing, "") } else { ("", &*meshing) };
        let ending = format!("{late} {} Exit;", commands::save(&mesh)?);
        let driving = format!("{}Include {};\n{ending}\n", editor.variables.definitions()?, quoted(&main)?);
        let (mut files, mut originals) = (vec![(driver.clone(), driving)], Vec::new());
        for (index, original) in editor.originals.iter().enumerate() {
            files.push((editor.path_of(index), original.edited(early, &ending)));
            originals.push((editor.path_of(index), original.name.clone()));
        }
        Ok(Self { files, driver, mesh, originals, inputs: editor.inputs })
    }
}

impl Original {
    fn edited(&self, mesh: &str, exit: &str) -> String {
        let (mut text, mut done) = (String::new(), 0);
        for (span, edit) in &self.edits {
            // It may lie within what an earlier edit replaced.
            let Some(kept) = self.text.get(done..span.start) else { continue };
            text += kept;
            text += match edit {
                Edit::Text(new) => new,
                Edit::Mesh => mesh,
                Edit::Exit => exit,
            };
            text.extend(self.text[span.clone()].matches('\n'));
            done = span.end;
        }
        text + &self.text[done..] + "\n"
    }
}

impl Editor<'_> {
    fn path_of(&self, index: usize) -> PathBuf {
        self.folder.join(format!("script{index}.geo"))
    }

    /// Returns where the copy will be.
    fn copy(&mut self, name: &Path, path: &Path, text: &str) -> Result<PathBuf> {
        let (file, tokens, mut edits) = (self.originals.len(), Tokens::of(text), Vec::new());
        self.originals.push(Original {
            name: name.into(),
            path: path.into(),
            text: text.into(),
            edits: Vec::new(),
        });
        for index in 0..tokens.count() {
            let set = self.variables.meet(&tokens, index, name)?;
            let edit = match set {
                Some((old, value)) => Some((old, Edit::Text(format!("{value:e}")))),
                None => self.command(&tokens, index, file).or(self.path(&tokens, index, file)?),
            };
            edits.extend(edit.map(|(old, edit)| (tokens.span(old), edit)));
        }
        self.originals[file].edits = edits;
        Ok(self.path_of(file))
    }

    /// The edit of a whole statement that begins here.
    fn command(&mut self, tokens: &Tokens<'_>, index: usize, file: usize) -> Option<(Range<usize>, Edit)> {
        let (before, next) = (tokens.before(index), tokens.at(index + 1));
        if !(matches!(before, "" | ";" | ")" | "}") || is_name(before)) || next == "=" {
            return None;
        }
        let nothing = || Edit::Text(String::new());
        let edit = match tokens.at(index) {
            "Plugin" | "Coherence" if next == "Mesh" || tokens.follow(index + 3, &[")", ".", "Run"]) => {
                self.alters_mesh |= self.has_meshed;
                return None;
            }
            "Mesh" if !matches!(next, "." | ";") => {
                self.has_meshed = true;
                Edit::Mesh
            }
            "Exit" => Edit::Exit,
            // Gmsh would go on with the driver, and mesh half a drawing.
            "Abort" => {
                let copy = quoted(&self.path_of(file)).ok()?;
                let place =
                    format!("StrCat(\"'\", {copy}, \"', line {}: the script aborts\")", tokens.line(index));
                Edit::Text(format!("Error({place}); Exit;"))
            }
            "General" if next == "." && SILENCERS.contains(&tokens.at(index + 2)) => nothing(),
            word if SKIPPED.contains(&word) && next != "." => nothing(),
            _ => return None,
        };
        Some((index..tokens.expression(index)?.end + 1, edit))
    }

    /// The edit of a path that this token takes or stands for.
    fn path(
        &mut self,
        tokens: &Tokens<'_>,
        index: usize,
        file: usize,
    ) -> Result<Option<(Range<usize>, Edit)>> {
        let word = tokens.at(index);
        let argument = match word {
            "Include" | "Merge" | "MergeWithBoundingBox" => tokens.expression(index + 1),
            "Printf" => redirection(tokens, index),
            _ if OF_PATHS.contains(&word) => tokens.expression(index + 2),
            _ => {
                let own = self.own_path(word, file).transpose()?;
                return Ok(own.map(|own| (index..index + 1, Edit::Text(own))));
            }
        };
        let Some(argument) = argument else { return Ok(None) };
        let new = match tokens.literal(&argument) {
            Some(name) if word == "Printf" => quoted(&beside(&self.originals[file].path, name))?,
            Some(name) => quoted(&self.input(name, word, file)?)?,
            None => {
                let mut computed = String::new();
                for index in argument.clone() {
                    // Tokens that touch must go on doing so, as in `1.5` and `==`.
                    let is_apart = tokens.span(index - 1..index).end < tokens.span(index..index + 1).start;
                    computed += if is_apart { " " } else { "" };
                    let own = self.own_path(tokens.at(index), file).transpose()?;
                    computed += own.as_deref().unwrap_or(tokens.at(index));
                }
                commands::anchored(&computed, &quoted(&beside(&self.originals[file].path, ""))?)
            }
        };
        Ok(Some((argument, Edit::Text(new))))
    }

    /// The string of a word by which a script asks where it is.
    fn own_path(&self, word: &str, file: usize) -> Option<Result<String>> {
        let path = &self.originals[file].path;
        match word {
            "CurrentDirectory" | "CurrentDir" => Some(quoted(&beside(path, ""))),
            "CurrentFileName" => path.file_name().map(|name| quoted(name.as_ref())),
            _ => None,
        }
    }

    /// What `command` is to read for a file of this name: a copy, if that is a script.
    fn input(&mut self, name: &str, command: &str, file: usize) -> Result<PathBuf> {
        let path = beside(&self.originals[file].path, name);
        self.inputs.push(path.clone());
        let is_script = command == "Include" || command == "Merge" && is_named_geo(&path);
        if !is_script || self.originals.len() >= MOST_COPIES {
            return Ok(path);
        }
        let real = path.canonicalize().ok();
        let is_same = |original: &Original| original.path.canonicalize().ok() == real;
        match (self.originals.iter().position(is_same), load_file(&path, Allowance::on_heap(None))) {
            // Gmsh will say so, if the script ever gets there.
            (_, Err(_)) => Ok(path),
            (Some(known), _) => Ok(self.path_of(known)),
            (None, Ok(bytes)) => {
                self.copy(&beside(&self.originals[file].name, name), &path, &decode_text(&bytes))
            }
        }
    }
}

fn beside(file: &Path, name: &str) -> PathBuf {
    file.parent().unwrap_or(Path::new("")).join(name)
}

/// The file of `Printf(...) > FILE` or `>> FILE`.
fn redirection(tokens: &Tokens<'_>, index: usize) -> Option<Range<usize>> {
    let after = tokens.expression(index + 2)?.end + 1;
    let signs = (after..).take_while(|&index| tokens.at(index) == ">").count();
    tokens.expression(after + signs).filter(|_| signs > 0)
}
