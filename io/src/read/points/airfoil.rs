//! Airfoils in Lednicer's layout: a line with two counts, then each surface from the nose to the tail.
//!
//! Selig's layout, which goes once round the airfoil, is an ordinary list of points.

use super::parts::Reading;
use crate::diagnostic::Warning;
use crate::geometry::bounds;
use crate::meshing::outline::Corner;

/// Shares of the chord: how far from its end a surface may begin or stop, and how far it may turn back.
const NEAR_END: f64 = 0.05;
const TURNING_BACK: f64 = 0.01;

/// Puts the reading as an airfoil, if there is one, before or after the others.
pub(super) fn ranked_among(mut others: Vec<Reading>, corners: &[Corner]) -> Vec<Reading> {
    let [first, rest @ ..] = corners else { return others };
    let are_counts = first.point.iter().all(|&count| count >= 2.0 && count.fract() == 0.0);
    let do_add_up = are_counts && first.point[0] + first.point[1] == rest.len() as f64;
    // Without a matching sum, only their distance from a chord of about 1 tells counts from a point.
    let stand_apart =
        are_counts && rest.iter().all(|corner| corner.point.iter().all(|value| value.abs() < 1.5));
    let doubt = Warning::AirfoilCounts(first.place);

    if (do_add_up || stand_apart)
        && let Some(surfaces) = surfaces(rest)
    {
        let do_match = surfaces.map(|surface| surface.len() as f64) == first.point;
        return vec![joined(surfaces, (!do_match).then_some(doubt))];
    } else if do_add_up && stand_apart {
        others.insert(0, Reading { rings: vec![rest.to_vec()], warning: Some(doubt) });
    } else if let Some([upper, lower]) = surfaces(corners) {
        // A narrow arrowhead runs the same way, but not through one point twice.
        let rank = if upper[0].point == lower[0].point { 0 } else { others.len() };
        others.insert(rank, joined([upper, lower], Some(Warning::AirfoilSurfaces(lower[0].place))));
    }
    others
}

fn joined([upper, lower]: [&[Corner]; 2], warning: Option<Warning>) -> Reading {
    Reading { rings: vec![upper.iter().chain(lower.iter().rev()).copied().collect()], warning }
}

/// The two runs of points, if each goes the whole way along x and in the same direction.
fn surfaces(corners: &[Corner]) -> Option<[&[Corner]; 2]> {
    let xs: Vec<_> = corners.iter().map(|corner| [corner.point[0]]).collect();
    let [[low], [high]] = bounds(&xs);
    let (start, end) = if xs.first()? < xs.last()? { (low, high) } else { (high, low) };
    let along = |corner: &Corner| (corner.point[0] - start) / (end - start);
    let split = 1 + corners.windows(2).position(|pair| along(&pair[1]) < along(&pair[0]) - TURNING_BACK)?;
    let is_surface = |run: &&[Corner]| {
        along(&run[0]) < NEAR_END
            && along(&run[run.len() - 1]) > 1.0 - NEAR_END
            && run.windows(2).all(|pair| along(&pair[1]) >= along(&pair[0]) - TURNING_BACK)
    };
    // Two runs of two points are a quadrangle with its corners out of order.
    Some([&corners[..split], &corners[split..]])
        .filter(|runs| corners.len() > 4 && runs.iter().all(is_surface))
}
