//! A model with its terms.

use super::groups::first_uncovered;
use super::terms::Term;
use crate::job::options::{Statement, Subject};
use crate::model::Model;
use std::sync::Arc;

/// Fitting keeps the order of the groups, so the terms hold on any mesh of the model.
#[derive(Clone)]
pub(crate) struct Problem {
    pub(crate) model: Arc<Model>,
    /// The kernel's terms are these, in this order.
    pub(crate) terms: Vec<Term>,
    pub(crate) is_axisymmetric: bool,
}

impl Problem {
    /// The same on another mesh.
    pub(crate) fn on(&self, model: Model) -> Self {
        Self { model: Arc::new(model), ..self.clone() }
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
        for (is_about, default, [alone, besides]) in topics {
            let stated: Vec<_> = self.terms.iter().filter(|term| is_about(&term.statement)).collect();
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
