//! What the user should know about a solution before trusting it.

use super::groups::{Place, first_uncovered};
use super::planning::Planned;
use super::session::Session;
use super::solving::principal;
use super::terms::Resolved;
use crate::job::Kappa;
use crate::model::{Group, Members};
use crate::report::number::point;
use crate::report::{Answer, Topic, printable};
use kondra_core::{Corner, Solution, Stop};

/// A rate below this is worth a warning; the vertices that are left ungraded stay above it.
const POOR_RATE: f64 = 0.899;
/// Automatic grading gives up so much of the rate by choice.
const CHOSEN_RATE: f64 = 0.7;
const FAR_APART: f64 = 1e3;

pub(super) fn about_problem(session: &Session<'_>) -> Vec<String> {
    let mut warnings = session.job.model.warnings().to_vec();
    let fixes_region_all = session.resolved.iter().any(|one| {
        let is_named_all = matches!(one.place, Place::Group(group) if group.name() == Some("all"));
        is_named_all && one.statement.is_condition() && one.place.is_region()
    });
    if fixes_region_all {
        warnings.push(
            "\"all\" is a region of this mesh, so u is fixed throughout it and not only on the boundary"
                .into(),
        );
    }
    warnings.extend(about_forgotten_region(session));
    warnings
}

/// A material left at 1 beside others in SI units is seldom meant.
fn about_forgotten_region(session: &Session<'_>) -> Option<String> {
    let materials = || session.resolved.iter().filter(|one| one.statement.is_material());
    let mut given = materials().filter_map(|one| one.tensor).flat_map(principal).peekable();
    given.peek()?;
    if !given.all(|k| !(1.0 / FAR_APART..=FAR_APART).contains(&k)) {
        return None;
    }
    let model = &session.job.model;
    let is_held = |one: &&Resolved<'_>| one.statement.is_condition() && one.place.is_region();
    let triangle = first_uncovered(
        model,
        materials().chain(session.resolved.iter().filter(is_held)).map(|one| one.place),
    )?;
    let has_it = |group: &&Group| matches!(&group.members, Members::Triangles(members) if members.binary_search(&triangle).is_ok());
    let region = match model.groups().iter().filter(has_it).min_by(|a, b| a.measure().total_cmp(&b.measure()))
    {
        Some(group) => {
            format!("the region {}", group.name().map_or_else(|| group.tag().to_string(), printable))
        }
        None => {
            format!("the region at {}", point(model.points[model.triangles[triangle as usize][0] as usize]))
        }
    };
    Some(format!(
        "{region} is left at k = 1, while every conductivity given is over a thousand times away; if that is not \
         meant, give it one too, or give all a default with --conductivity K"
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
    let reason = match planned.kappa {
        Kappa::Auto if worst.kappa < 0.5 => {
            "is very strong: trust the limits within their ±, and not the files near it"
        }
        Kappa::Auto => "has triangles too thin to grade: let --remesh yes fit them, or trust only the ±",
        Kappa::Fixed(_) => "needs a smaller kappa: leave that at auto, or trust only the ±",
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
