//! The problem's triangles with their terms and neighbours, and where the nodes of a level lie in them.
//!
//! Nodal values come as one *block* for each triangle: rows of 1, 2, 3 and more nodes from its apex, each
//! running anticlockwise. So a node on an edge has a value from either side.

use super::ball::{Ball, Number, cross, dot};
use super::data::Refusal;
use super::lift::Lift;
use crate::mesh::bend::{Bend, Bends};
use crate::mesh::cells::{Cell, Half, arrange, position};
use crate::mesh::edges::EdgeTable;
use crate::mesh::paint::paint;
use crate::mesh::seams::{self, Facing};
use crate::problem::{Error, Kind, MaybeTerm, Members, Problem};
use crate::support::access::{Access, next, previous};
use crate::support::geometry::{Point, minus};
use crate::support::linked::{CURVES, SEAMS};
use crate::support::real::Real;
use crate::support::workspace::{Arena, Words};
use bytemuck::{Pod, Zeroable};

/// No solver reaches a higher level, and a block's length fits in 32 bits.
const MOST_LEVELS: u32 = 14;

/// How one triangle is refined.
#[derive(Debug, Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Apex {
    /// 0.5 if it is not graded.
    pub(crate) kappa: f64,
    /// The point that its rows start from.
    pub(crate) point: u64,
}

/// What leads through a side.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Link {
    /// Nothing but its Neumann data.
    Closed,
    Neighbour(Half),
    Dirichlet,
    /// A floating conductor, by its term's index.
    Conductor(usize),
    Robin,
}

pub(crate) struct Domain<'a, T> {
    pub(crate) problem: Problem<'a, T>,
    pub(crate) cells: &'a [Cell],
    pub(crate) ranks: &'a [u32],
    pub(crate) edges: EdgeTable<'a>,
    pub(crate) bends: Bends<'a>,
    pub(crate) lifts: &'a [Lift],
    apexes: &'a [Apex],
    pub(crate) level: u32,
}

impl<'a, T: Real> Domain<'a, T> {
    pub(crate) const fn words(problem: &Problem<'_, T>) -> Words {
        let (triangles, curves) = (problem.mesh.triangles.len() as u64, problem.mesh.curves.len() as u64);
        Words::of::<Cell>(triangles)
            .array::<[u32; 2]>(problem.mesh.points.len() as u64)
            .array::<u32>(3 * triangles)
            .array::<u32>(triangles)
            .array::<Facing>(problem.terms.seam_edges() as u64)
            .array::<Bend>(curves)
            .array::<Lift>(curves)
            .array::<u32>(if curves > 0 { 3 * triangles } else { 0 })
    }

    pub(crate) fn new(
        problem: &Problem<'a, T>,
        apexes: &'a [Apex],
        sealed: &[[u32; 2]],
        arena: &mut Arena<'a>,
    ) -> Result<Self, Refusal> {
        let (mesh, triangles) = (&problem.mesh, problem.mesh.triangles.len());
        problem.can_be_bounded()?;
        problem.link();
        let (cells, ranks) = (arena.take::<Cell>(triangles), arena.take(triangles));
        let mut edges = EdgeTable { heads: arena.take(mesh.points.len()), links: arena.take(3 * triangles) };
        let mut read = || -> Result<_, Error> {
            arrange(mesh, cells, ranks, edges.links)?;
            edges.connect(cells)?;
            paint(problem, cells, ranks, &edges)?;
            match CURVES.is_linked() && !mesh.curves.is_empty() {
                true => {
                    Bends::new(mesh, cells, &edges, arena.take(mesh.curves.len()), arena.take(3 * triangles))
                }
                false => Ok(Bends::default()),
            }
        };
        let bends = read().map_err(Refusal::Problem)?;
        if SEAMS.is_linked() {
            let facings = seams::find(problem, cells, &edges, arena.take(problem.terms.seam_edges()))
                .map_err(Refusal::Problem)?;
            if facings
                .iter()
                .flat_map(|facing| facing.sides)
                .any(|side| cells.at(side.cell()).fixed.is_some())
            {
                return Err(Refusal::HeldContact);
            }
            seams::join(cells, facings, true);
            // Only the second side of a pair keeps its term, which tells the jump's sign.
            for first in facings
                .iter()
                .filter(|facing| problem.terms.is(facing.term, Kind::Periodic))
                .map(|facing| facing.sides[0])
            {
                cells.edit(first.cell(), |cell| {
                    cell.sides.edit(first.side(), |terms| terms.natural = MaybeTerm::NONE)
                });
            }
        }
        for &ends in sealed {
            let side =
                edges.find(cells, ends).filter(|side| side.twin(cells).is_none()).ok_or(Refusal::Mesh)?;
            cells.edit(side.cell(), |cell| cell.sides.edit(side.side(), |terms| terms.natural = terms.fixed));
        }
        let lifts = arena.take::<Lift>(bends.all.len());
        for ((lift, bend), curve) in
            lifts.iter_mut().zip(bends.all).zip(mesh.curves).filter(|_| CURVES.is_linked())
        {
            *lift = Lift::new(bend, minus(position(mesh, curve.ends[1]), position(mesh, curve.ends[0])));
        }
        let domain =
            Self { problem: *problem, cells, ranks, edges, bends, lifts, apexes, level: problem.levels };
        let is_sized = apexes.len() == triangles && domain.level <= MOST_LEVELS;
        if is_sized && domain.conforms() { Ok(domain) } else { Err(Refusal::Mesh) }
    }

    /// Whether the two triangles of each edge put the same nodes on it.
    fn conforms(&self) -> bool {
        let has_apex = |cell: &Cell| {
            let Apex { kappa, point } = self.apexes.at(cell.triangle);
            kappa > 0.0 && kappa <= 0.5 && cell.vertices.iter().any(|&vertex| u64::from(vertex) == point)
        };
        let kappa = |corner: Half| {
            if self.apex(corner.cell()) == corner.side() { self.kappa(corner.cell()) } else { 0.5 }
        };
        let agrees = |side: Half| {
            side.twin(self.cells).is_none_or(|twin| kappa(side.next()) == kappa(twin.previous()))
        };
        self.cells.iter().all(has_apex) && self.sides().all(agrees)
    }

    pub(crate) fn sides(&self) -> impl Iterator<Item = Half> + use<T> {
        Half::all(self.cells.len())
    }

    /// Which corner of a cell.
    pub(crate) fn apex(&self, cell: usize) -> usize {
        let cell = self.cells.at(cell);
        cell.vertices
            .iter()
            .position(|&vertex| u64::from(vertex) == self.apexes.at(cell.triangle).point)
            .unwrap_or(0)
    }

    pub(crate) fn kappa(&self, cell: usize) -> f64 {
        self.apexes.at(self.cells.at(cell).triangle).kappa
    }

    pub(crate) fn point(&self, corner: Half) -> Point {
        position(&self.problem.mesh, self.cells.at(corner.cell()).vertices.at(corner.side()))
    }

    /// From one corner to another.
    pub(crate) fn step<N: Number>(&self, from: Half, to: Half) -> [N; 2] {
        let (from, to) = (self.point(from), self.point(to));
        [N::step(from[0], to[0]), N::step(from[1], to[1])]
    }

    /// The steps between the nodes along a side.
    pub(crate) fn divisions(&self) -> usize {
        (self.problem.degree() as usize) << self.level
    }

    pub(crate) fn block_len(&self) -> usize {
        node_index([self.divisions() + 1, 0])
    }

    pub(crate) fn block<'v>(&self, values: &'v [T], cell: usize) -> &'v [T] {
        values.span(self.cells.at(cell).triangle as usize * self.block_len(), self.block_len())
    }

    /// For so many steps along a side, anticlockwise, the node's place among all values.
    #[inline]
    pub(crate) fn nodes(&self, side: Half) -> impl Fn(usize) -> usize + Copy + use<T> {
        let (n, apex) = (self.divisions(), self.apex(side.cell()));
        let first = self.cells.at(side.cell()).triangle as usize * self.block_len();
        move |step| {
            first
                + node_index(match side.side() {
                    own if own == apex => [n, step],
                    own if own == next(apex) => [n - step; 2],
                    _ => [step, 0],
                })
        }
    }

    /// Those of all its nodes.
    #[inline]
    pub(crate) fn along(&self, side: Half) -> impl DoubleEndedIterator<Item = usize> + Clone {
        (0..self.divisions() + 1).map(self.nodes(side))
    }

    /// A side's curve, and -1 if that runs against it or else 1.
    #[inline]
    pub(crate) fn curve(&self, side: Half) -> Option<(&'a Bend, &'a Lift, f64)> {
        let (index, is_reversed) = self.bends.along(side).filter(|_| CURVES.is_linked())?;
        Some((
            self.bends.all.get(index as usize)?,
            self.lifts.get(index as usize)?,
            if is_reversed { -1.0 } else { 1.0 },
        ))
    }

    pub(crate) fn length(&self, side: Half) -> Ball {
        let chord = self.step(side.next(), side.previous());
        self.curve(side)
            .map_or_else(|| dot::<Ball>(chord, chord).root(), |(_, lift, _)| Ball::rounded(lift.length, 0.0))
    }

    /// The area that a side's curve adds to its cell.
    pub(crate) fn bulge(&self, side: Half) -> Ball {
        Ball::rounded(self.curve(side).map_or(0.0, |(_, lift, way)| way * lift.area), 0.0)
    }

    pub(crate) fn area(&self, cell: usize) -> Ball {
        let first = Half::new(cell, 0);
        let straight =
            cross::<Ball>(self.step(first, first.next()), self.step(first, first.previous())).times(0.5);
        straight + self.bulge(first) + self.bulge(first.next()) + self.bulge(first.previous())
    }

    pub(crate) fn has(&self, side: Half, kind: Kind) -> bool {
        self.problem.terms.is(side.terms(self.cells).natural, kind)
    }

    /// The side that has the same edge, and not only an image of it.
    pub(crate) fn own_twin(&self, side: Half) -> Option<Half> {
        side.twin(self.cells)
            .filter(|&twin| !self.has(side, Kind::Periodic) && !self.has(twin, Kind::Periodic))
    }

    /// H of a Robin condition or a contact.
    pub(crate) fn transfer(&self, side: Half) -> f64 {
        self.problem.terms.transfer(side.terms(self.cells).natural)
    }

    /// A Robin condition on a held side is one on the rim of a held region, which has other sides to be held by.
    pub(crate) fn link(&self, side: Half) -> Link {
        let fixed = side.terms(self.cells).fixed;
        match (fixed.get(), side.twin(self.cells)) {
            (_, None) if self.transfer(side) > 0.0 => Link::Robin,
            // A sealed side has its Dirichlet term in both places.
            (Some(_), None) if fixed == side.terms(self.cells).natural => Link::Closed,
            (Some(_), _) if self.problem.terms.is(fixed, Kind::Dirichlet) => Link::Dirichlet,
            (Some(conductor), _) => Link::Conductor(conductor.index()),
            (None, Some(twin)) => Link::Neighbour(twin),
            (None, None) => Link::Closed,
        }
    }
}

/// A cell's sides or corners, from that of its apex.
pub(crate) fn from_apex(cell: usize, apex: usize) -> [Half; 3] {
    [Half::new(cell, apex), Half::new(cell, next(apex)), Half::new(cell, previous(apex))]
}

/// The place in a block of the node in a row and a column.
#[inline(always)]
pub(crate) const fn node_index([row, column]: [usize; 2]) -> usize {
    row * (row + 1) / 2 + column
}

impl<T: Real> Problem<'_, T> {
    /// Says why the problem has no bounds, if that is so for all its quantities.
    #[doc(hidden)]
    pub fn can_be_bounded(&self) -> Result<(), Refusal> {
        match self
            .terms
            .0
            .iter()
            .find(|term| term.field.is_some() || matches!(term.members(), Members::Points(_)))
        {
            _ if self.axis.is_some() => Err(Refusal::Axis),
            Some(term) if matches!(term.members(), Members::Points(_)) => Err(Refusal::Well),
            Some(_) => Err(Refusal::Field),
            None => Ok(()),
        }
    }
}
