//! The edges that make a model what it is: boundaries, interfaces, and the members of curve groups.

use super::{Group, Members, Model};
use crate::geometry::{sides, undirected};
use hashbrown::{HashMap, HashSet};

pub(crate) struct Walls {
    /// For each triangle, its zone: the triangles of a zone belong to the same regions.
    pub(crate) zones: Vec<u32>,
    /// For each zone, those regions, as indices into the model's groups.
    pub(crate) regions: Vec<Vec<usize>>,
    /// In the order of the triangles. An inner wall comes twice, once from each side.
    pub(crate) sides: Vec<Side>,
}

#[derive(Clone, Copy)]
pub(crate) struct Side {
    pub(crate) ends: [u32; 2],
    /// The triangle on its left.
    pub(crate) triangle: u32,
    /// The one on its right, unless it is on the boundary.
    pub(crate) beyond: Option<u32>,
}

impl Side {
    /// Whether this is the one side that stands for its wall.
    pub(crate) fn is_first(&self) -> bool {
        self.beyond.is_none() || self.ends[0] < self.ends[1]
    }
}

impl Walls {
    /// Takes two quick passes over the triangles, and looks closely only at those on a wall.
    pub(crate) fn of(model: &Model) -> Self {
        let (zones, regions) = zones(model);
        // Round a node inside a zone, each neighbour begins one triangle and ends another.
        let mut imbalance = vec![0_u64; model.points.len()];
        for (nodes, &zone) in model.triangles.iter().zip(&zones) {
            let codes = nodes.map(|node| scrambled(u64::from(zone) << 32 | u64::from(node)));
            for k in 0..3 {
                imbalance[nodes[k] as usize] ^= codes[(k + 1) % 3] ^ codes[(k + 2) % 3];
            }
        }
        let mut is_on_wall: Vec<_> = imbalance.into_iter().map(|sum| sum != 0).collect();
        let mut named = HashSet::new();
        for &edge in model.groups.iter().flat_map(Group::edges) {
            named.insert(undirected(edge));
            edge.iter().for_each(|&node| is_on_wall[node as usize] = true);
        }
        let mut candidates = Vec::new();
        for (&nodes, triangle) in model.triangles.iter().zip(0_u32..) {
            let between_walls = |side: &[u32; 2]| side.iter().all(|&node| is_on_wall[node as usize]);
            candidates.extend(sides(nodes).into_iter().filter(between_walls).map(|ends| (ends, triangle)));
        }
        let left_of: HashMap<_, _> = candidates.iter().copied().collect();
        let side = |(ends @ [a, b], triangle): ([u32; 2], u32)| {
            let beyond = left_of.get(&[b, a]).copied();
            let is_inside_zone =
                beyond.is_some_and(|other| zones[other as usize] == zones[triangle as usize]);
            (!is_inside_zone || named.contains(&undirected(ends))).then_some(Side { ends, triangle, beyond })
        };
        Self { sides: candidates.into_iter().filter_map(side).collect(), zones, regions }
    }

    /// With the domain on their left.
    pub(crate) fn boundary(&self) -> impl Iterator<Item = [u32; 2]> {
        self.sides.iter().filter(|side| side.beyond.is_none()).map(|side| side.ends)
    }

    /// Each wall once.
    pub(crate) fn edges(&self) -> impl Iterator<Item = [u32; 2]> {
        self.sides.iter().filter(|side| side.is_first()).map(|side| side.ends)
    }

    /// Those, and the curve groups that each is in, as indices into the model's groups.
    pub(crate) fn edges_with_groups(&self, model: &Model) -> (Vec<[u32; 2]>, Vec<Vec<usize>>) {
        let index_of: HashMap<_, usize> = self.edges().map(undirected).zip(0..).collect();
        let mut groups = vec![Vec::new(); index_of.len()];
        for (index, group) in model.groups.iter().enumerate() {
            let walls = group.edges().iter().filter_map(|&edge| index_of.get(&undirected(edge)));
            walls.for_each(|&wall| groups[wall].push(index));
        }
        (self.edges().collect(), groups)
    }
}

fn zones(model: &Model) -> (Vec<u32>, Vec<Vec<usize>>) {
    let (mut zones, mut regions) = (vec![0; model.triangles.len()], vec![Vec::new()]);
    for (index, group) in model.groups.iter().enumerate() {
        let Members::Triangles(triangles) = &group.members else { continue };
        let (mut part_of, mut last) = (HashMap::new(), [u32::MAX; 2]);
        for &triangle in triangles {
            let zone = &mut zones[triangle as usize];
            if *zone != last[0] {
                let part = part_of.entry(*zone).or_insert_with(|| {
                    regions.push([&regions[*zone as usize][..], &[index]].concat());
                    regions.len() as u32 - 1
                });
                last = [*zone, *part];
            }
            *zone = last[1];
        }
    }
    (zones, regions)
}

/// One to one, and far from linear, so that the codes of several walls do not cancel.
fn scrambled(key: u64) -> u64 {
    let mixed = key.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mixed ^ mixed >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93)
}
