//! Verifies that nodal values make a pair.

use super::balance::{Flow, Forest};
use super::ball::{Ball, Number};
use super::data::{Data, Refusal};
use super::domain::{Apex, Domain, Link};
use crate::mesh::cells::Half;
use crate::problem::{Kind, MaybeTerm, Problem};
use crate::support::access::Access;
use crate::support::real::{Real, larger};
use crate::support::workspace::{Words, Workspace};

/// A jump may be missed by so many roundings of the largest value, one for each iteration and more.
const JUMP_ROUNDINGS: f64 = 1024.0;
/// The corners of a cell are images of each other across fewer seams than this.
const CORNER_SEAMS: f64 = 8.0;

/// Proves bounds on one level of a problem.
pub struct Check<'a, T> {
    pub(crate) domain: Domain<'a, T>,
    pub(crate) forest: Forest<'a>,
}

/// What is offered as a pair. None of it is trusted.
#[derive(Debug)]
pub struct Candidate<'a, T> {
    /// The blocks of v.
    pub v: &'a mut [T],
    /// Those of the stream function, whose curl is added to the flux.
    pub stream: &'a mut [T],
    /// One for each triangle, with the flux that is suggested through its sides.
    pub flows: &'a mut [Flow],
    /// One for each term, to hold v on the floating conductors.
    pub potentials: &'a mut [f64],
}

impl<T> Candidate<'_, T> {
    pub(crate) fn borrow(&mut self) -> Candidate<'_, T> {
        Candidate { v: self.v, stream: self.stream, flows: self.flows, potentials: self.potentials }
    }
}

/// A function with the Dirichlet values, and a flux that balances the loads.
#[derive(Debug, Clone, Copy)]
pub struct Pair<'a, T> {
    pub(crate) data: Data<'a>,
    pub(crate) v: &'a [T],
    pub(crate) stream: &'a [T],
    pub(crate) flows: &'a [Flow],
    pub(crate) potentials: &'a [f64],
    /// The sum of all loads.
    pub(crate) load: Ball,
    /// A jump is kept only to rounding, so the v that is meant may differ from the nodal values by this.
    pub(crate) slack: f64,
}

impl<'a, T: Real> Check<'a, T> {
    const fn need(problem: &Problem<'_, T>) -> Words {
        Domain::words(problem)
            .and(Forest::words(problem.mesh.triangles.len() as u64, problem.terms.0.len() as u64))
    }

    /// The words that [`new`](Self::new) takes.
    pub const fn words(problem: &Problem<'_, T>) -> usize {
        Self::need(problem).get()
    }

    /// For the problem's level, with each triangle refined from its apex. No flux may pass the held edges
    /// that are `sealed`, so that a pair can go on beyond them, with a constant v and no flux or gap.
    ///
    /// # Errors
    /// If the problem is of a kind that has no bounds, or is not sound.
    pub fn new(
        problem: &Problem<'a, T>,
        apexes: &'a [Apex],
        sealed: &[[u32; 2]],
        workspace: &mut Workspace<'a>,
    ) -> Result<Self, Refusal> {
        let mut arena =
            workspace.reserve(Self::need(problem)).map_err(|shortage| Refusal::Problem(shortage.into()))?;
        let domain = Domain::new(problem, apexes, sealed, &mut arena)?;
        Ok(Self { forest: Forest::new(&domain, &mut arena), domain })
    }

    /// How many nodal values a [`Candidate`] has of each function.
    pub fn values(&self) -> usize {
        self.domain.cells.len().saturating_mul(self.domain.block_len())
    }

    /// # Errors
    /// If a value breaks a condition, or differs between the two sides of an edge.
    pub fn admit<'p>(
        &mut self,
        data: Data<'p>,
        mut candidate: Candidate<'p, T>,
    ) -> Result<Pair<'p, T>, Refusal> {
        self.verify(&data, &mut candidate)?;
        let slack = self.slack(&data, candidate.v)?;
        Ok(Pair { slack, ..self.complete(data, candidate)? })
    }

    pub(crate) fn complete<'p>(
        &mut self,
        data: Data<'p>,
        candidate: Candidate<'p, T>,
    ) -> Result<Pair<'p, T>, Refusal> {
        let Candidate { v, stream, flows, potentials } = candidate;
        let load = self.forest.load(&self.domain, &data, flows)?;
        self.forest.balance(&self.domain, &data, flows);
        Ok(Pair { data, v, stream, flows, potentials, load, slack: 0.0 })
    }

    /// Verifies the jumps of the periodic pairs.
    fn slack(&self, data: &Data<'_>, v: &[T]) -> Result<f64, Refusal> {
        let (domain, mut worst) = (&self.domain, (0.0, [0.0; 2]));
        for side in domain.sides().filter(|&side| domain.has(side, Kind::Periodic)) {
            let (jump, twin) = (
                data.value(domain.problem.terms, side.terms(domain.cells).natural),
                side.twin(domain.cells).unwrap_or(side),
            );
            for (step, (own, other)) in domain.along(side).zip(domain.along(twin).rev()).enumerate() {
                let [low, high] =
                    (Ball::step(v.at(other).wide(), v.at(own).wide()) - Ball::exact(jump)).ends();
                if larger(high, -low) > worst.0 {
                    worst = (
                        larger(high, -low),
                        domain.point(if step == 0 { side.next() } else { side.previous() }),
                    );
                }
            }
        }
        let is_rounding =
            worst.0 == 0.0 || v.iter().any(|value| worst.0 <= JUMP_ROUNDINGS * T::ULP * value.wide().abs());
        if is_rounding { Ok(CORNER_SEAMS * worst.0) } else { Err(Refusal::Condition(worst.1)) }
    }

    fn verify(&self, data: &Data<'_>, candidate: &mut Candidate<'_, T>) -> Result<(), Refusal> {
        let (domain, terms, Candidate { v, stream, flows, potentials }) =
            (&self.domain, self.domain.problem.terms, candidate);
        if [v.len(), stream.len(), flows.len(), potentials.len()]
            != [self.values(), self.values(), domain.cells.len(), terms.0.len()]
        {
            return Err(Refusal::Mesh);
        }
        // A conductor has the value of whichever of its nodes is looked at last.
        potentials.fill(0.0);
        for side in domain.sides() {
            let (term, first) = (side.terms(domain.cells).fixed, domain.along(side).next().unwrap_or(0));
            term.get().into_iter().for_each(|term| potentials.put(term, v.at(first).wide()));
        }
        let held = |term: MaybeTerm| match term.get() {
            Some(id) if terms.is(term, Kind::Floating) => Some(potentials.at(id)),
            given => given.map(|_| data.value(terms, term)),
        };
        for side in domain.sides() {
            let (nodes, region, term) =
                (domain.along(side), domain.cells.at(side.cell()).fixed, side.terms(domain.cells).fixed);
            let breaks = |node: usize| held(term).is_some_and(|value| v.at(node).wide() != value);
            let is_tied = region.is_some() && region != term && (terms.floats(region) || terms.floats(term));
            if nodes.clone().any(breaks) || is_tied {
                let end =
                    if nodes.clone().next().is_some_and(breaks) { side.next() } else { side.previous() };
                return Err(Refusal::Condition(domain.point(end)));
            }
            let is_shared = |values: &[T], twin: Half| {
                nodes
                    .clone()
                    .zip(domain.along(twin).rev())
                    .all(|(own, other)| values.at(own) == values.at(other))
            };
            let is_level = || {
                nodes.clone().zip(nodes.clone().skip(1)).all(|(one, next)| stream.at(one) == stream.at(next))
            };
            let is_continuous = match domain.link(side) {
                Link::Neighbour(twin) => {
                    (domain.own_twin(side).is_none() || domain.has(side, Kind::Contact) || is_shared(v, twin))
                        && is_shared(stream, twin)
                }
                Link::Closed => is_level(),
                Link::Robin => !region.is_some() || is_level(),
                Link::Dirichlet | Link::Conductor(_) => true,
            };
            if !is_continuous {
                return Err(Refusal::Discontinuous(domain.point(side.next())));
            }
        }
        let strays = |&cell: &usize| {
            held(domain.cells.at(cell).fixed)
                .is_some_and(|value| domain.block(v, cell).iter().any(|own| own.wide() != value))
        };
        (0..domain.cells.len())
            .find(strays)
            .map_or(Ok(()), |cell| Err(Refusal::Condition(domain.point(Half::new(cell, 0)))))
    }
}
