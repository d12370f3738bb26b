//! Curves, the axis and quadratic elements, each with the code that only it needs.

use crate::assembly::System;
use crate::assembly::quadratic::QuadraticCode;
use crate::assembly::varying::{Weigher, weigh};
use crate::grading::exponent::cone_exponent;
use crate::grading::fans::ConeExponent;
use crate::lattice::layout::{Layout, Patch};
use crate::lattice::warp::{Displace, Parents, Warp};
use crate::mesh::bend::{Bend, Bends};
use crate::mesh::cells::Cell;
use crate::mesh::edges::EdgeTable;
use crate::mesh::vertex::Vertex;
use crate::problem::{Curve, Error, Mesh, Problem, Terms};
use crate::support::linked::Linked;
use crate::support::real::Real;

type Bender<T> = for<'a> fn(
    &Mesh<'_, T>,
    &[Cell],
    &EdgeTable<'_>,
    &'a mut [Bend],
    &'a mut [u32],
) -> Result<Bends<'a>, Error>;

pub(super) struct CurveCode<T> {
    pub(super) bend: Bender<T>,
    pub(super) warp: fn(&Parents<'_>, &[Patch], &mut [Vertex], &mut [Warp]),
    displace: Displace,
    weigh: Weigher<T>,
}

pub(super) struct AxisCode<T> {
    pub(super) exponent: ConeExponent,
    weigh: Weigher<T>,
}

/// The code that came with a problem.
#[derive(Clone, Copy)]
pub(super) struct Code<T: 'static> {
    pub(super) curves: Option<&'static CurveCode<T>>,
    pub(super) axis: Option<&'static AxisCode<T>>,
    quadratic: Option<&'static QuadraticCode<T>>,
}

impl<T: Real> Code<T> {
    pub(super) fn of(problem: &Problem<'_, T>) -> Self {
        Self {
            curves: problem.mesh.curve_code.and_then(Linked::get),
            axis: problem.axis_code.and_then(Linked::get),
            quadratic: problem.quadratic_code.and_then(Linked::get),
        }
    }

    pub(super) fn system<'a>(&self, layout: Layout<'a>, terms: Terms<'a, T>) -> System<'a, T> {
        System {
            layout: Layout { displace: self.curves.map(|code| code.displace), ..layout },
            terms,
            weigh: self.curves.map(|code| code.weigh).or(self.axis.map(|code| code.weigh)),
            quadratic: self.quadratic,
        }
    }
}

impl<'a, T: Real> Mesh<'a, T> {
    /// Bends some edges, on the boundary or inside. Level 0 keeps their chords; refinement puts its
    /// nodes on the curves, and corners take their angles from the tangents.
    #[must_use]
    pub const fn curves(mut self, curves: &'a [Curve<'a>]) -> Self {
        let code = Linked(|| &CurveCode::<T> {
            bend: |mesh, cells, edges, all, sides| Bends::new(mesh, cells, edges, all, sides),
            warp: |parents, patches, vertices, warps| parents.warp(patches, vertices, warps),
            displace: Warp::displace,
            weigh: weigh::<T>,
        });
        (self.curves, self.curve_code) = (curves, if curves.is_empty() { None } else { Some(code) });
        self
    }
}

impl<T: Real> Problem<'_, T> {
    /// Turns the domain about the y axis, with x the radius. Energy, integral, fluxes and sources at
    /// points are those of the whole body. Edges with x = 0 at both ends take no condition.
    #[must_use]
    pub const fn axisymmetric(mut self) -> Self {
        self.axis_code = Some(Linked(|| &AxisCode::<T> {
            exponent: |wedges, sides, degree| cone_exponent(wedges, sides, degree),
            weigh: weigh::<T>,
        }));
        self
    }

    /// Puts quadratic elements on each level's mesh, in place of linear ones.
    #[must_use]
    pub const fn quadratic(mut self) -> Self {
        self.quadratic_code = Some(Linked(|| &QuadraticCode::<T>::NEW));
        self
    }
}
