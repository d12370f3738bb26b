//! Graded refinement: the first step of the method.
//!
//! Near a vertex the solution behaves like r^lambda, and the vertex is singular if lambda < 1. A
//! refinement puts a node on each edge and cuts each triangle into four. The node is the midpoint,
//! unless an end A of the edge AB is graded: then it is A + kappa (B - A). Any kappa below
//! 2^(-1/lambda) restores the optimal rates.
//!
//! - [`fans`] visits the triangles around each vertex, and [`exponent`] finds its lambda.
//! - [`kappa`] chooses the grading.
//! - [`bisect`] leaves no triangle with two graded vertices.
//! - [`row`] tells where the nodes lie after any number of refinements.

pub(crate) mod bisect;
pub(crate) mod exponent;
pub(crate) mod fans;
pub(crate) mod kappa;
pub(crate) mod row;

use crate::mesh::vertex::Vertex;
use crate::support::access::{Access, NONE};
use crate::support::geometry::Point;
use crate::support::real::smaller;
use bytemuck::{Pod, Zeroable};

/// A singular vertex: near it the solution behaves like r to the power of the exponent.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Corner {
    /// Where it is.
    pub position: [f64; 2],
    /// The opening of the singular sector, in radians.
    pub angle: f64,
    /// Below the elements' degree; the smaller, the stronger. It is 0 at a source at a point.
    pub exponent: f64,
    /// The share of an edge that a refinement leaves at this vertex; 0.5 if it is not graded.
    pub kappa: f64,
    pub(crate) degree: u8,
    pub(crate) is_on_axis: bool,
}

impl Corner {
    /// The rate in the H1 norm that this vertex allows: the elements' degree is optimal.
    pub fn rate(&self) -> f64 {
        smaller(self.degree.into(), -self.exponent_in_energy() * libm::log2(self.kappa))
    }

    /// Whether it is singular enough to be graded, if its triangles allow that.
    #[doc(hidden)]
    pub fn is_worth_grading(&self) -> bool {
        kappa::is_worth_grading(self.exponent, self.degree.into())
    }

    /// The energy within r of the vertex is r to twice this power.
    pub(crate) fn exponent_in_energy(&self) -> f64 {
        if self.is_on_axis { self.exponent + 0.5 } else { self.exponent }
    }
}

/// A [`Corner`] as a plan keeps it.
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Singularity {
    pub(crate) position: Point,
    pub(crate) angle: f64,
    pub(crate) exponent: f64,
    pub(crate) kappa: f64,
}

pub(crate) fn kappa_of(vertex: &Vertex, singularities: &[Singularity]) -> f64 {
    match vertex.singularity {
        NONE => 0.5,
        index => singularities.at(index).kappa,
    }
}
