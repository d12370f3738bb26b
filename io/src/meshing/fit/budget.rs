//! Holds fitting to the memory that it is allowed.

use super::{Demands, Fitted, Fitter};
use crate::diagnostic::{Allowance, Shortage, Task};
use crate::model::{Model, Support, Walls};

impl<'a> Fitter<'a> {
    #[cfg(test)]
    pub(crate) fn new(original: &'a Model, demands: &Demands) -> Self {
        Self::with_walls(original, Walls::of(original), demands)
    }

    /// A fitter that makes no more vertices than fit in the allowance, as a part of `task`.
    pub(crate) fn within(
        original: &'a Model,
        demands: &Demands,
        allowance: Allowance,
        task: Task,
    ) -> Result<Self, Shortage> {
        let walls = Walls::of(original);
        let edges = walls.edges().count();
        let inner_nodes = |&support: &Support| match support {
            Support::Domain => original.points.len(),
            Support::Group(group) => original.groups[group].triangles().len() / 2,
            Support::Boundary => 0,
        };
        let kept = (edges + demands.kept.iter().map(inner_nodes).sum::<usize>()).min(original.points.len());
        let most = allowance.afford_mesh(task, edges, kept)?;
        let mut fitter = Self::with_walls(original, walls, demands);
        if most < fitter.mesh.most_vertices {
            (fitter.mesh.most_vertices, fitter.shortage) = (most, Some(allowance.outgrown(task, edges)));
        }
        Ok(fitter)
    }

    /// Refuses a mesh that memory has left unfinished: its thin triangles would only make a poor solve.
    pub(crate) fn afforded(&self, fitted: Fitted) -> Result<Fitted, Shortage> {
        self.shortage.filter(|_| !fitted.is_complete).map_or(Ok(fitted), Err)
    }
}
