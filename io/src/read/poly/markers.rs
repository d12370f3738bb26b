//! Triangle's rule that the boundary has the marker 1 wherever a `.poly` file gives it none, or 0.

use crate::diagnostic::{Spot, Warning};
use crate::geometry::undirected;
use crate::model::{Dimension, Group, Members, Model, Walls};
use hashbrown::HashSet;

const BOUNDARY: i64 = 1;

/// Where the file has a group 1 of its own, that number keeps the meaning which the file gives it.
pub(super) fn mark_boundary(model: &mut Model) {
    let unmarked = unmarked_boundary(model);
    let Some(&[start, _]) = unmarked.first() else { return };
    match model.groups.iter().find(|group| group.tag == BOUNDARY).map(Group::dimension) {
        Some(Dimension::Curve) => {
            let spot = Spot::Flat(model.points[start as usize]);
            model.warnings.push(Warning::MixedMarkers(spot).to_string());
        }
        Some(_) => {}
        None => {
            model.groups.push(Group::new(None, BOUNDARY, Members::Edges(unmarked)));
            model.measure_groups();
            model.groups.sort_by_key(|group| (group.dimension(), group.tag));
        }
    }
}

fn unmarked_boundary(model: &Model) -> Vec<[u32; 2]> {
    let marked = model.groups.iter().filter(|group| group.tag != 0).flat_map(Group::edges);
    let marked: HashSet<_> = marked.copied().map(undirected).collect();
    Walls::of(model).boundary().filter(|&edge| !marked.contains(&undirected(edge))).collect()
}
