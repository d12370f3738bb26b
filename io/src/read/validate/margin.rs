//! Rules out, at one look each, the bulk of triangles that are far from the boundary.

use super::edges::BATCH;
use crate::geometry::{Point, between, bounds, minus};

/// Small enough for the table to stay in the processor's cache.
const MOST_CELLS_ACROSS: usize = 400;
const STEPS_PER_TRIANGLE: usize = 8;

/// Cells over the mesh's bounding box.
struct Grid {
    origin: Point,
    cells_per_length: Point,
    across: usize,
}

/// The triangles whose bounding box shares a cell with a segment, widened by its reach.
pub(super) fn triangles_near(
    segments: impl ExactSizeIterator<Item = ([Point; 2], f64)>,
    points: &[Point],
    triangles: &[[u32; 3]],
) -> Vec<usize> {
    // Marking a segment takes up to a step for each cell across, which must not outweigh the triangles.
    let affordable = STEPS_PER_TRIANGLE * triangles.len() / segments.len().max(1);
    let grid = Grid::over(points, points.len().isqrt().min(affordable).clamp(1, MOST_CELLS_ACROSS));
    let marks = grid.mark_counts(segments);
    let marks_before = |x: u16, y: u16| marks[usize::from(y) * (grid.across + 1) + usize::from(x)];
    let cells: Vec<_> = points.iter().map(|&point| grid.cell(point)).collect();
    let is_near = |[a, b, c]: [[u16; 2]; 3]| {
        let (left, right) = (a[0].min(b[0]).min(c[0]), a[0].max(b[0]).max(c[0]) + 1);
        let (bottom, top) = (a[1].min(b[1]).min(c[1]), a[1].max(b[1]).max(c[1]) + 1);
        marks_before(right, top) + marks_before(left, bottom)
            > marks_before(left, top) + marks_before(right, bottom)
    };
    let mut near = Vec::new();
    let mut batch = Vec::with_capacity(BATCH);
    for (start, chunk) in (0..).step_by(BATCH).zip(triangles.chunks(BATCH)) {
        batch.clear();
        batch.extend(chunk.iter().map(|nodes| nodes.map(|node| cells[node as usize])));
        near.extend((start..).zip(&batch).filter(|&(_, &cells)| is_near(cells)).map(|(index, _)| index));
    }
    near
}

impl Grid {
    fn over(points: &[Point], across: usize) -> Self {
        let [low, high] = bounds(points);
        Self { origin: low, cells_per_length: minus(high, low).map(|extent| across as f64 / extent), across }
    }

    fn cell(&self, point: Point) -> [u16; 2] {
        let offset = minus(point, self.origin);
        [0, 1].map(|k| ((offset[k] * self.cells_per_length[k]) as u16).min(self.across as u16 - 1))
    }

    /// For each corner of the grid, how many cells to its lower left a segment passes through.
    fn mark_counts(&self, segments: impl Iterator<Item = ([Point; 2], f64)>) -> Vec<u32> {
        let width = self.across + 1;
        let mut counts = vec![0; width * width];
        for ([a, b], reach) in segments {
            let (from, to) = (self.cell(a), self.cell(b));
            let steps = 1 + from[0].abs_diff(to[0]).max(from[1].abs_diff(to[1]));
            let after = |step: u16| between(a, b, f64::from(step) / f64::from(steps));
            for step in 0..steps {
                let [low, high] = bounds(&[after(step), after(step + 1)]);
                let low = self.cell(low.map(|value| value - reach)).map(usize::from);
                let high = self.cell(high.map(|value| value + reach)).map(usize::from);
                for row in low[1]..=high[1] {
                    counts[(row + 1) * width + 1..][low[0]..=high[0]].fill(1);
                }
            }
        }
        for row in 1..width {
            let mut in_row = 0;
            for corner in row * width..(row + 1) * width {
                in_row += counts[corner];
                counts[corner] = in_row + counts[corner - width];
            }
        }
        counts
    }
}
