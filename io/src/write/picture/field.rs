//! The solution as colours and contour lines.

use super::image::{Image, Ramp};
use super::lines::{Layer, between};
use super::samples::Samples;
use super::scene::{Item, Pen};
use super::style::Point;
use super::ticks::{multiples, round_up};
use super::view::View;
use crate::geometry;
use hashbrown::HashMap;

/// A smaller range, relative to the values, is the solver's noise on a constant.
const FLAT: f64 = 1e-9;
const MAX_CONTOURS: f64 = 24.0;
/// Contours this near the least or greatest value would trace noise along the boundary.
const CONTOUR_MARGIN: f32 = 0.002;

/// The least and the greatest value, which are the same if u is constant.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct ValueRange(pub(super) [f64; 2]);

impl ValueRange {
    pub(super) fn new(range @ [low, high]: [f64; 2]) -> Self {
        if low > high {
            Self([f64::NAN; 2])
        } else if high - low <= FLAT * low.abs().max(high.abs()) + f64::MIN_POSITIVE {
            Self([low.midpoint(high); 2])
        } else {
            Self(range)
        }
    }

    pub(super) fn varies(self) -> bool {
        self.0[0] < self.0[1]
    }

    /// From 0 at the least value to 1 at the greatest.
    fn height(self, u: f64) -> f32 {
        let [low, high] = self.0;
        if self.varies() { ((u - low) / (high - low)) as f32 } else { 0.5 }
    }

    /// From one contour to the next.
    pub(super) fn interval(self) -> f64 {
        round_up((self.0[1] - self.0[0]) / MAX_CONTOURS)
    }

    fn contours(self) -> Vec<f64> {
        if !self.varies() {
            return Vec::new();
        }
        multiples(self.0, self.interval())
            .filter(|&u| (CONTOUR_MARGIN..1.0 - CONTOUR_MARGIN).contains(&self.height(u)))
            .collect()
    }
}

/// The pixel for a height from 0 to 1.
pub(super) fn shade(height: f32) -> u8 {
    ((1.5 + 254.0 * height) as u8).max(1)
}

#[derive(Clone, Copy)]
struct Node {
    place: Point,
    height: f32,
}

/// A solution in a frame.
pub(super) struct Field<'a> {
    pub(super) samples: &'a Samples,
    pub(super) view: &'a View,
}

impl Field<'_> {
    pub(super) fn values(&self, range: ValueRange, ramp: Ramp) -> Item {
        self.colours(ramp, |node, _| range.height(self.samples.values[node as usize]))
    }

    /// The length of the gradient. It jumps from zone to zone, so a node has the mean of each zone's cells.
    pub(super) fn slopes(&self, zones: &[u32], range: ValueRange, ramp: Ramp) -> Item {
        let mut sums = HashMap::<_, [f64; 2]>::new();
        for &(nodes, triangle) in &self.samples.cells {
            let [area, slope] = self.samples.slope(nodes);
            for node in nodes {
                let sum = sums.entry((node, zones[triangle as usize])).or_default();
                *sum = [sum[0] + area * slope, sum[1] + area];
            }
        }
        self.colours(ramp, |node, triangle| {
            let [sum, area] = sums[&(node, zones[triangle as usize])];
            range.height(sum / area)
        })
    }

    fn colours(&self, ramp: Ramp, height: impl Fn(u32, u32) -> f32) -> Item {
        let mut image = Image::blank(self.view.frame, ramp);
        for &(nodes, triangle) in &self.samples.cells {
            let corner = |node| Node {
                place: self.view.place(self.samples.points[node as usize]),
                height: height(node, triangle),
            };
            fill(&mut image, nodes.map(corner));
        }
        Item::Image(image)
    }

    pub(super) fn contours(&self, range: ValueRange, pen: Pen) -> Item {
        let (contours, Samples { points, values, cells }) = (range.contours(), self.samples);
        let mut layer = Layer::new(self.view.frame, pen);
        for (nodes, _) in cells {
            let mut corners = nodes.map(|node| (values[node as usize], points[node as usize]));
            corners.sort_by(|a, b| a.0.total_cmp(&b.0));
            let [low, middle, high] = corners;
            for &u in
                contours[contours.partition_point(|&u| u <= low.0)..].iter().take_while(|&&u| u <= high.0)
            {
                // Always from the lower end, so that both triangles at an edge get the same bits.
                let cut = |a: (f64, _), b: (f64, _)| geometry::between(a.1, b.1, (u - a.0) / (b.0 - a.0));
                let other = if u <= middle.0 { cut(low, middle) } else { cut(middle, high) };
                layer.add(self.view.clip([cut(low, high), other]));
            }
        }
        layer.finish()
    }
}

/// Colours the pixels whose centres lie in a triangle. Edges are always followed downwards, so
/// that neighbours agree on them and leave no gap.
fn fill(image: &mut Image, corners: [Node; 3]) {
    let mut corners = corners.map(|node| Node { place: image.locate(node.place), ..node });
    corners.sort_by(|a, b| a.place[1].total_cmp(&b.place[1]));
    let [top, middle, bottom] = corners;
    let next_centre = |coordinate: f32, count: usize| (coordinate.ceil() as usize).min(count);
    let (columns, rows) = (image.columns, image.rows());
    for row in next_centre(top.place[1], rows)..next_centre(bottom.place[1], rows) {
        let y = row as f32;
        let cut = |a: Node, b: Node| {
            let fraction = (y - a.place[1]) / (b.place[1] - a.place[1]);
            between([a.place[0], a.height], [b.place[0], b.height], fraction)
        };
        let long = cut(top, bottom);
        let short = if y < middle.place[1] { cut(top, middle) } else { cut(middle, bottom) };
        let [[left, first], [right, last]] = if long[0] < short[0] { [long, short] } else { [short, long] };
        for column in next_centre(left, columns)..next_centre(right, columns) {
            let fraction = (column as f32 - left) / (right - left);
            image.pixels[row * columns + column] = shade(first + fraction * (last - first));
        }
    }
}
