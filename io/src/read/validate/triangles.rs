//! Turns faces into anticlockwise triangles, each once, and remembers which came from which.

use crate::geometry::{Point, bounds, corners, distance, is_degenerate, longest_side, rounding, signed_area};
use hashbrown::HashMap;
use std::ops::Range;

pub(super) struct Triangles {
    pub(super) nodes: Vec<[u32; 3]>,
    /// The faces that gave two triangles, in order.
    quadrangles: Vec<usize>,
    /// The index of each triangle after repeats were merged, if they were.
    merged: Option<Vec<u32>>,
}

impl Triangles {
    /// The error is the index of a face that has no area or is twisted.
    pub(super) fn split(faces: &[[u32; 4]], points: &[Point]) -> Result<Self, usize> {
        let mut nodes = Vec::with_capacity(faces.len());
        let mut quadrangles = Vec::new();
        for (index, &face) in faces.iter().enumerate() {
            match as_triangle(face) {
                Some(triangle) => nodes.push(triangle),
                None => {
                    nodes.extend(halves(face, points).ok_or(index)?);
                    quadrangles.push(index);
                }
            }
        }
        // A loop this short lets the processor fetch the corners of many triangles at once.
        let areas: Vec<_> = nodes.iter().map(|&nodes| signed_area(corners(points, nodes))).collect();
        let mut triangles = Self { nodes, quadrangles, merged: None };
        triangles.orient(points, &areas).map_err(|triangle| triangles.face_of(triangle))?;
        Ok(triangles)
    }

    /// The error is the index of a degenerate triangle.
    fn orient(&mut self, points: &[Point], areas: &[f64]) -> Result<(), usize> {
        let [low, high] = bounds(points);
        let surely_sound = (rounding(&[low, high]) * distance(low, high)).max(f64::MIN_POSITIVE);
        for (index, (nodes, &area)) in self.nodes.iter_mut().zip(areas).enumerate() {
            if area < 0.0 {
                nodes.swap(1, 2);
            }
            if area.abs() <= surely_sound && is_degenerate(corners(points, *nodes)) {
                return Err(index);
            }
        }
        Ok(())
    }

    pub(super) fn merge_repeats(&mut self) {
        let mut seen = HashMap::with_capacity(self.nodes.len());
        let mut merged = Vec::with_capacity(self.nodes.len());
        for old in 0..self.nodes.len() {
            let mut key = self.nodes[old];
            key.sort_unstable();
            let next = seen.len();
            merged.push(*seen.entry(key).or_insert_with(|| {
                self.nodes[next] = self.nodes[old];
                next as u32
            }));
        }
        self.nodes.truncate(seen.len());
        self.merged = Some(merged);
    }

    pub(super) fn of_faces(&self, faces: &Range<usize>) -> impl Iterator<Item = u32> + use<'_> {
        (self.first_of(faces.start)..self.first_of(faces.end))
            .map(|index| self.merged.as_ref().map_or(index as u32, |merged| merged[index]))
    }

    /// The face's first triangle, before repeats were merged.
    fn first_of(&self, face: usize) -> usize {
        face + self.quadrangles.partition_point(|&other| other < face)
    }

    /// Searches all faces: for error messages only.
    pub(super) fn face_of(&self, triangle: usize) -> usize {
        let split_count = self.merged.as_ref().map_or(self.nodes.len(), Vec::len);
        (0..split_count - self.quadrangles.len())
            .find(|&face| self.of_faces(&(face..face + 1)).any(|index| index as usize == triangle))
            .unwrap_or_default()
    }
}

/// Some programs write a triangle as a quadrangle with any one corner doubled.
fn as_triangle([a, b, c, d]: [u32; 4]) -> Option<[u32; 3]> {
    if c == d || d == a {
        Some([a, b, c])
    } else if a == b || b == c {
        Some([a, c, d])
    } else {
        None
    }
}

/// Cuts along the inner diagonal that leaves the better triangles.
fn halves(mut quadrangle: [u32; 4], points: &[Point]) -> Option<[[u32; 3]; 2]> {
    // A repeat must be cut the same way, wherever it starts and whichever way it runs.
    let lowest = (0..4).min_by_key(|&k| quadrangle[k])?;
    quadrangle.rotate_left(lowest);
    if quadrangle[1] > quadrangle[3] {
        quadrangle.swap(1, 3);
    }
    let [a, b, c, d] = quadrangle;
    let quality = |cut: [[u32; 3]; 2]| {
        let [one, other] = cut.map(|half| {
            let half = corners(points, half);
            signed_area(half) / longest_side(half).powi(2)
        });
        if one * other > 0.0 { one.abs().min(other.abs()) } else { 0.0 }
    };
    let cuts = [[[a, b, c], [a, c, d]], [[a, b, d], [b, c, d]]];
    let qualities = cuts.map(quality);
    let best = usize::from(qualities[1] > qualities[0]);
    (qualities[best] > 0.0).then_some(cuts[best])
}
