//! Where u, or the length of its gradient, is greatest: found among the nodes or the elements, and
//! then between them, by recovery.

use super::Solution;
use super::part::Part;
use super::recovery::{Block, Recovered};
use crate::assembly::totals::Totals;
use crate::grading::row::halved;
use crate::lattice::Line;
use crate::lattice::element::Element;
use crate::lattice::layout::{BASE, RIGHT_SIDE};
use crate::lattice::locate::clamped;
use crate::lattice::patch::{Node, PatchView};
use crate::problem::{Kind, MaybeTerm};
use crate::support::access::Access;
use crate::support::geometry::{Point, dot, plus, times};
use crate::support::real::{Real, larger};

/// The patches around the best node, and a few more, are searched for an extreme of u.
const RIVALS: usize = 8;
/// An element's gradient is only of first order, so a patch may hold the peak if one has this share.
const NEAR_PEAK: f64 = 0.7;
/// The search ends at steps of 4^-6 elements, where a smooth extreme is flat to rounding.
const SHRINKINGS: usize = 7;
const MOST_STRIDES: usize = 64;

/// A point of a patch, with the value there of what is searched for.
#[derive(Debug, Clone, Copy)]
pub(super) struct Maximum {
    pub(super) patch: usize,
    pub(super) weights: [f64; 2],
    pub(super) height: f64,
}

impl Maximum {
    const NONE: Self = Self { patch: 0, weights: [0.0; 2], height: f64::NEG_INFINITY };

    fn or(self, other: Self) -> Self {
        if other.height > self.height { other } else { self }
    }
}

impl<T: Real> Solution<'_, T> {
    fn patch(&self, index: usize) -> PatchView<'_> {
        PatchView::new(&self.plan.system.layout, self.lattice, index)
    }

    /// The highest node of each of the patches that have the highest, by `sign` times u.
    fn highest_nodes(&self, sign: f64) -> [(f64, usize, Node); RIVALS] {
        let (lattice, mut best) = (&self.lattice, [(f64::NEG_INFINITY, 0, [0; 2]); RIVALS]);
        let height = |start: usize, len: usize| {
            let mut range = Totals::EMPTY;
            range.add_range(self.u.span(start, len));
            larger(sign * range.min, sign * range.max)
        };
        for (strip_index, strip) in self.plan.system.layout.strips.iter().enumerate() {
            let mut lines = (0..=lattice.n).map(|index| Line { strip, strip_index, index });
            if !lines.any(|line| height(line.start(lattice), line.len(lattice)) > best[RIVALS - 1].0) {
                continue;
            }
            for view in (strip.first..strip.first + strip.len).map(|patch| self.patch(patch as usize)) {
                let rows = (0..=lattice.n).map(|row| (height(view.slot([row, 0]), row + 1), row));
                let (top, row) =
                    rows.fold((f64::NEG_INFINITY, 0), |best, own| if own.0 > best.0 { own } else { best });
                let column = self
                    .u
                    .after(view.slot([row, 0]))
                    .iter()
                    .take(row + 1)
                    .position(|u| sign * u.wide() == top);
                let mut own = (top, view.index, [row, column.unwrap_or(0)]);
                for other in &mut best {
                    (*other, own) = if own.0 > other.0 { (own, *other) } else { (*other, own) };
                }
            }
        }
        best
    }

    /// The greatest of `sign` times u, and whether constant Dirichlet data hold it there.
    pub(super) fn extreme(&self, sign: f64) -> (Maximum, bool) {
        let best = self.highest_nodes(sign);
        let (height, patch, node) = best[0];
        let view = self.patch(patch);
        let holder = view
            .holder(node)
            .get()
            .filter(|&term| self.plan.system.terms.is(MaybeTerm::of(term), Kind::Dirichlet));
        if holder.is_some_and(|term| self.data.field(term).is_none()) {
            return (Maximum { patch, weights: view.weights_at(node), height }, true);
        }
        let search = |&(own, patch, node @ [row, column]): &(f64, usize, Node)| {
            let view = self.patch(patch);
            // Between the nodes u rises by less than it falls to the next one.
            let around =
                [[row.saturating_sub(1), column.saturating_sub(1)], [row + 1, column], [row, column + 1]];
            let around = around.into_iter().filter(|&[row, column]| row <= self.lattice.n && column <= row);
            let fall = around.map(|node| own - sign * self.u.at(view.slot(node)).wide()).fold(0.0, larger);
            (own + fall >= height)
                .then(|| self.climb(&view, None, view.weights_at(node), &|found| sign * found.value))
        };
        (best.iter().filter_map(search).fold(Maximum::NONE, Maximum::or), false)
    }

    /// The greatest length of the gradient; `None` if the part is empty.
    pub(super) fn steepest(&self, part: Part<'_>) -> Option<Maximum> {
        let length = |gradient: Point| libm::sqrt(dot(gradient, gradient));
        let best_element = |view: &PatchView<'_>, side: Option<usize>| {
            let n = self.lattice.n;
            let elements = (0..n).flat_map(|band| {
                let (band, all) = (view.band(band), 0..2 * band + 1);
                let range = match side {
                    None => all,
                    Some(BASE) => {
                        if band.index + 1 == n {
                            all
                        } else {
                            0..0
                        }
                    }
                    Some(RIGHT_SIDE) => all.end - 1..all.end,
                    Some(_) => 0..1,
                };
                range.map(move |k| view.element(&band, k))
            });
            let slope =
                |element: Element| (length(element.shape.gradient(element.values(self.u))), element.nodes[2]);
            elements.map(slope).fold((0.0, [0; 2]), |best, own| if own.0 > best.0 { own } else { best })
        };
        let (layout, mut most, mut best) = (&self.plan.system.layout, 0.0, Maximum::NONE);
        part.for_each(layout, self.lattice, &mut |view, side| {
            most = larger(most, best_element(view, side).0)
        });
        part.for_each(layout, self.lattice, &mut |view, side| {
            let (slope, node) = best_element(view, side);
            if slope >= NEAR_PEAK * most {
                let height = |found: Recovered| length(found.gradient);
                let quarters = (0..5_u8).flat_map(|row| {
                    (0..=row).map(move |column| [row - column, column].map(|k| 0.25 * f64::from(k)))
                });
                let starts = quarters
                    .chain([view.weights_at(node)])
                    .map(|weights| self.candidate(view, side, weights, &height));
                best =
                    best.or(self.climb(view, side, starts.fold(Maximum::NONE, Maximum::or).weights, &height));
            }
        });
        (best.height >= 0.0).then_some(best)
    }

    /// The height at a point, once that is moved into the patch, or onto its side.
    fn candidate(
        &self,
        view: &PatchView<'_>,
        side: Option<usize>,
        weights: [f64; 2],
        height: &dyn Fn(Recovered) -> f64,
    ) -> Maximum {
        let [left, right] = clamped(weights);
        let weights = match side {
            None => [left, right],
            Some(BASE) => [1.0 - right, right],
            Some(RIGHT_SIDE) => [0.0, right],
            Some(_) => [left, 0.0],
        };
        Maximum {
            patch: view.index,
            weights,
            height: height(Block::at(view, weights).recover(self.u, weights, 0)),
        }
    }

    /// Strides uphill along the lattice's directions, in ever shorter steps.
    fn climb(
        &self,
        view: &PatchView<'_>,
        side: Option<usize>,
        start: [f64; 2],
        height: &dyn Fn(Recovered) -> f64,
    ) -> Maximum {
        const WAYS: [Point; 6] = [[1.0, 0.0], [-1.0, 0.0], [0.0, 1.0], [0.0, -1.0], [1.0, -1.0], [-1.0, 1.0]];
        let (mut best, mut step) =
            (self.candidate(view, side, start, height), halved(self.lattice.level + 1));
        for _ in 0..SHRINKINGS {
            for _ in 0..MOST_STRIDES {
                let from = best;
                for way in WAYS {
                    best = best.or(self.candidate(view, side, plus(best.weights, times(step, way)), height));
                }
                if best.weights == from.weights {
                    break;
                }
            }
            step *= 0.25;
        }
        best
    }
}
