//! Finds what the options mean on a model: the kernel's terms, and the questions to put to a solution.
//!
//! What is only a way to state a problem, as `torsion` and an `open` boundary are, ends here.

mod checks;
mod groups;
mod line;
mod open;
mod painted;
mod periodic;
mod problem;
mod questions;
mod statements;
mod terms;
mod torsion;

pub(super) use checks::{check, check_closed, only_kappa};
pub(super) use groups::first_uncovered;
pub(super) use painted::Painted;
pub(super) use problem::{Problem, paired};
pub(super) use questions::{Measure, Question, Questions, Role};
pub(super) use terms::{Formula, Term};

use super::error::Result;
use super::options::Options;
use crate::model::Model;
use std::sync::Arc;

pub(super) fn problem(mut model: Arc<Model>, options: &Options) -> Result<Problem> {
    let mut terms = statements::terms(&mut model, options)?;
    if options.impedance {
        line::check(&terms, options)?;
    }
    periodic::follow_arcs(&mut model, &terms);
    if options.torsion {
        terms = torsion::terms(Arc::make_mut(&mut model), terms);
    }
    let problem = Problem { model, terms, is_axisymmetric: options.axisymmetric, open: None };
    if options.open.is_empty() { Ok(problem) } else { open::extend(problem, options) }
}

pub(super) fn questions(problem: &Problem, options: &Options) -> Result<Questions> {
    let mut questions = Questions::new(problem, options)?;
    if options.torsion {
        torsion::ask(&mut questions.main);
    }
    if options.impedance {
        line::ask(&mut questions.main);
    }
    questions.with_goals(options)
}
