//! Carries a file's groups over to the finished mesh.

use super::edges::Edges;
use super::triangles::Triangles;
use crate::diagnostic::Warning;
use crate::model::{Dimension, Group, Members};
use crate::read::raw::{RawMesh, UNUSED};

/// Takes the groups out of `raw`, and warns there of members that are no part of the mesh.
pub(super) fn resolve(raw: &mut RawMesh, triangles: &Triangles, edges: &Edges) -> Vec<Group> {
    let is_edge = |line: &[u32; 2]| !line.contains(&UNUSED) && edges.joins(*line);
    let mut is_grouped = vec![false; raw.lines.len()];
    let mut empty = Vec::new();
    let mut groups = Vec::new();
    for ((dimension, tag), source) in std::mem::take(&mut raw.groups) {
        let label = || match &source.name {
            Some(name) => format!("\"{name}\""),
            None => tag.to_string(),
        };
        let elements = || source.elements.iter().cloned().flatten();
        let total = elements().count();
        if total == 0 {
            empty.push(label());
        }
        let members = match dimension {
            Dimension::Point => {
                let mut nodes: Vec<_> = elements().map(|index| raw.points[index]).collect();
                nodes.retain(|&node| node != UNUSED);
                if nodes.len() < total {
                    raw.warnings.push(Warning::StrayPoint { group: label() });
                }
                Members::Points(nodes)
            }
            Dimension::Curve => {
                elements().for_each(|index| is_grouped[index] = true);
                let lines: Vec<_> = elements().map(|index| raw.lines[index]).filter(is_edge).collect();
                if lines.len() < total {
                    let (group, stray) = (label(), total - lines.len());
                    raw.warnings.push(Warning::StrayCurve { group, stray, total });
                }
                Members::Edges(lines)
            }
            Dimension::Region => {
                let runs = source.elements.iter();
                Members::Triangles(runs.flat_map(|faces| triangles.of_faces(faces)).collect())
            }
        };
        groups.push(Group::new(source.name, tag, members));
    }

    let stray = (raw.lines.iter().zip(is_grouped))
        .filter(|&(line, is_grouped)| !is_grouped && !is_edge(line))
        .count();
    if stray > 0 {
        raw.warnings.push(Warning::StrayLines(stray));
    }
    if !empty.is_empty() {
        raw.warnings.push(Warning::EmptyGroups(empty));
    }
    groups
}
