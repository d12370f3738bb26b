//! The vertices that need rings within rings, because no grading serves them.

use super::fans::{Fan, Spoke, opening};
use crate::job::resolve::Painted;
use crate::meshing::fit::Nest;
use crate::model::TermKind;
use std::f64::consts::{FRAC_PI_2, PI};

/// Round a Robin break or a junction, a yet smaller share of the first ring is left to the levels.
const DEEPEST: f64 = 1.0 / 32.0;
/// A tight contact hides a singular vertex that is not graded, so there the rings go on until that is negligible.
const DEEPEST_AT_CONTACT: f64 = 1e-4;
/// A contact with a gentler kink, in radians, goes straight through a vertex.
const STRAIGHT: f64 = 0.05;
/// In a corner that is this little over a right angle, u is as smooth as linear elements can tell.
const NEARLY_SQUARE: f64 = 1.1 * FRAC_PI_2;

pub(super) fn nests(painted: &Painted<'_>, fans: &[Fan]) -> Vec<Nest> {
    let nest = |fan: &Fan| {
        if let Some(length) = contact_length(painted, fan) {
            return Some(Nest { at: fan.point, length, share: DEEPEST_AT_CONTACT });
        }
        let length = if is_junction(painted, fan) { 0.0 } else { robin_length(painted, fan)? };
        Some(Nest { at: fan.point, length, share: DEEPEST })
    };
    fans.iter().filter_map(nest).collect()
}

/// Seen from further than k / H, a Robin condition is a Dirichlet one. So where it ends, or the material
/// along it changes, u is singular down to that distance, and the first levels show false rates.
fn robin_length(painted: &Painted<'_>, fan: &Fan) -> Option<f64> {
    let rim = || fan.spokes.iter().filter(|spoke| spoke.is_boundary).map(|spoke| spoke.term);
    let transfers = rim().flatten().filter_map(|term| painted.problem.terms[term].kind.transfer());
    let h = Some(transfers.fold(0.0, f64::max)).filter(|&h| h > 0.0)?;
    let least = |(_, triangle)| painted.least_conductivity(triangle);
    let k = fan.sectors().map(least).fold(f64::INFINITY, f64::min);
    (rim().min() != rim().max() || fan.sectors().map(least).any(|other| other != k)).then_some(k / h)
}

/// Seen from further than k / H, a contact is no contact. Where it ends, turns or meets other walls, u changes from
/// the one kind of vertex to the other over that distance.
fn contact_length(painted: &Painted<'_>, fan: &Fan) -> Option<f64> {
    let transfer = |spoke: &Spoke| match painted.problem.terms[spoke.term?].kind {
        TermKind::Contact { h } => Some(h),
        _ => None,
    };
    let h = fan.spokes.iter().filter_map(transfer).reduce(f64::max)?;
    let goes_on = matches!(&fan.spokes[..], [one, other] if one.term == other.term && (opening(one.direction, other.direction) - PI).abs() < STRAIGHT);
    (!goes_on).then(|| {
        fan.sectors().map(|(_, triangle)| painted.least_conductivity(triangle)).fold(f64::INFINITY, f64::min)
            / h
    })
}

/// Where two Dirichlet groups with one value meet, the flux between them is shared only as well as the
/// first element knows the slope, which no kappa is chosen for.
fn is_junction(painted: &Painted<'_>, fan: &Fan) -> bool {
    let terms = &painted.problem.terms;
    let held = |spoke: &Spoke| spoke.term.filter(|&term| terms[term].kind == TermKind::Dirichlet);
    let (Some(first), Some(last)) =
        (fan.spokes.iter().filter_map(held).min(), fan.spokes.iter().filter_map(held).max())
    else {
        return false;
    };
    let jumps = terms[first].constant.zip(terms[last].constant).is_some_and(|(own, other)| own != other);
    let mut open = fan.sectors().filter(|&(_, triangle)| painted.holder(triangle).is_none());
    let is_square = match (open.next(), open.next()) {
        (Some(([from, to], triangle)), None) => {
            let [xx, xy, yy] = painted.tensor(triangle);
            xx == yy && xy == 0.0 && opening(from.direction, to.direction) < NEARLY_SQUARE
        }
        (first, _) => first.is_none(),
    };
    first != last && !jumps && !is_square
}
