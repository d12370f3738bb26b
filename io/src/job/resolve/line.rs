//! What a transmission line may have, and what is asked of it.

use super::questions::{Question, Role};
use super::terms::Term;
use crate::job::error::{Cause, LineFault, Result};
use crate::job::options::{Key, Options};
use crate::model::TermKind;
use crate::report::Topic;

/// No relative permittivity is so small, and every one in F/m is.
const LEAST_PERMITTIVITY: f64 = 1e-3;

pub(super) fn check(terms: &[Term], options: &Options) -> Result<()> {
    let is_terminal =
        |term: &Term| term.statement.group.as_ref().is_some_and(|group| options.terminals.contains(group));
    let fault_of = |term: &Term| match term.kind {
        TermKind::Dirichlet => None,
        TermKind::Robin { .. } | TermKind::Contact { .. } => Some(LineFault::Condition(term.describe())),
        TermKind::Conductivity | TermKind::Anisotropic(_) => term
            .principal()
            .filter(|&[least, _]| least > 0.0 && least < LEAST_PERMITTIVITY)
            .map(|_| LineFault::Absolute(term.describe())),
        _ => (term.constant != Some(0.0)).then(|| LineFault::Source(term.describe())),
    };
    let has_return = terms.iter().any(|term| term.kind == TermKind::Dirichlet && !is_terminal(term));
    let fault = if options.axisymmetric {
        Some(LineFault::Axis(options.spelled(Key::Axisymmetric)))
    } else if options.terminals.is_empty() {
        Some(LineFault::NoTerminal(options.spelled(Key::Terminals)))
    } else {
        terms
            .iter()
            .find_map(fault_of)
            .or((!has_return).then(|| LineFault::NoReturn(options.spelled(Key::Dirichlet))))
    };
    fault.map_or(Ok(()), |fault| Err(Cause::Line(options.spelled(Key::Impedance), fault).into()))
}

/// The data are there only for the pictures, and for what is asked by name.
pub(super) fn ask(questions: &mut [Question]) {
    let unasked =
        questions.iter_mut().filter(|question| !matches!(question.topic, Topic::Mean(_) | Topic::Peak(_)));
    unasked.for_each(|question| question.role = Role::Reported);
}
