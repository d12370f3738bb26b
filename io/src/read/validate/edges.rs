//! The edges of a mesh, by a counting sort on their lower node.

use crate::geometry::{Point, between, corners, sides};

/// A node's list of sides is sorted only if it is longer than this, which few are.
const SHORT_LIST: usize = 32;

/// Triangles use their nodes in no order. Fetching for so many triangles before using the results
/// lets the waits for memory overlap.
pub(super) const BATCH: usize = 1024;

/// A triangle that covers another, and a point close to both.
pub(super) struct Overlap {
    pub(super) triangle: usize,
    pub(super) near: Point,
}

pub(super) struct Edges {
    /// Where the sides of each lower node begin in `sides`; then the total.
    first: Vec<u32>,
    /// Twice the higher node, plus 1 if the side runs down from it.
    sides: Vec<u32>,
    boundary: Vec<BoundaryEdge>,
}

/// An edge with a triangle on its left only.
pub(super) struct BoundaryEdge {
    pub(super) ends: [u32; 2],
    pub(super) triangle: usize,
}

/// The lower node, and the side's entry under it.
fn key([from, to]: [u32; 2]) -> (usize, u32) {
    (from.min(to) as usize, from.max(to) << 1 | u32::from(from > to))
}

/// The inverse of `key`.
fn side(lower: usize, entry: u32) -> [u32; 2] {
    let (lower, higher) = (lower as u32, entry >> 1);
    if entry & 1 == 0 { [lower, higher] } else { [higher, lower] }
}

impl Edges {
    /// Fails where two anticlockwise triangles lie on the same side of an edge.
    pub(super) fn of(triangles: &[[u32; 3]], points: &[Point]) -> Result<Self, Overlap> {
        let mut edges = Self::sorted(triangles, points.len());
        let starts_boundary =
            (edges.boundary_starts()).map_err(|ends| overlap_at(ends, triangles, points))?;
        for (triangle, &nodes) in triangles.iter().enumerate() {
            for ends @ [from, to] in sides(nodes) {
                if starts_boundary[from as usize] && !edges.has_side([to, from]) {
                    edges.boundary.push(BoundaryEdge { ends, triangle });
                }
            }
        }
        Ok(edges)
    }

    /// Whether a boundary edge starts at each node. The error is a side that occurs twice.
    fn boundary_starts(&self) -> Result<Vec<bool>, [u32; 2]> {
        const BOTH_WAYS: u8 = 0b11;
        let node_count = self.first.len() - 1;
        let mut starts = vec![false; node_count];
        // The directions in which the lower node at hand is joined to each higher one.
        let mut ways = vec![0_u8; node_count];
        for lower in 0..node_count {
            let entries = self.under(lower);
            for &entry in entries {
                let (seen, way) = (&mut ways[entry as usize >> 1], 1 << (entry & 1));
                if *seen & way != 0 {
                    return Err(side(lower, entry));
                }
                *seen |= way;
            }
            for &entry in entries {
                let seen = std::mem::take(&mut ways[entry as usize >> 1]);
                // Zero is the second side of an inner edge.
                if (1..BOTH_WAYS).contains(&seen) {
                    starts[side(lower, entry)[0] as usize] = true;
                }
            }
        }
        Ok(starts)
    }

    fn sorted(triangles: &[[u32; 3]], node_count: usize) -> Self {
        let mut first = vec![0; node_count + 1];
        for &triangle in triangles {
            for (lower, _) in sides(triangle).map(key) {
                first[lower] += 1;
            }
        }
        let mut total = 0;
        for count in &mut first {
            total += *count;
            *count = total;
        }
        // Filling each list from its end leaves `first` at its start.
        let mut entries = vec![0; total as usize];
        let mut batch = Vec::with_capacity(3 * BATCH);
        for chunk in triangles.chunks(BATCH) {
            for &triangle in chunk {
                batch.extend(sides(triangle).map(key).map(|(lower, entry)| {
                    first[lower] -= 1;
                    (first[lower], entry)
                }));
            }
            for (slot, entry) in batch.drain(..) {
                entries[slot as usize] = entry;
            }
        }
        for range in first.windows(2).filter(|range| (range[1] - range[0]) as usize > SHORT_LIST) {
            entries[range[0] as usize..range[1] as usize].sort_unstable();
        }
        Self { first, sides: entries, boundary: Vec::new() }
    }

    fn under(&self, lower: usize) -> &[u32] {
        &self.sides[self.first[lower] as usize..self.first[lower + 1] as usize]
    }

    fn has_side(&self, ends: [u32; 2]) -> bool {
        let (lower, entry) = key(ends);
        match self.under(lower) {
            short if short.len() <= SHORT_LIST => short.contains(&entry),
            long => long.binary_search(&entry).is_ok(),
        }
    }

    pub(super) fn joins(&self, [a, b]: [u32; 2]) -> bool {
        self.has_side([a, b]) || self.has_side([b, a])
    }

    pub(super) fn boundary(&self) -> &[BoundaryEdge] {
        &self.boundary
    }
}

fn overlap_at(ends: [u32; 2], triangles: &[[u32; 3]], points: &[Point]) -> Overlap {
    let [a, b] = corners(points, ends);
    let triangle = triangles.iter().rposition(|&nodes| sides(nodes).contains(&ends));
    Overlap { triangle: triangle.unwrap_or_default(), near: between(a, b, 0.5) }
}
