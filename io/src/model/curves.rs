//! A model's curved edges: how they are stored, handed to the kernel, and put in doubt.

use super::{Model, Shape, Stroke};
use crate::geometry::{corners, left_of, moved, norm, undirected, unit};

/// A rival's edge strays by at most this share of its length, so that its triangles stay sound.
const WIDEST_STRAY: f64 = 0.05;

/// An edge that is not straight.
#[derive(Debug, Clone)]
pub(crate) struct Curve {
    pub(crate) ends: [u32; 2],
    pub(crate) shape: Shape,
    /// As in [`Stroke`].
    pub(crate) doubt: f64,
}

impl Curve {
    /// `None` for a straight stroke.
    pub(crate) fn of(ends: [u32; 2], stroke: Stroke) -> Option<Self> {
        (!stroke.is_straight()).then_some(Self { ends, shape: stroke.shape, doubt: stroke.doubt })
    }
}

impl Model {
    /// Replaces the curved edges, and measures the groups.
    pub(crate) fn with_curves(mut self, mut curves: Vec<Curve>) -> Self {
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
    pub(crate) fn stroke(&self, ends: [u32; 2]) -> Stroke {
        let Ok(index) = self.curves.binary_search_by_key(&undirected(ends), |curve| undirected(curve.ends))
        else {
            return Stroke::arc(corners(&self.points, ends), 0.0);
        };
        let Curve { ends: stored, shape, doubt } = self.curves[index].clone();
        let stroke = Stroke { ends: corners(&self.points, stored), shape, doubt };
        if stored == ends { stroke } else { stroke.reversed() }
    }

    /// The edges that are not straight, for [`kondra_core::Mesh::curves`].
    pub fn kernel_curves(&self) -> Vec<kondra_core::Curve<'_>> {
        let curves = self.curves.iter().filter_map(|curve| match &curve.shape {
            Shape::Straight => None,
            &Shape::Arc(angle) => Some(kondra_core::Curve::arc(curve.ends, angle)),
            Shape::Bezier(inner) => Some(kondra_core::Curve::bezier(curve.ends, inner)),
        });
        curves.collect()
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
    pub(crate) fn rival(&self, share: f64) -> Option<Self> {
        let pushed = |curve: &Curve| {
            let stroke = self.stroke(curve.ends);
            if stroke.doubt == 0.0 {
                return Curve::of(curve.ends, stroke);
            }
            let most = WIDEST_STRAY * norm(stroke.chord());
            let height = share * stroke.doubt.clamp(-most, most);
            let aside = |t: f64| {
                let bump = (4.0 * t * (1.0 - t)).powi(2);
                moved(stroke.at(t), left_of(unit(stroke.velocity(t))), height * bump)
            };
            Curve::of(curve.ends, Stroke::through(stroke.ends, [0.0, 1.0].map(|t| stroke.velocity(t)), aside))
        };
        let is_in_doubt = self.curves.iter().any(|curve| curve.doubt != 0.0);
        is_in_doubt.then(|| self.clone().with_curves(self.curves.iter().filter_map(pushed).collect()))
    }
}
