//! Parts with only Neumann data: their loads must balance, and their solution has mean zero.

use super::System;
use super::equations::Equations;
use super::operator::Operator;
use super::runs::Run;
use super::totals::Totals;
use crate::lattice::Line;
use crate::lattice::sweep::{Grid, Vector, Window};
use crate::problem::{Error, Kind};
use crate::support::access::Access;
use crate::support::linked::CYCLE;
use crate::support::real::{Real, larger};
use bytemuck::{Pod, Zeroable};

#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Part {
    area: f64,
    /// The sum of the load, and of its sizes.
    net: f64,
    gross: f64,
    /// How `net` changed over the last two refinements, which shows the error of quadrature.
    changes: [f64; 2],
    work: f64,
}

#[derive(Debug)]
pub(crate) struct Ungrounded<'a>(&'a mut [Part]);

/// Data typed to six digits should still count as balanced.
const ROUNDING: f64 = 1e-6;
/// What quadrature may miss where fewer than two refinements show its error.
const UNREFINED: f64 = 1e-2;

impl<'a> Ungrounded<'a> {
    pub(crate) fn new(parts: &'a mut [Part]) -> Self {
        parts.fill(Part::zeroed());
        Self(parts)
    }

    /// Only a solver with the cycle takes such parts.
    #[inline(always)]
    fn is_empty(&self) -> bool {
        !CYCLE.is_linked() || self.0.is_empty()
    }

    fn for_each_line<'g>(&mut self, grid: &Grid<'g>, visit: &mut dyn FnMut(Line<'g>, &mut Part)) {
        for line in grid.all_lines() {
            if let Some(part) = self.0.get_mut(line.strip.ungrounded as usize) {
                visit(line, part);
            }
        }
    }

    /// Takes each part's mean source out of the load.
    #[inline(never)]
    pub(crate) fn balance<T: Real>(&mut self, equations: &mut Equations<'_, T>, load: &mut [T]) {
        if self.is_empty() {
            return;
        }
        let operator = equations.linear;
        let grid = &operator.grid;
        self.0.iter_mut().for_each(|part| (part.work, part.gross, part.area) = (0.0, 0.0, 0.0));
        equations.blend(load, &mut |share, operator, _| {
            self.for_each_line(&operator.grid, &mut |line, part| {
                part.area += share * area_below(operator, line)
            })
        });
        let mut load = Window::whole(grid.lattice, load);
        self.for_each_line(grid, &mut |line, part| {
            let sums = load.line(line).iter().map(|load| load.wide());
            let (net, gross) = sums.fold((0.0, 0.0), |(net, gross), load| (net + load, gross + load.abs()));
            (part.work, part.gross) = (part.work + net, part.gross + gross);
        });
        for part in &mut *self.0 {
            let change = if grid.lattice.mesh_level() == 0 { 0.0 } else { (part.work - part.net).abs() };
            (part.net, part.changes, part.work) = (part.work, [change, part.changes[0]], 0.0);
        }
        self.for_each_line(grid, &mut |line, part| part.work += area_below(&operator, line));
        self.for_each_line(grid, &mut |line, part| {
            operator.add_mass(line, &|_| T::of(-part.net / part.work), load.line(line));
        });
    }

    /// Refuses an imbalance beyond the error of quadrature. That error is known only once the
    /// level is fine enough, so functions and curves are judged on the last level, and constants at once.
    pub(crate) fn check<T: Real>(
        &self,
        system: &System<'_, T>,
        is_last: bool,
        has_history: bool,
    ) -> Result<(), Error> {
        if self.is_empty() {
            return Ok(());
        }
        let is_load = |kind| matches!(kind, Kind::Source | Kind::Neumann);
        let has_fields = system.terms.0.iter().any(|term| is_load(term.kind) && term.field.is_some());
        let is_sampled = has_fields || !system.layout.bends.is_empty();
        for (part, &vertex) in self.0.iter().zip(system.layout.ungrounded) {
            let quadrature = match (is_sampled, is_last, has_history) {
                (false, ..) => 0.0,
                (true, false, _) => f64::INFINITY,
                (true, true, false) => UNREFINED * part.gross,
                (true, true, true) => 4.0 * larger(part.changes[0], 0.25 * part.changes[1]),
            };
            if part.net.abs() > larger(ROUNDING, 256.0 * T::ULP) * part.gross + quadrature {
                return Err(Error::Unbalanced {
                    imbalance: part.net,
                    at: system.layout.vertices.at(vertex).position,
                });
            }
        }
        Ok(())
    }

    /// Shifts each part's solution to mean zero.
    #[inline(never)]
    pub(crate) fn centre<T: Real>(&mut self, equations: &mut Equations<'_, T>, u: &mut [T]) {
        if self.is_empty() {
            return;
        }
        self.0.iter_mut().for_each(|part| part.work = 0.0);
        equations.blend(u, &mut |share, operator, u| {
            let u = Vector::new(operator.grid.lattice, u, 0);
            self.for_each_line(&operator.grid, &mut |line, part| {
                part.work += share * operator.measure_line(line, &u, Totals::EMPTY).integral
            });
        });
        let grid = &equations.linear.grid;
        let lattice = grid.lattice;
        let mut u = Window::whole(lattice, u);
        self.for_each_line(grid, &mut |line, part| {
            let mean = T::of(part.work / part.area);
            u.line(line).iter_mut().for_each(|value| *value -= mean);
        });
    }
}

/// The measure of the band between a line and the next.
fn area_below<T: Real>(operator: &Operator<'_, T>, line: Line<'_>) -> f64 {
    if line.index == operator.grid.lattice.n {
        return 0.0;
    }
    let runs = operator.runs(line, line.index + 1);
    let area = |run: Run<T>| match runs.masses(&run, true).zip(runs.masses(&run, false)) {
        Some((own, other)) => own.iter().chain(other).map(|mass| mass.wide()).sum(),
        None => runs.area_scale() * run.shape[3].magnitude().wide() * (run.own.1 + run.other.1 - 2) as f64,
    };
    runs.iter().map(area).sum()
}
