//! Why a Gmsh script gave no mesh.

use super::names::{Suggestion, listed};
use std::io;
use std::path::PathBuf;
use std::process::ExitStatus;

#[derive(Debug, thiserror::Error)]
#[rustfmt::skip]
pub(crate) enum DrawingFault {
    #[error("a .geo script needs Gmsh, and there is no `gmsh` on the PATH; install it (apt install gmsh, \
        brew install gmsh, pip install gmsh, or from https://gmsh.info), or give a .msh file")]
    NoGmsh,
    #[error("cannot run `gmsh`: {0}; check that `gmsh --version` works")]
    Launch(io::Error),
    #[error("cannot use a temporary folder for Gmsh: {0}; set TMPDIR to a folder with room")]
    Folder(io::Error),
    #[error("Gmsh reports:\n  {}", .0.join("\n  "))]
    Reported(Vec<String>),
    #[error("Gmsh ended without a mesh ({status}); check that `gmsh -2` can mesh the script{}",
        last_words.iter().flat_map(|line| ["\n  ", line]).collect::<String>())]
    NoMesh { status: ExitStatus, last_words: Vec<String> },
    #[error("Gmsh was told to stop")]
    Stopped,
    #[error("a Gmsh script cannot name the path {0:?}; use one that is Unicode and has no quotation marks")]
    Path(PathBuf),
    #[error("the script has no parameter {name:?}{nearest}; it defines {}",
        if known.is_empty() { "none".into() } else { listed(known) })]
    Unknown { name: String, nearest: Suggestion, known: Vec<String> },
    #[error("the script never uses the parameter {0:?}, so setting it would change nothing; use it there, \
        or leave it out")]
    Unused(String),
    #[error("the parameter {name:?} cannot be set, since {}, line {line} gives it another value; assign it \
        one number once, in the script or in a file that is included by its plain name", file.display())]
    Overwritten { name: String, file: PathBuf, line: usize },
}
