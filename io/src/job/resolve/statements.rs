//! From a job's statements, with their defaults, to terms.

use super::groups::{Directory, Wanted};
use super::periodic;
use super::terms::{self, Term};
use crate::job::error::{Cause, Result, StatementFault};
use crate::job::options::{Options, Statement, Subject, in_force};
use crate::model::{Dimension, Model, TermKind};
use hashbrown::HashSet;
use std::sync::Arc;

/// The model gets an internal group for each conductor that is several groups of one name.
pub(super) fn terms(model: &mut Arc<Model>, options: &Options) -> Result<Vec<Term>> {
    let terminals: HashSet<_> = options.terminals.iter().collect();
    let (as_read, mut terms) = (Arc::clone(model), Vec::new());
    let directory = Directory::new(&as_read);
    for statement in with_defaults(options) {
        let dimension = if statement.is_condition() { Dimension::Curve } else { Dimension::Region };
        let refuse = |fault| Cause::Statement { statement: terms::describe(&statement, dimension), fault };
        let is_terminal = statement.is_condition()
            && statement.group.as_ref().is_some_and(|group| terminals.contains(group));
        let kind = terms::kind(&statement).map_err(refuse)?;
        if is_terminal && kind != TermKind::Dirichlet {
            return Err(refuse(StatementFault::Terminal).into());
        }
        let mut supports =
            directory.find(Wanted::of(&statement.subject), statement.group.as_deref()).map_err(refuse)?;
        if let Subject::Periodic { first } = &statement.subject {
            let first = directory.find(Wanted::of(&statement.subject), Some(first)).map_err(refuse)?;
            let (kind, support) = periodic::pair(Arc::make_mut(model), &first, &supports).map_err(refuse)?;
            terms.push(Term::new(statement.clone(), kind, support, model));
            continue;
        }
        if supports.len() > 1 && (is_terminal || kind == TermKind::Floating) {
            supports = vec![Arc::make_mut(model).add_internal_group(as_read.members(&supports))];
        }
        terms.extend(supports.into_iter().map(|support| Term::new(statement.clone(), kind, support, model)));
    }
    Ok(terms)
}

fn with_defaults(options: &Options) -> Vec<Statement> {
    let stated = in_force(&options.statements);
    let mut all = Vec::new();
    if options.terminals.is_empty()
        && options.open.is_empty()
        && !stated.iter().any(|statement| statement.is_condition())
    {
        let is_source = |statement: &&Statement| {
            statement.group.is_none() && matches!(statement.subject, Subject::Source)
        };
        all.push(Statement::constant(Subject::Dirichlet, None, 0.0));
        all.extend((!stated.iter().any(is_source)).then(|| Statement::constant(Subject::Source, None, 1.0)));
    }
    let named: HashSet<_> =
        stated.iter().filter(|one| one.is_condition()).filter_map(|one| one.group.as_ref()).collect();
    let unnamed = options.terminals.iter().filter(|group| !named.contains(group));
    all.extend(stated.iter().copied().cloned());
    all.extend(unnamed.map(|group| Statement::constant(Subject::Dirichlet, Some(group.clone()), 0.0)));
    all
}
