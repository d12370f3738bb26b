//! Makes the model from the faces that are inside.

use super::arrangement::Arrangement;
use super::inside::Slits;
use super::triangulation::{Edge, Fill, Triangulation, ends, fill_left_of, line};
use crate::diagnostic::{Cause, Result, Spot};
use crate::geometry::{Point, corners, is_degenerate, signed_area};
use crate::model::{CurvedEdge, Group, Members, Model, Origin, Segment};
use spade::Triangulation as _;
use std::collections::BTreeMap;

type Marked = BTreeMap<i64, Vec<[u32; 2]>>;

struct Nodes {
    points: Vec<Point>,
    /// For each directed edge with the inside on its left, the node at its start.
    at_start: Vec<u32>,
}

pub(super) fn model(
    triangulation: &Triangulation,
    arrangement: &Arrangement,
    slits: &Slits,
) -> Result<Model> {
    let nodes = Nodes::of(triangulation, slits);
    let mut triangles = Vec::new();
    let mut regions = BTreeMap::<i64, Vec<u32>>::new();
    for face in triangulation.cdt.inner_faces() {
        let Fill::Inside(region) = *face.data() else {
            continue;
        };
        let triangle = face.adjacent_edges().map(|edge| nodes.start(edge));
        let shape = corners(&nodes.points, triangle);
        if is_degenerate(shape) || signed_area(shape) < 0.0 {
            return Err(Cause::TooFine(Spot::Flat(shape[0])).into());
        }
        if let Some(tag) = region {
            regions.entry(tag).or_default().push(triangles.len() as u32);
        }
        triangles.push(triangle);
    }

    let (marked, curves) = edges(triangulation, arrangement, &nodes);
    let groups = (marked.into_iter().map(|(tag, edges)| (tag, Members::Edges(edges))))
        .chain(regions.into_iter().map(|(tag, faces)| (tag, Members::Triangles(faces))))
        .map(|(tag, members)| Group::new(None, tag, members))
        .collect();
    Ok(Model { groups, ..Model::bare(nodes.points, triangles, Origin::Outline) }.with_curves(curves))
}

/// The edges with each marker, and those that are arcs.
fn edges(
    triangulation: &Triangulation,
    arrangement: &Arrangement,
    nodes: &Nodes,
) -> (Marked, Vec<CurvedEdge>) {
    let (mut marked, mut curves) = (Marked::new(), Vec::new());
    for edge in triangulation.cdt.directed_edges().filter(|&edge| fill_left_of(edge).is_inside()) {
        let Some(piece) = triangulation.piece_of(edge).map(|index| &arrangement.pieces[index]) else {
            continue;
        };
        let is_forward = ends(edge) == piece.ends;
        let ends = [nodes.start(edge), nodes.start(edge.next())];
        curves.extend(CurvedEdge::of(
            ends,
            Segment::arc(line(edge), if is_forward { piece.turn } else { -piece.turn }),
        ));
        // Of the two sides of an inner edge, a link takes the one on its left.
        let is_inner = fill_left_of(edge.rev()).is_inside();
        for used in piece.uses.iter().filter(|used| !is_inner || used.is_forward == is_forward) {
            if let Some(tag) = arrangement.links[used.link].marker {
                marked.entry(tag).or_default().push(ends);
            }
        }
    }
    (marked, curves)
}

impl Nodes {
    /// One node for each vertex with a face inside; on a slit, one for each side.
    fn of(triangulation: &Triangulation, slits: &Slits) -> Self {
        let mut points = Vec::new();
        let mut at_start = vec![0; triangulation.cdt.num_directed_edges()];
        let is_slit = |edge: Edge| triangulation.piece_of(edge).is_some_and(|piece| slits.contains(&piece));
        for vertex in triangulation.cdt.vertices() {
            let mut fan: Vec<_> = vertex.out_edges().collect();
            let slit = fan.iter().position(|&edge| is_slit(edge));
            fan.rotate_left(slit.unwrap_or_default());
            fan.retain(|&edge| fill_left_of(edge).is_inside());
            for (k, &edge) in fan.iter().enumerate() {
                let follows_gap = !fill_left_of(edge.rev()).is_inside();
                if k == 0 || slit.is_some() && (follows_gap || is_slit(edge)) {
                    points.push(vertex.data().0);
                }
                at_start[edge.index()] = points.len() as u32 - 1;
            }
        }
        Self { points, at_start }
    }

    fn start(&self, edge: Edge) -> u32 {
        self.at_start[edge.index()]
    }
}
