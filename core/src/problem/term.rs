//! The terms of the equation, and the functions that they may carry.

use super::error::Error;
use super::mesh::Group;
use crate::support::access::{Index, NONE};
use crate::support::linked::Linked;
use crate::support::real::Real;
use bytemuck::{Pod, Zeroable};
use core::fmt;

/// A function of position. Closures `|x, y| ...` are fields.
///
/// Sources are evaluated inside triangles only, so they may jump across edges. On a boundary that
/// lies along the x axis with the domain below it, y is `-0.0`, which tells a crack's lips apart.
pub trait Field<T: Real>: Sync {
    /// The value at a point.
    fn at(&self, x: T, y: T) -> T;

    /// The values at many points. Override it if a batch is quicker.
    fn fill(&self, x: &[T], y: &[T], values: &mut [T]) {
        for ((value, &x), &y) in values.iter_mut().zip(x).zip(y) {
            *value = self.at(x, y);
        }
    }
}

impl<T: Real, F: Fn(T, T) -> T + Sync> Field<T> for F {
    fn at(&self, x: T, y: T) -> T {
        self(x, y)
    }
}

/// The position of a [`Term`] in its problem's list.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct TermId(u32);

impl TermId {
    /// Names the term at `index`, from 0.
    pub const fn new(index: u32) -> Self {
        Self(index)
    }

    /// The position in the list.
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

/// An optional [`TermId`] that can be stored in a workspace. A later term compares greater.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct MaybeTerm(u32);

impl MaybeTerm {
    pub(crate) const NONE: Self = Self(0);

    #[inline]
    pub(crate) fn of(term: TermId) -> Self {
        Self(term.0.wrapping_add(1))
    }

    #[inline]
    pub(crate) fn get(self) -> Option<TermId> {
        self.0.checked_sub(1).map(TermId)
    }

    #[inline]
    pub(crate) fn is_some(self) -> bool {
        self != Self::NONE
    }
}

impl Index for TermId {
    fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Kind<T> {
    Conductivity,
    Source,
    Dirichlet,
    Neumann,
    Robin { transfer: T },
}

/// One statement about `-div(k grad u) = f` on a group, with n the outward normal.
///
/// Where groups overlap the later term holds. Without a term, k is 1, f is 0 and a boundary is
/// insulated. A part that has only Neumann data is solved to mean zero.
#[derive(Clone, Copy)]
pub struct Term<'a, T> {
    pub(crate) kind: Kind<T>,
    pub(crate) group: Group<'a>,
    pub(crate) value: T,
    pub(crate) field: Option<&'a dyn Field<T>>,
    /// Comes with the field, so that firmware without fields does not link it.
    pub(crate) integrator: Option<Linked>,
}

impl<'a, T: Real> Term<'a, T> {
    const fn new(kind: Kind<T>, group: Group<'a>, value: T) -> Self {
        Self { kind, group, value, field: None, integrator: None }
    }

    /// k in a region.
    pub const fn conductivity(region: Group<'a>, k: T) -> Self {
        Self::new(Kind::Conductivity, region, k)
    }

    /// f in a region.
    pub const fn source(region: Group<'a>, f: T) -> Self {
        Self::new(Kind::Source, region, f)
    }

    /// `u = value` on a boundary curve, an interior curve or a whole region.
    pub const fn dirichlet(group: Group<'a>, value: T) -> Self {
        Self::new(Kind::Dirichlet, group, value)
    }

    /// `k du/dn = inflow` on a boundary curve.
    pub const fn neumann(curve: Group<'a>, inflow: T) -> Self {
        Self::new(Kind::Neumann, curve, inflow)
    }

    /// `k du/dn = h (ambient - u)` on a boundary curve.
    pub const fn robin(curve: Group<'a>, h: T, ambient: T) -> Self {
        Self::new(Kind::Robin { transfer: h }, curve, ambient)
    }
}

impl<T: fmt::Debug> fmt::Debug for Term<'_, T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Term")
            .field("kind", &self.kind)
            .field("group", &self.group)
            .field("value", &self.value)
            .finish_non_exhaustive()
    }
}

/// Looks up what a problem's terms say.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Terms<'a, T>(pub(crate) &'a [Term<'a, T>]);

impl<'a, T: Real> Terms<'a, T> {
    pub(crate) fn get(self, term: MaybeTerm) -> Option<&'a Term<'a, T>> {
        self.0.get(term.get()?.index())
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = (TermId, &'a Term<'a, T>)> {
        (0..NONE).map(TermId).zip(self.0)
    }

    pub(crate) fn conductivity(self, term: MaybeTerm) -> f64 {
        self.get(term).map_or(1.0, |term| term.value.wide())
    }

    /// H of a Robin condition; zero for any other.
    pub(crate) fn transfer(self, term: MaybeTerm) -> f64 {
        match self.get(term).map(|term| term.kind) {
            Some(Kind::Robin { transfer }) => transfer.wide(),
            _ => 0.0,
        }
    }

    /// The weight w of a Robin condition on an edge, whose matrix is w [2 1; 1 2].
    pub(crate) fn robin_weight(self, term: MaybeTerm, length: f64) -> f64 {
        self.transfer(term) * length / 6.0
    }

    /// A term's value at a point, with `factor` in place of its constant.
    pub(crate) fn value(self, term: TermId, factor: T, at: [f64; 2]) -> Result<T, Error> {
        let value = match self.0.get(term.index()).and_then(|term| term.field) {
            Some(field) => factor * field.at(T::of(at[0]), T::of(at[1])),
            None => factor,
        };
        match value.wide().is_finite() {
            true => Ok(value),
            false => Err(Error::NonFiniteValue { term, at }),
        }
    }
}
