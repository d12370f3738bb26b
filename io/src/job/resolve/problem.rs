//! A model with its terms.

use super::groups::first_uncovered;
use super::periodic;
use super::terms::Term;
use crate::diagnostic::printable;
use crate::geometry::Point;
use crate::job::error::{Cause, Result, StatementFault};
use crate::job::options::{Key, Options, Statement, Subject};
use crate::model::{Model, Support, TermKind};
use std::sync::Arc;

/// Fitting keeps the order of the groups, so the terms hold on any mesh of the model.
#[derive(Clone)]
pub(crate) struct Problem {
    pub(crate) model: Arc<Model>,
    /// The kernel's terms are these, in this order.
    pub(crate) terms: Vec<Term>,
    pub(crate) is_axisymmetric: bool,
    pub(crate) open: Option<Arc<Open>>,
}

/// What tells the drawing from the space that was added beyond its open edges.
pub(crate) struct Open {
    pub(crate) drawn: Support,
    pub(crate) span: [Point; 2],
    pub(super) sealed: Support,
    /// So many of the terms are the user's, and the others are for the rim.
    pub(super) stated: usize,
    /// The terms if the rim is let go.
    pub(super) loose: Vec<Term>,
    /// Whether it is plane, and nothing but the rim holds u.
    pub(crate) is_adrift: bool,
    pub(super) names: String,
}

impl Problem {
    /// The same on another mesh.
    pub(crate) fn on(&self, mut model: Model) -> Self {
        periodic::order(&mut model, &self.terms);
        Self { model: Arc::new(model), ..self.clone() }
    }

    pub(crate) fn is_axis(&self, edge: [u32; 2]) -> bool {
        self.is_axisymmetric && edge.iter().all(|&end| self.model.points[end as usize][0] == 0.0)
    }

    /// All that was drawn.
    pub(crate) fn drawn(&self) -> Support {
        self.open.as_ref().map_or(Support::Domain, |open| open.drawn)
    }

    /// The edges of the far rim on which u is held.
    pub(crate) fn sealed(&self) -> Vec<[u32; 2]> {
        self.open.iter().flat_map(|open| self.model.members(&[open.sealed]).edges().to_vec()).collect()
    }

    /// The same with its far rim let go, if it has one.
    pub(crate) fn loosened(&self) -> Option<Self> {
        self.open.as_ref().map(|open| Self { terms: open.loose.clone(), ..self.clone() })
    }

    /// Whether u is zero, unless a terminal is driven.
    pub(crate) fn has_no_data(&self) -> bool {
        self.terms.iter().all(|term| term.is_inert() || term.constant == Some(0.0))
    }

    /// The conditions through which flux may enter; `None` if there is a source.
    pub(crate) fn inlets(&self) -> Option<Vec<Support>> {
        let is_shut = |term: &Term| {
            matches!(term.kind, TermKind::Source | TermKind::Neumann) && term.constant == Some(0.0)
        };
        let open = self.terms.iter().filter(|term| !term.is_inert() && !is_shut(term));
        open.map(|term| (term.kind != TermKind::Source).then_some(term.support)).collect()
    }

    /// A statement a line, with what holds where nothing is stated.
    pub(crate) fn describe(&self, floating_parts: usize) -> Vec<String> {
        type Topic = (fn(&Statement) -> bool, &'static str, [&'static str; 2]);
        let topics: [Topic; 3] = [
            (Statement::is_material, "k = 1", ["", " elsewhere"]),
            (|s| matches!(s.subject, Subject::Source), "f = 0", ["", " elsewhere"]),
            (Statement::is_condition, "insulated", [" all round", " on any other boundary"]),
        ];
        let mut lines =
            Vec::from_iter(self.is_axisymmetric.then(|| "the domain turns about the axis x = 0".to_owned()));
        lines.extend(
            self.open
                .iter()
                .map(|open| format!("the model goes on without end beyond {}", printable(&open.names))),
        );
        let terms = &self.terms[..self.open.as_ref().map_or(self.terms.len(), |open| open.stated)];
        for (is_about, default, [alone, besides]) in topics {
            let stated: Vec<_> = terms.iter().filter(|term| is_about(&term.statement)).collect();
            lines.extend(stated.iter().map(|term| term.describe()));
            if first_uncovered(&self.model, stated.iter().map(|term| term.support)).is_some() {
                lines.push(format!("{default}{}", if stated.is_empty() { alone } else { besides }));
            }
        }
        lines.dedup();
        lines.extend(
            (floating_parts > 0).then(|| "u has mean zero on each part with only Neumann data".into()),
        );
        lines
    }
}

/// For a mesh that is not fitted.
pub(crate) fn paired(problem: Problem, options: &Options) -> Result<Problem> {
    if !problem.terms.iter().any(|term| matches!(term.kind, TermKind::Periodic { .. })) {
        return Ok(problem);
    }
    let mut model = (*problem.model).clone();
    match periodic::order(&mut model, &problem.terms) {
        Some((term, at)) => {
            let fault = StatementFault::Unlike(at, options.spelled(Key::Remesh).set_to(true));
            Err(Cause::Statement { statement: term.describe(), fault }.into())
        }
        None => Ok(Problem { model: model.into(), ..problem }),
    }
}
