//! From users' names, which may hold anything, to identifiers and comments.

use super::Constants;
use crate::model::{Dimension, Group, Support};
use std::collections::HashSet;
use std::path::Path;

/// With its prefixes, a name stays near the 63 characters that C compilers must tell apart.
const LONGEST: usize = 32;

/// Distinct identifiers in lower case. Each starts with its kind, so none is a keyword.
pub(super) struct Names {
    /// One for each of the model's groups.
    pub(super) groups: Vec<String>,
    pub(super) terms: Vec<String>,
}

impl Names {
    pub(super) fn new(constants: &Constants<'_>) -> Self {
        let groups = constants.model.groups();
        let of_groups = groups.iter().map(|group| match group.dimension() {
            Dimension::Point => format!("points_{}", label(group)),
            Dimension::Curve => format!("curve_{}", label(group)),
            Dimension::Region => format!("region_{}", label(group)),
        });
        let of_terms = constants.terms.iter().map(|term| match term.support {
            Support::Group(index) => format!("{}_{}", term.kind(), label(&groups[index])),
            Support::Boundary | Support::Domain => term.kind().to_owned(),
        });
        Self { groups: distinct(of_groups.collect()), terms: distinct(of_terms.collect()) }
    }
}

fn label(group: &Group) -> String {
    let name = group.name().map(words).filter(|name| !name.is_empty());
    name.unwrap_or_else(|| group.tag().to_string().replace('-', "minus_"))
}

/// The runs of ASCII letters and digits, joined by underscores.
fn words(text: &str) -> String {
    let runs: Vec<_> =
        text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|run| !run.is_empty()).collect();
    let mut joined = runs.join("_").to_ascii_lowercase();
    joined.truncate(LONGEST);
    joined.trim_end_matches('_').to_owned()
}

/// Numbers the repeats, and never with a name that another has of its own.
fn distinct(mut names: Vec<String>) -> Vec<String> {
    let mut taken: HashSet<_> = names.iter().cloned().collect();
    let mut last_numbers = std::collections::HashMap::new();
    for name in &mut names {
        let number = last_numbers.entry(name.clone()).or_insert(0_usize);
        *number += 1;
        if *number > 1 {
            while !taken.insert(format!("{name}_{number}")) {
                *number += 1;
            }
            *name = format!("{name}_{number}");
        }
    }
    names
}

/// What every name in a C header starts with: the file's name, kept apart from the library's.
pub(super) fn prefix(path: &Path) -> String {
    let stem = words(&path.file_stem().unwrap_or_default().to_string_lossy());
    match stem.starts_with(|c: char| c.is_ascii_alphabetic()) && !stem.starts_with("kondra") {
        true => stem,
        false => format!("mesh_{stem}").trim_end_matches('_').to_owned(),
    }
}

/// Text for a line comment. What is invisible is spelled out, since it could end the line or turn
/// it round, and a full stop keeps a backslash from joining the next line to it in C.
pub(super) fn commented(text: &str) -> String {
    let spell =
        |c: char| if matches!(c, '"' | '\'' | '\\') { c.to_string() } else { c.escape_debug().to_string() };
    text.chars().map(spell).chain([".".into()]).collect()
}

/// A sentence that tells which of the input's groups this is.
pub(super) fn describe(group: &Group) -> String {
    match group.name() {
        Some(name) => commented(&format!("Group {}, \"{name}\"", group.tag())),
        None => format!("Group {}.", group.tag()),
    }
}
