//! One grading for a problem and its conjugate, which must have the same elements.

use crate::geometry::{Point, bits, sides};
use crate::model::Model;
use hashbrown::HashMap;
use kondra_core::Corner;

/// Rings do the most at a vertex, so its kappa is mild: this, or where the exponent is under 1/2, one that
/// leaves this share of the vertex's error on each level.
const MILD_KAPPA: f64 = 0.3;
/// A smaller one would cost more iterations than it saves.
const SMALLEST_KAPPA: f64 = 0.02;

#[derive(Debug, Clone, Copy)]
pub(super) struct Graded {
    pub(super) exponent: f64,
    pub(super) kappa: f64,
}

impl Graded {
    pub(super) fn kappas(points: &[Option<Self>]) -> Vec<f64> {
        points.iter().map(|graded| graded.map_or(0.5, |graded| graded.kappa)).collect()
    }

    pub(super) fn is_graded(self) -> bool {
        self.kappa < 0.5
    }
}

/// By position, which refinement keeps.
pub(super) struct Singular(HashMap<[u64; 2], Graded>);

impl Singular {
    /// Where only the data make grad u infinite, it has a term r log r.
    pub(super) fn new(
        corners: impl Iterator<Item = Corner>,
        logarithms: impl Iterator<Item = Point>,
        has_rings: bool,
    ) -> Self {
        let graded = |Corner { position, exponent, kappa, .. }| {
            let mild = libm::pow(MILD_KAPPA, (0.5 / exponent).max(1.0)).max(SMALLEST_KAPPA);
            (bits(position), Graded { exponent, kappa: if has_rings && kappa < 0.5 { mild } else { kappa } })
        };
        let logarithms = logarithms.map(|point| (bits(point), Graded { exponent: 1.0, kappa: 0.5 }));
        Self(logarithms.chain(corners.map(graded)).collect())
    }

    /// For each point. A triangle has one graded vertex at most, so of two neighbours the weaker is not graded.
    pub(super) fn on(&self, model: &Model) -> Vec<Option<Graded>> {
        let mut graded: Vec<_> =
            model.points.iter().map(|&point| self.0.get(&bits(point)).copied()).collect();
        for [one, other] in
            model.triangles.iter().flat_map(|&nodes| sides(nodes)).map(|ends| ends.map(|end| end as usize))
        {
            if let Some((own, its)) =
                graded[one].zip(graded[other]).filter(|(own, its)| own.is_graded() && its.is_graded())
            {
                let (weaker, Graded { exponent, .. }) =
                    if own.exponent < its.exponent { (other, its) } else { (one, own) };
                graded[weaker] = Some(Graded { exponent, kappa: 0.5 });
            }
        }
        graded
    }
}

/// For each point of a mesh that is not adapted.
pub(crate) fn kappas(corners: impl Iterator<Item = Corner>, model: &Model) -> Vec<f64> {
    Graded::kappas(&Singular::new(corners, std::iter::empty(), false).on(model))
}
