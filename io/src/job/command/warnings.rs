//! What the user should know about a solution before trusting it.

use crate::diagnostic::number::point;
use crate::diagnostic::{Warning, printable};
use crate::job::kernel::Planned;
use crate::job::options::{Kappa, Key};
use crate::job::resolve::{Term, first_uncovered};
use crate::model::{Dimension, Group, Support, TermKind};
use crate::report::{Answer, Topic};
use kondra_core::{Corner, Solution, Stop};

/// A rate below this is worth a warning; the vertices that are left ungraded stay above it.
const POOR_RATE: f64 = 0.899;
/// Automatic grading gives up so much of the rate by choice.
const CHOSEN_RATE: f64 = 0.7;
/// Conductivities so far from 1 are in other units than the default.
const FAR_APART: f64 = 1e3;

pub(super) fn about_plan(planned: &Planned<'_>) -> Vec<String> {
    about_problem(planned).into_iter().chain(about_rate(planned)).collect()
}

pub(super) fn about_problem(planned: &Planned<'_>) -> Vec<String> {
    let problem = planned.planner.problem;
    let mut warnings = problem.model.warnings().to_vec();
    if problem.terms.iter().any(|term| matches!(term.kind, TermKind::Periodic { .. })) {
        warnings.retain(|warning| *warning != Warning::Periodic.to_string());
    }
    let is_named_all = |term: &Term| matches!(term.support, Support::Group(group) if problem.model.groups[group].name() == Some("all"));
    let fixes_region_all = problem.terms.iter().any(|term| is_named_all(term) && holds_region(term));
    if fixes_region_all {
        warnings.push(
            "\"all\" is a region of this mesh, so u is fixed throughout it and not only on the boundary"
                .into(),
        );
    }
    warnings.extend(about_forgotten_region(planned));
    warnings
}

fn holds_region(term: &Term) -> bool {
    term.statement.is_condition() && term.dimension == Dimension::Region
}

/// A material left at 1 beside others in SI units is seldom meant.
fn about_forgotten_region(planned: &Planned<'_>) -> Option<String> {
    let (model, terms) = (&planned.planner.problem.model, &planned.planner.problem.terms);
    let mut given = terms.iter().filter_map(Term::principal).flatten().peekable();
    given.peek()?;
    if !given.all(|k| !(1.0 / FAR_APART..=FAR_APART).contains(&k)) {
        return None;
    }
    let stated = terms.iter().filter(|term| term.statement.is_material() || holds_region(term));
    let triangle = first_uncovered(model, stated.map(|term| term.support))?;
    let has_it = |group: &&Group| group.triangles().binary_search(&triangle).is_ok();
    let region = match model.groups().iter().filter(has_it).min_by(|a, b| a.measure().total_cmp(&b.measure()))
    {
        Some(group) => {
            format!("the region {}", group.label())
        }
        None => {
            format!("the region at {}", point(model.points[model.triangles[triangle as usize][0] as usize]))
        }
    };
    Some(format!(
        "{region} is left at k = 1, while every conductivity given is over a thousand times away; if that is not \
         meant, give it one too, or give all a default with {}",
        planned.planner.run.options.spelled(Key::Conductivity)
    ))
}

pub(super) fn about_rate(planned: &Planned<'_>) -> Option<String> {
    // A source at a point is graded for the sake of what lies away from it.
    let is_chosen = |corner: &Corner| planned.kappa == Kappa::Auto && corner.kappa < 0.5;
    let is_slow = |corner: &Corner| {
        corner.exponent > 0.0 && corner.rate() < if is_chosen(corner) { CHOSEN_RATE } else { POOR_RATE }
    };
    let count = planned.plan.corners().filter(is_slow).count();
    let worst = planned.plan.corners().filter(is_slow).min_by(|a, b| a.rate().total_cmp(&b.rate()))?;
    let remesh = planned.planner.run.options.spelled(Key::Remesh).set_to(true);
    let reason = match planned.kappa {
        Kappa::Auto if worst.kappa < 0.5 => {
            "is very strong: trust the limits within their ±, and not the files near it".into()
        }
        Kappa::Auto => format!("has triangles too thin to grade: let {remesh} fit them, or trust only the ±"),
        Kappa::Fixed(_) => "needs a smaller kappa: leave that at auto, or trust only the ±".into(),
    };
    let others = if count > 1 { format!(" ({count} vertices are slow in all)") } else { String::new() };
    Some(format!(
        "the results converge slowly, because the singular vertex at {}, with exponent {:.4}, {reason}{others}",
        point(worst.position),
        worst.exponent
    ))
}

pub(super) fn about_answer(answer: &Answer) -> Option<String> {
    let (Topic::Peak(group), None) = (&answer.topic, answer.value) else { return None };
    Some(format!(
        "the peak of |grad u| on {} is infinite, at the singular vertex {}; for a finite one, round that corner \
         off as it is made, or name a group away from it",
        printable(group),
        point(answer.at?)
    ))
}

pub(super) fn about_solution(solution: &Solution<'_, f64>) -> impl Iterator<Item = String> {
    let jump = solution.dirichlet_jump().map(|at| {
        format!(
            "Dirichlet data jump at {}, so the true energy and the flux there are infinite, and the computed \
             ones grow with each level; u itself converges elsewhere",
            point(at)
        )
    });
    let rounding = (solution.stop() == Stop::PrecisionLimit)
        .then(|| format!("rounding limits the algebraic error to about {:.1e}", solution.algebraic_error()));
    jump.into_iter().chain(rounding)
}
