//! What is wrong with an expression, where, and how to mend it.

use super::names::{self, Arity};
use crate::diagnostic::{Suggestion, listed};
use std::fmt;

/// In characters. It bounds the tape, and so each thread's scratch memory.
pub(super) const MAX_LENGTH: usize = 10_000;
/// Bounds the parser's recursion.
pub(super) const MAX_DEPTH: usize = 64;

/// Characters shown on either side of the fault, so that the caret's line does not wrap.
const CONTEXT: usize = 36;

/// Why a text is not an [`Expression`](super::Expression).
///
/// It displays as the cause and the cure, then the text with a caret under the place:
///
/// ```text
/// an operator is missing; to multiply, write `2*x`
///     1 + 2x
///          ^
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ExpressionError {
    pub(super) text: String,
    /// In bytes.
    pub(super) offset: usize,
    pub(super) cause: Cause,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Cause {
    Empty,
    TooLong,
    TooDeep,
    NumberTooLarge,
    MissingValue,
    MissingOperator,
    Unclosed,
    Unopened,
    DecimalComma,
    ChainedComparison,
    Unexpected(char),
    UnknownName { name: String, called: bool, parameters: Vec<String> },
    Ambiguous { name: String },
    NotCalled { name: String },
    ArgumentCount { name: String, arity: Arity, given: usize },
}

impl ExpressionError {
    pub(super) fn lacks_brackets(&self) -> bool {
        matches!(self.cause, Cause::NotCalled { .. })
    }

    fn explain(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.cause {
            Cause::Empty => write!(f, "the expression is empty; write a number or a formula"),
            Cause::TooLong => write!(f, "the expression is over {MAX_LENGTH} characters long; shorten it"),
            Cause::TooDeep => write!(f, "the expression is nested over {MAX_DEPTH} deep; flatten it"),
            Cause::NumberTooLarge => write!(f, "this number is too large; the limit is 1.79e308"),
            Cause::MissingValue => write!(f, "a value is missing; put a number, a name or `(` here"),
            Cause::MissingOperator => {
                write!(f, "an operator is missing; to multiply, write `{}`", self.mended('*', 0))
            }
            Cause::Unclosed => write!(f, "this bracket is never closed; add `)`"),
            Cause::Unopened => write!(f, "this bracket was never opened; remove it or add `(`"),
            Cause::DecimalComma => {
                write!(f, "decimals take a point, not a comma; write `{}`", self.mended('.', 1))
            }
            Cause::ChainedComparison => {
                write!(f, "comparisons cannot be chained; write `a < x < b` as `(a < x)*(x < b)`")
            }
            Cause::Unexpected(found) => {
                write!(f, "unexpected `{}`; {}", found.escape_debug(), advice_on(*found))
            }
            Cause::UnknownName { name, called, parameters } => explain_unknown(name, *called, parameters, f),
            Cause::Ambiguous { name } => {
                write!(f, "`{name}` is both a parameter and a built-in name; give the parameter another name")
            }
            Cause::NotCalled { name } => write!(f, "`{name}` is a function; write `{name}(...)`"),
            Cause::ArgumentCount { name, arity, given } => match arity {
                Arity::Exactly(1) => write!(f, "`{name}` takes 1 argument, not {given}"),
                Arity::Exactly(n) => write!(f, "`{name}` takes {n} arguments, not {given}"),
                Arity::TwoOrMore => write!(f, "`{name}` takes 2 or more arguments, not {given}"),
            },
        }
    }

    /// The words on either side of the fault, with `joint` in place of `skipped` bytes.
    fn mended(&self, joint: char, skipped: usize) -> String {
        let in_word = |c: char| c.is_alphanumeric() || c == '.';
        let before = self.text[..self.offset].trim_end();
        let after = &self.text[self.offset + skipped..];
        let left = &before[before.trim_end_matches(in_word).len()..];
        let right = &after[..after.len() - after.trim_start_matches(in_word).len()];
        let [left, right] = [left, right].map(|word| if word.is_empty() { "(...)" } else { word });
        format!("{left}{joint}{right}")
    }
}

fn explain_unknown(
    name: &str,
    called: bool,
    parameters: &[String],
    f: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    let kind = if called { "function" } else { "name" };
    write!(f, "unknown {kind} `{name}`; ")?;
    let nearest = Suggestion::for_name(name, parameters.iter().map(String::as_str).filter(|_| !called));
    match nearest.into_name().or_else(|| names::guess(name, called)) {
        Some(guess) => write!(f, "did you mean `{}`?", guess.escape_debug()),
        None if called => write!(f, "use one of {}", Vec::from_iter(names::functions()).join(", ")),
        None if parameters.is_empty() => write!(f, "use x, y, r, theta, pi or e, or make it a parameter"),
        None => write!(f, "the parameters are {}", listed(parameters)),
    }
}

fn advice_on(found: char) -> &'static str {
    match found {
        '[' | ']' | '{' | '}' => "use round brackets",
        '=' => "give the formula alone, or compare with `==`",
        ',' => "give one value, since a comma only separates a function's arguments",
        '.' => "a number has at most one point, next to a digit",
        '|' => "write abs(a) for a magnitude, or max(a, b) for a logical or",
        '&' => "multiply conditions, as in `(x > 0)*(y > 0)`",
        '?' | ':' => "write if(condition, a, b)",
        '−' | '–' | '—' => "use the keyboard's `-`",
        '×' | '·' | '⋅' => "multiply with `*`",
        '²' | '³' => "write powers with `^`",
        '°' => "angles are in radians: multiply degrees by pi/180",
        '"' | '\'' => "leave out the quotes",
        _ => "the operators are + - * / ^ < <= > >= == !=",
    }
}

impl fmt::Display for ExpressionError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.explain(f)?;
        if self.cause == Cause::Empty {
            return Ok(());
        }
        let (before, after) = self.text.split_at(self.offset);
        let before: String = excerpt(before.chars().rev()).chars().rev().collect();
        let indent = " ".repeat(before.chars().count());
        write!(f, "\n    {before}{}\n    {indent}^", excerpt(after.chars()))
    }
}

impl std::error::Error for ExpressionError {}

/// The first few characters, on one line.
fn excerpt(mut characters: impl Iterator<Item = char>) -> String {
    let shown = characters.by_ref().take(CONTEXT);
    let mut line: String = shown.map(|c| if c.is_control() { ' ' } else { c }).collect();
    if characters.next().is_some() {
        line.push_str("...");
    }
    line
}
