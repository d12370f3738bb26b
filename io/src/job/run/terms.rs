//! From a job's statements, with their defaults, to the kernel's terms.

use super::groups::{Directory, Place, Wanted, covers, merged};
use super::torsion;
use crate::expression::Expression;
use crate::job::Job;
use crate::job::error::{Cause, Result, StatementFault};
use crate::job::statement::{Statement, Subject, in_force};
use crate::model::{Dimension, Members};
use crate::report::printable;
use hashbrown::{HashMap, HashSet};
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
    /// xx, xy and yy, if it states a material.
    pub(super) tensor: Option<[f64; 3]>,
    /// What it holds on, if that is not just `place`: a conductor of several groups, or a rim.
    pub(super) own: Option<Members>,
    formula: Formula,
}

impl Resolved<'_> {
    pub(super) fn term(&self) -> Term<'_, f64> {
        let term = self.without_field(|number| number);
        if self.constant.is_some() { term } else { term.times(&self.formula) }
    }

    /// All of the term that planning reads, in any precision.
    pub(super) fn without_field<T: Real>(&self, round: fn(f64) -> T) -> Term<'_, T> {
        let group = self.own.as_ref().map_or(self.place.members(), Members::to_kernel);
        let value = round(self.constant.unwrap_or(1.0));
        match self.statement.subject {
            Subject::Source => Term::source(group, value),
            Subject::Conductivity => Term::conductivity(group, value),
            Subject::Anisotropic { .. } => {
                Term::anisotropic(group, self.tensor.unwrap_or_default().map(round))
            }
            Subject::Dirichlet => Term::dirichlet(group, value),
            Subject::Floating => Term::floating(group, value),
            Subject::Neumann => Term::neumann(group, value),
            Subject::Robin { .. } => Term::robin(group, round(self.h), value),
        }
    }

    /// The statement in the notation of the equation.
    pub(super) fn describe(&self) -> String {
        describe(&self.statement, self.place.dimension())
    }
}

fn describe(statement: &Statement, dimension: Dimension) -> String {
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

pub(super) fn resolve(job: &Job) -> Result<Vec<Resolved<'_>>> {
    let has_conditions = job.statements.iter().any(Statement::is_condition) || !job.terminals.is_empty();
    let is_source = |statement: &Statement| matches!(statement.subject, Subject::Source);
    let has_source = job.statements.iter().any(|statement| statement.group.is_none() && is_source(statement));
    let implied = |subject, group: Option<&String>, value: f64| Statement {
        subject,
        group: group.cloned(),
        value: value.into(),
    };
    let (directory, stated, mut resolved) =
        (Directory::new(&job.model), in_force(&job.statements), Vec::new());
    let mut defaults = Vec::new();
    if job.is_torsion {
        defaults.push(implied(Subject::Source, None, 2.0));
    } else if !has_conditions {
        defaults.push(implied(Subject::Dirichlet, None, 0.0));
        defaults.extend((!has_source).then(|| implied(Subject::Source, None, 1.0)));
    }
    let terminals: HashSet<_> = job.terminals.iter().collect();
    let is_terminal = |statement: &Statement| {
        statement.is_condition() && statement.group.as_ref().is_some_and(|group| terminals.contains(group))
    };
    let named: HashSet<_> =
        stated.iter().filter(|one| is_terminal(one)).filter_map(|one| one.group.as_ref()).collect();
    let unnamed = job.terminals.iter().filter(|group| !named.contains(group));
    let grounded: Vec<_> = unnamed.map(|group| implied(Subject::Dirichlet, Some(group), 0.0)).collect();
    for statement in defaults.iter().chain(stated).chain(&grounded) {
        let dimension = if statement.is_condition() { Dimension::Curve } else { Dimension::Region };
        let refuse = |fault| Cause::Statement { statement: describe(statement, dimension), fault };
        resolved.extend(resolve_one(&directory, statement, is_terminal(statement)).map_err(refuse)?);
    }
    for (statement, edges) in job.is_torsion.then(|| torsion::rims(&job.model)).into_iter().flatten() {
        let (constant, formula) = (statement.value.constant(), Formula(statement.value.clone()));
        let own = Some(Members::Edges(edges));
        resolved.push(Resolved {
            statement,
            place: Place::Boundary,
            constant,
            h: 0.0,
            tensor: None,
            own,
            formula,
        });
    }
    Ok(resolved)
}

fn resolve_one<'a>(
    directory: &Directory<'a>,
    statement: &Statement,
    is_terminal: bool,
) -> std::result::Result<Vec<Resolved<'a>>, StatementFault> {
    let constant = statement.value.constant();
    let number = |value: &Expression, what| value.constant().ok_or(StatementFault::NotConstant(what));
    let (mut h, mut tensor) = (0.0, None);
    match &statement.subject {
        Subject::Dirichlet => {}
        _ if is_terminal => return Err(StatementFault::Terminal),
        Subject::Conductivity => tensor = Some([1.0, 0.0, 1.0].map(|part| part * constant.unwrap_or(0.0))),
        Subject::Anisotropic { across, degrees } => {
            let (along, across) = (constant.unwrap_or(0.0), number(across, "a conductivity")?);
            let (sin, cos) = libm::sincos(number(degrees, "the angle")?.to_radians());
            tensor = Some([
                along * cos * cos + across * sin * sin,
                (along - across) * sin * cos,
                along * sin * sin + across * cos * cos,
            ]);
        }
        Subject::Floating => _ = number(&statement.value, "a conductor's inflow")?,
        Subject::Robin { h: given } => h = number(given, "H")?,
        Subject::Source | Subject::Neumann => {}
    }
    if tensor.is_some() {
        number(&statement.value, "a conductivity")?;
    }
    let on = |place, own| Resolved {
        statement: statement.clone(),
        place,
        constant,
        h,
        tensor,
        own,
        formula: Formula(statement.value.clone()),
    };
    let places = directory.find(Wanted::of(&statement.subject), statement.group.as_deref())?;
    // The groups of one name are one conductor, and so one term.
    if places.len() > 1 && (is_terminal || matches!(statement.subject, Subject::Floating)) {
        return Ok(vec![on(places[0], Some(merged(&places)))]);
    }
    Ok(places.into_iter().map(|place| on(place, None)).collect())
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
pub(super) fn describe_all(job: &Job, resolved: &[Resolved<'_>], floating_parts: usize) -> Vec<String> {
    let (model, mut lines) = (&*job.model, Vec::new());
    lines.extend(job.is_axisymmetric.then(|| "the domain turns about the axis x = 0".to_owned()));
    type Topic = (fn(&Statement) -> bool, &'static str, [&'static str; 2]);
    let topics: [Topic; 3] = [
        (Statement::is_material, "k = 1", ["", " elsewhere"]),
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
