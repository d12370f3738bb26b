//! Gathers what the sections of any version hold into one raw mesh.

use super::element::{ElementType, Shape};
use super::entities::Entities;
use super::names::Name;
use super::node_tags::NodeTags;
use super::scanner::{Encoding, Scanner, TagType};
use crate::diagnostic::{Allowance, Cause, Limit, Result, Task, Warning};
use crate::model::Dimension;
use crate::read::curves::Entity;
use crate::read::raw::RawMesh;
use hashbrown::HashMap;
use std::ops::Range;

/// What decides an element's groups.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Owner {
    /// A physical tag; 0 is no group.
    Group(i64),
    /// An entity's dimension and tag.
    Entity(usize, i64),
}

/// Elements of one type and owner, as they lie in the file.
pub(super) struct Block {
    pub(super) kind: ElementType,
    pub(super) owner: Owner,
    /// The geometric entity, if the elements are lines; 0 is none.
    pub(super) entity: i64,
    pub(super) tag_type: TagType,
    /// Whether each element's own number is still to come, before its nodes.
    pub(super) is_numbered: bool,
    pub(super) count: usize,
}

/// Consecutive elements of one dimension and one owner.
struct Run {
    dimension: Dimension,
    owner: Owner,
    elements: Range<usize>,
}

pub(super) struct Collector {
    pub(super) entities: Entities,
    pub(super) names: Vec<Name>,
    pub(super) is_periodic: bool,
    tags: NodeTags,
    tag_buffer: Vec<u64>,
    runs: Vec<Run>,
    raw: RawMesh,
    allowance: Allowance,
}

impl Collector {
    pub(super) fn new(file_bytes: usize, allowance: Allowance) -> Self {
        Self {
            entities: Entities::default(),
            names: Vec::new(),
            is_periodic: false,
            tags: NodeTags::new(file_bytes),
            tag_buffer: Vec::new(),
            runs: Vec::new(),
            raw: RawMesh::default(),
            allowance,
        }
    }

    /// By what has been read, and not by what a header announces.
    #[inline]
    fn afford(&self) -> Result<()> {
        let RawMesh { nodes, points, lines, faces, .. } = &self.raw;
        let count = nodes.len() + points.len() + lines.len() + faces.len();
        Ok(self
            .allowance
            .afford(Task::Read, count)
            .map_err(|_| self.allowance.outgrown(Task::Read, count))?)
    }

    pub(super) fn node_count(&self) -> usize {
        self.raw.nodes.len()
    }

    /// Reads the coordinates of the node `tag`. Files that were joined may repeat a node.
    #[inline]
    pub(super) fn read_node(&mut self, scanner: &mut Scanner, tag: u64) -> Result<()> {
        let position = scanner.position()?;
        let nodes = &mut self.raw.nodes;
        match self.tags.get(tag) {
            Some(index) if nodes[index as usize] == position => {}
            Some(_) => return Err(scanner.error(Cause::NodeRedefined(tag))),
            None => {
                self.tags.insert(tag, nodes.len() as u32);
                nodes.push(position);
                scanner.check(Limit::Nodes, nodes.len() as u64)?;
                self.afford()?;
            }
        }
        Ok(())
    }

    /// Reads elements that follow one another, and keeps their corners.
    pub(super) fn read_elements(&mut self, scanner: &mut Scanner, block: Block) -> Result<()> {
        let Block { kind, owner, entity, tag_type, is_numbered, count } = block;
        let first_node = usize::from(is_numbered);
        let stride = first_node + kind.nodes;
        // Only in a binary file does an element's place follow from its position in a batch.
        let batch = if scanner.encoding == Encoding::Ascii { 1 } else { 256 };
        let (dimension, start) = self.listed(kind.shape);
        scanner.check(Limit::Elements, (start + count) as u64)?;

        let mut tags = std::mem::take(&mut self.tag_buffer);
        let mut left = count;
        while left > 0 {
            tags.resize(left.min(batch) * stride, 0);
            left -= left.min(batch);
            let tag_bytes = scanner.tags(tag_type, &mut tags)?;
            let offsets = (0..).map(|k| scanner.offset() + k * stride * tag_bytes);
            let added = (tags.chunks_exact(stride).zip(offsets)).try_for_each(|(record, offset)| {
                self.add(kind, &record[first_node..], offset).map_err(|tag| (tag, offset))
            });
            if let Err((tag, offset)) = added {
                scanner.point_at(offset);
                return Err(scanner.error(Cause::MissingNode(tag)));
            }
            self.afford()?;
        }
        self.tag_buffer = tags;

        if kind.shape == Shape::Line {
            self.raw.drawing.of_lines.resize(start + count, entity);
        }
        let elements = start..start + count;
        match self.runs.last_mut() {
            Some(run) if (run.dimension, run.owner) == (dimension, owner) => run.elements.end = elements.end,
            _ => self.runs.push(Run { dimension, owner, elements }),
        }
        Ok(())
    }

    /// The shape's dimension, and how many elements of that dimension there are.
    fn listed(&self, shape: Shape) -> (Dimension, usize) {
        match shape {
            Shape::Point => (Dimension::Point, self.raw.points.len()),
            Shape::Line => (Dimension::Curve, self.raw.lines.len()),
            Shape::Triangle | Shape::Quadrangle => (Dimension::Region, self.raw.faces.len()),
        }
    }

    /// The error is the tag of a corner that is no node.
    #[inline]
    fn add(&mut self, kind: ElementType, tags: &[u64], offset: usize) -> Result<(), u64> {
        let shape = kind.shape;
        let corner = |k: usize| self.tags.get(tags[k]).ok_or(tags[k]);
        let raw = &mut self.raw;
        match shape {
            Shape::Point => raw.points.push(corner(0)?),
            Shape::Line => raw.lines.push([corner(0)?, corner(1)?]),
            Shape::Triangle | Shape::Quadrangle => {
                raw.faces.push([corner(0)?, corner(1)?, corner(2)?, corner(shape as usize - 1)?]);
                raw.face_offsets.push(offset);
            }
        }
        if kind.inner > 0 {
            self.add_inner_nodes(kind, tags);
        }
        Ok(())
    }

    /// Notes the shape of each edge of a higher-order element, if its nodes are all there.
    fn add_inner_nodes(&mut self, kind: ElementType, tags: &[u64]) {
        let (corners, rest) = tags.split_at(kind.shape as usize);
        let mut nodes = Vec::with_capacity(kind.inner + 2);
        for (k, inner) in rest.chunks_exact(kind.inner).take(corners.len()).enumerate() {
            let along = [&corners[k]].into_iter().chain(inner).chain([&corners[(k + 1) % corners.len()]]);
            nodes.clear();
            nodes.extend(along.filter_map(|&tag| self.tags.get(tag)));
            if nodes.len() == kind.inner + 2 {
                self.raw.drawing.add_edge(&nodes, &self.raw.nodes);
            }
        }
    }

    /// Notes that the nodes read since there were `first` lie on a point or inside a curve.
    pub(super) fn place_nodes(&mut self, first: usize, entity: Entity) {
        self.raw.drawing.of_nodes.extend((first..self.raw.nodes.len()).map(|node| (node as u32, entity)));
    }

    pub(super) fn finish(mut self) -> RawMesh {
        self.fill_groups();
        self.name_groups();
        let warnings = &mut self.raw.warnings;
        warnings.extend(self.is_periodic.then_some(Warning::Periodic));
        warnings.extend(self.entities.missing_partitions());
        self.raw.drawing.points = self.entities.points;
        self.raw.drawing.extents = self.entities.curve_extents;
        self.raw
    }

    fn fill_groups(&mut self) {
        for run in &self.runs {
            let tags = match &run.owner {
                Owner::Group(0) => &[],
                Owner::Group(tag) => std::slice::from_ref(tag),
                &Owner::Entity(dimension, tag) => self.entities.groups(dimension, tag),
            };
            for tag in tags {
                // The sign only says that the entity is reversed in the group.
                let key = (run.dimension, tag.saturating_abs());
                let group = self.raw.groups.entry(key).or_default();
                group.elements.push(run.elements.clone());
            }
        }
    }

    fn name_groups(&mut self) {
        let mut of_any_dimension = HashMap::new();
        for name in self.names.drain(..).filter(|name| !name.text.is_empty()) {
            let dimension = match name.dimension {
                Some(0) => Dimension::Point,
                Some(1) => Dimension::Curve,
                Some(2) => Dimension::Region,
                Some(_) => continue,
                None => {
                    of_any_dimension.insert(name.tag, name.text);
                    continue;
                }
            };
            let group = self.raw.groups.entry((dimension, name.tag)).or_default();
            group.name = Some(name.text);
        }
        for ((_, tag), group) in &mut self.raw.groups {
            if group.name.is_none() {
                group.name = of_any_dimension.get(tag).cloned();
            }
        }
    }
}
