//! Parts with only Neumann data: their loads must balance, and their solution has mean zero.

use super::System;
use super::kernels::Totals;
use super::load::add_mass;
use super::shapes::{Runs, Shape};
use crate::lattice::Line;
use crate::lattice::sweep::{Grid, Vector, Window};
use crate::mesh::vertex::triangle_of;
use crate::problem::{Error, Kind};
use crate::support::access::Access;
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
pub(crate) struct Floating<'a>(&'a mut [Part]);

/// Data typed to six digits should still count as balanced.
const ROUNDING: f64 = 1e-6;
/// What quadrature may miss where fewer than two refinements show its error.
const UNREFINED: f64 = 1e-2;

impl<'a> Floating<'a> {
    pub(crate) fn new<T>(system: &System<'_, T>, parts: &'a mut [Part]) -> Self {
        parts.fill(Part::zeroed());
        let layout = &system.layout;
        for patch in layout.patches.iter().take_while(|_| !layout.floating.is_empty()) {
            if let Some(part) = parts.get_mut(layout.strips.at(patch.strip).floating as usize) {
                part.area += triangle_of(layout.vertices, patch.vertices).area();
            }
        }
        Self(parts)
    }

    fn for_each_line<'g>(&mut self, grid: &Grid<'g>, visit: &mut dyn FnMut(Line<'g>, &mut Part)) {
        if self.0.is_empty() {
            return;
        }
        for line in grid.all_lines() {
            if let Some(part) = self.0.get_mut(line.strip.floating as usize) {
                visit(line, part);
            }
        }
    }

    /// Takes each part's mean source out of the load.
    #[inline(never)]
    pub(crate) fn balance<T: Real>(&mut self, grid: &Grid<'_>, shapes: &[Shape<T>], load: &mut [T]) {
        let mut load = Window::whole(grid.lattice, load);
        self.0.iter_mut().for_each(|part| (part.work, part.gross) = (0.0, 0.0));
        self.for_each_line(grid, &mut |line, part| {
            let sums = load.line(line).iter().map(|load| load.wide());
            let (net, gross) = sums.fold((0.0, 0.0), |(net, gross), load| (net + load, gross + load.abs()));
            (part.work, part.gross) = (part.work + net, part.gross + gross);
        });
        for part in &mut *self.0 {
            let change = if grid.lattice.level == 0 { 0.0 } else { (part.work - part.net).abs() };
            (part.net, part.changes) = (part.work, [change, part.changes[0]]);
        }
        self.for_each_line(grid, &mut |line, part| {
            add_mass(grid, shapes, line, |_| T::of(-part.net / part.area), load.line(line));
        });
    }

    /// Refuses an imbalance beyond the error of quadrature. That error is known only once the
    /// level is fine enough, so functions are judged on the last level, and constants at once.
    pub(crate) fn check<T: Real>(
        &self,
        system: &System<'_, T>,
        is_last: bool,
        has_history: bool,
    ) -> Result<(), Error> {
        let is_load = |kind| matches!(kind, Kind::Source | Kind::Neumann);
        let is_sampled = system.terms.0.iter().any(|term| is_load(term.kind) && term.field.is_some());
        for (part, &vertex) in self.0.iter().zip(system.layout.floating) {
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
    pub(crate) fn centre<T: Real>(&mut self, grid: &Grid<'_>, shapes: &[Shape<T>], u: &mut [T]) {
        let lattice = grid.lattice;
        self.0.iter_mut().for_each(|part| part.work = 0.0);
        self.for_each_line(grid, &mut |line, part| {
            if line.index < lattice.n {
                let (u, mut totals) = (Vector::new(lattice, u, 0), Totals::EMPTY);
                let runs = Runs::between(shapes, &lattice, line, line.index + 1);
                totals.add_band(&runs, u.line(line), u.line(line.at(line.index + 1)));
                part.work += totals.integral;
            }
        });
        let mut u = Window::whole(lattice, u);
        self.for_each_line(grid, &mut |line, part| {
            let mean = T::of(part.work / part.area);
            u.line(line).iter_mut().for_each(|value| *value -= mean);
        });
    }
}
