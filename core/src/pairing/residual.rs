//! What a function leaves of its equations, triangle by triangle.

use crate::bounds::admit::Candidate;
use crate::bounds::ball::{Number, cross, dot};
use crate::bounds::data::Data;
use crate::bounds::domain::Domain;
use crate::bounds::patch::{Element, MIDPOINTS, Patch, Rule, SIX_POINTS};
use crate::bounds::product::{BOOLE, EdgePoint, for_each_edge_point};
use crate::support::access::Access;
use crate::support::lanes::Floats;
use crate::support::real::Real;
use crate::support::target::with_vectors;
use bytemuck::Zeroable;

fn rule(patch: &Patch<'_, Floats>) -> Rule {
    if patch.is_curved() { SIX_POINTS } else { MIDPOINTS }
}

/// For each function of an element, its value times a density plus its slopes times theirs, summed over points.
#[derive(Zeroable)]
struct Moments {
    corners: [Floats; 3],
    bubbles: [Floats; 3],
    /// Of the flux that the slopes stand for.
    energy: Floats,
}

impl Moments {
    #[inline(always)]
    fn add(
        &mut self,
        element: &Element<Floats>,
        [a, b, c]: [f64; 3],
        density: Floats,
        [by_radius, by_across]: [Floats; 2],
    ) {
        let down = by_radius * element.per_radius;
        let along = (by_across - down * element.slant) * element.per_across;
        self.corners[0] += density.times(a) - down;
        self.corners[1] += density.times(b) + down - along;
        self.corners[2] += density.times(c) + along;
        self.bubbles[0] += density.times(b * c) + down.times(c) + along.times(b - c);
        self.bubbles[1] += density.times(a * c) - down.times(c) + along.times(a);
        self.bubbles[2] += density.times(a * b) + down.times(a - b) - along.times(a);
    }

    #[inline(always)]
    fn spread<T: Real>(&self, element: &Element<Floats>, degree: u32, block: &mut [T], energy: &mut f64) {
        let bubbles = if degree == 2 { self.bubbles } else { Zeroable::zeroed() };
        let (all, mut loads) = (bubbles[0] + bubbles[1] + bubbles[2], [Floats::zeroed(); 6]);
        for corner in 0..3_usize {
            loads.put(
                corner,
                element.third * (self.corners.at(corner) - (all - bubbles.at(corner)).times(2.0)),
            );
            loads.put(3 + corner, element.third * bubbles.at(corner).times(4.0));
        }
        for lane in 0..element.count {
            element
                .nodes
                .iter()
                .zip(&loads)
                .for_each(|(nodes, load)| block.add(nodes.at(lane), T::of(load.at(lane))));
            *energy += element.third.at(lane) * self.energy.at(lane);
        }
    }
}

fn block_mut<'v, T: Real>(domain: &Domain<'_, T>, values: &'v mut [T], cell: usize) -> &'v mut [T] {
    values.span_mut(domain.cells.at(cell).triangle as usize * domain.block_len(), domain.block_len())
}

/// Puts each triangle's loads, less what v takes of them, in place of the stream function. Returns the square of
/// v's norm.
pub(super) fn residual<T: Real>(
    domain: &Domain<'_, T>,
    data: &Data<'_>,
    candidate: &mut Candidate<'_, T>,
) -> f64 {
    let (Candidate { v, stream: out, flows, .. }, mut energy) = (candidate, 0.0);
    out.fill(T::ZERO);
    for (cell, flow) in flows.iter().enumerate() {
        let (patch, values, block) =
            (Patch::<Floats>::new(domain, cell), domain.block(v, cell), block_mut(domain, out, cell));
        with_vectors(
            true,
            #[inline(always)]
            || {
                patch.for_each_element(
                    #[inline(always)]
                    |element| {
                        let (own, mut moments) = (patch.read(element, values), Moments::zeroed());
                        for &(point, weight) in rule(&patch) {
                            let frame = patch.frame(element, point, &[]);
                            let gradient = frame.gradient(own.slopes(element, point));
                            let ([x, y], factor) =
                                (patch.conducted(gradient), frame.per_jacobian.times(weight));
                            let flux = [factor * x, factor * y];
                            moments.energy += dot(flux, gradient);
                            let slopes = [cross(frame.by_across, flux), cross(flux, frame.by_radius)];
                            moments.add(
                                element,
                                point,
                                frame.jacobian.times(weight * flow.source.middle),
                                slopes,
                            );
                        }
                        moments.spread(element, domain.problem.degree(), block, &mut energy);
                    },
                )
            },
        );
        for (index, side) in patch.sides.into_iter().enumerate() {
            let (sheet, transfer) = (flow.sheets.at(side.side()), domain.transfer(side));
            let ambient = data.value(domain.problem.terms, side.terms(domain.cells).natural);
            if sheet == 0.0 && transfer == 0.0 {
                continue;
            }
            for_each_edge_point(domain, &patch, index, BOOLE, |point: &EdgePoint<f64>| {
                let (drop, (start, end, middle), t) =
                    (point.value_beyond(v).unwrap_or(ambient) - point.value(v), point.nodes, point.share);
                let (load, bubble) =
                    (point.measure * (sheet + transfer * drop), middle.map_or(0.0, |_| 2.0 * t * (1.0 - t)));
                energy += point.measure * transfer * drop * drop;
                for (node, share) in
                    [(start, 1.0 - t - bubble), (end, t - bubble), (middle.unwrap_or(end), 2.0 * bubble)]
                {
                    out.add(node, T::of(share * load));
                }
            });
        }
    }
    energy
}

/// The load whose solution, added to the stream function, leaves the least gap. Returns the square of the gap
/// that there is now, inside the triangles.
pub(super) fn conjugate_residual<T: Real>(
    domain: &Domain<'_, T>,
    candidate: &Candidate<'_, T>,
    out: &mut [T],
) -> f64 {
    let mut gap = 0.0;
    out.fill(T::ZERO);
    for (cell, flow) in
        candidate.flows.iter().enumerate().filter(|&(cell, _)| !domain.cells.at(cell).fixed.is_some())
    {
        let (patch, block) = (Patch::<Floats>::new(domain, cell), block_mut(domain, out, cell));
        let (coarse, values) = (
            patch.coarse(flow),
            [&*candidate.v, &*candidate.stream].map(|values| domain.block(values, cell)),
        );
        with_vectors(
            true,
            #[inline(always)]
            || {
                patch.for_each_element(
                    #[inline(always)]
                    |element| {
                        let (v, stream, mut moments) = (
                            patch.read(element, values[0]),
                            patch.read(element, values[1]),
                            Moments::zeroed(),
                        );
                        for &(point, weight) in rule(&patch) {
                            let frame = patch.frame(element, point, core::slice::from_ref(&coarse));
                            let (gradient, flux) = (
                                frame.gradient(v.slopes(element, point)),
                                patch.resisted(patch.flux(&frame, &coarse, stream.slopes(element, point))),
                            );
                            let (lack, factor) = (
                                [gradient[0] - flux[0], gradient[1] - flux[1]],
                                frame.per_jacobian.times(weight),
                            );
                            moments.energy += factor * dot(lack, patch.conducted(lack));
                            let lack = [factor * lack[0], factor * lack[1]];
                            moments.add(
                                element,
                                point,
                                Floats::zeroed(),
                                [-dot(lack, frame.by_across), dot(lack, frame.by_radius)],
                            );
                        }
                        moments.spread(element, domain.problem.degree(), block, &mut gap);
                    },
                )
            },
        );
    }
    gap
}
