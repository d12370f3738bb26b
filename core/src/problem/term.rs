//! The terms of the equation, and the functions that they may carry.

use super::mesh::{Group, Members};
use crate::support::access::{Index, NONE};
use crate::support::geometry::Conductivity;
use crate::support::linked::{CONDUCTORS, FIELDS, Link, NATURAL, SEAMS, TENSORS, WELLS};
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
pub(crate) enum Kind {
    Conductivity,
    Anisotropic,
    Source,
    Dirichlet,
    Floating,
    Neumann,
    Robin,
    Periodic,
    Contact,
}

/// The variant of [`Members`]. A term keeps it beside its kind: the C interface fixes a term's size.
#[derive(Debug, Clone, Copy)]
enum Extent {
    Boundary,
    Domain,
    Edges,
    Triangles,
    Points,
}

/// One statement about `-div(k grad u) = f` on a group, with n the outward normal.
///
/// Where groups overlap the later term holds. Without a term, k is 1, f is 0 and a boundary is
/// insulated. A part that has only Neumann data is solved to mean zero.
#[derive(Clone, Copy)]
pub struct Term<'a, T> {
    pub(crate) kind: Kind,
    extent: Extent,
    indices: &'a [u32],
    pub(crate) value: T,
    /// H of a Robin condition or a contact and zero, or xy and yy of a tensor.
    pub(crate) coefficients: [T; 2],
    pub(crate) field: Option<&'a dyn Field<T>>,
    pub(crate) has_second_field: bool,
    pub(crate) link: Link,
}

impl<'a, T: Real> Term<'a, T> {
    const fn new(kind: Kind, group: Group<'a>, value: T) -> Self {
        let (extent, indices): (_, &[u32]) = match group.0 {
            Members::Boundary => (Extent::Boundary, &[]),
            Members::Domain => (Extent::Domain, &[]),
            Members::Edges(edges) => (Extent::Edges, edges.as_flattened()),
            Members::Triangles(triangles) => (Extent::Triangles, triangles),
            Members::Points(points) => (Extent::Points, points),
        };
        Self {
            kind,
            extent,
            indices,
            value,
            coefficients: [T::ZERO; 2],
            field: None,
            has_second_field: false,
            link: None,
        }
    }

    /// k in a region.
    pub const fn conductivity(region: Group<'a>, k: T) -> Self {
        Self::new(Kind::Conductivity, region, k)
    }

    /// k in a region, as a symmetric tensor.
    pub const fn anisotropic(region: Group<'a>, [xx, xy, yy]: [T; 3]) -> Self {
        Self {
            coefficients: [xy, yy],
            link: Some(|| TENSORS.raise()),
            ..Self::new(Kind::Anisotropic, region, xx)
        }
    }

    /// f in a region, or the whole strength of a source at each of some points.
    #[inline(always)]
    pub const fn source(group: Group<'a>, f: T) -> Self {
        let link: Link = if matches!(group.0, Members::Points(_)) { Some(|| WELLS.raise()) } else { None };
        Self { link, ..Self::new(Kind::Source, group, f) }
    }

    /// `u = value` on a boundary curve, an interior curve or a whole region.
    pub const fn dirichlet(group: Group<'a>, value: T) -> Self {
        Self::new(Kind::Dirichlet, group, value)
    }

    /// A conductor: u is one unknown constant on a curve or a region, and the flux in through it
    /// is `inflow` in all. It may not touch a Dirichlet group or another conductor.
    pub const fn floating(group: Group<'a>, inflow: T) -> Self {
        Self { link: Some(|| CONDUCTORS.raise()), ..Self::new(Kind::Floating, group, inflow) }
    }

    /// `k du/dn = inflow` on a boundary curve. On an interior curve it is a source for each length.
    pub const fn neumann(curve: Group<'a>, inflow: T) -> Self {
        Self { link: Some(|| NATURAL.raise()), ..Self::new(Kind::Neumann, curve, inflow) }
    }

    /// `k du/dn = h (ambient - u)` on a boundary curve.
    pub const fn robin(curve: Group<'a>, h: T, ambient: T) -> Self {
        Self {
            coefficients: [h, T::ZERO],
            link: Some(|| NATURAL.raise()),
            ..Self::new(Kind::Robin, curve, ambient)
        }
    }

    /// u on a second boundary curve is u on a first plus `jump`, and what flows out of one flows into the
    /// other. The edges of `pairs` come in twos: one of the first curve, and then its image on the second,
    /// shifted or turned. The term's flux is that in through the second curve. It replaces any condition there.
    pub const fn periodic(pairs: Group<'a>, jump: T) -> Self {
        Self { link: Some(|| SEAMS.raise()), ..Self::new(Kind::Periodic, pairs, jump) }
    }

    /// u jumps across an interior curve, and the flux through it is `h` times the jump. Each side has its own
    /// nodes. It replaces any condition there.
    pub const fn contact(curve: Group<'a>, h: T) -> Self {
        Self {
            coefficients: [h, T::ZERO],
            link: Some(|| SEAMS.raise()),
            ..Self::new(Kind::Contact, curve, T::ZERO)
        }
    }

    /// Multiplies the source, value, inflow or ambient by a function of position. A term has one
    /// such function, so planning refuses a second.
    #[must_use]
    pub const fn times(self, field: &'a dyn Field<T>) -> Self {
        // It replaces the term's own link.
        let link = || {
            FIELDS.raise();
            NATURAL.raise();
            WELLS.raise();
        };
        Self { field: Some(field), has_second_field: self.field.is_some(), link: Some(link), ..self }
    }
}

impl<'a, T> Term<'a, T> {
    pub(crate) const fn members(&self) -> Members<'a> {
        match self.extent {
            Extent::Boundary => Members::Boundary,
            Extent::Domain => Members::Domain,
            Extent::Edges => Members::Edges(self.indices.as_chunks().0),
            Extent::Triangles => Members::Triangles(self.indices),
            Extent::Points => Members::Points(self.indices),
        }
    }

    pub(crate) const fn is_seam(&self) -> bool {
        matches!(self.kind, Kind::Periodic | Kind::Contact)
    }

    pub(crate) fn is_material(&self) -> bool {
        matches!(self.kind, Kind::Conductivity | Kind::Anisotropic)
    }
}

impl<T: fmt::Debug> fmt::Debug for Term<'_, T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Term")
            .field("kind", &self.kind)
            .field("group", &self.members())
            .field("value", &self.value)
            .field("coefficients", &self.coefficients)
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

    pub(crate) fn is(self, term: MaybeTerm, kind: Kind) -> bool {
        self.get(term).is_some_and(|term| term.kind == kind)
    }

    #[inline(always)]
    pub(crate) fn floats(self, term: MaybeTerm) -> bool {
        CONDUCTORS.is_linked() && self.is(term, Kind::Floating)
    }

    pub(crate) fn conductivity(self, term: MaybeTerm) -> Conductivity {
        match self.get(term) {
            Some(&Term { kind: Kind::Anisotropic, value, coefficients: [xy, yy], .. })
                if TENSORS.is_linked() =>
            {
                Conductivity::tensor([value.wide(), xy.wide(), yy.wide()])
            }
            term => Conductivity::isotropic(term.map_or(1.0, |term| term.value.wide())),
        }
    }

    /// H of a Robin condition; zero for a Neumann condition.
    pub(crate) fn transfer(self, term: MaybeTerm) -> f64 {
        self.get(term).map_or(0.0, |term| term.coefficients[0].wide())
    }

    /// How many sources at points there are.
    pub(crate) const fn wells(self) -> usize {
        let (mut rest, mut count) = (self.0, 0_usize);
        while let [term, others @ ..] = rest {
            if let Members::Points(points) = term.members() {
                count = count.saturating_add(points.len());
            }
            rest = others;
        }
        count
    }

    /// How many edges the seams list.
    pub(crate) const fn seam_edges(self) -> usize {
        let (mut rest, mut count) = (self.0, 0_usize);
        while let [term, others @ ..] = rest {
            count = count.saturating_add(if term.is_seam() { term.indices.len() / 2 } else { 0 });
            rest = others;
        }
        count
    }

    /// The weight w of a Robin condition on a linear edge, whose matrix is w [2 1; 1 2].
    pub(crate) fn robin_weight(self, term: MaybeTerm, measure: f64) -> f64 {
        self.transfer(term) * measure / 6.0
    }
}
