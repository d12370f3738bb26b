//! The solution as colours and contour lines.

use super::image::{Image, Ramp};
use super::lines::{Layer, between};
use super::scene::{Item, Pen};
use super::style::{Area, Point};
use super::ticks::{multiples, round_up};
use super::view::{View, extent};
use crate::write::Sampled;

/// A smaller range, relative to the values, is the solver's noise on a constant.
const FLAT: f64 = 1e-9;
const MAX_CONTOURS: f64 = 24.0;
/// Contours this near the least or greatest value would trace noise along the boundary.
const CONTOUR_MARGIN: f32 = 0.002;

/// The least and the greatest value, which are the same if u is constant.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct ValueRange(pub(super) [f64; 2]);

impl ValueRange {
    pub(super) fn of(sampled: &impl Sampled) -> Self {
        let mut range = extent(std::iter::empty());
        sampled.for_each_node(|_, u| range = extent(range.into_iter().chain([u])));
        let [low, high] = range;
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

    fn contour_heights(self) -> Vec<f32> {
        if !self.varies() {
            return Vec::new();
        }
        multiples(self.0, round_up((self.0[1] - self.0[0]) / MAX_CONTOURS))
            .map(|u| self.height(u))
            .filter(|height| (CONTOUR_MARGIN..1.0 - CONTOUR_MARGIN).contains(height))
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

/// A solution with its nodes placed in the scene.
pub(super) struct Field<'a, S> {
    sampled: &'a S,
    nodes: Vec<Node>,
    range: ValueRange,
    area: Area,
}

impl<'a, S: Sampled> Field<'a, S> {
    pub(super) fn new(sampled: &'a S, range: ValueRange, view: &View) -> Self {
        let mut nodes = Vec::with_capacity(sampled.node_count());
        sampled.for_each_node(|position, u| {
            nodes.push(Node { place: view.place(position), height: range.height(u) })
        });
        Self { sampled, nodes, range, area: view.frame }
    }

    pub(super) fn colours(&self, ramp: Ramp) -> Item {
        let mut image = Image::blank(self.area, ramp);
        self.for_each_triangle(|corners| fill(&mut image, corners));
        Item::Image(image)
    }

    pub(super) fn contours(&self, pen: Pen) -> Item {
        let heights = self.range.contour_heights();
        let mut layer = Layer::new(self.area, pen);
        self.for_each_triangle(|mut corners| {
            corners.sort_by(|a, b| a.height.total_cmp(&b.height));
            let [low, middle, high] = corners;
            let above = &heights[heights.partition_point(|&height| height <= low.height)..];
            for &height in above.iter().take_while(|&&height| height <= high.height) {
                // Always from the lower end, so that both triangles at an edge get the same bits.
                let cut =
                    |a: Node, b: Node| between(a.place, b.place, (height - a.height) / (b.height - a.height));
                let other = if height <= middle.height { cut(low, middle) } else { cut(middle, high) };
                layer.add([cut(low, high), other]);
            }
        });
        layer.finish()
    }

    fn for_each_triangle(&self, mut f: impl FnMut([Node; 3])) {
        self.sampled.for_each_cell(|cell, _| f(cell.map(|node| self.nodes[node as usize])));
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
