//! What a problem's terms are, and where on a model they hold.

use super::{Dimension, Group, Members, Model};
use crate::geometry::Motion;
use kondra_core::{Real, Term};

/// Where something holds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Support {
    Domain,
    Boundary,
    /// By its place among the model's groups.
    Group(usize),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum TermKind {
    Source,
    Conductivity,
    /// xx, xy and yy.
    Anisotropic([f64; 3]),
    Dirichlet,
    Floating,
    Neumann,
    Robin {
        h: f64,
    },
    /// Its support has the edges of both curves, each of the first followed by its image on the second.
    Periodic {
        motion: Motion,
        second: Support,
    },
    Contact {
        h: f64,
    },
}

impl TermKind {
    pub(crate) fn to_kernel<T: Real>(
        self,
        model: &Model,
        support: Support,
        value: f64,
        round: fn(f64) -> T,
    ) -> Term<'_, T> {
        let group = match support {
            Support::Boundary => kondra_core::Group::BOUNDARY,
            Support::Domain => kondra_core::Group::DOMAIN,
            Support::Group(index) => model.groups[index].to_kernel(),
        };
        let value = round(value);
        match self {
            Self::Source => Term::source(group, value),
            Self::Conductivity => Term::conductivity(group, value),
            Self::Anisotropic(tensor) => Term::anisotropic(group, tensor.map(round)),
            Self::Dirichlet => Term::dirichlet(group, value),
            Self::Floating => Term::floating(group, value),
            Self::Periodic { .. } => Term::periodic(group, value),
            Self::Contact { h } => Term::contact(group, round(h)),
            Self::Neumann => Term::neumann(group, value),
            Self::Robin { h } => Term::robin(group, round(h), value),
        }
    }

    pub(crate) fn is_seam(self) -> bool {
        matches!(self, Self::Periodic { .. } | Self::Contact { .. })
    }

    /// Whether it makes u the same as a given value, or as an unknown one.
    pub(crate) fn fixes(self) -> bool {
        matches!(self, Self::Dirichlet | Self::Floating)
    }

    pub(crate) fn transfer(self) -> Option<f64> {
        if let Self::Robin { h } = self { Some(h) } else { None }
    }
}

impl Model {
    pub(crate) fn dimension(&self, support: Support) -> Dimension {
        match support {
            Support::Boundary => Dimension::Curve,
            Support::Domain => Dimension::Region,
            Support::Group(index) => self.groups[index].dimension(),
        }
    }

    /// Those of some curves, or of some regions, together.
    pub(crate) fn members(&self, supports: &[Support]) -> Members {
        let (mut edges, mut triangles) = (Vec::new(), Vec::new());
        for &support in supports {
            if let Support::Group(index) = support {
                edges.extend(self.groups[index].edges());
                triangles.extend(self.groups[index].triangles());
            }
        }
        if edges.is_empty() { Members::Triangles(triangles) } else { Members::Edges(edges) }
    }

    pub(crate) fn add_internal_group(&mut self, members: Members) -> Support {
        self.groups.push(Group { is_internal: true, ..Group::new(None, 0, members) });
        Support::Group(self.groups.len() - 1)
    }
}
