//! The fans of triangles around the points. Each fan is a vertex, and may be singular.

use super::Singularity;
use super::exponent::{Sides, Wedge, exponent};
use super::kappa::automatic_kappa;
use crate::mesh::cells::{Cell, Half, position};
use crate::problem::{MaybeTerm, Problem};
use crate::support::access::{Access, NONE};
use crate::support::geometry::{cross, dot, minus};
use crate::support::real::Real;
use core::iter::successors;

/// Automatic grading skips a vertex where it would make triangles flatter than this, as the
/// cotangent of their small angles: a needle 20 times as long as wide, with its short side at the
/// vertex. Such triangles cost more accuracy than grading gains, and many iterations.
const FLATTEST_GRADED: f64 = 10.0;

/// The corners of a fan, anticlockwise from `first`. A corner's first side is `previous()`.
fn around(cells: &[Cell], first: Half) -> impl Iterator<Item = Half> + Clone {
    let following = move |corner: &Half| {
        let corner = corner.next().twin(cells)?.next();
        (corner != first).then_some(corner)
    };
    successors(Some(first), following).take(cells.len())
}

/// Numbers the fans, writes each corner's number into `labels`, and returns their count.
pub(crate) fn label(cells: &[Cell], labels: &mut [u32]) -> usize {
    labels.fill(NONE);
    let mut fans = 0;
    for start in Half::all(cells.len()) {
        if labels.at(start) != NONE {
            continue;
        }
        around(cells, start).for_each(|corner| labels.put(corner, fans));
        let mut corner = start;
        for _ in 0..cells.len() {
            match corner.previous().twin(cells).map(Half::previous) {
                Some(before) if labels.at(before) == NONE => corner = before,
                _ => break,
            }
            labels.put(corner, fans);
        }
        fans += 1;
    }
    fans as usize
}

/// Finds where each fan is best entered: at the boundary, else at a Dirichlet side, else at a
/// change of material. A fan with none of these is regular, and gets `Half::NONE`.
pub(crate) fn find_starts(cells: &[Cell], labels: &[u32], starts: &mut [Half]) {
    let urgency = |corner: Half| {
        let Some(twin) = corner.previous().twin(cells) else {
            return 3;
        };
        if corner.previous().terms(cells).fixed.is_some() {
            return 2;
        }
        let material = |half: Half| cells.at(half.cell()).conductivity;
        u8::from(material(twin) != material(corner))
    };
    starts.fill(Half::NONE);
    for corner in Half::all(cells.len()) {
        let own = urgency(corner);
        if own > 0 && own > starts.at(labels.at(corner)).get().map_or(0, urgency) {
            starts.put(labels.at(corner), corner);
        }
    }
}

/// The strongest singularity among the sectors into which Dirichlet sides cut a fan.
pub(crate) fn singularity<T: Real>(
    problem: &Problem<'_, T>,
    cells: &[Cell],
    start: Half,
) -> Option<Singularity> {
    let is_fixed = |side: Half| side.terms(cells).fixed.is_some();
    let point = |corner: Half| {
        let cell = cells.at(corner.cell());
        position(&problem.mesh, cell.vertices.at(corner.side()))
    };
    let centre = point(start);
    let wedge = |corner: Half| {
        let from = minus(point(corner.next()), centre);
        let to = minus(point(corner.previous()), centre);
        Wedge {
            angle: libm::atan2(cross(from, to), dot(from, to)),
            conductivity: (problem.terms).conductivity(cells.at(corner.cell()).conductivity),
        }
    };
    // Grading puts a triangle between the middle of the far side and a small copy of that side.
    let would_flatten = |corner: Half| {
        let (from, to) = (minus(point(corner.next()), centre), minus(point(corner.previous()), centre));
        (dot(from, from) - dot(to, to)).abs() > 2.0 * FLATTEST_GRADED * cross(from, to)
    };
    let automatic = |exponent| match around(cells, start).any(would_flatten) {
        true => 0.5,
        false => automatic_kappa(exponent),
    };
    let mut strongest: Option<Singularity> = None;
    let (mut first, mut count) = (start, 0);
    let mut corners = around(cells, start).peekable();
    while let Some(corner) = corners.next() {
        count += 1;
        let following = corners.peek().copied();
        if following.is_some() && !is_fixed(corner.next()) {
            continue;
        }
        let sides = match [is_fixed(first.previous()), is_fixed(corner.next())] {
            [false, false] if corner.next().twin(cells).is_some() => Sides::Periodic,
            fixed => Sides::Cut(fixed),
        };
        let sector = around(cells, first).take(count).map(wedge);
        let is_free = cells.at(corner.cell()).fixed == MaybeTerm::NONE;
        if let Some(exponent) = is_free.then(|| exponent(sector.clone(), sides)).flatten()
            && strongest.is_none_or(|other| exponent < other.exponent)
        {
            strongest = Some(Singularity {
                position: centre,
                angle: sector.map(|wedge| wedge.angle).sum(),
                exponent,
                kappa: problem.kappa.unwrap_or_else(|| automatic(exponent)),
            });
        }
        (first, count) = (following.unwrap_or(start), 0);
    }
    strongest
}
