//! Makes the flux through the coarse sides balance every source exactly.
//!
//! The cells and the floating conductors are the *nodes* of a forest, whose roots are where any flux may leave.
//! From the leaves inward, each node hands on what it has left over. So whatever fluxes are suggested, the
//! exact numbers within the resulting balls balance.

use super::ball::{Ball, Number};
use super::data::{Data, Refusal};
use super::domain::{Domain, Link};
use crate::mesh::cells::Half;
use crate::problem::{Kind, MaybeTerm, Members, TermId};
use crate::support::access::{Access, NONE};
use crate::support::real::Real;
use crate::support::workspace::{Arena, Words};
use bytemuck::{Pod, Zeroable};

/// The loads on a cell, and what flows into it.
#[derive(Debug, Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Flow {
    pub(crate) source: Ball,
    /// For each length of each side. An inner edge gives half of its own to either cell.
    pub(crate) sheets: [f64; 3],
    /// Through each side, beyond that.
    pub(crate) inflows: [Ball; 3],
}

/// The outlet of a node that is in no tree yet, and that of the root of a part with no way out.
const UNSEEN: Half = Half(NONE - 1);
const NO_OUTLET: Half = Half::NONE;

pub(crate) struct Forest<'a> {
    /// The nodes, each after the one that it hands on to.
    order: &'a [u32],
    /// For each node, the side that it hands on through.
    outlets: &'a [Half],
    surplus: &'a mut [Ball],
}

impl<'a> Forest<'a> {
    pub(crate) const fn words(cells: u64, terms: u64) -> Words {
        Words::of::<u32>(cells + terms)
            .array::<Half>(cells + terms)
            .array::<Ball>(cells + terms)
            .array::<Half>(terms)
            .array::<Half>(3 * cells)
    }

    pub(crate) fn new<T: Real>(domain: &Domain<'_, T>, arena: &mut Arena<'a>) -> Self {
        let (cells, terms) = (domain.cells.len(), domain.problem.terms.0.len());
        let (order, outlets) = (arena.take::<u32>(cells + terms), arena.take::<Half>(cells + terms));
        // The sides of each conductor, as a linked list.
        let (first_side, next_side) = (arena.take::<Half>(terms), arena.take::<Half>(3 * cells));
        first_side.fill(Half::NONE);
        for side in domain.sides() {
            if let Link::Conductor(term) = domain.link(side) {
                next_side.put(side, first_side.at(term));
                first_side.put(term, side);
            }
        }
        outlets.fill(UNSEEN);
        let mut trees = Trees { order, outlets, len: 0, grown: [0; 2] };
        // A contact is crossed only when nothing else leads on, since a loose one makes any surplus dear.
        let grow = |trees: &mut Trees<'_>| {
            while let Some((node, crosses)) = trees.next() {
                let mut listed = node.checked_sub(cells).and_then(|term| first_side.at(term).get());
                while let Some(side) = listed {
                    trees.add(side.cell(), side);
                    listed = next_side.at(side).get();
                }
                for side in (0..3).filter(|_| node < cells).map(|side| Half::new(node, side)) {
                    match domain.link(side) {
                        Link::Neighbour(twin) if crosses || !domain.has(side, Kind::Contact) => {
                            trees.add(twin.cell(), twin)
                        }
                        Link::Conductor(term) => trees.add(cells + term, side),
                        _ => {}
                    }
                }
            }
        };
        for ground in [Link::Dirichlet, Link::Robin] {
            domain
                .sides()
                .filter(|&side| domain.link(side) == ground)
                .for_each(|side| trees.add(side.cell(), side));
            grow(&mut trees);
        }
        for cell in 0..cells {
            trees.add(cell, NO_OUTLET);
            grow(&mut trees);
        }
        let Trees { order, outlets, len, .. } = trees;
        Self { order: order.span(0, len), outlets, surplus: arena.take(cells + terms) }
    }

    /// Sets the loads of `flows`, and returns the sum of all loads. A part with no way out loses its mean
    /// source, as in the problem whose solution has mean zero.
    pub(crate) fn load<T: Real>(
        &mut self,
        domain: &Domain<'_, T>,
        data: &Data<'_>,
        flows: &mut [Flow],
    ) -> Result<Ball, Refusal> {
        paint_loads(domain, data, flows)?;
        let (cells, mut total) = (flows.len(), Ball::default());
        let mut rest = self.order;
        while let [_, others @ ..] = rest {
            let len = 1 + others.iter().take_while(|&&node| self.outlets.at(node) != NO_OUTLET).count();
            let part = rest.span(0, len);
            rest = rest.after(len);
            let (mut load, mut area) = (Ball::default(), Ball::default());
            for node in part.iter().map(|&node| node as usize) {
                load += own_load(domain, data, flows, node);
                area += if node < cells { domain.area(node) } else { Ball::default() };
            }
            if part.first().is_some_and(|&root| self.outlets.at(root) != NO_OUTLET) {
                total += load;
                continue;
            }
            let mean = load * area.inverse();
            part.iter()
                .filter(|&&node| (node as usize) < cells)
                .for_each(|&cell| flows.edit(cell, |flow| flow.source += -mean));
        }
        Ok(total)
    }

    /// Takes the middles of the inflows for suggestions, and mends them.
    pub(crate) fn balance<T: Real>(&mut self, domain: &Domain<'_, T>, data: &Data<'_>, flows: &mut [Flow]) {
        let cells = flows.len();
        for &node in self.order {
            self.surplus.put(node, own_load(domain, data, flows, node as usize));
        }
        for side in domain.sides() {
            let suggested = |side: Half| flows.at(side.cell()).inflows.at(side.side()).middle;
            let inflow = Ball::exact(match domain.link(side) {
                Link::Closed => 0.0,
                Link::Neighbour(twin) if twin < side => -suggested(twin),
                _ => suggested(side),
            });
            flows.edit(side.cell(), |flow| flow.inflows.put(side.side(), inflow));
            self.surplus.add(side.cell(), inflow);
            if let Link::Conductor(term) = domain.link(side) {
                self.surplus.add(cells + term, -inflow);
            }
        }
        for &node in self.order.iter().rev() {
            let (Some(side), surplus) = (self.outlets.at(node).get(), self.surplus.at(node)) else {
                continue;
            };
            // A cell's outlet is a side of its own, and a conductor's is one of the cell that it feeds.
            let inflow = if side.cell() == node as usize { -surplus } else { surplus };
            flows.edit(side.cell(), |flow| flow.inflows.add(side.side(), inflow));
            match domain.link(side) {
                _ if side.cell() != node as usize => self.surplus.add(side.cell(), surplus),
                Link::Conductor(term) => self.surplus.add(cells + term, surplus),
                Link::Neighbour(twin) => {
                    flows.edit(twin.cell(), |flow| flow.inflows.add(twin.side(), surplus));
                    self.surplus.add(twin.cell(), surplus);
                }
                _ => {}
            }
        }
    }
}

/// A search in breadth.
struct Trees<'a> {
    order: &'a mut [u32],
    outlets: &'a mut [Half],
    len: usize,
    /// So many nodes have been gone on from: without crossing a contact, and then with.
    grown: [usize; 2],
}

impl Trees<'_> {
    fn add(&mut self, node: usize, outlet: Half) {
        if self.outlets.at(node) == UNSEEN {
            self.outlets.put(node, outlet);
            self.order.put(self.len, node as u32);
            self.len += 1;
        }
    }

    fn next(&mut self) -> Option<(usize, bool)> {
        let round = self.grown.iter().position(|&grown| grown < self.len)?;
        self.grown.add(round, 1);
        Some((self.order.at(self.grown.at(round) - 1) as usize, round == 1))
    }
}

fn own_load<T: Real>(domain: &Domain<'_, T>, data: &Data<'_>, flows: &[Flow], node: usize) -> Ball {
    let Some(flow) = flows.get(node) else {
        return Ball::exact(
            data.value(domain.problem.terms, MaybeTerm::of(TermId::new((node - flows.len()) as u32))),
        );
    };
    let sheets = (0..3)
        .filter(|&side| flow.sheets.at(side) != 0.0)
        .map(|side| domain.length(Half::new(node, side)).times(flow.sheets.at(side)));
    sheets.fold(flow.source * domain.area(node), |sum, load| sum + load)
}

/// The sources and the sheets as the data state them.
pub(crate) fn paint_loads<T: Real>(
    domain: &Domain<'_, T>,
    data: &Data<'_>,
    flows: &mut [Flow],
) -> Result<(), Refusal> {
    let (terms, cells) = (domain.problem.terms, domain.cells);
    let lay_sheet = |flows: &mut [Flow], side: Half, load: f64| {
        let share = if domain.own_twin(side).is_some() { 0.5 } else { 1.0 };
        flows.edit(side.cell(), |flow| flow.sheets.put(side.side(), share * load));
    };
    for (flow, cell) in flows.iter_mut().zip(cells) {
        flow.source = Ball::exact(data.value(terms, cell.source));
    }
    for side in domain.sides() {
        let natural = side.terms(cells).natural;
        lay_sheet(
            flows,
            side,
            if terms.is(natural, Kind::Neumann) { data.value(terms, natural) } else { 0.0 },
        );
    }
    let Data::Unit(group) = data else { return Ok(()) };
    match group.0 {
        Members::Domain => flows.iter_mut().for_each(|flow| flow.source = Ball::exact(1.0)),
        Members::Triangles(triangles) => {
            for &triangle in triangles {
                flows.edit(*domain.ranks.get(triangle as usize).ok_or(Refusal::Mesh)?, |flow| {
                    flow.source = Ball::exact(1.0)
                });
            }
        }
        Members::Edges(edges) => {
            for &ends in edges {
                let side = domain.edges.find(cells, ends).ok_or(Refusal::Mesh)?;
                [side, domain.own_twin(side).unwrap_or(side)]
                    .into_iter()
                    .for_each(|side| lay_sheet(flows, side, 1.0));
            }
        }
        Members::Boundary => domain
            .sides()
            .filter(|&side| domain.own_twin(side).is_none())
            .for_each(|side| lay_sheet(flows, side, 1.0)),
        Members::Points(_) => return Err(Refusal::Well),
    }
    Ok(())
}
