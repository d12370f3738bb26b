//! Some of a model's triangles, as a model of their own.

use super::{CurvedEdge, Members, Model, Support};
use crate::geometry::{sides, undirected};
use hashbrown::HashSet;

pub(crate) struct Part {
    pub(crate) model: Model,
    /// For each of its points, the whole model's.
    pub(crate) points: Vec<u32>,
    /// For each triangle of the whole model, its own.
    pub(crate) triangles: Vec<Option<u32>>,
}

impl Part {
    /// Of a value for each triangle of the whole model, or of none, those of its own.
    pub(crate) fn own(&self, values: &[f64]) -> Vec<f64> {
        let mut own = vec![0.0; self.model.triangles.len().min(values.len())];
        let placed = self.triangles.iter().zip(values).filter_map(|(place, &value)| Some(((*place)?, value)));
        placed.for_each(|(place, value)| own[place as usize] = value);
        own
    }
}

impl Model {
    /// `None` for the whole domain.
    pub(crate) fn part_of(&self, region: Support) -> Option<Part> {
        (region != Support::Domain).then(|| self.part(self.members(&[region]).triangles()))
    }

    /// With the user's groups, as far as they lie in it.
    fn part(&self, members: &[u32]) -> Part {
        let (mut nodes, mut places, mut points) =
            (vec![None; self.points.len()], vec![None; self.triangles.len()], Vec::new());
        let mut keep = |node: u32| {
            *nodes[node as usize].get_or_insert_with(|| {
                points.push(node);
                points.len() as u32 - 1
            })
        };
        let triangles: Vec<_> =
            members.iter().map(|&member| self.triangles[member as usize].map(&mut keep)).collect();
        (0..).zip(members).for_each(|(place, &member)| places[member as usize] = Some(place));
        let edges: HashSet<_> =
            triangles.iter().flat_map(|&triangle| sides(triangle)).map(undirected).collect();
        let edge = |[from, to]: [u32; 2]| {
            Some([nodes[from as usize]?, nodes[to as usize]?])
                .filter(|&ends| edges.contains(&undirected(ends)))
        };
        let groups = self.groups().iter().map(|group| {
            group.with_members(match &group.members {
                Members::Points(all) => {
                    Members::Points(all.iter().filter_map(|&point| nodes[point as usize]).collect())
                }
                Members::Edges(all) => Members::Edges(all.iter().copied().filter_map(edge).collect()),
                Members::Triangles(all) => {
                    Members::Triangles(all.iter().filter_map(|&member| places[member as usize]).collect())
                }
            })
        });
        let curves = self
            .curves
            .iter()
            .filter_map(|curve| Some(CurvedEdge { ends: edge(curve.ends)?, ..curve.clone() }));
        let positions = points.iter().map(|&point| self.points[point as usize]).collect();
        let model = Self { points: positions, triangles, groups: groups.collect(), ..self.clone() }
            .with_curves(curves.collect());
        Part { model, points, triangles: places }
    }
}
