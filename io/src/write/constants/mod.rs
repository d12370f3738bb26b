//! A problem as Rust or C source, for firmware.

mod c;
mod names;
mod rust;

use crate::model::{Group, Members, Model};
use kondra_core::{Census, Plan, Problem, Real, Word};
use names::{Names, commented};
use std::io::{self, BufWriter, Write};
use std::path::Path;

/// Lists are wrapped at about this column.
const WIDTH: usize = 100;

#[derive(Debug, Clone, Copy)]
pub(crate) enum Language {
    Rust,
    C,
}

/// Where a term holds.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Support {
    Boundary,
    Domain,
    /// By its place among the model's groups.
    Group(usize),
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum TermKind {
    Source,
    Conductivity,
    /// xx, xy and yy.
    Anisotropic([f64; 3]),
    Dirichlet,
    Floating,
    Neumann,
    Robin {
        h: f64,
    },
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
            TermKind::Neumann => "neumann",
            TermKind::Robin { .. } => "robin",
        }
    }

    fn transfer(&self) -> Option<f64> {
        if let TermKind::Robin { h } = self.kind { Some(h) } else { None }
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
}

impl EmbeddedPlan {
    pub(crate) fn new<T: Real>(plan: &Plan<'_, T>, problem: &Problem<'_, T>) -> Self {
        Self { census: plan.census(), stored: plan.stored(problem).map(Iterator::collect) }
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
    pub(crate) fn write(&self, language: Language, path: &Path, out: impl Write) -> io::Result<()> {
        let (mut out, names) = (BufWriter::new(out), Names::new(self));
        let version = env!("CARGO_PKG_VERSION");
        writeln!(
            out,
            "// Written by `kondra embed` {version}; it works with that release and every later one."
        )?;
        writeln!(out, "//\n// -div(k grad u) = f, with")?;
        for statement in &self.statements {
            writeln!(out, "//   {}", commented(statement))?;
        }
        match language {
            Language::Rust => rust::write(self, &names, &mut out)?,
            Language::C => c::write(self, &names, &names::prefix(path), &mut out)?,
        }
        out.flush()
    }

    fn precisions(&self) -> impl Iterator<Item = (Precision, &EmbeddedPlan)> {
        let single = self.single.as_ref().map(|plan| (Precision::Single, plan));
        single.into_iter().chain([(Precision::Double, &self.double)])
    }
}

fn has_members(group: &Group) -> bool {
    group.measure() > 0.0 || matches!(&group.members, Members::Points(points) if !points.is_empty())
}

/// A sentence that tells which of the input's groups this is.
fn describe(group: &Group) -> String {
    match group.name() {
        Some(name) => commented(&format!("Group {}, \"{name}\"", group.tag())),
        None => format!("Group {}.", group.tag()),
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
