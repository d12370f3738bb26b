//! Refines the mesh until a parabola follows each source and boundary value on each triangle or wall.
//!
//! What no sample hits is searched for with interval arithmetic, in each part of the expression that
//! could make a narrow feature, so a spot of any width is found, also on a sloping background.

use super::mesh::{Half, Mesh, VertexId, WallId};
use super::refine::Quality;
use super::sampling::{Barycentric, Element, SAMPLES, Samples};
use crate::expression::Expression;
use crate::geometry::{Point, moved, rounding};
use crate::model::Support;
use hashbrown::HashMap;

/// Data are resolved where a parabola misses them by less than this share of their variation.
const RESOLVED: f64 = 0.15;
/// The others may together miss this share of the whole load.
const NEGLIGIBLE_LOAD: f64 = 1e-6;
/// What is smooth and in plain sight counts for this much only, since finer levels take it in.
const IN_PLAIN_SIGHT: f64 = 1e-3;
/// A bump in Dirichlet data has the energy of its height squared, however narrow it is.
const NEGLIGIBLE_HEIGHT: f64 = 1e-4;
/// For each expression, at most so many vertices are added, in at most so many rounds.
const MOST_VERTICES: usize = 10_000;
const MOST_ROUNDS: usize = 100;
/// Only so many parts of an expression are searched one by one; beyond that, only the whole.
const MOST_PARTS: usize = 64;

/// A source or a boundary value that is not constant.
pub(crate) struct Datum<'a> {
    pub(crate) expression: &'a Expression,
    pub(crate) support: Support,
    pub(crate) kind: DatumKind,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum DatumKind {
    /// Integrated over triangles.
    Source,
    /// Integrated along walls.
    Inflow,
    /// Prescribed on walls, or on a region, of which only the rim matters.
    Value,
}

/// A feature that the mesh does not resolve.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Unresolved {
    /// Into the data that were fitted for.
    pub(crate) datum: usize,
    pub(crate) at: Point,
    /// The share of the datum that may be missed.
    pub(crate) doubt: f64,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Site {
    Triangle(Half, [VertexId; 3]),
    Wall(WallId),
}

#[derive(Clone, Copy)]
struct Verdict {
    /// Zero if the datum is resolved here.
    misfit: f64,
    /// Of what is missed, as a share of the site's.
    width: f64,
    worst: Point,
    is_in_plain_sight: bool,
    measure: f64,
    mean_size: f64,
    range: [f64; 2],
}

impl Mesh {
    /// Whether the triangle of `half` is in a support.
    pub(super) fn is_within(&self, half: Half, support: Support) -> bool {
        match support {
            Support::Domain => true,
            Support::Boundary => false,
            Support::Group(group) => self.regions[self.zone(half).0 as usize].contains(&group),
        }
    }

    pub(super) fn walls_on(&self, support: Support) -> Vec<WallId> {
        let is_on = |half: Half, wall: WallId| match support {
            Support::Domain | Support::Boundary => self[half].twin.is_none(),
            Support::Group(group) => {
                self[self[wall].contour].groups.contains(&group)
                    || self[half]
                        .twin
                        .is_some_and(|twin| self.is_within(half, support) != self.is_within(twin, support))
            }
        };
        let mut walls = self.wall_ids();
        walls.retain(|&wall| self.half_of(wall).is_some_and(|half| is_on(half, wall)));
        walls
    }

    /// `is_cut` says that the datum's steps all lie on edges or vertices.
    /// Returns the worst place and the doubt, if anything stays unresolved.
    pub(super) fn resolve(&mut self, datum: &Datum<'_>, is_cut: bool) -> Option<(Point, f64)> {
        let mut parts = datum.expression.sharp_parts(is_cut);
        if parts.len() > MOST_PARTS {
            parts = vec![[datum.expression.clone(), datum.expression.clone()]];
        }
        let (mut verdicts, most) = (HashMap::new(), self.vertices.len() + MOST_VERTICES);
        let mut is_stuck = false;
        for round in 0.. {
            let sites = self.sites(datum);
            let verdict = |&site: &Site| {
                *verdicts
                    .entry(site)
                    .or_insert_with(|| judge(&self.element(site), datum.expression, &parts, is_cut))
            };
            let judged: Vec<_> = sites.iter().map(verdict).collect();
            let poor = worth_mending(&judged, datum.kind);
            let &(worst, greatest) = poor.first()?;
            let first_new = self.vertices.len();
            if is_stuck || round == MOST_ROUNDS || first_new >= most {
                let doubt = if datum.kind == DatumKind::Value {
                    greatest
                } else {
                    poor.iter().map(|poor| poor.1).sum()
                };
                return Some((judged[worst].worst, doubt.min(1.0)));
            }
            for (index, _) in poor.into_iter().take(1 + (most - first_new) / 2) {
                match sites[index] {
                    site @ Site::Triangle(triangle, _)
                        if self.is_alive(triangle) && self.site(triangle) == site =>
                    {
                        self.take(self.step_into(triangle))
                    }
                    Site::Triangle(..) => {}
                    Site::Wall(wall) => self.take(self.step_across(wall)),
                }
            }
            is_stuck = self.vertices.len() == first_new;
            self.refine(Quality::WellShaped, first_new);
        }
        None
    }

    fn site(&self, triangle: Half) -> Site {
        Site::Triangle(triangle, self.corner_ids(triangle))
    }

    fn sites(&self, datum: &Datum<'_>) -> Vec<Site> {
        if datum.kind != DatumKind::Source {
            return self.walls_on(datum.support).into_iter().map(Site::Wall).collect();
        }
        self.triangles()
            .filter(|&half| self.is_within(half, datum.support))
            .map(|half| self.site(half))
            .collect()
    }

    fn element(&self, site: Site) -> Element {
        match site {
            Site::Triangle(triangle, _) => self.triangle_element(triangle),
            Site::Wall(wall) => self.wall_element(wall),
        }
    }
}

/// The index of each verdict that is not negligible and the share that it may miss, the greatest first.
fn worth_mending(verdicts: &[Verdict], kind: DatumKind) -> Vec<(usize, f64)> {
    let whole = match kind {
        DatumKind::Value => {
            let ranges = verdicts.iter().flat_map(|verdict| verdict.range);
            ranges.clone().fold(f64::NEG_INFINITY, f64::max) - ranges.fold(f64::INFINITY, f64::min)
        }
        _ => verdicts.iter().map(|verdict| verdict.mean_size * verdict.measure).sum(),
    };
    let share = |verdict: &Verdict| {
        verdict.misfit * if kind == DatumKind::Value { 1.0 } else { verdict.measure * verdict.width } / whole
    };
    let mut poor: Vec<_> = verdicts.iter().map(share).enumerate().filter(|&(_, share)| share > 0.0).collect();
    let weighed = |&(index, share): &(usize, f64)| {
        share * if verdicts[index].is_in_plain_sight { IN_PLAIN_SIGHT } else { 1.0 }
    };
    poor.sort_by(|a, b| weighed(b).total_cmp(&weighed(a)));
    let mut neglected = 0.0;
    while let Some(least) = poor.last() {
        neglected += weighed(least);
        let matters =
            if kind == DatumKind::Value { least.1 > NEGLIGIBLE_HEIGHT } else { neglected > NEGLIGIBLE_LOAD };
        if matters {
            break;
        }
        poor.pop();
    }
    poor
}

fn judge(element: &Element, f: &Expression, parts: &[[Expression; 2]], is_cut: bool) -> Verdict {
    let points = SAMPLES.map(|place| element.at(place));
    let (samples, centre) = (Samples::of(f, &points), points[SAMPLES.len() - 1]);
    let mut verdict = Verdict {
        misfit: 0.0,
        width: 1.0,
        worst: centre,
        is_in_plain_sight: is_cut,
        measure: element.measure(),
        mean_size: 0.0,
        range: [0.0; 2],
    };
    // The kernel tells of values that are not finite.
    if !samples.0.iter().all(|value| value.is_finite()) {
        return verdict;
    }
    verdict.mean_size = samples.0.iter().map(|value| value.abs()).sum::<f64>() / SAMPLES.len() as f64;
    verdict.range = samples.range();
    let misfit = samples.misfit(Samples::quadratic);
    let is_poor = misfit > RESOLVED * samples.spread();
    verdict.misfit = if is_poor { misfit } else { 0.0 };

    for [part, operand] in parts {
        let own = Samples::of(part, &points);
        let ([least, most], spread) = (own.range(), own.spread());
        let piece = if is_cut { part.piece_at(centre) } else { None };
        let maximum = |(sign, floor)| element.maximum(part, piece.as_ref().unwrap_or(part), sign, floor);
        let maxima = [(1.0, most + spread), (-1.0, spread - least)].into_iter().filter_map(maximum);
        let stands_out =
            |&place: &Barycentric| !(least - spread..=most + spread).contains(&element.value(part, place));
        let level = Samples::of(operand, &points).level_place().filter(stands_out);
        let is_steep = own.misfit(Samples::quadratic) > RESOLVED * spread;
        let flank = is_steep.then(|| own.halfway(element, part));
        // A part that is not resolved matters if it shows in the whole, be it ever so little.
        for (place, width) in maxima.chain(level.into_iter().chain(flank).map(|place| (place, 1.0))) {
            let off = (element.value(f, place) - samples.quadratic(place)).abs();
            if off > 2.0 * misfit && off.is_finite() {
                verdict.is_in_plain_sight = false;
                if off * width > verdict.misfit * verdict.width {
                    (verdict.misfit, verdict.width, verdict.worst) = (off, width, element.at(place));
                }
            } else if misfit > verdict.misfit * verdict.width {
                (verdict.misfit, verdict.width) = (misfit, 1.0);
            }
        }
    }
    if verdict.misfit > 0.0 && verdict.misfit <= 100.0 * noise(f, &points, &samples) {
        verdict.misfit = 0.0;
    }
    verdict
}

/// How much the values change when the points move by their rounding.
fn noise(f: &Expression, points: &[Point; SAMPLES.len()], samples: &Samples) -> f64 {
    let nudged = Samples::of(f, &points.map(|point| moved(point, [1.0, 0.7], 4.0 * rounding(points))));
    let change = |(a, b): (&f64, &f64)| (a - b).abs() + f64::EPSILON * a.abs();
    samples.0.iter().zip(&nudged.0).map(change).fold(0.0, f64::max)
}
