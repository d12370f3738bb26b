//! The quantities whose algebraic error is the square of the solution's.
//!
//! If nothing is fed in, the solution has the least *dissipation* that its Dirichlet data allow: its
//! energy, and H (u - ambient)^2 along Robin edges. Any other u has more, by the energy of the
//! difference. The dissipation is also the sum of each term's value times its flux. So where one term
//! has one value and all others a second, it gives that term's flux.

use super::{Quantity, Solution};
use crate::assembly::boundary::Piece;
use crate::problem::{Kind, TermId};
use crate::support::access::Access;
use crate::support::real::Real;

#[derive(Debug, Clone, Copy)]
pub(super) struct Dissipation {
    energy: f64,
    along_edges: Option<f64>,
    /// Present if the Dirichlet values and ambients are just two constants.
    poles: Option<[Pole; 2]>,
}

#[derive(Debug, Clone, Copy)]
struct Pole {
    value: f64,
    /// The term with that value, if there is only one.
    only: Option<TermId>,
}

impl Dissipation {
    /// `None` if there is a source, an inflow, a jump or a contact.
    pub(super) fn of<T: Real>(solution: &Solution<'_, T>) -> Option<Self> {
        let (data, terms) = (&solution.data, solution.plan.system.terms);
        let (mut poles, mut are_two, mut has_robin) = ([None::<Pole>; 2], true, false);
        for (id, term) in terms.iter().filter(|(_, term)| !term.is_material()) {
            let (value, varies) = (data.constant(id).wide(), data.field(id).is_some());
            if !matches!(term.kind, Kind::Dirichlet | Kind::Robin) {
                (value == 0.0 && term.kind != Kind::Contact).then_some(())?;
                continue;
            }
            has_robin |= term.kind == Kind::Robin;
            match poles.iter_mut().find(|pole| pole.is_none_or(|pole| pole.value == value)) {
                Some(pole) if !varies => *pole = Some(Pole { value, only: pole.is_none().then_some(id) }),
                _ => are_two = false,
            }
        }
        let poles = poles[0].zip(poles[1]).filter(|_| are_two).map(<[Pole; 2]>::from);
        let mut along_edges = 0.0;
        if has_robin {
            poles?;
            let add = &mut |piece: &Piece<'_>, inflows: [f64; 3]| {
                let ambient = piece.term.get().map_or(0.0, |term| data.constant(term).wide());
                for (slot, inflow) in piece.slots.into_iter().zip(inflows) {
                    along_edges += inflow * (ambient - solution.u.at(slot).wide());
                }
            };
            data.inflows(solution.lattice, solution.u, add).ok()?;
        }
        Some(Self { energy: solution.energy(), along_edges: has_robin.then_some(along_edges), poles })
    }

    /// A quantity, if it follows from the dissipation.
    pub(super) fn gives(&self, quantity: Quantity) -> Option<f64> {
        match quantity {
            Quantity::Energy => self.along_edges.is_none().then_some(self.energy),
            Quantity::Flux(term) => {
                let [a, b] = self.poles?;
                let (own, other) = [(a, b), (b, a)].into_iter().find(|(own, _)| own.only == Some(term))?;
                Some((self.energy + self.along_edges.unwrap_or(0.0)) / (own.value - other.value))
            }
            _ => None,
        }
    }
}
