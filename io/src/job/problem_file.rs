//! TOML problem files. `docs/options.md` describes the format.

use super::error::{Cause, FileFault, Result};
use super::options::{Fault, FromValue, Key, Kind, Misfit, Options, Spelling, Value};
use crate::diagnostic::{Allowance, ReadError, Task};
use crate::read::decode_text;
use crate::write::STANDARD_STREAM;
use std::path::{Path, PathBuf};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

/// The newest format, which is the only one so far.
const FORMAT: u32 = 1;
const MAX_BYTES: usize = 16 << 20;
/// So much of a file is looked at to tell whether it is a problem file.
const HEAD_BYTES: usize = 1 << 16;
/// The keys that are no options.
const OWN_KEYS: [&str; 3] = ["format", "mesh", "shapes"];

pub(super) struct ProblemFile {
    pub(super) geometry: Geometry,
    pub(super) options: Options,
}

pub(super) enum Geometry {
    File(PathBuf),
    Shapes(Value),
}

fn option(key: &str) -> Option<Key> {
    Key::named(key).filter(|key| key.spec().is_stored)
}

pub(super) fn recognises(path: &Path, bytes: &[u8]) -> bool {
    let head = decode_text(&bytes[..bytes.len().min(HEAD_BYTES)]);
    let lines =
        || head.split(['\r', '\n']).map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    let has_key = |line: &str| {
        line.split_once('=')
            .is_some_and(|(key, _)| OWN_KEYS.contains(&key.trim()) || option(key.trim()).is_some())
    };
    let is_named_so = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"));
    lines().next().map_or(is_named_so, has_key) || (is_named_so && lines().any(|line| line.contains('=')))
}

pub(super) fn parse(path: &Path, bytes: &[u8], allowance: Allowance) -> Result<ProblemFile> {
    let text = decode_text(&bytes[..bytes.len().min(MAX_BYTES)]);
    let values = text.matches([',', '=']).count();
    allowance.afford(Task::Parse, values).map_err(|shortage| ReadError::from(shortage).in_file(path))?;
    let read = match bytes.len() > MAX_BYTES {
        true => Err(Located(1, FileFault::TooLarge(MAX_BYTES))),
        false => read(&text, path.parent().unwrap_or(Path::new(""))),
    };
    read.map_err(|Located(line, fault)| Cause::ProblemFile { path: path.to_owned(), line, fault }.into())
}

/// A fault, and its line.
struct Located(usize, FileFault);

impl From<Misfit> for Located {
    fn from(Misfit { offset, fault }: Misfit) -> Self {
        Self(offset, FileFault::Value(fault))
    }
}

fn read(text: &str, folder: &Path) -> std::result::Result<ProblemFile, Located> {
    let lines = Lines(text.match_indices('\n').map(|(end, _)| end).collect());
    let syntax = |error: toml::de::Error| {
        Located(
            lines.of(error.span().map_or(0, |span| span.start)),
            FileFault::Syntax(error.message().into()),
        )
    };
    let table = lines.entries(&DeTable::parse(text).map_err(syntax)?.into_inner());
    let own = |key| table.iter().find(|entry| entry.0 == key).map(|entry| &entry.1);
    // A later format may have keys that this one does not know.
    if let Some(format) = own("format")
        && let found = u32::read(format)?
        && found != FORMAT
    {
        return Err(Located(format.offset, FileFault::Format { found, newest: FORMAT }));
    }
    let mut given = Vec::new();
    for (key, value) in table.iter().filter(|(key, _)| !OWN_KEYS.contains(&&**key)) {
        let stored = Key::ALL.iter().map(|key| key.spec()).filter(|spec| spec.is_stored);
        let unknown =
            || Fault::unknown_key(key, OWN_KEYS.into_iter().chain(stored.map(|spec| spec.key)).collect());
        given.push((option(key).ok_or_else(|| value.misfit(unknown()))?, value.clone()));
    }
    own("format").ok_or(Located(1, FileFault::Missing("`format = 1` at the top")))?;
    let geometry = match (own("mesh"), own("shapes")) {
        (Some(mesh), None) => Geometry::File(beside(folder, &PathBuf::read(mesh)?)),
        (None, Some(shapes)) => Geometry::Shapes(shapes.clone()),
        (Some(mesh), Some(_)) => {
            return Err(mesh.misfit(Fault::Excludes("`mesh`".into(), "`[[shapes]]`".into())).into());
        }
        (None, None) => {
            return Err(Located(1, FileFault::Missing("`mesh = \"FILE\"` at the top, or some `[[shapes]]`")));
        }
    };
    let mut options = Options::default();
    options.fill(&given).map_err(|(_, misfit)| misfit)?;
    options
        .outputs
        .iter_mut()
        .chain(&mut options.export_terminals)
        .for_each(|path| *path = beside(folder, path));
    Ok(ProblemFile { geometry, options })
}

/// In a problem file, `-` is a name like any other.
fn beside(folder: &Path, name: &Path) -> PathBuf {
    let path = folder.join(name);
    if path == Path::new(STANDARD_STREAM) { Path::new(".").join(path) } else { path }
}

/// The bytes at which the lines end.
struct Lines(Vec<usize>);

impl Lines {
    fn of(&self, byte: usize) -> usize {
        1 + self.0.partition_point(|&end| end < byte)
    }

    /// In the order of the file.
    fn entries(&self, table: &DeTable<'_>) -> Vec<(String, Value)> {
        let mut entries = Vec::from_iter(table);
        entries.sort_by_key(|(_, found)| found.span().start);
        entries.into_iter().map(|(key, found)| (key.get_ref().to_string(), self.value(found))).collect()
    }

    fn value(&self, found: &Spanned<DeValue<'_>>) -> Value {
        let kind = match found.get_ref() {
            DeValue::String(text) => Kind::Text(text.to_string()),
            DeValue::Integer(digits) => {
                i64::from_str_radix(digits.as_str(), digits.radix()).map_or(Kind::Other, Kind::Whole)
            }
            DeValue::Float(digits) => digits.as_str().parse().map_or(Kind::Other, Kind::Number),
            &DeValue::Boolean(truth) => Kind::Truth(truth),
            DeValue::Array(items) => Kind::List(items.iter().map(|item| self.value(item)).collect()),
            DeValue::Table(table) => Kind::Table(self.entries(table)),
            DeValue::Datetime(_) => Kind::Other,
        };
        Value { kind, spelling: Spelling::File, offset: self.of(found.span().start) }
    }
}
