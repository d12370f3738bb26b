//! The flux through the coarse sides, as v's residual tells it.

use crate::bounds::admit::Candidate;
use crate::bounds::ball::{Ball, Number};
use crate::bounds::data::Data;
use crate::bounds::domain::{Domain, Link};
use crate::bounds::patch::Patch;
use crate::bounds::product::{BOOLE, EdgePoint, for_each_edge_point};
use crate::mesh::cells::Half;
use crate::problem::Kind;
use crate::support::access::Access;
use crate::support::lanes::Floats;
use crate::support::real::Real;

/// What a triangle's nodes lack must flow in through its sides. The stream function's place holds that residual,
/// and is cleared.
pub(super) fn suggest_inflows<T: Real>(domain: &Domain<'_, T>, candidate: &mut Candidate<'_, T>) {
    let Candidate { stream: residual, flows, .. } = candidate;
    for side in domain.sides() {
        let inner = domain.along(side).take(domain.divisions()).skip(1).map(|node| residual.at(node).wide());
        let inflow = if is_open(link(domain, side)) { -inner.sum::<f64>() } else { 0.0 };
        flows.edit(side.cell(), |flow| flow.inflows.put(side.side(), Ball::exact(inflow)));
    }
    // Round each vertex, what the corners lack is handed on from triangle to triangle.
    let node = |corner: Half| domain.nodes(corner.previous())(0);
    let following = |corner: Half| {
        if let Link::Neighbour(twin) = link(domain, corner.next()) { Some(twin.next()) } else { None }
    };
    let fan = |first: Half| {
        core::iter::successors(Some(first), move |&corner| following(corner).filter(|&next| next != first))
            .take(domain.cells.len())
    };
    let mut hand_on = |first: Half, residual: &mut [T]| {
        let (last, whole) = fan(first)
            .fold((first, 0.0), |(_, sum), corner| (corner, sum + residual.at(node(corner)).wide()));
        let is_held =
            |side: Half| f64::from(matches!(domain.link(side), Link::Dirichlet | Link::Conductor(_)));
        let mut inflow = -whole * is_held(first.previous()) * (1.0 - 0.5 * is_held(last.next()));
        for corner in fan(first) {
            flows.edit(corner.cell(), |flow| flow.inflows.add(corner.previous().side(), Ball::exact(inflow)));
            inflow += residual.at(node(corner)).wide();
            let passed = if is_open(link(domain, corner.next())) { inflow } else { 0.0 };
            flows.edit(corner.cell(), |flow| flow.inflows.add(corner.next().side(), Ball::exact(-passed)));
            residual.put(node(corner), T::of(f64::NAN));
        }
    };
    domain
        .sides()
        .filter(|corner| !matches!(link(domain, corner.previous()), Link::Neighbour(_)))
        .for_each(|first| hand_on(first, residual));
    let conductivity =
        |corner: &Half| domain.problem.terms.conductivity(domain.cells.at(corner.cell()).conductivity).size;
    for corner in domain.sides() {
        if !residual.at(node(corner)).wide().is_nan() {
            // Nothing is handed into the first, so that should be the poorest conductor.
            hand_on(
                fan(corner).fold(corner, |poorest, own| {
                    if conductivity(&own) < conductivity(&poorest) { own } else { poorest }
                }),
                residual,
            );
        }
    }
    residual.fill(T::ZERO);
}

/// To the solution, a contact is a Robin edge on either side.
fn link<T: Real>(domain: &Domain<'_, T>, side: Half) -> Link {
    if domain.has(side, Kind::Contact) { Link::Robin } else { domain.link(side) }
}

/// Whether more flows through a side than its condition gives.
fn is_open(link: Link) -> bool {
    !matches!(link, Link::Closed | Link::Robin)
}

/// Gives each Robin side the flux that v draws through it: its sum as the inflow, and the rest as the stream function.
pub(super) fn follow_robin<T: Real>(
    domain: &Domain<'_, T>,
    data: &Data<'_>,
    candidate: &mut Candidate<'_, T>,
) {
    let Candidate { v, stream, flows, .. } = candidate;
    for side in domain.sides().filter(|&side| link(domain, side) == Link::Robin) {
        let patch = Patch::<Floats>::new(domain, side.cell());
        let index = patch.sides.iter().position(|&own| own == side).unwrap_or(0);
        let (ambient, transfer) =
            (data.value(domain.problem.terms, side.terms(domain.cells).natural), domain.transfer(side));
        let mut whole = 0.0;
        for_each_edge_point(domain, &patch, index, BOOLE, |point: &EdgePoint<f64>| {
            whole += point.measure * transfer * (point.value_beyond(v).unwrap_or(ambient) - point.value(v))
        });
        flows.edit(side.cell(), |flow| flow.inflows.put(side.side(), Ball::exact(whole)));
        if domain.cells.at(side.cell()).fixed.is_some() {
            continue;
        }
        let (mut start, mut rise, mut moment) = (0.0, 0.0, 0.0);
        for_each_edge_point(domain, &patch, index, BOOLE, |point: &EdgePoint<f64>| {
            let uneven = point.measure
                * (transfer * (point.value_beyond(v).unwrap_or(ambient) - point.value(v))
                    - whole / point.speed);
            (rise, moment) = (rise + uneven, moment + uneven * (1.0 - 2.0 * point.share));
            if point.share == 1.0 {
                // The slope is the line that fits the flux best.
                point
                    .nodes
                    .2
                    .into_iter()
                    .for_each(|middle| stream.put(middle, T::of(start + 0.5 * rise + 0.75 * moment)));
                (start, rise, moment) = (start + rise, 0.0, 0.0);
                stream.put(point.nodes.1, T::of(start));
            }
        });
        domain.along(side).next_back().into_iter().for_each(|last| stream.put(last, T::ZERO));
        if let Some(twin) = side.twin(domain.cells) {
            domain
                .along(side)
                .zip(domain.along(twin).rev())
                .for_each(|(own, other)| stream.put(other, stream.at(own)));
        }
    }
}
