//! Turns any number of segments into an item of bounded size.
//!
//! They are joined into lines and simplified. If too many remain, they become an image instead.

use super::image::{INK_SHADES, Image, Ramp};
use super::scene::{Item, Pen};
use super::style::{Area, Point};

/// More than this are not worth storing, as they will hardly simplify to `MAX_POINTS`.
const MAX_SEGMENTS: usize = 200_000;
/// About 100 KB of SVG.
const MAX_POINTS: usize = 14_000;
/// How far simplifying may move a line.
const TOLERANCE: f32 = 0.06;
/// Lines finer than the pixels are faded to this, so that they show their density and not a blot.
const MAX_MEAN_COVERAGE: f64 = 0.55;

pub(super) struct Layer {
    area: Area,
    pen: Pen,
    segments: Vec<[Point; 2]>,
    sheet: Option<Sheet>,
}

impl Layer {
    pub(super) fn new(area: Area, pen: Pen) -> Self {
        Self { area, pen, segments: Vec::new(), sheet: None }
    }

    /// Segments are joined where their ends have the same bits.
    pub(super) fn add(&mut self, segment: Option<[Point; 2]>) {
        let Some(segment) = segment else { return };
        if let Some(sheet) = &mut self.sheet {
            sheet.draw(segment);
        } else if segment[0] != segment[1] {
            self.segments.push(segment);
            if self.segments.len() > MAX_SEGMENTS {
                self.sheet = Some(self.drawn());
            }
        }
    }

    pub(super) fn finish(self) -> Item {
        if let Some(sheet) = self.sheet {
            return sheet.finish();
        }
        let lines = Vec::from_iter(joined(&self.segments).iter().map(|line| simplified(line)));
        if lines.iter().map(Vec::len).sum::<usize>() > MAX_POINTS {
            return self.drawn().finish();
        }
        Item::Lines(lines, self.pen)
    }

    fn drawn(&self) -> Sheet {
        let image = Image::blank(self.area, Ramp::Ink(self.pen.colour));
        let mut sheet = Sheet { coverage: vec![0.0; image.pixels.len()], image };
        self.segments.iter().for_each(|&segment| sheet.draw(segment));
        sheet
    }
}

/// Adds up lines one pixel wide, at a cost by length alone: millions of them may be tiny.
struct Sheet {
    image: Image,
    coverage: Vec<f32>,
}

impl Sheet {
    fn draw(&mut self, segment: [Point; 2]) {
        let [a, b] = segment.map(|end| self.image.locate(end));
        let length = squared_distance(a, b).sqrt();
        let samples = (2.0 * length) as usize + 1;
        let (columns, amount) = (self.image.columns, length / samples as f32);
        for sample in 0..samples {
            let [x, y] = between(a, b, (sample as f32 + 0.5) / samples as f32);
            let (column, row) = (x as usize, y as usize);
            let (right, down) = (x - column as f32, y - row as f32);
            for (row, share) in [(row, 1.0 - down), (row + 1, down)] {
                let at = row * columns + column;
                if let Some(pair) = self.coverage.get_mut(at..at + 2) {
                    pair[0] += amount * share * (1.0 - right);
                    pair[1] += amount * share * right;
                }
            }
        }
    }

    fn finish(mut self) -> Item {
        let inked = self.coverage.iter().filter(|&&coverage| coverage > 0.0);
        let (sum, count) =
            inked.fold((0.0, 0.0), |(sum, count), &coverage| (sum + f64::from(coverage), count + 1.0));
        let fade = (MAX_MEAN_COVERAGE * count / sum).min(1.0) as f32;
        for (pixel, coverage) in self.image.pixels.iter_mut().zip(self.coverage) {
            *pixel = ((fade * coverage).min(1.0) * f32::from(INK_SHADES) + 0.5) as u8;
        }
        Item::Image(self.image)
    }
}

fn joined(segments: &[[Point; 2]]) -> Vec<Vec<Point>> {
    // Segment s has the ends 2s and 2s + 1.
    let ends = segments.as_flattened();
    let mut order = Vec::from_iter(0..ends.len());
    order.sort_by_key(|&end| ends[end].map(f32::to_bits));
    let mut partner = vec![None; ends.len()];
    for meeting in order.chunk_by(|&a, &b| ends[a] == ends[b]) {
        for &[a, b] in meeting.as_chunks().0 {
            (partner[a], partner[b]) = (Some(b), Some(a));
        }
    }

    // Open lines are followed from a loose end; what is then left is closed.
    let loose = (0..ends.len()).filter(|&end| partner[end].is_none());
    let mut used = vec![false; segments.len()];
    let mut lines = Vec::new();
    for start in loose.chain(0..ends.len()) {
        let (mut line, mut next) = (Vec::new(), Some(start));
        while let Some(end) = next.filter(|end| !used[end / 2]) {
            used[end / 2] = true;
            line.push(ends[end ^ 1]);
            next = partner[end ^ 1];
        }
        if !line.is_empty() {
            line.insert(0, ends[start]);
            lines.push(line);
        }
    }
    lines
}

/// Douglas and Peucker's method, in pieces that bound its quadratic worst case.
fn simplified(line: &[Point]) -> Vec<Point> {
    const PIECE: usize = 512;
    let last = line.len() - 1;
    let mut kept = vec![line[0]];
    let mut spans = Vec::from_iter((0..last).step_by(PIECE).rev().map(|from| (from, last.min(from + PIECE))));
    while let Some((from, to)) = spans.pop() {
        let strays = (from + 1..to).map(|k| (k, squared_distance_to_segment(line[k], line[from], line[to])));
        match strays.max_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((farthest, squared)) if squared > TOLERANCE * TOLERANCE => {
                spans.extend([(farthest, to), (from, farthest)]);
            }
            _ => kept.push(line[to]),
        }
    }
    kept
}

pub(super) fn between(a: Point, b: Point, fraction: f32) -> Point {
    [0, 1].map(|k| a[k] + fraction * (b[k] - a[k]))
}

fn squared_distance(a: Point, b: Point) -> f32 {
    let [x, y] = [0, 1].map(|k| b[k] - a[k]);
    x * x + y * y
}

fn squared_distance_to_segment(point: Point, a: Point, b: Point) -> f32 {
    let along = (point[0] - a[0]) * (b[0] - a[0]) + (point[1] - a[1]) * (b[1] - a[1]);
    let fraction = along / squared_distance(a, b).max(f32::MIN_POSITIVE);
    squared_distance(point, between(a, b, fraction.clamp(0.0, 1.0)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scattered_segments_become_one_short_line() {
        let segments = [[[2., 0.], [1., 0.]], [[2., 3.], [2., 0.]], [[0., 0.], [1., 0.]]];
        let lines = joined(&segments);
        assert_eq!(lines.len(), 1);
        assert_eq!(simplified(&lines[0]), [[2., 3.], [2., 0.], [0., 0.]]);
    }

    #[test]
    fn simplifying_keeps_the_tip_of_a_crack() {
        let crack = [[0., 0.], [2., 0.], [5., 0.], [2., 0.], [0., 0.]];
        assert_eq!(simplified(&crack), [[0., 0.], [5., 0.], [0., 0.]]);
    }
}
