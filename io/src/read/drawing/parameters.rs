//! What a script does with its variables, and so whether one can be set from outside.
//!
//! A parameter is defined before the script runs, which `DefineConstant` respects. If its first
//! definition is a plain assignment, that gets the value too. Later ones may only build on it.

use super::tokens::{Tokens, is_name};
use crate::diagnostic::{Allowance, DrawingFault, Suggestion};
use crate::read::file::load_file;
use crate::read::format::is_named_geo;
use crate::read::text::decode_text;
use hashbrown::HashSet;
use std::ops::Range;
use std::path::{Path, PathBuf};

/// A named number, which is finite.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Parameter {
    pub(crate) name: String,
    pub(crate) value: f64,
    /// Whether a formula uses it, so that the script need not.
    pub(crate) is_used: bool,
}

/// What one mention of a name does.
enum Mention {
    Read,
    /// In `DefineConstant`.
    Default,
    /// With the tokens of a value that does not depend on the earlier one.
    Assigned(Range<usize>),
    /// It becomes a list or a loop's counter.
    Reused,
}

fn mention(tokens: &Tokens<'_>, index: usize) -> Option<Mention> {
    let name = tokens.at(index);
    if !is_name(name) || tokens.before(index) == "." || tokens.at(index + 1) == "." {
        return None;
    }
    let is_list = [["(", ")", "="], ["[", "]", "="]].iter().any(|signs| tokens.follow(index + 1, signs));
    Some(if is_list || tokens.before(index) == "For" {
        Mention::Reused
    } else if tokens.at(index + 1) != "=" || tokens.at(index + 2) == "=" {
        Mention::Read
    } else if matches!(tokens.before(index), "[" | "(" | ",") {
        Mention::Default
    } else {
        let value = tokens.expression(index + 2)?;
        match value.clone().any(|other| tokens.at(other) == name) {
            true => return None,
            false if tokens.at(value.start) == "{" => Mention::Reused,
            false => Mention::Assigned(value),
        }
    })
}

/// The names that have been met so far.
pub(super) struct Variables<'a> {
    parameters: &'a [Parameter],
    defined: HashSet<String>,
    read: HashSet<String>,
}

impl<'a> Variables<'a> {
    pub(super) fn new(parameters: &'a [Parameter]) -> Self {
        Self { parameters, defined: HashSet::new(), read: HashSet::new() }
    }

    /// Takes note of a token. Returns the tokens that a parameter's value must replace, and that value.
    pub(super) fn meet(
        &mut self,
        tokens: &Tokens<'_>,
        index: usize,
        file: &Path,
    ) -> Result<Option<(Range<usize>, f64)>, DrawingFault> {
        let (name, Some(mention)) = (tokens.at(index), mention(tokens, index)) else { return Ok(None) };
        let is_first = match mention {
            Mention::Read => self.read.insert(name.to_owned()),
            Mention::Reused => false,
            _ => self.defined.insert(name.to_owned()),
        };
        match (mention, self.parameters.iter().find(|parameter| parameter.name == name)) {
            (Mention::Read | Mention::Default, _) | (_, None) => Ok(None),
            (Mention::Assigned(old), Some(parameter)) if is_first => Ok(Some((old, parameter.value))),
            _ => Err(overwritten(tokens, index, file)),
        }
    }

    /// The statements that define the parameters, once the whole script has been met.
    pub(super) fn definitions(&self) -> Result<String, DrawingFault> {
        let define = |Parameter { name, value, is_used }: &Parameter| match self.read.contains(name) {
            true => Ok(format!("{name} = {value:e};\n")),
            false if *is_used => Ok(String::new()),
            false if self.defined.contains(name) => Err(DrawingFault::Unused(name.clone())),
            false => {
                let mut known = Vec::from_iter(self.defined.iter().cloned());
                known.sort();
                let used = self.parameters.iter().filter(|other| other.is_used).map(|other| &other.name);
                let nearest = Suggestion::for_name(name, known.iter().chain(used).map(String::as_str));
                Err(DrawingFault::Unknown { name: name.clone(), nearest, known })
            }
        };
        self.parameters.iter().map(define).collect()
    }
}

fn overwritten(tokens: &Tokens<'_>, index: usize, file: &Path) -> DrawingFault {
    DrawingFault::Overwritten { name: tokens.at(index).into(), file: file.into(), line: tokens.line(index) }
}

/// A script whose name is computed runs as it is, so it must leave the parameters alone.
pub(super) fn check_unedited(parameters: &[Parameter], files: &[PathBuf]) -> Result<(), DrawingFault> {
    for file in files.iter().filter(|file| is_named_geo(file) && !parameters.is_empty()) {
        let bytes = load_file(file, Allowance::on_heap(None)).unwrap_or_default();
        let text = decode_text(&bytes);
        let tokens = Tokens::of(&text);
        let overwrites = |&index: &usize| {
            parameters.iter().any(|parameter| parameter.name == tokens.at(index))
                && matches!(mention(&tokens, index), Some(Mention::Assigned(_) | Mention::Reused))
        };
        if let Some(index) = (0..tokens.count()).find(overwrites) {
            return Err(overwritten(&tokens, index, file));
        }
    }
    Ok(())
}
