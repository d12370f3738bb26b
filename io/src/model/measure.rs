//! Lengths and areas, which follow curved edges.

use super::{Group, Members, Model};
use crate::geometry::{corners, sides, signed_area, undirected};

impl Group {
    /// Sorts the members and drops repeats. [`Model::with_curves`] measures them.
    pub(crate) fn new(name: Option<String>, tag: i64, mut members: Members) -> Self {
        match &mut members {
            Members::Points(indices) | Members::Triangles(indices) => {
                indices.sort_unstable();
                indices.dedup();
            }
            Members::Edges(edges) => {
                edges.sort_by_key(|&edge| undirected(edge));
                edges.dedup_by_key(|edge| undirected(*edge));
            }
        }
        Self { name, tag, members, measure: 0.0, is_internal: false }
    }

    /// The same group on another mesh.
    pub(crate) fn with_members(&self, members: Members) -> Self {
        Self { is_internal: self.is_internal, ..Self::new(self.name.clone(), self.tag, members) }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.measure == 0.0 && self.points().is_empty()
    }
}

impl Model {
    pub(crate) fn area(&self) -> f64 {
        self.area_of(&self.areas(), 0..self.triangles.len())
    }

    /// Curves that cross may enclose less than nothing. A solve refuses them, so the polygon's area stands in.
    fn area_of(&self, areas: &[f64], triangles: impl Iterator<Item = usize> + Clone) -> f64 {
        let curved = triangles.clone().fold(0.0, |sum, index| sum + areas[index]);
        let straight = |index: usize| signed_area(corners(&self.points, self.triangles[index]));
        if curved > 0.0 { curved } else { triangles.fold(0.0, |sum, index| sum + straight(index)) }
    }

    fn areas(&self) -> Vec<f64> {
        let is_on_curve = self.curve_nodes();
        let area = |&triangle: &[u32; 3]| {
            let curved =
                sides(triangle).into_iter().filter(|side| side.iter().all(|&end| is_on_curve[end as usize]));
            curved.fold(signed_area(corners(&self.points, triangle)), |sum, side| {
                sum + self.segment(side).bulge()
            })
        };
        self.triangles.iter().map(area).collect()
    }

    pub(crate) fn measure_groups(&mut self) {
        let areas = self.areas();
        // An empty `sum` of floats would be -0.
        let measure = |group: &Group| match &group.members {
            Members::Points(_) => 0.0,
            Members::Edges(edges) => edges.iter().fold(0.0, |sum, &edge| sum + self.segment(edge).length()),
            Members::Triangles(indices) => self.area_of(&areas, indices.iter().map(|&index| index as usize)),
        };
        let measures: Vec<_> = self.groups.iter().map(measure).collect();
        for (group, measure) in self.groups.iter_mut().zip(measures) {
            group.measure = measure;
        }
    }
}
