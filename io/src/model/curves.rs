//! A model's curved edges: how they are stored, handed to the kernel, and put in doubt.

use super::{CurvedEdge, Model, Segment};
use crate::geometry::{corners, left_of, moved, norm, undirected, unit};

/// A perturbed edge strays by at most this share of its length, so that its triangles stay sound.
const WIDEST_STRAY: f64 = 0.05;

impl Model {
    /// Replaces the curved edges, and measures the groups.
    pub(crate) fn with_curves(mut self, mut curves: Vec<CurvedEdge>) -> Self {
        curves.sort_by_key(|curve| undirected(curve.ends));
        curves.dedup_by_key(|curve| undirected(curve.ends));
        self.curves = curves;
        self.measure_groups();
        self
    }

    /// The polygon that the nodes make.
    pub(crate) fn straightened(&self) -> Self {
        let mut model = Self { curve_warnings: 0, ..self.clone() };
        model.warnings.truncate(self.warnings.len() - self.curve_warnings);
        model.with_curves(Vec::new())
    }

    /// The edge from one node to another.
    pub(crate) fn segment(&self, ends: [u32; 2]) -> Segment {
        let Ok(index) = self.curves.binary_search_by_key(&undirected(ends), |curve| undirected(curve.ends))
        else {
            return Segment::arc(corners(&self.points, ends), 0.0);
        };
        let CurvedEdge { ends: stored, shape, doubt } = self.curves[index].clone();
        let segment = Segment { ends: corners(&self.points, stored), shape, doubt };
        if stored == ends { segment } else { segment.reversed() }
    }

    /// The edges that are not straight, for [`kondra_core::Mesh::curves`].
    pub fn kernel_curves(&self) -> Vec<kondra_core::Curve<'_>> {
        self.curves.iter().filter_map(|curve| curve.shape.to_kernel(curve.ends)).collect()
    }

    /// For each node, whether a curved edge ends there.
    pub(super) fn curve_nodes(&self) -> Vec<bool> {
        let mut is_on_curve = vec![false; self.points.len()];
        self.curves.iter().flat_map(|curve| curve.ends).for_each(|end| is_on_curve[end as usize] = true);
        is_on_curve
    }

    /// The same mesh with each interpolated edge pushed aside by a share of its doubt; `None` if all are exact.
    ///
    /// All edges of a curve go to one side, so their effects cannot cancel as the true errors do.
    /// Nodes and their tangents stay, so the difference shows from level 1 on, and fully by level 2.
    pub(crate) fn perturbed(&self, share: f64) -> Option<Self> {
        let pushed = |curve: &CurvedEdge| {
            let segment = self.segment(curve.ends);
            if segment.doubt == 0.0 {
                return CurvedEdge::of(curve.ends, segment);
            }
            let most = WIDEST_STRAY * norm(segment.chord());
            let height = share * segment.doubt.clamp(-most, most);
            let aside = |t: f64| {
                let bump = (4.0 * t * (1.0 - t)).powi(2);
                moved(segment.at(t), left_of(unit(segment.velocity(t))), height * bump)
            };
            CurvedEdge::of(
                curve.ends,
                Segment::through(segment.ends, [0.0, 1.0].map(|t| segment.velocity(t)), aside),
            )
        };
        let is_in_doubt = self.curves.iter().any(|curve| curve.doubt != 0.0);
        is_in_doubt.then(|| self.clone().with_curves(self.curves.iter().filter_map(pushed).collect()))
    }
}
