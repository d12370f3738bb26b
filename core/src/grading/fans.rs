//! The fans of triangles around the points. Each fan is a vertex, and may be singular.

use super::Singularity;
use super::exponent::{Search, Sides, Wedge, cone_exponent, exponent};
use super::kappa::{automatic_kappa, is_worth_grading};
use crate::mesh::bend::Bends;
use crate::mesh::cells::{Cell, Half, position};
use crate::mesh::seams::Facing;
use crate::problem::{Kind, Problem, Terms};
use crate::support::access::{Access, NONE};
use crate::support::geometry::{Conductivity, Point, cross, dot, minus};
use crate::support::linked::{AXIS, CURVES, SEAMS};
use crate::support::real::Real;
use core::iter::successors;

/// Automatic grading skips a vertex where it would make triangles flatter than this, as the
/// cotangent of their small angles: a needle 20 times as long as wide, with its short side at the
/// vertex. Such triangles cost more accuracy than grading gains, and many iterations.
const FLATTEST_GRADED: f64 = 10.0;

/// A triangle cannot end in a cusp, so a mesh opens the tip a little. A corner is taken for such a tip
/// if its tangents part by less than this angle, and by less than this share of what its chords do.
const WIDEST_CUSP: f64 = 0.006;
const CUSP_SHARE: f64 = 0.6;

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

#[inline(always)]
fn urgency(cells: &[Cell], corner: Half) -> u8 {
    let Some(twin) = corner.previous().twin(cells) else {
        return 3;
    };
    if corner.previous().terms(cells).fixed.is_some() {
        return 2;
    }
    let material = |half: Half| cells.at(half.cell()).conductivity;
    u8::from(material(twin) != material(corner))
}

/// With the seams joined, gives all fans round a vertex on one the same start and the same mark of a well,
/// so that they are graded alike.
pub(crate) fn start_across<T: Real>(
    terms: Terms<'_, T>,
    cells: &[Cell],
    facings: &[Facing],
    labels: &[u32],
    (starts, wells): (&mut [Half], &mut [u32]),
) {
    for corner in
        facings.iter().flat_map(|facing| facing.sides).flat_map(|side| [side.next(), side.previous()])
    {
        let before =
            |own: &Half| Some(own.previous().twin(cells)?.previous()).filter(|&before| before != corner);
        let all = around(cells, successors(Some(corner), before).take(cells.len()).last().unwrap_or(corner));
        let rank = |own: Half| {
            (
                if terms.is(own.previous().terms(cells).natural, Kind::Contact) {
                    2
                } else {
                    urgency(cells, own)
                },
                own.0,
            )
        };
        let ((urgency, best), has_well) = (
            all.clone().map(rank).max().unwrap_or_default(),
            all.clone().any(|own| wells.at(labels.at(own)) == 1),
        );
        starts.put(labels.at(corner), if urgency > 0 || has_well { Half(best) } else { Half::NONE });
        wells.put(labels.at(corner), has_well.into());
    }
}

/// Finds where each fan is best entered: at the boundary, else at a Dirichlet side, else at a
/// change of material. A fan with none of these is regular, and gets `Half::NONE`.
pub(crate) fn find_starts(cells: &[Cell], labels: &[u32], starts: &mut [Half]) {
    let urgency = |corner| urgency(cells, corner);
    starts.fill(Half::NONE);
    for corner in Half::all(cells.len()) {
        let own = urgency(corner);
        if own > 0 && own > starts.at(labels.at(corner)).get().map_or(0, urgency) {
            starts.put(labels.at(corner), corner);
        }
    }
}

/// Finds out what is singular about a fan.
pub(crate) struct Survey<'a, T> {
    pub(crate) problem: &'a Problem<'a, T>,
    pub(crate) cells: &'a [Cell],
    pub(crate) bends: Bends<'a>,
    /// Of the interval that holds an exponent. It takes none to tell whether a fan is singular.
    pub(crate) halvings: u32,
}

impl<T: Real> Survey<'_, T> {
    fn point(&self, corner: Half) -> Point {
        position(&self.problem.mesh, self.cells.at(corner.cell()).vertices.at(corner.side()))
    }

    fn conductivity(&self, corner: Half) -> Conductivity {
        self.problem.terms.conductivity(self.cells.at(corner.cell()).conductivity)
    }

    /// A corner's first and last side, as they leave it.
    fn chords(&self, corner: Half) -> [Point; 2] {
        [corner.next(), corner.previous()].map(|end| minus(self.point(end), self.point(corner)))
    }

    fn tangents(&self, corner: Half) -> [Point; 2] {
        let [from, to] = self.chords(corner);
        [self.bends.tangent(corner.previous(), false, from), self.bends.tangent(corner.next(), true, to)]
    }

    fn wedge(&self, corner: Half, k: Conductivity) -> Wedge {
        let [from, to] = self.tangents(corner);
        let [first, last] = [from, to].map(|side| k.dot(side, side));
        Wedge {
            angle: libm::atan2(cross(from, to), k.dot(from, to)),
            conductivity: k.size,
            stretch: libm::sqrt((last / dot(to, to)) / (first / dot(from, from))),
            radii: [from[0] / libm::sqrt(first), to[0] / libm::sqrt(last)],
        }
    }

    /// A cusp has no angle, so its material has no part in the exponent.
    fn is_cusp(&self, corner: Half) -> bool {
        let slope = |[from, to]: [Point; 2]| cross(from, to) / dot(from, to);
        let [from, to] = self.tangents(corner);
        dot(from, to) > 0.0
            && slope([from, to]) < WIDEST_CUSP
            && slope([from, to]) < CUSP_SHARE * slope(self.chords(corner))
    }

    /// Grading puts a triangle between the middle of the far side and a small copy of that side.
    fn would_flatten(&self, corner: Half) -> bool {
        let ([from, to], k) = (self.chords(corner), self.conductivity(corner));
        (k.dot(from, from) - k.dot(to, to)).abs() > 2.0 * FLATTEST_GRADED * cross(from, to)
    }

    /// With the kappa that its point is given, if there is one.
    pub(crate) fn singularity(&self, start: Half, has_well: bool) -> Option<Singularity> {
        let found = self.found(start, has_well);
        let Some(&kappa) =
            self.problem.kappas.get(self.cells.at(start.cell()).vertices.at(start.side()) as usize)
        else {
            return found;
        };
        let is_graded = kappa > 0.0 && kappa < 0.5;
        let regular = Singularity {
            position: self.point(start),
            angle: 0.0,
            exponent: self.problem.degree().into(),
            kappa,
        };
        Some(Singularity {
            kappa: if is_graded { kappa } else { 0.5 },
            ..found.or(is_graded.then_some(regular))?
        })
    }

    /// A source at a point makes its vertex singular, with the exponent 0 of a logarithm.
    fn found(&self, start: Half, has_well: bool) -> Option<Singularity> {
        let (position, degree) = (self.point(start), self.problem.degree());
        let is_on_axis = self.problem.has_axis() && position[0] == 0.0;
        let regular = (f64::from(degree), start, self.cells.len());
        let (exponent, first, count) = self.strongest(start, is_on_axis).or(has_well.then_some(regular))?;
        // On the axis the energy near the vertex has one more factor of r.
        let in_energy = if is_on_axis { exponent + 0.5 } else { exponent };
        let pays = (has_well || is_worth_grading(exponent, degree))
            && !around(self.cells, start).any(|corner| self.would_flatten(corner));
        let automatic = if pays { automatic_kappa(in_energy, degree, self.problem.is_mild) } else { 0.5 };
        let angle = |corner| self.wedge(corner, Conductivity::isotropic(1.0)).angle;
        Some(Singularity {
            position,
            angle: around(self.cells, first).take(count).map(angle).sum(),
            exponent: if has_well { 0.0 } else { exponent },
            kappa: self.problem.kappa.unwrap_or(automatic),
        })
    }

    /// The least exponent among the sectors into which Dirichlet sides cut a fan, with that sector's
    /// first corner and the number of its corners.
    fn strongest(&self, start: Half, is_on_axis: bool) -> Option<(f64, Half, usize)> {
        let (cells, search) = (self.cells, Search { degree: self.problem.degree(), halvings: self.halvings });
        let is_fixed = |side: Half| side.terms(cells).fixed.is_some();
        // Seen from near enough, a contact is a crack.
        let is_contact =
            |side: Half| SEAMS.is_linked() && self.problem.terms.is(side.terms(cells).natural, Kind::Contact);
        let mut strongest: Option<(f64, Half, usize)> = None;
        let (mut first, mut count) = (start, 0);
        let mut corners = around(cells, start).peekable();
        while let Some(corner) = corners.next() {
            count += 1;
            let following = corners.peek().copied();
            if following.is_some() && !is_fixed(corner.next()) && !is_contact(corner.next()) {
                continue;
            }
            let sides = match [is_fixed(first.previous()), is_fixed(corner.next())] {
                [false, false] if corner.next().twin(cells).is_some() && !is_contact(corner.next()) => {
                    Sides::Periodic
                }
                fixed => Sides::Cut(fixed),
            };
            let has_angle = |&corner: &Half| !(CURVES.is_linked() && self.is_cusp(corner));
            let corners = around(cells, first).take(count).filter(has_angle);
            let wedge = |corner| self.wedge(corner, self.conductivity(corner));
            let found = match AXIS.is_linked() && is_on_axis {
                _ if cells.at(corner.cell()).fixed.is_some() => None,
                true => cone_exponent(corners.map(wedge), sides, search),
                false => exponent(corners.map(wedge), sides, search),
            };
            if let Some(found) = found.filter(|&found| strongest.is_none_or(|other| found < other.0)) {
                strongest = Some((found, first, count));
            }
            (first, count) = (following.unwrap_or(start), 0);
        }
        strongest
    }
}
