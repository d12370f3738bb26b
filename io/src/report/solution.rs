//! The solution that a report owns.

use super::NodalField;
use crate::geometry::Point;
use crate::write::{Presentation, Show, Solved};
use std::sync::Arc;

/// The solution on a solve's finest level, in about 8 bytes for each node. Nothing here solves again.
///
/// Its values are those of the elements, with no estimate of their error; [probes](crate::Job::probes) have one.
/// If all data are zero, it is the solution with the first terminal at 1.
///
/// ```
/// use kondra_io::{Job, Model};
///
/// # let folder = tempfile::tempdir()?;
/// # std::env::set_current_dir(&folder)?;
/// let plate = Model::polygon(&[[0.0, 0.0], [2.0, 0.0], [2.0, 1.0], [0.0, 1.0]])?;
/// let report = Job::new(plate).dirichlet("4", 0.0).dirichlet("2", 10.0).levels(3).solve()?;
/// let solution = report.solution();
/// assert!((solution.at([0.5, 0.3]).unwrap() - 2.5).abs() < 1e-6);
/// assert_eq!(solution.at([3.0, 0.0]), None);
/// solution.write("plate.vtu")?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct OwnedSolution {
    pub(crate) solved: Arc<Solved>,
    pub(crate) presentation: Presentation,
}

impl OwnedSolution {
    /// u at a point of the closed domain; `None` outside it.
    pub fn at(&self, point: [f64; 2]) -> Option<f64> {
        Some(self.sample(&[point])[0]?.value)
    }

    /// The gradient there. On an edge, it is that of one of the elements beside it.
    pub fn gradient_at(&self, point: [f64; 2]) -> Option<[f64; 2]> {
        Some(self.sample(&[point])[0]?.gradient)
    }

    /// Both, at each of many points.
    pub fn sample(&self, points: &[[f64; 2]]) -> Vec<Option<kondra_core::Probe<f64>>> {
        self.solved.with(|solution| {
            let mesh = solution.mesh(self.solved.level);
            let probe = |&point: &Point| Some(mesh.probe_at(&solution.locate(point)?));
            points.iter().map(probe).collect()
        })
    }

    /// The mesh with u at its nodes, on the finest level or the job's output level. It takes 48 bytes for each node.
    pub fn field(&self) -> NodalField {
        NodalField::of(&self.solved, self.presentation.written(self.solved.level))
    }

    /// The same solution, whose pictures show the window with these opposite corners.
    #[must_use]
    pub fn view(&self, corner: [f64; 2], opposite: [f64; 2]) -> Self {
        Self {
            presentation: Presentation { window: Some([corner, opposite]), ..self.presentation.clone() },
            ..self.clone()
        }
    }

    /// The same solution, whose pictures are coloured by this.
    #[must_use]
    pub fn show(&self, show: Show) -> Self {
        Self { presentation: Presentation { show, ..self.presentation.clone() }, ..self.clone() }
    }
}
