//! What the preconditioner keeps for each level, and its passes over the lines.
//!
//! The smoother is block Gauss-Seidel: the frame, the even lines, the odd lines, and back. Having
//! solved the odd lines last, it leaves a residual on the even ones only, and those are the lines
//! of the level before. So the transfers run along lines, and never across.

use super::frame::Frame;
use super::tridiagonal;
use crate::assembly::kernels::spread;
use crate::assembly::operator::Operator;
use crate::assembly::runs::Runs;
use crate::assembly::shapes::Stencils;
use crate::assembly::varying::{BandWeights, varying_counts};
use crate::lattice::census::Census;
use crate::lattice::layout::{End, Role};
use crate::lattice::sweep::{Colour, Cursor, Grid, Vector, Window, cursor_room, job_count};
use crate::lattice::transfer::{interpolate_along, restrict_along};
use crate::lattice::{Lattice, Line, slots};
use crate::support::access::Access;
use crate::support::linked::NATURAL;
use crate::support::real::Real;
use crate::support::target::inline_unless_bare_metal;
use crate::support::vector::Along;
use crate::support::workspace::{Arena, Words};

#[derive(Debug)]
pub(crate) struct Level<'a, P> {
    pub(crate) cursors: &'a mut [Cursor],
    pub(crate) frame: Frame<'a, P>,
    pub(crate) z: &'a mut [P],
    /// Empty on the finest level, which reads the residual itself.
    pub(crate) rhs: &'a mut [P],
    pub(crate) multipliers: &'a mut [P],
    pub(crate) pivots: &'a mut [P],
    /// Of the patches whose weights vary.
    pub(crate) weights: &'a mut [P],
}

/// The lengths of `z`, of `rhs`, of each factor, and of the weights.
const fn lengths(census: &Census, level: u32, finest: u32) -> [u64; 4] {
    let slots = slots(census, level);
    let [factor, weights] = if level > 0 { [slots, varying_counts(census, level)[0]] } else { [0; 2] };
    [slots * (finest > 0) as u64, slots * (level < finest) as u64, factor, weights]
}

impl<'a, P: Real> Level<'a, P> {
    pub(crate) const fn words(census: &Census, level: u32, finest: u32) -> Words {
        let [z, rhs, factor, weights] = lengths(census, level, finest);
        Words::of::<Cursor>(cursor_room(census, level))
            .and(Frame::<P>::words(census, level))
            .array::<P>(z)
            .array::<P>(rhs)
            .array::<P>(weights)
            .and(Words::of::<P>(factor).times(2))
    }

    #[inline(never)]
    pub(crate) fn new(census: &Census, level: u32, finest: u32, arena: &mut Arena<'a>) -> Self {
        let [z, rhs, factor, weights] = lengths(census, level, finest);
        let cursors = arena.take::<Cursor>(cursor_room(census, level) as usize);
        Self {
            cursors: cursors.span_mut(0, job_count(census, level) + 1),
            frame: Frame::new(census, level, arena),
            z: arena.take(z as usize),
            rhs: arena.take(rhs as usize),
            multipliers: arena.take(factor as usize),
            pivots: arena.take(factor as usize),
            weights: arena.take(weights as usize),
        }
    }
}

/// The right-hand side of a level's cycle.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Rhs<'a, T, P> {
    /// The residual of CG, and the factor that brings it into the preconditioner's range.
    Residual(&'a [T], T),
    Restricted(&'a [P]),
}

/// The stencils of a level in the preconditioner's precision.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Smoother<'a, P> {
    pub(crate) grid: Grid<'a>,
    pub(crate) stencils: Stencils<'a, P>,
    /// What their weights have been multiplied by.
    pub(crate) unit: f64,
}

impl<P: Real> Smoother<'_, P> {
    /// Whether a line is solved as a whole, and not part of the frame or fixed.
    #[inline]
    fn is_solved(&self, line: Line<'_>) -> bool {
        line.strip.role == Role::LINES && line.index > 0 && line.index < self.grid.lattice.n
    }

    inline_unless_bare_metal! {
        /// `out` starts with the line, and may go on past it.
        fn add_neighbours(&self, line: Line<'_>, z: &Vector<'_, P>, out: &mut [P]) {
            let operator = Operator { grid: self.grid, stencils: self.stencils };
            operator.bands(line, z, out, #[inline(always)] |bands, out| bands.couple(out));
            if NATURAL.is_linked() && line.strip.ends.contains(&End::ROBIN) {
                self.add_robin(line, z, out);
            }
        }
    }

    fn add_robin(&self, line: Line<'_>, z: &Vector<'_, P>, out: &mut [P]) {
        let len = line.len(&self.grid.lattice);
        for other in [line.index - 1, line.index + 1] {
            let (band, other) = (line.index.min(other), z.line(line.at(other)));
            for end in (0..2).filter(|&end| line.strip.ends.at(end) == End::ROBIN) {
                let weight = self.stencils.robin(&self.grid, line.strip, band, end, self.unit);
                out.add(end * (len - 1), P::of(-weight) * other.at(end * (other.len() - 1)));
            }
        }
    }

    pub(crate) fn factor(&self, multipliers: &mut [P], pivots: &mut [P]) {
        let lattice = self.grid.lattice;
        self.grid.each_pair(
            [Window::whole(lattice, multipliers), Window::whole(lattice, pivots)],
            #[inline(always)]
            |lines, [mut multipliers, mut pivots]| {
                for line in lines.filter(|&line| self.is_solved(line)) {
                    self.factor_line(line, multipliers.line(line), pivots.line(line));
                }
            },
        );
    }

    #[inline(always)]
    fn factor_line(&self, line: Line<'_>, couplings: &mut [P], rest: &mut [P]) {
        couplings.fill(P::ZERO);
        rest.fill(P::ZERO);
        for other in [line.index - 1, line.index + 1] {
            let runs = Runs::between(&self.stencils, &self.grid, line, other);
            for run in runs.iter() {
                let ([base, right, left, _], (start, len)) = (run.shape, run.own);
                if let Some(BandWeights { base, right, left }) = runs.weights(&run) {
                    let on_long = usize::from(!run.is_short);
                    add_to(couplings.span_mut(start, on_long * (len - 1)), base);
                    add_to(rest.span_mut(start, len - on_long), left);
                    add_to(rest.span_mut(start + on_long, len - on_long), right);
                    continue;
                }
                couplings.span_mut(start, len - 1).iter_mut().for_each(|weight| *weight += base);
                spread(rest.span_mut(start, len), run.is_short, [left + right, left, right]);
            }
            for end in (0..2).filter(|&end| NATURAL.is_linked() && line.strip.ends.at(end) == End::ROBIN) {
                let weight =
                    self.stencils.robin(&self.grid, line.strip, line.index.min(other), end, self.unit);
                rest.add(end * (rest.len() - 1), P::of(2.0 * weight));
            }
        }
        tridiagonal::factor(couplings, rest, line.strip.ends[0].is_held());
    }

    /// Zeroes what the first pass over the even lines reads: the odd lines of strips that end on
    /// the frame. Elsewhere that pass takes its neighbours for zero unread.
    pub(crate) fn clear(&self, z: &mut [P]) {
        let (odd, _) = Window::colour(self.grid.lattice, z, Colour::Odd);
        self.grid.each(odd, |lines, mut out| {
            for line in lines.of_colour(Colour::Odd).filter(|line| meets_frame(*line)) {
                out.line(line).fill(P::ZERO);
            }
        });
    }

    /// Solves each line of a colour, with the others as they stand.
    pub(crate) fn relax<T: Real>(
        &self,
        colour: Colour,
        is_first: bool,
        rhs: Rhs<'_, T, P>,
        [multipliers, pivots]: [&[P]; 2],
        z: &mut [P],
    ) {
        let lattice = self.grid.lattice;
        let (out, others) = Window::colour(lattice, z, colour);
        self.grid.each(
            out,
            #[inline(always)]
            |lines, mut out| {
                for line in lines.of_colour(colour) {
                    if !self.is_solved(line) {
                        continue;
                    }
                    let (start, len, onward) = (line.start(&lattice), line.len(&lattice), out.onward(line));
                    let held = [line.strip.ends[0].is_held(), line.strip.ends[1].is_held()];
                    let out = onward.span_mut(0, len);
                    let ends = [out.at(0usize), out.at(len - 1)];
                    match rhs {
                        Rhs::Residual(values, scale) => {
                            out.iter_mut()
                                .zip(values.after(start))
                                .for_each(|(out, &r)| *out = (scale * r).cast());
                        }
                        Rhs::Restricted(values) => {
                            out.iter_mut().zip(values.after(start)).for_each(|(out, &r)| *out = r);
                        }
                    }
                    if !is_first || meets_frame(line) {
                        self.add_neighbours(line, &others, onward);
                    }
                    let out = onward.span_mut(0, len);
                    set_held(out, held, ends);
                    tridiagonal::solve(multipliers.span(start, len), pivots.span(start, len), held, out);
                }
            },
        );
    }

    /// Restricts the even lines' residual, which is what the odd lines have just added to them.
    pub(crate) fn restrict(&self, z: &[P], coarse: Window<'_, P>, scratch: &mut [P]) {
        let (lattice, z) = (self.grid.lattice, Vector::new(self.grid.lattice, z, 0));
        self.grid.fold(
            coarse,
            scratch,
            #[inline(always)]
            |lines, mut coarse, scratch| {
                for line in lines.of_colour(Colour::Even) {
                    let out = coarse.line(line.at(line.index / 2));
                    if !self.is_solved(line) {
                        out.fill(P::ZERO);
                        continue;
                    }
                    scratch.span_mut(0, line.len(&lattice)).fill(P::ZERO);
                    self.add_neighbours(line, &z, scratch);
                    let residual = scratch.span_mut(0, line.len(&lattice));
                    set_held(
                        residual,
                        [line.strip.ends[0].is_held(), line.strip.ends[1].is_held()],
                        [P::ZERO; 2],
                    );
                    restrict_along(residual, out);
                }
            },
            (),
            |(), ()| (),
        );
    }

    /// Adds the coarse correction to the even lines. The odd ones are solved anew next.
    pub(crate) fn prolong(&self, coarser: Lattice, coarse: &[P], z: &mut [P]) {
        let (even, _) = Window::colour(self.grid.lattice, z, Colour::Even);
        let coarse = Vector::new(coarser, coarse, 0);
        self.grid.each(
            even,
            #[inline(always)]
            |lines, mut out| {
                for line in lines.of_colour(Colour::Even) {
                    if self.is_solved(line) {
                        let coarse = coarse.line(line.at(line.index / 2));
                        interpolate_along(coarse, out.line(line), |z, change| *z += change);
                    }
                }
            },
        );
    }
}

#[inline]
fn meets_frame(line: Line<'_>) -> bool {
    line.strip.role == Role::LINES && (line.strip.ends[0] == End::FRAME || line.strip.ends[1] == End::FRAME)
}

#[inline]
fn set_held<P: Real>(line: &mut [P], held: [bool; 2], values: [P; 2]) {
    if let [first, .., last] = line {
        *first = if held[0] { values[0] } else { *first };
        *last = if held[1] { values[1] } else { *last };
    }
}

#[inline]
fn add_to<P: Real>(sums: &mut [P], (values, start): Along<'_, P>) {
    sums.iter_mut().zip(values.after(start)).for_each(|(sum, &value)| *sum += value);
}
