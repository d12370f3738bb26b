//! The edges of a model that a picture shows.

use crate::geometry::{bits, undirected};
use crate::model::{Model, Walls};

#[derive(Debug, Default, PartialEq)]
pub(super) struct Outline {
    /// Edges with one triangle: the outside and the holes.
    pub(super) boundary: Vec<[u32; 2]>,
    /// Edges between regions, curve groups inside the domain, and cracks.
    pub(super) interfaces: Vec<[u32; 2]>,
}

impl Outline {
    pub(super) fn of(model: &Model) -> Self {
        let mut outline = Self::default();
        for side in Walls::of(model).sides.into_iter().filter(|side| side.is_first()) {
            let list = if side.beyond.is_none() { &mut outline.boundary } else { &mut outline.interfaces };
            list.push(undirected(side.ends));
        }
        outline.find_cracks(&model.points);
        outline
    }

    /// Boundary edges that coincide have the domain on both sides, as an interface does.
    fn find_cracks(&mut self, points: &[[f64; 2]]) {
        let position = |edge: &[u32; 2]| undirected(edge.map(|node| bits(points[node as usize])));
        let mut edges = std::mem::take(&mut self.boundary);
        edges.sort_by_key(position);
        for lips in edges.chunk_by(|a, b| position(a) == position(b)) {
            match lips {
                [edge] => self.boundary.push(*edge),
                _ => self.interfaces.push(lips[0]),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Members;
    use crate::write::fixture::Grid;

    #[test]
    fn an_inner_edge_shows_between_regions_or_as_a_curve() {
        let mut model = Grid::model();
        let outline = Outline::of(&model);
        assert_eq!(outline.boundary, [[0, 2], [0, 1], [2, 3], [1, 3]]);
        assert_eq!(outline.interfaces, [[0, 3]]);
        model.groups.truncate(1);
        assert!(Outline::of(&model).interfaces.is_empty());
        model.groups[0].members = Members::Edges(vec![[3, 0]]);
        assert_eq!(Outline::of(&model), outline);
    }

    #[test]
    fn a_crack_is_drawn_once_as_an_interface() {
        let mut model = Grid::model();
        model.points.push([-0.0, 0.0]);
        model.triangles[1][0] = 4;
        let outline = Outline::of(&model);
        assert_eq!((outline.boundary.len(), outline.interfaces), (4, vec![[0, 3]]));
    }
}
