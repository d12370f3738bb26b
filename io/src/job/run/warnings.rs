//! What the user should know about a solution before trusting it.

use super::groups::Place;
use super::planning::Planned;
use super::session::Session;
use crate::job::Kappa;
use crate::report::number::point;
use kondra_core::{Corner, Solution, Stop};

/// A rate below this is worth a warning; the vertices that are left ungraded stay above it.
const POOR_RATE: f64 = 0.899;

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
    warnings
}

pub(super) fn about_rate(planned: &Planned<'_>) -> Option<String> {
    let is_slow = |corner: &Corner| corner.rate() < if corner.kappa < 0.5 { 0.999 } else { POOR_RATE };
    let count = planned.plan.corners().filter(is_slow).count();
    let worst = planned.plan.corners().filter(is_slow).min_by(|a, b| a.rate().total_cmp(&b.rate()))?;
    let reason = match planned.kappa {
        Kappa::Auto if worst.kappa < 0.5 => "is too strong for any kappa that pays".to_owned(),
        Kappa::Auto => "is not graded because its triangles are too thin (mesh more finely there)".to_owned(),
        Kappa::Fixed(_) => format!("needs a kappa under {:.2e}", (-1.0 / worst.exponent).exp2()),
    };
    let others = if count > 1 { format!("; {count} vertices fall short in all") } else { String::new() };
    Some(format!(
        "the optimal rate is not reached: the singularity at {}, with exponent {:.4}, {reason}, so expect the H1 \
         error to converge at rate {:.2} instead of 1{others}",
        point(worst.position),
        worst.exponent,
        worst.rate()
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
