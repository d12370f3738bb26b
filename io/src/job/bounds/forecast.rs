//! Chooses between a finer mesh and a higher level, from the triangles' shares of the gap.
//!
//! A triangle that is cut into n keeps n^-degree of its share, and a level cuts each into four. What lies in the
//! element at a singular vertex falls only as that element's size to twice the exponent.

use super::grading::Graded;
use crate::meshing::fit::Nest;
use crate::model::Model;
use kondra_core::internal::Share;

/// A level is tried as it is if the forecast leaves it this share of what is allowed.
const LIKELY: f64 = 0.75;
/// Refinement aims lower, at these shares for the triangles and for the vertices.
const FOR_TRIANGLES: f64 = 0.5;
const FOR_VERTICES: f64 = 0.25;
/// The next level costs four times as much, so the mesh may grow by less than that.
const MOST_GROWTH: f64 = 3.5;
/// One more vertex about doubles the triangles round it, so it is given where over half of that is needed.
const WORTH_CUTTING: f64 = 1.5;
/// Where refinement must gain more than this factor, it is checked on the same level before a higher one is tried.
const MOST_SURE: f64 = 30.0;
/// The shares tell little of what lies deeper than this.
const DEEPEST_NEST: f64 = 1e-3;
/// The first level that is worth adapting for, and the last that any mesh fits in memory.
const LEVELS: std::ops::RangeInclusive<u32> = 2..=12;

#[derive(Debug, Default)]
pub(super) struct Forecast {
    /// The level that should do, once the mesh is refined.
    pub(super) level: u32,
    /// Whether the changes are so small that the next round can be on that level.
    pub(super) is_sure: bool,
    /// Each with the number of pieces that it should be cut into.
    pub(super) triangles: Vec<(u32, f64)>,
    pub(super) nests: Vec<Nest>,
}

/// The shares of one level, in units of what is allowed.
pub(super) struct Errors<'a> {
    model: &'a Model,
    graded: &'a [Option<Graded>],
    level: u32,
    degree: f64,
    smooth: Vec<f64>,
    /// For each point.
    singular: Vec<f64>,
}

impl<'a> Errors<'a> {
    pub(super) fn new(
        model: &'a Model,
        graded: &'a [Option<Graded>],
        shares: &[Share],
        level: u32,
        degree: u32,
    ) -> Self {
        let mut singular = vec![0.0; model.points.len()];
        let smooth = |share: &Share| {
            let singular_corners =
                share.corners.into_iter().filter(|&(point, _)| graded[point as usize].is_some());
            let Some((point, part)) = singular_corners.max_by(|a, b| a.1.total_cmp(&b.1)) else {
                return share.whole;
            };
            singular[point as usize] += part;
            (share.whole - part).max(0.0)
        };
        let smooth = shares.iter().map(smooth).collect();
        Self { model, graded, level, degree: degree.into(), smooth, singular }
    }

    /// Any other point has no share.
    fn grading(&self, point: usize) -> Graded {
        self.graded[point].unwrap_or(Graded { exponent: 1.0, kappa: 0.5 })
    }

    /// What a level will leave in the triangles, and at the points.
    fn on(&self, level: u32) -> [Vec<f64>; 2] {
        let steps = f64::from(level - self.level);
        let at_point = |(point, share): (usize, &f64)| {
            let Graded { exponent, kappa } = self.grading(point);
            share * libm::pow(kappa, 2.0 * exponent * steps)
        };
        let gain = libm::pow(0.25, self.degree * steps);
        [
            self.smooth.iter().map(|share| share * gain).collect(),
            self.singular.iter().enumerate().map(at_point).collect(),
        ]
    }

    /// For no level over `highest`.
    pub(super) fn forecast(&self, highest: u32) -> Forecast {
        let last = highest.min(*LEVELS.end()).max(self.level);
        for level in self.level.max(*LEVELS.start()).min(last)..=last {
            let [smooth, singular] = self.on(level);
            if smooth.iter().chain(&singular).sum::<f64>() < LIKELY {
                return Forecast { level, ..Forecast::default() };
            }
            let pieces = self.pieces(&smooth);
            if pieces.iter().sum::<f64>() < MOST_GROWTH * pieces.len() as f64 || level == last {
                return self.marks(level, &pieces, &smooth, &singular);
            }
        }
        Forecast { level: last, ..Forecast::default() }
    }

    /// Into how many each triangle is best cut: so that all pieces have one share, which is found by bisection.
    fn pieces(&self, shares: &[f64]) -> Vec<f64> {
        let roots: Vec<_> = shares.iter().map(|&share| libm::pow(share, 1.0 / (self.degree + 1.0))).collect();
        let cut = |even: f64| roots.iter().map(move |root| (root / even).max(1.0));
        let left = |even| {
            cut(even).zip(shares).map(|(pieces, share)| share / pieces.powi(self.degree as i32)).sum::<f64>()
        };
        let most = roots.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let [mut low, mut high] = [1e-6 * most, most];
        while high > 1.02 * low {
            let middle = low.sqrt() * high.sqrt();
            *(if left(middle) > FOR_TRIANGLES { &mut high } else { &mut low }) = middle;
        }
        cut(high).collect()
    }

    fn marks(&self, level: u32, pieces: &[f64], smooth: &[f64], singular: &[f64]) -> Forecast {
        // The least vertices stay as they are while they take half of what all may have.
        let mut order: Vec<_> = (0..singular.len()).filter(|&point| singular[point] > 0.0).collect();
        order.sort_by(|&a, &b| singular[a].total_cmp(&singular[b]));
        let mut sum = 0.0;
        order.retain(|&point| {
            sum += singular[point];
            sum > 0.5 * FOR_VERTICES
        });
        let mut depths = vec![1.0_f64; singular.len()];
        for &point in &order {
            let gain = 0.5 * FOR_VERTICES / (order.len() as f64 * singular[point]);
            depths[point] = libm::pow(gain, 0.5 / self.grading(point).exponent).max(DEEPEST_NEST);
        }
        let mut marked: Vec<u32> =
            (0..pieces.len() as u32).filter(|&index| pieces[index as usize] > WORTH_CUTTING).collect();
        marked.sort_by(|&a, &b| pieces[b as usize].total_cmp(&pieces[a as usize]));
        // A vertex inside the ring of a graded one would spoil it, so that gets another ring instead.
        marked.retain(|&index| {
            let apex = self.model.triangles[index as usize]
                .into_iter()
                .find(|&point| self.grading(point as usize).is_graded());
            apex.inspect(|&apex| depths[apex as usize] = depths[apex as usize].min(0.5)).is_none()
        });
        let nest = |(&at, share): (_, f64)| (share < 1.0).then_some(Nest { at, length: 0.0, share });
        Forecast {
            level,
            is_sure: smooth.iter().chain(singular).sum::<f64>() < MOST_SURE,
            triangles: marked.into_iter().map(|index| (index, pieces[index as usize])).collect(),
            nests: self.model.points.iter().zip(depths).filter_map(nest).collect(),
        }
    }
}
