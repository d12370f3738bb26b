//! A problem as Rust or C source, for firmware.

mod c;
mod file;
mod names;
mod rust;

use crate::model::{Model, Support, TermKind};
use kondra_core::{Census, Plan, Problem, Prover, Real, Solver, Word};
use std::io::{self, Write};

/// Lists are wrapped at about this column.
const WIDTH: usize = 100;

#[derive(Debug, Clone, Copy)]
pub(crate) enum Language {
    Rust,
    C,
}

pub(crate) struct EmbeddedTerm {
    pub(crate) kind: TermKind,
    pub(crate) support: Support,
    /// `None` for an expression, which the firmware must supply as a field.
    pub(crate) constant: Option<f64>,
    pub(crate) description: String,
}

impl EmbeddedTerm {
    /// The name of its constructor in Rust, and of its kind in C.
    fn kind(&self) -> &'static str {
        match self.kind {
            TermKind::Source => "source",
            TermKind::Conductivity => "conductivity",
            TermKind::Anisotropic(_) => "anisotropic",
            TermKind::Floating => "floating",
            TermKind::Dirichlet => "dirichlet",
            TermKind::Periodic { .. } => "periodic",
            TermKind::Contact { .. } => "contact",
            TermKind::Neumann => "neumann",
            TermKind::Robin { .. } => "robin",
        }
    }
}

/// All numbers in it are finite, in `f32` too if there is a plan for that.
pub(crate) struct Constants<'a> {
    pub(crate) model: &'a Model,
    pub(crate) statements: Vec<String>,
    pub(crate) terms: Vec<EmbeddedTerm>,
    pub(crate) is_axisymmetric: bool,
    pub(crate) is_quadratic: bool,
    pub(crate) levels: u32,
    pub(crate) kappa: Option<f64>,
    /// One for each point, or none.
    pub(crate) kappas: Vec<f64>,
    /// Present for bounds. It has the same precisions.
    pub(crate) conjugate: Option<Box<Self>>,
    pub(crate) tolerance: Option<f64>,
    pub(crate) max_iterations: Option<u32>,
    pub(crate) single: Option<EmbeddedPlan>,
    pub(crate) double: EmbeddedPlan,
}

/// What planning has found, in one precision.
pub(crate) struct EmbeddedPlan {
    pub(crate) census: Census,
    /// `None` if the mesh is too large for that.
    stored: Option<Vec<Word>>,
    solver_words: usize,
    plain_words: usize,
    /// No less than proving bounds takes beside the larger solver.
    check_words: usize,
}

impl EmbeddedPlan {
    pub(crate) fn new<T: Real>(plan: &Plan<'_, T>, problem: &Problem<'_, T>) -> Self {
        let (census, levels, nothing) = (plan.census(), plan.levels(), &Census::from_counts(&[]));
        Self {
            census,
            stored: plan.stored(problem).map(Iterator::collect),
            solver_words: Solver::<T>::words(&census, levels),
            plain_words: Solver::<T>::plain_words(&census, levels),
            check_words: Prover::words(problem, nothing, nothing),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Precision {
    Single,
    Double,
}

impl Precision {
    fn name(self) -> &'static str {
        if self == Self::Single { "f32" } else { "f64" }
    }

    /// The shortest text that reads back to the same bits, in Rust and in C.
    fn literal(self, value: f64) -> String {
        if self == Self::Single { format!("{:?}", value as f32) } else { format!("{value:?}") }
    }

    fn words(self, census: &Census, levels: u32) -> usize {
        if self == Self::Single { census.words::<f32>(levels) } else { census.words::<f64>(levels) }
    }
}

impl Constants<'_> {
    fn plan(&self, precision: Precision) -> Option<&EmbeddedPlan> {
        if precision == Precision::Single { self.single.as_ref() } else { Some(&self.double) }
    }

    /// In `f32` and in `f64`.
    pub(crate) fn bounds_words(&self) -> [Option<usize>; 2] {
        [Precision::Single, Precision::Double].map(|precision| {
            let (own, other) = (self.plan(precision)?, self.conjugate.as_ref()?.plan(precision)?);
            Some(own.check_words + own.solver_words.max(other.solver_words))
        })
    }

    fn precisions(&self) -> impl Iterator<Item = (Precision, &EmbeddedPlan)> {
        [Precision::Single, Precision::Double]
            .into_iter()
            .filter_map(|precision| Some((precision, self.plan(precision)?)))
    }
}

/// Writes items with commas, as many on a line as fit.
fn list(out: &mut dyn Write, indent: usize, items: impl Iterator<Item = String>) -> io::Result<()> {
    let mut line = String::new();
    for item in items {
        if !line.is_empty() && indent + line.len() + item.len() > WIDTH {
            writeln!(out, "{:indent$}{}", "", line.trim_end())?;
            line.clear();
        }
        line.extend([&item, ", "]);
    }
    writeln!(out, "{:indent$}{}", "", line.trim_end())
}
