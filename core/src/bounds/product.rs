//! Encloses the product of two problems' solutions, from a pair for each.
//!
//! With loads f, q and Q, and values g and a, the product is the sum of f' u, q' u and Q' u, less g' and a' times
//! the fluxes of u. It is the same with the primes changed over, and lies within |d| |d'| / 2 of
//!
//! ```text
//! sum of (f v' + f' v) + (q v' + q' v) + (Q v' + Q' v) - k grad v . grad v' - H (a - v)(a' - v') + d . d' / 2
//! ```
//!
//! where d is s - k grad v over the root of k, and H (a - v) - s . n over the root of H.

use super::admit::{Check, Pair};
use super::ball::{Ball, Balls, Number, Wide, dot};
use super::data::Refusal;
use super::domain::Domain;
use super::lift::motion;
use super::patch::{Coarse, Element, Frame, MIDPOINTS, Patch, Quadratic, Rule, SEVEN_POINTS, SIX_POINTS};
use crate::mesh::cells::Half;
use crate::problem::{Kind, MaybeTerm};
use crate::support::access::Access;
use crate::support::geometry;
use crate::support::real::Real;
use crate::support::target::with_vectors;
use bytemuck::Zeroable;

/// Points of an edge, and weights that add up to 90.
pub(crate) type EdgeRule = &'static [(f64, f64)];

/// Boole's rule is exact for degree 5, in exact numbers. Gauss's of the same degree errs the other way.
pub(crate) const BOOLE: EdgeRule = &[(0.0, 7.0), (0.25, 32.0), (0.5, 12.0), (0.75, 32.0), (1.0, 7.0)];
const GAUSS: EdgeRule = &[(0.112_701_665_379_258_31, 25.0), (0.5, 40.0), (0.887_298_334_620_741_7, 25.0)];
/// On a curved triangle, the quadrature's error is taken to be so many times the difference of two rules.
const QUADRATURE_MARGIN: f64 = 2.0;

/// The product, and the squares of the two gaps.
#[derive(Debug, Clone, Copy)]
pub struct Product {
    pub(crate) value: Ball,
    /// |d|^2 and |d'|^2.
    pub gaps: [f64; 2],
}

/// One triangle's share of a gap's square.
#[derive(Debug, Clone, Copy, Default)]
pub struct Share {
    /// All of it.
    pub whole: f64,
    /// For each corner, its point and what the element there holds.
    pub corners: [(u32, f64); 3],
}

/// The sum in the formula but for its last term, and then d . d, d' . d' and d . d'.
type Sums = [Ball; 4];

impl<T: Real> Check<'_, T> {
    /// Tells `watch` each triangle's index, and its shares of the two gaps.
    ///
    /// # Errors
    /// If a number is not finite.
    pub fn product(
        &self,
        pairs: [&Pair<'_, T>; 2],
        watch: &mut dyn FnMut(u32, [Share; 2]),
    ) -> Result<Product, Refusal> {
        let (domain, terms, mut total) = (&self.domain, self.domain.problem.terms, Sums::default());
        for (index, cell) in domain.cells.iter().enumerate() {
            let patch = Patch::new(domain, index);
            let mut shares = [Share {
                whole: 0.0,
                corners: patch.sides.map(|corner| (cell.vertices.at(corner.side()), 0.0)),
            }; 2];
            let mut sums = over_patch(
                domain,
                &patch,
                pairs,
                if patch.is_curved() { SEVEN_POINTS } else { MIDPOINTS },
                BOOLE,
                &mut shares,
            );
            if patch.is_curved() {
                let rougher = over_patch(domain, &patch, pairs, SIX_POINTS, GAUSS, &mut shares.clone());
                sums.iter_mut().zip(rougher).for_each(|(sum, other)| {
                    *sum = sum.widened(QUADRATURE_MARGIN * (sum.middle - other.middle).abs())
                });
            }
            [shares[0].whole, shares[1].whole] = [sums[1].middle, sums[2].middle];
            watch(cell.triangle, shares);
            add(&mut total, sums);
        }
        for (term, _) in terms.iter().filter(|(_, term)| term.kind == Kind::Floating) {
            for (one, other) in [(pairs[0], pairs[1]), (pairs[1], pairs[0])] {
                total[0] +=
                    Ball::exact(one.potentials.at(term)).times(other.data.value(terms, MaybeTerm::of(term)));
            }
        }
        let gaps = [total[1].ends()[1], total[2].ends()[1]];
        let reach = (Ball::exact(gaps[0]).root() * Ball::exact(gaps[1]).root()).times(0.5).ends()[1];
        let value = (total[0] + total[3].times(0.5)).widened(reach);
        if (value.middle + value.radius).is_finite() {
            Ok(Product { value, gaps })
        } else {
            Err(Refusal::Rounding)
        }
    }
}

#[inline(always)]
fn add(total: &mut Sums, part: Sums) {
    total.iter_mut().zip(part).for_each(|(total, part)| *total += part);
}

fn over_patch<T: Real>(
    domain: &Domain<'_, T>,
    patch: &Patch<'_, Balls>,
    pairs: [&Pair<'_, T>; 2],
    rule: Rule,
    edge_rule: EdgeRule,
    shares: &mut [Share; 2],
) -> Sums {
    let (cell, bands, is_same) =
        (patch.sides[0].cell(), 1_usize << domain.level, core::ptr::eq(pairs[0], pairs[1]));
    let coarse = pairs.map(|pair| patch.coarse(&pair.flows.at(cell)));
    let [own, its] = pairs.map(|pair| [domain.block(pair.v, cell), domain.block(pair.stream, cell)]);
    let sources = pairs.map(|pair| pair.flows.at(cell).source);
    let has_source = sources.iter().any(|source| source.middle != 0.0 || source.radius != 0.0);
    // In a held region v is exact, and any flux will do.
    let is_held = domain.cells.at(cell).fixed.is_some();
    let (mut sums, at_corners) = (Sums::default(), [0, (bands - 1) * (bands - 1), bands * bands - 1]);
    with_vectors(
        true,
        #[inline(always)]
        || {
            patch.for_each_element(
                #[inline(always)]
                |element| {
                    let (one, mut part) = (read(patch, element, own, pairs[0].slack), [Balls::zeroed(); 4]);
                    let other = if is_same { one } else { read(patch, element, its, pairs[1].slack) };
                    for &(point, weight) in rule {
                        let frame = patch.frame(element, point, &coarse);
                        if has_source {
                            part[0] += (coarse[0].source * other[0].at(point)
                                + coarse[1].source * one[0].at(point))
                                * frame.jacobian.times(weight);
                        }
                        if is_held {
                            continue;
                        }
                        let ([gradient, mut flux, gap], factor) = (
                            fields(patch, (element, point, &frame), one, &coarse[0]),
                            frame.per_jacobian.times(weight),
                        );
                        let resisted = patch.resisted(gap);
                        part[1] += dot(gap, resisted) * factor;
                        if !is_same {
                            let [_, other_flux, other_gap] =
                                fields(patch, (element, point, &frame), other, &coarse[1]);
                            part[2] += dot(other_gap, patch.resisted(other_gap)) * factor;
                            part[3] += dot(other_gap, resisted) * factor;
                            flux = other_flux;
                        }
                        part[0] += -(dot(gradient, flux) * factor);
                    }
                    let [a, b, c, d] = if is_same { [part[0], part[1], part[1], part[1]] } else { part };
                    let [a, b, c, d] =
                        [a * element.third, b * element.third, c * element.third, d * element.third];
                    for lane in 0..element.count {
                        for corner in
                            (0..3_usize).filter(|&corner| at_corners.at(corner) == element.first + lane)
                        {
                            shares[0].corners.edit(corner, |held| held.1 = b.at(lane).middle);
                            shares[1].corners.edit(corner, |held| held.1 = c.at(lane).middle);
                        }
                        add(&mut sums, [a.at(lane), b.at(lane), c.at(lane), d.at(lane)]);
                    }
                },
            )
        },
    );
    (0..3).for_each(|side| add(&mut sums, along_side(domain, patch, side, pairs, edge_rule)));
    sums
}

/// v and the stream function.
#[inline(always)]
fn read<T: Real>(
    patch: &Patch<'_, Balls>,
    element: &Element<Balls>,
    [v, stream]: [&[T]; 2],
    slack: f64,
) -> [Quadratic<Balls>; 2] {
    [patch.read(element, v).loosened(slack), patch.read(element, stream)]
}

/// At a point, and times the Jacobian: v's gradient, k times that, and what the pair's flux differs from it by.
#[inline(always)]
fn fields(
    patch: &Patch<'_, Balls>,
    (element, point, frame): (&Element<Balls>, [f64; 3], &Frame<Balls>),
    [v, stream]: [Quadratic<Balls>; 2],
    coarse: &Coarse<Balls>,
) -> [[Balls; 2]; 3] {
    let gradient = frame.gradient(v.slopes(element, point));
    let (own, flux) = (patch.conducted(gradient), patch.flux(frame, coarse, stream.slopes(element, point)));
    [gradient, own, [flux[0] - own[0], flux[1] - own[1]]]
}

/// Where there is a Neumann or a Robin condition.
fn along_side<T: Real>(
    domain: &Domain<'_, T>,
    patch: &Patch<'_, Balls>,
    index: usize,
    pairs: [&Pair<'_, T>; 2],
    rule: EdgeRule,
) -> Sums {
    let (side, mut sums) = (patch.sides.at(index), Sums::default());
    let (flows, transfer) = (pairs.map(|pair| pair.flows.at(side.cell())), domain.transfer(side));
    // A contact counts once, as a Robin edge whose ambient is v on the other side.
    let transfer = if side.twin(domain.cells).is_some_and(|twin| twin < side) { 0.0 } else { transfer };
    let sheets = flows.map(|flow| flow.sheets.at(side.side()));
    if transfer == 0.0 && sheets == [0.0; 2] {
        return sums;
    }
    let ambients = pairs
        .map(|pair| Ball::exact(pair.data.value(domain.problem.terms, side.terms(domain.cells).natural)));
    for_each_edge_point(domain, patch, index, rule, |point: &EdgePoint<Ball>| {
        let v = pairs.map(|pair| point.value(pair.v).widened(2.0 * pair.slack));
        sums[0] += (v[1].times(sheets[0]) + v[0].times(sheets[1])) * point.measure;
        if transfer > 0.0 {
            let beyond = pairs
                .map(|pair| point.value_beyond(pair.v).map(|value: Ball| value.widened(2.0 * pair.slack)));
            let drops = [beyond[0].unwrap_or(ambients[0]) - v[0], beyond[1].unwrap_or(ambients[1]) - v[1]];
            let gap = |k: usize, pair: &Pair<'_, T>| {
                drops.at(k).times(transfer)
                    - (flows.at(k).inflows.at(side.side()) + point.slope(pair.stream)) * point.speed.inverse()
            };
            let (one, other, factor) =
                (gap(0, pairs[0]), gap(1, pairs[1]), point.measure * Ball::exact(transfer).inverse());
            add(
                &mut sums,
                [
                    -(drops[0] * drops[1] * point.measure).times(transfer),
                    one * one * factor,
                    other * other * factor,
                    one * other * factor,
                ],
            );
        }
    });
    sums
}

/// A point of a rule, on one element's edge along a side that runs from 0 to 1.
pub(crate) struct EdgePoint<N> {
    /// Among all values: the edge's start, its end, and for degree 2 its middle.
    pub(crate) nodes: (usize, usize, Option<usize>),
    /// The same on the other side of a contact.
    beyond: Option<(usize, usize, Option<usize>)>,
    /// How far along the edge it is.
    pub(crate) share: f64,
    /// The edge's share of the side.
    pub(crate) width: N,
    pub(crate) speed: N,
    /// The length that it stands for.
    pub(crate) measure: N,
}

pub(crate) fn for_each_edge_point<T: Real, N: Number>(
    domain: &Domain<'_, T>,
    patch: &Patch<'_, impl Wide>,
    index: usize,
    rule: EdgeRule,
    mut visit: impl FnMut(&EdgePoint<N>),
) {
    let side: Half = patch.sides.at(index);
    let (length, ninetieth) = (N::from_ball(domain.length(side)), N::exact(90.0).inverse());
    let (degree, twin) = (
        domain.problem.degree() as usize,
        side.twin(domain.cells).filter(|_| domain.has(side, Kind::Contact)),
    );
    for edge in 0..1 << domain.level {
        let three = |node: &dyn Fn(usize) -> usize| {
            (node(degree * edge), node(degree * (edge + 1)), (degree == 2).then(|| node(2 * edge + 1)))
        };
        let nodes = three(&domain.nodes(side));
        let beyond = twin.map(|twin| three(&|step| domain.nodes(twin)(domain.divisions() - step)));
        let from = patch.along(index, edge);
        let (width, rough): (N, f64) = (patch.width(index, edge), patch.width(index, edge));
        for &(share, weight) in rule {
            let speed = domain.curve(side).map_or(length, |(bend, _, way)| {
                let t = 0.5 + way * (from + share * rough - 0.5);
                let [_, velocity] =
                    motion(bend, geometry::times(way, domain.step(side.next(), side.previous())), t);
                N::exact(libm::sqrt(geometry::dot(velocity, velocity)))
            });
            visit(&EdgePoint {
                nodes,
                beyond,
                share,
                width,
                speed,
                measure: (speed * width * ninetieth).times(weight),
            });
        }
    }
}

impl<N: Number> EdgePoint<N> {
    /// The value at the start, the step to the end, and the coefficient of the bubble.
    fn parabola<T: Real>(&self, values: &[T]) -> [N; 3] {
        let (start, end) = (values.at(self.nodes.0).wide(), values.at(self.nodes.1).wide());
        let bubble = |middle: usize| {
            (N::step(start, values.at(middle).wide()) + N::step(end, values.at(middle).wide())).times(2.0)
        };
        [N::exact(start), N::step(start, end), self.nodes.2.map_or(N::zeroed(), bubble)]
    }

    pub(crate) fn value<T: Real>(&self, values: &[T]) -> N {
        let [start, step, bubble] = self.parabola(values);
        start + (step.times(self.share) + bubble.times(self.share * (1.0 - self.share)))
    }

    pub(crate) fn value_beyond<T: Real>(&self, values: &[T]) -> Option<N> {
        self.beyond.map(|nodes| Self { nodes, ..*self }.value(values))
    }

    /// The derivative along the side.
    fn slope<T: Real>(&self, values: &[T]) -> N {
        let [_, step, bubble] = self.parabola(values);
        (step + bubble.times(1.0 - 2.0 * self.share)) * self.width.inverse()
    }
}
