//! One triangle with its elements, and a pair's values at a point of them.
//!
//! A point has the coordinates (radius, across): it lies `radius` of the way from the apex to the base, and
//! `across` times the base from the left side. The nodes are *defined* by the rounded coordinates that [`Row`]
//! gives, so the elements fill the triangle exactly. On a curved triangle the same coordinates go through its map.

use super::balance::Flow;
use super::ball::{Number, combined, cross};
use super::domain::{Domain, from_apex, node_index};
use super::lift::Lift;
use crate::grading::row::Row;
use crate::mesh::bend::Bend;
use crate::mesh::cells::Half;
use crate::problem::Kind;
use crate::support::access::{Access, next, previous};
use crate::support::geometry::{self, Point};
use crate::support::real::Real;

/// Points of an element by their barycentric coordinates, with weights that add up to 3.
pub(crate) type Rule = &'static [([f64; 3], f64)];

/// Exact for degree 2, and so for all that is integrated over a straight triangle. Its numbers are exact too.
pub(crate) const MIDPOINTS: Rule = &[([0.5, 0.5, 0.0], 1.0), ([0.0, 0.5, 0.5], 1.0), ([0.5, 0.0, 0.5], 1.0)];
/// Strang and Fix's rule of degree 4, and Radon's of degree 5.
pub(crate) const SIX_POINTS: Rule = &orbits(
    [0.445_948_490_915_965, 0.670_144_769_034_034_4],
    [0.091_576_213_509_770_74, 0.329_855_230_965_965_6],
);
pub(crate) const SEVEN_POINTS: Rule = &{
    let [a, b, c, d, e, f] = orbits(
        [0.470_142_064_105_115_1, 0.397_182_458_365_518_5],
        [0.101_286_507_323_456_34, 0.377_817_541_634_481_45],
    );
    [a, b, c, d, e, f, ([1.0 / 3.0; 3], 0.675)]
};

const fn orbits([a, v]: [f64; 2], [b, w]: [f64; 2]) -> [([f64; 3], f64); 6] {
    let (c, d) = (1.0 - 2.0 * a, 1.0 - 2.0 * b);
    [([c, a, a], v), ([a, c, a], v), ([a, a, c], v), ([d, b, b], w), ([b, d, b], w), ([b, b, d], w)]
}

pub(crate) struct Patch<'a, N> {
    /// The base, the right side and the left one.
    pub(crate) sides: [Half; 3],
    kappa: f64,
    level: u32,
    degree: usize,
    /// From the apex to the left corner, and from there to the right one.
    arm: [N; 2],
    base: [N; 2],
    curves: [Option<(&'a Bend, &'a Lift, f64)>; 3],
    /// xx, xy and yy, and one over their determinant; or just k and one over that.
    k: ([N; 3], N),
    is_isotropic: bool,
    /// The area that the right and the left side sweep from the apex, and their lengths.
    arms: [[N; 2]; 2],
}

/// Corner 0 is alone on its row, and 1 and 2 lie on the next row or the one before, from left to right.
pub(crate) struct Element<N> {
    /// In the block: the corners, and then the nodes opposite them.
    pub(crate) nodes: [usize; 6],
    corners: [Point; 3],
    /// A third of the area in the coordinates.
    pub(crate) third: N,
    /// One over the steps in across from corner 1 to 2, and in radius from 0 to 1; and the latter's step in across.
    pub(crate) per_across: N,
    pub(crate) per_radius: N,
    pub(crate) slant: N,
}

/// A polynomial on an element: its value at corner 0, its steps from there to 1 and on to 2, and the
/// coefficient of the bubble on the side opposite each corner.
#[derive(Clone, Copy)]
pub(crate) struct Quadratic<N> {
    first: N,
    steps: [N; 2],
    bubbles: [N; 3],
}

/// The triangle's map at a point.
pub(crate) struct Frame<N> {
    /// From the apex.
    offset: [N; 2],
    pub(crate) by_radius: [N; 2],
    pub(crate) by_across: [N; 2],
    pub(crate) jacobian: N,
    /// The barycentric coordinates of the apex, the left and the right corner.
    weights: [f64; 3],
}

/// The part of a pair's flux that the coarse sides carry.
#[derive(Clone, Copy)]
pub(crate) struct Coarse<N> {
    pub(crate) source: N,
    /// The slopes of a linear stream function, by radius and across.
    slopes: [N; 2],
    sheets: [f64; 3],
    /// Whether the cell has no load, so that it needs no lift.
    is_idle: bool,
}

impl<'a, N: Number> Patch<'a, N> {
    pub(crate) fn new<T: Real>(domain: &Domain<'a, T>, cell: usize) -> Self {
        let sides @ [apex, left, right] = from_apex(cell, domain.apex(cell));
        let material = domain.problem.terms.get(domain.cells.at(cell).conductivity);
        let is_isotropic = material.is_none_or(|term| term.kind == Kind::Conductivity);
        let k @ [xx, xy, yy] = material
            .map_or([1.0; 3], |term| [term.value, term.coefficients[0], term.coefficients[1]].map(T::wide))
            .map(N::exact);
        Self {
            sides,
            kappa: domain.kappa(cell),
            level: domain.level,
            degree: domain.problem.degree() as usize,
            arm: domain.step(apex, left),
            base: domain.step(left, right),
            curves: sides.map(|side| domain.curve(side)),
            k: (k, if is_isotropic { xx } else { xx * yy - xy * xy }.inverse()),
            is_isotropic,
            arms: [left, right].map(|side| [domain.bulge(side), domain.length(side)].map(N::from_ball)),
        }
    }

    pub(crate) fn is_curved(&self) -> bool {
        self.curves.iter().any(Option::is_some)
    }

    /// Where an element's edge along a side starts and ends, in a coordinate that rises or falls along the side.
    fn span(&self, side: usize, edge: usize) -> [f64; 2] {
        let (row, last) = (|index| Row::new(self.kappa, self.level, false, index), 1 << self.level);
        [edge, edge + 1].map(|corner| match side {
            0 => row(last).across(corner),
            1 => -row(last - corner).radius,
            _ => row(corner).radius,
        })
    }

    /// About how far along its side that edge starts, anticlockwise.
    pub(crate) fn along(&self, side: usize, edge: usize) -> f64 {
        self.span(side, edge)[0] - self.span(side, 0)[0]
    }

    /// Its share of the side.
    pub(crate) fn width(&self, side: usize, edge: usize) -> N {
        let [from, to] = self.span(side, edge);
        N::step(from, to)
    }

    /// Visits each element with its band, counted from the apex. One that is not surely sound has no finite numbers.
    #[inline(always)]
    pub(crate) fn for_each_element(&self, mut visit: impl FnMut(&Element<N>, [usize; 2])) {
        let sixth = N::exact(6.0).inverse();
        for band in 0..1 << self.level {
            let rows = [band, band + 1].map(|index| Row::new(self.kappa, self.level, false, index));
            let depth = N::step(rows[0].radius, rows[1].radius);
            let per_depth = depth.inverse();
            for k in 0..2 * band + 1 {
                let (column, is_up) = (k / 2, k % 2 == 0);
                let places = if is_up {
                    [[0, column], [1, column], [1, column + 1]]
                } else {
                    [[1, column + 1], [0, column], [0, column + 1]]
                };
                let corners = places.map(|[row, column]| {
                    if row == 0 {
                        [rows[0].radius, rows[0].across(column)]
                    } else {
                        [rows[1].radius, rows[1].across(column)]
                    }
                });
                let node = |a: usize, b: usize| {
                    let ([row, column], [other_row, other_column]) = (places.at(a), places.at(b));
                    node_index([
                        (2 * band + row + other_row) * self.degree / 2,
                        (column + other_column) * self.degree / 2,
                    ])
                };
                let width = N::step(corners[1][1], corners[2][1]);
                let element = Element {
                    nodes: [node(0, 0), node(1, 1), node(2, 2), node(1, 2), node(0, 2), node(0, 1)],
                    corners,
                    third: depth * width * sixth,
                    per_across: width.inverse(),
                    per_radius: if is_up { per_depth } else { -per_depth },
                    slant: N::step(corners[0][1], corners[1][1]),
                };
                visit(&element, [band, k]);
            }
        }
    }

    #[inline(always)]
    pub(crate) fn read<T: Real>(&self, element: &Element<N>, block: &[T]) -> Quadratic<N> {
        let value = |node: usize| block.at(element.nodes.at(node)).wide();
        let bubble = |corner: usize| match self.degree {
            1 => N::zeroed(),
            _ => (N::step(value(next(corner)), value(3 + corner))
                + N::step(value(previous(corner)), value(3 + corner)))
            .times(2.0),
        };
        Quadratic {
            first: N::exact(value(0)),
            steps: [N::step(value(0), value(1)), N::step(value(1), value(2))],
            bubbles: [bubble(0), bubble(1), bubble(2)],
        }
    }

    #[inline(always)]
    pub(crate) fn frame(&self, element: &Element<N>, point: [f64; 3]) -> Frame<N> {
        let [a, b, c] = element.corners;
        let coordinate = |axis: usize| {
            N::exact(a.at(axis)).times(point[0])
                + N::exact(b.at(axis)).times(point[1])
                + N::exact(c.at(axis)).times(point[2])
        };
        let (radius, across) = (coordinate(0), coordinate(1));
        let weights = [1.0 - radius.middle(), radius.middle() - across.middle(), across.middle()];
        let (mut offset, mut by_radius, mut by_across) =
            (combined(radius, self.arm, across, self.base), self.arm, self.base);
        for (ends, bend, ..) in self.curved_sides() {
            let [from, to] = ends.map(|end| weights.at(end));
            let [along_radius, along_across] = by_coordinates(ends, bend.shift_slopes(from, to));
            for (sum, part) in [
                (&mut offset, bend.shift(from, to)),
                (&mut by_radius, along_radius),
                (&mut by_across, along_across),
            ] {
                *sum = [sum[0] + N::exact(part[0]), sum[1] + N::exact(part[1])];
            }
        }
        Frame { offset, by_radius, by_across, jacobian: cross(by_radius, by_across), weights }
    }

    /// For each curved side: the corners that its curve runs from and to, the curve, its way, and the side.
    #[inline(always)]
    fn curved_sides(&self) -> impl Iterator<Item = ([usize; 2], &'a Bend, &'a Lift, f64, usize)> {
        self.curves.into_iter().enumerate().filter_map(|(side, curve)| {
            let (bend, lift, way) = curve?;
            Some((
                if way > 0.0 { [next(side), previous(side)] } else { [previous(side), next(side)] },
                bend,
                lift,
                way,
                side,
            ))
        })
    }

    /// The flux is -f (x - apex) / 2, and the curl of a stream function that is linear but for the lifts.
    pub(crate) fn coarse(&self, flow: &Flow) -> Coarse<N> {
        let (source, sheets) =
            (N::from_ball(flow.source), self.sides.map(|side| flow.sheets.at(side.side())));
        let rise = |side: usize| {
            let [swept, length] = self.arms.at(side - 1);
            N::from_ball(flow.inflows.at(self.sides.at(side).side()))
                + length.times(sheets.at(side))
                + source * swept
        };
        let (left, right) = (rise(2), -rise(1));
        Coarse {
            source,
            slopes: [left, right - left],
            sheets,
            is_idle: flow.source.middle == 0.0 && flow.source.radius == 0.0 && sheets == [0.0; 3],
        }
    }

    /// The Jacobian times the flux, with these slopes of the nodal stream function.
    #[inline(always)]
    pub(crate) fn flux(&self, frame: &Frame<N>, coarse: &Coarse<N>, stream: [N; 2]) -> [N; 2] {
        let (mut by_radius, mut by_across) = (coarse.slopes[0] + stream[0], coarse.slopes[1] + stream[1]);
        if coarse.is_idle {
            return combined(by_across, frame.by_radius, -by_radius, frame.by_across);
        }
        for (ends, bend, lift, way, side) in self.curved_sides() {
            let [from, to] = ends.map(|end| frame.weights.at(end));
            // The lift's area is swept from the curve's start, and the source's flux from the apex.
            let start = [
                [0.0; 2],
                self.arm.map(N::middle),
                geometry::plus(self.arm.map(N::middle), self.base.map(N::middle)),
            ]
            .at(ends[0]);
            let [shifts, lifts] =
                [bend, &lift.uneven].map(|bend| by_coordinates(ends, bend.shift_slopes(from, to)));
            let slope = |k: usize| {
                let ([area, length], turned) = (lifts.at(k), 0.5 * geometry::cross(start, shifts.at(k)));
                coarse.source.times(area + turned) + N::exact(way * coarse.sheets.at(side) * length)
            };
            (by_radius, by_across) = (by_radius + slope(0), by_across + slope(1));
        }
        let (curl, spread) = (
            combined(by_across, frame.by_radius, -by_radius, frame.by_across),
            (coarse.source * frame.jacobian).times(0.5),
        );
        [curl[0] - spread * frame.offset[0], curl[1] - spread * frame.offset[1]]
    }

    /// k times a vector.
    #[inline(always)]
    pub(crate) fn conducted(&self, [x, y]: [N; 2]) -> [N; 2] {
        let [xx, xy, yy] = self.k.0;
        if self.is_isotropic { [xx * x, xx * y] } else { [xx * x + xy * y, xy * x + yy * y] }
    }

    /// A vector over k.
    #[inline(always)]
    pub(crate) fn resisted(&self, [x, y]: [N; 2]) -> [N; 2] {
        let ([xx, xy, yy], inverse) = self.k;
        if self.is_isotropic {
            [inverse * x, inverse * y]
        } else {
            [inverse * (yy * x - xy * y), inverse * (xx * y - xy * x)]
        }
    }
}

/// From derivatives by the barycentric coordinates of two corners to those by radius and across.
#[inline(always)]
fn by_coordinates(ends: [usize; 2], slopes: [Point; 2]) -> [Point; 2] {
    let mut by_corner = [[0.0; 2]; 3];
    by_corner.put(ends[0], slopes[0]);
    by_corner.put(ends[1], slopes[1]);
    [geometry::minus(by_corner[1], by_corner[0]), geometry::minus(by_corner[2], by_corner[1])]
}

impl<N: Number> Quadratic<N> {
    /// If each nodal value may be off by so much.
    #[inline(always)]
    pub(crate) fn loosened(self, by: f64) -> Self {
        let Self { first, steps, bubbles } = self;
        Self {
            first: first.widened(by),
            steps: steps.map(|step| step.widened(2.0 * by)),
            bubbles: bubbles.map(|bubble| bubble.widened(8.0 * by)),
        }
    }

    #[inline(always)]
    pub(crate) fn at(&self, [a, b, c]: [f64; 3]) -> N {
        let bubbles =
            self.bubbles[0].times(b * c) + self.bubbles[1].times(a * c) + self.bubbles[2].times(a * b);
        self.first + (self.steps[0].times(b + c) + self.steps[1].times(c) + bubbles)
    }

    /// Its derivatives by radius and across.
    #[inline(always)]
    pub(crate) fn slopes(&self, element: &Element<N>, [a, b, c]: [f64; 3]) -> [N; 2] {
        let [bc, ac, ab] = self.bubbles;
        let by_across = (self.steps[1] + (ac - ab).times(a) + bc.times(b - c)) * element.per_across;
        let downward = self.steps[0] + ab.times(a - b) + (bc - ac).times(c);
        [(downward - element.slant * by_across) * element.per_radius, by_across]
    }
}

impl<N: Number> Frame<N> {
    /// The Jacobian times the gradient of a function with these slopes.
    #[inline(always)]
    pub(crate) fn gradient(&self, [by_radius, by_across]: [N; 2]) -> [N; 2] {
        let [x, y] = combined(by_radius, self.by_across, -by_across, self.by_radius);
        [y, -x]
    }
}
