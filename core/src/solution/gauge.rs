//! Takes the readings from which limits are found.

use super::Solution;
use super::compliance::Compliance;
use super::dissipation::Dissipation;
use super::extremes::Maximum;
use super::history::{KEPT, Quantity};
use super::part::Part;
use super::recovery::Block;
use super::stop::Stop;
use crate::assembly::System;
use crate::extrapolation::rates::Rates;
use crate::extrapolation::{Algebraic, Reading, Series};
use crate::lattice::layout::{Edge, Layout};
use crate::lattice::locate::Place;
use crate::lattice::patch::PatchView;
use crate::mesh::vertex::Vertex;
use crate::problem::{Kind, MaybeTerm};
use crate::support::access::Access;
use crate::support::geometry::{Point, Triangle, distance, dot, plus};
use crate::support::linked::SEAMS;
use crate::support::real::{Real, larger, smaller};

/// Within so many steps of a block's corner, the error is as it is at that corner.
const NEAR_CORNER: f64 = 3.0;
/// With more terms, looking for each one's own junctions would take quadratic time.
const FEW_TERMS: usize = 64;

/// Takes [`Reading`]s from one level's solution. Push each level's into a [`Series`] for the limit.
///
/// Values at points are recovered at higher order from the nodes around them, so they differ from
/// the elements' own, which [`Solution::probe`] gives.
#[derive(Debug, Clone, Copy)]
pub struct Gauge<'a, T> {
    solution: Solution<'a, T>,
    rates: Rates,
    energy: Scale,
    integral: Scale,
    flux: Scale,
    /// The length of all edges with a natural condition, or about an axis their area.
    open_length: f64,
    u: Scale,
    /// Whether u varies by no more than its rounding, so that it has no norm to compare with.
    is_constant: bool,
    /// The slowest rates of a flux, if some two Dirichlet terms share a vertex.
    at_junctions: Option<Rates>,
    dissipation: Option<Dissipation>,
    compliance: Option<Compliance>,
}

/// The size and the sensitivity that a [`Reading`] of some kind has in this solution.
#[derive(Debug, Clone, Copy, Default)]
struct Scale {
    size: f64,
    sensitivity: f64,
}

impl Scale {
    fn new(size: f64, sensitivity: f64) -> Self {
        Self { size, sensitivity: larger(size, sensitivity) }
    }
}

/// The greatest length of grad u in a [`Part`].
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Peak {
    /// Where it is.
    pub position: [f64; 2],
    /// `None` if it is infinite, because a singular vertex lies there.
    pub reading: Option<Reading>,
}

impl<'a, T: Real> Solution<'a, T> {
    /// A gauge for this level, in time linear in the coarse mesh.
    pub fn gauge(&self) -> Gauge<'a, T> {
        let System { layout, terms } = &self.plan.system;
        let (mut volume, mut least, mut most) = (0.0, f64::INFINITY, 0.0);
        for view in PatchView::all(layout, self.lattice) {
            let shape = Triangle([[0.0; 2], view.arms[0], view.arms[1]]);
            let circumference = view.circumference(&shape);
            let conductance = circumference * terms.conductivity(view.patch.conductivity).size;
            volume += shape.area() * circumference;
            (least, most) = (smaller(least, conductance), larger(most, conductance));
        }
        let [min, max] = self.outcome.range;
        let (size, is_constant) = (larger(max, -min), self.is_flat());
        let flux = match is_constant {
            true => size * most,
            false => terms.iter().map(|(term, _)| self.flux(term).abs()).fold(0.0, larger),
        };
        let energy = if is_constant { flux * size } else { self.energy() };
        // An error of a given energy moves u most in the poorest conductor, and a flux in the best.
        let u = Scale::new(size, libm::sqrt(energy / least));
        let length = |edge: &Edge| {
            let [a, b] = edge.ends.map(|end| layout.vertices.at(end).position);
            distance(a, b) * layout.circumference(0.5 * (a[0] + b[0]))
        };
        let rates = Rates::new(1 + layout.census.extra_degree, self.plan.corners());
        let slowed = |so_far: Option<Rates>, (vertex, _): (Vertex, _)| {
            Some(so_far.unwrap_or(rates).at_vertex(layout.singularity(&vertex)))
        };
        Gauge {
            solution: *self,
            rates,
            energy: Scale::new(energy, 2.0 * energy),
            integral: Scale::new(size * volume, u.sensitivity * volume),
            flux: Scale::new(
                if is_constant { flux } else { larger(flux, energy / (max - min)) },
                libm::sqrt(energy * most),
            ),
            u,
            open_length: layout.edges.iter().filter(|edge| edge.natural.is_some()).map(length).sum(),
            is_constant,
            at_junctions: junctions(layout).fold(None, slowed),
            dissipation: Dissipation::of(self).filter(|_| !is_constant && self.outcome.jump.is_none()),
            compliance: Compliance::of(self).filter(|_| !is_constant),
        }
    }

    fn is_flat(&self) -> bool {
        self.stop() != Stop::PrecisionLimit && self.history.algebraic(self.level()).rounding > 0.03
    }
}

/// Each vertex where a Dirichlet edge meets another term's, with both terms.
fn junctions<'a>(layout: &'a Layout<'a>) -> impl Iterator<Item = (Vertex, [MaybeTerm; 2])> {
    let held = layout.edges.iter().filter(|edge| edge.fixed.is_some());
    let ends = held.flat_map(|edge| edge.ends.map(|end| (layout.vertices.at(end), edge.fixed)));
    ends.filter(|(vertex, term)| vertex.fixed != *term).map(|(vertex, term)| (vertex, [term, vertex.fixed]))
}

impl<T: Real> Gauge<'_, T> {
    fn layout(&self) -> &Layout<'_> {
        &self.solution.plan.system.layout
    }

    fn reading(&self, level: u32, value: f64, scale: Scale, rates: Option<Rates>) -> Reading {
        let mut algebraic = self.solution.history.algebraic(level);
        let rounding = match self.is_constant {
            true => 1e4 * T::ULP,
            false => larger(2.0 * f64::from(algebraic.rounding), 16.0 * T::ULP),
        };
        algebraic.first = if self.is_constant { 0.0 } else { algebraic.first };
        let is_known = self.solution.stop().is_solved() && value.is_finite();
        let nodes = self.solution.plan.census().size(level).nodes;
        let Scale { size, sensitivity } = scale;
        Reading {
            value,
            size,
            sensitivity,
            curvature: None,
            doubt: 0.0,
            rounding: rounding * larger(size, value.abs()),
            algebraic,
            rates: rates.filter(|_| is_known),
            level,
            nodes,
        }
    }

    /// The energy, the integral, a flux or a conductor's potential.
    pub fn read(&self, quantity: Quantity) -> Reading {
        let (level, rates) = (self.solution.level(), self.rates_of(quantity));
        let worked = self
            .compliance
            .and_then(|compliance| compliance.energy())
            .filter(|_| quantity == Quantity::Energy);
        match self.dissipation.and_then(|dissipation| dissipation.gives(quantity)).or(worked) {
            Some(value) => {
                let scale = if quantity == Quantity::Energy { self.energy } else { self.flux };
                Reading { curvature: Some(value.abs()), ..self.reading(level, value, scale, rates) }
            }
            None if quantity == Quantity::Integral => {
                self.worked(self.read_on(level, quantity, rates), Part::Region(&|_| true), 1.0)
            }
            None => self.read_on(level, quantity, rates),
        }
    }

    /// A part's integral over a `measure`, made stationary if the load acts just there.
    fn worked(&self, reading: Reading, part: Part<'_>, measure: f64) -> Reading {
        let found = self.compliance.and_then(|compliance| compliance.of_part(&self.solution, part));
        found.map_or(reading, |[lack, density]| Reading {
            value: reading.value + lack / measure,
            curvature: Some(self.energy.size / (density * measure).abs()),
            ..reading
        })
    }

    fn read_on(&self, level: u32, quantity: Quantity, rates: Option<Rates>) -> Reading {
        let (terms, mut transfer) = (self.solution.plan.system.terms, 0.0);
        let scale = match quantity {
            Quantity::Energy => self.energy,
            Quantity::Integral => self.integral,
            Quantity::Flux(term)
                if [Kind::Dirichlet, Kind::Periodic]
                    .into_iter()
                    .any(|kind| terms.is(MaybeTerm::of(term), kind)) =>
            {
                self.flux
            }
            Quantity::Flux(term) => {
                transfer = terms.transfer(MaybeTerm::of(term)) * self.open_length;
                Scale {
                    sensitivity: smaller(self.flux.sensitivity, transfer * self.u.sensitivity),
                    ..self.flux
                }
            }
            Quantity::Potential(_) => self.u,
        };
        let reading = self.reading(level, self.solution.value_on(level, quantity), scale, rates);
        // A Robin flux is H times a difference from u, and so magnifies u's last digit.
        Reading { rounding: reading.rounding + T::ULP * self.u.size * transfer, ..reading }
    }

    fn rates_of(&self, quantity: Quantity) -> Option<Rates> {
        let (solution, terms) = (&self.solution, self.solution.plan.system.terms);
        match quantity {
            Quantity::Energy if solution.outcome.jump.is_some() || self.wells().next().is_some() => None,
            Quantity::Flux(term)
                if self.at_junctions.is_some() && terms.is(MaybeTerm::of(term), Kind::Dirichlet) =>
            {
                if terms.0.len() > FEW_TERMS {
                    return self.at_junctions;
                }
                // How a vertex's reaction is shared is only as right as u's slope beside it.
                let mut own =
                    junctions(self.layout()).filter(|(_, terms)| terms.contains(&MaybeTerm::of(term)));
                own.try_fold(self.rates, |rates, (vertex, _)| {
                    (solution.outcome.jump != Some(vertex.position))
                        .then(|| rates.at_vertex(self.layout().singularity(&vertex)))
                })
            }
            Quantity::Flux(term) if SEAMS.is_linked() && terms.is(MaybeTerm::of(term), Kind::Periodic) => {
                // Where a condition holds both curves, it takes the seam's share of their vertices too.
                let layout = self.layout();
                let ends = layout
                    .seams
                    .iter()
                    .flat_map(|seam| layout.edges.at(seam.edges[1]).ends)
                    .map(|end| layout.vertices.at(end));
                let rates = ends
                    .filter(|end| end.fixed.is_some())
                    .fold(self.rates, |rates, end| rates.at_vertex(layout.singularity(&end)));
                solution.outcome.jump.is_none().then_some(rates)
            }
            _ => Some(self.rates),
        }
    }

    /// The sources at points where u is infinite, with their strengths.
    fn wells(&self) -> impl Iterator<Item = (Point, f64)> {
        self.layout().wells.iter().filter_map(|well| {
            let vertex = self.layout().vertices.at(well.vertex);
            let strength = self.solution.data.value(well.term, vertex.position).ok()?.wide();
            (strength != 0.0 && !vertex.fixed.is_some()).then_some((vertex.position, strength))
        })
    }

    /// The series of a quantity that the solver keeps itself.
    pub(super) fn series(&self, quantity: Quantity) -> Series {
        let (mut series, rates, last) = (Series::new(), self.rates_of(quantity), self.solution.level());
        let kept = self.solution.history.levels().min(KEPT as u32);
        (last + 1 - kept..=last).for_each(|level| series.push(self.read_on(level, quantity, rates)));
        series
    }

    /// u, and its derivatives by x and y, at a place that [`Plan::locate`](crate::Plan::locate) has found.
    pub fn at(&self, place: &Place) -> [Reading; 3] {
        let patch = place.patch.min(self.layout().patches.len() - 1);
        self.recover(&PatchView::new(self.layout(), self.solution.lattice, patch), place.weights)
    }

    fn recover(&self, view: &PatchView<'_>, weights @ [left, right]: [f64; 2]) -> [Reading; 3] {
        let (block, u, level) = (Block::at(view, weights), self.solution.u, self.solution.level());
        let (found, rougher) = (block.recover(u, weights, 0), block.recover(u, weights, 1));
        let [kink_in_value, kink_in_slope] = block.kinks(u, weights);
        let (mut of_value, mut of_slope) = (Some(self.rates), Some(self.rates));
        if block.steps_from_corner(weights) < NEAR_CORNER {
            of_slope = Some(self.rates.first_order());
        }
        for (corner, weight) in [1.0 - left - right, left, right].into_iter().enumerate() {
            let vertex = self.layout().vertices.at(view.patch.vertices.at(corner));
            let (found, steps) = (self.layout().singularity(&vertex), (1.0 - weight) / view.reach(corner));
            if found.is_some() && steps < NEAR_CORNER {
                let is_infinite = self.wells().any(|(position, _)| position == vertex.position);
                of_value = (!is_infinite).then(|| self.rates.at_vertex(found));
                of_slope = of_slope.filter(|_| found.is_some_and(|found| found.exponent > 1.0));
            }
        }
        let [min, max] = self.solution.outcome.range;
        let slope = libm::sqrt(dot(found.gradient, found.gradient));
        let width = block.spacing() * self.solution.lattice.n as f64;
        let scale = Scale::new(larger(slope, 1e-2 * (max - min) / width), self.u.sensitivity / width);
        // A one-sided slope of high degree magnifies the rounding of u.
        let rounding = 64.0 * T::ULP * self.u.size / block.spacing();
        let derivative = |axis: usize| Reading {
            doubt: distance(found.gradient, rougher.gradient) + kink_in_slope + rounding,
            ..self.reading(level, found.gradient.at(axis), scale, of_slope)
        };
        let value = self.reading(level, found.value, self.u, of_value);
        [
            Reading { doubt: (found.value - rougher.value).abs() + kink_in_value, ..value },
            derivative(0),
            derivative(1),
        ]
    }

    /// The least and the greatest value of u.
    pub fn range(&self) -> [Reading; 2] {
        [-1.0, 1.0].map(|sign: f64| {
            let (Maximum { patch, weights, height }, is_given) = self.solution.extreme(sign);
            let mut reading = match is_given {
                true => {
                    let given = self.reading(
                        self.solution.level(),
                        sign * height,
                        Scale::default(),
                        Some(self.rates),
                    );
                    Reading { algebraic: Algebraic::default(), ..given }
                }
                false => {
                    self.recover(&PatchView::new(self.layout(), self.solution.lattice, patch), weights)[0]
                }
            };
            reading.rates = reading.rates.filter(|_| self.wells().all(|(_, strength)| sign * strength < 0.0));
            reading
        })
    }

    /// The mean of u; `None` if the part is empty. About an axis it is that over the whole body.
    pub fn mean(&self, part: Part<'_>) -> Option<Reading> {
        let [integral, measure] = part.sums(self.layout(), self.solution.lattice, self.solution.u)?;
        Some(self.worked(
            self.reading(self.solution.level(), integral / measure, self.u, Some(self.rates)),
            part,
            measure,
        ))
    }

    /// The same for its integral.
    #[doc(hidden)]
    pub fn integral(&self, part: Part<'_>) -> Option<Reading> {
        let [integral, measure] = part.sums(self.layout(), self.solution.lattice, self.solution.u)?;
        let scale = Scale::new(self.u.size * measure, self.u.sensitivity * measure);
        Some(self.reading(self.solution.level(), integral, scale, Some(self.rates)))
    }

    /// The greatest length of grad u; `None` if the part is empty. Along an interior curve it is
    /// that of the steeper side.
    pub fn peak(&self, part: Part<'_>) -> Option<Peak> {
        let mut strongest = (1.0, None);
        part.for_each(self.layout(), self.solution.lattice, &mut |view, side| {
            for corner in (0..3).filter(|&corner| side != Some(corner)) {
                let vertex = self.layout().vertices.at(view.patch.vertices.at(corner));
                let has_jump = self.solution.outcome.jump == Some(vertex.position);
                let exponent = if has_jump {
                    0.0
                } else {
                    self.layout().singularity(&vertex).map_or(1.0, |found| found.exponent)
                };
                if exponent < strongest.0 {
                    strongest = (exponent, Some(vertex.position));
                }
            }
        });
        if let (_, Some(position)) = strongest {
            return Some(Peak { position, reading: None });
        }
        let Maximum { patch, weights, height } = self.solution.steepest(part)?;
        let view = PatchView::new(self.layout(), self.solution.lattice, patch);
        let slope = self.recover(&view, weights)[1];
        // The search is drawn to the corners of blocks, where the slope is of first order.
        let reading = Reading { value: height, rates: slope.rates.map(Rates::first_order), ..slope };
        Some(Peak { position: plus(view.apex, view.place(weights)), reading: Some(reading) })
    }
}
