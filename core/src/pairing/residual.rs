//! What a function leaves of its equations, triangle by triangle.

use crate::bounds::admit::Candidate;
use crate::bounds::ball::dot;
use crate::bounds::data::Data;
use crate::bounds::domain::Domain;
use crate::bounds::patch::{Element, MIDPOINTS, Patch, Rule, SIX_POINTS};
use crate::bounds::product::{BOOLE, for_each_edge_point};
use crate::support::access::Access;
use crate::support::real::Real;

fn rule(patch: &Patch<'_, f64>) -> Rule {
    if patch.is_curved() { SIX_POINTS } else { MIDPOINTS }
}

/// For each function of an element, its value times a density plus its slopes times theirs, summed over points.
#[derive(Default)]
struct Moments {
    corners: [f64; 3],
    bubbles: [f64; 3],
}

impl Moments {
    #[inline(always)]
    fn add(
        &mut self,
        element: &Element<f64>,
        [a, b, c]: [f64; 3],
        density: f64,
        [by_radius, by_across]: [f64; 2],
    ) {
        let down = by_radius * element.per_radius;
        let along = (by_across - down * element.slant) * element.per_across;
        let corners = [density * a - down, density * b + down - along, density * c + along];
        let bubbles = [
            density * b * c + down * c + along * (b - c),
            density * a * c - down * c + along * a,
            density * a * b + down * (a - b) - along * a,
        ];
        self.corners
            .iter_mut()
            .chain(&mut self.bubbles)
            .zip(corners.into_iter().chain(bubbles))
            .for_each(|(sum, part)| *sum += part);
    }

    #[inline(always)]
    fn spread<T: Real>(&self, element: &Element<f64>, degree: u32, block: &mut [T]) {
        let bubbles = if degree == 2 { self.bubbles } else { [0.0; 3] };
        let all = bubbles[0] + bubbles[1] + bubbles[2];
        for corner in 0..3_usize {
            block.add(
                element.nodes.at(corner),
                T::of(element.third * (self.corners.at(corner) - 2.0 * (all - bubbles.at(corner)))),
            );
            block.add(element.nodes.at(3 + corner), T::of(element.third * 4.0 * bubbles.at(corner)));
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
            (Patch::<f64>::new(domain, cell), domain.block(v, cell), block_mut(domain, out, cell));
        patch.for_each_element(|element, _| {
            let (own, mut moments) = (patch.read(element, values), Moments::default());
            for &(point, weight) in rule(&patch) {
                let frame = patch.frame(element, point);
                let gradient = frame.gradient(own.slopes(element, point));
                let flux = patch.conducted(gradient).map(|part| weight * part / frame.jacobian);
                energy += element.third * dot(flux, gradient);
                let slopes = [[1.0, 0.0], [0.0, 1.0]].map(|slopes| -dot(flux, frame.gradient(slopes)));
                moments.add(element, point, weight * flow.source.middle * frame.jacobian, slopes);
            }
            moments.spread(element, domain.problem.degree(), block);
        });
        for (index, side) in patch.sides.into_iter().enumerate() {
            let (sheet, transfer) = (flow.sheets.at(side.side()), domain.transfer(side));
            let ambient = data.value(domain.problem.terms, side.terms(domain.cells).natural);
            if sheet == 0.0 && transfer == 0.0 {
                continue;
            }
            for_each_edge_point(domain, &patch, index, BOOLE, |point| {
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

/// The load whose solution, added to the stream function, leaves the least gap.
pub(super) fn conjugate_residual<T: Real>(
    domain: &Domain<'_, T>,
    candidate: &Candidate<'_, T>,
    out: &mut [T],
) {
    out.fill(T::ZERO);
    for (cell, flow) in
        candidate.flows.iter().enumerate().filter(|&(cell, _)| !domain.cells.at(cell).fixed.is_some())
    {
        let (patch, block) = (Patch::<f64>::new(domain, cell), block_mut(domain, out, cell));
        let (coarse, values) = (
            patch.coarse(flow),
            [&*candidate.v, &*candidate.stream].map(|values| domain.block(values, cell)),
        );
        patch.for_each_element(|element, _| {
            let ([v, stream], mut moments) =
                (values.map(|values| patch.read(element, values)), Moments::default());
            for &(point, weight) in rule(&patch) {
                let frame = patch.frame(element, point);
                let (gradient, flux) = (
                    frame.gradient(v.slopes(element, point)),
                    patch.resisted(patch.flux(&frame, &coarse, stream.slopes(element, point))),
                );
                let lack =
                    [gradient[0] - flux[0], gradient[1] - flux[1]].map(|part| weight * part / frame.jacobian);
                moments.add(element, point, 0.0, [-dot(lack, frame.by_across), dot(lack, frame.by_radius)]);
            }
            moments.spread(element, domain.problem.degree(), block);
        });
    }
}
