//! A model as a Gmsh mesh of format 4.1, from which a reader finds the same groups and curves.
//!
//! Each line, arc or smooth curve is an entity. With curved edges, the elements are of second order.

use crate::diagnostic::printable;
use crate::geometry::{Point, bounds, sides, undirected};
use crate::model::{Dimension, Model, Walls, paths};
use hashbrown::{HashMap, HashSet};
use std::collections::BTreeMap;
use std::io::{self, BufWriter, Write};

/// A point, a curve or a surface, in the file's terms. Nodes count from 0 here.
#[derive(Default)]
struct Entity {
    /// Indices into the model's groups.
    groups: Vec<usize>,
    /// The entities of the dimension below at its start and its end, for a curve.
    ends: Option<[usize; 2]>,
    /// Those that lie inside it.
    nodes: Vec<u32>,
    elements: Vec<Vec<u32>>,
}

struct Layout<'a> {
    model: &'a Model,
    /// The model's points, and then the middles of its edges.
    points: Vec<Point>,
    middles: HashMap<[u32; 2], u32>,
    is_placed: HashSet<u32>,
    /// By dimension.
    entities: [Vec<Entity>; 3],
}

pub(crate) fn write_msh(model: &Model, out: impl Write) -> io::Result<()> {
    let (layout, mut out) = (Layout::of(model), BufWriter::new(out));
    let tags = physical_tags(model);
    writeln!(out, "$MeshFormat\n4.1 0 8\n$EndMeshFormat")?;
    write_names(model, &tags, &mut out)?;
    layout.write_entities(&tags, &mut out)?;
    layout.write_nodes(&mut out)?;
    layout.write_elements(&mut out)?;
    out.flush()
}

/// The groups' own numbers, or free ones where Gmsh would not take those.
fn physical_tags(model: &Model) -> Vec<i64> {
    let taken: HashSet<_> = model.groups().iter().map(|group| group.tag).collect();
    let mut free = (1..).filter(|tag| !taken.contains(tag));
    let is_valid = |tag: i64| (1..=i32::MAX.into()).contains(&tag);
    model
        .groups()
        .iter()
        .map(|group| if is_valid(group.tag) { group.tag } else { free.next().unwrap_or(1) })
        .collect()
}

/// A group that lost its number has that as its name.
fn write_names(model: &Model, tags: &[i64], out: &mut impl Write) -> io::Result<()> {
    let named = model.groups().iter().zip(tags).filter_map(|(group, &tag)| {
        let name = group.name.clone().or_else(|| (tag != group.tag).then(|| group.tag.to_string()))?;
        Some(format!("{} {tag} \"{}\"\n", group.dimension() as u8, printable(&name).replace('"', "'")))
    });
    let lines: Vec<_> = named.collect();
    writeln!(out, "$PhysicalNames\n{}\n{}$EndPhysicalNames", lines.len(), lines.concat())
}

impl<'a> Layout<'a> {
    fn of(model: &'a Model) -> Self {
        let mut layout = Self {
            model,
            points: model.points.clone(),
            middles: HashMap::new(),
            is_placed: HashSet::new(),
            entities: Default::default(),
        };
        let walls = Walls::of(model);
        layout.add_points_and_curves(&walls);
        let mut surfaces = BTreeMap::<u32, Entity>::new();
        for (&corners, &zone) in model.triangles.iter().zip(&walls.zones) {
            let new = || Entity { groups: walls.regions[zone as usize].clone(), ..Entity::default() };
            layout.add_element(surfaces.entry(zone).or_insert_with(new), &corners, &sides(corners));
        }
        layout.entities[2] = surfaces.into_values().collect();
        layout
    }

    fn add_points_and_curves(&mut self, walls: &Walls) {
        let model = self.model;
        let (edges, groups) = walls.edges_with_groups(model);
        let mut points = BTreeMap::<u32, Vec<usize>>::new();
        for (index, group) in model.groups.iter().enumerate() {
            group.points().iter().for_each(|&node| points.entry(node).or_default().push(index));
        }
        let curves = paths(&edges, |node, pair @ [one, other]| {
            !points.contains_key(&node)
                && groups[one] == groups[other]
                && model.joint(node, pair.map(|edge| edges[edge])).is_one_curve()
        });
        for node in curves.iter().flat_map(|path| path.ends()) {
            points.entry(node).or_default();
        }
        let nodes: Vec<_> = points.keys().copied().collect();
        for (node, groups) in points {
            let mut point = Entity { groups, ..Entity::default() };
            self.add_element(&mut point, &[node], &[]);
            self.entities[0].push(point);
        }
        for path in curves {
            let ends = Some(path.ends().map(|end| nodes.partition_point(|&node| node < end)));
            let mut curve = Entity { groups: groups[path.edges[0]].clone(), ends, ..Entity::default() };
            path.steps().for_each(|edge| self.add_element(&mut curve, &edge, &[edge]));
            self.entities[1].push(curve);
        }
    }

    /// Nodes go to the first entity that uses them, so lower dimensions must come first.
    fn add_element(&mut self, entity: &mut Entity, corners: &[u32], edges: &[[u32; 2]]) {
        let mut element = corners.to_vec();
        for &edge in edges.iter().filter(|_| !self.model.curves.is_empty()) {
            element.push(*self.middles.entry(undirected(edge)).or_insert_with(|| {
                self.points.push(self.model.segment(edge).at(0.5));
                self.points.len() as u32 - 1
            }));
        }
        entity.nodes.extend(element.iter().filter(|&&node| self.is_placed.insert(node)));
        entity.elements.push(element);
    }

    /// Each entity with its dimension and its tag.
    fn all(&self) -> impl Iterator<Item = (usize, usize, &Entity)> + Clone {
        let tagged = |dimension: usize| {
            self.entities[dimension].iter().zip(1..).map(move |(entity, tag)| (dimension, tag, entity))
        };
        (0..3).flat_map(tagged)
    }

    fn position(&self, node: u32) -> [f64; 3] {
        self.model.plane.point(self.points[node as usize])
    }

    fn write_entities(&self, tags: &[i64], out: &mut impl Write) -> io::Result<()> {
        let [points, curves, surfaces] = self.entities.each_ref().map(Vec::len);
        writeln!(out, "$Entities\n{points} {curves} {surfaces} 0")?;
        for (dimension, tag, entity) in self.all() {
            write!(out, "{tag}")?;
            let extent =
                bounds(&Vec::from_iter(entity.elements.iter().flatten().map(|&node| self.position(node))));
            let corners = if dimension == Dimension::Point as usize { &extent[..1] } else { &extent };
            corners.as_flattened().iter().try_for_each(|value| write!(out, " {value:e}"))?;
            let own: Vec<_> = entity.groups.iter().filter_map(|&group| tags.get(group)).collect();
            write!(out, " {}", own.len())?;
            own.iter().try_for_each(|tag| write!(out, " {tag}"))?;
            match entity.ends {
                Some([start, end]) => writeln!(out, " 2 {} -{}", start + 1, end + 1)?,
                None if dimension == Dimension::Point as usize => writeln!(out)?,
                None => writeln!(out, " 0")?,
            }
        }
        writeln!(out, "$EndEntities")
    }

    fn write_nodes(&self, out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "$Nodes\n{} {1} 1 {1}", self.all().count(), self.points.len())?;
        for (dimension, tag, entity) in self.all() {
            writeln!(out, "{dimension} {tag} 0 {}", entity.nodes.len())?;
            entity.nodes.iter().try_for_each(|node| writeln!(out, "{}", node + 1))?;
            for [x, y, z] in entity.nodes.iter().map(|&node| self.position(node)) {
                writeln!(out, "{x:e} {y:e} {z:e}")?;
            }
        }
        writeln!(out, "$EndNodes")
    }

    /// As Gmsh does, it leaves out the points and lines that are in no group.
    fn write_elements(&self, out: &mut impl Write) -> io::Result<()> {
        let types = if self.middles.is_empty() { [15, 1, 2] } else { [15, 8, 9] };
        let saved = self.all().filter(|(dimension, _, entity)| {
            *dimension == 2 || entity.groups.iter().any(|&group| !self.model.groups[group].is_internal)
        });
        let total: usize = saved.clone().map(|(.., entity)| entity.elements.len()).sum();
        writeln!(out, "$Elements\n{} {total} 1 {total}", saved.clone().count())?;
        let mut numbers = 1..;
        for (dimension, tag, entity) in saved {
            writeln!(out, "{dimension} {tag} {} {}", types[dimension], entity.elements.len())?;
            for (element, number) in entity.elements.iter().zip(&mut numbers) {
                write!(out, "{number}")?;
                element.iter().try_for_each(|node| write!(out, " {}", node + 1))?;
                writeln!(out)?;
            }
        }
        writeln!(out, "$EndElements")
    }
}
