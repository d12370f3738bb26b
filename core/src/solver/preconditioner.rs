//! The solver's two preconditioners behind one face. Firmware links only the one that it asks for.

use crate::lattice::Lattice;
use crate::lattice::census::Census;
use crate::lattice::sweep::Grid;
use crate::multigrid::copies::Copies;
use crate::multigrid::diagonal::Diagonal;
use crate::multigrid::{Context, Multigrid};
use crate::support::linked::{CYCLE, DIAGONAL};
use crate::support::real::Real;
use crate::support::workspace::Words;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Method {
    Cycle,
    Diagonal,
}

impl Method {
    #[inline(always)]
    pub(super) const fn words<T: Real, P: Real>(self, census: &Census, finest: u32) -> Words {
        match self {
            Self::Cycle => Multigrid::<T, P>::words(census, finest),
            Self::Diagonal => Diagonal::<T>::words(census, finest),
        }
    }
}

#[allow(clippy::large_enum_variant, reason = "there is no heap to put the larger on")]
pub(super) enum Preconditioner<'a, T, P> {
    Cycle(Multigrid<'a, T, P>),
    /// For the last level, which is the only one that is solved.
    Diagonal(Diagonal<'a, T>),
}

impl<'a, T: Real, P: Real> Preconditioner<'a, T, P> {
    #[inline(always)]
    pub(super) fn cycle(&mut self) -> Option<&mut Multigrid<'a, T, P>> {
        match self {
            Self::Cycle(multigrid) if CYCLE.is_linked() => Some(multigrid),
            _ => None,
        }
    }

    #[inline(always)]
    pub(super) fn diagonal(&mut self) -> Option<&mut Diagonal<'a, T>> {
        match self {
            Self::Diagonal(diagonal) if DIAGONAL.is_linked() => Some(diagonal),
            _ => None,
        }
    }

    /// The jobs and the copies of a level that has been set up.
    #[inline(never)]
    pub(super) fn top<'s>(&'s mut self, context: Context<'s, T>, lattice: Lattice) -> (Grid<'s>, Copies<'s>) {
        let (cursors, copies): (&[_], _) = match self {
            Self::Cycle(multigrid) if CYCLE.is_linked() => {
                let (top, _) = multigrid.top(context, lattice);
                (top.grid.cursors, top.copies)
            }
            Self::Diagonal(own) if DIAGONAL.is_linked() => (own.cursors, own.copies.borrow()),
            _ => (&[], Copies::default()),
        };
        (context.grid(lattice, cursors), copies)
    }
}
