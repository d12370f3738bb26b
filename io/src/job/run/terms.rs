//! From a job's statements, with their defaults, to the kernel's terms.

use super::groups::{Directory, Place, covers};
use crate::expression::Expression;
use crate::job::Job;
use crate::job::error::{Cause, Result, StatementFault};
use crate::job::statement::{Statement, Subject, in_force};
use crate::model::Model;
use crate::report::printable;
use hashbrown::HashMap;
use kondra_core::{Exact, Field, Real, Term, TermId};

/// Keeps the kernel's traits out of [`Expression`]'s public face.
#[derive(Debug)]
pub(super) struct Formula(pub(super) Expression);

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

/// A statement on one group. The kernel's terms are these, in this order.
#[derive(Debug)]
pub(super) struct Resolved<'a> {
    pub(super) statement: Statement,
    pub(super) place: Place<'a>,
    /// `None` for a field.
    pub(super) constant: Option<f64>,
    /// Zero unless it is a Robin condition.
    pub(super) h: f64,
    formula: Formula,
}

impl<'a> Resolved<'a> {
    pub(super) fn term(&self) -> Term<'_, f64> {
        let term = self.without_field(|number| number);
        if self.constant.is_some() { term } else { term.times(&self.formula) }
    }

    /// All of the term that planning reads, in any precision.
    pub(super) fn without_field<T: Real>(&self, round: fn(f64) -> T) -> Term<'a, T> {
        let (group, value) = (self.place.members(), round(self.constant.unwrap_or(1.0)));
        match self.statement.subject {
            Subject::Source => Term::source(group, value),
            Subject::Conductivity => Term::conductivity(group, value),
            Subject::Dirichlet => Term::dirichlet(group, value),
            Subject::Neumann => Term::neumann(group, value),
            Subject::Robin { .. } => Term::robin(group, round(self.h), value),
        }
    }

    /// The statement in the notation of the equation.
    pub(super) fn describe(&self) -> String {
        describe(&self.statement, self.place.is_region())
    }
}

fn describe(statement: &Statement, is_region: bool) -> String {
    let value = &statement.value;
    let equation = match &statement.subject {
        Subject::Source => format!("f = {value}"),
        Subject::Conductivity => format!("k = {value}"),
        Subject::Dirichlet => format!("u = {value}"),
        Subject::Neumann => format!("k du/dn = {value}"),
        Subject::Robin { h } => format!("k du/dn = H ({value} - u) with H = {h}"),
    };
    match (&statement.group, is_region) {
        (Some(group), true) => format!("{equation} in {}", printable(group)),
        (Some(group), false) => format!("{equation} on {}", printable(group)),
        (None, true) => equation,
        (None, false) => format!("{equation} on the whole boundary"),
    }
}

pub(super) fn resolve(job: &Job) -> Result<Vec<Resolved<'_>>> {
    let has_conditions = job.statements.iter().any(Statement::is_condition);
    let is_stated = |subject: Subject| {
        let is_same = |other: &Subject| std::mem::discriminant(other) == std::mem::discriminant(&subject);
        job.statements.iter().any(|statement| statement.group.is_none() && is_same(&statement.subject))
    };
    let default = |subject, value: f64| Statement { subject, group: None, value: value.into() };
    let defaults = [
        (!has_conditions).then(|| default(Subject::Dirichlet, 0.0)),
        (!has_conditions && !is_stated(Subject::Source)).then(|| default(Subject::Source, 1.0)),
    ];
    let (directory, mut resolved) = (Directory::new(&job.model), Vec::new());
    for statement in defaults.iter().flatten().chain(in_force(&job.statements)) {
        let refuse =
            |fault| Cause::Statement { statement: describe(statement, !statement.is_condition()), fault };
        resolved.extend(resolve_one(&directory, statement).map_err(refuse)?);
    }
    Ok(resolved)
}

fn resolve_one<'a>(
    directory: &Directory<'a>,
    statement: &Statement,
) -> std::result::Result<Vec<Resolved<'a>>, StatementFault> {
    let constant = statement.value.constant();
    let h = match &statement.subject {
        Subject::Conductivity if constant.is_none() => {
            return Err(StatementFault::NotConstant("a conductivity"));
        }
        Subject::Robin { h } => h.constant().ok_or(StatementFault::NotConstant("H"))?,
        _ => 0.0,
    };
    let on = |place| Resolved {
        statement: statement.clone(),
        place,
        constant,
        h,
        formula: Formula(statement.value.clone()),
    };
    Ok(directory.find(&statement.subject, statement.group.as_deref())?.into_iter().map(on).collect())
}

/// Each group with a boundary condition, as the user wrote it, with the terms on it.
pub(super) fn flux_groups(resolved: &[Resolved<'_>]) -> Vec<(String, Vec<TermId>)> {
    let mut groups: Vec<(String, Vec<TermId>)> = Vec::new();
    let mut rows = HashMap::new();
    for (index, Resolved { statement, .. }) in (0..).zip(resolved) {
        let Some(name) = statement.group.as_ref().filter(|_| statement.is_condition()) else { continue };
        let row = *rows.entry(name).or_insert_with(|| {
            groups.push((name.clone(), Vec::new()));
            groups.len() - 1
        });
        groups[row].1.push(TermId::new(index));
    }
    groups
}

/// The whole problem, a statement a line, with what holds where nothing is stated.
pub(super) fn describe_all(model: &Model, resolved: &[Resolved<'_>], floating_parts: usize) -> Vec<String> {
    let mut lines = Vec::new();
    type Topic = (fn(&Statement) -> bool, &'static str, [&'static str; 2]);
    let topics: [Topic; 3] = [
        (|s| matches!(s.subject, Subject::Conductivity), "k = 1", ["", " elsewhere"]),
        (|s| matches!(s.subject, Subject::Source), "f = 0", ["", " elsewhere"]),
        (Statement::is_condition, "insulated", [" all round", " on any other boundary"]),
    ];
    for (is_about, default, [alone, besides]) in topics {
        let stated: Vec<_> = resolved.iter().filter(|one| is_about(&one.statement)).collect();
        lines.extend(stated.iter().map(|one| one.describe()));
        if !covers(model, stated.iter().map(|one| one.place)) {
            lines.push(format!("{default}{}", if stated.is_empty() { alone } else { besides }));
        }
    }
    lines.dedup();
    if floating_parts > 0 {
        lines.push("u has mean zero on each part with only Neumann data".into());
    }
    lines
}
