//! A model as a Gmsh mesh of format 4.1, from which a reader finds the same groups and curves.
//!
//! Each line, arc or smooth curve is an entity. With curved edges, the elements are of fourth order, which
//! proves an arc to any reader, and a last section has those edges exactly.

use crate::diagnostic::printable;
use crate::geometry::{Point, between, bounds, minus, moved, sides, undirected};
use crate::model::{Dimension, Model, Shape, Walls, paths};
use crate::read::EXACT_CURVES;
use hashbrown::{HashMap, HashSet};
use std::collections::BTreeMap;
use std::io::{self, BufWriter, Write};

/// Where the inner nodes of an edge of fourth order lie.
const ALONG_EDGE: [f64; 3] = [0.25, 0.5, 0.75];
/// And those of a triangle, as the weights of its corners.
const INSIDE: [[f64; 3]; 3] = [[0.5, 0.25, 0.25], [0.25, 0.5, 0.25], [0.25, 0.25, 0.5]];
/// Gmsh's element types by dimension, of first and of fourth order.
const STRAIGHT_TYPES: [u8; 3] = [15, 1, 2];
const CURVED_TYPES: [u8; 3] = [15, 27, 23];
/// The physical surface of the triangles that are in no region. Gmsh and meshio need one.
const UNGROUPED: &str = "domain";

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
    /// The model's points, and then those inside its edges and triangles.
    points: Vec<Point>,
    /// The nodes inside each edge, from its lower end on.
    inner: HashMap<[u32; 2], [u32; 3]>,
    is_placed: HashSet<u32>,
    /// By dimension.
    entities: [Vec<Entity>; 3],
}

pub(crate) fn write_msh(model: &Model, out: impl Write) -> io::Result<()> {
    let (layout, mut out) = (Layout::of(model), BufWriter::new(out));
    let tags = physical_tags(model);
    let is_ungrouped = |surface: &Entity| surface.groups.iter().all(|&group| group >= tags.len());
    let spare = (1..).find(|tag| !tags.contains(tag)).filter(|_| layout.entities[2].iter().any(is_ungrouped));
    writeln!(out, "$MeshFormat\n4.1 0 8\n$EndMeshFormat")?;
    write_names(model, &tags, spare, &mut out)?;
    layout.write_entities(&tags, spare, &mut out)?;
    layout.write_nodes(&mut out)?;
    layout.write_elements(&mut out)?;
    write_exact_curves(model, &mut out)?;
    out.flush()
}

fn write_exact_curves(model: &Model, out: &mut impl Write) -> io::Result<()> {
    if model.curves.is_empty() {
        return Ok(());
    }
    writeln!(out, "${EXACT_CURVES}\n{}", model.points.len())?;
    for curve in &model.curves {
        let ends = curve.ends.map(|end| model.points[end as usize]);
        let shape = match &curve.shape {
            Shape::Straight => continue,
            Shape::Arc(angle) => std::slice::from_ref(angle),
            Shape::Bezier(inner) => inner.as_flattened(),
        };
        let numbers = [ends.as_flattened(), &[curve.doubt], shape].concat();
        writeln!(out, "{}", Vec::from_iter(numbers.iter().map(|number| format!("{number:e}"))).join(" "))?;
    }
    writeln!(out, "$End{EXACT_CURVES}")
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
fn write_names(model: &Model, tags: &[i64], spare: Option<i64>, out: &mut impl Write) -> io::Result<()> {
    let named = model.groups().iter().zip(tags).filter_map(|(group, &tag)| {
        let name = group.name.clone().or_else(|| (tag != group.tag).then(|| group.tag.to_string()))?;
        Some(format!("{} {tag} \"{}\"\n", group.dimension() as u8, printable(&name).replace('"', "'")))
    });
    let is_free = model.groups().iter().all(|group| group.name() != Some(UNGROUPED));
    let ungrouped = spare.filter(|_| is_free).map(|tag| format!("2 {tag} \"{UNGROUPED}\"\n"));
    let lines: Vec<_> = named.chain(ungrouped).collect();
    writeln!(out, "$PhysicalNames\n{}\n{}$EndPhysicalNames", lines.len(), lines.concat())
}

/// A point inside a triangle, moved by a share of each side's bulge.
fn blended(model: &Model, corners: [u32; 3], weights: [f64; 3]) -> Point {
    (0..3).fold([0.0; 2], |point, side| {
        let (from, to) = (weights[side], weights[(side + 1) % 3]);
        let (segment, t) = (model.segment([corners[side], corners[(side + 1) % 3]]), 0.5 * (1.0 + to - from));
        let bulge = minus(segment.at(t), between(segment.ends[0], segment.ends[1], t));
        moved(moved(point, segment.ends[0], from), bulge, from * to / (t * (1.0 - t)))
    })
}

impl<'a> Layout<'a> {
    fn of(model: &'a Model) -> Self {
        let mut layout = Self {
            model,
            points: model.points.clone(),
            inner: HashMap::new(),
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
        if !self.model.curves.is_empty() {
            edges.iter().for_each(|&edge| element.extend(self.nodes_inside(edge)));
            if let Ok(triangle) = corners.try_into() {
                element.extend(INSIDE.map(|weights| self.add_node(blended(self.model, triangle, weights))));
            }
        }
        entity.nodes.extend(element.iter().filter(|&&node| self.is_placed.insert(node)));
        entity.elements.push(element);
    }

    fn add_node(&mut self, point: Point) -> u32 {
        self.points.push(point);
        self.points.len() as u32 - 1
    }

    /// In order along the edge.
    fn nodes_inside(&mut self, edge: [u32; 2]) -> [u32; 3] {
        let ends = undirected(edge);
        let [first, middle, last] = self.inner.get(&ends).copied().unwrap_or_else(|| {
            let segment = self.model.segment(ends);
            let nodes = ALONG_EDGE.map(|t| self.add_node(segment.at(t)));
            self.inner.insert(ends, nodes);
            nodes
        });
        if ends == edge { [first, middle, last] } else { [last, middle, first] }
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

    fn write_entities(&self, tags: &[i64], spare: Option<i64>, out: &mut impl Write) -> io::Result<()> {
        let [points, curves, surfaces] = self.entities.each_ref().map(Vec::len);
        writeln!(out, "$Entities\n{points} {curves} {surfaces} 0")?;
        for (dimension, tag, entity) in self.all() {
            write!(out, "{tag}")?;
            let extent =
                bounds(&Vec::from_iter(entity.elements.iter().flatten().map(|&node| self.position(node))));
            let corners = if dimension == Dimension::Point as usize { &extent[..1] } else { &extent };
            corners.as_flattened().iter().try_for_each(|value| write!(out, " {value:e}"))?;
            let mut own: Vec<_> =
                entity.groups.iter().filter_map(|&group| tags.get(group).copied()).collect();
            own.extend(spare.filter(|_| own.is_empty() && dimension == Dimension::Region as usize));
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
        let types = if self.inner.is_empty() { STRAIGHT_TYPES } else { CURVED_TYPES };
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
