//! The solution itself, held in memory.

use crate::write::{Level, Sampled, Solved, Within};

/// The mesh of a solve's finest level, or of its output level, with u at the nodes.
///
/// ```
/// use kondra_io::{Job, Model};
///
/// let triangle = Model::polygon(&[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]])?;
/// let report = Job::new(triangle).dirichlet("all", "x + y".parse::<kondra_io::Expression>()?).levels(2).solve()?;
/// let field = report.solution().field();
/// assert_eq!(field.triangles().len(), 16);
/// assert!(field.points().iter().zip(field.values()).all(|([x, y], u)| (x + y - u).abs() < 1e-7));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct NodalField {
    points: Vec<[f64; 2]>,
    triangles: Vec<[u32; 3]>,
    values: Vec<f64>,
}

impl NodalField {
    pub(crate) const BYTES_PER_NODE: u64 = 48;

    pub(super) fn of(solved: &Solved, level: u32) -> Self {
        solved.with(|solution| {
            Self::sampled(&Within::new(
                Level::new(&solved.model, solution.mesh(level)),
                solved.part().as_ref(),
            ))
        })
    }

    fn sampled(level: &impl Sampled) -> Self {
        let (mut points, mut values) =
            (Vec::with_capacity(level.node_count()), Vec::with_capacity(level.node_count()));
        let mut triangles = Vec::with_capacity(level.cell_count());
        level.for_each_node(|position, value| {
            points.push(position);
            values.push(value);
        });
        level.for_each_cell(|nodes, _| triangles.push(nodes));
        Self { points, triangles, values }
    }

    /// The nodes, in the coordinates of the model's plane.
    pub fn points(&self) -> &[[f64; 2]] {
        &self.points
    }

    /// The triangles, anticlockwise. A quadratic element comes as the four between its nodes.
    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.triangles
    }

    /// u at each node.
    pub fn values(&self) -> &[f64] {
        &self.values
    }
}

impl std::fmt::Debug for NodalField {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("NodalField").field("nodes", &self.points.len()).finish_non_exhaustive()
    }
}
