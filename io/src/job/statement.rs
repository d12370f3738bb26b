//! What a user states about the equation: a datum, and where it holds.

use crate::expression::Expression;

#[derive(Debug, Clone)]
pub(super) enum Subject {
    Source,
    Conductivity,
    Dirichlet,
    Neumann,
    Robin { h: Expression },
}

#[derive(Debug, Clone)]
pub(super) struct Statement {
    pub(super) subject: Subject,
    /// As the user wrote it; `None` is the whole domain, or the whole boundary by default.
    pub(super) group: Option<String>,
    pub(super) value: Expression,
}

impl Statement {
    pub(super) fn is_condition(&self) -> bool {
        !matches!(self.subject, Subject::Source | Subject::Conductivity)
    }
}
