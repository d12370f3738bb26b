//! Finds polygons that were meant to touch, but that rounded coordinates have moved apart.

use super::arrangement::{Arrangement, Piece};
use crate::diagnostic::{Spot, Warning};
use crate::geometry::distance;
use crate::geometry::segment_tree::SegmentTree;

/// A gap under this share of the edges beside it is a hairline.
const HAIRLINE: f64 = 1e-4;

pub(super) fn find(arrangement: &Arrangement, is_rim: impl Fn(&Piece) -> bool) -> Option<Warning> {
    let polygon = |piece: &Piece| arrangement.polygon(&piece.uses[0]);
    let rim: Vec<_> = arrangement.pieces.iter().filter(|piece| is_rim(piece)).collect();
    if rim.windows(2).all(|pair| polygon(pair[0]) == polygon(pair[1])) {
        return None;
    }
    let line = |piece: &Piece| arrangement.positions(piece.ends);
    let reach = |piece: &Piece| HAIRLINE * distance(line(piece)[0], line(piece)[1]);
    // A short edge at a vertex shows that a small distance there is meant, as at the end of a foil.
    let mut reaches = vec![f64::INFINITY; arrangement.vertices.len()];
    for piece in &arrangement.pieces {
        piece.ends.iter().for_each(|&end| reaches[end] = reaches[end].min(reach(piece)));
    }
    let tree = SegmentTree::new(rim.iter().map(|piece| line(piece)), &|index| {
        reach(rim[index]) + arrangement.arc(rim[index]).sagitta()
    });
    rim.iter().flat_map(|piece| piece.ends.map(|end| (polygon(piece), end))).find_map(|(own, vertex)| {
        let point = arrangement.vertices[vertex];
        let others = tree.near([point]).map(|index| rim[index]);
        others.filter(|other| polygon(other) != own && !other.ends.contains(&vertex)).find_map(|other| {
            let width = arrangement.arc(other).distance_to(point);
            (width < reaches[vertex].min(reach(other)))
                .then_some(Warning::Gap { spot: Spot::Flat(point), width })
        })
    })
}
