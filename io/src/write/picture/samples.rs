//! A level in memory, and what a picture must know of it before it draws.

use super::view::extent;
use crate::geometry::{Point, bounds, corners, minus, moved, norm, signed_area, times};
use crate::write::Sampled;

/// The field fills the box that leaves out this share of the integral of |grad u|^2 on each side.
const TAIL: f64 = 0.015;
/// A window has a margin of this share of that box's longer side, and is at least this share of that as wide and as high.
const MARGIN: f64 = 0.2;
const LEAST_SIDE: f64 = 0.5;
/// A window is not worth it if it takes more than this share of the model's box.
const SMALL: f64 = 0.25;
/// The gradient's scale leaves out the steepest part of the area, unless so little above the rest will hold it all.
const STEEPEST: f64 = 0.01;
const HEADROOM: f64 = 1.5;

pub(super) struct Samples {
    pub(super) points: Vec<Point>,
    pub(super) values: Vec<f64>,
    /// Each with its triangle of the model.
    pub(super) cells: Vec<([u32; 3], u32)>,
}

impl Samples {
    pub(super) fn of(level: &impl Sampled) -> Self {
        let (mut points, mut values) =
            (Vec::with_capacity(level.node_count()), Vec::with_capacity(level.node_count()));
        let mut cells = Vec::with_capacity(level.cell_count());
        level.for_each_node(|position, value| {
            points.push(position);
            values.push(value);
        });
        level.for_each_cell(|nodes, triangle| cells.push((nodes, triangle)));
        Self { points, values, cells }
    }

    /// Drops the cells that lie beside a box.
    pub(super) fn crop(&mut self, [low, high]: [Point; 2]) {
        self.cells.retain(|&(nodes, _)| {
            let [least, most] = bounds(&corners(&self.points, nodes));
            (0..2).all(|k| least[k] <= high[k] && most[k] >= low[k])
        });
    }

    /// The least and the greatest value on the cells.
    pub(super) fn range(&self) -> [f64; 2] {
        extent(self.cells.iter().flat_map(|(nodes, _)| nodes.map(|node| self.values[node as usize])))
    }

    /// A cell's area, and the length of the gradient on it.
    pub(super) fn slope(&self, nodes: [u32; 3]) -> [f64; 2] {
        let (shape @ [a, b, c], [u, v, w]) =
            (corners(&self.points, nodes), nodes.map(|node| self.values[node as usize]));
        let area = signed_area(shape).abs();
        [
            area,
            if area > 0.0 {
                norm(moved(times(v - u, minus(c, a)), minus(b, a), u - w)) / (2.0 * area)
            } else {
                0.0
            },
        ]
    }

    /// The part of `span` that the field fills, with the `marks` near it, if that is small.
    pub(super) fn focus(&self, span: [Point; 2], marks: &[Point]) -> Option<[Point; 2]> {
        // Each cell counts at its far side, so that large ones are not cut off.
        let reach = [0, 1].map(|axis| {
            [(0, TAIL), (1, 1.0 - TAIL)].map(|(end, share)| {
                let weighted = |&(nodes, _): &([u32; 3], u32)| {
                    let [area, slope] = self.slope(nodes);
                    [bounds(&corners(&self.points, nodes))[end][axis], area * slope * slope]
                };
                quantile(self.cells.iter().map(weighted).collect(), share)
            })
        });
        let longer = reach.iter().map(|[low, high]| high - low).fold(0.0, f64::max);
        let is_near =
            |mark: &&Point| (0..2).all(|k| (reach[k][0] - longer..reach[k][1] + longer).contains(&mark[k]));
        let [[left, right], [bottom, top]] = [0, 1].map(|k| {
            let [low, high] = extent(marks.iter().filter(is_near).map(|mark| mark[k]).chain(reach[k]));
            let half = 0.5 * (high - low).max(LEAST_SIDE * longer) + MARGIN * longer;
            [(low.midpoint(high) - half).max(span[0][k]), (low.midpoint(high) + half).min(span[1][k])]
        });
        let (area, whole) = ((right - left) * (top - bottom), minus(span[1], span[0]));
        (area > 0.0 && area < SMALL * whole[0] * whole[1]).then_some([[left, bottom], [right, top]])
    }

    /// The top of a scale for the gradient's length, and whether some cells are steeper.
    pub(super) fn steepness(&self) -> (f64, bool) {
        let weighted =
            self.cells.iter().map(|&(nodes, _)| self.slope(nodes)).map(|[area, slope]| [slope, area]);
        let weighted: Vec<_> = weighted.filter(|&[slope, _]| slope > 0.0).collect();
        let [_, most] = extent(weighted.iter().map(|&[slope, _]| slope).chain([0.0]));
        let usual = quantile(weighted, 1.0 - STEEPEST);
        if most > HEADROOM * usual { (usual, true) } else { (most, false) }
    }
}

/// Of values with their weights, the one that has this share of the weight below it.
fn quantile(mut weighted: Vec<[f64; 2]>, share: f64) -> f64 {
    weighted.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
    let mut sum = 0.0;
    for [_, weight] in &mut weighted {
        sum += *weight;
        *weight = sum;
    }
    weighted.get(weighted.partition_point(|&[_, below]| below < share * sum)).map_or(0.0, |&[value, _]| value)
}
