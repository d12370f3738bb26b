//! The names that an expression may use, and guesses at misspelt ones.

use super::operation::{Binary, Unary};
use super::tape::Step;
use std::f64::consts::{E, PI};

const VALUES: [(&str, Step); 8] = [
    ("x", Step::X),
    ("y", Step::Y),
    ("r", Step::Radius),
    ("theta", Step::Angle),
    ("θ", Step::Angle),
    ("pi", Step::Number(PI)),
    ("π", Step::Number(PI)),
    ("e", Step::Number(E)),
];

const FUNCTIONS: [(&str, Step); 31] = [
    ("sin", Step::Unary(Unary::Sin)),
    ("cos", Step::Unary(Unary::Cos)),
    ("tan", Step::Unary(Unary::Tan)),
    ("asin", Step::Unary(Unary::Asin)),
    ("acos", Step::Unary(Unary::Acos)),
    ("atan", Step::Unary(Unary::Atan)),
    ("sinh", Step::Unary(Unary::Sinh)),
    ("cosh", Step::Unary(Unary::Cosh)),
    ("tanh", Step::Unary(Unary::Tanh)),
    ("asinh", Step::Unary(Unary::Asinh)),
    ("acosh", Step::Unary(Unary::Acosh)),
    ("atanh", Step::Unary(Unary::Atanh)),
    ("exp", Step::Unary(Unary::Exp)),
    ("ln", Step::Unary(Unary::Ln)),
    ("log", Step::Unary(Unary::Ln)),
    ("log10", Step::Unary(Unary::Log10)),
    ("log2", Step::Unary(Unary::Log2)),
    ("sqrt", Step::Unary(Unary::Sqrt)),
    ("cbrt", Step::Unary(Unary::Cbrt)),
    ("abs", Step::Unary(Unary::Abs)),
    ("sign", Step::Unary(Unary::Sign)),
    ("floor", Step::Unary(Unary::Floor)),
    ("ceil", Step::Unary(Unary::Ceil)),
    ("erf", Step::Unary(Unary::Erf)),
    ("erfc", Step::Unary(Unary::Erfc)),
    ("min", Step::Binary(Binary::Min)),
    ("max", Step::Binary(Binary::Max)),
    ("atan2", Step::Binary(Binary::Atan2)),
    ("pow", Step::Binary(Binary::Power)),
    ("hypot", Step::Binary(Binary::Hypot)),
    ("if", Step::Select),
];

/// Other programs' names, for which the nearest spelling would be the wrong advice.
const SYNONYMS: [(&str, &str); 6] =
    [("phi", "theta"), ("rho", "r"), ("sgn", "sign"), ("tg", "tan"), ("lg", "log10"), ("where", "if")];

/// How many arguments a function takes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Arity {
    Exactly(usize),
    TwoOrMore,
}

impl Arity {
    pub(super) fn of(function: Step) -> Self {
        match function {
            Step::Binary(Binary::Min | Binary::Max) => Self::TwoOrMore,
            Step::Binary(_) => Self::Exactly(2),
            Step::Select => Self::Exactly(3),
            _ => Self::Exactly(1),
        }
    }
}

pub(super) fn value(name: &str) -> Option<Step> {
    look_up(&VALUES, name)
}

pub(super) fn function(name: &str) -> Option<Step> {
    look_up(&FUNCTIONS, name)
}

pub(super) fn functions() -> impl Iterator<Item = &'static str> {
    FUNCTIONS.iter().map(|&(name, _)| name)
}

/// What the writer of an unknown `name` may have meant; `called` if a bracket follows it.
pub(super) fn guess(name: &str, called: bool) -> Option<String> {
    let name = name.to_lowercase().replace("arc", "a");
    let name = look_up(&SYNONYMS, &name).unwrap_or(&name);
    if value(name).or(function(name)).is_some() {
        return Some(name.to_owned());
    }
    let candidates = if called { &FUNCTIONS[..] } else { &VALUES };
    run_together(name, called).or_else(|| {
        let length = name.chars().count();
        candidates
            .iter()
            .map(|&(known, _)| (strsim::osa_distance(name, known), known))
            .min_by_key(|&(distance, _)| distance)
            .filter(|&(distance, _)| distance <= length / 3)
            .map(|(_, known)| known.to_owned())
    })
}

/// Reads `xy` as `x*y`, `sinx` as `sin(x)` and `x2` as `x^2`.
fn run_together(name: &str, called: bool) -> Option<String> {
    name.char_indices().skip(1).find_map(|(at, _)| {
        let (head, tail) = name.split_at(at);
        let is_factor = if called { function(tail) } else { value(tail) }.is_some();
        if value(head).is_some() && is_factor {
            Some(format!("{head}*{tail}"))
        } else if function(head).is_some() && is_factor && !called {
            Some(format!("{head}({tail})"))
        } else if value(head).is_some() && tail.parse::<u8>().is_ok() {
            Some(format!("{head}^{tail}"))
        } else {
            None
        }
    })
}

fn look_up<T: Copy>(table: &[(&str, T)], name: &str) -> Option<T> {
    table.iter().find(|entry| entry.0 == name).map(|entry| entry.1)
}
