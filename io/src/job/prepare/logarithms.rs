//! Where the data make grad u infinite, though the vertex is not singular.
//!
//! If grad u has a limit in each sector round a vertex, those limits meet the conditions there. So a
//! gradient is carried from spoke to spoke. Where no start gives the right end, u has a term r log r,
//! as where an inflow stops, or meets a fixed edge at a right angle.

use super::fans::{Fan, Spoke};
use crate::geometry::{Point, cross, distance, dot, left_of, minus, moved, norm, times};
use crate::job::resolve::Painted;
use crate::model::TermKind;

/// Data are read at this share of a wall, so that a step at the vertex counts for its own side.
const BESIDE: f64 = 1e-6;
/// A start that moves the end by less than this share does not move it: the exponent is 1.
const RESONANT: f64 = 1e-6;
/// Less than this share of the data's size is a mismatch of the differences and the tangents.
const MISMATCH: f64 = 1e-3;

/// A spoke's condition in numbers.
#[derive(Clone, Copy)]
enum Condition {
    Slope(f64),
    Inflow(f64),
}

/// Along a spoke: u's slope outward, and the flux anticlockwise across it.
type Trace = [f64; 2];

pub(super) fn has_logarithm(painted: &Painted<'_>, fan: &Fan) -> bool {
    let terms = &painted.problem.terms;
    let stated = || fan.spokes.iter().filter_map(|spoke| Some(&terms[spoke.term?]));
    let held = stated().find(|term| term.kind == TermKind::Dirichlet);
    let is_on_axis = painted.problem.is_axisymmetric && fan.point[0] == 0.0;
    // An unknown u may make the inflows of Robin edges agree only by chance.
    let values = held.map_or([0.0, 1.0], |term| [term.statement.value.eval(fan.point[0], fan.point[1]); 2]);
    !is_on_axis
        && stated().next().is_some()
        && !stated().any(|term| term.kind.is_seam())
        && values.into_iter().any(|u| is_mismatched(painted, fan, u))
}

/// With the size of the same data along the whole wall.
fn condition(painted: &Painted<'_>, spoke: &Spoke, u: f64) -> (Condition, f64) {
    let Some(term) = spoke.term.map(|term| &painted.problem.terms[term]) else {
        return (Condition::Inflow(0.0), 0.0);
    };
    let [near, next, middle] = [BESIDE, 2.0 * BESIDE, 0.5].map(|t| spoke.segment.at(t));
    let value = |[x, y]: Point| term.statement.value.eval(x, y);
    let slope = |to: Point| (value(to) - value(near)) / distance(near, to);
    let inflow = |at: Point| term.kind.transfer().map_or(value(at), |h| h * (value(at) - u));
    match term.kind {
        TermKind::Floating => (Condition::Slope(0.0), 0.0),
        TermKind::Dirichlet => (Condition::Slope(slope(next)), slope(middle).abs()),
        _ => (Condition::Inflow(inflow(near)), inflow(middle).abs()),
    }
}

/// The trace on a sector's last spoke, of the linear function with a trace on its first.
fn carried([slope, flux]: Trace, [from, to]: [Point; 2], [xx, xy, yy]: [f64; 3]) -> Trace {
    let conduct = |[x, y]: Point| [xx * x + xy * y, xy * x + yy * y];
    let normal = left_of(from);
    let across = (flux - slope * dot(conduct(from), normal)) / dot(conduct(normal), normal);
    let gradient = moved(times(slope, from), normal, across);
    [dot(gradient, to), dot(conduct(gradient), left_of(to))]
}

fn is_mismatched(painted: &Painted<'_>, fan: &Fan, u: f64) -> bool {
    let ends_sector = |spoke: &Spoke| {
        spoke.is_boundary || spoke.term.is_some_and(|term| painted.problem.terms[term].kind.fixes())
    };
    let first = fan.sectors().position(|([from, _], _)| ends_sector(from));
    let count = fan.sectors().count();
    // The trace that the data alone give, and those of a unit slope and a unit flux at the start. Fluxes
    // are in units of the first material's conductivity.
    let (mut given, mut free, mut size, mut unit) = ([0.0; 2], [[1.0, 0.0], [0.0, 1.0]], 0.0_f64, 0.0);
    let mut start = None;
    for ([from, to], triangle) in fan.sectors().cycle().skip(first.unwrap_or(0)).take(count) {
        let tensor = painted.tensor(triangle);
        if ends_sector(from) || unit == 0.0 {
            (given, free, size, unit) =
                ([0.0; 2], [[1.0, 0.0], [0.0, 1.0]], 0.0, 0.5 * (tensor[0] + tensor[2]));
        }
        let mut read = |spoke| match condition(painted, spoke, u) {
            (Condition::Slope(slope), whole) => {
                size = size.max(whole).max(slope.abs());
                Condition::Slope(slope)
            }
            (Condition::Inflow(inflow), whole) => {
                size = size.max(whole.max(inflow.abs()) / unit);
                Condition::Inflow(inflow / unit)
            }
        };
        let (entry, exit) = (read(from), read(to));
        match entry {
            Condition::Slope(slope) => (given[0], start) = (slope, Some(1)),
            Condition::Inflow(inflow) => {
                given[1] -= inflow;
                start = if from.is_boundary { Some(0) } else { start };
            }
        }
        let carry = |trace| carried(trace, [from.direction, to.direction], tensor.map(|k| k / unit));
        (given, free) = (carry(given), free.map(carry));
        if let Some(free) =
            start.filter(|_| ends_sector(to) && painted.holder(triangle).is_none()).map(|k| free[k])
        {
            let (part, wanted) = match exit {
                Condition::Slope(slope) => (0, slope),
                Condition::Inflow(inflow) => (1, inflow),
            };
            if free[part].abs() < RESONANT * norm(free) && (given[part] - wanted).abs() > MISMATCH * size {
                return true;
            }
        }
    }
    // Round an inner vertex the trace must come back to its start.
    let changes = [minus(free[0], [1.0, 0.0]), minus(free[1], [0.0, 1.0])];
    let longest = if norm(changes[0]) > norm(changes[1]) { changes[0] } else { changes[1] };
    let missed = match norm(longest) {
        length if length < RESONANT => norm(given),
        length if cross(changes[0], changes[1]).abs() < RESONANT * length * length => {
            cross(longest, given).abs() / length
        }
        _ => 0.0,
    };
    first.is_none() && missed > MISMATCH * size
}
