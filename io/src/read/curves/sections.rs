//! Cuts a chain at its kinks, and tells lines, circles and ellipses from other curves.

use super::chains::{Chain, Evidence, SHARPEST_LOOP, Sample};
use crate::geometry::{
    Point, common_curvature, cross, curvature, distance, minus, norm, rounding, turn, unit,
};
use crate::model::{Ellipse, Segment};

/// Gmsh puts at least six edges on a circle, so a drawn curve that turns by more has a kink.
const SHARPEST_DRAWN: f64 = 1.1;
/// Under a mere label, a regular octagon stays one too.
const SHARPEST_LABELLED: f64 = 0.7;
/// A node is also a kink if it turns so many times more than its neighbours suggest.
const KINK_RATIO: f64 = 4.0;
/// A smaller turn may be the noise of coordinates with few digits.
const GENTLEST_KINK: f64 = 1e-3;
/// Nodes this close to a line, as a share of its length, stay as they are.
const NEARLY_STRAIGHT: f64 = 1e-7;
/// So many nodes of a drawn curve do not lie on an ellipse by chance or by one mirror. One fewer will do
/// without symmetry, and another if its axes are upright.
const PROOF_OF_ELLIPSE: usize = 7;
/// The corners of any chamfered rectangle do.
const ELLIPSE_BY_TWO_MIRRORS: usize = 8;
/// Lengths that agree within this share do so by symmetry.
const SYMMETRIC: f64 = 1e-6;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Form {
    Line,
    /// With its curvature.
    Circle(f64),
    Ellipse(Ellipse),
    Spline,
    /// It stays as it is, for want of evidence.
    Polygon,
}

/// A stretch of a chain with no kink, and no end of a line or a circle, inside it.
pub(super) struct Section {
    /// At least two, with nodes at both ends.
    pub(super) samples: Vec<Sample>,
    pub(super) form: Form,
    pub(super) evidence: Evidence,
    /// For each end, whether it is a kink inside a drawn curve, or may be one inside its mirrored whole.
    pub(super) is_kinked: [bool; 2],
}

impl Section {
    pub(super) fn all_of(chain: &Chain) -> Vec<Self> {
        let points: Vec<_> = chain.samples.iter().map(|sample| sample.point).collect();
        let (last, turns) = (points.len() - 1, Turns::of(&points));
        let is_drawn = chain.evidence > Evidence::Loop;
        let sharpest = match chain.evidence {
            Evidence::Label => SHARPEST_LABELLED,
            Evidence::Loop => SHARPEST_LOOP,
            _ => SHARPEST_DRAWN,
        };
        let is_node = |k: usize| chain.samples[k].node.is_some();
        let form_of = |points: &[Point]| form(points, is_drawn);
        let form = form_of(&points);
        let is_kink = |k: usize| match form {
            // The tip of a slender ellipse may be as sharp as any corner.
            Form::Ellipse(_) if is_drawn => false,
            _ => turns.angles[k].abs() > sharpest || form == Form::Spline && turns.stands_out(k),
        };
        let is_cut = |&k: &usize| is_node(k) && (is_kink(k) || form == Form::Spline && turns.ends_run(k));
        let cuts: Vec<_> = [0].into_iter().chain((1..last).filter(is_cut)).chain([last]).collect();
        let is_kinked = |k: usize| is_drawn && (1..last).contains(&k) && is_kink(k);
        let section = |ends: &[usize]| Self {
            samples: chain.samples[ends[0]..=ends[1]].to_vec(),
            form: form_of(&points[ends[0]..=ends[1]]),
            evidence: chain.evidence,
            is_kinked: [ends[0], ends[1]].map(is_kinked),
        };
        cuts.windows(2).map(section).collect()
    }

    pub(super) fn is_drawn(&self) -> bool {
        self.evidence > Evidence::Loop
    }

    pub(super) fn points(&self) -> impl DoubleEndedIterator<Item = Point> {
        self.samples.iter().map(|sample| sample.point)
    }

    /// The mesh's edges: the nodes at their ends, and which samples those are.
    pub(super) fn edges(&self) -> impl Iterator<Item = ([u32; 2], [usize; 2])> {
        let nodes = self.samples.iter().enumerate().filter_map(|(k, sample)| Some((sample.node?, k)));
        nodes.clone().zip(nodes.skip(1)).map(|((a, from), (b, to))| ([a, b], [from, to]))
    }

    /// The arcs between its samples, if it is part of a circle or an ellipse.
    pub(super) fn arcs(&self) -> Vec<Segment> {
        let arc = |ends: (Point, Point)| match self.form {
            Form::Circle(curvature) => Some(Segment::on_circle(ends.into(), curvature)),
            Form::Ellipse(ellipse) => {
                let (segment, stray) = ellipse.arc(ends.into());
                Some(Segment { doubt: 2.0 * stray, ..segment })
            }
            Form::Line | Form::Spline | Form::Polygon => None,
        };
        self.points().zip(self.points().skip(1)).map_while(arc).collect()
    }

    /// A kink that may as well be a tight bend of a smooth curve.
    pub(super) fn doubtful_corner(&self) -> Option<Point> {
        let ends = [self.samples[0].point, self.samples[self.samples.len() - 1].point];
        let is_bare = self.samples.len() == 2;
        (0..2).find(|&k| (self.form == Form::Spline || is_bare) && self.is_kinked[k]).map(|k| ends[k])
    }
}

fn form(points: &[Point], is_drawn: bool) -> Form {
    match common_curvature(points, NEARLY_STRAIGHT) {
        Some(0.0) => Form::Line,
        Some(curvature) => Form::Circle(curvature),
        None => proven_ellipse(points, is_drawn).map_or(Form::Spline, Form::Ellipse),
    }
}

fn proven_ellipse(points: &[Point], is_drawn: bool) -> Option<Ellipse> {
    let (ellipse, last) = (Ellipse::through(points)?, points.len() - 1);
    let [first_step, last_step] = [0, last - 1].map(|k| distance(points[k], points[k + 1]));
    let is_lopsided = (first_step - last_step).abs() > SYMMETRIC * first_step;
    let is_closed = points[0] == points[last];
    let is_proven = if is_closed || !is_drawn {
        points.len() - usize::from(is_closed) > ELLIPSE_BY_TWO_MIRRORS
    } else {
        let spared = if is_lopsided { 1 + usize::from(ellipse.is_upright()) } else { 0 };
        points.len() + spared >= PROOF_OF_ELLIPSE
    };
    is_proven.then_some(ellipse)
}

/// How a chain bends at each sample; not at all at its ends.
struct Turns {
    angles: Vec<f64>,
    curvatures: Vec<f64>,
    /// How far the sample lies off the line through its neighbours, in units of rounding.
    offsets: Vec<f64>,
}

impl Turns {
    fn of(points: &[Point]) -> Self {
        let each = |value: &dyn Fn([Point; 3]) -> f64| {
            let inner = points.windows(3).map(|three| value([three[0], three[1], three[2]]));
            [0.0].into_iter().chain(inner).chain([0.0]).collect()
        };
        Self {
            angles: each(&|[a, b, c]| turn(minus(b, a), minus(c, b))),
            curvatures: each(&curvature),
            offsets: each(&|[a, b, c]| {
                let noise = 4.0 * rounding(&[a, b, c]) + 1e-12 * norm(minus(c, a));
                cross(unit(minus(c, a)), minus(b, a)).abs() / noise
            }),
        }
    }

    /// The inner sample so many steps from `k`.
    fn beside(&self, k: usize, steps: isize) -> Option<usize> {
        k.checked_add_signed(steps).filter(|&other| (1..self.angles.len() - 1).contains(&other))
    }

    fn stands_out(&self, k: usize) -> bool {
        let neighbours = [-1, 1].into_iter().filter_map(|step| self.beside(k, step));
        let usual = neighbours.map(|other| self.curvatures[other].abs()).reduce(f64::max);
        self.angles[k].abs() > GENTLEST_KINK
            && usual.is_some_and(|usual| self.curvatures[k].abs() > KINK_RATIO * usual)
    }

    /// Whether samples that lie exactly on a line or a circle end at `k`.
    fn ends_run(&self, k: usize) -> bool {
        [-1, 1].into_iter().any(|way| {
            let [near, middle, far] = [1, 2, 3].map(|steps| self.beside(k, way * steps));
            let bend = |sample: usize| self.curvatures[sample];
            let differs = |one: f64, other: f64, share: f64| (one - other).abs() > share * other.abs();
            let Some(near) = near.filter(|_| self.offsets[k] > 100.0) else { return false };
            if self.offsets[near] <= 1.0 {
                // A node in the middle of a symmetric S is in line with its neighbours too.
                return middle.is_none_or(|middle| differs(-bend(middle), bend(k), 1e-3));
            }
            let is_alike =
                |other: Option<usize>| other.is_some_and(|other| !differs(bend(other), bend(near), 1e-7));
            is_alike(middle) && is_alike(far) && differs(bend(k), bend(near), 0.02)
        })
    }
}
