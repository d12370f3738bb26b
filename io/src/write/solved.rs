//! A solution that has outlived its solver, and from which every file is written.

use super::locator::Locator;
use crate::model::{Model, Part, Support};
use kondra_core::{FineMesh, Group, Plan, Term, Word};
use std::fmt;
use std::sync::{Arc, OnceLock};

pub(crate) struct Solved {
    /// The coarse mesh, with any space beyond its open edges.
    pub(crate) model: Arc<Model>,
    pub(crate) drawn: Support,
    /// The plan's contents, and the values of its lattice.
    pub(crate) plan: Vec<Word>,
    pub(crate) values: Vec<f64>,
    pub(crate) level: u32,
    pub(crate) is_quadratic: bool,
    pub(crate) is_converged: bool,
    /// For each term, its conductivity if it states one.
    pub(crate) tensors: Vec<Option<[f64; 3]>>,
    /// Where flux may enter; `None` if there is a source.
    pub(crate) inlets: Option<Vec<Support>>,
    pub(crate) is_axisymmetric: bool,
    /// The terminal that is at 1, if this is not the solution for the stated data.
    pub(crate) driven: Option<String>,
    /// Each triangle's part of the gap's square, if there are bounds.
    pub(crate) gaps: Vec<f64>,
    pub(crate) locator: OnceLock<Locator>,
}

/// The same, as the kernel reads it.
#[derive(Clone, Copy)]
pub(crate) struct Opened<'a> {
    pub(crate) solved: &'a Solved,
    pub(crate) plan: &'a Plan<'a, f64>,
}

impl Solved {
    pub(crate) fn with<R>(&self, then: impl FnOnce(Opened<'_>) -> R) -> R {
        let term = |tensor: &Option<_>| {
            tensor.map_or(Term::source(Group::DOMAIN, 0.0), |k| Term::anisotropic(Group::DOMAIN, k))
        };
        let terms: Vec<_> = self.tensors.iter().map(term).collect();
        let plan = Plan::from_contents(&self.plan, &terms, self.level).expect("a plan gave these words");
        then(Opened { solved: self, plan: &plan })
    }

    /// What was drawn, if the model has more.
    pub(crate) fn part(&self) -> Option<Part> {
        self.model.part_of(self.drawn)
    }
}

impl<'a> Opened<'a> {
    /// Of a level, or of the finest if that is coarser.
    pub(crate) fn mesh(&self, level: u32) -> FineMesh<'a, f64> {
        FineMesh::new(self.plan, &self.solved.values, self.solved.level, level)
    }

    pub(crate) fn locate(&self, point: [f64; 2]) -> Option<kondra_core::Place> {
        self.solved.locator.get_or_init(|| Locator::new(self.plan)).locate(self.plan, point)
    }
}

impl fmt::Debug for Solved {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Solved").field("level", &self.level).finish_non_exhaustive()
    }
}
