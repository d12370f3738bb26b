//! A statement on one group, with its numbers.

use crate::diagnostic::printable;
use crate::expression::Expression;
use crate::job::error::StatementFault;
use crate::job::options::{Statement, Subject};
use crate::model::{Dimension, Model, Support, TermKind};
use kondra_core::{Exact, Field, Real};

/// Keeps the kernel's traits out of [`Expression`]'s public face.
#[derive(Debug, Clone)]
pub(crate) struct Formula(pub(crate) Expression);

impl Field<f64> for Formula {
    fn at(&self, x: f64, y: f64) -> f64 {
        self.0.eval(x, y)
    }

    fn fill(&self, x: &[f64], y: &[f64], values: &mut [f64]) {
        self.0.eval_many(x, y, values);
    }
}

impl Exact<f64> for Formula {
    fn at(&self, x: f64, y: f64) -> (f64, [f64; 2]) {
        let [mut value, mut by_x, mut by_y] = [[0.0]; 3];
        Exact::fill(self, &[x], &[y], &mut value, &mut by_x, &mut by_y);
        (value[0], [by_x[0], by_y[0]])
    }

    fn fill(&self, x: &[f64], y: &[f64], values: &mut [f64], by_x: &mut [f64], by_y: &mut [f64]) {
        self.0.eval_with_gradient_many(x, y, values, by_x, by_y);
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Term {
    pub(crate) statement: Statement,
    pub(crate) kind: TermKind,
    pub(crate) support: Support,
    pub(crate) dimension: Dimension,
    /// `None` for a field.
    pub(crate) constant: Option<f64>,
    formula: Formula,
}

impl Term {
    pub(super) fn new(statement: Statement, kind: TermKind, support: Support, model: &Model) -> Self {
        let (constant, formula) = (statement.value.constant(), Formula(statement.value.clone()));
        Self { statement, kind, support, dimension: model.dimension(support), constant, formula }
    }

    pub(crate) fn to_kernel<'a>(&'a self, model: &'a Model) -> kondra_core::Term<'a, f64> {
        let term = self.without_field(model, |number| number);
        if self.constant.is_some() { term } else { term.times(&self.formula) }
    }

    /// All of the term that planning reads, in any precision.
    pub(crate) fn without_field<'a, T: Real>(
        &self,
        model: &'a Model,
        round: fn(f64) -> T,
    ) -> kondra_core::Term<'a, T> {
        self.kind.to_kernel(model, self.support, self.constant.unwrap_or(1.0), round)
    }

    /// Whether it only says how flux is conducted.
    pub(crate) fn is_inert(&self) -> bool {
        self.statement.is_material() || matches!(self.kind, TermKind::Contact { .. })
    }

    /// xx, xy and yy, if it states a material.
    pub(crate) fn tensor(&self) -> Option<[f64; 3]> {
        match self.kind {
            TermKind::Conductivity => self.constant.map(|k| [k, 0.0, k]),
            TermKind::Anisotropic(tensor) => Some(tensor),
            _ => None,
        }
    }

    /// A material's least and greatest conductivity in any direction.
    pub(crate) fn principal(&self) -> Option<[f64; 2]> {
        let [xx, xy, yy] = self.tensor()?;
        let (mean, radius) = (0.5 * (xx + yy), (0.5 * (xx - yy)).hypot(xy));
        Some([mean - radius, mean + radius])
    }

    /// The statement in the notation of the equation.
    pub(crate) fn describe(&self) -> String {
        describe(&self.statement, self.dimension)
    }
}

pub(super) fn kind(statement: &Statement) -> Result<TermKind, StatementFault> {
    let number = |value: &Expression, what| value.constant().ok_or(StatementFault::NotConstant(what));
    Ok(match &statement.subject {
        Subject::Source => TermKind::Source,
        Subject::Dirichlet => TermKind::Dirichlet,
        Subject::Neumann => TermKind::Neumann,
        Subject::Conductivity => {
            number(&statement.value, "a conductivity").map(|_| TermKind::Conductivity)?
        }
        Subject::Floating => number(&statement.value, "a conductor's inflow").map(|_| TermKind::Floating)?,
        Subject::Contact => TermKind::Contact { h: number(&statement.value, "H")? },
        // Its curves tell the rest.
        Subject::Periodic { .. } => number(&statement.value, "a jump").map(|_| TermKind::Neumann)?,
        Subject::Robin { h } => TermKind::Robin { h: number(h, "H")? },
        Subject::Anisotropic { across, degrees } => {
            let (along, across) =
                (number(&statement.value, "a conductivity")?, number(across, "a conductivity")?);
            let (sin, cos) = libm::sincos(number(degrees, "the angle")?.to_radians());
            TermKind::Anisotropic([
                along * cos * cos + across * sin * sin,
                (along - across) * sin * cos,
                along * sin * sin + across * cos * cos,
            ])
        }
    })
}

pub(super) fn describe(statement: &Statement, dimension: Dimension) -> String {
    let value = &statement.value;
    let equation = match &statement.subject {
        Subject::Source if dimension == Dimension::Point => format!("a source of {value}"),
        Subject::Source => format!("f = {value}"),
        Subject::Anisotropic { across, degrees } => {
            format!("k = {value} at {degrees} degrees and {across} across")
        }
        Subject::Floating => format!("u is constant, with an inflow of {value},"),
        Subject::Conductivity => format!("k = {value}"),
        Subject::Dirichlet => format!("u = {value}"),
        Subject::Periodic { first } if value.constant() == Some(0.0) => {
            format!("u repeats that of {}", printable(first))
        }
        Subject::Periodic { first } => format!("u repeats that of {}, plus {value},", printable(first)),
        Subject::Contact => format!("a contact with H = {value}"),
        Subject::Neumann => format!("k du/dn = {value}"),
        Subject::Robin { h } => format!("k du/dn = H ({value} - u) with H = {h}"),
    };
    match (&statement.group, dimension == Dimension::Region) {
        (Some(group), _) if dimension == Dimension::Point => format!("{equation} at {}", printable(group)),
        (Some(group), true) => format!("{equation} in {}", printable(group)),
        (Some(group), false) => format!("{equation} on {}", printable(group)),
        (None, true) => equation,
        (None, false) => format!("{equation} on the whole boundary"),
    }
}
