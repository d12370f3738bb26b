//! What Gmsh printed, with the user's names for the files.

use crate::diagnostic::printable;
use std::path::{Path, PathBuf};

/// Of each kind. Later errors mostly follow from the first.
const MOST_LINES: usize = 5;
/// Warnings about the shapes of curved elements, of which only the corners and edges are used.
const HARMLESS: [&str; 2] = ["worst distortion", "jac. < 0"];

#[derive(Default)]
pub(super) struct Log {
    pub(super) errors: Vec<String>,
    pub(super) warnings: Vec<String>,
    /// The last lines that are not Gmsh's messages, such as a crash's.
    pub(super) last_words: Vec<String>,
    /// What it read, apart from the copies.
    pub(super) files: Vec<PathBuf>,
}

impl Log {
    pub(super) fn parse(text: &str, folder: &Path, originals: &[(PathBuf, PathBuf)]) -> Self {
        let worded = |message: &str| {
            let named = |message: String, (copy, name): &(PathBuf, PathBuf)| {
                message.replace(&*copy.to_string_lossy(), &name.to_string_lossy())
            };
            printable(&originals.iter().fold(message.to_owned(), named)).to_string()
        };
        let add = |lines: &mut Vec<String>, line: String| {
            if lines.len() < MOST_LINES && !lines.contains(&line) {
                lines.push(line);
            }
        };
        let (mut log, mut is_summary) = (Self::default(), false);
        for line in text.lines().filter(|line| !line.trim().is_empty()) {
            match line.split_once(':').map(|(kind, message)| (kind.trim_end(), message.trim())) {
                // Between two rules, it counts and repeats what it has said.
                Some(("Error" | "Warning", message)) if message.starts_with("-----") => is_summary ^= true,
                Some(("Error" | "Warning", _)) if is_summary => {}
                Some(("Error" | "Fatal", message)) => add(&mut log.errors, worded(message)),
                Some(("Warning", message)) if HARMLESS.iter().any(|words| message.contains(words)) => {}
                Some(("Warning", message)) => add(&mut log.warnings, format!("Gmsh: {}", worded(message))),
                Some(("Info", message)) => {
                    let file = message.strip_prefix("Reading '").and_then(|rest| rest.strip_suffix("'..."));
                    log.files.extend(file.map(PathBuf::from).filter(|file| !file.starts_with(folder)));
                }
                _ => log.last_words.push(worded(line)),
            }
        }
        log.last_words.drain(..log.last_words.len().saturating_sub(MOST_LINES));
        log
    }
}
