//! The integer fields that tell groups apart in VTK files.
//!
//! `region` on cells and `curve` on nodes hold tags. Few readers take text, so names travel as the
//! names of arrays: `region:steel` is 1 on that group and 0 elsewhere.

use super::Sampled;
use crate::model::{Dimension, Group, Members, Model};
use std::collections::HashSet;

/// Each mask adds a byte to every cell or node, so a dimension with more names than this has none.
const MAX_MASKS: usize = 16;
/// VTK's legacy reader takes 255 characters, and an escaped byte is three.
const MAX_NAME_BYTES: usize = 64;

/// The narrowest type that a label needs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Width {
    UInt8 = 1,
    Int32 = 4,
    Int64 = 8,
}

/// An integer on every cell, for regions, or on every node, for curves.
pub(super) struct Label<'a> {
    pub(super) name: String,
    pub(super) width: Width,
    dimension: Dimension,
    /// Groups with their values. Where they overlap, the first holds.
    layers: Vec<(&'a Group, i64)>,
}

impl<'a> Label<'a> {
    /// The tag of the smallest group at each place, or 0.
    pub(super) fn tags(model: &'a Model, dimension: Dimension) -> Self {
        let mut layers = Vec::from_iter(groups(model, dimension).map(|group| (group, group.tag)));
        layers.sort_by(|a, b| a.0.measure.total_cmp(&b.0.measure));
        let narrow = layers.iter().all(|&(_, tag)| i32::try_from(tag).is_ok());
        Self {
            name: noun(dimension).to_owned(),
            width: if narrow { Width::Int32 } else { Width::Int64 },
            dimension,
            layers,
        }
    }

    /// The tags and the masks of one dimension. `region` is there even with no groups.
    pub(super) fn all(model: &'a Model, dimension: Dimension) -> Vec<Self> {
        let tags = Self::tags(model, dimension);
        if tags.layers.is_empty() && dimension != Dimension::Region {
            return Vec::new();
        }
        let mut labels = vec![tags];
        let named = named_groups(model, dimension);
        if named.len() <= MAX_MASKS {
            labels.extend(named.into_iter().map(|(name, group)| Self {
                name,
                width: Width::UInt8,
                dimension,
                layers: vec![(group, 1)],
            }));
        }
        labels
    }

    pub(super) fn for_each_value(&self, model: &Model, sampled: &impl Sampled, mut f: impl FnMut(i64)) {
        if self.dimension == Dimension::Region {
            let values = self.on_triangles(model);
            sampled.for_each_cell(|_, parent| f(values[parent as usize]));
            return;
        }
        let mut next = 0;
        for (node, value) in self.on_curve_nodes(sampled) {
            (next..node as usize).for_each(|_| f(0));
            f(value);
            next = node as usize + 1;
        }
        (next..sampled.node_count()).for_each(|_| f(0));
    }

    /// The value on each triangle of the model.
    pub(super) fn on_triangles(&self, model: &Model) -> Vec<i64> {
        let mut values = vec![0; model.triangles.len()];
        for &(group, value) in self.layers.iter().rev() {
            if let Members::Triangles(triangles) = &group.members {
                for &triangle in triangles {
                    values[triangle as usize] = value;
                }
            }
        }
        values
    }

    /// In node order. Curves hold so few of the fine nodes that these can be stored.
    fn on_curve_nodes(&self, sampled: &impl Sampled) -> Vec<(u32, i64)> {
        let mut nodes = Vec::new();
        for &(group, value) in &self.layers {
            if let Members::Edges(edges) = &group.members {
                for &edge in edges {
                    sampled.for_each_curve_edge(edge, |ends| nodes.extend(ends.map(|end| (end, value))));
                }
            }
        }
        nodes.sort_by_key(|&(node, _)| node);
        nodes.dedup_by_key(|&mut (node, _)| node);
        nodes
    }
}

/// The groups that have names, each with a distinct, printable array name.
pub(super) fn named_groups(model: &Model, dimension: Dimension) -> Vec<(String, &Group)> {
    let mut taken = HashSet::new();
    groups(model, dimension)
        .filter_map(|group| {
            let mut name = format!("{}:{}", noun(dimension), printable(group.name()?));
            while !taken.insert(name.clone()) {
                name = format!("{name} ({})", group.tag);
            }
            Some((name, group))
        })
        .collect()
}

fn groups(model: &Model, dimension: Dimension) -> impl Iterator<Item = &Group> {
    model.groups().iter().filter(move |group| group.dimension() == dimension)
}

fn noun(dimension: Dimension) -> &'static str {
    match dimension {
        Dimension::Point => "point",
        Dimension::Curve => "curve",
        Dimension::Region => "region",
    }
}

fn printable(name: &str) -> String {
    let mut text = crate::diagnostic::printable(name);
    while text.len() > MAX_NAME_BYTES {
        text.pop();
    }
    text
}

#[cfg(test)]
mod tests {
    use super::super::fixture::Grid;
    use super::*;

    fn fields(model: &Model, dimension: Dimension) -> Vec<(String, Vec<i64>)> {
        let values = |label: Label| {
            let mut values = Vec::new();
            label.for_each_value(model, &Grid::new(1, |x, _| x), |value| values.push(value));
            (label.name, values)
        };
        Label::all(model, dimension).into_iter().map(values).collect()
    }

    #[test]
    fn the_smallest_group_gives_the_tag_and_masks_keep_the_overlap() {
        assert_eq!(
            fields(&Grid::model(), Dimension::Region),
            [
                ("region".into(), vec![7, 8]),
                ("region:steel".into(), vec![1, 0]),
                ("region:all of it".into(), vec![1, 1]),
            ]
        );
        assert_eq!(
            fields(&Grid::model(), Dimension::Curve),
            [("curve".into(), vec![2, 2, 0, 1]), ("curve:base".into(), vec![1, 1, 0, 0])]
        );
    }

    #[test]
    fn a_model_without_groups_still_has_a_region() {
        let model = Model { groups: Vec::new(), ..Grid::model() };
        assert_eq!(fields(&model, Dimension::Region), [("region".into(), vec![0, 0])]);
        assert_eq!(fields(&model, Dimension::Curve), []);
    }

    #[test]
    fn many_names_get_no_masks_and_stay_distinct() {
        let mut model = Grid::model();
        let steel = model.groups[2].clone();
        model.groups = Vec::from_iter((1..=17).map(|k| Group { tag: k << 28, ..steel.clone() }));
        let labels = Label::all(&model, Dimension::Region);
        assert_eq!((labels.len(), labels[0].width), (1, Width::Int64));
        assert_eq!(named_groups(&model, Dimension::Region)[1].0, "region:steel (536870912)");
    }
}
