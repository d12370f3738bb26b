//! A mesh as a file lists it, before any check.

use super::curves::Drawing;
use crate::diagnostic::Warning;
use crate::model::Dimension;
use std::collections::BTreeMap;
use std::ops::Range;

/// The new index of a node that belongs to no triangle.
pub(super) const UNUSED: u32 = u32::MAX;

/// Elements as they stand in a file, with indices into `nodes`.
#[derive(Default)]
pub(super) struct RawMesh {
    pub(super) nodes: Vec<[f64; 3]>,
    pub(super) points: Vec<u32>,
    pub(super) lines: Vec<[u32; 2]>,
    /// A triangle repeats its last corner.
    pub(super) faces: Vec<[u32; 4]>,
    /// Where each face stands in the file.
    pub(super) face_offsets: Vec<usize>,
    pub(super) groups: BTreeMap<(Dimension, i64), RawGroup>,
    pub(super) drawing: Drawing,
    pub(super) warnings: Vec<Warning>,
}

#[derive(Default)]
pub(super) struct RawGroup {
    pub(super) name: Option<String>,
    /// Indices into the points, lines or faces.
    pub(super) elements: Vec<Range<usize>>,
}

impl RawMesh {
    /// Keeps the corners of faces, in their order.
    pub(super) fn drop_unused_nodes(&mut self) {
        let mut new_index = vec![UNUSED; self.nodes.len()];
        for &node in self.faces.as_flattened() {
            new_index[node as usize] = 0;
        }
        let mut kept = 0;
        for (old, new) in new_index.iter_mut().enumerate() {
            if *new != UNUSED {
                *new = kept as u32;
                self.nodes[kept] = self.nodes[old];
                kept += 1;
            }
        }
        if kept < self.nodes.len() {
            self.nodes.truncate(kept);
            let lines = self.lines.as_flattened_mut();
            let faces = self.faces.as_flattened_mut();
            for node in self.points.iter_mut().chain(lines).chain(faces) {
                *node = new_index[*node as usize];
            }
            self.drawing.renumber(&new_index);
        }
    }
}
