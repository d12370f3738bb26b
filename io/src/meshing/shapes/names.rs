//! The groups that the shapes' names make.

use super::shape::{Shape, place_of};
use crate::diagnostic::Warning;
use crate::geometry::{Point, bits};
use crate::model::{Dimension, Group, Members, Model};
use hashbrown::{HashMap, HashSet};

/// The groups' numbers. In each dimension, they count the names from 1 in the order of the shapes.
pub(super) struct Names<'a> {
    tags: HashMap<(Dimension, &'a str), i64>,
    /// For each dimension and number, the name and the first shape that has it.
    lists: [Vec<(&'a str, usize)>; 3],
}

impl<'a> Names<'a> {
    pub(super) fn of(shapes: &'a [Shape]) -> Self {
        let mut names = Self { tags: HashMap::new(), lists: Default::default() };
        for (index, shape) in shapes.iter().enumerate() {
            let edges = shape.edges.iter().map(|name| (Dimension::Curve, &**name));
            for (dimension, name) in [(shape.dimension(), &*shape.name)]
                .into_iter()
                .chain(edges)
                .filter(|(_, name)| !name.is_empty())
            {
                let list = &mut names.lists[dimension as usize];
                names.tags.entry((dimension, name)).or_insert_with(|| {
                    list.push((name, index));
                    list.len() as i64
                });
            }
        }
        names
    }

    pub(super) fn tag(&self, dimension: Dimension, name: &str) -> i64 {
        self.tags[&(dimension, name)]
    }

    /// About the curves that are not among those `held`.
    pub(super) fn lost(&self, shapes: &[Shape], held: &HashSet<&str>) -> Vec<Warning> {
        let lost = self.lists[Dimension::Curve as usize].iter().filter(|(name, _)| !held.contains(name));
        lost.map(|&(name, shape)| Warning::LostName(name.into(), place_of(shapes, shape))).collect()
    }

    /// Adds the groups of the points, and names all.
    pub(super) fn give(&self, model: &mut Model, points: impl Iterator<Item = (&'a str, Point)>) {
        let (mut nodes, mut members) = (HashMap::<_, Vec<u32>>::new(), vec![Vec::new(); self.lists[0].len()]);
        (0..).zip(&model.points).for_each(|(node, &point)| nodes.entry(bits(point)).or_default().push(node));
        // On a crack, a point has a node on each lip. One must stand for it.
        points.for_each(|(name, at)| {
            members[self.tag(Dimension::Point, name) as usize - 1]
                .extend(nodes.get(&bits(at)).map(|all| all[0]))
        });
        model.groups.splice(
            ..0,
            (1..).zip(members).map(|(tag, nodes)| Group::new(None, tag, Members::Points(nodes))),
        );
        for group in &mut model.groups {
            group.name = Some(self.lists[group.dimension() as usize][group.tag as usize - 1].0.to_owned());
        }
    }
}
