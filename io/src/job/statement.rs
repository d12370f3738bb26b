//! What a user states about the equation: a datum, and where it holds.

use crate::expression::Expression;
use hashbrown::HashSet;

#[derive(Debug, Clone)]
pub(super) enum Subject {
    Source,
    Conductivity,
    /// The statement's value is k along the direction.
    Anisotropic {
        across: Expression,
        degrees: Expression,
    },
    Dirichlet,
    Floating,
    Neumann,
    Robin {
        h: Expression,
    },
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
        !matches!(self.subject, Subject::Source) && !self.is_material()
    }

    pub(super) fn is_material(&self) -> bool {
        matches!(self.subject, Subject::Conductivity | Subject::Anisotropic { .. })
    }
}

/// Leaves out each statement that a later one of the same subject and group replaces.
pub(super) fn in_force(statements: &[Statement]) -> Vec<&Statement> {
    // The subject counts, since a condition may be on a curve and a source on a region of the same name.
    let mut seen = HashSet::new();
    let mut kept: Vec<_> = (statements.iter().rev())
        .filter(|one| seen.insert((std::mem::discriminant(&one.subject), one.group.as_deref())))
        .collect();
    kept.reverse();
    kept
}
