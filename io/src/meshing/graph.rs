//! Joins an outline's segments where they meet up to rounding.
//!
//! A circle closed by `sin(2 pi)`, or a wall that ends on a slanted one, misses by a last digit.
//! Taken exactly, that would be a crossing, or a gap for a region to leak through.

use super::outline::{Link, Outline};
use crate::diagnostic::{Cause, Limit, Location, Result, SMALLEST_POLYGON};
use crate::geometry::segment_tree::SegmentTree;
use crate::geometry::{
    Point, between, bounds, distance, distance_to_segment, foot, minus, rounding, undirected,
};
use hashbrown::HashMap;

/// Points closer than this share of the outline's size are one point.
const SNAP: f64 = 1e-10;

pub(super) struct Graph {
    pub(super) vertices: Vec<Point>,
    pub(super) pieces: Vec<Piece>,
    /// Into `pieces`, by the `undirected` ends.
    pub(super) piece_between: HashMap<[usize; 2], usize>,
    /// The distance under which points were merged.
    pub(super) tolerance: f64,
    /// Those of the outline that have a length, each with its group as the marker.
    pub(super) segments: Vec<Link>,
}

/// A stretch of one or more segments with no vertex inside it.
pub(super) struct Piece {
    pub(super) ends: [usize; 2],
    /// Never empty.
    pub(super) uses: Vec<Use>,
}

#[derive(Clone)]
pub(super) struct Use {
    pub(super) segment: usize,
    /// Whether the segment runs from the piece's first end to its second.
    pub(super) is_forward: bool,
}

impl Graph {
    pub(super) fn of(outline: &Outline) -> Result<Self> {
        let [low, high] = bounds(&outline.vertices);
        let size = distance(low, high);
        if outline.vertices.len() < 3 || low == high {
            return Err(Cause::NoArea.into());
        } else if size < SMALLEST_POLYGON {
            return Err(Cause::TinyPolygon.into());
        }
        let mut graph = Self {
            vertices: Vec::new(),
            pieces: Vec::new(),
            piece_between: HashMap::new(),
            tolerance: SNAP * size + rounding(&[low, high]),
            segments: Vec::new(),
        };
        let merged = graph.merge_vertices(&outline.vertices, low);
        let (mut number, mut is_numbered) = (0, false);
        for &segment in &outline.segments {
            let ends = segment.ends.map(|end| merged[end]);
            is_numbered &= segment.is_sequel;
            if ends[0] != ends[1] {
                number += i64::from(!std::mem::replace(&mut is_numbered, true));
                let marker = if outline.seeds.is_some() { segment.marker } else { Some(number) };
                graph.segments.push(Link { ends, marker, ..segment });
            }
        }
        if graph.is_straight() {
            return Err(Cause::NoArea.into());
        }
        graph.cut_segments()?;
        graph.halve_slits();
        Ok(graph)
    }

    pub(super) fn positions(&self, ends: [usize; 2]) -> [Point; 2] {
        ends.map(|end| self.vertices[end])
    }

    pub(super) fn place(&self, piece: &Piece) -> Location {
        self.segments[piece.uses[0].segment].place
    }

    /// The angle that a piece turns through, if all its segments have that shape between its ends.
    pub(super) fn turn(&self, piece: &Piece) -> Option<f64> {
        let turn = |used: &Use| {
            let Link { ends, turn, .. } = self.segments[used.segment];
            let is_whole = undirected(ends) == undirected(piece.ends);
            (turn == 0.0 || is_whole).then_some(if used.is_forward { turn } else { -turn })
        };
        let first = turn(&piece.uses[0])?;
        let is_alike = |used| turn(used).is_some_and(|other| (other - first).abs() <= 1e-6 * first.abs());
        piece.uses.iter().all(is_alike).then_some(first)
    }

    /// Keeps the first of each cluster, and gives the new index of every point.
    fn merge_vertices(&mut self, points: &[Point], origin: Point) -> Vec<usize> {
        // A cell's diagonal is the tolerance, so it holds one kept point, with others two cells off.
        let width = self.tolerance / std::f64::consts::SQRT_2;
        let mut kept = HashMap::with_capacity(points.len());
        let mut merged = Vec::with_capacity(points.len());
        for &point in points {
            let [x, y] = minus(point, origin).map(|offset| (offset / width) as i64);
            let twin = (x - 2..=x + 2)
                .flat_map(|x| (y - 2..=y + 2).map(move |y| [x, y]))
                .filter_map(|cell| kept.get(&cell).copied())
                .find(|&index: &usize| distance(self.vertices[index], point) <= self.tolerance);
            merged.push(twin.unwrap_or_else(|| {
                kept.insert([x, y], self.vertices.len());
                self.vertices.push(point);
                self.vertices.len() - 1
            }));
        }
        merged
    }

    fn is_straight(&self) -> bool {
        let farthest = |from: Point| {
            let points = self.vertices.iter().copied();
            points.max_by(|&a, &b| distance(from, a).total_cmp(&distance(from, b))).unwrap_or(from)
        };
        let start = farthest(self.vertices[0]);
        let span = [start, farthest(start)];
        self.vertices.len() < 3
            || (self.vertices.iter()).all(|&point| distance_to_segment(span, point) <= self.tolerance)
    }

    /// Cuts each segment at the vertices that lie on it.
    fn cut_segments(&mut self) -> Result<()> {
        let lines = self.segments.iter().map(|segment| self.positions(segment.ends));
        let tree = SegmentTree::new(lines, &|_| self.tolerance);
        let mut stops = vec![Vec::new(); self.segments.len()];
        let mut stop_count = 0;
        for (vertex, &point) in self.vertices.iter().enumerate() {
            for segment in tree.near([point]) {
                let ends = self.segments[segment].ends;
                let line = self.positions(ends);
                if !ends.contains(&vertex) && distance_to_segment(line, point) <= self.tolerance {
                    stops[segment].push((foot(line, point), vertex));
                    stop_count += 1;
                }
            }
            Limit::PolygonItems.check(stop_count)?;
        }
        for (segment, mut stops) in stops.into_iter().enumerate() {
            stops.sort_by(|a, b| a.0.total_cmp(&b.0));
            let [mut from, end] = self.segments[segment].ends;
            for to in stops.into_iter().map(|(_, vertex)| vertex).chain([end]) {
                self.add_piece([from, to], segment);
                from = to;
            }
        }
        Ok(())
    }

    /// A straight crack between two tips needs a node in its middle to open at.
    fn halve_slits(&mut self) {
        let mut degrees = vec![0; self.vertices.len()];
        self.pieces.iter().flat_map(|piece| piece.ends).for_each(|end| degrees[end] += 1);
        for index in 0..self.pieces.len() {
            let piece = &self.pieces[index];
            let polygon = |used: &Use| self.segments[used.segment].polygon;
            if !matches!(&piece.uses[..], [one, other] if polygon(one) == polygon(other))
                || piece.ends.iter().any(|&end| degrees[end] > 1)
                || self.turn(piece) != Some(0.0)
            {
                continue;
            }
            let ([from, to], middle, uses) = (piece.ends, self.vertices.len(), piece.uses.clone());
            self.vertices.push(between(self.vertices[from], self.vertices[to], 0.5));
            self.piece_between.remove(&undirected([from, to]));
            self.piece_between.extend([([from, middle], index), ([to, middle], self.pieces.len())]);
            self.pieces[index].ends[1] = middle;
            self.pieces.push(Piece { ends: [middle, to], uses });
        }
    }

    fn add_piece(&mut self, ends: [usize; 2], segment: usize) {
        let index = *self.piece_between.entry(undirected(ends)).or_insert_with(|| {
            self.pieces.push(Piece { ends, uses: Vec::new() });
            self.pieces.len() - 1
        });
        let piece = &mut self.pieces[index];
        let is_forward = piece.ends == ends;
        piece.uses.push(Use { segment, is_forward });
    }
}
