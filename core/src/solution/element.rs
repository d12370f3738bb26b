//! The solution on one element, linear or quadratic.

use crate::lattice::element::Element;
use crate::lattice::patch::{Node, PatchView};
use crate::support::geometry::{Point, Triangle, weighted};
use crate::support::linked::QUADRATIC;
use crate::support::quadrature::{CurvedTriangle, Quadratic};

/// The discrete solution on an element. Positions are relative to its patch's apex.
#[derive(Debug, Clone, Copy)]
pub(super) enum Local {
    Linear { shape: Triangle, values: [f64; 3], gradient: Point },
    Quadratic { shape: CurvedTriangle, values: Quadratic },
}

/// The discrete solution at a point of an element.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Sample {
    pub(super) offset: Point,
    pub(super) value: f64,
    pub(super) gradient: Point,
    /// The straight triangle that is mapped as the element is here.
    pub(super) tangent: Triangle,
}

impl Local {
    /// `element` is one of [`PatchView::elements`], and `value` gives u at the nodes of `view`.
    #[inline]
    pub(super) fn new(view: &PatchView<'_>, element: &Element, value: impl Fn(Node) -> f64) -> Self {
        if view.lattice.is_halved() {
            return Self::Quadratic {
                shape: view.curved(element),
                values: Quadratic(element.six_nodes().map(value)),
            };
        }
        let values = element.nodes.map(value);
        Self::Linear { shape: element.shape, values, gradient: element.shape.gradient(values) }
    }

    #[inline]
    pub(super) fn at(&self, point: [f64; 3]) -> Sample {
        match *self {
            Self::Linear { shape, values, gradient } => {
                Sample { offset: shape.at(point), value: weighted(point, values), gradient, tangent: shape }
            }
            Self::Quadratic { .. } if !QUADRATIC.is_linked() => Sample::default(),
            Self::Quadratic { shape, values } => {
                let tangent = shape.tangent(point);
                let gradient = tangent.gradient(values.tangent(point));
                Sample { offset: shape.at(point), value: values.at(point), gradient, tangent }
            }
        }
    }
}
