//! A value as a front end hands it over, and the types that are read from it.

use super::goal::{Goal, GoalError};
use crate::diagnostic::Suggestion;
use crate::expression::{Expression, ExpressionError};
use crate::write::Show;
use bytesize::ByteSize;
use std::num::NonZero;
use std::path::PathBuf;
use std::str::FromStr;

/// Who gives an option, and so how it is written.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub enum Spelling {
    /// The command line, where every value is text.
    Flag,
    /// A problem file.
    File,
    /// Python.
    Keyword,
    /// Rust.
    #[default]
    Method,
}

/// An option's value, or a part of one.
#[derive(Debug, Clone)]
pub struct Value {
    /// What it is.
    pub kind: Kind,
    /// Who gave it.
    pub spelling: Spelling,
    /// Its line in a file, or its place among the flags. Statements hold in that order.
    pub offset: usize,
}

/// What a [`Value`] is.
#[derive(Debug, Clone)]
#[expect(missing_docs, reason = "their names tell")]
pub enum Kind {
    Text(String),
    Truth(bool),
    Whole(i64),
    Number(f64),
    Path(PathBuf),
    Function(Expression),
    List(Vec<Value>),
    Table(Vec<(String, Value)>),
    /// What no option takes, such as a date.
    Other,
}

/// The grading at the singular vertices.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Kappa {
    /// For each vertex, by its exponent.
    Auto,
    /// One value in (0, 0.5] for all; 0.5 is uniform refinement.
    Fixed(f64),
}

impl Kappa {
    pub(crate) fn fixed(self) -> Option<f64> {
        if let Self::Fixed(kappa) = self { Some(kappa) } else { None }
    }
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum Fault {
    #[error("expected {0}")]
    Expected(String),
    #[error("expected {what}, but the quotes make this text; write {bare} without them")]
    Quoted { what: &'static str, bare: String },
    #[error("unknown key {key:?}{nearest}; the keys here are {}", known.join(", "))]
    UnknownKey { key: String, nearest: Suggestion, known: Vec<&'static str> },
    #[error("{0} and {1} exclude each other; give one")]
    Excludes(String, String),
    #[error("expected a finite constant, with no x, y, r or theta in it, but found {0:?}")]
    NoNumber(String),
    #[error("the parameter {0:?} depends on itself; give it a value that does not")]
    Circular(String),
    #[error(transparent)]
    Expression(ExpressionError),
    #[error(transparent)]
    Goal(GoalError),
}

impl Fault {
    pub(crate) fn unknown_key(key: &str, known: Vec<&'static str>) -> Self {
        Self::UnknownKey {
            key: key.to_owned(),
            nearest: Suggestion::for_name(key, known.iter().copied()),
            known,
        }
    }
}

/// A fault, and where it stands in the input.
#[derive(Debug)]
pub(crate) struct Misfit {
    pub(crate) offset: usize,
    pub(crate) fault: Fault,
}

impl Value {
    pub(crate) fn misfit(&self, fault: Fault) -> Misfit {
        Misfit { offset: self.offset, fault }
    }

    pub(crate) fn expected(&self, what: &str) -> Misfit {
        self.misfit(Fault::Expected(what.to_owned()))
    }

    /// With an example for a flag, a file and Python.
    pub(crate) fn expected_like(&self, what: &str, [flag, file, keyword]: [&str; 3]) -> Misfit {
        let example = match self.spelling {
            Spelling::Flag => flag,
            Spelling::File => file,
            Spelling::Keyword | Spelling::Method => keyword,
        };
        self.expected(&format!("{what}, such as {example}"))
    }

    /// Where a number or a truth value belongs.
    fn expected_bare(&self, what: &'static str) -> Misfit {
        match self.text().map(str::trim).filter(|_| self.spelling != Spelling::Flag) {
            Some(bare) if bare.parse::<f64>().is_ok() || bare.parse::<bool>().is_ok() => {
                self.misfit(Fault::Quoted { what, bare: bare.to_owned() })
            }
            _ => self.expected(what),
        }
    }

    pub(crate) fn text(&self) -> Option<&str> {
        if let Kind::Text(text) = &self.kind { Some(text) } else { None }
    }

    /// The text of a flag, which may hold several parts.
    pub(crate) fn flag_text(&self) -> Option<&str> {
        self.text().filter(|_| self.spelling == Spelling::Flag)
    }

    fn parsed<T: FromStr>(&self) -> Option<T> {
        self.flag_text()?.trim().parse().ok()
    }

    /// One of two words as a truth value, the first being true. Without such words it stays as it is.
    pub(crate) fn chosen(&self, words: &[&str]) -> Result<Self, Misfit> {
        match (self.text(), words) {
            (Some(word), [yes, _]) if words.contains(&word) => Ok(self.with(Kind::Truth(word == *yes))),
            (Some(_), [yes, no]) => Err(self.expected(&format!("{yes:?} or {no:?}"))),
            _ => Ok(self.clone()),
        }
    }

    /// A part of it.
    pub(crate) fn with(&self, kind: Kind) -> Self {
        Self { kind, spelling: self.spelling, offset: self.offset }
    }

    /// The items of a list, or a single value in its place.
    pub(crate) fn items(&self) -> &[Self] {
        if let Kind::List(items) = &self.kind { items } else { std::slice::from_ref(self) }
    }

    /// Likewise, with a flag's text cut into at most so many parts, at the commas outside brackets.
    pub(crate) fn parts(&self, most: usize) -> Vec<Self> {
        let Some(text) = self.flag_text() else { return self.items().to_vec() };
        let mut depth = 0;
        let is_outer_comma = |character| {
            depth += i32::from(character == '(') - i32::from(character == ')');
            character == ',' && depth == 0
        };
        text.splitn(most, is_outer_comma).map(|part| self.with(Kind::Text(part.trim().into()))).collect()
    }

    /// The values under some keys of a table that has no others.
    pub(crate) fn fields<const N: usize>(
        &self,
        keys: [&'static str; N],
    ) -> Result<[Option<&Self>; N], Misfit> {
        let entries = if let Kind::Table(entries) = &self.kind { &entries[..] } else { &[] };
        match entries.iter().find(|(key, _)| !keys.contains(&&**key)) {
            Some((key, value)) => Err(value.misfit(Fault::unknown_key(key, keys.to_vec()))),
            None => Ok(keys.map(|key| entries.iter().find(|entry| entry.0 == key).map(|entry| &entry.1))),
        }
    }
}

pub(crate) trait FromValue: Sized {
    const IS_LIST: bool = false;

    fn read(value: &Value) -> Result<Self, Misfit>;

    fn read_list(value: &Value) -> Result<Vec<Self>, Misfit> {
        value.items().iter().map(Self::read).collect()
    }
}

impl<T: FromValue> FromValue for Option<T> {
    fn read(value: &Value) -> Result<Self, Misfit> {
        T::read(value).map(Some)
    }
}

impl<T: FromValue> FromValue for Vec<T> {
    const IS_LIST: bool = true;

    fn read(value: &Value) -> Result<Self, Misfit> {
        T::read_list(value)
    }
}

impl FromValue for bool {
    fn read(value: &Value) -> Result<Self, Misfit> {
        if let Kind::Truth(truth) = value.kind {
            Ok(truth)
        } else {
            Err(value.expected_bare("true or false"))
        }
    }
}

impl FromValue for u32 {
    fn read(value: &Value) -> Result<Self, Misfit> {
        let whole = if let Kind::Whole(whole) = value.kind { whole.try_into().ok() } else { value.parsed() };
        whole.ok_or_else(|| value.expected_bare("a whole number, not negative"))
    }
}

impl FromValue for NonZero<usize> {
    fn read(value: &Value) -> Result<Self, Misfit> {
        Self::new(u32::read(value)? as usize).ok_or_else(|| value.expected("at least one"))
    }
}

impl FromValue for f64 {
    fn read(value: &Value) -> Result<Self, Misfit> {
        match value.kind {
            Kind::Number(number) => Ok(number),
            Kind::Whole(whole) => Ok(whole as f64),
            _ => value.parsed().ok_or_else(|| value.expected_bare("a number")),
        }
    }
}

impl FromValue for ByteSize {
    fn read(value: &Value) -> Result<Self, Misfit> {
        let counted = f64::read(value).ok().filter(|&bytes| bytes >= 0.0).map(|bytes| Self(bytes as u64));
        let written = value.text().and_then(|text| text.parse().ok());
        written.or(counted).ok_or_else(|| value.expected_like("a size", ["2GB", "\"2 GB\"", "\"2 GB\""]))
    }
}

impl FromValue for Kappa {
    fn read(value: &Value) -> Result<Self, Misfit> {
        match value.text().map(str::trim) {
            Some("auto") => Ok(Self::Auto),
            _ => f64::read(value).map(Self::Fixed).map_err(|_| value.expected_bare("a number or \"auto\"")),
        }
    }

    fn read_list(value: &Value) -> Result<Vec<Self>, Misfit> {
        value.items().iter().flat_map(|item| item.parts(usize::MAX)).map(|part| Self::read(&part)).collect()
    }
}

impl FromValue for Show {
    fn read(value: &Value) -> Result<Self, Misfit> {
        // The table has turned its two words into truth values.
        bool::read(value).map(|is_first| if is_first { Self::U } else { Self::Field })
    }
}

/// A group.
impl FromValue for String {
    fn read(value: &Value) -> Result<Self, Misfit> {
        match &value.kind {
            Kind::Text(name) => Ok(name.clone()),
            Kind::Whole(tag) => Ok(tag.to_string()),
            _ => Err(value.expected("a name in quotes, or a number")),
        }
    }
}

impl FromValue for PathBuf {
    fn read(value: &Value) -> Result<Self, Misfit> {
        match &value.kind {
            Kind::Text(path) => Ok(path.into()),
            Kind::Path(path) => Ok(path.clone()),
            _ => Err(value.expected("a path in quotes")),
        }
    }
}

impl FromValue for Goal {
    fn read(value: &Value) -> Result<Self, Misfit> {
        String::read(value)?.parse().map_err(|error| value.misfit(Fault::Goal(error)))
    }
}

impl FromValue for Expression {
    fn read(value: &Value) -> Result<Self, Misfit> {
        match &value.kind {
            Kind::Text(text) => Self::open(text, (value.spelling == Spelling::File).then_some(value.offset))
                .map_err(|error| value.misfit(Fault::Expression(error))),
            Kind::Function(function) => Ok(function.clone()),
            _ => f64::read(value).map(Self::from).map_err(|_| match value.spelling {
                Spelling::File => value
                    .expected("a number, or an expression in quotes (settings go above the first [table])"),
                _ => value.expected("one number, formula or function"),
            }),
        }
    }
}
