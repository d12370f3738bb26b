//! Finds the segments near a point or a triangle in logarithmic time.
//!
//! The boxes of the tree are turned along their longest segment. Upright boxes would all overlap
//! on a comb or a star of long slanted edges, and make the search quadratic.

use crate::geometry::{Point, between, bounds, cross, distance, dot, minus};
use std::ops::Range;

const LEAF_SIZE: usize = 4;
/// A cut leaves more than one in so many segments on each side, which bounds the depth.
const LOPSIDED: usize = 16;

pub(crate) struct SegmentTree {
    /// Segments with their original index, in the order of the leaves.
    segments: Vec<([Point; 2], usize)>,
    /// In preorder.
    nodes: Vec<Node>,
}

struct Node {
    cover: TurnedBox,
    segments: Range<usize>,
    /// The first node that is no descendant.
    next: usize,
}

struct TurnedBox {
    origin: Point,
    axis: Point,
    low: Point,
    high: Point,
}

impl SegmentTree {
    /// Indexes the segments, each with the distance up to which it counts as near.
    pub(crate) fn new(segments: impl Iterator<Item = [Point; 2]>, reach: &impl Fn(usize) -> f64) -> Self {
        let mut tree = Self { segments: segments.zip(0..).collect(), nodes: Vec::new() };
        if !tree.segments.is_empty() {
            tree.grow(0..tree.segments.len(), reach);
        }
        tree
    }

    fn grow(&mut self, range: Range<usize>, reach: &impl Fn(usize) -> f64) {
        let index = self.nodes.len();
        let segments = &mut self.segments[range.clone()];
        self.nodes.push(Node { cover: TurnedBox::around(segments, reach), segments: range.clone(), next: 0 });
        if segments.len() > LEAF_SIZE {
            let middle = |&([a, b], _): &([Point; 2], usize)| between(a, b, 0.5);
            let [low, high] = bounds(&segments.iter().map(middle).collect::<Vec<_>>());
            let k = usize::from(high[1] - low[1] > high[0] - low[0]);
            // A cut through the middle of the space keeps a comb's teeth together, apart from its tips and its
            // back. The median would deal them out to many boxes that each span the whole comb.
            let count = segments.len();
            let below = segments.iter().filter(|one| middle(one)[k] < 0.5 * (low[k] + high[k])).count();
            let half = if below.min(count - below) > count / LOPSIDED { below } else { count / 2 };
            segments.select_nth_unstable_by(half, |a, b| middle(a)[k].total_cmp(&middle(b)[k]));
            self.grow(range.start..range.start + half, reach);
            self.grow(range.start + half..range.end, reach);
        }
        self.nodes[index].next = self.nodes.len();
    }

    /// Every segment near a point or an anticlockwise triangle, and a few more.
    pub(crate) fn near<const N: usize>(&self, shape: [Point; N]) -> impl Iterator<Item = usize> {
        let mut index = 0;
        std::iter::from_fn(move || {
            loop {
                let node = self.nodes.get(index)?;
                if !node.cover.meets(shape) {
                    index = node.next;
                    continue;
                }
                index += 1;
                if node.next == index {
                    return Some(&self.segments[node.segments.clone()]);
                }
            }
        })
        .flatten()
        .map(|&(_, original)| original)
    }
}

impl TurnedBox {
    fn around(segments: &[([Point; 2], usize)], reach: &impl Fn(usize) -> f64) -> Self {
        let mut cover = Self { origin: segments[0].0[0], axis: [1.0, 0.0], low: [0.0; 2], high: [0.0; 2] };
        let mut longest = 0.0;
        for &([a, b], _) in segments {
            let length = distance(a, b);
            if length > longest {
                longest = length;
                cover.axis = minus(b, a).map(|step| step / length);
            }
        }
        for &(ends, original) in segments {
            let reach = reach(original);
            for end in ends.map(|end| cover.local(end)) {
                cover.low = [0, 1].map(|k| cover.low[k].min(end[k] - reach));
                cover.high = [0, 1].map(|k| cover.high[k].max(end[k] + reach));
            }
        }
        cover
    }

    fn local(&self, point: Point) -> Point {
        let offset = minus(point, self.origin);
        [dot(self.axis, offset), cross(self.axis, offset)]
    }

    /// Two convex shapes meet unless a side of one parts them.
    fn meets<const N: usize>(&self, shape: [Point; N]) -> bool {
        let shape = shape.map(|point| self.local(point));
        let [low, high] = bounds(&shape);
        (0..2).all(|k| low[k] <= self.high[k] && high[k] >= self.low[k])
            && (0..N).all(|k| {
                let side = minus(shape[(k + 1) % N], shape[k]);
                let leftmost = [
                    if side[1] > 0.0 { self.low[0] } else { self.high[0] },
                    if side[0] > 0.0 { self.high[1] } else { self.low[1] },
                ];
                cross(side, minus(leftmost, shape[k])) >= 0.0
            })
    }
}
