//! One triangle with its elements, and a pair's values at a point of them.
//!
//! A point has the coordinates (radius, across): it lies `radius` of the way from the apex to the base, and
//! `across` times the base from the left side. The nodes are *defined* by the rounded coordinates that [`Row`]
//! gives, so the elements fill the triangle exactly. On a curved triangle the same coordinates go through its map.

use super::balance::Flow;
use super::ball::{Number, Wide, combined, cross};
use super::domain::{Domain, from_apex, node_index};
use super::lift::Lift;
use crate::grading::row::Row;
use crate::mesh::bend::Bend;
use crate::mesh::cells::Half;
use crate::problem::Kind;
use crate::support::access::{Access, next, previous};
use crate::support::lanes::{Floats, WIDTH};
use crate::support::real::Real;
use bytemuck::Zeroable;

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
    /// The map without its curves. It goes from the apex to the left corner, and from there to the right one.
    straight: Frame<N>,
    is_curved: bool,
    curves: [Option<(&'a Bend, &'a Lift, f64)>; 3],
    /// xx, xy and yy, and one over their determinant; or just k and one over that.
    k: ([N; 3], N),
    is_isotropic: bool,
    /// The area that the right and the left side sweep from the apex, and their lengths.
    arms: [[N; 2]; 2],
}

/// Some elements, one in each lane. Corner 0 is alone on its row, and 1 and 2 lie on the next row or the one before,
/// from left to right.
pub(crate) struct Element<N> {
    /// The number of the first, counted band by band from the apex, and how many there are. Further lanes mean nothing.
    pub(crate) first: usize,
    pub(crate) count: usize,
    /// In the block: the corners, and then the nodes opposite them.
    pub(crate) nodes: [[usize; WIDTH]; 6],
    corners: [[Floats; 2]; 3],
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
#[derive(Clone, Copy)]
pub(crate) struct Frame<N> {
    /// From the apex.
    offset: [N; 2],
    pub(crate) by_radius: [N; 2],
    pub(crate) by_across: [N; 2],
    pub(crate) jacobian: N,
    pub(crate) per_jacobian: N,
    /// The barycentric coordinates of the apex, the left and the right corner.
    weights: [Floats; 3],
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

impl<'a, N: Wide> Patch<'a, N> {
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
            straight: Frame::spanned(domain.step(apex, left), domain.step(left, right)),
            is_curved: sides.iter().any(|&side| domain.curve(side).is_some()),
            curves: sides.map(|side| domain.curve(side)),
            k: (k, if is_isotropic { xx } else { xx * yy - xy * xy }.inverse()),
            is_isotropic,
            arms: [left, right].map(|side| [domain.bulge(side), domain.length(side)].map(N::from_ball)),
        }
    }

    pub(crate) fn is_curved(&self) -> bool {
        self.is_curved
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
    pub(crate) fn width<M: Number>(&self, side: usize, edge: usize) -> M {
        let [from, to] = self.span(side, edge);
        M::step(from, to)
    }

    /// Visits all elements. One that is not surely sound has no finite numbers.
    #[inline(always)]
    pub(crate) fn for_each_element(&self, mut visit: impl FnMut(&Element<N>)) {
        let (sixth, all) = (N::exact(6.0).inverse(), 1_usize << (2 * self.level));
        let row = |index| Row::new(self.kappa, self.level, false, index);
        let (mut band, mut k, mut rows) = (0, 0, [row(0), row(1)]);
        for first in (0..all).step_by(WIDTH) {
            let (mut nodes, mut corners, mut ways) = ([[0; WIDTH]; 6], [[[0.0; WIDTH]; 2]; 3], [0.0; WIDTH]);
            for lane in 0..WIDTH {
                if k > 2 * band && first + lane < all {
                    (band, k, rows) = (band + 1, 0, [rows[1], row(band + 2)]);
                }
                // An upright element has its corner 0 on the row before the others, and an inverted one on the row after.
                let (column, down) = (k.min(2 * band) / 2, k.min(2 * band) % 2);
                let [lone, pair] = if down == 0 { [&rows[0], &rows[1]] } else { [&rows[1], &rows[0]] };
                let places =
                    [[band + down, column + down], [band + 1 - down, column], [band + 1 - down, column + 1]];
                for (([radius, across], own), [_, column]) in
                    corners.iter_mut().zip([lone, pair, pair]).zip(places)
                {
                    radius.put(lane, own.radius);
                    across.put(lane, own.across(column));
                }
                let [a, b, c] = places;
                for (node, [one, other]) in
                    nodes.iter_mut().zip([[a, a], [b, b], [c, c], [b, c], [a, c], [a, b]])
                {
                    node.put(
                        lane,
                        node_index([
                            (one[0] + other[0]) * self.degree / 2,
                            (one[1] + other[1]) * self.degree / 2,
                        ]),
                    );
                }
                ways.put(lane, if down == 0 { 1.0 } else { -1.0 });
                k += 1;
            }
            let ([[a, b], [c, d], [e, f]], ways) = (corners, Floats::of(ways));
            let corners = [
                [Floats::of(a), Floats::of(b)],
                [Floats::of(c), Floats::of(d)],
                [Floats::of(e), Floats::of(f)],
            ];
            let depth = N::steps(ways * corners[0][0], ways * corners[1][0]);
            let width = N::steps(corners[1][1], corners[2][1]);
            visit(&Element {
                first,
                count: WIDTH.min(all - first),
                nodes,
                corners,
                third: depth * width * sixth,
                per_across: width.inverse(),
                per_radius: N::exacts(ways) * depth.inverse(),
                slant: N::steps(corners[0][1], corners[1][1]),
            });
        }
    }

    #[inline(always)]
    pub(crate) fn read<T: Real>(&self, element: &Element<N>, block: &[T]) -> Quadratic<N> {
        let mut values = [Floats::zeroed(); 6];
        for (values, nodes) in values.iter_mut().zip(&element.nodes) {
            *values = Floats::each(
                #[inline(always)]
                |lane| block.at(nodes.at(lane)).wide(),
            );
        }
        let mut bubbles = [N::zeroed(); 3];
        for corner in (0..3).filter(|_| self.degree == 2) {
            let [one, other, middle] =
                [values.at(next(corner)), values.at(previous(corner)), values.at(3 + corner)];
            bubbles.put(corner, (N::steps(one, middle) + N::steps(other, middle)).times(2.0));
        }
        let [a, b, c, ..] = values;
        Quadratic { first: N::exacts(a), steps: [N::steps(a, b), N::steps(b, c)], bubbles }
    }

    /// Only a flux with a load needs the place.
    #[inline(always)]
    pub(crate) fn frame(&self, element: &Element<N>, point: [f64; 3], coarse: &[Coarse<N>]) -> Frame<N> {
        if !self.is_curved() && coarse.iter().all(|coarse| coarse.is_idle) {
            return self.straight;
        }
        let [a, b, c] = element.corners;
        let (radius, across) =
            (weighted::<N>(point, [a[0], b[0], c[0]]), weighted::<N>(point, [a[1], b[1], c[1]]));
        let weights =
            [Floats::all(1.0) - radius.middles(), radius.middles() - across.middles(), across.middles()];
        let (mut offset, mut by_radius, mut by_across) = (
            combined(radius, self.straight.by_radius, across, self.straight.by_across),
            self.straight.by_radius,
            self.straight.by_across,
        );
        for (ends, bend, ..) in self.curved_sides() {
            let [shift, along_radius, along_across] = jets(bend, ends, weights);
            for (sum, part) in
                [(&mut offset, shift), (&mut by_radius, along_radius), (&mut by_across, along_across)]
            {
                *sum = [sum[0] + N::exacts(part[0]), sum[1] + N::exacts(part[1])];
            }
        }
        Frame {
            offset,
            weights,
            ..if self.is_curved() { Frame::spanned(by_radius, by_across) } else { self.straight }
        }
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
            // The lift's area is swept from the curve's start, and the source's flux from the apex.
            let (arm, base) = (
                [self.straight.by_radius[0].middles(), self.straight.by_radius[1].middles()],
                [self.straight.by_across[0].middles(), self.straight.by_across[1].middles()],
            );
            let start = [[Floats::zeroed(); 2], arm, [arm[0] + base[0], arm[1] + base[1]]].at(ends[0]);
            let (shifts, lifts) = (jets(bend, ends, frame.weights), jets(&lift.uneven, ends, frame.weights));
            for (sum, k) in [(&mut by_radius, 1_usize), (&mut by_across, 2)] {
                let ([area, length], turned) = (lifts.at(k), cross(start, shifts.at(k)).times(0.5));
                *sum += coarse.source * N::exacts(area + turned)
                    + N::exacts(length.times(way * coarse.sheets.at(side)));
            }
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

#[inline(always)]
fn weighted<N: Wide>([a, b, c]: [f64; 3], values: [Floats; 3]) -> N {
    N::exacts(values[0]).times(a) + N::exacts(values[1]).times(b) + N::exacts(values[2]).times(c)
}

/// The shift of a bend between two corners, and its derivatives by radius and across.
#[inline(always)]
fn jets(bend: &Bend, [from, to]: [usize; 2], weights: [Floats; 3]) -> [[Floats; 2]; 3] {
    let ([shift, by_from, by_to], mut by_corner) =
        (bend.jets(weights.at(from), weights.at(to)), [[Floats::zeroed(); 2]; 3]);
    by_corner.put(from, by_from);
    by_corner.put(to, by_to);
    let [a, b, c] = by_corner;
    [shift, [b[0] - a[0], b[1] - a[1]], [c[0] - b[0], c[1] - b[1]]]
}

impl<N: Number> Quadratic<N> {
    /// If each nodal value may be off by so much.
    #[inline(always)]
    pub(crate) fn loosened(self, by: f64) -> Self {
        let Self { first, steps: [a, b], bubbles: [c, d, e] } = self;
        Self {
            first: first.widened(by),
            steps: [a.widened(2.0 * by), b.widened(2.0 * by)],
            bubbles: [c.widened(8.0 * by), d.widened(8.0 * by), e.widened(8.0 * by)],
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
    /// With no place.
    #[inline(always)]
    fn spanned(by_radius: [N; 2], by_across: [N; 2]) -> Self {
        let (jacobian, offset, weights) = (cross(by_radius, by_across), [N::zeroed(); 2], Zeroable::zeroed());
        Self { offset, by_radius, by_across, jacobian, per_jacobian: jacobian.inverse(), weights }
    }

    /// The Jacobian times the gradient of a function with these slopes.
    #[inline(always)]
    pub(crate) fn gradient(&self, [by_radius, by_across]: [N; 2]) -> [N; 2] {
        let [x, y] = combined(by_radius, self.by_across, -by_across, self.by_radius);
        [y, -x]
    }
}
